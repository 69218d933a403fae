//! Edits that keep a certificate decodable, and mostly well sorted.
//!
//! An edit to an entry of the tables changes statement, derivation and evidence alike. Those are
//! the ones that come closest to proving something else.

use picert_checker::*;

/// The bytes of one edit: its kind, two for a place, and two for a value.
pub const LENGTH: usize = 5;

#[rustfmt::skip]
const RULES: [Rule; 24] = {
    use Rule::*;
    [
        Invariant, ParEvtSys, BasicEvt, AtomEvt, TrgEvt, Choice, Join, Iter, Seq, Conseq, Exists, Basic, Cond,
        While, WhileDecreases, Await, AwaitBasic, Skip, Throw, Spec, Call, DynCom, Guard, Catch,
    ]
};

pub fn apply(certificate: &mut Certificate, edit: &[u8]) {
    let [place, value] = [1, 3].map(|at| usize::from(u16::from_le_bytes([edit[at], edit[at + 1]])));
    let Certificate { statement: Statement { tables, model }, proof } = certificate;
    let renumber = |number: &mut u32| *number = changed(*number, value);
    match edit[0] % 24 {
        0..4 => at(&mut tables.terms, place, |node| edit_node(node, value)),
        4 => at(&mut proof.tables.terms, place, |node| edit_node(node, value)),
        5..8 => at(model_numbers(model), place, renumber),
        8 => at(&mut model.commands, place, |command| edit_command(command, value)),
        9 => at(&mut model.systems, place, |system| {
            if let System::Seq(a, b) | System::Choice(a, b) | System::Join(a, b) = *system {
                *system = [System::Seq, System::Choice, System::Join][value % 3](a, b);
            }
        }),
        10 => match place % 8 {
            0 => reorder(&mut model.assumptions, value),
            1 => reorder(&mut model.invariants, value),
            2 => reorder(&mut model.components, value),
            3 => at(&mut model.events, value, |event| event.atomic ^= true),
            4 => model.language = [Language::Imp, Language::CSimpl][value % 2],
            5 => {
                model.environment =
                    [None, Some(Environment { modifies: vec![], relation: Term::TRUE })][value % 2].clone()
            }
            6 => {
                at(&mut model.environment, 0, |environment| environment.modifies.push(Var(value as u32 % 16)))
            }
            _ => at(&mut model.components, value, |component| component.index = None),
        },
        11 => at(tables.vars.iter_mut().chain(&mut proof.tables.vars), place, |var| match value % 4 {
            0 => var.kind = [Kind::Constant, Kind::State, Kind::Next, Kind::Logical][value / 4 % 4],
            1 => var.sort.0 = changed(var.sort.0, value / 4),
            _ => var.name = ["x", "True", "end", "a$b", "_", "o", "x\n", "é"][value / 4 % 8].into(),
        }),
        12 => at(&mut tables.sorts, place, |sort| match sort {
            SortDecl::Declared(name) => *sort = SortDecl::Enum(name.clone(), vec!["Only".into()]),
            SortDecl::Enum(_, variants) => variants.push("Further".into()),
            SortDecl::Record(_, fields) => reorder(fields, value),
            SortDecl::Option(part) | SortDecl::List(part) | SortDecl::Map(_, part) => renumber(&mut part.0),
            SortDecl::Bool | SortDecl::Int => {}
        }),
        13 => at(tables.definitions.iter_mut().chain(&mut proof.tables.definitions), place, |definition| {
            if value % 2 == 0 {
                reorder(&mut definition.params, value / 2)
            } else {
                renumber(&mut definition.body.0)
            }
        }),
        14..17 => at(proof_numbers(proof), place, renumber),
        17 => at(&mut proof.derivation, place, |inference| match value % 3 {
            0 => inference.rule = RULES[value / 3 % RULES.len()],
            1 => reorder(&mut inference.premises, value / 3),
            _ => reorder(&mut inference.vars, value / 3),
        }),
        18 => match place % 4 {
            0 => reorder(&mut proof.derivation, value),
            1 => reorder(&mut proof.lemmas, value),
            2 => reorder(&mut proof.procedures, value),
            _ => reorder(&mut proof.evidence, value),
        },
        19 => at(&mut proof.evidence, place, |steps| reorder(steps, value)),
        20 => at(&mut proof.evidence, place, |steps| {
            steps.insert(steps.len().saturating_sub(1), new_step(place, value))
        }),
        _ => at(proof.evidence.iter_mut().flatten().flat_map(step_numbers), place, renumber),
    }
}

