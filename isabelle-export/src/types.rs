//! Sorts as HOL types. A declared type is a type variable, and a parameter of all that mentions it.

use crate::names::Names;
use picert_checker::*;
use std::collections::BTreeSet;

#[derive(Clone, Copy)]
pub struct Types<'a> {
    pub logic: &'a Logic,
    pub model: &'a Model,
    pub names: &'a Names,
    /// Reads each declared type as the witness's finite type.
    pub at_witness: bool,
}

impl Types<'_> {
    /// In brackets if it is a function type.
    pub fn operand(&self, sort: Sort) -> String {
        let is_map = matches!(self.logic.sort_decl(sort), SortDecl::Map(..));
        if is_map { format!("({})", self.of(sort)) } else { self.of(sort) }
    }

    pub fn of(&self, sort: Sort) -> String {
        match *self.logic.sort_decl(sort) {
            SortDecl::Bool => "bool".into(),
            SortDecl::Int => "int".into(),
            SortDecl::Declared(_) if self.at_witness => self.names.domains[&sort].clone(),
            SortDecl::Declared(_) => format!("'{}", self.names.sorts[&sort]),
            SortDecl::Enum(..) | SortDecl::Record(..) => self.applied(&self.names.sorts[&sort], [sort]),
            SortDecl::Option(content) => format!("{} option", self.operand(content)),
            SortDecl::List(element) => format!("{} list", self.operand(element)),
            SortDecl::Map(key, value) => self.function([key], &self.of(value)),
        }
    }

    pub fn function(&self, arguments: impl IntoIterator<Item = Sort>, result: &str) -> String {
        let arguments = arguments.into_iter().map(|sort| self.operand(sort) + " \\<Rightarrow> ");
        arguments.chain([result.into()]).collect()
    }

    pub fn sorts_of(&self, vars: &[Var]) -> Vec<Sort> {
        vars.iter().map(|&var| self.logic.var_sort(var)).collect()
    }

    /// Nested to the right; `unit` if there are no variables.
    pub fn tuple(&self, vars: &[Var]) -> String {
        let parts: Vec<String> = self.sorts_of(vars).into_iter().map(|sort| self.operand(sort)).collect();
        if parts.is_empty() { "unit".into() } else { parts.join(" \\<times> ") }
    }

    /// The declared types that these sorts mention.
    pub fn parameters(&self, sorts: impl IntoIterator<Item = Sort>) -> BTreeSet<Sort> {
        let (mut found, mut pending) = (BTreeSet::new(), Vec::from_iter(sorts));
        while let Some(sort) = pending.pop() {
            match self.logic.sort_decl(sort) {
                SortDecl::Declared(_) => drop(found.insert(sort)),
                SortDecl::Record(_, fields) => pending.extend(fields.iter().map(|field| field.1)),
                SortDecl::Option(part) | SortDecl::List(part) => pending.push(*part),
                SortDecl::Map(key, value) => pending.extend([*key, *value]),
                SortDecl::Bool | SortDecl::Int | SortDecl::Enum(..) => {}
            }
        }
        found
    }

    /// The type constructor at the declared types that these sorts mention.
    pub fn applied(&self, name: &str, sorts: impl IntoIterator<Item = Sort>) -> String {
        let parameters: Vec<String> = self.parameters(sorts).into_iter().map(|sort| self.of(sort)).collect();
        match parameters.as_slice() {
            [] => name.into(),
            [only] => format!("{only} {name}"),
            _ => format!("({}) {name}", parameters.join(", ")),
        }
    }

    pub fn state_sorts(&self) -> Vec<Sort> {
        self.sorts_of(&self.logic.vars_of_kind(Kind::State))
    }

    pub fn procedure_sorts(&self) -> Vec<Sort> {
        self.model.procedures.iter().flat_map(|procedure| self.sorts_of(&procedure.params)).collect()
    }

    /// The sorts that the types of programs and event systems depend on.
    pub fn program_sorts(&self) -> Vec<Sort> {
        [self.state_sorts(), self.procedure_sorts()].concat()
    }

    pub fn state(&self) -> String {
        self.applied(&self.names.state_type, self.state_sorts())
    }

    pub fn procedure(&self) -> String {
        self.applied(&self.names.procedure_type, self.procedure_sorts())
    }

    pub fn program(&self) -> String {
        self.applied(&self.names.program_type, self.program_sorts())
    }

    pub fn system(&self) -> String {
        self.applied(&self.names.system_type, self.program_sorts())
    }
}
