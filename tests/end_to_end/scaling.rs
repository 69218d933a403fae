//! Long models: their certificates grow in proportion, and no step is forgotten.

use crate::support::*;
use picert_testkit::scaled::{FAMILIES, with_body};

#[test]
fn four_times_the_model_takes_under_five_times_the_bytes() {
    let scratch = Scratch::new();
    for (name, model) in FAMILIES {
        let [small, large] = [30, 120].map(|size| {
            let run = scratch.prove(&model(size));
            assert_eq!(run.code, 0, "{name} at {size}: {}", run.stdout);
            run.json()["bytes"].as_u64().unwrap()
        });
        assert!(large < 5 * small, "{name}: {small} bytes, then {large}");
    }
}

/// Each body adds 40 to `x` on one path and more on the others.
fn long_bodies() -> Vec<String> {
    let steps = "x := x + 1;".repeat(40);
    vec![
        steps.clone(),
        format!("atomic {{ {steps} }}"),
        format!("if flip {{ {steps} }} else {{ {steps} x := x + 1; }} y := 0;"),
        format!("atomic {{ if flip {{ {steps} }} else {{ x := x + 50; }} y := 0; }}"),
        format!("{steps} while y > 0 invariant true {{ y := y - 1; }}"),
    ]
}

fn claiming_at_least(least: u32, language: &str, body: &str) -> String {
    format!(
        "model M; language {language}; var x, y: int; var flip: bool; init x == 0; final x >= {least};
         component c {{ event e() {{ {body} }} run {{ e; }} }}"
    )
}

#[test]
fn a_claim_can_rest_on_every_step_of_a_long_body() {
    let scratch = Scratch::new();
    let thrown = format!("try {{ {} throw; }} catch {{ y := 0; }}", long_bodies()[0]);
    for (language, body) in long_bodies().into_iter().map(|body| ("imp", body)).chain([("csimpl", thrown)]) {
        let run = scratch.prove(&claiming_at_least(40, language, &body));
        assert_eq!(run.code, 0, "{body}: {}", run.stdout);
        let run = scratch.prove(&claiming_at_least(41, language, &body));
        assert_eq!(run.code, 1, "{body}");
        assert!(run.messages()[0].starts_with("this `final` claim does not follow"), "{}", run.stdout);
    }
}

#[test]
fn a_lock_released_in_a_long_body_is_no_longer_held() {
    let steps = "count := count + amount;\n".repeat(20);
    let run = Scratch::new().prove(&with_body("", &format!("{steps}owner := none;\n{steps}")));
    assert_eq!(run.code, 1);
    assert_eq!(run.messages()[0], "this step may break the rely of another thread");
}
