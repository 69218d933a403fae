//! Problems written in the model language.

use crate::recheck::Task;

const PRELUDE: &str = "
model Cases;
type T;
enum Colour { Red, Green, Blue }
record Block { level: int, owner: option<T>, free: bool }
const a, b, c, d, i, j, n: int;
const p, q, r: bool;
const s, t, u: T;
const x, y, z: Colour;
const o, o2: option<int>;
const blk, blk2: Block;
const xs, ys: list<int>;
const f, g, h: map<int, int>;
const set: map<int, bool>;
const choice: map<bool, int>;
const colours: map<T, Colour>;
const grid, grid2: map<int, map<int, int>>;
const weight: map<map<int, int>, int>;
const held: map<T, option<Block>>;
def sum(k: int, m: map<int, int>): int = if k <= 0 then 0 else sum(k - 1, m) + m[k - 1];
def pow2(k: int): int = if k <= 0 then 1 else 2 * pow2(k - 1);
def within(k: int): bool = 0 <= k && k < n;
def positive(m: map<int, int>, k: int): bool = m[k] > 0;
def sorted(m: map<int, int>): bool = forall k: int, l: int :: within(k) && within(l) && k <= l ==> m[k] <= m[l];
def double: int = 2 * n;
opaque def secret(k: int): int = k;
component idle { event wait() { skip; } run { wait; } }
";

/// The task of proving the last formula from the others.
pub fn task(formulas: &[&str]) -> Task {
    let lemmas =
        formulas.iter().enumerate().map(|(number, formula)| format!("lemma l{number}(): {formula};\n"));
    let text = PRELUDE.to_string() + &lemmas.collect::<String>();
    let model = picert_frontend::load_text("cases.pic", &text).unwrap_or_else(|error| panic!("{error}"));
    let (mut logic, source) = (model.logic, model.source);
    let mut formulas: Vec<_> = source.lemmas.iter().map(|lemma| lemma.lemma.body).collect();
    let goal = formulas.pop().unwrap();
    formulas.push(logic.not(goal).unwrap());
    Task { logic, formulas, opaque: source.opaque, triggers: source.triggers }
}
