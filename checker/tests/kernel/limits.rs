//! Small files that ask for much time, memory, stack or text.

use crate::support::samples::idle;
use crate::support::*;
use num_bigint::BigInt;

const WORK: &str = "checking takes too much work";
const PRINT: &str = "the statement is too large to print";

/// Makes `t` stand for `step` applied so many times to `start`.
fn nest(d: &mut Draft, start: &str, step: &str, times: u32) -> Term {
    d.abbreviate("t", start);
    (0..times).for_each(|_| d.abbreviate("t", step));
    d.term("t")
}

/// Each level doubles the number of different substitutions that reach the innermost term.
#[test]
fn substitution_under_shadowing_binders_is_cut_off() {
    let mut d = idle();
    let names: Vec<String> = (0..40).map(|n| format!("p{n}")).collect();
    d.logical(&names.join(" "), "bool");
    d.abbreviate("t", &format!("(and {})", names.join(" ")));
    names.iter().for_each(|name| d.abbreviate("t", &format!("(and t (forall ({name}) t))")));
    let all = d.term(&format!("(forall ({}) t)", names.join(" ")));
    rejected(d.check_with(0, vec![Step::Instantiate(all, vec![Term::TRUE; 40])]), Reason::Limit, WORK);
}

#[test]
fn sharing_alone_costs_nothing() {
    let mut d = idle();
    nest(&mut d, "i", "(+ t t)", 500);
    d.lemma("huge", "i", "(< t (+ t 1))", "i");
    d.hint_farkas("(< t (+ t 1))", &[1]);
    assert_eq!(d.check().unwrap().logic().size(d.term("t")), u32::MAX);
}

#[test]
fn polynomials_cannot_explode() {
    for start in ["i", "3", "(+ i (+ j (+ k (+ v w))))"] {
        let mut d = idle();
        nest(&mut d, start, "(* t t)", 40);
        let step = d.farkas("(< t 0)", &[1]);
        rejected(d.check_with(0, vec![step]), Reason::Limit, "a polynomial is too large");
    }
}

#[test]
fn a_product_has_a_degree_of_at_most_64_and_factors_of_65536_bits_together() {
    let power = |d: &mut Draft, exponent: u32| nest(d, "i", "(* t i)", exponent - 1);
    let numeral = |d: &mut Draft, bits: u32| d.logic.int(BigInt::from(1) << (bits - 1)).unwrap();
    for (factor, most) in [(power as fn(&mut Draft, u32) -> Term, 64), (numeral, 65536)] {
        for (sizes, fits) in [([most / 2; 2], true), ([most, 1], false)] {
            let mut d = idle();
            let factors = sizes.map(|size| factor(&mut d, size));
            let product = d.logic.term(Op::Mul, &factors).unwrap();
            d.abbreviations.insert("t".into(), product);
            let step = d.farkas("(<= t t)", &[1]);
            let words = if fits { "does not end in the empty clause" } else { "a polynomial is too large" };
            rejected(d.check_with(0, vec![step]), if fits { Reason::Evidence } else { Reason::Limit }, words);
        }
    }
}

#[test]
fn many_large_polynomials_are_cut_off() {
    let mut d = idle();
    for name in ["i", "j"] {
        d.abbreviate(&format!("sum_{name}"), "0");
        (0..128)
            .for_each(|n| d.abbreviate(&format!("sum_{name}"), &format!("(+ sum_{name} (/ {name} {n}))")));
    }
    nest(&mut d, "(* sum_i sum_j)", "(+ t 1)", 800);
    let step = d.farkas("(< t 0)", &[1]);
    rejected(d.check_with(0, vec![step]), Reason::Limit, WORK);
}

#[test]
fn many_long_clauses_are_cut_off() {
    let mut d = idle();
    let wide = d.logic.and(&[Term::TRUE; 50_000]).unwrap();
    rejected(d.check_with(0, vec![Step::Connective(wide, 50_000); 5000]), Reason::Limit, WORK);
}

