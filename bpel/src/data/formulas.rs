//! Lowers the spec's expressions, which may lack a value.

use super::choice::{Truth, choose, one_of};
use super::history::{FaultName, Ghost, Stage, View};
use super::integer::{Integer, Range};
use super::node::{Key, Node};
use super::scalar::Scalar;
use super::storage::Owner;
use super::{Data, Effect, Env};
use crate::model::{Expr, Sort};
use crate::process::{Error, Result};
use crate::spec::{Formula, Message, Operator, Path, Root, Status, Step, Subject, Term, Ty};

/// What the clause at hand is about.
#[derive(Clone, Default)]
pub struct Frame<'a> {
    pub current: Option<&'a View>,
    pub endpoint: Option<&'a Scalar>,
    /// Without one, a variable is its only instance.
    pub env: Option<&'a Env>,
    /// The request will stay open, and it is not yet known how the instance ends.
    pub end_is_unknown: bool,
}

enum Partial {
    Truth(Truth),
    /// An integer or a string, and whether it has that value.
    Other(Expr, Scalar),
}

fn integer(value: Expr) -> Scalar {
    Scalar::integer(Integer::new(value, Range::ALL))
}

impl Partial {
    fn total(value: Scalar) -> Partial {
        Partial::Other(Expr::bool(true), value)
    }

    fn split(self) -> (Expr, Scalar) {
        match self {
            Partial::Truth(truth) => (truth.is_known(), Scalar::boolean(truth.surely)),
            Partial::Other(known, value) => (known, value),
        }
    }
}

struct Lowering<'a, 'p> {
    data: &'a mut Data<'p>,
    effect: &'a Effect,
    frame: &'a Frame<'a>,
}

impl Lowering<'_, '_> {
    fn truth(&mut self, term: &Term) -> Result<Truth> {
        Ok(match self.term(term)? {
            Partial::Truth(truth) => truth,
            Partial::Other(..) => Truth::unknown(),
        })
    }

    fn integer(&mut self, term: &Term) -> Result<(Expr, Integer)> {
        let (known, value) = self.term(term)?.split();
        let (is_integer, value) = value.as_integer(&mut self.data.library());
        Ok((known.and(is_integer), value))
    }

