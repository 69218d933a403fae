//! Formulas of each theory that must be proved, and false neighbours that must not.

use crate::text::task;
use picert_prover::Effort;

fn check(valid: &[&str], invalid: &[&str]) {
    let unproved: Vec<_> =
        valid.iter().filter(|case| task(&[case]).refutation(Effort::Full).is_none()).collect();
    assert!(unproved.is_empty(), "not proved: {unproved:#?}");
    for case in invalid {
        assert!(task(&[case]).refutation(Effort::Quick).is_none(), "proved: {case}");
    }
}

#[test]
fn connectives() {
    check(
        &[
            "true",
            "p || !p",
            "((p ==> q) ==> p) ==> p",
            "((p <==> q) <==> r) <==> (p <==> (q <==> r))",
            "(if p then q else r) <==> (p && q) || (!p && r)",
            "(if p then a else b) == (if !p then b else a)",
        ],
        &["false", "(p ==> q) ==> (q ==> p)"],
    );
}

#[test]
fn congruence() {
    check(
        &[
            "s == t && u == t ==> colours[s] == colours[u]",
            "f[f[f[a]]] == a && f[f[f[f[f[a]]]]] == a ==> f[a] == a",
            "set[a] && a == b ==> set[b]",
            "(p <==> q) ==> choice[!p] == choice[!q]",
            "choice[p] == choice[q] || choice[q] == choice[r] || choice[p] == choice[r]",
            "a < b ==> choice[a < b && true] == choice[true]",
            "a <= b && b <= a ==> f[a] == f[b]",
            "1 <= a && a <= 2 && f[1] == 0 && f[2] == 0 ==> f[a] == 0",
            "f[a + b] == f[b + a]",
        ],
        &["f[a] == f[b] ==> a == b", "choice[p] == choice[q]"],
    );
}

#[test]
fn linear_integers() {
    check(
        &[
            "a < b ==> a + 1 <= b",
            "2 * a != 2 * b + 1",
            "a == 2 * b ==> a != 2 * c + 1",
            "!(1 <= 3 * a - 3 * b && 3 * a - 3 * b <= 2)",
            "6 * a + 10 * b == c ==> c != 4 * d + 1",
            "!(27 <= 11 * a + 13 * b && 11 * a + 13 * b <= 45 && -10 <= 7 * a - 9 * b && 7 * a - 9 * b <= 4)",
            "a > 100000000000000000000000 ==> 9223372036854775807 * a > 9223372036854775808 + a",
        ],
        &["a <= b ==> a < b", "6 * a + 10 * b + 15 * c != 1"],
    );
}

#[test]
fn division() {
    check(
        &[
            "(4 * a + 3) / 4 == a && (4 * a + 3) % 4 == 3",
            "a / 4 / 4 == a / 16",
            "a % 4 == 0 ==> (a + 2) / 4 == a / 4 && a % 2 == 0",
            "a / 4 == b / 4 && a % 4 == b % 4 ==> a == b",
            "(a % 8 + b % 8) % 8 == (a + b) % 8",
            "a / 0 == 0 && a % 0 == a",
            "7 / -2 == -4 && -7 / 2 == -4 && 7 % -2 == -1",
            "n > 0 ==> within(a % n)",
            "within(a) ==> a % n == a",
            "within(a) ==> (a + 1) % n == (if a + 1 == n then 0 else a + 1)",
            "n > 0 ==> (a + n) % n == a % n",
            "n > 0 && a % n == 0 && c == b - a ==> (b % n == 0 <==> c % n == 0)",
            "n > 0 ==> (a % n + b % n) % n == (a + b) % n",
            "n > 0 ==> (a % n + 1) % n == (a + 1) % n",
            "n > 0 && a < b && b < a + n ==> a % n != b % n",
        ],
        &["a / 4 * 4 == a", "a % n >= 0"],
    );
}

#[test]
fn products() {
    check(
        &[
            "(a + b) * (a - b) == a * a - b * b",
            "a * a >= 0",
            "a * a >= a",
            "b > 0 ==> (a * b) / b == a && (a * b) % b == 0",
            "b != 0 ==> (a * b) / b == a",
            "a * b == 0 ==> a == 0 || b == 0",
            "c > 0 && a * c == b * c ==> a == b",
            "0 <= a && a <= b && 0 <= c && c <= d ==> a * c <= b * d",
            "c > 0 && i < n ==> i * c + c <= n * c",
            "c > 0 && a <= b ==> a / c <= b / c",
            "c > 0 && b == 4 * c ==> a / c / 4 == a / b",
            "c > 0 && 0 <= a && a < n * c ==> within(a / c)",
            "b == 4 * c && d == 4 * n ==> n * b == d * c",
            "a > 0 && b > 0 && c > 0 ==> a * b * c > 0",
            "d == a * b && b > 0 && c > 0 ==> (d * c) / (b * c) == a",
            "2 <= a && a <= 5 && 2 <= b && b <= 5 ==> a * b != 7",
            "c > 0 && a % (4 * c) == 0 ==> a % c == 0",
            "b > 0 && c > 0 ==> a / b / c == a / (b * c)",
            "n > 0 && d == c % n ==> d * a % n == c * a % n",
            "n > 0 && a * pow2(n) == c ==> a * 2 * pow2(n - 1) == c",
            "a * f[n] == c && d == a * b && i == b && f[n] == i * f[j] ==> d * f[j] == c",
            "a * f[n] == c && f[n] == g[n] && g[n] == b * d ==> a * b * d == c",
            "c > 0 ==> (4 * j + i) * c / c == 4 * j + i",
        ],
        &["a * b >= a", "(a * b) / b == a"],
    );
}

