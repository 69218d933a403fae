//! Directed graphs over the numbers below a bound.

pub struct Graph {
    successors: Vec<Vec<usize>>,
}

impl Graph {
    pub fn new(nodes: usize) -> Graph {
        Graph { successors: vec![vec![]; nodes] }
    }

    pub fn add(&mut self, from: usize, to: usize) {
        self.successors[from].push(to);
    }

    /// For each node, whether a path of at least one edge leads there from one of `origins`.
    pub fn after(&self, origins: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut reached = vec![false; self.successors.len()];
        let mut pending: Vec<usize> = origins.into_iter().collect();
        while let Some(node) = pending.pop() {
            for &next in &self.successors[node] {
                if !std::mem::replace(&mut reached[next], true) {
                    pending.push(next);
                }
            }
        }
        reached
    }

    /// The nodes of some cycle, in order.
    pub fn cycle(&self) -> Option<Vec<usize>> {
        let mut on_path = vec![false; self.successors.len()];
        let mut unexplored: Vec<_> = self.successors.iter().map(|successors| successors.iter()).collect();
        for root in 0..self.successors.len() {
            let mut path = vec![root];
            while let Some(&node) = path.last() {
                on_path[node] = true;
                match unexplored[node].next() {
                    Some(&next) if on_path[next] => {
                        return Some(path.into_iter().skip_while(|&earlier| earlier != next).collect());
                    }
                    Some(&next) => path.push(next),
                    None => {
                        on_path[node] = false;
                        path.pop();
                    }
                }
            }
        }
        None
    }
}
