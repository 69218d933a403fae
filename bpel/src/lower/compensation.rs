//! Compensation.
//!
//! A completed scope keeps its variables, so they are its snapshot. Only a loop overwrites them, and
//! so each round pushes them on stacks. Handlers are lowered anew wherever they can be called.

use super::context::{Compensable, Context, Visible};
use super::plan::{Case, Loop, Node, Plan, Role};
use super::scope::Frame;
use super::steps::{note, or_skip, update};
use super::{Lowering, Site};
use crate::model::{Assignment, Expr, Name, Sort, Step};
use crate::process::{Activity, Error, Result, Scope, ScopeId, Span};
use std::rc::Rc;

/// Work that can be undone: a scope, or the scopes in all rounds of a loop.
pub struct Undo<'p> {
    activity: &'p Activity,
    /// The variables that hold all that is needed to undo it.
    cells: Vec<(Name, Sort)>,
    within: Rc<Vec<Undo<'p>>>,
    kind: Kind<'p>,
}

enum Kind<'p> {
    Scope {
        scope: &'p Scope,
        installed: Name,
        visible: Rc<Visible>,
    },
    /// The cells are stacks, one for each cell of the scopes within, with the latest round at the head.
    Rounds,
}

impl Undo<'_> {
    pub fn uninstall(&self) -> Vec<Assignment> {
        match &self.kind {
            Kind::Scope { installed, .. } => vec![(installed.clone(), Expr::bool(false))],
            Kind::Rounds => (self.cells.iter().zip(cells(&self.within)))
                .map(|((stack, _), (_, sort))| (stack.clone(), Expr::list(sort, [])))
                .collect(),
        }
    }

    pub fn span(&self) -> Span {
        self.activity.span
    }

    /// Whether `compensateScope` with that target, or `compensate`, undoes any of it.
    fn concerns(&self, target: Option<ScopeId>) -> bool {
        match &self.kind {
            Kind::Scope { scope, .. } => target.is_none_or(|target| target == scope.id),
            Kind::Rounds => self.within.iter().any(|undo| undo.concerns(target)),
        }
    }

    /// Whether it leaves nothing of it to undo.
    fn exhausted_by(&self, target: Option<ScopeId>) -> bool {
        match &self.kind {
            Kind::Scope { .. } => self.concerns(target),
            Kind::Rounds => self.within.iter().all(|undo| undo.exhausted_by(target)),
        }
    }
}

fn cells(undos: &[Undo]) -> Vec<(Name, Sort)> {
    undos.iter().flat_map(|undo| undo.cells.iter().cloned()).collect()
}

impl<'p> Lowering<'p, '_, '_> {
    /// Offers the scope for compensation if it has anything to undo, and gives what installs its handler.
    pub(super) fn install(&mut self, frame: &Frame<'p>, children: &Rc<Vec<Undo<'p>>>) -> Option<Assignment> {
        let (scope, activity) = (frame.scope, frame.activity?);
        if scope.compensation_handler.is_none() && children.is_empty() {
            return None;
        }
        let installed = self.flag(&frame.site.flag("compensable"));
        self.undos.push(Undo {
            activity,
            cells: [vec![(installed.clone(), Sort::Bool)], self.cells_of(frame), cells(children)].concat(),
            within: children.clone(),
            kind: Kind::Scope { scope, installed: installed.clone(), visible: frame.inner.visible.clone() },
        });
        Some((installed, Expr::bool(true)))
    }

    /// One round of a loop, which saves the scopes that have completed in it even if it ends in a fault.
    pub(super) fn round(
        &mut self,
        activity: &'p Activity,
        site: &Site,
        body: impl FnOnce(&mut Self) -> Result<Plan>,
    ) -> Result<Plan> {
        let around = std::mem::take(&mut self.undos);
        let mut plan = body(self)?;
        let within = Rc::new(std::mem::replace(&mut self.undos, around));
        if within.is_empty() {
            return Ok(plan);
        }
        let (mut stacks, mut saves) = (vec![], vec![]);
        for (cell, sort) in cells(&within) {
            let empty = Expr::list(sort.clone(), []);
            let stack =
                self.data.declarations.variable(&format!("saved {cell}"), sort.clone().list(), Some(empty));
            saves.push((stack.clone(), Expr::var(&cell).cons(Expr::var(&stack))));
            stacks.push((stack, sort.list()));
        }
        self.count(stacks.len(), site)?;
        saves.extend(within.iter().flat_map(Undo::uninstall));
        plan.push(update(site.step("saves the round"), saves));
        self.undos.push(Undo { activity, cells: stacks, within, kind: Kind::Rounds });
        Ok(plan)
    }

    pub(super) fn compensate(
        &mut self,
        target: Option<ScopeId>,
        site: &Site,
        at: &Context<'p>,
    ) -> Result<Plan> {
        let Some(Compensable { undos, forks }) = &at.compensable else {
            return Err(Error::rule(8, site.span, "compensation is called for outside a handler"));
        };
        let shares_stacks = |undo: &Undo| matches!(undo.kind, Kind::Rounds) && undo.concerns(target);
        if at.thread.forks() > *forks && undos.iter().any(shares_stacks) {
            return Err(Error::unsupported(
                site.span,
                "compensation of a loop from one of several parallel branches",
            ));
        }
        let plan = self.undo_all(undos, target, site, at)?;
        Ok(vec![or_skip(vec![note(site.origin.clone(), at).then(plan)], site, at)])
    }