/// Edits one of the items, if there are any.
fn at<T>(items: impl IntoIterator<Item = T>, place: usize, edit: impl FnOnce(T)) {
    let mut items: Vec<T> = items.into_iter().collect();
    if !items.is_empty() {
        edit(items.swap_remove(place % items.len()));
    }
}

/// Mostly a number nearby, which is likely to name something of the same kind.
fn changed(old: u32, value: usize) -> u32 {
    let amount = value as u32 / 8;
    match value % 8 {
        0 | 1 => old.wrapping_add(1 + amount % 4),
        2 | 3 => old.wrapping_sub(1 + amount % 4),
        4 => amount % 2,
        5 => amount % old.max(1),
        6 => amount,
        _ => u32::MAX - amount % 2,
    }
}

/// Drops, repeats or swaps an item.
fn reorder<T: Clone>(items: &mut Vec<T>, value: usize) {
    let Some(a) = (value / 3).checked_rem(items.len()) else { return };
    let b = (a + 1) % items.len();
    match value % 3 {
        0 => drop(items.remove(a)),
        1 => items.insert(b, items[a].clone()),
        _ => items.swap(a, b),
    }
}

fn edit_node(Node { op, args }: &mut Node, value: usize) {
    use Op::*;
    let families: [&[Op]; 5] = [
        &[And, Or, Implies, Eq],
        &[Le, Lt, Eq],
        &[Add, Sub, Mul, Div, Mod],
        &[Push, Remove],
        &[Head, Len, Tail],
    ];
    let (kind, value) = (value % 4, value / 4);
    match op {
        Int(number) => *number += [1, -1, 2, i64::MAX][kind],
        Var(picert_checker::Var(number)) | Variant(_, number) | Field(number) | Call(Def(number))
            if kind < 2 =>
        {
            *number = changed(*number, value)
        }
        Forall(vars) if kind == 0 => *op = Exists(vars.clone()),
        Exists(vars) if kind == 0 => *op = Forall(vars.clone()),
        Forall(vars) | Exists(vars) if kind == 1 => at(vars, value, |var| var.0 = changed(var.0, value)),
        _ if kind < 2 => {
            let relatives: Vec<&Op> =
                families.into_iter().filter(|family| family.contains(op)).flatten().collect();
            at(relatives, value, |relative| *op = relative.clone());
        }
        _ if kind == 2 => reorder(args, value),
        _ => at(args, value / 32, |arg| arg.0 = changed(arg.0, value)),
    }
}

fn edit_command(command: &mut Command, value: usize) {
    match command {
        Command::Basic(assignments) | Command::DynCom(assignments, _) => reorder(assignments, value),
        Command::Seq(a, b) | Command::Catch(a, b) => {
            *command = [Command::Seq, Command::Catch][value % 2](*a, *b)
        }
        Command::Cond(_, a, b) => std::mem::swap(a, b),
        Command::While { variant, .. } => *variant = variant.xor(Some(Term(value as u32 % 64))),
        Command::Await(test, body) => *command = Command::Guard("fault".into(), *test, *body),
        Command::Guard(_, test, body) => *command = Command::Await(*test, *body),
        Command::Spec(vars, _) => reorder(vars, value),
        Command::Call(_, args) => reorder(args, value),
        Command::Skip => *command = Command::Throw,
        Command::Throw => *command = Command::Skip,
    }
}

