//! The steps that have no premise. Each clause here is true under every valuation, except that
//! those of `Skolemize` and `Extensionality` need their fresh variables chosen to suit.

use super::fact_instance;
use crate::error::lookup;
use crate::*;

/// The clause of a step that depends only on the logic; `None` for the other steps.
/// Freshness is for the caller to check.
pub fn tautology(logic: &mut Logic, step: &Step) -> Result<Option<Vec<Literal>>> {
    Ok(Some(match step {
        Step::Connective(term, case) => {
            logic.spend(logic.args(logic.known(*term)?).len())?;
            connective(logic, *term, *case)?
        }
        Step::Instantiate(quantifier, values) => {
            let (universal, instance) = open(logic, *quantifier, values)?;
            vec![!universal, instance]
        }
        Step::Skolemize(quantifier, vars) => {
            let values = logic.var_terms(vars)?;
            let (universal, instance) = open(logic, *quantifier, &values)?;
            vec![universal, !instance]
        }
        Step::Extensionality(equation, key) => {
            let (left, right) = sides(logic, *equation)?;
            let key = logic.var(*key)?;
            let values = (logic.term(Op::Get, &[left, key])?, logic.term(Op::Get, &[right, key])?);
            vec![logic.literal(*equation), !equal(logic, values.0, values.1)?]
        }
        Step::Congruence(equation) => congruence(logic, *equation)?,
        Step::Chain(equation, links) => chain(logic, *equation, links)?,
        Step::Unfold(term) => {
            let unfolded = logic.unfold(*term)?;
            vec![equal(logic, *term, unfolded)?]
        }
        Step::Cases(term) => cases(logic, logic.known(*term)?)?,
        Step::Variants(equation) => {
            let (left, right) = sides(logic, *equation)?;
            let variants = matches!((logic.op(left), logic.op(right)), (Op::Variant(..), Op::Variant(..)));
            require!(variants && left != right, Evidence, "these are not two different variants");
            vec![!logic.literal(*equation)]
        }
        Step::Fact(fact, args) => {
            let instance = fact_instance(logic, *fact, args)?;
            vec![logic.literal(instance)]
        }
        _ => return Ok(None),
    }))
}

fn equal(logic: &mut Logic, left: Term, right: Term) -> Result<Literal> {
    let equation = logic.eq(left, right)?;
    Ok(logic.literal(equation))
}

fn sides(logic: &Logic, equation: Term) -> Result<(Term, Term)> {
    match (logic.op(logic.known(equation)?), logic.args(equation)) {
        (Op::Eq, &[left, right]) => Ok((left, right)),
        _ => reject!(Evidence, "term {} is not an equation", equation.0),
    }
}

fn connective(logic: &Logic, term: Term, case: u32) -> Result<Vec<Literal>> {
    let t = logic.literal(term);
    let args: Vec<Literal> = logic.args(term).iter().map(|&arg| logic.literal(arg)).collect();
    let on_formulas = logic.args(term).iter().all(|&arg| logic.sort_of(arg) == Sort::BOOL);
    let all = case as usize == args.len();
    let clauses = match (logic.op(term), args.as_slice()) {
        (Op::And, _) if all => return Ok([t].into_iter().chain(args.iter().map(|&a| !a)).collect()),
        (Op::And, _) => return Ok(vec![!t, *lookup(&args, case, "case")?]),
        (Op::Or, _) if all => return Ok([!t].into_iter().chain(args).collect()),
        (Op::Or, _) => return Ok(vec![t, !*lookup(&args, case, "case")?]),
        (Op::Bool(value), _) => vec![vec![if *value { t } else { !t }]],
        (Op::Implies, &[a, b]) => vec![vec![t, a], vec![t, !b], vec![!t, !a, b]],
        (Op::Eq, &[a, b]) if on_formulas => {
            vec![vec![!t, !a, b], vec![!t, a, !b], vec![t, a, b], vec![t, !a, !b]]
        }
        (Op::Ite, &[c, a, b]) if on_formulas => {
            vec![vec![!t, !c, a], vec![!t, c, b], vec![t, !c, !a], vec![t, c, !b]]
        }
        _ => reject!(Evidence, "term {} is not a connective", term.0),
    };
    lookup(&clauses, case, "case").cloned()
}

/// Reads the quantifier as a universal one, `exists x :: p` being `!(forall x :: !p)`.
fn open(logic: &mut Logic, quantifier: Term, values: &[Term]) -> Result<(Literal, Literal)> {
    let op = logic.op(logic.known(quantifier)?).clone();
    require!(
        matches!(op, Op::Forall(_) | Op::Exists(_)),
        Evidence,
        "term {} is not a quantifier",
        quantifier.0
    );
    let instance = logic.instantiate(logic.args(quantifier)[0], op.binders(), values)?;
    let (whole, instance) = (logic.literal(quantifier), logic.literal(instance));
    Ok(if matches!(op, Op::Forall(_)) { (whole, instance) } else { (!whole, !instance) })
}

fn congruence(logic: &mut Logic, equation: Term) -> Result<Vec<Literal>> {
    let (left, right) = sides(logic, equation)?;
    let (lefts, rights) = (logic.args(left).to_vec(), logic.args(right).to_vec());
    logic.spend(lefts.len())?;
    let alike = logic.op(left) == logic.op(right) && lefts.len() == rights.len();
    require!(alike, Evidence, "the two sides have different operators");
    require!(logic.op(left).binders().is_empty(), Evidence, "congruence does not reach under a binder");
    let mut clause = vec![logic.literal(equation)];
    for (a, b) in lefts.into_iter().zip(rights).filter(|(a, b)| a != b) {
        clause.push(!equal(logic, a, b)?);
    }
    Ok(clause)
}

fn chain(logic: &Logic, equation: Term, links: &[Term]) -> Result<Vec<Literal>> {
    let (mut reached, end) = sides(logic, equation)?;
    let mut clause = vec![logic.literal(equation)];
    for &link in links {
        let (left, right) = sides(logic, link)?;
        require!(reached == left || reached == right, Evidence, "the chain is broken");
        reached = if reached == left { right } else { left };
        clause.push(!logic.literal(link));
    }
    require!(reached == end, Evidence, "the chain ends elsewhere");
    Ok(clause)
}

fn cases(logic: &mut Logic, term: Term) -> Result<Vec<Literal>> {
    let sort = logic.sort_of(term);
    let values: Vec<Term> = match logic.sort_decl(sort) {
        SortDecl::Enum(_, variants) => (0..variants.len() as u32)
            .map(|i| logic.term(Op::Variant(sort, i), &[]))
            .collect::<Result<_>>()?,
        SortDecl::Record(_, fields) => {
            let fields = (0..fields.len() as u32).map(|i| logic.term(Op::Field(i), &[term]));
            let fields = fields.collect::<Result<Vec<Term>>>()?;
            vec![logic.term(Op::Make(sort), &fields)?]
        }
        _ => reject!(Evidence, "only enums and records have cases"),
    };
    values.into_iter().map(|value| equal(logic, term, value)).collect()
}
