//! The bytes choose a valid certificate and edits to it. If the kernel accepts the result, the
//! explorer must find no violation of what it now claims.

use super::{certificate, edits};
use picert_checker::{Certificate, Logic, Statement, Term};
use picert_explorer::{Options, Verdict};
use picert_frontend::*;
use std::sync::LazyLock;

/// Small, and between them with most rules and steps.
const ORIGINALS: [&[u8]; 7] = [
    include_bytes!("../../../certificates/basics/two_increments.picert"),
    include_bytes!("../../../certificates/basics/spin_lock.picert"),
    include_bytes!("../../../certificates/basics/watchdog.picert"),
    include_bytes!("../../../certificates/algorithms/queue_lock.picert"),
    include_bytes!("../../../certificates/algorithms/fork_join_sum.picert"),
    include_bytes!("../../../certificates/csimpl/uart_driver.picert"),
    include_bytes!("../../../certificates/hoare_parallel/zero_array.picert"),
];

static DECODED: LazyLock<[Certificate; 7]> =
    LazyLock::new(|| ORIGINALS.map(|bytes| Certificate::from_bytes(bytes).unwrap()));

pub fn run(bytes: &[u8]) -> String {
    let (&choice, script) = bytes.split_first().unwrap_or((&0, &[]));
    let original = &DECODED[usize::from(choice) % DECODED.len()];
    let mut mutant = original.clone();
    script.chunks_exact(edits::LENGTH).for_each(|edit| edits::apply(&mut mutant, edit));
    if mutant == *original {
        return "unchanged".into();
    }
    match certificate::judge(&mutant.to_bytes()) {
        Err(error) => format!("{:?}", error.reason),
        Ok(_) if mutant.statement == original.statement => "another proof".into(),
        Ok(theorem) => {
            let options = Options { states: 2000, ..Default::default() };
            if let Ok(report) = picert_explorer::explore(&explorable(&mutant.statement), &options) {
                let statement = picert_checker::print::statement(&theorem);
                assert_ne!(report.verdict, Verdict::Violated, "UNSOUND:\n{statement}\n{report}");
            }
            "another statement".into()
        }
    }
}

/// The statement as if it came from an empty file, with all its claims and no hints.
fn explorable(Statement { tables, model }: &Statement) -> Elaborated {
    let mut logic = Logic::default();
    logic.load(tables).unwrap();
    let span = Span::default();
    let claim = |term: Term| vec![Conjunct { term, span }];
    let events = model.events.iter().map(|e| EventSource {
        pre: claim(e.pre),
        post: claim(e.post),
        ..Default::default()
    });
    let source = ModelSource {
        assumptions: vec![span; model.assumptions.len()],
        init: claim(model.init),
        environment: model.environment.as_ref().map(|_| span),
        invariants: model.invariants.iter().map(|named| claim(named.1)).collect(),
        guarantee: claim(model.guarantee),
        final_claim: claim(model.final_claim),
        commands: vec![CommandSource { variant: Some(span), ..Default::default() }; model.commands.len()],
        procedures: vec![
            ProcedureSource { throws: Some(vec![]), ..Default::default() };
            model.procedures.len()
        ],
        events: events.collect(),
        systems: vec![Default::default(); model.systems.len()],
        components: vec![Default::default(); model.components.len()],
        ..Default::default()
    };
    let files = vec![SourceFile { path: "mutant".into(), text: String::new() }];
    Elaborated { logic, model: model.clone(), source, files }
}
