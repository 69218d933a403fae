//! The built-in facts. Each has an Isabelle lemma of the same name.

use crate::error::lookup;
use crate::*;

/// Name, parameters and formula in prefix form. Every well-sorted instance is true.
/// `(none o)` and `(nil xs)` are the empty values of their argument's sort.
/// Certificates refer to facts by position, so new ones go at the end.
#[rustfmt::skip]
pub const FACTS: &[(&str, &str, &str)] = &[
    ("ite_true", "c a b", "(=> c (= (ite c a b) a))"),
    ("ite_false", "c a b", "(or c (= (ite c a b) b))"),
    ("le_antisym", "a b", "(or (= a b) (< a b) (< b a))"),
    ("mul_nonneg", "a b", "(or (< a 0) (< b 0) (<= 0 (* a b)))"),
    ("div_mod", "a b", "(= a (+ (* b (/ a b)) (% a b)))"),
    ("div_zero", "a b", "(=> (= b 0) (= (/ a b) 0))"),
    ("mod_positive", "a b", "(=> (< 0 b) (and (<= 0 (% a b)) (< (% a b) b)))"),
    ("mod_negative", "a b", "(=> (< b 0) (and (< b (% a b)) (<= (% a b) 0)))"),
    ("get_put_same", "m k v", "(= (get (put m k v) k) v)"),
    ("get_put_other", "m k v j", "(or (= j k) (= (get (put m k v) j) (get m j)))"),
    ("option_cases", "o", "(or (= o (none o)) (= o (some (the o))))"),
    ("some_not_none", "x", "(not (= (some x) (none (some x))))"),
    ("the_some", "x", "(= (the (some x)) x)"),
    ("list_cases", "xs", "(or (= xs (nil xs)) (= xs (cons (head xs) (tail xs))))"),
    ("cons_not_nil", "x xs", "(not (= (cons x xs) (nil xs)))"),
    ("head_cons", "x xs", "(= (head (cons x xs)) x)"),
    ("tail_cons", "x xs", "(= (tail (cons x xs)) xs)"),
    ("push_nil", "xs y", "(= (push (nil xs) y) (cons y (nil xs)))"),
    ("push_cons", "x xs y", "(= (push (cons x xs) y) (cons x (push xs y)))"),
    ("len_nonneg", "xs", "(<= 0 (len xs))"),
    ("len_zero", "xs", "(= (= (len xs) 0) (= xs (nil xs)))"),
    ("len_cons", "x xs", "(= (len (cons x xs)) (+ (len xs) 1))"),
    ("len_push", "xs x", "(= (len (push xs x)) (+ (len xs) 1))"),
    ("len_remove", "xs x", "(=> (contains xs x) (= (len xs) (+ (len (remove xs x)) 1)))"),
    ("contains_nil", "xs y", "(not (contains (nil xs) y))"),
    ("contains_cons", "x xs y", "(= (contains (cons x xs) y) (or (= y x) (contains xs y)))"),
    ("contains_push", "xs x y", "(= (contains (push xs x) y) (or (= y x) (contains xs y)))"),
    ("contains_remove_other", "xs x y", "(or (= y x) (= (contains (remove xs x) y) (contains xs y)))"),
    ("contains_remove_same", "xs x", "(=> (distinct xs) (not (contains (remove xs x) x)))"),
    ("distinct_nil", "xs", "(distinct (nil xs))"),
    ("distinct_cons", "x xs", "(= (distinct (cons x xs)) (and (distinct xs) (not (contains xs x))))"),
    ("distinct_push", "xs x", "(= (distinct (push xs x)) (and (distinct xs) (not (contains xs x))))"),
    ("distinct_remove", "xs x", "(=> (distinct xs) (distinct (remove xs x)))"),
    ("remove_absent", "xs x", "(or (contains xs x) (= (remove xs x) xs))"),
    ("remove_cons", "x xs y", "(= (remove (cons x xs) y) (ite (= y x) xs (cons x (remove xs y))))"),
    ("nth_cons", "x xs i", "(=> (<= 0 i) (= (nth (cons x xs) i) (ite (= i 0) x (nth xs (- i 1)))))"),
    ("nth_push", "xs x i", "(=> (and (<= 0 i) (<= i (len xs))) (= (nth (push xs x) i) (ite (= i (len xs)) x (nth xs i))))"),
    ("contains_nth", "xs i", "(=> (and (<= 0 i) (< i (len xs))) (contains xs (nth xs i)))"),
];

#[rustfmt::skip]
const OPERATORS: &[(&str, Op)] = &[
    ("not", Op::Not), ("and", Op::And), ("or", Op::Or), ("=>", Op::Implies), ("=", Op::Eq),
    ("ite", Op::Ite), ("<=", Op::Le), ("<", Op::Lt), ("+", Op::Add), ("-", Op::Sub),
    ("*", Op::Mul), ("/", Op::Div), ("%", Op::Mod), ("get", Op::Get), ("put", Op::Put),
    ("some", Op::Some), ("the", Op::The), ("cons", Op::Cons), ("push", Op::Push),
    ("head", Op::Head), ("tail", Op::Tail), ("len", Op::Len), ("nth", Op::Nth),
    ("contains", Op::Contains), ("distinct", Op::Distinct), ("remove", Op::Remove),
];

/// The fact at this position in `FACTS`, with its parameters replaced by `args`.
pub fn fact_instance(logic: &mut Logic, fact: u32, args: &[Term]) -> Result<Term> {
    let (name, params, formula) = lookup(FACTS, fact, "fact")?;
    require!(params.split(' ').count() == args.len(), Evidence, "`{name}` takes ({params})");
    let mut open: Vec<(&str, Vec<Term>)> = vec![];
    let mut last = Term::TRUE;
    for word in formula.split(' ') {
        if let Some(head) = word.strip_prefix('(') {
            open.push((head, vec![]));
            continue;
        }
        let leaf = word.trim_end_matches(')');
        last = match params.split(' ').position(|param| param == leaf) {
            Some(position) => logic.known(args[position])?,
            None => logic.int(leaf.parse::<u8>().expect("other leaves are numerals"))?,
        };
        for _ in leaf.len()..word.len() {
            let (head, mut operands) = open.pop().expect("brackets match");
            operands.push(last);
            last = match OPERATORS.iter().find(|(name, _)| *name == head) {
                Some((_, op)) => logic.term(op.clone(), &operands)?,
                None if head == "none" => logic.term(Op::None(logic.sort_of(last)), &[])?,
                None => logic.term(Op::Nil(logic.sort_of(last)), &[])?,
            };
        }
        if let Some((_, operands)) = open.last_mut() {
            operands.push(last);
        }
    }
    Ok(last)
}
