//! Which variables matter, where they are still needed, and which branches share them.

use super::*;

/// Bounds the product of the branches' lengths in a group that is formed without need.
const MAX_PAIRED: usize = 2_000;

/// The variables that a system may read before it assigns them, and those that it always assigns.
#[derive(Clone, Default)]
struct Usage {
    needs: Vars,
    overwrites: Vars,
}

impl Program {
    pub(super) fn study_variables(&mut self, logic: &Logic, model: &Model, source: &ModelSource) {
        let always = state_in(logic, model.invariants.iter().map(|named| named.1));
        let at_end = &always | &state_in(logic, [model.final_claim]);
        self.rank_relevant(logic, model, source, at_end.clone());
        self.find_flags(logic);
        let mut usages = vec![Usage::default(); model.systems.len()];
        for id in self.in_order.clone().into_iter().rev() {
            let (own, system) = (self.read_directly(logic, model, source, id), &model.systems[id.index()]);
            let mut reads = own.clone();
            children(system).into_iter().for_each(|child| reads.extend(&self[child].reads));
            self[id].reads = reads;
            usages[id.index()] = self.usage(id, system, &own | &always, &usages);
        }
        self.parts[self.root.index()].live_after = at_end;
        for id in self.in_order.clone() {
            self.spread_liveness(logic, id, &model.systems[id.index()], &usages);
        }
    }

    /// The formulas that decide whether control passes here, or that are claimed here.
    fn deciding(&self, model: &Model, source: &ModelSource, id: SystemId) -> Vec<Term> {
        let Part { action, before, after, at_test, .. } = &self[id];
        match model.systems[id.index()] {
            System::Event(_) => [before.as_slice(), &action.conditions].concat(),
            System::Iter(test, _) => {
                terms_of(&source.systems[id.index()].invariant).chain([test]).chain(at_test.clone()).collect()
            }
            System::Join(..) if after.is_empty() => self.finished(&self.branches_of(id)),
            _ => vec![],
        }
    }

    fn assignments(&self) -> impl Iterator<Item = (Var, Term)> {
        self.in_order.iter().flat_map(|&id| self[id].action.assignments.iter().copied())
    }

    /// Variables that are first assigned close together stand together, so that a step changes
    /// few parts of an assertion.
    fn rank_relevant(&mut self, logic: &Logic, model: &Model, source: &ModelSource, mut relevant: Vars) {
        relevant
            .extend(state_in(logic, self.in_order.iter().flat_map(|&id| self.deciding(model, source, id))));
        let mut values: Map<Var, Vec<Term>> = Map::default();
        self.assignments().for_each(|(var, value)| values.entry(var).or_default().push(value));
        let mut pending: Vec<Var> = relevant.iter().copied().collect();
        while let Some(var) = pending.pop() {
            let sources = state_in(logic, values.remove(&var).unwrap_or_default());
            pending.extend(sources.into_iter().filter(|&source| relevant.insert(source)));
        }
        let assigned: Vec<Var> = self.assignments().map(|assignment| assignment.0).collect();
        for var in assigned.into_iter().chain(relevant.iter().copied()).filter(|var| relevant.contains(var)) {
            let next = self.ranks.len();
            self.ranks.entry(var).or_insert(next);
        }
    }

    fn find_flags(&mut self, logic: &Logic) {
        let mut flags: Vars = self.ranks.keys().copied().collect();
        loop {
            let roams =
                |&(var, value): &(Var, Term)| flags.contains(&var) && !has_few_values(logic, value, &flags);
            let roaming: Vec<Var> = self.assignments().filter(roams).map(|assignment| assignment.0).collect();
            if roaming.is_empty() {
                break;
            }
            flags.retain(|var| !roaming.contains(var));
        }
        self.flags = flags;
    }

    /// The formulas on which an event bases what the loop tests. A cut keeps their truth.
    pub fn predicates(&self, logic: &Logic, id: SystemId, test: Term) -> Vec<Term> {
        let assignments = self.within(id).iter().flat_map(|&inner| &self[inner].action.assignments);
        let mut pending: Vec<Term> = assignments.filter(|a| logic.mentions(test, a.0)).map(|a| a.1).collect();
        let mut found = BTreeSet::new();
        while let Some(term) = pending.pop() {
            if logic.sort_of(term) == Sort::BOOL && logic.op(term).binders().is_empty() && found.insert(term)
            {
                pending.extend(logic.args(term));
            }
        }
        let is_of_state = |term: &Term| {
            let free = logic.free_vars(*term);
            !free.is_empty() && free.iter().all(|&var| logic.kind(var) != Kind::Logical)
        };
        found.into_iter().filter(is_of_state).collect()
    }

    fn read_directly(&self, logic: &Logic, model: &Model, source: &ModelSource, id: SystemId) -> Vars {
        let mut terms = self.deciding(model, source, id);
        let assignments = self[id].action.assignments.iter();
        terms.extend(assignments.filter(|assignment| self.ranks.contains_key(&assignment.0)).map(|a| a.1));
        match model.systems[id.index()] {
            System::Event(_) => {
                let touched = invariants_over(logic, model, &self[id].writes);
                terms.extend(touched.into_iter().map(|number| model.invariants[number].1));
            }
            System::Iter(test, _) => terms.extend(self.predicates(logic, id, test)),
            _ => {}
        }
        state_in(logic, terms)
    }

