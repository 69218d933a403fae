//! Both solvers read the scripts, and give them the kernel's meaning.

use picert_checker::evidence::{FACTS, fact_instance};
use picert_checker::{Kind, Logic, Op, Result, Sort, SortDecl, Term};
use picert_smtlib::{Answer, Solver, satisfiability, validity};

fn expect(script: &str, answer: Answer) {
    for solver in [Solver::Z3, Solver::Cvc5] {
        if solver.is_there_to_test() {
            assert_eq!(solver.run(script, 20).unwrap(), answer, "{solver:?} on\n{script}");
        }
    }
}

fn expect_valid(logic: &Logic, goal: Term) {
    expect(&validity(logic, "", &[], goal), Answer::Unsat);
}

fn fresh(logic: &mut Logic, name: &str, sort: Sort) -> Result<Term> {
    let var = logic.add_var(name, sort, Kind::Constant)?;
    logic.var(var)
}

#[test]
fn division_rounds_down_and_by_zero_gives_zero() -> Result<()> {
    let mut logic = Logic::default();
    let mut equations = vec![];
    for (a, b, quotient, rest) in
        [(7, 2, 3, 1), (-7, 2, -4, 1), (7, -2, -4, -1), (-7, -2, 3, -1), (7, 0, 0, 7)]
    {
        for (op, result) in [(Op::Div, quotient), (Op::Mod, rest)] {
            let (args, result) = ([logic.int(a)?, logic.int(b)?], logic.int(result)?);
            let term = logic.term(op, &args)?;
            equations.push(logic.eq(term, result)?);
        }
    }
    let all = logic.and(&equations)?;
    expect_valid(&logic, all);
    Ok(())
}

#[test]
fn every_built_in_fact_holds_of_sample_values() -> Result<()> {
    let mut logic = Logic::default();
    let mut sort = |decl| logic.sort(decl);
    let (list, option) = (sort(SortDecl::List(Sort::INT))?, sort(SortDecl::Option(Sort::INT))?);
    let map = sort(SortDecl::Map(Sort::INT, Sort::INT))?;
    let nil = logic.term(Op::Nil(list), &[])?;
    let (one, minus) = (logic.int(1)?, logic.int(-3)?);
    let single = logic.term(Op::Cons, &[one, nil])?;
    let pair = logic.term(Op::Cons, &[minus, single])?;
    let mut instances = vec![];
    for (fact, (_, params, _)) in FACTS.iter().enumerate() {
        let mut args = vec![];
        for param in params.split(' ') {
            args.push(match param {
                "xs" => pair,
                "b" => minus,
                "i" => one,
                "c" => fresh(&mut logic, param, Sort::BOOL)?,
                "m" => fresh(&mut logic, param, map)?,
                "o" => fresh(&mut logic, param, option)?,
                _ => fresh(&mut logic, param, Sort::INT)?,
            });
        }
        instances.push(fact_instance(&mut logic, fact as u32, &args)?);
    }
    let all = logic.and(&instances)?;
    expect_valid(&logic, all);
    Ok(())
}

#[test]
fn the_content_of_none_is_left_open() -> Result<()> {
    let mut logic = Logic::default();
    let option = logic.sort(SortDecl::Option(Sort::INT))?;
    let (none, zero) = (logic.term(Op::None(option), &[])?, logic.int(0)?);
    let content = logic.term(Op::The, &[none])?;
    let goal = logic.eq(content, zero)?;
    expect(&validity(&logic, "", &[], goal), Answer::Sat);
    Ok(())
}

#[test]
fn names_and_comments_cannot_change_the_script() -> Result<()> {
    let mut logic = Logic::default();
    let colour = logic.sort(SortDecl::Enum("Int".into(), vec!["and".into(), "_".into()]))?;
    let thing = logic.sort(SortDecl::Declared("Array".into()))?;
    let record =
        logic.sort(SortDecl::Record("let".into(), vec![("and".into(), colour), ("as".into(), thing)]))?;
    let (first, second) = (fresh(&mut logic, "select", record)?, fresh(&mut logic, "select", record)?);
    let same = logic.eq(first, second)?;
    let script = validity(&logic, "x\n(assert false)\r(assert false)", &[], same);
    assert!(script.starts_with("; x\n; (assert false)\n; (assert false)\n"));
    expect(&script, Answer::Sat);
    Ok(())
}

#[test]
fn a_recursive_definition_may_take_a_lambda() -> Result<()> {
    let mut logic = Logic::default();
    let map = logic.sort(SortDecl::Map(Sort::INT, Sort::INT))?;
    let params = [logic.add_var("k", Sort::INT, Kind::Logical)?, logic.add_var("m", map, Kind::Logical)?];
    let (k, m, zero, one) = (logic.var(params[0])?, logic.var(params[1])?, logic.int(0)?, logic.int(1)?);
    let sum = logic.declare("sum", &params, Sort::INT)?;
    let (done, less) = (logic.term(Op::Le, &[k, zero])?, logic.term(Op::Sub, &[k, one])?);
    let parts = [logic.term(Op::Call(sum), &[less, m])?, logic.term(Op::Get, &[m, less])?];
    let step = logic.term(Op::Add, &parts)?;
    let body = logic.term(Op::Ite, &[done, zero, step])?;
    logic.define(sum, body)?;
    let (identity, three) = (logic.term(Op::Lambda(params[0]), &[k])?, logic.int(3)?);
    let call = logic.term(Op::Call(sum), &[three, identity])?;
    let goal = logic.eq(call, three)?;
    expect_valid(&logic, goal);
    Ok(())
}

#[test]
fn shared_subterms_are_written_once() -> Result<()> {
    let mut logic = Logic::default();
    let mut term = fresh(&mut logic, "x", Sort::INT)?;
    for _ in 0..100 {
        term = logic.term(Op::Add, &[term, term])?;
    }
    let formula = logic.term(Op::Lt, &[term, term])?;
    assert!(satisfiability(&logic, &[formula]).len() < 10_000);
    Ok(())
}
