//! The branches of joins, and the formulas that say where each of them is.
//!
//! The proof rules have no ghost state, so a branch's place must be readable from the model's
//! own variables: its position, which names its last event, and what its loops test.

use super::*;

#[derive(Clone, Copy, Debug)]
pub struct Branch {
    pub system: SystemId,
    /// The whole join that it is a branch of.
    pub join: SystemId,
    pub parent: Option<usize>,
    pub position: Var,
}

/// Conjuncts that say where a branch is, unless that depends on a place not yet known.
type Whereabouts = Option<Vec<Term>>;

struct Locator<'a> {
    logic: &'a mut Logic,
    model: &'a Model,
    source: &'a ModelSource,
    program: &'a mut Program,
}

fn operands(model: &Model, id: SystemId) -> Vec<SystemId> {
    match model.systems[id.index()] {
        System::Join(left, right) => [operands(model, left), operands(model, right)].concat(),
        _ => vec![id],
    }
}

impl Program {
    pub(super) fn find_branches(
        &mut self,
        logic: &mut Logic,
        model: &Model,
        source: &ModelSource,
    ) -> Fitted<()> {
        let mut locator = Locator { logic, model, source, program: self };
        locator.enrol(locator.program.root, None, &[])?;
        for number in 0..locator.program.branches.len() {
            locator.program.branches[number].position = locator.position_of(number)?;
        }
        for number in 0..locator.program.branches.len() {
            if locator.program.branches[number].parent.is_none() {
                locator.follow_branch(number, Some(&[]))?;
            }
        }
        locator.expect_private()
    }

    /// The branches of this join, by their numbers.
    pub fn branches_of(&self, join: SystemId) -> Vec<usize> {
        (0..self.branches.len()).filter(|&number| self.branches[number].join == join).collect()
    }

    pub fn outermost_join(&self, branch: usize) -> SystemId {
        self.branches[branch].parent.map_or(self.branches[branch].join, |parent| self.outermost_join(parent))
    }

    /// What holds once these branches have finished.
    pub fn finished(&self, branches: &[usize]) -> Vec<Term> {
        branches.iter().flat_map(|&number| self[self.branches[number].system].after.clone()).collect()
    }

    /// The variables that say where the branches in or around the system are.
    pub fn steering(&self, logic: &Logic, model: &Model, id: SystemId) -> Vars {
        let test = |inner: &SystemId| match model.systems[inner.index()] {
            System::Iter(test, _) => Some(test),
            _ => None,
        };
        let mut vars = state_in(logic, self.within(id).iter().filter_map(test));
        let related = |branch: &&Branch| self.contains(id, branch.system) || self.contains(branch.system, id);
        vars.extend(self.branches.iter().filter(related).map(|branch| branch.position));
        vars
    }
}

