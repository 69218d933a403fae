//! Bytes, tables and the digest.

use crate::support::*;
use sha2::{Digest, Sha256};

const HEADER: usize = 12;

#[track_caller]
fn refuses(change: impl FnOnce(&mut Certificate), reason: Reason, words: &str) {
    let mut certificate = samples::valid();
    change(&mut certificate);
    rejected(check(certificate), reason, words);
}

fn var(sort: Sort, kind: Kind) -> VarDecl {
    VarDecl { name: "extra".into(), sort, kind }
}

#[test]
fn a_certificate_survives_its_bytes() {
    let certificate = samples::gallery().certificate();
    let bytes = certificate.to_bytes();
    assert_eq!(&bytes[..HEADER], b"PICERT\r\n\x01\0\0\0");
    assert_eq!(Certificate::from_bytes(&bytes), Ok(certificate));
}

#[test]
fn a_file_cut_short_anywhere_is_refused() {
    let bytes = samples::valid().to_bytes();
    for length in 0..bytes.len() {
        let words = if length < HEADER { "not a certificate" } else { "cut short or damaged" };
        rejected(Certificate::from_bytes(&bytes[..length]), Reason::Encoding, words);
    }
}

#[test]
fn each_certificate_has_one_encoding() {
    let bytes = samples::valid().to_bytes();
    let splice =
        |at: usize, new: &[u8]| Certificate::from_bytes(&[&bytes[..at], new, &bytes[at + 1..]].concat());
    rejected(splice(6, &[]), Reason::Encoding, "copied as text");
    rejected(
        splice(8, &[2]),
        Reason::Encoding,
        "version 2; this checker reads 1, so it needs a newer picert",
    );
    rejected(splice(8, &[0]), Reason::Encoding, "version 0; this checker reads 1, and no other exists");
    rejected(
        Certificate::from_bytes(b"PICERT\r\n\0\x01\0\0any later layout"),
        Reason::Encoding,
        "version 256;",
    );
    rejected(splice(HEADER, &[251, 0, 0]), Reason::Encoding, "non-canonical");
    rejected(splice(HEADER, &[253, 255, 255, 255, 255, 255, 255, 255, 255]), Reason::Encoding, "damaged");
    let long_name = [&bytes[..HEADER], &[1, 2, 252, 0, 0, 0, 5], &vec![0; 1 << 20]].concat();
    rejected(Certificate::from_bytes(&long_name), Reason::Encoding, "cut short or damaged");
    rejected(Certificate::from_bytes(&[&bytes[..], &[0]].concat()), Reason::Encoding, "trailing bytes");
}

/// The bytes of a certificate with the numeral as a last term, and where the numeral starts.
fn with_numeral(value: &str) -> (Vec<u8>, usize) {
    let encode = |value: &str| {
        let mut certificate = samples::valid();
        certificate.proof.tables.terms.push(Node { op: Op::Int(value.parse().unwrap()), args: vec![] });
        certificate.to_bytes()
    };
    let (zero, one) = (encode("0"), encode("1"));
    (encode(value), zero.iter().zip(&one).position(|(a, b)| a != b).unwrap())
}

#[test]
fn a_numeral_is_a_sign_and_digits_of_32_bits() {
    for (value, expected) in [
        ("0", &[0, 0][..]),
        ("250", &[1, 1, 250]),
        ("-251", &[255, 1, 251, 251, 0]),
        ("65536", &[1, 1, 252, 0, 0, 1, 0]),
        ("18446744073709551621", &[1, 3, 5, 0, 1]),
    ] {
        let (bytes, start) = with_numeral(value);
        assert_eq!(&bytes[start..][..expected.len()], expected, "{value}");
    }
    let (bytes, start) = with_numeral("0");
    for padded in [&[1, 0][..], &[255, 0], &[0, 1, 7], &[1, 2, 7, 0]] {
        let bytes = [&bytes[..start], padded, &bytes[start + 2..]].concat();
        rejected(Certificate::from_bytes(&bytes), Reason::Encoding, "non-canonical");
    }
}

