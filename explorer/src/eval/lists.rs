//! The operators on lists and options.

use super::{Evaluator, Kleene, Outcome, Stop, Value};
use picert_checker::{Op, Term};

impl Evaluator<'_> {
    /// `first` and `last` are the values of the term's first and last argument.
    pub(super) fn on_list(&mut self, term: Term, first: Value, last: Value) -> Outcome {
        let op = self.code.logic.op(term);
        let (list, item) = if *op == Op::Cons { (last, first) } else { (first, last) };
        let length = self.store.parts(list).len();
        self.spend(length)?;
        Ok(match op {
            Op::The | Op::Head | Op::Tail if length == 0 => self.unspecified(term),
            Op::The | Op::Head => self.store.parts(list)[0],
            Op::Tail => self.without(list, 0),
            Op::Cons => self.store.edit(list, |items| items.insert(0, item)),
            Op::Push => self.store.edit(list, |items| items.push(item)),
            Op::Len => Value::at(length),
            Op::Nth => {
                for position in 0..length {
                    if self.equal(item, Value::at(position))? {
                        return Ok(self.store.parts(list)[position]);
                    }
                }
                self.unspecified(term)
            }
            Op::Contains => self.contains(list, 0, item)?.into(),
            Op::Distinct => {
                let mut fold = Kleene::default();
                for position in 0..length {
                    self.spend(length)?;
                    if fold.is(self.contains(list, position + 1, self.store.parts(list)[position]), true)? {
                        return Ok(Value::FALSE);
                    }
                }
                fold.otherwise(true)?.into()
            }
            Op::Remove => {
                for position in 0..length {
                    if self.equal(item, self.store.parts(list)[position])? {
                        return Ok(self.without(list, position));
                    }
                }
                list
            }
            _ => return Err(Stop::Unknown),
        })
    }

    pub fn without(&mut self, list: Value, position: usize) -> Value {
        self.store.edit(list, |items| _ = items.remove(position))
    }

    fn contains(&mut self, list: Value, from: usize, item: Value) -> Outcome<bool> {
        let mut fold = Kleene::default();
        for position in from..self.store.parts(list).len() {
            if fold.is(self.equal(item, self.store.parts(list)[position]), true)? {
                return Ok(true);
            }
        }
        fold.otherwise(false)
    }

    /// A claim must hold whatever an unspecified value is, so any fixed choice may refute it.
    fn unspecified(&mut self, term: Term) -> Value {
        self.read_unspecified = true;
        self.default(self.code.logic.sort_of(term))
    }
}
