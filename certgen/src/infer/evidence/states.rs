//! Splits an assertion into its nodes.

use super::{Author, Reasoned, Stop};
use crate::infer::graph::{Assertion, Form, NodeId, PointId};
use crate::infer::symbolic::{Facts, Simplifier, Store};
use picert_checker::*;

/// Reaches a conflict from what is known of one node.
type Refuter<'r, 'a> = &'r mut dyn FnMut(&mut Author<'a>, NodeId) -> Reasoned<()>;

impl<'a> Author<'a> {
    pub(super) fn assertion(&self, point: PointId) -> &'a Assertion {
        self.graph.points[point].assertion.as_ref().expect("the derivation has built it")
    }

    /// Ends in a conflict, given one for each node of the point in which the tests may hold.
    pub(super) fn for_each_node(
        &mut self,
        point: PointId,
        tests: &[Term],
        refute: Refuter<'_, 'a>,
    ) -> Reasoned<()> {
        self.split(self.assertion(point), tests, &Store::new(), refute)
    }

    fn split(
        &mut self,
        Assertion { term, form }: &Assertion,
        tests: &[Term],
        positions: &Store,
        refute: Refuter<'_, 'a>,
    ) -> Reasoned<()> {
        match form {
            Form::Any(cases) => {
                for case in cases {
                    self.rule_out(self.logic.literal(case.term), |this| {
                        this.split(case, tests, positions, refute)
                    })?;
                }
                Err(Stop::Conflict(self.axiom(Step::Connective(*term, cases.len() as u32))?))
            }
            Form::Named(body) => {
                let (equation, _) = self.unfolded(*term)?;
                self.derive_by(self.logic.literal(equation), Step::Unfold(*term))?;
                self.derive_by(self.logic.literal(body.term), Step::Connective(equation, 0))?;
                self.split(body, tests, positions, refute)
            }
            Form::Where(var, value, rest) => {
                let (there, mut positions) = (self.logic.args(*term)[0], positions.clone());
                self.derive_by(self.logic.literal(there), Step::Connective(*term, 0))?;
                self.tell([there])?;
                positions.insert(*var, *value);
                if let Some(test) = self.first_false(tests, &positions)? {
                    return self.contradict(&[test]);
                }
                self.derive_by(self.logic.literal(rest.term), Step::Connective(*term, 1))?;
                self.split(rest, tests, &positions, refute)
            }
            Form::Node(node) => self.enter(*term, *node, refute),
        }
    }

    fn first_false(&mut self, tests: &[Term], positions: &Store) -> Result<Option<Term>> {
        let facts = Facts::default();
        let mut simplifier = Simplifier::new(self.logic, &self.oracle.folded, positions, &facts);
        for &test in tests {
            if simplifier.simplify(test)? == Term::FALSE {
                return Ok(Some(test));
            }
        }
        Ok(None)
    }

    fn enter(&mut self, term: Term, id: NodeId, refute: Refuter<'_, 'a>) -> Reasoned<()> {
        let node = &self.graph.nodes[id];
        self.take_apart(term, false)?;
        self.tell(node.formula.open)?;
        let Some(quantified) = node.formula.quantified else { return refute(self, id) };
        self.script.begin_choice(self.logic, &node.description.ghosts)?;
        let conflict = self.refuting(None, |this| {
            let body = this.logic.args(quantified)[0];
            this.derive_by(
                this.logic.literal(body),
                Step::Skolemize(quantified, node.description.ghosts.clone()),
            )?;
            this.take_apart(body, false)?;
            this.tell(node.formula.hidden)?;
            refute(this, id)
        });
        self.script.end_choice();
        Err(Stop::Conflict(conflict?))
    }
}
