//! `picert explore` and `picert obligations`.

use crate::support::{COUNTER, Run, Scratch, files_below};
use picert_smtlib::{Answer, Solver};

fn explore(model: &str, flags: &[&str]) -> Run {
    let scratch = Scratch::new();
    scratch.write("model.pic", model);
    scratch.picert(&[&["explore", "model.pic", "--states", "20000"], flags].concat())
}

fn racy() -> String {
    format!("{COUNTER}guarantee count' >= count;\n")
}

#[test]
fn a_violation_exits_1_with_its_trace() {
    let run = explore(&racy(), &["--json"]);
    let (report, violation) = (run.json(), &run.json()["violation"]);
    assert_eq!(
        (run.code, &report["verdict"], &violation["kind"]),
        (1, &"violated".into(), &"guarantee".into())
    );
    let last = violation["trace"]["steps"].as_array().unwrap().last().unwrap();
    assert_eq!((&last["event"], &last["place"]["line"]), (&"add".into(), &10.into()));
    assert_eq!(last["changes"], serde_json::json!([{ "name": "count", "from": "2", "to": "1" }]));
    assert!(explore(&racy(), &[]).stdout.starts_with("Counter: false: a step violates the guarantee\n"));
}

#[test]
fn no_violation_exits_0_and_is_no_proof() {
    let run = explore(&racy(), &["--size", "Thread=1", "--const", "start=5"]);
    assert_eq!(run.code, 0);
    assert!(
        run.stdout.contains("This is no proof")
            && run.stdout.contains("|Thread| = 1, start = 5: all runs of")
    );
}

#[test]
fn a_goal_decides_the_exit_code() {
    let run = explore(COUNTER, &["--const", "start=0", "--reach", "count == 3"]);
    assert!(
        run.code == 0 && run.stdout.contains("the goal is reached") && run.stdout.contains("count: 2 -> 3")
    );
    let run = explore(COUNTER, &["--reach", "-1 == count"]);
    assert!(run.code == 1 && run.stdout.contains("the goal was not reached"));
}

#[test]
fn a_model_without_initial_states_does_not_pass() {
    let run = explore(COUNTER, &["--const", "start=-1", "--json"]);
    assert_eq!((run.code, &run.json()["verdict"]), (1, &"no_initial_state".into()));
}

#[test]
fn bad_flags_exit_2_with_the_reason() {
    let cases = [
        (["--size", "Task=2"], "`Task` is not a declared type; the model has Thread"),
        (["--size", "Thread"], "expected a name, `=` and a value"),
        (["--arg", "k=3..1"], "the range `3..1` is empty"),
        (["--arg", "k=0..99999999999999999999"], "more than 1000 values"),
        (["--reach", "cuont == 1"], "cuont"),
        (["--reach", "true; init false"], "a formula has no `;`"),
    ];
    for (flags, reason) in cases {
        let run = explore(COUNTER, &flags);
        assert!(run.code == 2 && run.stderr.contains(reason), "{flags:?}: {}", run.stderr);
    }
}

#[test]
fn the_solvers_tell_true_obligations_from_false_ones() {
    for solver in [Solver::Z3, Solver::Cvc5] {
        if !solver.is_there_to_test() {
            continue;
        }
        // With SMT-LIB's own division the first model would be false and the second true.
        for (quotient, is_true) in [("-4", true), ("-3", false)] {
            let scratch = Scratch::new();
            let model = format!(
                "model M; var x: int; init x == 7; component c {{ pre x == 7; atomic event e() post x == {quotient} {{ x := x / -2; }} run {{ e; }} }}"
            );
            scratch.write("model.pic", model);
            let report = scratch.picert(&["obligations", "model.pic", "--json"]).json();
            let scripts = report["obligations"]
                .as_array()
                .unwrap()
                .iter()
                .map(|obligation| obligation["script"].as_str().unwrap());
            let answers: Vec<Answer> = scripts.map(|script| solver.run(script, 20).unwrap()).collect();
            assert!(
                !answers.contains(&Answer::Unknown) && answers.contains(&Answer::Sat) != is_true,
                "{answers:?}"
            );
        }
    }
}

#[test]
fn obligations_replace_only_their_own_files() {
    let scratch = Scratch::new();
    let write = |model: &str| {
        scratch.write("model.pic", model);
        let run = scratch.picert(&["obligations", "model.pic", "-o", "out", "--json"]);
        (run, files_below(&scratch.path("out"), "smt2"))
    };
    let (_, many) = write(COUNTER);
    scratch.write("out/mine.smt2", "(check-sat)");
    let (run, few) = write("model M; component c { run { do { skip; } } }");
    assert!(few.len() == run.json()["obligations"].as_array().unwrap().len() + 1 && few.len() < many.len());
    assert_eq!(scratch.read("out/mine.smt2"), b"(check-sat)");

    std::fs::write(&many[0], "mine").unwrap();
    let (run, _) = write(COUNTER);
    assert!(run.code == 2 && run.messages()[0].contains("exists and is not an obligation"));
    assert_eq!(std::fs::read(&many[0]).unwrap(), b"mine");
}
