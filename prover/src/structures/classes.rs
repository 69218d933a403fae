//! Equivalence classes that can be split again and can say why two members are together.

/// The members, and a forest with one edge, labelled `Why`, for each union.
pub struct Classes<Why> {
    members: Vec<Member<Why>>,
    /// The absorbed root and the ends of the edge.
    unions: Vec<[usize; 3]>,
}

struct Member<Why> {
    root: usize,
    /// Each class is a ring.
    next: usize,
    size: usize,
    edge: Option<(usize, Why)>,
}

impl<Why: Copy> Classes<Why> {
    pub fn new() -> Self {
        Classes { members: vec![], unions: vec![] }
    }

    pub fn grow(&mut self) {
        let new = self.members.len();
        self.members.push(Member { root: new, next: new, size: 1, edge: None });
    }

    pub fn root(&self, member: usize) -> usize {
        self.members[member].root
    }

    pub fn size(&self, root: usize) -> usize {
        self.members[root].size
    }

    pub fn class(&self, start: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(start), move |&at| Some(self.members[at].next).filter(|&n| n != start))
    }

    /// The class of `kept` absorbs that of `absorbed`.
    pub fn unite(&mut self, absorbed: usize, kept: usize, why: Why) {
        let (old, new) = (self.root(absorbed), self.root(kept));
        let (mut at, mut edge) = (absorbed, (kept, why));
        while let Some((next, why)) = self.members[at].edge.replace(edge) {
            (at, edge) = (next, (at, why));
        }
        self.set_root(old, new);
        self.swap_rings(old, new);
        self.members[new].size += self.members[old].size;
        self.unions.push([old, absorbed, kept]);
    }

    pub fn unions(&self) -> usize {
        self.unions.len()
    }

    pub fn undo_to(&mut self, unions: usize) {
        while self.unions.len() > unions
            && let Some([old, a, b]) = self.unions.pop()
        {
            let new = self.root(old);
            self.members[new].size -= self.members[old].size;
            self.swap_rings(old, new);
            self.set_root(old, old);
            // Later unions may have turned the edge round.
            let forward = self.members[a].edge.is_some_and(|edge| edge.0 == b);
            self.members[if forward { a } else { b }].edge = None;
        }
    }

    /// The members after `from` on the way to `to`, each with the label of the edge to it.
    pub fn path(&self, from: usize, to: usize) -> Vec<(usize, Why)> {
        let climb = |mut at: usize| {
            let mut edges = vec![];
            while let Some((next, why)) = self.members[at].edge {
                edges.push((at, next, why));
                at = next;
            }
            edges
        };
        let (mut up, mut down) = (climb(from), climb(to));
        while up.last().zip(down.last()).is_some_and(|(a, b)| a.0 == b.0) {
            up.pop();
            down.pop();
        }
        up.iter().map(|edge| (edge.1, edge.2)).chain(down.iter().rev().map(|edge| (edge.0, edge.2))).collect()
    }

    fn swap_rings(&mut self, a: usize, b: usize) {
        (self.members[a].next, self.members[b].next) = (self.members[b].next, self.members[a].next);
    }

    fn set_root(&mut self, start: usize, root: usize) {
        let mut at = start;
        loop {
            self.members[at].root = root;
            at = self.members[at].next;
            if at == start {
                return;
            }
        }
    }
}
