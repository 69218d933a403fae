//! Proves a closed model of atomic events without relies or contracts. See docs/inference.md.
//!
//! `program` studies the model, `search` runs it symbolically into a `graph`, `assertions` writes
//! that as formulas, `derivation` applies the rules to them, and `evidence` follows the graph again.

mod assertions;
mod derivation;
mod evidence;
mod graph;
mod oracle;
mod program;
mod report;
mod search;
mod symbolic;

use crate::Refusal;
use crate::discharge::Supplied;
use crate::failure::{Failure, tidy};
use crate::plan::{Plan, Provenance};
use crate::vocabulary::{LemmaPlan, Purpose, Vocabulary};
use graph::Place;
use picert_checker::*;
use picert_frontend::{Diagnostic, Elaborated, Span};
use rustc_hash::{FxHashMap as Map, FxHashSet as Set};
use std::collections::BTreeSet;
use std::sync::Arc;

/// What the symbolic runs say about progress. A certificate claims nothing of the kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Runs {
    /// If this is false, no run finishes, and `final` holds for no reason.
    pub can_finish: bool,
    /// The events at which some state waits for ever, whatever its unknown values are. After a
    /// loop that was cut, that state may be unreachable.
    pub blocked: Vec<Span>,
}

/// All that the evidence is written from.
pub(crate) struct Inferred {
    program: program::Program,
    graph: graph::Graph,
    oracle: oracle::Oracle,
    derivation: derivation::Derivation,
    cuts: BTreeSet<SystemId>,
    pub runs: Runs,
}

/// `premise` is `shape` or `budget`.
fn refusal(premise: &str, span: Span, message: String, note: &str) -> Refusal {
    let provenance = Provenance { rule: "infer".into(), premise: premise.into(), span };
    Refusal::Unproved(vec![Failure::new(provenance, Diagnostic::error(span, message).with_note(note))])
}

/// The proof without its witness and evidence.
pub(crate) fn derive(
    elaborated: &mut Elaborated,
) -> std::result::Result<(Proof, Vocabulary, Inferred), Refusal> {
    let Elaborated { logic, model, source, .. } = elaborated;
    let program = program::Program::of(logic, model, source)?;
    let mut oracle = oracle::Oracle::new(logic, model, source)?;
    let (mut graph, cuts) = search::search(logic, model, source, &program, &mut oracle)?;
    let end = graph.point_at(Place::End);
    let stuck = graph.nodes.iter().filter(|node| !node.moves).filter_map(|node| node.waits_for);
    let blocked: BTreeSet<Span> = stuck.map(|event| source.systems[event.index()].span).collect();
    let runs =
        Runs { can_finish: !graph.points[end].nodes.is_empty(), blocked: blocked.into_iter().collect() };

    let writer = assertions::Writer {
        logic,
        program: &program,
        graph: &mut graph,
        definitions: &mut oracle.definitions,
    };
    let mut derivation = derivation::derive(writer, model, source)?;
    let mut proof = Proof { derivation: std::mem::take(&mut derivation.inferences), ..Default::default() };
    let mut vocabulary = Vocabulary { sites: std::mem::take(&mut derivation.sites), ..Default::default() };
    for written in &source.lemmas {
        let (purpose, span) = (Purpose::Written { explicit: written.explicit }, written.span);
        vocabulary.lemmas.push(LemmaPlan { purpose, span, hints: written.hints.clone() });
        proof.lemmas.push(written.lemma.clone());
    }
    Ok((proof, vocabulary, Inferred { program, graph, oracle, derivation, cuts, runs }))
}

impl Plan {
    /// The evidence for all side conditions.
    pub(crate) fn follow(&mut self, inferred: &Inferred) -> std::result::Result<Supplied, Refusal> {
        let mut author = evidence::Author::new(&mut self.elaborated, inferred);
        let (mut supplied, mut unconfirmed) = (Supplied::default(), None);
        for &obligation in
            self.agenda.obligations.iter().filter(|o| matches!(o.origin, Origin::Inference(..)))
        {
            match author.refutation(obligation)? {
                Some(steps) => drop(supplied.insert(obligation.formula, steps)),
                None => unconfirmed = unconfirmed.or(Some(obligation.origin)),
            }
        }
        let gaps = author.gaps;
        match unconfirmed {
            _ if !gaps.is_empty() => {
                let logic = Arc::new(self.elaborated.logic.clone());
                let failures = gaps.into_iter().map(|gap| self.unproved_claim(inferred, &logic, gap));
                Err(Refusal::Unproved(tidy(failures.collect())))
            }
            Some(origin) => Err(Refusal::Unproved(vec![self.unconfirmed_step(origin)])),
            None => Ok(supplied),
        }
    }
}