#[test]
fn the_digest_is_that_of_the_statements_bytes_and_ignores_the_proof() {
    let mut certificate = samples::valid();
    let digest = check(certificate.clone()).unwrap().digest().to_owned();
    certificate.proof.evidence[0].push(Step::Resolve { clause: vec![], hints: vec![] });
    assert_eq!(certificate.statement.digest(), digest);
    // An empty proof is eleven empty lists.
    let bytes = Certificate { proof: Proof::default(), ..certificate }.to_bytes();
    let (statement, proof) = bytes[HEADER..].split_at(bytes.len() - HEADER - 11);
    assert_eq!(proof, [0; 11]);
    assert_eq!(format!("{:x}", Sha256::digest(statement)), digest);
}

#[test]
fn a_theorem_can_be_pinned_to_its_digest() {
    let theorem = check(samples::valid()).unwrap();
    assert_eq!(theorem.expect_digest(&theorem.digest().to_uppercase()), Ok(()));
    for other in ["", &theorem.digest()[..63], &samples::gallery().certificate().statement.digest()] {
        rejected(theorem.expect_digest(other), Reason::Digest, "the statement's digest is");
    }
}

#[test]
fn no_sort_or_term_stands_twice() {
    refuses(|c| c.statement.tables.sorts.push(SortDecl::Int), Reason::Reference, "sort 2 stands twice");
    refuses(
        |c| c.proof.tables.terms.push(c.statement.tables.terms[0].clone()),
        Reason::Reference,
        "stands twice",
    );
    let truth = Node { op: Op::Bool(true), args: vec![] };
    refuses(|c| c.statement.tables.terms.insert(0, truth), Reason::Reference, "term 2 stands twice");
}

#[test]
fn tables_refer_only_backwards() {
    let own = Node { op: Op::Not, args: vec![Term(2)] };
    refuses(|c| c.statement.tables.terms.insert(0, own), Reason::Reference, "term 2: term 2 is not defined");
    refuses(
        |c| c.proof.tables.sorts.push(SortDecl::List(Sort(2))),
        Reason::Reference,
        "sort 2 is not defined",
    );
    refuses(
        |c| c.proof.tables.vars.push(var(Sort(2), Kind::Logical)),
        Reason::Reference,
        "sort 2 is not defined",
    );
    let some = Node { op: Op::Some, args: vec![Term::TRUE] };
    refuses(|c| c.proof.tables.terms.push(some), Reason::Reference, "is not in the table");
}

#[test]
fn the_statement_cannot_use_the_proofs_tables() {
    let borrow =
        |c: &mut Certificate| c.statement.model.init = Term(2 + c.statement.tables.terms.len() as u32);
    refuses(borrow, Reason::Reference, "the statement: term");
}

#[test]
fn the_proof_declares_nothing_that_the_statement_would_range_over() {
    let words = "the proof declares a type, a constant or a state variable";
    for kind in [Kind::Constant, Kind::State, Kind::Next] {
        refuses(|c| c.proof.tables.vars.push(var(Sort::INT, kind)), Reason::Scope, words);
    }
    refuses(|c| c.proof.tables.sorts.push(SortDecl::Declared("T".into())), Reason::Scope, words);
}

#[test]
fn a_state_variable_is_followed_by_its_primed_copy() {
    let (state, next) = (var(Sort::INT, Kind::State), var(Sort::INT, Kind::Next));
    let renamed = VarDecl { name: "other".into(), ..next.clone() };
    for vars in [
        vec![next],
        vec![state.clone()],
        vec![state.clone(), var(Sort::BOOL, Kind::Next)],
        vec![state, renamed],
    ] {
        refuses(
            |c| c.statement.tables.vars.extend(vars),
            Reason::Scope,
            "must be followed by its primed copy",
        );
    }
}

#[test]
fn there_is_one_refutation_for_each_obligation() {
    let needed = samples::valid().proof.evidence.len();
    let words = |given| format!("there are {needed} obligations, but evidence for {given}");
    refuses(|c| drop(c.proof.evidence.pop()), Reason::Evidence, &words(needed - 1));
    refuses(|c| c.proof.evidence.push(vec![]), Reason::Evidence, &words(needed + 1));
}