    fn usage(&self, id: SystemId, system: &System, own: Vars, usages: &[Usage]) -> Usage {
        let of = |child: SystemId| &usages[child.index()];
        let (needs, overwrites) = match *system {
            System::Event(_) | System::Triggered(_) => (Vars::new(), self[id].writes.clone()),
            System::Seq(a, b) => {
                (&of(a).needs | &(&of(b).needs - &of(a).overwrites), &of(a).overwrites | &of(b).overwrites)
            }
            System::Choice(a, b) | System::Join(a, b) => {
                (&of(a).needs | &of(b).needs, &of(a).overwrites & &of(b).overwrites)
            }
            System::Iter(_, body) => (of(body).needs.clone(), Vars::new()),
        };
        Usage { needs: &needs | &own, overwrites }
    }

    fn spread_liveness(&mut self, logic: &Logic, id: SystemId, system: &System, usages: &[Usage]) {
        let before = |id: SystemId, after: &Vars| {
            &usages[id.index()].needs | &(after - &usages[id.index()].overwrites)
        };
        let after = self[id].live_after.clone();
        self[id].live_before = before(id, &after);
        match *system {
            System::Event(_) | System::Triggered(_) => {}
            System::Seq(a, b) => (self[a].live_after, self[b].live_after) = (before(b, &after), after),
            System::Choice(a, b) => (self[a].live_after, self[b].live_after) = (after.clone(), after),
            System::Join(a, b) => {
                for operand in [a, b] {
                    self[operand].live_after = &after | &state_in(logic, self[operand].after.clone());
                }
            }
            System::Iter(_, body) => self[body].live_after = self[id].live_before.clone(),
        }
    }

    /// The branches of a join, in groups of which none assigns a variable that matters to another,
    /// except for flags if they `share_flags`. Also returns the flags that groups then share.
    pub fn groups(&self, join: SystemId, share_flags: bool) -> (Vec<Vec<usize>>, Vars) {
        let contested = |a: usize, b: usize| {
            let (a, b) = (&self[self.branches[a].system], &self[self.branches[b].system]);
            [(a, b), (b, a)].into_iter().flat_map(|(writer, other)| {
                let matters = |var: &&Var| other.reads.contains(var) || other.writes.contains(var);
                writer.writes.iter().filter(|var| self.ranks.contains_key(var)).filter(matters)
            })
        };
        let mut groups: Vec<Vec<usize>> = vec![];
        for branch in self.branches_of(join) {
            let ties = |var: &Var| !share_flags || !self.flags.contains(var);
            let is_tied = |group: &Vec<usize>| group.iter().any(|&other| contested(other, branch).any(ties));
            let (tied, apart): (Vec<_>, Vec<_>) = groups.into_iter().partition(is_tied);
            let mut joined = [tied.concat(), vec![branch]].concat();
            joined.sort();
            groups = [apart, vec![joined]].concat();
        }
        if share_flags {
            self.pair_up(&mut groups);
        }
        let mut shared = Vars::new();
        for (number, group) in groups.iter().enumerate() {
            for other in groups[..number].concat() {
                shared.extend(group.iter().flat_map(|&branch| contested(branch, other)));
            }
        }
        (groups, shared)
    }

    /// A flag that only two of many groups use, such as a link, would double the phases of all.
    /// So those two become one group, if they are small.
    fn pair_up(&self, groups: &mut Vec<Vec<usize>>) {
        for flag in &self.flags {
            let parts =
                |number: usize| groups[number].iter().map(|&branch| &self[self.branches[branch].system]);
            let uses = |&number: &usize| {
                parts(number).any(|part| part.reads.contains(flag) || part.writes.contains(flag))
            };
            let [first, second] = (0..groups.len()).filter(uses).collect::<Vec<usize>>()[..] else {
                continue;
            };
            let both = || parts(first).chain(parts(second));
            let size = both().fold(1, |size: usize, part| size.saturating_mul(part.extent.len()));
            if groups.len() > 3 && size <= MAX_PAIRED && both().any(|part| part.writes.contains(flag)) {
                let absorbed = groups.remove(second);
                groups[first].extend(absorbed);
                groups[first].sort();
            }
        }
    }
}

fn has_few_values(logic: &Logic, value: Term, flags: &Vars) -> bool {
    let (mut pending, mut seen) = (vec![value], BTreeSet::new());
    while let Some(term) = pending.pop() {
        let is_small = matches!(logic.sort_decl(logic.sort_of(term)), SortDecl::Bool | SortDecl::Enum(..));
        match logic.op(term) {
            _ if is_small || logic.free_vars(term).is_empty() || !seen.insert(term) => {}
            Op::Var(var) if flags.contains(var) => {}
            Op::Ite => pending.extend(&logic.args(term)[1..]),
            Op::Some if logic.sort_of(logic.args(term)[0]) == Sort::BOOL => {}
            _ => return false,
        }
    }
    true
}
