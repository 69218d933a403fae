//! Inferences about event systems and about their parallel composition.

use super::proof::*;
use super::table::Node;
use super::{Parameter, Script};
use picert_checker::*;

/// A component with its premise's judgement.
struct Member<'a> {
    component: &'a Component,
    spec: Judgement,
    /// Its index, and that of a second instance. Without an index they have the type `unit`.
    first: Parameter,
    second: Node,
}

impl<'a> Script<'a> {
    pub fn system_rule(&mut self, number: usize) -> Result<Expression> {
        let (plan, inference) = (self.plan, self.derived(number));
        let (mut bindings, mut premises, mut sides) =
            (self.conclusion(number), self.premises(number), self.sides(number));
        let system = match inference.conclusion.subject {
            Subject::System(id) => Some(&plan.model.systems[id.index()]),
            _ => None,
        };
        match (inference.rule, system) {
            (Rule::Exists, _) => return Ok(self.exists(number, bindings)),
            (Rule::ParEvtSys, _) => return Ok(self.parallel(number, bindings)),
            (Rule::Invariant, _) => {
                let invariants: Vec<Term> = plan.model.invariants.iter().map(|named| named.1).collect();
                let all = self.table.logic.and(&invariants)?;
                bindings.push(("I", self.predicate(1, all)));
                if self.derived(inference.premises[0] as usize).rule == Rule::Invariant {
                    premises = vec![rule(&self.in_locale("verified_par_sat"), &[], premises)];
                }
            }
            (Rule::BasicEvt | Rule::AtomEvt, Some(System::Event(id))) => {
                let event = &plan.model.events[id.index()];
                let arguments = self.tuple(&event.params);
                bindings.push(("name", self.table.read(&format!("''{}''", event.name))));
                for (name, formula) in [("pre", event.pre), ("post", event.post), ("guard", event.guard)] {
                    bindings.push((name, self.family(&arguments, 1, formula)));
                }
                sides[0] = arguments.generalise(sides[0].clone());
                premises[0] = if event.atomic {
                    let (earlier, same) = self.one_step(number)?;
                    bindings.push(same);
                    sides.push(trivial(&[]));
                    let lemma = format!("{}_atomic_program", plan.language());
                    arguments.and(&earlier).generalise(rule(&lemma, &[self.gamma()], premises.clone()))
                } else {
                    arguments.generalise(self.program(premises[0].clone()))
                };
            }
            (Rule::TrgEvt, _) => premises[0] = self.program(premises[0].clone()),
            (Rule::Iter, Some(System::Iter(test, _))) => bindings.push(("b", self.predicate(1, *test))),
            _ => {}
        }
        Ok(rule(&self.lemma_name(number), &bindings, [premises, sides].concat()))
    }

    /// From the language's judgement to the event rules'.
    fn program(&mut self, command: Expression) -> Expression {
        let lemma = format!("{}_program", self.plan.language());
        rule(&lemma, &[self.gamma()], [command].into_iter().chain(self.bodies_meet.map(cite)))
    }

    fn members(&mut self, number: usize) -> Vec<Member<'a>> {
        let (inference, components) = (self.derived(number), &self.plan.model.components);
        let mut copies = inference.vars.iter();
        let member = |(component, &premise): (&'a Component, &u32)| Member {
            component,
            spec: self.derived(premise as usize).conclusion,
            first: self.tuple(component.index.as_slice()),
            second: match component.index.and_then(|_| copies.next()) {
                Some(&copy) => self.table.var(copy),
                None => self.table.variable("other", "unit"),
            },
        };
        components.iter().zip(&inference.premises).map(member).collect()
    }

    /// The arguments of `specs`, under these names.
    fn hints(
        &mut self,
        [condition, p, r, g, q]: [&'static str; 5],
        parameter: &Parameter,
        member: &Member,
    ) -> Bindings {
        let mut bindings = vec![(condition, self.family(parameter, 0, member.component.condition))];
        bindings.extend(&self.formulas([p, r, g, q, "A"], parameter, member.spec)[..4]);
        bindings
    }

    fn parallel(&mut self, number: usize, goal: Bindings) -> Expression {
        const OWN: [&str; 5] = ["C", "Pc", "Rc", "Gc", "Qc"];
        let (members, mut sides) = (self.members(number), self.sides(number).into_iter());
        let mut parts = vec![];
        for (member, premise) in members.iter().zip(self.premises(number)) {
            let (lemma, index) = match member.component.index {
                Some(_) => ("components_instances", &member.first),
                None => ("components_single", &Parameter::NONE),
            };
            let premises =
                [premise].into_iter().chain(sides.by_ref().take(3)).map(|proof| index.generalise(proof));
            let bindings = [goal.clone(), self.hints(OWN, index, member)].concat();
            parts.push(rule(&self.in_locale(lemma), &bindings, premises));
        }
        let components = nested(&self.in_locale("components_beside"), parts);

        // `tolerated[c][d]` says that d's instances tolerate c's, and `tolerated[c][c]` each other.
        let mut tolerated: Vec<Vec<Expression>> = vec![];
        for (c, mover) in members.iter().enumerate() {
            let mut row = vec![];
            for (d, other) in members.iter().enumerate() {
                let mut side = || sides.next().map(|side| side.for_all(&[mover.first.vars[0], other.second]));
                row.push(if c != d {
                    let left = self.hints(["C1", "P1", "R1", "G1", "Q1"], &mover.first, mover);
                    let right = self.hints(["C2", "P2", "R2", "G2", "Q2"], &other.first, other);
                    rule("tolerated_specs", &[left, right].concat(), side())
                } else if mover.component.index.is_some() {
                    rule("compatible_specs", &self.hints(OWN, &mover.first, mover), side())
                } else {
                    let hints: Vec<Node> =
                        self.hints(OWN, &mover.first, mover).into_iter().map(|hint| hint.1).collect();
                    rule(
                        "compatible_single",
                        &[("Sp", self.table.constant("Kernel_Rules.specs", &hints))],
                        [],
                    )
                });
            }
            tolerated.push(row);
        }
        let last = members.len() - 1;
        let compatible = (0..last).rfold(tolerated[last][last].clone(), |rest, c| {
            let by_rest = nested("tolerated_beside_right", tolerated[c][c + 1..].to_vec());
            let of_rest = nested(
                "tolerated_beside_left",
                tolerated[c + 1..].iter().map(|row| row[c].clone()).collect(),
            );
            rule("compatible_beside", &[], [tolerated[c][c].clone(), rest, by_rest, of_rest])
        });
        rule(&self.lemma_name(number), &goal, [components, compatible].into_iter().chain(sides))
    }
}

/// Joins the proofs by a lemma with two premises, nested to the right.
fn nested(lemma: &str, proofs: Vec<Expression>) -> Expression {
    let joined = proofs.into_iter().rev().reduce(|rest, first| rule(lemma, &[], [first, rest]));
    joined.expect("there is a component")
}
