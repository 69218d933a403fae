//! What one atomic step does to the data.

use crate::model::{Expr, Name, Sort};

/// An event under construction. Later operations see the writes of earlier ones.
#[derive(Clone, Debug)]
pub struct Effect {
    pub params: Vec<(Name, Sort)>,
    pub guard: Expr,
    /// A fault undoes these.
    pub writes: Vec<(Name, Expr)>,
    /// History, which stays on a fault.
    pub kept: Vec<(Name, Expr)>,
    /// Standard faults by local name. The first whose condition holds is raised.
    pub faults: Vec<(Expr, &'static str)>,
    /// What is added now applies only if this holds.
    condition: Expr,
}

impl Default for Effect {
    fn default() -> Effect {
        let always = Expr::bool(true);
        Effect {
            params: vec![],
            guard: always.clone(),
            writes: vec![],
            kept: vec![],
            faults: vec![],
            condition: always,
        }
    }
}

impl Effect {
    /// The variable's value after the writes so far.
    pub fn get(&self, name: &Name) -> Expr {
        let written = self.writes.iter().chain(&self.kept).find(|(own, _)| own == name);
        written.map_or_else(|| Expr::var(name), |(_, value)| value.clone())
    }

    pub fn set(&mut self, name: Name, value: Expr) {
        let value = Expr::ite(self.condition.clone(), value, self.get(&name));
        replace(&mut self.writes, name, value);
    }

    pub fn keep(&mut self, name: Name, value: Expr) {
        let value = Expr::ite(self.condition.clone(), value, self.get(&name));
        replace(&mut self.kept, name, value);
    }

    pub fn fault(&mut self, condition: Expr, name: &'static str) {
        let condition = self.condition.clone().and(condition);
        if !condition.is_false() && !self.faults.iter().any(|(earlier, _)| *earlier == condition) {
            self.faults.push((condition, name));
        }
    }

    pub fn require(&mut self, condition: Expr) {
        self.guard = self.guard.clone().and(self.condition.clone().implies(condition));
    }

    pub fn faultless(&self) -> Expr {
        Expr::all(self.faults.iter().map(|(condition, _)| !condition.clone()))
    }

    /// The writes, faults and guards that `body` adds apply only if `condition` holds.
    pub fn under<R>(&mut self, condition: Expr, body: impl FnOnce(&mut Effect) -> R) -> R {
        let outer = self.narrow(condition);
        let result = body(self);
        self.restore(outer);
        result
    }

    pub(super) fn narrow(&mut self, condition: Expr) -> Expr {
        let inner = self.condition.clone().and(condition);
        std::mem::replace(&mut self.condition, inner)
    }

    pub(super) fn restore(&mut self, outer: Expr) {
        self.condition = outer;
    }

    /// Whether nothing that is added now can apply.
    pub(super) fn is_dead(&self) -> bool {
        self.condition.is_false()
    }
}

fn replace(assignments: &mut Vec<(Name, Expr)>, name: Name, value: Expr) {
    let unchanged = value == Expr::var(&name);
    match assignments.iter().position(|(own, _)| *own == name) {
        Some(index) if unchanged => drop(assignments.remove(index)),
        Some(index) => assignments[index].1 = value,
        None if unchanged => {}
        None => assignments.push((name, value)),
    }
}
