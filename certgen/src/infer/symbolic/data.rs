//! Evaluates options, records, maps and lists, with the kernel's built-in facts as rewrite rules.

use super::Simplifier;
use super::linear::number;
use num_bigint::Sign;
use picert_checker::evidence::{FACTS, fact_instance};
use picert_checker::*;

fn is_constructor(op: &Op) -> bool {
    matches!(op, Op::Variant(..) | Op::Make(_) | Op::None(_) | Op::Some | Op::Nil(_) | Op::Cons)
}

impl Simplifier<'_> {
    pub(super) fn compare_data(&mut self, left: Term, right: Term) -> Result<Term> {
        let ops = (self.logic.op(left), self.logic.op(right));
        if !is_constructor(ops.0) || !is_constructor(ops.1) {
            return self.logic.eq(left, right);
        }
        if ops.0 != ops.1 {
            return Ok(Term::FALSE);
        }
        let pairs = self.logic.args(left).to_vec().into_iter().zip(self.logic.args(right).to_vec());
        let equations = pairs.map(|(a, b)| self.logic.eq(a, b)).collect::<Result<Vec<Term>>>()?;
        self.junction(true, &equations)
    }

    /// An operation on its first argument, which is in normal form like the others.
    pub(super) fn operation(&mut self, term: Term) -> Result<Term> {
        let args = self.logic.args(term).to_vec();
        let (subject, details) = (args[0], &args[1..]);
        let is_index = |index: Term| number(self.logic, index).is_some_and(|i| i.sign() != Sign::Minus);
        let name = match (self.logic.op(term), self.logic.op(subject)) {
            (Op::Field(_), Op::Make(_)) | (Op::Get, Op::Lambda(_)) => {
                let unfolded = self.logic.unfold(term)?;
                return self.rewrite(term, Step::Unfold(term), unfolded);
            }
            (Op::Get, Op::Put) => return self.lookup(term, subject, details[0]),
            (Op::Len, Op::Nil(_)) => return self.logic.int(0),
            (Op::Contains, Op::Nil(_)) => return Ok(Term::FALSE),
            (Op::Distinct, Op::Nil(_)) => return Ok(Term::TRUE),
            (Op::Remove, Op::Nil(_)) => return Ok(subject),
            (Op::Push, Op::Nil(_)) => return self.by_fact(term, "push_nil", args),
            (Op::The, Op::Some) => "the_some",
            (Op::Head, Op::Cons) => "head_cons",
            (Op::Tail, Op::Cons) => "tail_cons",
            (Op::Push, Op::Cons) => "push_cons",
            (Op::Len, Op::Cons) => "len_cons",
            (Op::Len, Op::Push) => "len_push",
            (Op::Nth, Op::Cons) if is_index(details[0]) => "nth_cons",
            (Op::Contains, Op::Cons) => "contains_cons",
            (Op::Contains, Op::Push) => "contains_push",
            (Op::Distinct, Op::Cons) => "distinct_cons",
            (Op::Remove, Op::Cons) => "remove_cons",
            _ => return Ok(term),
        };
        self.by_fact(term, name, [self.logic.args(subject), details].concat())
    }

    fn lookup(&mut self, term: Term, update: Term, key: Term) -> Result<Term> {
        let parts = self.logic.args(update).to_vec();
        let same = self.logic.eq(key, parts[1])?;
        match self.simplify(same)? {
            Term::TRUE => self.by_fact(term, "get_put_same", parts),
            Term::FALSE => self.by_fact(term, "get_put_other", [parts, vec![key]].concat()),
            _ => Ok(term),
        }
    }

    /// The fact ends in an equation for the term, and the caller has seen to its conditions.
    fn by_fact(&mut self, term: Term, name: &str, args: Vec<Term>) -> Result<Term> {
        let fact = FACTS.iter().position(|fact| fact.0 == name).expect("the fact is built in") as u32;
        let mut equation = fact_instance(self.logic, fact, &args)?;
        if *self.logic.op(equation) != Op::Eq {
            equation = self.logic.args(equation)[1];
        }
        self.rewrite(term, Step::Fact(fact, args), self.logic.args(equation)[1])
    }
}
