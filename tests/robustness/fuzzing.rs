//! A short seeded run of each fuzz target. `scripts/fuzz` runs them for longer, guided by coverage.

use crate::support::*;
use crate::targets;
use fastrand::Rng;
use std::collections::BTreeMap;

/// Runs the target on so many inputs, and requires each of these verdicts to occur.
fn campaign(
    target: fn(&[u8]) -> String,
    runs: usize,
    mut input: impl FnMut(&mut Rng) -> Vec<u8>,
    expected: &[&str],
) {
    let (mut random, mut verdicts) = (Rng::with_seed(9), BTreeMap::<String, usize>::new());
    for _ in 0..runs {
        let bytes = input(&mut random);
        let verdict = std::panic::catch_unwind(|| target(&bytes));
        *verdicts
            .entry(verdict.unwrap_or_else(|_| panic!("on b\"{}\"", bytes.escape_ascii())))
            .or_default() += 1;
    }
    println!("{verdicts:?}");
    for verdict in expected {
        assert!(verdicts.contains_key(*verdict), "never {verdict}: {verdicts:?}");
    }
}

/// One of the originals, with a few bytes changed, dropped, or copied from another.
fn damaged(originals: Vec<Vec<u8>>) -> impl FnMut(&mut Rng) -> Vec<u8> {
    move |random| {
        let [mut bytes, donor] = [(); 2].map(|()| random.choice(&originals).unwrap().clone());
        for _ in 0..random.u8(1..3) {
            let (at, from, length) =
                (random.usize(..bytes.len()), random.usize(..donor.len()), random.usize(1..40));
            match random.u8(..5) {
                0 => bytes[at] = random.u8(..),
                1 => bytes[at] ^= 1,
                2 => bytes[at] = donor[from],
                3 => drop(bytes.drain(at..bytes.len().min(at + length))),
                _ => drop(bytes.splice(at..at, donor[from..].iter().copied().take(length))),
            }
        }
        bytes
    }
}

fn small_shipped(extension: &str) -> Vec<Vec<u8>> {
    let files = files_below(&root().join("certificates"), extension).into_iter();
    files.map(|path| std::fs::read(path).unwrap()).filter(|bytes| bytes.len() < 12_000).collect()
}

#[test]
fn damaged_certificates() {
    let expected = ["Encoding", "Reference", "Sort", "Rule", "Evidence"];
    campaign(targets::certificate::run, 2000, damaged(small_shipped("picert")), &expected);
}

#[test]
fn edited_certificates() {
    let edits = |random: &mut Rng| (0..random.choice([6, 6, 11]).unwrap()).map(|_| random.u8(..)).collect();
    let expected =
        ["Reference", "Name", "Sort", "Scope", "Rule", "Evidence", "another proof", "another statement"];
    campaign(targets::kernel::run, 1500, edits, &expected);
}

#[test]
fn damaged_models() {
    campaign(targets::model::run, 2000, damaged(small_shipped("pic")), &["accepted", "refused"]);
}

/// Most damage to XML ends in its parser. Whole lines and quoted values get further.
#[test]
fn damaged_processes() {
    let bundle = |process: std::path::PathBuf| {
        let beside = |extension| {
            root().join("certificates/bpel").join(process.file_name().unwrap()).with_extension(extension)
        };
        [process.clone(), beside("spec"), beside("wsdl")]
            .map(|path| std::fs::read_to_string(path).unwrap())
            .join("\x0C")
    };
    let originals: Vec<String> =
        files_below(&root().join("certificates/bpel"), "bpel").into_iter().map(bundle).collect();
    let originals: Vec<String> = originals.iter().map(|text| text.replace("\"../", "\"")).collect();
    let mut bytewise = damaged(originals.iter().map(|text| text.clone().into_bytes()).collect());
    let input = |random: &mut Rng| {
        let Some(separator) = random.choice([Some("\n"), Some("\""), Some(" "), None]).unwrap() else {
            return bytewise(random);
        };
        let mut parts: Vec<&str> = random.choice(&originals).unwrap().split(separator).collect();
        let [at, from] = [(); 2].map(|()| random.usize(..parts.len() / 2) * 2 + 1);
        parts[at] = if random.u8(..4) == 0 { "" } else { parts[from] };
        parts.join(separator).into_bytes()
    };
    campaign(targets::process::run, 150, input, &["accepted", "refused"]);
}
