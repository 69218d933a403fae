//! On small random processes, `infer` proves just those claims that the explorer cannot break.

use super::generator::{INPUTS, process};
use super::{load, prove};
use picert_certgen::Refusal;
use picert_explorer::{Options, Verdict, explore};

const MEASURES: &[&str] = &["x", "y", "z", "x + y - z", "len(text) + x", "(if flag then y else z)"];

fn seeds() -> std::ops::Range<u64> {
    let seeds = std::env::var("PICERT_SEEDS").unwrap_or("0..24".into());
    let (first, last) = seeds.split_once("..").expect("PICERT_SEEDS is a range such as 0..100");
    first.parse().unwrap()..last.parse().unwrap()
}

/// `None` if the explorer does not get through.
fn holds(model: &str) -> Option<bool> {
    let parameters = [("p".into(), INPUTS.map(Into::into).to_vec())].into();
    let options = Options { parameters, states: 20_000, reduce: false, ..Options::default() };
    let report = explore(&load(model), &options).unwrap();
    let is_violated = report.verdict == Verdict::Violated;
    (is_violated || report.instances.iter().all(|instance| instance.exhausted)).then_some(!is_violated)
}

#[test]
fn claims_are_proved_exactly_if_they_hold() {
    let (mut proved, mut refused, mut wrong) = (0, 0, vec![]);
    for seed in seeds() {
        let (model, measure) = (process(seed), MEASURES[seed as usize / 2 % MEASURES.len()]);
        let keyword = if seed % 4 == 3 { "invariant claim:" } else { "final" };
        let claiming = |values: &[i32]| {
            let conjuncts: Vec<String> = values.iter().map(|value| format!("{measure} != {value}")).collect();
            format!(
                "{model}{keyword} true{};",
                conjuncts.iter().map(|c| format!(" && {c}")).collect::<String>()
            )
        };
        let verdicts = (-1..6).map(|value| Some((value, holds(&claiming(&[value]))?)));
        let Some(verdicts) = verdicts.collect::<Option<Vec<(i32, bool)>>>() else { continue };
        let values = |wanted: bool| verdicts.iter().filter(move |v| v.1 == wanted).map(|verdict| verdict.0);
        let truth = claiming(&values(true).collect::<Vec<i32>>());
        match prove(&truth) {
            Ok(_) => proved += 1,
            Err(refusal) => wrong.push(format!("seed {seed} is true, but: {refusal}\n{truth}")),
        }
        let Some(reached) = values(false).next_back() else { continue };
        let falsehood = claiming(&[reached]);
        let blames_claim = |failure: &picert_certgen::Failure| failure.conjunct.is_some();
        match prove(&falsehood) {
            Err(Refusal::Unproved(failures)) if failures.iter().all(blames_claim) => refused += 1,
            other => wrong.push(format!(
                "seed {seed} is false, but: {:?}\n{falsehood}",
                other.err().map(|r| r.to_string())
            )),
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
    println!("{proved} proved, {refused} refused");
    assert!(proved > 0 && refused > 0);
}

/// Unbounded inputs make loops be cut. The claim is trivial, but keeps every variable in the assertions.
#[test]
fn every_step_of_an_unbounded_process_is_confirmed() {
    let claim = "final x + y + z > len(text) && flag && link == none ==> x + y + z > 0;";
    let (mut proved, mut wrong) = (0, vec![]);
    for seed in seeds() {
        let model = process(seed).replace("p <= 2 && ", "") + claim;
        match prove(&model) {
            Ok(_) => proved += 1,
            Err(Refusal::Unproved(failures)) if failures[0].provenance.premise == "budget" => {}
            Err(refusal) => wrong.push(format!("seed {seed} is true, but: {refusal}\n{model}")),
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
    println!("{proved} proved, of {}", seeds().count());
    assert!(10 * proved >= 9 * seeds().count());
}