    /// In the reverse of the order that the process imposes, and otherwise in parallel. After a fault
    /// or termination the remaining handlers are uninstalled without running.
    fn undo_all(
        &mut self,
        undos: &[Undo<'p>],
        target: Option<ScopeId>,
        site: &Site,
        at: &Context<'p>,
    ) -> Result<Plan> {
        let undos: Vec<&Undo> = undos.iter().filter(|undo| undo.concerns(target)).collect();
        self.count(undos.len() + undos.len().pow(2) / 16, site)?;
        let later: Vec<Vec<usize>> = (undos.iter())
            .map(|undo| {
                let successors = self.outline.successors(undo.activity);
                (0..undos.len()).filter(|&other| successors.contains(&undos[other].activity.id)).collect()
            })
            .collect();
        let apart = |one: usize, other: usize| {
            later[one].contains(&other)
                || later[other].contains(&one)
                || self.outline.exclusive(undos[one].activity.id, undos[other].activity.id)
        };
        if (0..undos.len()).all(|one| (0..one).all(|other| apart(one, other))) {
            let mut order: Vec<usize> = (0..undos.len()).collect();
            order.sort_by_key(|&index| later[index].len());
            let plans: Result<Vec<Plan>> =
                order.into_iter().map(|index| self.undo(undos[index], target, site, at)).collect();
            return Ok(plans?.concat());
        }
        let fork = self.next_number();
        let links: Vec<Name> = (undos.iter())
            .map(|undo| {
                self.data
                    .declarations
                    .link(&format!("{} undone", undo.activity.name.as_deref().unwrap_or("scope")))
            })
            .collect();
        let mut branches = vec![];
        for (index, undo) in undos.iter().enumerate() {
            let turn = Expr::all(later[index].iter().map(|&other| Expr::link_is_set(&links[other])));
            let mut branch = vec![Case::new(Role::Await, Step::new(site.step("next"))).when(turn).into()];
            branch.extend(self.undo(undo, target, site, &at.branch(fork, index))?);
            branch.push(update(site.step("undone"), [(links[index].clone(), Expr::bool(true).some())]));
            branches.push(branch);
        }
        let enter = Step::new(site.step("in parallel"));
        Ok(vec![Node::Flow { enter, links, running: at.running.clone(), branches }])
    }

    fn undo(
        &mut self,
        undo: &Undo<'p>,
        target: Option<ScopeId>,
        site: &Site,
        at: &Context<'p>,
    ) -> Result<Plan> {
        let Kind::Scope { scope, installed, visible } = &undo.kind else {
            return self.undo_rounds(undo, target, site, at);
        };
        let site = self.site_of(undo.activity).part("compensation");
        let compensable = Some(Compensable { undos: undo.within.clone(), forks: at.thread.forks() });
        let mut inner = Context { visible: visible.clone(), compensable, ..at.clone() };
        let due = Expr::var(installed).and(at.running.clone());
        let mut start = Case::new(Role::Internal, Step::new(site.origin.clone())).when(due.clone());
        if scope.isolated && at.isolated.is_none() {
            let (run, restart) = self.isolation.add_run(&at.thread, &mut self.data.declarations);
            inner.isolated = Some(run);
            start = start.set(&restart, Expr::bool(true));
        }
        let handler = match &scope.compensation_handler {
            Some(handler) => self.handler_activity(handler, &inner)?,
            None => self.undo_all(&undo.within, None, &site, &inner)?,
        };
        let cases = [start.then(handler), Case::bookkeeping(site.step("skipped")).when(!due)];
        Ok(vec![Node::Choice(cases.map(|case| case.set(installed, Expr::bool(false))).into())])
    }

    /// Takes each round off the stacks, latest first. One that is only partly undone goes back in at the bottom.
    fn undo_rounds(
        &mut self,
        undo: &Undo<'p>,
        target: Option<ScopeId>,
        site: &Site,
        at: &Context<'p>,
    ) -> Result<Plan> {
        let site = self.site_of(undo.activity).part(&site.origin.name);
        let (again, left) = (self.flag(&site.flag("again")), self.counter(&site.flag("rounds left")));
        let rounds = Expr::var(&undo.cells[0].0).length();
        let pairs: Vec<(&Name, Name)> =
            undo.cells.iter().zip(cells(&undo.within)).map(|((stack, _), (cell, _))| (stack, cell)).collect();
        let restore = pairs.iter().flat_map(|(stack, cell)| {
            [(cell.clone(), Expr::var(stack).head()), ((*stack).clone(), Expr::var(stack).tail())]
        });
        let any_left = Expr::int(0).lt(Expr::var(&left));
        let mut round =
            Case::bookkeeping(site.step("restores a round")).when(any_left.clone()).set_all(restore);
        round = round.set(&left, Expr::var(&left) - Expr::int(1));
        round = round.then(self.undo_all(&undo.within, target, &site, &at.in_loop())?);
        if !undo.exhausted_by(target) {
            let keep =
                pairs.iter().map(|(stack, cell)| ((*stack).clone(), Expr::var(stack).push(Expr::var(cell))));
            round = round.then(vec![update(site.step("keeps the round"), keep)]);
        }
        let finish = Case::bookkeeping(site.step("ends")).when(!any_left).set(&again, Expr::bool(false));
        let start = update(site.step("starts"), [(left, rounds), (again.clone(), Expr::bool(true))]);
        let body = vec![Node::Choice(vec![round, finish])];
        Ok(vec![
            start,
            Node::Loop(Loop { origin: site.origin, again, invariants: vec![], body, tests_last: false }),
        ])
    }
}
