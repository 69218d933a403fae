//! Models with the hint `infer;`.

mod generator;
mod proofs;
mod random;
mod refusals;

use picert_certgen::{Options, Proved, Refusal};
use picert_frontend::{Elaborated, load_text};

fn load(text: &str) -> Elaborated {
    load_text("model.pic", text).unwrap_or_else(|rejection| panic!("{rejection}\n{text}"))
}

fn prove(text: &str) -> Result<Proved, Refusal> {
    picert_certgen::prove(&load(text), &Options { threads: 1, ..Options::default() })
}

/// A model with one component. Each `step` in its members is an atomic event.
fn model(declarations: &str, members: &str) -> String {
    format!("model M; infer; {declarations}\ncomponent c {{ {} }}", members.replace("step ", "atomic event "))
}

/// One join after the event `first`. `event` gives a branch's parameters, guard and opening of the body.
fn flow(
    declarations: &str,
    first: &str,
    branches: usize,
    length: usize,
    event: impl Fn(usize) -> String,
) -> String {
    let (mut positions, mut events, mut bodies) = (String::new(), String::new(), vec![]);
    for branch in 0..branches {
        positions += &format!("var at{branch}: int; init at{branch} == 0;");
        events.extend(
            (1..=length).map(|n| format!("step e{branch}_{n}{} at{branch} := {n}; }}", event(branch))),
        );
        bodies.push((1..=length).map(|n| format!("e{branch}_{n};")).collect::<String>());
    }
    let members =
        format!("step first{first} {events} run {{ first; join {{ {} }} }}", bodies.join(" } and { "));
    model(&format!("{declarations}{positions}"), &members)
}

/// Adds 2 to `sum` as often as the input says.
fn doubling(guard: &str, invariant: &str) -> String {
    let members = format!(
        "step read(count: int) when {guard} {{ n, go := count, 0 < count; }}
        step add() {{ i, sum := i + 1, sum + 2; }} step test() {{ go := i < n; }}
        run {{ read; while go {invariant} {{ add; test; }} }}"
    );
    model("var n, i, sum: int; var go: bool; init i == 0 && sum == 0; final sum == 2 * n;", &members)
}