#[test]
fn maps() {
    check(
        &[
            "f[a := 1][b := 2][a] >= 1",
            "g == f[a := 1] && h == g[b := 2] && c != a && c != b ==> h[c] == f[c]",
            "f[a := f[a]] == f",
            "a != b ==> f[a := 1][b := 2] == f[b := 2][a := 1]",
            "f[a := 1] == g[a := 1] && f[a] == g[a] ==> f == g",
            "grid2 == grid[a := grid[a][b := 0]] && (i != a || j != b) ==> grid2[i][j] == grid[i][j]",
            "f == (map k: int :: k + 1) ==> f[f[a]] == a + 2",
            "(map k: int, l: int :: k * l)[2][a] == a + a",
            "weight[f[a := f[a]]] == weight[f]",
            "(forall k: int :: f[k] == g[k]) ==> sum(n, f) == sum(n, g)",
        ],
        &["f[a := 1][b := 2] == f[b := 2][a := 1]", "weight[f] == weight[g]"],
    );
}

#[test]
fn datatypes() {
    check(
        &[
            "Red != Green",
            "x != Red && x != Green ==> x == Blue",
            "x == y || y == z || x == z || x == Red || y == Red || z == Red",
            "o == some(a) && o == some(b) ==> a == b && o != none",
            "o != none && o2 != none && the(o) == the(o2) ==> o == o2",
            "blk[.level := 3].level == 3 && blk[.level := 3].owner == blk.owner",
            "blk.level == blk2.level && blk.owner == blk2.owner && blk.free == blk2.free ==> blk == blk2",
            "blk.free ==> blk[.free := true] == blk",
            "held[t] == some(Block { level: a, owner: some(t), free: false }) ==> !the(held[t]).free",
        ],
        &[
            "x == Red || x == Green",
            "the(o) == the(o2) ==> o == o2",
            "blk.level == blk2.level ==> blk == blk2",
        ],
    );
}

#[test]
fn lists() {
    check(
        &[
            "len(push(cons(a, xs), b)) >= 2",
            "xs != [] ==> contains(xs, head(xs)) && len(tail(xs)) == len(xs) - 1",
            "len(xs) > 0 && distinct(xs) ==> distinct(tail(xs)) && !contains(tail(xs), head(xs))",
            "xs != [] && contains(tail(xs), a) ==> contains(xs, a)",
            "distinct(xs) ==> (contains(remove(xs, a), b) <==> contains(xs, b) && a != b)",
            "contains(remove(xs, a), b) ==> contains(xs, b)",
            "distinct(xs) && !contains(xs, a) ==> distinct(push(xs, a))",
            "push(xs, a) != []",
            "xs != [] ==> head(push(xs, a)) == head(xs) && tail(push(xs, a)) == push(tail(xs), a)",
            "head(push(xs, a)) == a || xs != []",
            "xs != [] ==> remove(xs, head(xs)) == tail(xs) && xs[0] == head(xs)",
            "[1, 2, 3][2] == 3 && remove([1, 2, 3], 2) == [1, 3] && distinct([1, 2, 3])",
            "push(xs, a)[len(xs)] == a",
            "0 <= i && i + 1 < len(xs) ==> tail(xs)[i] == xs[i + 1]",
            "contains(xs, a) ==> len(xs) > 0",
            "len(xs) == 1 && contains(xs, a) ==> xs == [a]",
            "xs != cons(a, xs)",
            "(forall k: int :: 0 <= k && k < len(xs) ==> xs[k] > 0) && xs != [] ==> head(xs) > 0",
            "(forall k: int :: contains(xs, k) ==> k > 0) && xs != [] ==> head(xs) > 0",
        ],
        &["!contains(remove(xs, a), a)", "contains(xs, head(xs))", "len(xs) == len(ys) ==> xs == ys"],
    );
}