impl Locator<'_> {
    fn unfit(&self, id: SystemId, message: &str, note: &str) -> Refusal {
        refusal("shape", self.source.systems[id.index()].span, message.into(), note)
    }

    /// Numbers the branches in the order of the text.
    fn enrol(&mut self, id: SystemId, branch: Option<usize>, loops: &[SystemId]) -> Fitted<()> {
        (self.program[id].branch, self.program[id].loops) = (branch, loops.to_vec());
        match &self.model.systems[id.index()] {
            System::Join(..) => operands(self.model, id).into_iter().try_for_each(|system| {
                self.program.branches.push(Branch { system, join: id, parent: branch, position: Var(0) });
                self.enrol(system, Some(self.program.branches.len() - 1), &[])
            }),
            &System::Iter(_, body) => self.enrol(body, branch, &[loops, &[id]].concat()),
            other => children(other).into_iter().try_for_each(|child| self.enrol(child, branch, loops)),
        }
    }

    fn assigned(&self, event: SystemId, var: Var) -> Option<Term> {
        self.program[event].action.assignments.iter().find(|assignment| assignment.0 == var).map(|a| a.1)
    }

    fn is_zero(&self, term: Term) -> bool {
        *self.logic.op(term) == Op::Int(0.into())
    }

    fn position_of(&self, number: usize) -> Fitted<Var> {
        let (program, system) = (&*self.program, self.program.branches[number].system);
        let is_event = |id: &SystemId| matches!(self.model.systems[id.index()], System::Event(_));
        let (own, others): (Vec<SystemId>, Vec<SystemId>) = program
            .in_order
            .iter()
            .copied()
            .filter(is_event)
            .partition(|&id| program[id].branch == Some(number));
        let names_events = |var: &Var| {
            let is_name = |&value: &Term| matches!(self.logic.op(value), Op::Int(_)) && !self.is_zero(value);
            let names = own.iter().filter_map(|&event| self.assigned(event, *var)).filter(is_name);
            names.collect::<BTreeSet<Term>>().len() == own.len()
        };
        let region = program.outermost_join(number);
        let resets = |event: SystemId, var: Var| self.assigned(event, var).map(|value| self.is_zero(value));
        let is_left_alone = |var: Var| {
            others.iter().all(|&event| !program.contains(region, event) || resets(event, var) != Some(false))
        };
        let is_reset = |var: Var| others.iter().any(|&event| resets(event, var) == Some(true));
        let starts_at_zero = |var: Var| {
            terms_of(&self.source.init).any(|term| match (self.logic.op(term), self.logic.args(term)) {
                (Op::Eq, &[left, right]) => *self.logic.op(left) == Op::Var(var) && self.is_zero(right),
                _ => false,
            })
        };
        let candidates = own.first().into_iter().flat_map(|&first| program[first].writes.iter().copied());
        // A variable of the program may look the part, but is less likely to be reset.
        candidates
            .filter(|var| names_events(var) && is_left_alone(*var))
            .max_by_key(|&var| (is_reset(var), starts_at_zero(var)))
            .ok_or_else(|| {
                let note = "each of its own events must set one `int` variable to a number of its own, not 0, \
                            and the other events of the `join` may only reset that variable to 0";
                self.unfit(system, "`infer` needs a position variable for this branch", note)
            })
    }

    fn has_value(&mut self, var: Var, value: Term) -> Result<Term> {
        let var = self.logic.var(var)?;
        self.logic.eq(var, value)
    }

    fn not_started(&mut self, branch: usize) -> Result<Term> {
        let zero = self.logic.int(0)?;
        self.has_value(self.program.branches[branch].position, zero)
    }

    fn either(&mut self, left: &[Term], right: &[Term]) -> Result<Vec<Term>> {
        let cases = [self.logic.and(left)?, self.logic.and(right)?];
        Ok(vec![self.logic.or(&cases)?])
    }

    fn follow_branch(&mut self, number: usize, outer: Option<&[Term]>) -> Fitted<Whereabouts> {
        let start = vec![self.not_started(number)?];
        self.follow(self.program.branches[number].system, Some(start), outer)
    }

    /// Where the branch is after the system. Given where the branches around it are, this also
    /// records the formulas of each part.
    fn follow(&mut self, id: SystemId, before: Whereabouts, outer: Option<&[Term]>) -> Fitted<Whereabouts> {
        let after = match self.model.systems[id.index()] {
            System::Event(_) | System::Triggered(_) => Some(self.after_event(id)?),
            System::Seq(first, second) => {
                let between = self.follow(first, before.clone(), outer)?;
                self.follow(second, between, outer)?
            }
            System::Choice(left, right) => {
                let ends =
                    (self.follow(left, before.clone(), outer)?, self.follow(right, before.clone(), outer)?);
                ends.0.zip(ends.1).map(|(left, right)| self.either(&left, &right)).transpose()?
            }
            System::Join(..) => {
                before.as_ref().map(|before| self.after_join(id, before, outer)).transpose()?
            }
            System::Iter(test, body) => {
                before.as_ref().map(|before| self.after_loop(id, test, body, before, outer)).transpose()?
            }
        };
        if let (Some(outer), Some(before), Some(after)) = (outer, before, &after) {
            (self.program[id].before, self.program[id].after) =
                ([outer, &before].concat(), [outer, after].concat());
        }
        Ok(after)
    }

    /// Its own branch's position comes first, then those that it resets.
    fn after_event(&mut self, id: SystemId) -> Result<Vec<Term>> {
        let own = self.program[id].branch;
        let branches = self.program.branches.iter().enumerate();
        let near = branches.filter(|(number, branch)| Some(*number) == own || branch.parent == own);
        let set = near.filter_map(|(_, branch)| Some((branch.position, self.assigned(id, branch.position)?)));
        set.collect::<Vec<_>>().into_iter().map(|(var, value)| self.has_value(var, value)).collect()
    }

    fn after_join(&mut self, id: SystemId, before: &[Term], outer: Option<&[Term]>) -> Fitted<Vec<Term>> {
        let inner = outer.map(|outer| [outer, &before[..1]].concat());
        let mut after = before[..1].to_vec();
        for number in self.program.branches_of(id) {
            if !before.contains(&self.not_started(number)?) {
                let note = "the event just before it must set the position of each of its branches to 0";
                return Err(self.unfit(id, "`infer` cannot tell when this inner `join` starts", note));
            }
            after.extend(self.follow_branch(number, inner.as_deref())?.into_iter().flatten());
        }
        Ok(after)
    }

    fn after_loop(
        &mut self,
        id: SystemId,
        test: Term,
        body: SystemId,
        before: &[Term],
        outer: Option<&[Term]>,
    ) -> Fitted<Vec<Term>> {
        let Some(after_body) = self.follow(body, None, None)? else {
            let note = "in a branch of a `join`, each way through a loop's body must run an event";
            return Err(self.unfit(id, "`infer` cannot tell when this loop goes round", note));
        };
        let at_test = self.either(before, &after_body)?;
        if let Some(around) = outer {
            self.program[id].at_test = [around, &at_test].concat();
            self.follow(body, Some([at_test.as_slice(), &[test]].concat()), outer)?;
        }
        Ok([at_test, vec![self.logic.not(test)?]].concat())
    }

    /// No branch may move another.
    fn expect_private(&self) -> Fitted<()> {
        let program = &*self.program;
        for (number, branch) in program.branches.iter().enumerate() {
            let steering = program.steering(self.logic, self.model, branch.system);
            let rivals = program.branches_of(branch.join).into_iter().filter(|&other| other != number);
            let mut clashes = rivals
                .flat_map(|other| program[program.branches[other].system].writes.intersection(&steering));
            let around = branch.parent.map(|parent| &program.branches[parent].position);
            if let Some(var) =
                clashes.next().or(around.filter(|var| program[branch.system].writes.contains(var)))
            {
                let name = &self.logic.vars()[var.index()].name;
                let message = format!("`infer` needs `{name}` to be private to this branch");
                let note =
                    "no other branch may assign a branch's position, or a variable that its loops test";
                return Err(self.unfit(branch.system, &message, note));
            }
        }
        Ok(())
    }
}