#[test]
fn numerals_and_factors_have_at_most_65536_bits() {
    let (mut d, large) = (idle(), BigInt::from(1) << 65536u32);
    let largest = d.logic.int(&large - 1).unwrap();
    assert_eq!(d.logic.size(largest), 1025);
    rejected(d.logic.int(large.clone()), Reason::Limit, "a numeral has more than 65536 bits");
    let step = Step::Farkas(vec![(d.clause("(< 0 1)")[0], large)]);
    rejected(d.check_with(0, vec![step]), Reason::Limit, "a factor has more than 65536 bits");
}

fn wide_sort() -> String {
    (0..8).fold("int".to_owned(), |sort, _| format!("(map {sort} {sort})"))
}

/// Its statement leaves room for 2^14 operators.
fn nearly_full(language: Language) -> Draft {
    let mut d = Draft::new(language);
    for power in 14..21 {
        nest(&mut d, "true", "(and t t)", power - 1);
        d.assume("t");
    }
    d
}

fn claiming_t(mut d: Draft) -> Result<Theorem> {
    d.invariant("large", "(or true t)");
    d.check()
}

#[test]
fn a_statement_that_could_not_be_printed_is_refused() {
    let mut d = idle();
    nest(&mut d, "(< x 0)", "(and t t)", 64);
    rejected(claiming_t(d), Reason::Limit, PRINT);

    let mut d = idle();
    nest(&mut d, &format!("(< x {})", "9".repeat(19_000)), "(and t t)", 12);
    rejected(claiming_t(d), Reason::Limit, PRINT);

    let wide = wide_sort();
    for start in ["(forall (wide) true)".into(), format!("(distinct (nil (list {wide})))")] {
        let mut d = idle();
        d.logical("wide", &wide);
        nest(&mut d, &start, "(and t t)", 13);
        rejected(claiming_t(d), Reason::Limit, PRINT);
    }

    let mut d = idle();
    let sort = d.sort(&wide);
    (0..5000).for_each(|n| _ = d.logic.add_var(&format!("c{n}"), sort, Kind::Constant).unwrap());
    rejected(d.check(), Reason::Limit, PRINT);
}

/// Whether the statement stays printable with an invariant that has `leaf` so many times.
#[track_caller]
fn printable(d: &Draft, leaf: &str, doublings: u32) -> bool {
    let mut d = d.clone();
    nest(&mut d, leaf, "(and t t)", doublings);
    d.invariant("large", "t");
    d.outline().map_err(|error| rejected::<()>(Err(error), Reason::Limit, PRINT)).is_ok()
}

#[test]
fn a_long_name_of_any_kind_leaves_room_for_fewer_operators() {
    assert!(printable(&idle(), "true", 19) && !printable(&idle(), "true", 20));
    let places: [fn(&mut Draft, String); 9] = [
        |d, name| d.logical(&name, "int"),
        |d, name| _ = d.define(&name, "", "int", "0").unwrap(),
        |d, name| d.procedure(&name, "", "skip"),
        |d, name| d.component("", "false", &format!("(event {name} () true true true skip)")),
        |d, name| _ = d.add_sort(SortDecl::Declared(name)),
        |d, name| _ = d.add_sort(SortDecl::Enum(name, vec!["V".into()])),
        |d, name| _ = d.add_sort(SortDecl::Enum("E".into(), vec![name])),
        |d, name| _ = d.add_sort(SortDecl::Record(name, vec![("a".into(), Sort::INT)])),
        |d, name| _ = d.add_sort(SortDecl::Record("R".into(), vec![(name, Sort::INT)])),
    ];
    for place in places {
        let mut d = idle();
        place(&mut d, "a".repeat(256));
        assert!(printable(&d, "true", 16) && !printable(&d, "true", 17));
    }
}

#[test]
fn very_many_bound_variables_leave_room_for_fewer_operators() {
    let mut d = idle();
    let vars: Vec<Var> = (0..50_000).map(|_| d.fresh(Sort::INT)).collect();
    let quantified = |count: usize| {
        let mut d = d.clone();
        d.model.init = d.logic.forall(&vars[..count], Term::TRUE).unwrap();
        d.outline()
    };
    assert!(quantified(40_000).is_ok());
    rejected(quantified(50_000), Reason::Limit, PRINT);
    let defined = |count: usize, doublings: u32| {
        let mut d = d.clone();
        let (def, body) = (
            d.logic.declare("f", &vars[..count], Sort::BOOL).unwrap(),
            nest(&mut d, "true", "(and t t)", doublings),
        );
        d.logic.define(def, body).unwrap();
        d.outline()
    };
    assert!(defined(40_000, 0).is_ok() && defined(1000, 19).is_ok());
    rejected(defined(50_000, 0), Reason::Limit, PRINT);
    rejected(defined(1024, 19), Reason::Limit, PRINT);
}

