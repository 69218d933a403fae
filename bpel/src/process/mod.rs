//! A WS-BPEL 2.0 process as the reader leaves it: references resolved, defaults filled in, statically valid.
//!
//! Declarations live in the tables of [`Process`] and are looked up by indexing it: `process[variable_id]`.

mod activity;
mod error;
mod expression;
mod schema;
mod scope;
mod service;
mod xml;

pub use activity::*;
pub use error::*;
pub use expression::*;
pub use picert_frontend::{SourceFile, Span};
pub use schema::*;
pub use scope::*;
pub use service::*;
pub use xml::*;

#[derive(Clone, Debug)]
pub struct Process {
    pub name: String,
    pub target_namespace: String,
    /// The process's own declarations, handlers and activity. Its id is `ScopeId(0)`.
    pub root: Scope,
    pub declarations: Declarations,
    /// Every file that was read, the process first, under the path by which it was opened. Spans point into these.
    pub files: Vec<SourceFile>,
    /// The prefixes that `<process>` binds, with their namespaces. The default namespace has the empty prefix.
    pub prefixes: Vec<(String, String)>,
    /// Warnings about what the reader passed over, such as optional extensions, one sentence each.
    pub ignored: Vec<(Span, String)>,
    pub span: Span,
}

impl Process {
    /// The line on which a span starts, from 1.
    pub fn line(&self, span: Span) -> usize {
        self.files[span.file].line_column(span.start).0
    }

    /// The source text under a span.
    pub fn text(&self, span: Span) -> &str {
        self.files[span.file].text.get(span.start..span.end).unwrap_or_default()
    }
}

impl std::ops::Deref for Process {
    type Target = Declarations;

    fn deref(&self) -> &Declarations {
        &self.declarations
    }
}

macro_rules! tables {
    ($($table:ident: $id:ident => $item:ty,)*) => {
        /// The WSDL and schema tables hold what the process refers to, directly or not, and nothing else.
        #[derive(Clone, Debug, Default)]
        pub struct Declarations {
            $(pub $table: Vec<$item>,)*
        }
        $(
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            pub struct $id(pub usize);

            impl std::ops::Index<$id> for Declarations {
                type Output = $item;

                fn index(&self, id: $id) -> &$item {
                    &self.$table[id.0]
                }
            }
        )*
    };
}

tables! {
    variables: VariableId => Variable,
    partner_links: PartnerLinkId => PartnerLink,
    message_exchanges: MessageExchangeId => MessageExchange,
    correlation_sets: CorrelationSetId => CorrelationSet,
    links: LinkId => Link,
    messages: MessageId => Message,
    operations: OperationId => Operation,
    properties: PropertyId => Property,
    aliases: AliasId => PropertyAlias,
    types: TypeId => Type,
    elements: ElementId => Element,
    stylesheets: StylesheetId => Stylesheet,
}
