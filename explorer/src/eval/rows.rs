//! Numbers rows of values in order of arrival, keeping each once.

use super::Value;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

#[derive(Default)]
pub struct Rows {
    cells: Vec<Value>,
    ends: Vec<usize>,
    /// Hashes are kept beside the numbers, so that growing the table reads no row.
    table: HashTable<(u32, u32)>,
}

fn hash(row: &[Value]) -> u32 {
    FxBuildHasher.hash_one(row) as u32
}

fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Rows {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, number: usize) -> &[Value] {
        let start = if number == 0 { 0 } else { self.ends[number - 1] };
        &self.cells[start..self.ends[number]]
    }

    pub fn find(&self, row: &[Value]) -> Option<usize> {
        self.find_hashed(row, hash(row))
    }

    fn find_hashed(&self, row: &[Value], hash: u32) -> Option<usize> {
        let found =
            self.table.find(spread(hash), |&(h, number)| h == hash && self.get(number as usize) == row);
        found.map(|entry| entry.1 as usize)
    }

    /// The row's number, and whether it is new.
    pub fn intern(&mut self, row: &[Value]) -> (usize, bool) {
        let hash = hash(row);
        if let Some(number) = self.find_hashed(row, hash) {
            return (number, false);
        }
        let number = self.len();
        self.cells.extend_from_slice(row);
        self.ends.push(self.cells.len());
        self.table.insert_unique(spread(hash), (hash, number as u32), |entry| spread(entry.0));
        (number, true)
    }
}