    fn term(&mut self, term: &Term) -> Result<Partial> {
        Ok(match term {
            Term::Bool(value) => Partial::Truth(Truth::constant(*value)),
            Term::Int(value) => Partial::total(integer(Expr::int(value.clone()))),
            Term::String(text) => Partial::total(Scalar::constant(text)),
            Term::Variable(index) => {
                let value = self.effect.get(&self.data.ghost(Ghost::SpecVariable(*index)));
                match self.data.spec.variables[*index].ty {
                    Ty::Bool => Partial::Truth(Truth::exactly(value)),
                    Ty::Int => Partial::total(integer(value)),
                    Ty::String => Partial::total(Scalar::text(value)),
                }
            }
            Term::Started => Partial::total(integer(self.data.library().started())),
            Term::Clock => Partial::total(integer(self.effect.get(&self.data.declarations.clock()))),
            Term::Endpoint => {
                Partial::total(self.frame.endpoint.cloned().unwrap_or_else(|| Scalar::constant("")))
            }
            Term::Read(path, ty) => self.read(path, *ty)?,
            Term::Present(path) => {
                let (node, doubt) = self.node(path)?;
                Partial::Truth(Truth { maybe: node.present.clone().or(doubt), surely: node.present })
            }
            Term::SameNumber(left, right) => {
                let mut equal = |ty| {
                    let read = |path: &Path| Box::new(Term::Read(path.clone(), ty));
                    self.truth(&Term::Binary(Operator::Equal, read(left), read(right)))
                };
                let (as_texts, as_integers) = (equal(Ty::String)?, equal(Ty::Int)?);
                Partial::Truth(Truth {
                    surely: as_texts.surely.or(as_integers.surely),
                    maybe: as_integers.maybe,
                })
            }
            Term::Is(subject, status) => Partial::Truth(self.status(*subject, status)),
            Term::Count(Subject::Entry(index)) => {
                let taken = self.effect.get(&self.data.ghost(Ghost::Taken));
                Partial::total(Scalar::integer(Integer::indicator(&Expr::int(*index).lt(taken))))
            }
            Term::Count(Subject::Latest(port)) => {
                Partial::total(integer(self.effect.get(&self.data.ghost(Ghost::Count(*port)))))
            }
            Term::Count(_) => Partial::total(integer(Expr::int(1))),
            Term::Not(operand) => Partial::Truth(!self.truth(operand)?),
            Term::Binary(operator, left, right) => self.binary(*operator, left, right)?,
            Term::If(parts) => {
                let condition = self.truth(&parts[0])?;
                match (self.term(&parts[1])?, self.term(&parts[2])?) {
                    (Partial::Truth(then), Partial::Truth(otherwise)) => {
                        let chosen = choose(&condition.surely, then, otherwise);
                        Partial::Truth(choose(&condition.is_known(), chosen, Truth::unknown()))
                    }
                    (then, otherwise) => {
                        let (known, value) = choose(&condition.surely, then.split(), otherwise.split());
                        Partial::Other(condition.is_known().and(known), value)
                    }
                }
            }
            Term::Defined(operand) => Partial::Truth(self.defined(operand)?),
            Term::Integer(operand) => {
                let (known, value) = self.integer(operand)?;
                Partial::Other(known, Scalar::integer(value))
            }
            Term::Concat(parts) => {
                let parts =
                    parts.iter().map(|part| Ok(self.term(part)?.split())).collect::<Result<Vec<_>>>()?;
                let (known, texts): (Vec<Expr>, Vec<Scalar>) = parts.into_iter().unzip();
                Partial::Other(Expr::all(known), Scalar::concatenation(texts, &mut self.data.library()))
            }
            Term::OneLine(operand) => {
                let (known, text) = self.term(operand)?.split();
                Partial::Truth(Truth::when(known, text.is_one_line()))
            }
            Term::Length(operand) => {
                let (known, text) = self.term(operand)?.split();
                Partial::Other(known, integer(text.spelling(&mut self.data.library()).length()))
            }
        })
    }

    /// The model can lack a value that the process has. Then it is open whether there is one.
    fn defined(&mut self, term: &Term) -> Result<Truth> {
        let known = self.term(term)?.split().0;
        Ok(Truth { maybe: known.clone().or(self.doubt(term)?), surely: known })
    }

    /// Where `term` may lack a value only because something is not interpreted.
    fn doubt(&mut self, term: &Term) -> Result<Expr> {
        let operands: Vec<&Term> = match term {
            Term::Read(path, ty) => {
                let (node, doubt) = self.node(path)?;
                let unread = Expr::bool(*ty != Ty::String).and(node.scalar().is_symbolic_text());
                return Ok(doubt.or(node.present.and(node.structured.or(unread))));
            }
            Term::Integer(text) => {
                // Lowering a `defined` again at each level would take exponential time.
                let doubt = self.doubt(text)?;
                if doubt.is_true() {
                    return Ok(doubt);
                }
                let (known, value) = self.term(text)?.split();
                return Ok(doubt.or(known.and(value.is_symbolic_text())));
            }
            Term::Is(..) | Term::Present(_) | Term::SameNumber(..) | Term::Defined(_) => {
                return Ok(Expr::bool(true));
            }
            _ => term.operands(),
        };
        Ok(Expr::any(operands.into_iter().map(|operand| self.doubt(operand)).collect::<Result<Vec<_>>>()?))
    }

