//! The tautologies from which a theory's clause follows by propagation.

use crate::search::{Id, Solver, fact};
use crate::structures::linear::Linear;
use crate::structures::number::Number;
use crate::structures::simplex::Side;
use crate::theories::{Edge, Explanation, Path, Source};
use picert_checker::{Literal, Op, Step, Term};

/// A false literal's negation, what it says is not negative, and how often that is added.
struct Row {
    literal: Literal,
    slack: Linear,
    factor: Number,
}

impl Solver<'_> {
    pub(super) fn theory_steps(&mut self, explanation: &Explanation) -> Option<Vec<Step>> {
        let mut steps = vec![];
        for path in explanation.paths.iter().rev() {
            self.path_steps(path, &mut steps)?;
        }
        if explanation.clash {
            self.clash_step(&explanation.paths[0], &mut steps)?;
        }
        if !explanation.bounds.is_empty() {
            self.farkas_steps(&explanation.bounds, &mut steps)?;
        }
        Some(steps)
    }

    fn equation(&mut self, left: Id, right: Id) -> Option<Term> {
        self.logic.eq(self.nodes[left].term, self.nodes[right].term).ok()
    }

    fn path_steps(&mut self, path: &Path, steps: &mut Vec<Step>) -> Option<()> {
        let whole = self.equation(path.start, path.end())?;
        // Formulas with a known value pass it along, which is shorter than equating them with it.
        let by_value = path.edges.iter().any(|edge| matches!(edge.1, Edge::Truth(_)));
        let (mut at, mut links) = (path.start, vec![]);
        for &(next, edge) in &path.edges {
            match edge {
                Edge::Equation(equation) => links.push(self.nodes[equation].term),
                Edge::Congruence => {
                    let link = self.equation(at, next)?;
                    links.push(link);
                    steps.push(Step::Congruence(link));
                    steps.extend(
                        [0, 1].into_iter().filter(|_| by_value).map(|case| Step::Connective(link, case)),
                    );
                }
                Edge::Truth(_) => {}
            }
            at = next;
        }
        if by_value {
            steps.extend(
                [(Term::TRUE, 0), (Term::FALSE, 0), (whole, 2), (whole, 3)]
                    .map(|(t, case)| Step::Connective(t, case)),
            );
        } else if links != [whole] {
            steps.push(Step::Chain(whole, links));
        }
        Some(())
    }

    fn clash_step(&mut self, path: &Path, steps: &mut Vec<Step>) -> Option<()> {
        let (equation, args) =
            (self.equation(path.start, path.end())?, self.terms(&self.nodes[path.start].args));
        match self.op(path.start) {
            Op::Variant(..) => steps.push(Step::Variants(equation)),
            Op::Some => steps.push(fact("some_not_none", &args)?),
            Op::Cons => steps.push(fact("cons_not_nil", &args)?),
            Op::Int(_) => self
                .farkas_steps(&[(Source::Equal(path.start, path.end()), Side::Lower, Number::ONE)], steps)?,
            _ => {}
        }
        Some(())
    }

    fn farkas_steps(&mut self, bounds: &[(Source, Side, Number)], steps: &mut Vec<Step>) -> Option<()> {
        let mut rows = vec![];
        for (source, side, factor) in bounds {
            let (literal, sides) = match *source {
                Source::Inequality(lit) => (self.literal(!lit), self.nodes[lit.node()].args.to_vec()),
                Source::Equal(a, b) => {
                    (self.equation(a, b).map(|equation| !self.logic.literal(equation))?, vec![a, b])
                }
            };
            if sides.iter().any(|side| self.arithmetic.oversized.contains(side)) {
                return None;
            }
            let slack = self.slack(*source);
            let factor = match side {
                _ if slack.sum.is_empty() => &-&slack.constant.abs() / &slack.constant,
                Side::Lower => factor / &slack.content(),
                Side::Upper => &-factor / &slack.content(),
            };
            rows.push(Row { literal, slack, factor });
        }
        // Rounding costs a step, so rows are rounded only until the sum is contradictory.
        for position in 0..rows.len() {
            let total =
                rows.iter().fold(Number::ZERO, |total, row| &total + &(&row.factor * &row.slack.constant));
            if total.is_negative() {
                break;
            }
            self.round(&mut rows[position], steps)?;
        }
        let scale = rows.iter().fold(Number::ONE, |scale, row| scale.lcm(&row.factor.denominator()));
        steps.push(Step::Farkas(
            rows.iter().map(|row| (row.literal, (&row.factor * &scale).numerator())).collect(),
        ));
        Some(())
    }

    /// Replaces the row by the inequality that results from dividing by the common factor.
    fn round(&mut self, row: &mut Row, steps: &mut Vec<Step>) -> Option<()> {
        let sign = &row.factor / &row.factor.abs();
        let content = row.slack.content().abs();
        let mut slack = row.slack.times(&(&sign / &content));
        if slack.constant.is_integer() {
            return Some(());
        }
        slack.constant = slack.constant.floor();
        let rounded = self.bound_formula(slack.sum.clone(), Side::Lower, &-&slack.constant)?;
        let rounded = self.logic.literal(rounded);
        steps.push(Step::Farkas(vec![(row.literal, sign.numerator()), (rounded, content.numerator())]));
        *row = Row { literal: !rounded, slack, factor: &row.factor.abs() * &content };
        Some(())
    }
}
