//! Keeps the evidence of earlier runs in a folder, under keys made from the obligations' content.
//!
//! It is not trusted: what it gives goes to the kernel like any other evidence. Nothing that goes
//! wrong with the folder is an error.

mod key;
mod numbering;
mod pack;

pub(crate) use key::Walk;
pub(crate) use pack::{Pack, encode};

use sha2::{Digest, Sha256};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;

/// A SHA-256.
pub(crate) type Key = [u8; 32];

const EXTENSION: &str = "evidence";
const FOLDER_VARIABLE: &str = "PICERT_CACHE";
const LIMIT_VARIABLE: &str = "PICERT_CACHE_MB";
const DEFAULT_LIMIT: u64 = 256_000_000;
/// A file is read whole by every run that uses it.
const MAX_FILE_BYTES: u64 = 64 << 20;

#[derive(Debug)]
pub struct Cache {
    folder: PathBuf,
    limit: u64,
    usage: Mutex<CacheUsage>,
}

/// What the latest run did with a cache.
#[derive(Clone, Debug, Default)]
pub struct CacheUsage {
    /// How many obligations got their evidence from it.
    pub reused: usize,
    /// Why new evidence could not be stored.
    pub trouble: Option<String>,
}

impl Cache {
    /// The cache in this folder, whose files take at most `limit` bytes.
    pub fn new(folder: PathBuf, limit: u64) -> Cache {
        Cache { folder, limit, usage: Mutex::default() }
    }

    /// The cache in `folder`, or else where the environment says. `None` if it says `off`, or if
    /// the user has no folder for caches.
    pub fn configured(folder: Option<PathBuf>) -> Result<Option<Cache>, String> {
        let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
        let folder = folder.or_else(|| match variable(FOLDER_VARIABLE) {
            Some(value) => (value != "off").then(|| value.into()),
            None => dirs::cache_dir().map(|caches| caches.join("picert")),
        });
        let Some(folder) = folder else { return Ok(None) };
        let limit = variable(LIMIT_VARIABLE).map_or(Ok(DEFAULT_LIMIT), |value| {
            let megabytes: Option<u64> = value.to_str().and_then(|text| text.parse().ok());
            let bytes = megabytes.map(|megabytes| megabytes.saturating_mul(1_000_000));
            bytes.ok_or(format!("{LIMIT_VARIABLE} must be a whole number of megabytes, not {value:?}"))
        })?;
        Ok(Some(Cache::new(folder, limit)))
    }

    pub fn usage(&self) -> CacheUsage {
        self.usage.lock().expect("nothing panics under the lock").clone()
    }

    /// The file for the models that have this in common. Another build may find other evidence,
    /// so each has files of its own.
    fn path(&self, common: Key) -> io::Result<PathBuf> {
        let program = std::env::current_exe()?.metadata()?;
        let build = format!("{} {} {:?}", env!("CARGO_PKG_VERSION"), program.len(), program.modified()?);
        let name = Sha256::new().chain_update(common).chain_update(build).finalize();
        Ok(self.folder.join(format!("{name:x}.{EXTENSION}")))
    }

    /// Empty if the file is missing, unreadable or damaged.
    pub(crate) fn load(&self, common: Key) -> Pack {
        let read = || {
            // Opening a pipe would wait for ever.
            let path = self.path(common).ok().filter(|path| path.is_file())?;
            let (file, mut bytes) = (File::open(path).ok()?, vec![]);
            (&file).take(MAX_FILE_BYTES).read_to_end(&mut bytes).ok()?;
            // Files are evicted by the time of their last use.
            _ = file.set_modified(SystemTime::now());
            Pack::from_bytes(bytes)
        };
        read().unwrap_or_default()
    }

    /// Notes the keys that a run used, and stores the entries that are new.
    pub(crate) fn store(&self, common: Key, pack: &Pack, used: &[(Key, Option<Vec<u8>>)]) {
        let reused = used.iter().filter(|entry| entry.1.is_none()).count();
        let write = || {
            let bytes = pack.updated(used, self.limit.min(MAX_FILE_BYTES) as usize);
            fs::create_dir_all(&self.folder)?;
            match self.limit.checked_sub(bytes.len() as u64) {
                Some(room) => {
                    let path = self.path(common)?;
                    self.evict(room, Some(&path))?;
                    picert_files::write_file(&path, &bytes)
                }
                None => self.evict(0, None),
            }
        };
        let written = if reused < used.len() { write() } else { Ok(()) };
        let trouble = written.err().map(|cause| format!("{}: {cause}", self.folder.display()));
        *self.usage.lock().expect("nothing panics under the lock") = CacheUsage { reused, trouble };
    }

    /// Removes the least recently used files until the others fit in `room`.
    fn evict(&self, mut room: u64, spared: Option<&Path>) -> io::Result<()> {
        let describe = |entry: fs::DirEntry| {
            let path = Some(entry.path()).filter(|path| is_ours(path) && Some(path.as_path()) != spared)?;
            let about = entry.metadata().ok()?;
            Some((about.modified().ok()?, about.len(), path))
        };
        let mut files: Vec<_> = fs::read_dir(&self.folder)?.flatten().filter_map(describe).collect();
        files.sort();
        while let Some((_, length, _)) = files.pop_if(|newest| newest.1 <= room) {
            room -= length;
        }
        // Another run may have removed it already.
        files.iter().for_each(|(_, _, path)| _ = fs::remove_file(path));
        Ok(())
    }
}

/// The folder may hold other files, which are never touched.
fn is_ours(path: &Path) -> bool {
    let stem = path.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default();
    path.extension() == Some(EXTENSION.as_ref())
        && stem.len() == 2 * size_of::<Key>()
        && stem.bytes().all(|digit| digit.is_ascii_hexdigit())
}