#[test]
fn indentation_and_scopes_count_towards_the_printed_size() {
    let lines = |count: usize, depth: u32, params: usize| {
        let mut d = nearly_full(Language::Imp);
        d.component("", "false", "(do skip)");
        let first = d.command("skip");
        let sequence = (0..count).fold(first, |rest, _| {
            let next = d.command("skip");
            d.add_command(Command::Seq(next, rest))
        });
        let (body, params) =
            (wrap(&mut d, sequence, depth), (0..params).map(|_| d.fresh(Sort::INT)).collect());
        d.model.procedures.push(Procedure { name: "p".into(), params, body });
        d.outline()
    };
    assert!(lines(8000, 0, 0).is_ok() && lines(2000, 32, 0).is_ok() && lines(2000, 0, 2).is_ok());
    for too_many in [lines(8200, 0, 0), lines(3000, 32, 0), lines(3000, 0, 2)] {
        rejected(too_many, Reason::Limit, PRINT);
    }
}

/// Each of these writes a sort of 511 parts 5000 times.
#[test]
fn sorts_count_wherever_they_are_written() {
    let places: [fn(&mut Draft, Sort, String); 4] = [
        |d, sort, name| _ = d.add_sort(SortDecl::Record(name, vec![("a".into(), sort)])),
        |d, _, name| _ = d.define(&name, "wide", "bool", "true").unwrap(),
        |d, sort, name| {
            let (def, body) = (d.logic.declare(&name, &[], sort).unwrap(), d.term("c"));
            d.logic.define(def, body).unwrap();
        },
        |d, _, name| d.procedure(&name, "wide", "skip"),
    ];
    for place in places {
        let (mut d, text) = (idle(), wide_sort());
        let sort = d.sort(&text);
        d.logical("wide", &text);
        d.global("c", &text, Kind::Constant, "wide");
        (0..5000).for_each(|n| place(&mut d, sort, format!("n{n}")));
        rejected(d.outline(), Reason::Limit, PRINT);
    }
}

#[test]
fn event_systems_and_the_targets_of_a_havoc_count_too() {
    let mut d = nearly_full(Language::CSimpl);
    let first = d.system("(event e () true true true skip)");
    let sequence = (0..8200).fold(first, |rest, _| {
        let next = d.system("(again 0)");
        d.add_system(System::Seq(next, rest))
    });
    d.add_component("", "false", sequence);
    rejected(d.outline(), Reason::Limit, PRINT);

    let mut d = nearly_full(Language::CSimpl);
    d.component("", "false", "(do skip)");
    let vars: Vec<Var> =
        (0..9000).map(|n| d.logic.add_var(&format!("s{n}"), Sort::INT, Kind::State).unwrap()).collect();
    d.outline().unwrap();
    d.model.commands[0] = Command::Spec(vars, Term::TRUE);
    rejected(d.outline(), Reason::Limit, PRINT);
}

#[test]
fn sorts_are_small_when_written_out() {
    let mut logic = Logic::default();
    let doubled = (0..64).try_fold(Sort::INT, |sort, _| logic.sort(SortDecl::Map(sort, sort)));
    rejected(doubled, Reason::Limit, "a sort has more than 1000 parts");
}

fn wrap(d: &mut Draft, inner: CommandId, times: u32) -> CommandId {
    (0..times).fold(inner, |body, _| d.add_command(Command::While { test: Term::TRUE, variant: None, body }))
}

fn wrap_system(d: &mut Draft, body: CommandId, times: u32) {
    let inner = d.add_system(System::Triggered(body));
    let system = (0..times).fold(inner, |body, _| d.add_system(System::Iter(Term::TRUE, body)));
    d.add_component("", "false", system);
}

