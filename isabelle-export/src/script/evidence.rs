//! A refutation as one line of the script. theories/replay/evidence.ML follows it.

use super::Script;
use super::table::spaced;
use picert_checker::evidence::{FACTS, check_refutation, fact_instance};
use picert_checker::*;
use std::collections::HashSet;

impl Script<'_> {
    /// Returns the number of the obligation's theorem.
    pub fn refutation(
        &mut self,
        Obligation { origin, formula }: Obligation,
        steps: &[Step],
    ) -> Result<usize> {
        let citable = self.plan.theorem.agenda().citable(origin);
        let clauses = check_refutation(&mut self.table.logic, citable, formula, steps)?;
        let goal = self.table.term(formula);
        self.table.begin_refutation();
        let steps = steps.iter().zip(&clauses).map(|(step, clause)| self.step(step, clause));
        let steps = steps.collect::<Result<Vec<String>>>()?;
        let items = self.table.end_refutation();
        Ok(self.table.theorem(format!("refute {goal}|{}|{}", items.join(";"), steps.join(";"))))
    }

    fn literal(&mut self, literal: Literal) -> usize {
        2 * self.table.term(literal.term()).0 + usize::from(!literal.is_positive())
    }

    /// The kind, the length of the clause, its literals, and what the kind needs.
    fn step(&mut self, step: &Step, clause: &[Literal]) -> Result<String> {
        let (kind, arguments) = self.justification(step, clause)?;
        let mut seen = HashSet::new();
        let literals: Vec<usize> =
            clause.iter().filter(|&&l| seen.insert(l)).map(|&l| self.literal(l)).collect();
        Ok(format!("{kind} {}{}{arguments}", literals.len(), spaced(&literals)))
    }

    fn justification(&mut self, step: &Step, clause: &[Literal]) -> Result<(&'static str, String)> {
        let (plan, logic) = (self.plan, &mut self.table.logic);
        let atoms: Vec<Term> = clause.iter().map(|literal| literal.term()).collect();
        let (kind, theorem, terms) = match step {
            Step::Resolve { hints, .. } => return Ok(("r", spaced(hints))),
            Step::Connective(term, case) => {
                return Ok(("con", format!(" {} {case}", self.table.term(*term))));
            }
            Step::Farkas(rows) => {
                let rows =
                    rows.iter().map(|(literal, factor)| format!("{} {factor}", self.literal(*literal)));
                return Ok(("farkas", spaced(rows)));
            }
            Step::Goal => ("goal", None, vec![]),
            &Step::Assumption(i) => {
                ("cite", Some(self.assumptions[i as usize]), vec![plan.model.assumptions[i as usize]])
            }
            &Step::Lemma(i) => {
                ("cite", Some(self.lemmas[i as usize]), vec![plan.theorem.agenda().lemmas[i as usize]])
            }
            Step::Instantiate(quantifier, values) => ("inst", None, opened(logic, *quantifier, values)?),
            Step::Skolemize(quantifier, vars) => {
                let values = logic.var_terms(vars)?;
                ("skolem", None, opened(logic, *quantifier, &values)?)
            }
            Step::Extensionality(_, key) => ("ext", None, vec![atoms[0], atoms[1], logic.var(*key)?]),
            Step::Congruence(_) => ("cong", None, atoms),
            Step::Chain(..) => ("chain", None, atoms),
            &Step::Unfold(term) => match *logic.op(term) {
                Op::Call(def) => ("fact", Some(self.equations[def.index()]), atoms),
                Op::Get => ("beta", None, atoms),
                _ => {
                    let record = logic.args(term)[0];
                    ("fact", Some(self.datatype_facts("facts", record, "sel")), atoms)
                }
            },
            &Step::Cases(term) if matches!(logic.sort_decl(logic.sort_of(term)), SortDecl::Record(..)) => {
                ("fact", Some(self.datatype_facts("flipped", term, "collapse")), atoms)
            }
            &Step::Cases(term) => {
                let formulas = [vec![logic.or(&atoms)?], atoms].concat();
                ("fact", Some(self.datatype_facts("facts", term, "nchotomy")), formulas)
            }
            &Step::Variants(equation) => {
                let (variant, different) = (logic.args(equation)[0], logic.not(equation)?);
                ("fact", Some(self.datatype_facts("facts", variant, "distinct")), vec![different])
            }
            Step::Fact(fact, args) => {
                let instance = fact_instance(logic, *fact, args)?;
                (
                    "fact",
                    Some(self.facts(&format!("Builtin_Facts.{}", FACTS[*fact as usize].0))),
                    vec![instance],
                )
            }
        };
        Ok((kind, spaced(theorem) + &spaced(self.table.terms(&terms))))
    }

    /// Theorems that Isabelle's datatype package proves of the value's type.
    fn datatype_facts(&mut self, how: &str, value: Term, name: &str) -> usize {
        let datatype = &self.plan.names.sorts[&self.table.logic.sort_of(value)];
        self.table.facts(format!("{how} {datatype}.{name}"))
    }
}

/// The quantifier, its instance and the values.
fn opened(logic: &mut Logic, quantifier: Term, values: &[Term]) -> Result<Vec<Term>> {
    let vars = logic.op(quantifier).binders().to_vec();
    let instance = logic.instantiate(logic.args(quantifier)[0], &vars, values)?;
    Ok([&[quantifier, instance], values].concat())
}
