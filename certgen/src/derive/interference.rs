//! The rely and the guarantee of a component or a branch, with their frame conditions.

use super::Deriver;
use super::footprint::Vars;
use super::known::Snapshot;
use crate::vocabulary::{LemmaPlan, Purpose, Role};
use picert_checker::*;
use picert_frontend::Span;

/// What stays the same while the derivation moves through one thread of control.
#[derive(Clone, Debug)]
pub struct Context {
    pub index: Option<Var>,
    /// That the index names an instance.
    pub condition: Term,
    /// What nobody else changes: a whole variable, or this instance's entry in a local.
    pub cells: Vec<(Var, Term)>,
    /// The user's rely as a preorder, if there is one.
    pub drift: Option<Term>,
    pub rely: Term,
    /// What each step must do, from a state that satisfies the invariants.
    pub duties: Vec<Term>,
    pub guar: Term,
    pub atomic: bool,
    /// The terms that `old(..)` stands for.
    pub old_values: Snapshot,
}

impl Context {
    pub fn new(index: Option<Var>, condition: Term, cells: Vec<(Var, Term)>) -> Context {
        let (rely, guar) = (Term::TRUE, Term::TRUE);
        Context {
            index,
            condition,
            cells,
            drift: None,
            rely,
            duties: vec![],
            guar,
            atomic: false,
            old_values: vec![],
        }
    }

    pub fn inside_step(&self) -> Context {
        Context { rely: Term::TRUE, guar: Term::TRUE, atomic: true, ..self.clone() }
    }

    pub fn subject(&self, command: CommandId) -> Subject {
        if self.atomic { Subject::Atomic(command) } else { Subject::Program(command) }
    }

    pub fn judgement(&self, subject: Subject, pre: Term, post: Term, abrupt: Term) -> Judgement {
        Judgement { subject, pre, rely: self.rely, guar: self.guar, post, abrupt }
    }
}

impl Deriver<'_> {
    /// `term' == term`.
    pub(super) fn stays(&mut self, term: Term) -> Result<Term> {
        let after = self.primed(term)?;
        self.logic.eq(after, term)
    }

    pub(super) fn all_stay(&mut self, vars: impl IntoIterator<Item = Var>) -> Result<Term> {
        let terms = self.logic.var_terms(&vars.into_iter().collect::<Vec<Var>>())?;
        let equations = terms.into_iter().map(|term| self.stays(term)).collect::<Result<Vec<Term>>>()?;
        self.logic.and(&equations)
    }

    /// The invariants are preserved, and from a state that satisfies them the step does this.
    fn relation(&mut self, name: &str, cx: &Context, parts: &[Term]) -> Result<Term> {
        let before = self.logic.and(&[cx.condition, self.invariants])?;
        let preserved = self.primed(self.invariants)?;
        let after = self.logic.and(&[&[preserved], parts].concat())?;
        let formula = self.logic.implies(before, after)?;
        self.define(name, formula, Role::Relation)
    }

    pub(super) fn set_guarantee(&mut self, cx: &mut Context, duties: &[Term]) -> Result<()> {
        cx.duties.extend(duties.iter().filter(|&&duty| duty != Term::TRUE));
        cx.guar = self.relation("guar", cx, &cx.duties)?;
        Ok(())
    }

    /// `written` is the user's rely. The context's cells are its frame.
    pub(super) fn set_rely(&mut self, cx: &mut Context, written: &[Term], span: Span) -> Result<()> {
        let mut parts = cx.cells.iter().map(|own| self.stays(own.1)).collect::<Result<Vec<Term>>>()?;
        cx.drift = if written.is_empty() { None } else { Some(self.preorder(cx, written, span)?) };
        parts.extend(cx.drift);
        cx.rely = self.relation("rely", cx, &parts)?;
        Ok(())
    }

    /// Defines the rely over the variables that matter to it, and states that it is a preorder.
    fn preorder(&mut self, cx: &Context, written: &[Term], span: Span) -> Result<Term> {
        let vars: Vars =
            written.iter().chain([&self.invariants]).flat_map(|&term| self.state_of(term)).collect();
        let frame = cx.cells.iter().filter(|own| vars.contains(&own.0)).map(|own| self.stays(own.1));
        let frame = frame.collect::<Result<Vec<Term>>>()?;
        let formula = self.logic.and(&[&frame, written].concat())?;

        let (index, now): (&[Var], Vec<Var>) = (cx.index.as_slice(), vars.into_iter().collect());
        let next: Vec<Var> = now.iter().map(|&var| self.logic.next_of(var)).collect();
        let mut last = vec![];
        for &var in &now {
            let name: String = self.logic.vars()[var.index()].name.chars().take(200).collect();
            last.push(self.logic.add_var(
                &(name + crate::vocabulary::SECOND_STEP),
                self.logic.var_sort(var),
                Kind::Logical,
            )?);
        }
        let reflexive = self.proof.lemmas.len();
        let role = Role::Preorder { shared: index.len(), reflexive, transitive: reflexive + 1 };
        let call = self.define_over("drift", &[index, &now, &next].concat(), formula, role)?;
        let pair = [now.as_slice(), &next].concat();
        let mut between = |from: &[Var], to: &[Var]| self.logic.rename(call, &pair, &[from, to].concat());
        let (still, second, whole) = (between(&now, &now)?, between(&next, &last)?, between(&now, &last)?);

        let plan = |purpose: Purpose| LemmaPlan { purpose, span, hints: vec![] };
        let mut given = vec![cx.condition, self.invariants];
        let start = self.logic.and(&given)?;
        let formula = self.logic.implies(start, still)?;
        self.lemma_over(&[index, &now].concat(), formula, plan(Purpose::Reflexive))?;
        given.extend([
            self.primed(self.invariants)?,
            self.logic.rename(self.invariants, &now, &last)?,
            call,
            second,
        ]);
        let two_steps = self.logic.and(&given)?;
        let formula = self.logic.implies(two_steps, whole)?;
        self.lemma_over(&[index, &now, &next, &last].concat(), formula, plan(Purpose::Transitive))?;
        Ok(call)
    }
}
