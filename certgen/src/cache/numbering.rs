//! Numbers the entries of a table in the order in which they are met.

const UNMET: u32 = u32::MAX;

#[derive(Clone)]
pub struct Numbering {
    /// By entry.
    positions: Vec<u32>,
    /// By position.
    entries: Vec<u32>,
    /// How many of them `next_new` has given out.
    visited: usize,
}

impl Numbering {
    pub fn new(table_length: usize) -> Numbering {
        Numbering { positions: vec![UNMET; table_length], entries: vec![], visited: 0 }
    }

    pub fn meet(&mut self, entry: u32) -> u32 {
        let position = &mut self.positions[entry as usize];
        if *position == UNMET {
            *position = self.entries.len() as u32;
            self.entries.push(entry);
        }
        *position
    }

    /// Gives each entry that was met once.
    pub fn next_new(&mut self) -> Option<u32> {
        let entry = *self.entries.get(self.visited)?;
        self.visited += 1;
        Some(entry)
    }

    pub fn position(&self, entry: u32) -> Option<u32> {
        self.positions.get(entry as usize).copied().filter(|&position| position != UNMET)
    }

    pub fn entry(&self, position: u32) -> Option<u32> {
        self.entries.get(position as usize).copied()
    }

    pub fn entries(&self) -> &[u32] {
        &self.entries
    }

    pub fn truncate(&mut self, length: usize) {
        self.entries.drain(length..).for_each(|entry| self.positions[entry as usize] = UNMET);
        self.visited = length;
    }
}
