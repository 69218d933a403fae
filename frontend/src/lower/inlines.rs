//! Expands an inline where it is used, with its arguments substituted by name.

use super::calls::expect_arity;
use super::commands::Block;
use super::names::{Meaning, Scope, expect_distinct};
use super::statements::{Flow, Rest};
use super::{Lowering, Place};
use crate::Span;
use crate::diagnostic::{Checked, Diagnostic, fail};
use crate::syntax::{Expr, Name, Routine};

impl<'a> Lowering<'a> {
    /// The present component's inline or else the top level's, and the scope of its declaration.
    pub fn inline_named(&self, name: &str) -> Option<(&'a Routine, Scope<'a>)> {
        let own = self.component.map(|number| &self.components[number]);
        let member = own.and_then(|own| Some((*own.inlines.get(name)?, own.scope.clone())));
        member.or_else(|| Some((*self.inlines.get(name)?, Scope::default())))
    }

    pub fn expand(
        &mut self,
        block: &mut Block,
        call: &'a Name,
        args: &'a [Expr],
        span: Span,
        flow: Flow,
        caller: &Scope<'a>,
    ) -> Checked<()> {
        let Some((inline, mut scope)) = self.inline_named(&call.text) else { return self.not_callable(call) };
        if self.expanding.iter().any(|outer| outer.text == call.text) {
            return Diagnostic::error(span, format!("the inline `{}` uses itself", call.text))
                .with_note("recursion needs a `procedure`, under `language csimpl;`")
                .fail();
        }
        expect_distinct(inline.params.iter().map(|param| &param.name))?;
        expect_arity(&call.text, inline.params.len(), args.len(), span)?;
        for (param, arg) in inline.params.iter().zip(args) {
            let sort = self.sort(&param.ty)?;
            // This checks an argument that the body never uses; each use is checked where it stands.
            self.within(Place { old: true, ..Place::CODE }, |this| this.check(arg, sort, caller))?;
            scope = scope.with(&param.name, Meaning::Argument(arg, caller.clone(), sort));
        }
        self.expanding.push(call);
        self.fill(
            block,
            Rest::new(&inline.body, &scope),
            flow.without_return("`return` cannot stand in an inline"),
        );
        self.expanding.pop();
        Ok(())
    }

    fn not_callable(&self, Name { text, span }: &Name) -> Checked<()> {
        let own = &self.components[self.component.expect("statements stand in components")];
        if self.lemmas.get(text).is_some() {
            return fail(*span, format!("`{text}` is a lemma; write `use {text}(..);`"));
        }
        Diagnostic::error(*span, format!("unknown inline or procedure `{text}`"))
            .suggest(text, own.inlines.names().chain(own.procedures.names()).chain(self.inlines.names()))
            .fail()
    }
}
