//! Writes states and points as formulas.
//!
//! Conjunctions and disjunctions are shallow trees. A step leaves most subtrees as they are, so
//! its evidence grows with what it changes and not with the size of the state.

use super::graph::*;
use super::program::Program;
use super::symbolic::{formula_of, is_ground};
use super::{Map, Set};
use picert_checker::*;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

const FAN_OUT: usize = 4;
/// A larger part of an assertion goes behind a definition. Isabelle's terms have no sharing.
const MAX_INLINE_SIZE: u32 = 2_000;

/// The proof's own definitions.
#[derive(Default)]
pub struct Definitions {
    /// The logical variable that stands for a state variable in them.
    parameters: Map<Var, Var>,
    /// Those of assertions, which the prover never unfolds.
    pub sealed: Set<Def>,
}

impl Definitions {
    pub fn copy_of(&mut self, logic: &mut Logic, var: Var) -> Result<Var> {
        if logic.kind(var) == Kind::Logical {
            return Ok(var);
        }
        if let Some(&copy) = self.parameters.get(&var) {
            return Ok(copy);
        }
        let copy = logical_copy(logic, var)?;
        self.parameters.insert(var, copy);
        Ok(copy)
    }

    /// A call that unfolds to the formula.
    pub fn define(&mut self, logic: &mut Logic, name: &str, formula: Term) -> Result<(Def, Term)> {
        let mut vars = logic.free_vars(formula).to_vec();
        vars.retain(|&var| logic.kind(var) != Kind::Constant);
        let params = vars.iter().map(|&var| self.copy_of(logic, var)).collect::<Result<Vec<Var>>>()?;
        let body = logic.rename(formula, &vars, &params)?;
        let def = logic.declare(&format!("{name}${}", logic.definitions().len()), &params, Sort::BOOL)?;
        logic.define(def, body)?;
        let args = logic.var_terms(&vars)?;
        Ok((def, logic.term(Op::Call(def), &args)?))
    }

    pub fn seal(&mut self, logic: &mut Logic, name: &str, formula: Term) -> Result<Term> {
        let (def, call) = self.define(logic, name, formula)?;
        self.sealed.insert(def);
        Ok(call)
    }
}

pub fn logical_copy(logic: &mut Logic, var: Var) -> Result<Var> {
    let VarDecl { name, sort, .. } = logic.vars()[var.index()].clone();
    logic.add_var(&name, sort, Kind::Logical)
}

pub fn equation(logic: &mut Logic, var: Var, value: Term) -> Result<Term> {
    let var = logic.var(var)?;
    match value {
        Term::TRUE => Ok(var),
        Term::FALSE => logic.not(var),
        _ => logic.eq(var, value),
    }
}

impl Graph {
    pub fn describe(
        &self,
        logic: &mut Logic,
        program: &Program,
        at: PointId,
        state: &State,
    ) -> Result<Description> {
        let point = &self.points[at];
        let phase = point.phase.map(|phase| &self.nodes[phase]);
        let mut holders = phase.map(|phase| phase.description.holders.clone()).unwrap_or_default();
        let outer_ghosts = phase.map_or(&[][..], |phase| &phase.description.ghosts);
        let position = |var: &Var| state.store.get(var).copied().filter(|&value| is_ground(logic, value));
        let positions: Vec<Option<Term>> = point.positions.iter().map(position).collect();
        let mut equations = vec![];
        for (&var, &value) in &state.store {
            let is_sorted_by = point.positions.contains(&var) && is_ground(logic, value);
            if is_sorted_by || point.own.as_ref().is_some_and(|own| !own.contains(&var)) {
                continue;
            }
            match *logic.op(value) {
                Op::Var(symbol)
                    if logic.kind(symbol) == Kind::Logical
                        && !holders.contains_key(&symbol)
                        && !outer_ghosts.contains(&symbol) =>
                {
                    holders.insert(symbol, logic.var(var)?);
                }
                _ => equations.push((var, value)),
            }
        }
        let mut described = Description { positions, ..Default::default() };
        for (var, value) in equations {
            let value = renamed(logic, value, &holders)?;
            described.equations.push((program.ranks[&var], equation(logic, var, value)?));
        }
        described.equations.sort();
        for &fact in
            state.facts.iter().filter(|fact| phase.is_none_or(|phase| !phase.state.facts.contains(fact)))
        {
            let fact = formula_of(logic, fact)?;
            described.facts.insert(renamed(logic, fact, &holders)?);
        }
        let is_ghost = |symbol: &Var| {
            logic.kind(*symbol) == Kind::Logical
                && !holders.contains_key(symbol)
                && !outer_ghosts.contains(symbol)
        };
        described.ghosts =
            state.symbols(logic).filter(is_ghost).collect::<BTreeSet<Var>>().into_iter().collect();
        Ok(Description { holders, ..described })
    }
}

pub struct Writer<'a> {
    pub logic: &'a mut Logic,
    pub program: &'a Program,
    pub graph: &'a mut Graph,
    pub definitions: &'a mut Definitions,
}

