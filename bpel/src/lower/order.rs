//! The shape of a process: what lies within what, and what must finish before what starts.

use crate::process::{Activity, ActivityId, ActivityKind, LinkId, Process};
use std::collections::{BTreeMap, BTreeSet};

pub struct Outline<'p> {
    /// Absent for the activities that lie directly in the process.
    parents: BTreeMap<ActivityId, &'p Activity>,
    sources: BTreeMap<LinkId, &'p Activity>,
    targets: BTreeMap<LinkId, &'p Activity>,
    /// The `receive` and `pick` activities that create an instance.
    pub starts: Vec<&'p Activity>,
}

pub fn is_start(activity: &Activity) -> bool {
    use ActivityKind::{Pick, Receive};
    matches!(activity.kind, Receive { create_instance: true, .. } | Pick { create_instance: true, .. })
}

/// Whether the test holds of the activity or of one within it.
pub fn contains(activity: &Activity, test: &impl Fn(&Activity) -> bool) -> bool {
    test(activity) || activity.children().into_iter().any(|child| contains(child, test))
}

impl<'p> Outline<'p> {
    pub fn of(process: &'p Process) -> Outline<'p> {
        let mut outline = Outline {
            parents: BTreeMap::new(),
            sources: BTreeMap::new(),
            targets: BTreeMap::new(),
            starts: vec![],
        };
        for top in process.root.children() {
            top.walk(&mut |activity| {
                outline.parents.extend(activity.children().into_iter().map(|child| (child.id, activity)));
                outline.sources.extend(activity.sources.iter().map(|source| (source.link, activity)));
                outline.targets.extend(activity.targets.iter().map(|&link| (link, activity)));
                outline.starts.extend(is_start(activity).then_some(activity));
            });
        }
        outline
    }

    fn parent(&self, activity: ActivityId) -> Option<&'p Activity> {
        self.parents.get(&activity).copied()
    }

    fn ancestors(&self, activity: ActivityId) -> impl Iterator<Item = &'p Activity> {
        std::iter::successors(self.parent(activity), |ancestor| self.parent(ancestor.id))
    }

    /// The members of its sequence that stand before an activity.
    fn predecessors(&self, activity: ActivityId) -> &'p [Activity] {
        match self.parent(activity).map(|parent| &parent.kind) {
            Some(ActivityKind::Sequence(members)) => {
                &members[..members.iter().position(|member| member.id == activity).unwrap_or(0)]
            }
            _ => &[],
        }
    }

    /// The given links, and those that must be set before they count as set. A link from an activity
    /// that will not run is false only once the links on which that activity depends are set.
    pub fn awaited(&self, links: &[LinkId]) -> BTreeSet<LinkId> {
        let declares = |flow: &Activity, link| matches!(&flow.kind, ActivityKind::Flow { links, .. } if links.contains(&link));
        let (mut awaited, mut pending) = (BTreeSet::new(), links.to_vec());
        while let Some(link) = pending.pop() {
            let source = self.sources[&link];
            // A member of the link's own flow has always waited for its links itself.
            if !awaited.insert(link) || self.parent(source.id).is_none_or(|flow| declares(flow, link)) {
                continue;
            }
            let around = self.ancestors(source.id).take_while(|ancestor| !declares(ancestor, link));
            for activity in std::iter::once(source).chain(around) {
                let earlier = self.predecessors(activity.id).iter().chain([activity]);
                pending.extend(earlier.flat_map(|activity| &activity.targets));
            }
        }
        awaited
    }

    /// The activities that start only after this one has finished or been passed over.
    pub fn successors(&self, activity: &'p Activity) -> BTreeSet<ActivityId> {
        let (mut started, mut finished) = (BTreeSet::new(), BTreeSet::new());
        let (mut starting, mut finishing): (Vec<&Activity>, _) = (vec![], vec![activity]);
        loop {
            if let Some(next) = starting.pop() {
                if started.insert(next.id) {
                    starting.extend(next.children());
                    finishing.push(next);
                }
            } else if let Some(next) = finishing.pop() {
                if finished.insert(next.id) {
                    starting.extend(next.sources.iter().map(|source| self.targets[&source.link]));
                    let Some(parent) = self.parent(next.id) else { continue };
                    if let ActivityKind::Sequence(members) = &parent.kind {
                        starting.extend(members.get(self.predecessors(next.id).len() + 1));
                    }
                    // Any other parent may finish without it, in another branch or after a fault.
                    let needed = matches!(parent.kind, ActivityKind::Sequence(_) | ActivityKind::Flow { .. });
                    if needed || self.ancestors(activity.id).any(|ancestor| ancestor.id == parent.id) {
                        finishing.push(parent);
                    }
                }
            } else {
                return started;
            }
        }
    }

    /// Whether the two lie in different branches of one `if` or `pick`.
    pub fn exclusive(&self, one: ActivityId, other: ActivityId) -> bool {
        let around_other: BTreeSet<ActivityId> = self.ancestors(other).map(|ancestor| ancestor.id).collect();
        let common = self.ancestors(one).find(|ancestor| around_other.contains(&ancestor.id));
        one != other
            && common.is_some_and(|common| {
                matches!(common.kind, ActivityKind::If { .. } | ActivityKind::Pick { .. })
            })
    }
}