fn model_numbers(model: &mut Model) -> Vec<&mut u32> {
    let mut numbers = vec![&mut model.init.0, &mut model.guarantee.0, &mut model.final_claim.0];
    numbers.extend(model.assumptions.iter_mut().map(|term| &mut term.0));
    numbers.extend(model.invariants.iter_mut().map(|(_, term)| &mut term.0));
    numbers.extend(model.environment.iter_mut().map(|environment| &mut environment.relation.0));
    numbers.extend(model.components.iter_mut().flat_map(|c| [&mut c.condition.0, &mut c.system.0]));
    numbers.extend(
        model.events.iter_mut().flat_map(|e| [&mut e.guard.0, &mut e.pre.0, &mut e.post.0, &mut e.body.0]),
    );
    for command in &mut model.commands {
        match command {
            Command::Basic(pairs) | Command::DynCom(pairs, _) => {
                numbers.extend(pairs.iter_mut().flat_map(|(var, term)| [&mut var.0, &mut term.0]))
            }
            Command::Cond(test, body, _)
            | Command::While { test, body, .. }
            | Command::Await(test, body)
            | Command::Guard(_, test, body) => numbers.extend([&mut test.0, &mut body.0]),
            Command::Spec(_, Term(number)) | Command::Call(ProcedureId(number), _) => numbers.push(number),
            _ => {}
        }
    }
    numbers
}

fn proof_numbers(proof: &mut Proof) -> Vec<&mut u32> {
    let Witness { domains, constants, state } = &mut proof.witness;
    let mut numbers: Vec<&mut u32> = constants.iter_mut().chain(state).map(|term| &mut term.0).collect();
    numbers.extend(domains.iter_mut().map(|domain| &mut domain.any.0));
    numbers.extend(proof.lemmas.iter_mut().map(|lemma| &mut lemma.body.0));
    numbers.extend(proof.procedures.iter_mut().map(|spec| &mut spec.inference));
    for Inference { conclusion, premises, vars, terms, .. } in &mut proof.derivation {
        let Judgement { subject, pre, rely, guar, post, abrupt } = conclusion;
        numbers.extend([pre, rely, guar, post, abrupt].into_iter().chain(terms).map(|term| &mut term.0));
        numbers.extend(premises.iter_mut().chain(vars.iter_mut().map(|var| &mut var.0)));
        if let Subject::System(SystemId(id))
        | Subject::Program(CommandId(id))
        | Subject::Atomic(CommandId(id)) = subject
        {
            numbers.push(id);
        }
    }
    numbers
}

fn step_numbers(step: &mut Step) -> Vec<&mut u32> {
    use Step::*;
    match step {
        Goal => vec![],
        Assumption(number) | Lemma(number) => vec![number],
        Congruence(term) | Unfold(term) | Cases(term) | Variants(term) => vec![&mut term.0],
        Connective(term, number) | Extensionality(term, Var(number)) => vec![&mut term.0, number],
        Instantiate(Term(number), terms) | Chain(Term(number), terms) | Fact(number, terms) => {
            terms.iter_mut().map(|term| &mut term.0).chain([number]).collect()
        }
        Skolemize(term, vars) => vars.iter_mut().map(|var| &mut var.0).chain([&mut term.0]).collect(),
        Resolve { clause, hints } => clause.iter_mut().map(|literal| &mut literal.0).chain(hints).collect(),
        Farkas(rows) => rows.iter_mut().map(|(literal, _)| &mut literal.0).collect(),
    }
}

fn new_step(place: usize, value: usize) -> Step {
    let (term, other) = (Term(value as u32 / 12 % 512), place as u32 / 64 % 64);
    match value % 12 {
        0 => Step::Connective(term, other % 5),
        1 => Step::Instantiate(term, vec![Term(other)]),
        2 => Step::Skolemize(term, vec![Var(other)]),
        3 => Step::Extensionality(term, Var(other)),
        4 => Step::Congruence(term),
        5 => Step::Chain(term, vec![Term(other); place % 3]),
        6 => Step::Farkas(vec![(Literal(2 * term.0 + other % 2), other.into())]),
        7 => Step::Unfold(term),
        8 => Step::Cases(term),
        9 => Step::Variants(term),
        10 => Step::Fact(other, vec![term; 1 + place % 4]),
        _ => Step::Resolve { clause: vec![Literal(term.0)], hints: vec![other] },
    }
}
