//! A priority queue of indices by decaying activity. Ties go to the smaller index.

#[derive(Default)]
pub struct Agenda {
    activity: Vec<f64>,
    heap: Vec<usize>,
    position: Vec<Option<u32>>,
    /// The next bump is this plus one.
    increment: f64,
}

impl Agenda {
    pub fn grow(&mut self) {
        self.activity.push(0.0);
        self.position.push(None);
    }

    pub fn activity(&self, item: usize) -> f64 {
        self.activity[item]
    }

    pub fn insert(&mut self, item: usize) {
        if self.position[item].is_none() {
            self.heap.push(item);
            self.rise(item, self.heap.len() - 1);
        }
    }

    pub fn first(&self) -> Option<usize> {
        self.heap.first().copied()
    }

    pub fn remove_first(&mut self) {
        self.position[self.heap.swap_remove(0)] = None;
        let Some(item) = self.first() else { return };
        let mut at = 0;
        loop {
            let mut child = 2 * at + 1;
            if child + 1 < self.heap.len() && self.precedes(self.heap[child + 1], self.heap[child]) {
                child += 1;
            }
            if child >= self.heap.len() || self.precedes(item, self.heap[child]) {
                return self.place(item, at);
            }
            self.place(self.heap[child], at);
            at = child;
        }
    }

    pub fn bump(&mut self, item: usize) {
        self.activity[item] += self.increment + 1.0;
        if let Some(at) = self.position[item] {
            self.rise(item, at as usize);
        }
    }

    pub fn decay(&mut self) {
        self.increment = (self.increment + 1.0) * 1.05 - 1.0;
        if self.increment > 1e100 {
            self.activity.iter_mut().for_each(|activity| *activity *= 1e-100);
            self.increment = 0.0;
        }
    }

    fn precedes(&self, a: usize, b: usize) -> bool {
        (self.activity[a], b) > (self.activity[b], a)
    }

    fn place(&mut self, item: usize, at: usize) {
        self.heap[at] = item;
        self.position[item] = Some(at as u32);
    }

    fn rise(&mut self, item: usize, mut at: usize) {
        while at > 0 && self.precedes(item, self.heap[(at - 1) / 2]) {
            self.place(self.heap[(at - 1) / 2], at);
            at = (at - 1) / 2;
        }
        self.place(item, at);
    }
}
