//! What a model declares beside its process.

use super::names::Names;
use super::{Expr, Name, Origin};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    /// An enum or a record.
    Named(Name),
    Option(Box<Sort>),
    List(Box<Sort>),
    Map(Box<Sort>, Box<Sort>),
}

impl Sort {
    /// A list of code points.
    pub fn string() -> Sort {
        Sort::Int.list()
    }

    pub fn list(self) -> Sort {
        Sort::List(Box::new(self))
    }

    pub fn option(self) -> Sort {
        Sort::Option(Box::new(self))
    }

    pub fn map_to(self, value: Sort) -> Sort {
        Sort::Map(Box::new(self), Box::new(value))
    }
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    pub sort: Sort,
    /// Reads no state. Without one the variable starts with any value.
    pub initial: Option<Expr>,
    /// What it stands for in the process, for a comment and for traces. May be empty.
    pub meaning: String,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    pub params: Vec<(Name, Sort)>,
    pub sort: Sort,
    pub body: Expr,
}

/// A formula that the user or the importer states: a claim, an assumption or a loop invariant.
#[derive(Clone, Debug)]
pub struct Claim {
    /// Any text; the printer makes an invariant's name of it.
    pub name: String,
    pub formula: Expr,
    pub origin: Origin,
}

/// Each `hint` below is any text. The name that is returned resembles it and differs from all others.
#[derive(Clone, Debug, Default)]
pub struct Declarations {
    pub(super) names: Names,
    pub(super) clock: Option<Name>,
    pub enums: Vec<(Name, Vec<Name>)>,
    pub records: Vec<(Name, Vec<(Name, Sort)>)>,
    /// Each has any value that satisfies the assumptions.
    pub constants: Vec<(Name, Sort)>,
    /// About constants only.
    pub assumptions: Vec<Claim>,
    pub variables: Vec<Variable>,
    pub definitions: Vec<Definition>,
}

impl Declarations {
    /// A name for a parameter, a bound variable or a definition.
    pub fn fresh(&mut self, hint: &str) -> Name {
        self.names.fresh(hint)
    }

    pub fn variable(&mut self, hint: &str, sort: Sort, initial: Option<Expr>) -> Name {
        let name = self.fresh(hint);
        self.variables.push(Variable { name: name.clone(), sort, initial, meaning: hint.to_string() });
        name
    }

    /// A variable of type `option<bool>` that starts unset. See [`Expr::link_is_true`].
    pub fn link(&mut self, hint: &str) -> Name {
        self.variable(&format!("link {hint}"), Sort::Bool.option(), Some(Expr::none()))
    }

    /// The integer variable that holds the last reading of the clock, declared on first use. It starts at 0.
    pub fn clock(&mut self) -> Name {
        if let Some(clock) = &self.clock {
            return clock.clone();
        }
        let clock = self.variable("clock", Sort::Int, Some(Expr::int(0)));
        self.clock.insert(clock).clone()
    }

    pub fn constant(&mut self, hint: &str, sort: Sort) -> Name {
        let name = self.fresh(hint);
        self.constants.push((name.clone(), sort));
        name
    }

    /// The enum's sort and its values, of which there is at least one.
    pub fn enumeration<'a>(
        &mut self,
        hint: &str,
        variants: impl IntoIterator<Item = &'a str>,
    ) -> (Sort, Vec<Expr>) {
        let name = self.fresh(hint);
        let variants: Vec<Name> = variants.into_iter().map(|variant| self.fresh(variant)).collect();
        let values = variants.iter().map(Expr::variant).collect();
        self.enums.push((name.clone(), variants));
        (Sort::Named(name), values)
    }

    /// Adds a value to an enum of these declarations, for one whose values turn up one by one.
    pub fn add_variant(&mut self, sort: &Sort, hint: &str) -> Expr {
        let variant = self.fresh(hint);
        let declared =
            self.enums.iter_mut().find(|(name, _)| matches!(sort, Sort::Named(own) if own == name));
        declared.expect("the sort is a declared enum").1.push(variant.clone());
        Expr::variant(&variant)
    }

    /// The record's name and those of its fields.
    pub fn record<'a>(
        &mut self,
        hint: &str,
        fields: impl IntoIterator<Item = (&'a str, Sort)>,
    ) -> (Name, Vec<Name>) {
        let name = self.fresh(hint);
        let fields: Vec<_> = fields.into_iter().map(|(field, sort)| (self.fresh(field), sort)).collect();
        let names = fields.iter().map(|(field, _)| field.clone()).collect();
        self.records.push((name.clone(), fields));
        (name, names)
    }

    /// For a recursive definition, take a [`fresh`](Self::fresh) name and add to `definitions`.
    pub fn define(&mut self, hint: &str, params: Vec<(Name, Sort)>, sort: Sort, body: Expr) -> Name {
        let name = self.fresh(hint);
        self.definitions.push(Definition { name: name.clone(), params, sort, body });
        name
    }
}
