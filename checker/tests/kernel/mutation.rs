//! Seeded damage to whole certificates, as bytes and as data.

use crate::support::*;
use fastrand::Rng;
use serde_json::Value;
use std::collections::BTreeSet;

/// Judges the mutants of one certificate. Any panic of the checker fails the test too.
struct Judge {
    original: Statement,
    digest: String,
    /// The original claims something false.
    is_false: bool,
    accepted: usize,
    reasons: BTreeSet<String>,
}

impl Judge {
    fn new(certificate: &Certificate, is_false: bool) -> Judge {
        assert_eq!(check(certificate.clone()).is_err(), is_false);
        let original = certificate.statement.clone();
        Judge { digest: original.digest(), original, is_false, accepted: 0, reasons: BTreeSet::new() }
    }

    fn judge(&mut self, bytes: &[u8]) {
        match Certificate::from_bytes(bytes).and_then(check) {
            Err(error) => _ = self.reasons.insert(format!("{:?}", error.reason)),
            Ok(theorem) => {
                let same = theorem.certificate().statement == self.original;
                assert_eq!(theorem.digest() == self.digest, same);
                assert!(!(same && self.is_false), "a false statement was accepted");
                assert_eq!(theorem.certificate().to_bytes(), bytes);
                assert!(print::statement(&theorem).starts_with("model "));
                assert!(print::derivation(&theorem).starts_with("RG-Invariant"));
                assert!(!print::claims(&theorem).iter().any(|claim| claim.contains('\n')));
                self.accepted += 1;
            }
        }
    }
}

/// Runs `mutate` on a true, a false and a varied certificate, and returns the reasons seen.
fn campaign(mutate: impl Fn(&Certificate, &mut Judge)) -> BTreeSet<String> {
    let mut twin = samples::counter("(- x 1)").certificate();
    // The nearest thing to evidence, where there is none.
    for (steps, valid) in twin.proof.evidence.iter_mut().zip(samples::valid().proof.evidence) {
        if *steps == [Step::Goal] {
            *steps = valid;
        }
    }
    let mut reasons = BTreeSet::new();
    for (certificate, is_false) in
        [(samples::valid(), false), (twin, true), (samples::gallery().certificate(), false)]
    {
        let mut judge = Judge::new(&certificate, is_false);
        mutate(&certificate, &mut judge);
        assert!(is_false || judge.accepted > 0, "some changes are harmless");
        reasons.extend(judge.reasons);
    }
    reasons
}

#[test]
fn damaged_bytes() {
    let reasons = campaign(|certificate, judge| {
        let (bytes, mut random) = (certificate.to_bytes(), Rng::with_seed(4));
        for _ in 0..3000 {
            let mut mutant = bytes.clone();
            for _ in 0..random.usize(1..=2) {
                let at = random.usize(..mutant.len());
                match random.u8(..6) {
                    0 => mutant[at] = random.u8(..),
                    1 => mutant[at] = random.choice([0, 1, 250, 251, 252, 253, 254, 255]).unwrap(),
                    2 => mutant.insert(at, random.u8(..)),
                    3 => _ = mutant.remove(at),
                    _ => mutant[at] ^= 1 << random.u8(..3),
                }
            }
            judge.judge(&mutant);
        }
    });
    for reason in ["Encoding", "Reference", "Name", "Sort", "Scope", "Rule", "Evidence"] {
        assert!(reasons.contains(reason), "no mutant was rejected for {reason}: {reasons:?}");
    }
}

/// Descends to a random place. Fields weigh the same, so that small tables get their share.
fn somewhere<'a>(value: &'a mut Value, random: &mut Rng) -> &'a mut Value {
    let size = value.as_array().map(Vec::len).or(value.as_object().map(|fields| fields.len())).unwrap_or(0);
    if size == 0 || (value.is_array() && random.u8(..6) == 0) {
        return value;
    }
    let at = random.usize(..size);
    match value {
        Value::Array(items) => somewhere(&mut items[at], random),
        _ => somewhere(value.as_object_mut().unwrap().values_mut().nth(at).unwrap(), random),
    }
}

fn damage(value: &mut Value, random: &mut Rng) {
    const WORDS: &str = "Imp CSimpl Constant State Next Logical Goal Parallel Not And Or Eq Le Lt Add Sub Some \
        Invariant ParEvtSys BasicEvt AtomEvt Iter Seq Conseq Exists Basic While Await AwaitBasic Call Catch x";
    match value {
        Value::Number(number) => {
            let old = number.as_i64().unwrap();
            *value =
                random.choice([old + 1, old - 1, old / 2, old + 2, 0, 1, u32::MAX.into()]).unwrap().into();
        }
        Value::Bool(flag) => *flag = !*flag,
        Value::String(word) => *word = random.choice(WORDS.split(' ').collect::<Vec<_>>()).unwrap().into(),
        Value::Array(items) if !items.is_empty() => {
            let (a, b) = (random.usize(..items.len()), random.usize(..items.len()));
            match random.u8(..4) {
                0 => items.swap(a, b),
                1 => items[a] = items[b].clone(),
                2 => items.insert(a, items[b].clone()),
                _ => drop(items.remove(a)),
            }
        }
        Value::Array(items) => items.push(random.u8(..20).into()),
        _ => *value = random.u8(..20).into(),
    }
}

#[test]
fn damaged_structure() {
    let reasons = campaign(|certificate, judge| {
        let (data, mut random) = (serde_json::to_value(certificate).unwrap(), Rng::with_seed(5));
        for _ in 0..1500 {
            let mut mutant = data.clone();
            for _ in 0..random.usize(1..=2) {
                damage(somewhere(&mut mutant, &mut random), &mut random);
            }
            if let Ok(mutant) = serde_json::from_value::<Certificate>(mutant) {
                judge.judge(&mutant.to_bytes());
            }
        }
    });
    for reason in ["Reference", "Name", "Sort", "Scope", "Rule", "Evidence", "Witness"] {
        assert!(reasons.contains(reason), "no mutant was rejected for {reason}: {reasons:?}");
    }
}
