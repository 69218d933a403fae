//! The state of the walk over a process: what is declared where, and what is inherited.

use super::catalog::Catalog;
use super::expressions::is_xpath2;
use super::files::Files;
use super::grammar;
use super::imports::Library;
use super::scopes::Opening;
use super::tree::Node;
use crate::process::*;
use std::collections::HashMap;

/// Activities nest no deeper.
pub const MAX_NESTING: usize = 100;

pub struct Reader<'a, 'store> {
    pub files: &'a mut Files<'store>,
    pub catalog: Catalog,
    /// The enclosing scopes and catches, innermost last.
    pub frames: Vec<Frame>,
    /// The links of the enclosing flows, innermost last.
    pub flows: Vec<HashMap<String, LinkId>>,
    pub context: Context,
    pub activity_count: usize,
    pub scope_count: usize,
    /// Whether the process's default expression language and query language are XPath 2.0.
    pub xpath2_expressions: bool,
    pub xpath2_queries: bool,
}

/// What an activity inherits from its surroundings.
#[derive(Clone, Copy, Default)]
pub struct Context {
    pub nesting: usize,
    pub suppress_join_failure: bool,
    pub exit_on_standard_fault: bool,
    pub isolated: bool,
    /// The nearest fault, compensation or termination handler.
    pub handler: Option<Handler>,
    /// The frame of the scope that immediately encloses this place; none directly within such a handler.
    pub enclosing: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Handler {
    pub catches_faults: bool,
    /// That of the scope that has the handler.
    pub frame: usize,
}

pub struct Frame {
    pub scope: ScopeId,
    pub variables: HashMap<String, VariableId>,
    pub partner_links: HashMap<String, PartnerLinkId>,
    /// The default exchange has the empty name.
    pub message_exchanges: HashMap<String, MessageExchangeId>,
    pub correlation_sets: HashMap<String, CorrelationSetId>,
    /// The named scopes and invokes that this scope immediately encloses.
    pub enclosed: Vec<Enclosed>,
}

pub struct Enclosed {
    pub name: String,
    /// It is written as a `<scope>`.
    pub explicit: bool,
    /// Absent if it has no handler, nor anything within it to compensate.
    pub target: Option<ScopeId>,
}

impl Frame {
    pub fn new(scope: ScopeId) -> Frame {
        Frame {
            scope,
            variables: HashMap::new(),
            partner_links: HashMap::new(),
            message_exchanges: HashMap::new(),
            correlation_sets: HashMap::new(),
            enclosed: vec![],
        }
    }
}

/// The process, but for its list of files.
pub fn process(node: &Node, files: &mut Files) -> Result<Process> {
    let ignored = grammar::check(node)?;
    let xpath2_expressions = is_xpath2(node, "expressionLanguage", false)?;
    let xpath2_queries = is_xpath2(node, "queryLanguage", false)?;
    let mut reader = Reader {
        catalog: Catalog::new(Library::load(node, files)?),
        files,
        frames: vec![],
        flows: vec![],
        context: Context { suppress_join_failure: node.flag("suppressJoinFailure")?, ..Context::default() },
        activity_count: 0,
        scope_count: 0,
        xpath2_expressions,
        xpath2_queries,
    };
    Ok(Process {
        name: node.ncname("name")?.into(),
        target_namespace: node.required("targetNamespace")?.into(),
        root: reader.scope(node, &mut Opening::Process)?,
        declarations: reader.catalog.tables,
        files: vec![],
        prefixes: node.prefixes.to_vec(),
        ignored: [ignored, reader.catalog.warnings].concat(),
        span: node.span,
    })
}

impl Reader<'_, '_> {
    pub fn tables(&self) -> &Declarations {
        &self.catalog.tables
    }

    pub fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("everything is read within the process's scope")
    }

    pub fn within<T>(&mut self, context: Context, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = work(self);
        self.context = outer;
        result
    }

    /// The innermost declaration of a name.
    pub fn lookup<T: Copy>(&self, table: fn(&Frame) -> &HashMap<String, T>, name: &str) -> Option<T> {
        self.frames.iter().rev().find_map(|frame| table(frame).get(name).copied())
    }

    pub fn variable(&self, name: &str, span: Span) -> Result<VariableId> {
        self.lookup(|frame| &frame.variables, name).ok_or_else(|| {
            let of_event = |other: &Variable| other.name == name && other.origin == VariableOrigin::Event;
            match self.tables().variables.iter().any(of_event) {
                true => {
                    Error::rule(95, span, format!("the variable `{name}` exists only within its <onEvent>"))
                }
                false => Error::invalid(span, format!("no variable `{name}` is declared here")),
            }
        })
    }

    /// The variable that an attribute names.
    pub fn variable_at(&self, node: &Node, attribute: &str) -> Result<VariableId> {
        self.variable(node.required(attribute)?, node.at(attribute))
    }

    pub fn partner_link(&self, node: &Node) -> Result<PartnerLinkId> {
        let name = node.required("partnerLink")?;
        let missing =
            || Error::rule(10, node.at("partnerLink"), format!("no partner link `{name}` is declared here"));
        self.lookup(|frame| &frame.partner_links, name).ok_or_else(missing)
    }
}
