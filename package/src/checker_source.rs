//! The checker as a crate of its own, with all that it needs to build offline.
//!
//! A lock file has the hash of a dependency's archive, not of its files. So a package holds the
//! archives, and their unpacked files follow from them.

use crate::bag::{self, Files};
use crate::{Error, Result};
use include_dir::{Dir, DirEntry, include_dir};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

/// A link to the checker's folder, which `cargo package` turns into a copy.
static SOURCE: Dir = include_dir!("$CARGO_MANIFEST_DIR/checker/src");
const MANIFEST: &str = include_str!("../checker/Cargo.toml.in");
const LOCK: &str = include_str!("../checker/Cargo.lock.in");
const LICENSE: &str = include_str!("../checker/LICENSE");
pub const LOCK_FILE: &str = "Cargo.lock";

const CONFIGURATION: &str = "\
[source.crates-io]
replace-with = \"vendored\"

[source.vendored]
directory = \"vendor\"
";
const MAX_ARCHIVE_BYTES: u64 = 64 << 20;

pub struct Dependency {
    pub name: String,
    pub version: String,
    pub checksum: String,
}

/// The crate without its dependencies.
pub fn own_files() -> Files {
    let versioned = |text: &str| text.replace("@VERSION@", env!("CARGO_PKG_VERSION")).into_bytes();
    let mut files = Files::from([
        ("Cargo.toml".into(), versioned(MANIFEST)),
        (LOCK_FILE.into(), versioned(LOCK)),
        ("LICENSE".into(), LICENSE.into()),
    ]);
    let mut pending: Vec<&DirEntry> = SOURCE.entries().iter().collect();
    while let Some(entry) = pending.pop() {
        pending.extend(entry.children());
        if let (Some(file), Some(name)) = (entry.as_file(), bag::paths::name_of(entry.path()))
            && name.ends_with(".rs")
        {
            files.insert(format!("src/{name}"), file.contents().into());
        }
    }
    files
}

pub fn own_dependencies() -> Vec<Dependency> {
    dependencies(LOCK)
}

/// Reads a lock file that is known to be one of ours.
pub fn dependencies(lock: &str) -> Vec<Dependency> {
    let dependency = |block: &str| {
        let field = |key: &str| {
            block.lines().find_map(|line| Some(line.strip_prefix(key)?.trim_matches('"').to_owned()))
        };
        Some(Dependency {
            name: field("name = ")?,
            version: field("version = ")?,
            checksum: field("checksum = ")?,
        })
    };
    lock.split("[[package]]").filter_map(dependency).collect()
}

impl Dependency {
    fn folder(&self) -> String {
        format!("{}-{}", self.name, self.version)
    }

    /// Relative to the crate.
    pub fn archive(&self) -> String {
        format!("crates/{}.crate", self.folder())
    }

    /// The files of an archive that has this dependency's checksum, as a folder that cargo can use.
    pub fn unpack(&self, archive: &[u8]) -> io::Result<Files> {
        let (mut files, folder) = (Files::new(), self.folder() + "/");
        for entry in tar::Archive::new(flate2::read::GzDecoder::new(archive)).entries()? {
            let mut entry = entry?;
            let name = bag::paths::name_of(&entry.path()?).unwrap_or_default();
            if let Some(name) = name.strip_prefix(&folder).filter(|_| entry.header().entry_type().is_file()) {
                entry.read_to_end(files.entry(name.into()).or_default())?;
            }
        }
        let checksums = serde_json::json!({ "files": bag::hashes(&files), "package": self.checksum });
        files.insert(".cargo-checksum.json".into(), checksums.to_string().into());
        Ok(bag::within(&format!("vendor/{folder}"), files).collect())
    }

    /// The archive, if cargo has downloaded it.
    fn cached(&self) -> Option<(String, Vec<u8>)> {
        let home =
            env::var_os("CARGO_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cargo")))?;
        let archives = fs::read_dir(home.join("registry/cache")).ok()?.flatten().filter_map(|registry| {
            bag::read_file(&registry.path().join(self.folder() + ".crate"), MAX_ARCHIVE_BYTES).ok()
        });
        archives
            .into_iter()
            .find(|bytes| bag::sha256(bytes) == self.checksum)
            .map(|bytes| (self.archive(), bytes))
    }
}

/// Makes cargo take the dependencies from `vendor/`.
pub fn configuration() -> (String, Vec<u8>) {
    (".cargo/config.toml".into(), CONFIGURATION.into())
}

/// The archives of this checker's dependencies, from cargo's cache or else through `cargo fetch`.
pub fn own_archives() -> Result<Files> {
    let unavailable =
        |cause: String| Error::unavailable(format!("cannot get the checker's dependencies: {cause}"));
    let cached = || -> std::result::Result<Files, String> {
        let absent = |wanted: &Dependency| format!("cargo's cache has no archive of {}", wanted.folder());
        own_dependencies().iter().map(|wanted| wanted.cached().ok_or_else(|| absent(wanted))).collect()
    };
    cached().or_else(|absent| {
        fetch().map_err(|cause| unavailable(format!("{absent}, and `cargo fetch` failed: {cause}")))?;
        cached().map_err(unavailable)
    })
}

fn fetch() -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    for (name, bytes) in own_files() {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap_or(Path::new("")))?;
        fs::write(path, bytes)?;
    }
    let output = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["fetch", "--locked", "--quiet", "--manifest-path"])
        .arg(folder.path().join("Cargo.toml"))
        .stdin(Stdio::null())
        .output()?;
    if output.status.success() {
        Ok(())
    } else {
        Err(io::Error::other(String::from_utf8_lossy(&output.stderr).trim()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn workspace_file(path: &str) -> String {
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)).unwrap()
    }

    #[test]
    fn the_bundled_checker_has_the_dependencies_that_the_workspace_tests() {
        let names = |manifest: &str| -> Vec<String> {
            let lines = manifest.lines().skip_while(|line| *line != "[dependencies]").skip(1);
            lines.map_while(|line| Some(line.split_once([' ', '.'])?.0.into())).collect()
        };
        assert!(names(MANIFEST).contains(&"sha2".into()));
        assert_eq!(names(MANIFEST), names(&workspace_file("checker/Cargo.toml")));
        let tested = dependencies(&workspace_file("Cargo.lock"));
        for bundled in own_dependencies() {
            let is_tested = tested.iter().any(|other| other.checksum == bundled.checksum);
            assert!(is_tested, "Cargo.lock has no {}; run package/checker/update-lock", bundled.folder());
        }
    }
}