    fn binary(&mut self, operator: Operator, left: &Term, right: &Term) -> Result<Partial> {
        let truth = match operator {
            Operator::And => self.truth(left)?.and(self.truth(right)?),
            Operator::Or => self.truth(left)?.or(self.truth(right)?),
            Operator::Implies => (!self.truth(left)?).or(self.truth(right)?),
            Operator::Equal => {
                let ((has_left, left), (has_right, right)) =
                    (self.term(left)?.split(), self.term(right)?.split());
                Truth::when(has_left.and(has_right), left.equals(&right, &mut self.data.library()))
            }
            _ => {
                let ((has_left, left), (has_right, right)) = (self.integer(left)?, self.integer(right)?);
                let (known, a, b) = (has_left.and(has_right), left.value, right.value);
                let value = match operator {
                    Operator::Less => return Ok(Partial::Truth(Truth::when(known, a.lt(b)))),
                    Operator::LessOrEqual => return Ok(Partial::Truth(Truth::when(known, a.le(b)))),
                    Operator::Add => a + b,
                    Operator::Subtract => a - b,
                    Operator::Multiply => a * b,
                    Operator::Divide => a / b,
                    _ => a % b,
                };
                return Ok(Partial::Other(known, integer(value)));
            }
        };
        Ok(Partial::Truth(truth))
    }

    fn view(&mut self, subject: Subject) -> View {
        match (subject, self.frame.current) {
            (Subject::Current, Some(view)) => view.clone(),
            _ => self.data.recall(self.effect, subject),
        }
    }

    fn is_still_open(&self, subject: Subject) -> bool {
        self.frame.end_is_unknown && subject == Subject::Current
    }

    fn status(&mut self, subject: Subject, status: &Status) -> Truth {
        let view = self.view(subject);
        let mut at = |stage| view.stage.clone().equals(self.data.stage(stage));
        let exactly = match status {
            Status::Replied => {
                at(Stage::Answered).and(view.fault.equals(self.data.fault_code(FaultName::None)))
            }
            Status::Unanswered => at(Stage::Unanswered),
            Status::Completed => at(Stage::Completed),
            Status::Exited => at(Stage::Exited),
            Status::Ended => !at(Stage::Pending),
            Status::Faulted(_) if self.is_still_open(subject) => return Truth::unknown(),
            Status::Faulted(None) => view.fault.differs(self.data.fault_code(FaultName::None)),
            Status::Faulted(Some(names)) => {
                let mut is = |name| view.fault.clone().equals(self.data.fault_code(name));
                let surely = Expr::any(names.iter().map(|name| is(FaultName::Named(name.clone()))));
                return Truth { maybe: surely.clone().or(is(FaultName::Unknown)), surely };
            }
        };
        Truth::exactly(exactly)
    }

    fn root(&mut self, root: Root) -> Result<(Node, Expr)> {
        let variable = match root {
            Root::Variable(variable) => variable,
            Root::Message(subject, message) => {
                let doubt = message == Message::Fault && self.is_still_open(subject);
                return Ok((self.view(subject).message(message).clone(), Expr::bool(doubt)));
            }
        };
        let declaration = &self.data.process[variable];
        let slots = match self.frame.env {
            Some(env) => env.variables.get(&variable).copied().into_iter().collect(),
            None => self.data.slots_of(&Owner::Variable(variable)),
        };
        let node = match slots[..] {
            [] => Node::absent(),
            [slot] => self.data.read(self.effect, slot),
            _ => {
                let construct =
                    format!("a claim about `${}`, of which there are several instances", declaration.name);
                return Err(Error::unsupported(declaration.span, construct));
            }
        };
        Ok((node, Expr::bool(false)))
    }

