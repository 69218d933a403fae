//! Proof expressions, as theories/replay/derivation.ML reads them.

use super::table::{Node, spaced};
use std::fmt::{self, Display};

#[derive(Clone)]
pub struct Expression(String);

impl Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

/// Values for a lemma's schematic variables. Those that it does not have are ignored.
pub type Bindings = Vec<(&'static str, Node)>;

fn list(head: &str, rest: impl Display) -> Expression {
    Expression(format!("( {head}{rest} )"))
}

pub fn cite(theorem: usize) -> Expression {
    Expression(theorem.to_string())
}

pub fn rule(
    lemma: &str,
    bindings: &[(&'static str, Node)],
    premises: impl IntoIterator<Item = Expression>,
) -> Expression {
    let bindings = spaced(bindings.iter().map(|(name, value)| format!("{name}={value}")));
    list("rule ", format!("{lemma}{bindings}{}", spaced(premises)))
}

pub fn assume(formula: Node) -> Expression {
    list("assume ", formula)
}

/// The equation, as an instance of the definition.
pub fn unfold(definition: usize, equation: Node) -> Expression {
    list("unfold ", format!("{definition} {equation}"))
}

/// A premise that is a conjunction of `x = x` once the equations are applied.
pub fn trivial(equations: &[usize]) -> Expression {
    list("trivial", spaced(equations))
}

impl Expression {
    /// Under meta-level quantifiers for the variables.
    pub fn for_all(self, vars: &[Node]) -> Expression {
        if vars.is_empty() { self } else { list("all", format!("{} {self}", spaced(vars))) }
    }

    /// Under HOL's quantifiers for the variables.
    pub fn closed(self, vars: &[Node]) -> Expression {
        // Wrapping it once for each variable would copy the text as often.
        let opening: String = vars.iter().map(|var| format!("( rule HOL.allI ( all {var} ")).collect();
        Expression(format!("{opening}{self}{}", " ) )".repeat(vars.len())))
    }

    pub fn with(self, values: &[(Node, Node)]) -> Expression {
        let bindings = spaced(values.iter().map(|(var, value)| format!("{var}={value}")));
        if values.is_empty() { self } else { list("with", format!("{bindings} {self}")) }
    }

    pub fn spelt_as(self, formula: Node) -> Expression {
        list("as ", format!("{formula} {self}"))
    }

    pub fn schematic(self, vars: &[Node]) -> Expression {
        list("schematic ", self.for_all(vars))
    }
}
