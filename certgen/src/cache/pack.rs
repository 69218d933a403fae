//! One file of the cache: a checksum, then entries, the most recently used first.

use super::Key;
use crate::fragment::Fragment;
use bincode::config::{self, Config};
use picert_checker::MAX_BYTES;
use rustc_hash::{FxHashMap, FxHashSet};
use sha2::{Digest, Sha256};
use std::ops::Range;

#[derive(Default)]
pub struct Pack {
    bytes: Vec<u8>,
    order: Vec<Key>,
    entries: FxHashMap<Key, Range<usize>>,
}

/// Older entries are kept up to so many times the size of the latest run's, or up to this size.
const HISTORY_FACTOR: usize = 4;
const HISTORY_BYTES: usize = 1 << 20;
/// An entry starts with its key and its length.
const HEADER_BYTES: usize = size_of::<Key>() + size_of::<u32>();

fn encoding() -> impl Config {
    config::standard().with_limit::<MAX_BYTES>()
}

pub fn encode(fragment: &Fragment) -> Option<Vec<u8>> {
    bincode::serde::encode_to_vec(fragment, encoding()).ok()
}

impl Pack {
    /// `None` if the bytes are damaged.
    pub fn from_bytes(bytes: Vec<u8>) -> Option<Pack> {
        let (checksum, mut rest): (&Key, _) = bytes.split_first_chunk()?;
        (*checksum == Key::from(Sha256::digest(rest))).then_some(())?;
        let mut pack = Pack::default();
        while let Some((key, after)) = rest.split_first_chunk() {
            let (length, after) = after.split_first_chunk()?;
            rest = after.get(u32::from_le_bytes(*length) as usize..)?;
            pack.entries.insert(*key, bytes.len() - after.len()..bytes.len() - rest.len());
            pack.order.push(*key);
        }
        Some(Pack { bytes, ..pack })
    }

    fn entry(&self, key: &Key) -> Option<&[u8]> {
        self.entries.get(key).map(|range| &self.bytes[range.clone()])
    }

    pub fn get(&self, key: &Key) -> Option<Fragment> {
        bincode::serde::decode_from_slice(self.entry(key)?, encoding()).ok().map(|decoded| decoded.0)
    }

    /// The file that follows this one after a run that used these keys, some with new entries.
    pub fn updated(&self, used: &[(Key, Option<Vec<u8>>)], limit: usize) -> Vec<u8> {
        let (mut bytes, mut written) = (Key::default().to_vec(), FxHashSet::default());
        let mut append = |key: &Key, entry: Option<&[u8]>, limit: usize| {
            if let Some(entry) = entry.or_else(|| self.entry(key))
                && bytes.len() + HEADER_BYTES + entry.len() <= limit
                && written.insert(*key)
            {
                bytes.extend(key.iter().chain(&(entry.len() as u32).to_le_bytes()));
                bytes.extend_from_slice(entry);
            }
            bytes.len()
        };
        let latest = used.iter().fold(0, |_, (key, entry)| append(key, entry.as_deref(), limit));
        let limit = limit.min(HISTORY_BYTES.max(HISTORY_FACTOR * latest));
        self.order.iter().for_each(|key| _ = append(key, None, limit));
        let (checksum, rest) = bytes.split_at_mut(size_of::<Key>());
        checksum.copy_from_slice(&Sha256::digest(rest));
        bytes
    }
}
