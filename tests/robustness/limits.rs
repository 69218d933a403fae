//! Files that ask for too much, given to each command under a cap on memory and processor time.

use crate::shell::{after, finish};
use crate::support::*;
use num_bigint::BigInt;
use picert_checker::*;

const READERS: [&[&str]; 3] =
    [&["check", "it.picert"], &["show", "it.picert", "--derivation"], &["export", "it.picert", "-o", "out"]];

/// The time is far more than any of these needs. It only turns a hang into a failure.
fn capped(scratch: &Scratch, mebibytes: u32, args: &[&str]) -> Run {
    finish(&mut after(&format!("ulimit -v {} && ulimit -t 20", mebibytes << 10), scratch, args))
}

#[track_caller]
fn all_say(bytes: Vec<u8>, mebibytes: u32, code: i32, words: &str) {
    let scratch = Scratch::new();
    scratch.write("it.picert", bytes);
    for args in READERS {
        let run = capped(&scratch, mebibytes, args);
        let text: String = run.stderr.chars().chain(run.stdout.chars()).take(2000).collect();
        assert!(run.code == code && text.contains(words), "{args:?}: {} {text}", run.code);
        assert!(code == 0 || (text.len() < 1000 && !scratch.path("out").exists()), "{args:?}: {text}");
    }
}

/// A valid certificate that gets further entries.
struct Padded(Certificate);

impl Padded {
    fn new() -> Padded {
        let bytes = std::fs::read(root().join("tests/released/v1_watchdog.picert")).unwrap();
        Padded(Certificate::from_bytes(&bytes).unwrap())
    }

    /// What is added then goes into the statement, which is judged before the proof is missed.
    fn without_proof() -> Padded {
        Padded(Certificate { proof: Proof::default(), ..Padded::new().0 })
    }

    fn tables(&mut self) -> &mut Tables {
        let Certificate { statement, proof } = &mut self.0;
        if proof.derivation.is_empty() { &mut statement.tables } else { &mut proof.tables }
    }

    fn term(&mut self, op: Op, args: &[Term]) -> Term {
        self.tables().terms.push(Node { op, args: args.to_vec() });
        Term((1 + self.0.statement.tables.terms.len() + self.0.proof.tables.terms.len()) as u32)
    }

    fn var(&mut self, name: &str, sort: Sort, kind: Kind) -> Var {
        self.tables().vars.push(VarDecl { name: name.into(), sort, kind });
        Var((self.0.statement.tables.vars.len() + self.0.proof.tables.vars.len() - 1) as u32)
    }

    fn doubled(&mut self, op: Op, start: Term, times: u32) -> Term {
        (0..times).fold(start, |half, _| self.term(op.clone(), &[half, half]))
    }

    fn claiming(mut self, formula: Term) -> Vec<u8> {
        self.0.statement.model.final_claim = formula;
        self.0.to_bytes()
    }

    /// Adds the true lemma `term == term`.
    fn reflexive(&mut self, params: Vec<Var>, term: Term) -> Term {
        let (body, proof) = (self.term(Op::Eq, &[term, term]), &mut self.0.proof);
        let steps =
            vec![Step::Goal, Step::Chain(body, vec![]), Step::Resolve { clause: vec![], hints: vec![0, 1] }];
        proof.lemmas.push(Lemma { name: "same".into(), params, body, induction: None });
        proof.evidence.insert(proof.lemmas.len(), steps);
        body
    }

    /// A formula with so many free variables.
    fn wide(&mut self, count: usize) -> (Vec<Var>, Term) {
        let vars: Vec<Var> = (0..count).map(|_| self.var("p", Sort::BOOL, Kind::Logical)).collect();
        let parts: Vec<Term> = vars.iter().map(|&var| self.term(Op::Var(var), &[])).collect();
        (vars, self.term(Op::And, &parts))
    }
}

fn header(body: &[u8]) -> Vec<u8> {
    [MAGIC.as_slice(), &VERSION.to_le_bytes(), body].concat()
}

#[test]
fn shipped_certificates_are_far_below_the_limits() {
    for path in files_below(&root().join("certificates"), EXTENSION) {
        let bytes = std::fs::read(&path).unwrap();
        let theorem = check_bytes(&bytes).unwrap();
        let ([spent, allowed], weight) = (theorem.work(), theorem.logic().mark().weight);
        println!("{} bytes, {spent} of {allowed} work, {weight} memory: {}", bytes.len(), path.display());
        assert!(10 * spent < allowed && 10 * weight < 1 << 28 && 10 * bytes.len() < MAX_BYTES, "{path:?}");
    }
}