#[test]
fn programs_nest_at_most_250_deep() {
    for (commands, systems, words) in
        [(251, 0, "commands nest deeper than 250"), (0, 251, "systems nest deeper")]
    {
        let mut d = Draft::new(Language::Imp);
        let skip = d.command("skip");
        let body = wrap(&mut d, skip, commands);
        wrap_system(&mut d, body, systems);
        rejected(d.check(), Reason::Limit, words);
    }
}

#[test]
fn every_operand_but_the_second_of_a_sequence_is_a_level() {
    let systems: [fn(SystemId, SystemId) -> System; 3] =
        [System::Seq, System::Choice, |deep, leaf| System::Join(leaf, deep)];
    for around in systems {
        let mut d = Draft::new(Language::Imp);
        let leaves: Vec<SystemId> = (0..252).map(|_| d.system("(do skip)")).collect();
        let system = leaves.into_iter().reduce(|deep, leaf| d.add_system(around(deep, leaf))).unwrap();
        d.add_component("", "false", system);
        rejected(d.outline(), Reason::Limit, "systems nest deeper than 250");
    }
    let mut d = Draft::new(Language::Imp);
    let leaves: Vec<CommandId> = (0..252).map(|_| d.command("skip")).collect();
    let body = leaves.into_iter().reduce(|deep, leaf| d.add_command(Command::Seq(deep, leaf))).unwrap();
    wrap_system(&mut d, body, 0);
    rejected(d.outline(), Reason::Limit, "commands nest deeper than 250");
}

#[test]
fn a_long_sequence_is_not_deep() {
    let mut d = Draft::new(Language::Imp);
    let mut rest = d.command("skip");
    for _ in 0..50_000 {
        let first = d.command("skip");
        rest = d.add_command(Command::Seq(first, rest));
    }
    wrap_system(&mut d, rest, 0);
    assert_eq!(d.outline().unwrap().commands.len(), 100_001);
}

/// A test thread has 2 MiB of stack, the least that a caller of the library has by default.
#[test]
fn the_deepest_of_everything_is_checked_and_printed() {
    let mut d = Draft::new(Language::Imp);
    let depth = MAX_DEPTH - 10;
    nest(&mut d, "i", "(+ t 1)", depth);
    d.lemma("deep", "i", "(< i t)", "i");
    d.hint_farkas("(< i t)", &[1]);
    d.define("f", "i", "int", "i").unwrap();
    nest(&mut d, "x", "(f t)", depth);
    let assignment = d.command("(:= x t)");
    let body = wrap(&mut d, assignment, 250);
    wrap_system(&mut d, body, 250);
    let theorem = d.finish().check().unwrap();
    assert_eq!(print::statement(&theorem).matches("f(").count(), 1 + depth as usize);
    assert_eq!(print::derivation(&theorem).matches("IMP-While").count(), 250);
}

#[test]
fn an_oversized_file_is_refused_unread() {
    rejected(Certificate::from_bytes(&vec![0; MAX_BYTES + 1]), Reason::Limit, "the file is larger than");
    let mut certificate = samples::valid();
    certificate.statement.model.name = "a".repeat(MAX_BYTES);
    rejected(check(certificate), Reason::Limit, "the certificate is larger than");
}

/// Each empty definition takes four bytes in the file, and over fifty in memory.
#[test]
fn a_file_of_too_many_entries_is_cut_off() {
    let definitions = |count: u32, bytes: usize| {
        let start = [MAGIC.as_slice(), &VERSION.to_le_bytes(), &[0, 0, 252], &count.to_le_bytes()].concat();
        Certificate::from_bytes(&[start, vec![0; bytes]].concat())
    };
    rejected(definitions(3 << 20, 12 << 20), Reason::Limit, "too many entries to hold in memory");
    rejected(definitions(u32::MAX, 100), Reason::Encoding, "cut short or damaged");
}

#[test]
fn a_scope_has_at_most_250_variables() {
    let mut d = idle();
    let names: Vec<String> = (0..=250).map(|n| format!("p{n}")).collect();
    d.logical(&names.join(" "), "int");
    d.procedure("wide", &names.join(" "), "skip");
    rejected(d.check(), Reason::Limit, "too many parameters are in scope");
}