impl Writer<'_> {
    /// `named` asks for a definition even if the assertion is small.
    pub fn assertion(&mut self, point: PointId, named: bool) -> Result<Term> {
        if let Some(known) = &self.graph.points[point].assertion {
            return Ok(known.term);
        }
        let (nodes, positions) =
            (self.graph.points[point].nodes.clone(), self.graph.points[point].positions.clone());
        let mut assertion = self.sorted(&nodes, &positions, 0)?;
        if named && !matches!(assertion.form, Form::Named(_)) {
            assertion = self.named(assertion)?;
        }
        self.record_paths(&assertion, &mut vec![]);
        Ok(self.graph.points[point].assertion.insert(Rc::new(assertion)).term)
    }

    /// A decision tree over the positions, so that an event's proof skips the other places at once.
    fn sorted(&mut self, nodes: &[NodeId], positions: &[Var], level: usize) -> Result<Assertion> {
        let Some(&var) = positions.get(level) else {
            let leaves = nodes.iter().map(|&node| self.node(node)).collect::<Result<Vec<Assertion>>>()?;
            return self.any(leaves);
        };
        let mut by_value: BTreeMap<Option<Term>, Vec<NodeId>> = BTreeMap::new();
        for &node in nodes {
            by_value.entry(self.graph.nodes[node].description.positions[level]).or_default().push(node);
        }
        let mut cases = vec![];
        for (value, nodes) in by_value {
            let rest = self.sorted(&nodes, positions, level + 1)?;
            cases.push(match value {
                None => rest,
                Some(value) => {
                    let there = match self.program.places.get(&(var, value)) {
                        Some(&place) => place,
                        None => equation(self.logic, var, value)?,
                    };
                    let term = self.logic.and(&[there, rest.term])?;
                    Assertion { term, form: Form::Where(var, value, Box::new(rest)) }
                }
            });
        }
        self.any(cases)
    }

    fn any(&mut self, mut cases: Vec<Assertion>) -> Result<Assertion> {
        while cases.len() > 2 * FAN_OUT {
            let (mut rest, mut bundles) = (cases.into_iter().peekable(), vec![]);
            while rest.peek().is_some() {
                bundles.push(self.any(rest.by_ref().take(2 * FAN_OUT).collect())?);
            }
            cases = bundles;
        }
        if cases.len() == 1 {
            return Ok(cases.remove(0));
        }
        let term = self.logic.or(&cases.iter().map(|case| case.term).collect::<Vec<Term>>())?;
        let any = Assertion { term, form: Form::Any(cases) };
        if self.logic.size(term) > MAX_INLINE_SIZE { self.named(any) } else { Ok(any) }
    }

    fn named(&mut self, inner: Assertion) -> Result<Assertion> {
        let term = self.definitions.seal(self.logic, "reached", inner.term)?;
        Ok(Assertion { term, form: Form::Named(Box::new(inner)) })
    }

    fn node(&mut self, id: NodeId) -> Result<Assertion> {
        let mut groups = vec![];
        for group in self.graph.nodes[id].groups.clone() {
            self.assertion(group.finished, false)?;
            groups.push(self.assertion(group.running, false)?);
        }
        let (logic, Description { ghosts, equations, facts, .. }) =
            (&mut *self.logic, &self.graph.nodes[id].description);
        let is_open = |logic: &Logic, term: Term| !ghosts.iter().any(|&ghost| logic.mentions(term, ghost));
        let (open_equations, hidden): (Vec<_>, Vec<_>) = equations.iter().partition(|e| is_open(logic, e.1));
        let (open_facts, hidden_facts): (Vec<Term>, Vec<Term>) =
            facts.iter().partition(|&&f| is_open(logic, f));
        let open = [trie(logic, &open_equations)?, logic.and(&open_facts)?];
        let open = all_of(logic, open)?;
        let hidden = all_of(logic, hidden.into_iter().map(|equation| equation.1).chain(hidden_facts))?;
        let inner = all_of(logic, hidden.into_iter().chain(groups))?;
        let inner = inner.map(|inner| logic.exists(ghosts, inner)).transpose()?;
        let term = all_of(logic, open.into_iter().chain(inner))?.unwrap_or(Term::TRUE);
        let quantified = inner.filter(|_| !ghosts.is_empty());
        self.graph.nodes[id].formula = NodeFormula { open, quantified, hidden };
        Ok(Assertion { term, form: Form::Node(id) })
    }

    fn record_paths(&mut self, assertion: &Assertion, path: &mut Vec<(Term, usize)>) {
        let inner = match &assertion.form {
            Form::Node(node) => return self.graph.nodes[*node].path.clone_from(path),
            Form::Where(_, _, rest) => return self.record_paths(rest, path),
            Form::Any(cases) => cases.as_slice(),
            Form::Named(body) => std::slice::from_ref(&**body),
        };
        for (number, case) in inner.iter().enumerate() {
            path.push((assertion.term, number));
            self.record_paths(case, path);
            path.pop();
        }
    }
}

/// The conjunction, unless it is trivial.
fn all_of(logic: &mut Logic, formulas: impl IntoIterator<Item = Term>) -> Result<Option<Term>> {
    let formulas: Vec<Term> = formulas.into_iter().filter(|&formula| formula != Term::TRUE).collect();
    (!formulas.is_empty()).then(|| logic.and(&formulas)).transpose()
}

/// The shape follows the digits of the ranks, so it is the same whichever variables are live.
fn trie(logic: &mut Logic, equations: &[(usize, Term)]) -> Result<Term> {
    let (first, last) = match equations {
        [] => return Ok(Term::TRUE),
        [only] => return Ok(only.1),
        [first, .., last] => (first.0, last.0),
    };
    let width = FAN_OUT.pow((first ^ last).ilog(FAN_OUT));
    let parts = equations.chunk_by(|a, b| a.0 / width == b.0 / width).map(|part| trie(logic, part));
    let parts = parts.collect::<Result<Vec<Term>>>()?;
    logic.and(&parts)
}
