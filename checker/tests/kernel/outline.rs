//! What makes a model well formed.

use crate::support::*;

fn model(language: Language, system: &str) -> Draft {
    let mut d = Draft::new(language);
    d.procedure("p", "k", "skip");
    d.component("i", "true", system);
    d
}

#[track_caller]
fn refuses(change: impl FnOnce(&mut Draft), reason: Reason, words: &str) {
    let mut d = model(Language::CSimpl, "(event e () true true true (guard true skip))");
    d.outline().unwrap();
    change(&mut d);
    rejected(d.check(), reason, words);
    rejected(d.outline(), reason, words);
}

#[test]
fn scopes_hold_indices_parameters_and_bindings() {
    let d = model(
        Language::CSimpl,
        "(seq (event e (j) true true true (let v x (:= x (+ i (+ j v))))) (again 0))",
    );
    let outline = d.outline().unwrap();
    assert_eq!(outline.commands[&CommandId(0)], d.vars("k"));
    assert_eq!(outline.commands[&CommandId(1)], d.vars("i j v"));
    assert_eq!(outline.commands[&CommandId(2)], d.vars("i j"));
    assert_eq!(outline.systems[&SystemId(2)], d.vars("i"));
    assert_eq!(outline.events, [[EventId(0)]]);
}

/// Puts the formula into each place for one, and says whether that place reads the state or the next.
#[allow(clippy::type_complexity)]
const PLACES: &[(fn(&mut Draft, &str), bool, bool)] = &[
    (|d, f| d.assume(f), false, false),
    (|d, f| d.component("", f, "(do skip)"), false, false),
    (|d, f| d.component("", "true", &format!("(do (call 0 (ite {f} 0 1)))")), false, false),
    (|d, f| d.model.init = d.term(f), true, false),
    (|d, f| d.model.final_claim = d.term(f), true, false),
    (|d, f| d.invariant("holds", f), true, false),
    (|d, f| d.model.guarantee = d.term(f), true, true),
    (|d, f| d.environment("x", f), true, true),
    (|d, f| d.component("", "true", &format!("(do (havoc (x) {f}))")), true, true),
    (|d, f| d.component("", "true", &format!("(while {f} (do skip))")), true, false),
    (|d, f| d.component("", "true", &format!("(event e () {f} true true skip)")), true, false),
    (|d, f| d.component("", "true", &format!("(event e () true {f} true skip)")), true, false),
    (|d, f| d.component("", "true", &format!("(event e () true true {f} skip)")), true, false),
    (|d, f| d.procedure("q", "", &format!("(:= x (ite {f} 0 1))")), true, false),
    (|d, f| d.procedure("q", "", &format!("(let j (ite {f} 0 1) skip)")), true, false),
    (|d, f| d.procedure("q", "", &format!("(if {f} skip skip)")), true, false),
    (|d, f| d.procedure("q", "", &format!("(while {f} skip)")), true, false),
    (|d, f| d.procedure("q", "", &format!("(while true (ite {f} 0 1) skip)")), true, false),
    (|d, f| d.procedure("q", "", &format!("(await {f} skip)")), true, false),
    (|d, f| d.procedure("q", "", &format!("(guard {f} skip)")), true, false),
];

#[test]
fn each_place_allows_only_its_kinds_of_variable() {
    for &(place, state, next) in PLACES {
        for (formula, allowed, words) in [
            ("(< 0 n)", true, ""),
            ("(< 0 x)", state, "the State variable `x` may not stand here"),
            ("(< 0 x')", next, "the Next variable `x` may not stand here"),
            ("(< 0 j)", false, "`j` is not bound here"),
        ] {
            let mut d = model(Language::CSimpl, "(do skip)");
            place(&mut d, formula);
            if allowed {
                assert_eq!(d.outline().err(), None);
            } else {
                rejected(d.check(), Reason::Scope, &format!("the statement: {words}"));
            }
        }
    }
}

