use crate::support::*;
use picert_checker::witness_formulas;

#[test]
fn what_a_witness_leaves_out_stays_open() {
    let model = accept(&top(
        "type U; var u: option<U>; witness { type U = a, b; u = some(b); } witness { x = n + 1; }",
    ));
    let given = model.source.witness.as_ref().unwrap();
    let elements: Vec<String> = given.domains.iter().map(|domain| model.names(&domain.elements)).collect();
    assert_eq!(elements, ["only$", "a, b"]);
    assert_eq!(given.constants, [None]);
    assert_eq!(model.terms(&given.state.iter().flatten().copied().collect::<Vec<_>>()), "n + 1, some(b)");
    assert!(given.complete().is_none());
}

#[test]
fn constants_are_evaluated_until_the_checker_admits_them() {
    let mut model = accept(
        "model M; language csimpl; type T; const n, size, odd: int; const table: map<int, int>;
        const base: int = 4; def pow(k: int): int = if k <= 0 then 1 else base * pow(k - 1);
        component c(t: T) { local l: int; procedure f(): T { return t; } run { do { } } }
        witness { n = 3; size = pow(n); odd = -n / 2 + n % -2 + n / 0; table = map k: int :: k * base;
          l = map t: T :: pow(n); }",
    );
    let witness = model.source.witness.as_ref().unwrap().complete().unwrap();
    assert_eq!(model.terms(&witness.constants), "3, 64, -3, map k: int :: k * 4");
    assert_eq!(model.terms(&witness.state), "map t: T :: pow(n), map key: T :: only$");
    witness_formulas(&mut model.logic, &model.model, &witness).unwrap();
}

#[test]
fn witness_errors() {
    let declarations =
        "const c: int; const table: map<int, int>; def f(k: int): int = if k <= 0 then 0 else f(k - 1);";
    let crowd = format!("type «T» = {};", (0..257).map(|n| format!("t{n}")).collect::<Vec<_>>().join(", "));
    assert_errors(
        |entries| top(&format!("{declarations} witness {{ {entries} }}")),
        &[
            ("type «E» = a;", "only a `type T;` takes elements"),
            ("type T = a; type «T» = b;", "the witness gives `T` twice"),
            ("type T = a, «a»;", "`a` is declared twice"),
            ("type T = «x»;", "`x` is declared twice"),
            (&crowd, "at most 256 elements"),
            ("x = 1; «x» = 2;", "the witness gives `x` twice"),
            ("«m[0]» = 1;", "whole constants and state variables"),
            ("«A» = A;", "whole constants and state variables"),
            ("x = «p»;", "a witness cannot read the state variable `p`"),
            ("n = «true»;", "expected `int`, found `bool`"),
            ("n = «c + 1»; c = 1;", "this needs the constant `c`; give its value first"),
            ("table = «map k: int :: f(k)»;", "can call the recursive `f` only on a number"),
            ("n = «f(100000)»;", "unfold deeper than"),
        ],
    );
}
