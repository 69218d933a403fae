//! Reads a certificate's tables, checking every entry.

use super::Logic;
use crate::*;

impl Logic {
    /// Appends the tables, so that each entry keeps its number.
    pub fn load(&mut self, tables: &Tables) -> Result<()> {
        for decl in &tables.sorts {
            let number = self.sorts.len();
            require!(self.sort(decl.clone())?.index() == number, Reference, "sort {number} stands twice");
        }
        let (sorts, first_var, first_def) = (self.sorts.len(), self.vars.len(), self.definitions.len());
        for decl in tables.vars.iter().filter(|decl| decl.kind != Kind::Next) {
            self.add_var(&decl.name, decl.sort, decl.kind)?;
        }
        require!(
            self.vars[first_var..] == tables.vars,
            Scope,
            "each state variable must be followed by its primed copy"
        );
        for definition in &tables.definitions {
            self.declare(&definition.name, &definition.params, definition.result)?;
        }
        for node in &tables.terms {
            let number = self.terms.len();
            let term =
                self.term(node.op.clone(), &node.args).map_err(|e| e.within(format!("term {number}")))?;
            require!(term.index() == number, Reference, "term {number} stands twice");
            require!(self.sorts.len() == sorts, Reference, "the sort of term {number} is not in the table");
        }
        for (def, definition) in (first_def as u32..).zip(&tables.definitions) {
            self.define(Def(def), definition.body)?;
        }
        Ok(())
    }
}