#[test]
fn definitions() {
    check(
        &[
            "within(a) ==> n > 0",
            "double == n + n",
            "pow2(100) == 1267650600228229401496703205376",
            "n == 20 ==> pow2(n) == 1048576",
            "n >= 0 ==> pow2(n + 2) == 4 * pow2(n)",
            "sum(3, map k: int :: k) == 3",
            "sorted(f) && within(a) && within(a + 1) ==> f[a] <= f[a + 1]",
            "sorted(f) && n > 0 && a >= f[n - 1] ==> sorted(f[n - 1 := a])",
            "(forall k: int :: positive(f, k)) ==> f[a] != 0",
            "a == b ==> secret(a) == secret(b)",
            "(n > 0 ==> forall m: map<int, int>, k: int, v: int ::
                sum(n - 1, m[k := v]) == sum(n - 1, m) + (if 0 <= k && k < n - 1 then v - m[k] else 0))
             ==> sum(n, f[i := a]) == sum(n, f) + (if within(i) then a - f[i] else 0)",
        ],
        &["secret(a) == a", "pow2(n) > n + 1", "sorted(f) ==> sorted(f[a := 0])"],
    );
}

#[test]
fn triggers() {
    check(
        &[
            "(forall k: int :: f[k] > k) ==> f[f[a]] > a + 1",
            "(forall k: int, l: int :: f[k] == f[l] ==> k == l) && f[f[a]] == f[f[b]] ==> a == b",
            "(forall k: int :: f[k] < f[k + 1]) ==> f[a] + 3 <= f[a + 3]",
            "(forall k: int :: f[k - 1] > 0) ==> f[a] > 0",
            "(forall k: int, l: int {f[k], f[l]} :: l == k + 1 ==> f[l] == 4 * f[k]) ==> f[a] % 4 == 0",
            "(forall k: int {f[k], f[k - 1]} :: f[k] == 4 * f[k - 1]) ==> f[a] % 4 == 0",
            "(forall k: int, l: int :: grid[k][l] > 0 && set[k]) ==> set[a]",
            "(forall k: int :: set[4 * k + 1]) && a % 4 == 1 ==> set[a]",
            "(forall k: int :: set[n + k] || k < 0) && a >= n ==> set[a]",
            "(forall k: int :: forall l: int :: grid[k][l] == grid[l][k]) ==> grid[a][b] == grid[b][a]",
            "(forall k: int, l: int :: grid[k + 1][l] == grid[k][l / 4]) ==> grid[a + 1][4 * b + 2] == grid[a][b]",
            "(forall k: int :: f[k] >= 0) && g == f[a := f[b] + 1] ==> forall k: int :: g[k] >= 0",
            "(forall k: int :: f[a := 1][k] > 0) && a != b ==> f[b] > 0",
            "(forall k: int {f[k]} :: f[k] == g[k]) ==> f[a] == g[a]",
            "(forall k: int :: f[k] == f[f[k] + 1]) && (forall k: int :: g[k] > f[k] && f[k] > 0) ==> g[a] > 1",
        ],
        &["(forall k: int :: f[k] < f[k + 1]) ==> f[a] < f[b]", "(forall k: int :: set[2 * k]) ==> set[a]"],
    );
}

#[test]
fn alternation() {
    check(
        &[
            "exists k: int :: k > a",
            "a == 10 ==> exists k: int :: a == 2 * k",
            "(exists k: int :: a == 2 * k) ==> exists k: int :: a + 4 * d - 2 == 2 * k",
            "(forall l: int :: l >= b ==> !set[l]) ==> exists k: int :: forall l: int :: l >= k ==> !set[a := true][l]",
            "n > 0 ==> exists k: int :: within(k)",
            "exists k: int :: a < k && k < a + 2",
            "forall k: int :: exists l: int :: k == 2 * l || k == 2 * l + 1",
            "exists k: int, l: int :: k == a + 1 && l == k + b",
            "exists v: T :: colours[v] == Red ==> forall w: T :: colours[w] == Red",
            "exists v: T :: true",
            "exists k: Colour :: k != x && k != y",
            "exists k: bool :: k != p",
            "exists m: map<int, int> :: m == f[a := 1] && m[a] > 0",
            "exists k: option<int> :: k != none",
            "exists k: Block :: k.level == a && k.free",
            "exists m: map<int, int> :: m[a] == 1",
            "exists m: map<T, int> :: forall v: T :: m[v] == 0",
            "exists k: list<int> :: contains(k, a)",
            "(exists k: int :: forall l: int :: grid[k][l] > 0) ==> forall l: int :: exists k: int :: grid[k][l] > 0",
            "(forall v: T :: v == s || v == t) && colours[s] == Red && colours[t] == Red ==> colours[u] == Red",
            "(forall k: int :: within(k) ==> set[k]) && n > 0 ==> exists k: int :: set[k]",
            "(forall k: int :: set[k]) <==> !(exists k: int :: !set[k])",
        ],
        &[
            "exists k: int :: a < k && k < a + 1",
            "(forall l: int :: exists k: int :: grid[k][l] > 0) ==> exists k: int :: forall l: int :: grid[k][l] > 0",
        ],
    );
}