#[test]
fn false_lengths_allocate_nothing() {
    let huge = [253, 0, 0, 0, 0, 0, 1, 0, 0];
    for before in [&[][..], &[1, 2], &[0, 0, 0], &[0, 0, 0, 1, 2, 1]] {
        all_say(header(&[before, &huge].concat()), 256, 1, "cut short or damaged");
    }
}

#[test]
fn a_newer_version_is_refused_as_that() {
    let mut bytes = Padded::new().0.to_bytes();
    bytes[MAGIC.len()] += 1;
    all_say(bytes, 256, 1, "format version 2; this checker reads 1, so it needs a newer picert");
}

#[test]
fn an_endless_file_is_not_read_to_its_end() {
    let run = capped(&Scratch::new(), 512, &["check", "/dev/zero"]);
    assert!(run.code == 1 && run.stdout.contains("the file is larger than"), "{}", run.stderr);
    let run = capped(&Scratch::new(), 512, &["prove", "/dev/zero"]);
    assert!(run.code == 2 && run.stderr.contains("it is larger than 16 MiB"), "{}", run.stderr);
}

/// Each byte is the sort `Bool`, which is among the largest entries for its size.
#[test]
fn the_largest_file_of_the_smallest_entries_fits_in_memory() {
    let count = MAX_BYTES as u32 - 100;
    let body = [&[252][..], &count.to_le_bytes(), &vec![0; count as usize]].concat();
    all_say(header(&body), 2048, 1, "too many entries to hold in memory");
}

#[test]
fn deep_terms_and_long_numerals_and_names_are_refused() {
    let mut deep = Padded::new();
    let start = deep.term(Op::Int(987_654.into()), &[]);
    (0..100_000).fold(start, |inner, _| deep.term(Op::Neg, &[inner]));
    all_say(deep.0.to_bytes(), 256, 1, "a term is nested deeper than 1000");

    let mut long = Padded::new();
    long.term(Op::Int(BigInt::from(1) << 40_000_000), &[]);
    all_say(long.0.to_bytes(), 256, 1, "a numeral has more than 65536 bits");

    let mut named = Padded::new();
    named.var(&"\u{1B}".repeat(5_000_000), Sort::INT, Kind::Logical);
    all_say(named.0.to_bytes(), 256, 1, "cannot be a name");
}

#[test]
fn a_statement_that_expands_too_far_is_refused() {
    for (name, times) in [(1, 900), (256, 19)] {
        let mut padded = Padded::without_proof();
        let constant = padded.var(&"q".repeat(name), Sort::BOOL, Kind::Constant);
        let leaf = padded.term(Op::Var(constant), &[]);
        let formula = padded.doubled(Op::And, leaf, times);
        all_say(padded.claiming(formula), 256, 1, "the statement is too large to print");
    }
}

#[test]
fn a_proof_may_share_without_bound_because_nothing_expands_it() {
    let mut padded = Padded::new();
    let leaf = padded.term(Op::Int(987_654.into()), &[]);
    let sum = padded.doubled(Op::Add, leaf, 990);
    padded.reflexive(vec![], sum);
    all_say(padded.0.to_bytes(), 512, 0, "");
}

/// All judgements are looked at before the first rule.
#[test]
fn many_uses_of_a_wide_formula_are_judged_in_good_time() {
    let mut padded = Padded::new();
    let (_, formula) = padded.wide(100_000);
    let mut inference = padded.0.proof.derivation[0].clone();
    (inference.conclusion.pre, inference.conclusion.post) = (formula, formula);
    inference.rule = Rule::Invariant;
    padded.0.proof.derivation.splice(0..0, vec![inference; 200_000]);
    all_say(padded.0.to_bytes(), 512, 1, "inference 0 (IMP-Invariant): there is no such rule");
}

#[test]
fn a_lemma_may_have_very_many_parameters() {
    let mut padded = Padded::new();
    let (vars, formula) = padded.wide(100_000);
    padded.reflexive(vars, formula);
    all_say(padded.0.to_bytes(), 1024, 0, "");
}
