//! The derivation as a tree of rule names.

use super::{Printer, statement::command_head};
use crate::*;
use std::collections::HashSet;

/// Deeper levels are not indented further, which keeps the text linear in the proof's size.
const MAX_INDENT: usize = 60;
/// A longer command is printed only once, however many inferences are about it.
const MAX_REPEATED: usize = 1000;

/// One line per inference: its number, rule, subject and side conditions. A shared subtree is
/// given once. The main tree comes first, then one for each procedure.
pub fn derivation(theorem: &Theorem) -> String {
    let (model, proof) = (theorem.model(), &theorem.certificate().proof);
    let mut printer = Printer::new(theorem.logic());
    let procedures = proof.procedures.iter().rev().map(|spec| spec.inference as usize);
    let mut pending: Vec<(usize, usize)> =
        procedures.chain([proof.derivation.len() - 1]).map(|root| (root, 0)).collect();
    let (mut text, mut shown, mut long) = (String::new(), HashSet::new(), HashSet::new());
    while let Some((number, depth)) = pending.pop() {
        let Inference { rule, conclusion: Judgement { subject, .. }, premises, .. } =
            &proof.derivation[number];
        let name = rules::rule_name(model.language, *subject, *rule);
        text += &format!("{}{name} #{number}", " ".repeat(depth.min(MAX_INDENT)));
        if !shown.insert(number) {
            text += " (see above)\n";
            continue;
        }
        let about = match *subject {
            _ if matches!(rule, Rule::Conseq | Rule::Exists) => String::new(),
            Subject::Program(id) | Subject::Atomic(id) if long.contains(&id) => "(command as above)".into(),
            Subject::Program(id) | Subject::Atomic(id) => {
                printer.scope.clone_from(&theorem.outline().commands[&id]);
                let head = command_head(&mut printer, model, &model.commands[id.index()]);
                long.extend((head.len() > MAX_REPEATED).then_some(id));
                head
            }
            Subject::System(id) => match model.systems[id.index()] {
                System::Event(event) => model.events[event.index()].name.clone(),
                _ => String::new(),
            },
            Subject::Parallel => model.name.clone(),
        };
        let sides: Vec<&str> = theorem.agenda().sides[number].iter().map(|side| side.0).collect();
        let sides = if sides.is_empty() { String::new() } else { format!("[{}]", sides.join(", ")) };
        text.extend([about, sides].iter().filter(|part| !part.is_empty()).map(|part| format!("  {part}")));
        text.push('\n');
        pending.extend(premises.iter().rev().map(|&premise| (premise as usize, depth + 1)));
    }
    text
}