    /// The node at a path, and where one that is not present in the model may be so in the process.
    fn node(&mut self, path: &Path) -> Result<(Node, Expr)> {
        let (mut node, mut doubt) = self.root(path.root)?;
        if path.steps.is_empty() && matches!(path.root, Root::Message(_, Message::Fault)) {
            let is_part = |key: &Key| matches!(key, Key::Part(_));
            if let (Some(part), _) = only_child(&node, &is_part) {
                node = choose(&part.present.clone(), part, node);
            }
        }
        if let (Root::Variable(variable), []) = (path.root, &path.steps[..]) {
            node.present = self.data.is_initialised(self.data.process[variable].ty, &node);
        }
        for step in &path.steps {
            doubt = doubt.or(node.present.clone().and(node.open.clone()));
            let is_meant = |key: &Key| match (step, key) {
                (Step::Key(Key::Element(name, _)), Key::Element(own, _)) => name == own,
                (Step::Key(wanted), _) => wanted == key,
                (Step::Local { name, attribute }, _) => {
                    key.local_name() == name && key.is_attribute() == *attribute
                }
            };
            let (child, several) = only_child(&node, &is_meant);
            node = child.unwrap_or_else(Node::absent);
            doubt = doubt.or(several).and(!node.present.clone());
        }
        Ok((node, doubt))
    }

    fn read(&mut self, path: &Path, ty: Ty) -> Result<Partial> {
        let (node, _) = self.node(path)?;
        let (text, known) = (node.scalar(), node.present.and(!node.structured));
        Ok(match ty {
            Ty::String => Partial::Other(known, text),
            Ty::Int => {
                let (is_integer, value) = text.as_integer(&mut self.data.library());
                Partial::Other(known.and(is_integer), Scalar::integer(value))
            }
            Ty::Bool => {
                let (is_boolean, value) = text.as_boolean();
                Partial::Truth(Truth::when(known.and(is_boolean), value))
            }
        })
    }
}

/// The child that is meant, which is present only if no second one is, and where there is a second one.
fn only_child(node: &Node, is_meant: &dyn Fn(&Key) -> bool) -> (Option<Node>, Expr) {
    let children: Vec<Node> =
        node.children.keys().filter(|key| is_meant(key)).map(|key| node.child(key)).collect();
    let (mut some, mut several) = (Expr::bool(false), Expr::bool(false));
    for child in &children {
        several = several.or(some.clone().and(child.present.clone()));
        some = some.or(child.present.clone());
    }
    let child = one_of(children.into_iter().map(|child| (child.present.clone(), child)).collect());
    (child.map(|child| Node { present: some.and(!several.clone()), ..child }), several)
}

impl Data<'_> {
    /// A claim needs `surely`, and an assumption gives only `maybe`.
    pub(super) fn formula(&mut self, effect: &Effect, frame: &Frame, formula: &Formula) -> Result<Truth> {
        Lowering { data: self, effect, frame }.truth(&formula.term)
    }

    pub(super) fn assumed<'f>(
        &mut self,
        effect: &Effect,
        frame: &Frame,
        formulas: impl IntoIterator<Item = &'f Formula>,
    ) -> Result<Expr> {
        let truths = formulas.into_iter().map(|formula| self.formula(effect, frame, formula));
        Ok(Truth::all(truths.collect::<Result<Vec<_>>>()?).maybe)
    }

    /// Whether a term has a value, which, and its sort.
    pub(super) fn value(
        &mut self,
        effect: &Effect,
        frame: &Frame,
        term: &Term,
        ty: Ty,
    ) -> Result<(Expr, Expr, Sort)> {
        let (known, value) = Lowering { data: self, effect, frame }.term(term)?.split();
        Ok(match ty {
            Ty::Bool => (known, value.as_boolean().1, Sort::Bool),
            Ty::Int => (known, value.as_integer(&mut self.library()).1.value, Sort::Int),
            Ty::String => (known, value.spelling(&mut self.library()), Sort::string()),
        })
    }

    pub(super) fn initial_value(&mut self, index: usize) -> (Sort, Expr) {
        let variable = &self.spec.variables[index];
        let value = self.value(&Effect::default(), &Frame::default(), &variable.initial, variable.ty);
        let (_, initial, sort) = value.expect("a constant names no variable of the process");
        (sort, initial)
    }
}