#[test]
fn ill_formed_programs_are_refused() {
    for (system, reason, words) in [
        ("(do (:= x 1 x 2))", Reason::Scope, "`x` is listed twice"),
        ("(do (:= n 1))", Reason::Scope, "`n` is not a State variable"),
        ("(do (:= i 1))", Reason::Scope, "`i` is not a State variable"),
        ("(do (:= x' 1))", Reason::Scope, "`x` is not a State variable"),
        ("(do (:= x true))", Reason::Sort, "has the wrong sort"),
        ("(do (if x skip skip))", Reason::Sort, "has the wrong sort"),
        ("(do (while true true skip))", Reason::Sort, "has the wrong sort"),
        ("(do (havoc (n) true))", Reason::Scope, "`n` is not a State variable"),
        ("(do (havoc (x) (< y y')))", Reason::Scope, "a Spec primes a variable that it does not assign"),
        ("(do (let i 0 skip))", Reason::Scope, "`i` is listed twice"),
        ("(do (let y 0 skip))", Reason::Scope, "`y` is not a Logical variable"),
        ("(do (seq (let j 0 skip) (:= x j)))", Reason::Scope, "`j` is not bound here"),
        ("(do (call 1 0))", Reason::Reference, "procedure 1 is not defined"),
        ("(do (call 0))", Reason::Sort, "takes 1 arguments"),
        ("(do (call 0 true))", Reason::Sort, "has the wrong sort"),
        ("(do (await true (seq skip (call 0 0))))", Reason::Rule, "called inside an atomic step"),
        ("(atomic e () true true true (try skip (call 0 0)))", Reason::Rule, "called inside an atomic step"),
        ("(do done)", Reason::Rule, "an event's body is the finished program"),
        ("(event e () true true true done)", Reason::Rule, "an event's body is the finished program"),
        ("(event e (i) true true true skip)", Reason::Scope, "`i` is listed twice"),
        ("(again 0)", Reason::Reference, "event 0 is not defined"),
        (
            "(seq (event e () true true true skip) (atomic e () true true true skip))",
            Reason::Name,
            "`e` is declared twice",
        ),
    ] {
        rejected(model(Language::CSimpl, system).check(), reason, words);
    }
    refuses(|d| d.procedure("q", "", "(call 1)"), Reason::Rule, "the body of `q` is a bare call");
    let early_call = |d: &mut Draft| {
        d.procedure("q", "", "(seq skip (call 2 0))");
        d.procedure("r", "", "skip");
        d.model.procedures[2].params.push(Var(99));
    };
    refuses(early_call, Reason::Reference, "variable 99 is not defined");
    refuses(|d| d.environment("n", "true"), Reason::Scope, "`n` is not a State variable");
}

#[test]
fn imp_has_none_of_csimpls_commands() {
    for command in [
        "done",
        "throw",
        "(havoc (x) true)",
        "(call 0 0)",
        "(let j 0 skip)",
        "(guard true skip)",
        "(try skip skip)",
    ] {
        let system = format!("(do (seq skip {command}))");
        rejected(model(Language::Imp, &system).check(), Reason::Rule, "is not IMP");
        assert_eq!(model(Language::CSimpl, &system).outline().err(), None);
    }
}

#[test]
fn programs_are_trees() {
    let (command, system) = (CommandId(2), SystemId(0));
    refuses(
        |d| d.model.commands[2] = Command::Seq(CommandId(1), command),
        Reason::Reference,
        "command 2 is used twice",
    );
    refuses(|d| d.model.events[0].body = CommandId(0), Reason::Reference, "command 0 is used twice");
    refuses(
        |d| d.model.systems[0] = System::Iter(Term::TRUE, system),
        Reason::Reference,
        "system 0 is used twice",
    );
    refuses(|d| d.add_component("", "true", system), Reason::Reference, "system 0 is used twice");
    refuses(|d| d.component("", "true", "(again 0)"), Reason::Reference, "command 2 is used twice");
    refuses(|d| d.model.events[0].body = CommandId(99), Reason::Reference, "command 99 is not defined");
    refuses(|d| d.model.components[0].system = SystemId(99), Reason::Reference, "system 99 is not defined");
}

#[test]
fn no_two_things_of_one_kind_share_a_name() {
    let clashes: [fn(&mut Draft); 8] = [
        |d| d.global("x", "int", Kind::Constant, "0"),
        |d| drop(d.define("n", "", "int", "0")),
        |d| _ = d.add_sort(SortDecl::Enum("E".into(), vec!["y".into()])),
        |d| _ = ["E", "F"].map(|name| d.add_sort(SortDecl::Enum(name.into(), vec!["Same".into()]))),
        |d| {
            _ = [SortDecl::Declared("S".into()), SortDecl::Enum("S".into(), vec!["V".into()])]
                .map(|s| d.add_sort(s))
        },
        |d| _ = ["true", "false"].map(|formula| d.invariant("same", formula)),
        |d| d.procedure("p", "", "skip"),
        |d| {
            d.component("", "true", "(do skip)");
            d.model.components[1].name = "c0".into();
        },
    ];
    for clash in clashes {
        refuses(clash, Reason::Name, "is declared twice");
    }
}

#[test]
fn no_name_can_forge_a_line_of_the_printed_statement() {
    let names: [fn(&mut Model) -> &mut String; 6] = [
        |model| &mut model.name,
        |model| &mut model.invariants[0].0,
        |model| &mut model.procedures[0].name,
        |model| &mut model.components[0].name,
        |model| &mut model.events[0].name,
        |model| match &mut model.commands[2] {
            Command::Guard(fault, ..) => fault,
            other => panic!("{other:?} is not a guard"),
        },
    ];
    for name in names {
        let forge = |d: &mut Draft| {
            d.invariant("holds", "true");
            *name(&mut d.model) = "a;\ninvariant safe: false".into();
        };
        refuses(forge, Reason::Name, r#""a;\ninvariant safe: false" cannot be a name"#);
    }
}
