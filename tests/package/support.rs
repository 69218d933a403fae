pub use crate::scratch::{Run, Scratch, root, skip};
use serde_json::Value;
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

pub const LOCK: &str = "// Threads count under a lock.
model Lock;
include \"../shared/limits.pic\";
type Thread;
var owner: option<Thread>;
var count: int;
init owner == none && count == floor;
invariant in_range: is_allowed(count);
guarantee count' >= count;
component worker(t: Thread) {
  local seen: int;
  rely owner == some(t) ==> owner' == owner && count' == count;
  event add(amount: int) when amount > 0 {
    await owner == none { owner := some(t); }
    seen := count;
    count := seen + amount;
    owner := none;
  }
  run { loop { add; } }
}
";

pub const LIMITS: &str = "const floor: int;
assume floor >= 1;
def is_allowed(n: int): bool = n >= 0;
";

pub const REQUIREMENTS: &str = "id,text,claims
R1,The count is never negative,in_range
R2,The count only grows,guarantee; monotone
R3,Every thread gets its turn,
";

pub const REPORT: &str = "data/report.html";
pub const INDEX: &str = "data/package.json";

pub fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// All regular files below a folder.
pub fn tree(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let (mut files, mut pending) = (BTreeMap::new(), vec![folder.to_path_buf()]);
    while let Some(path) = pending.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => pending.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => {
                let name = path.strip_prefix(folder).unwrap().to_str().unwrap().replace('\\', "/");
                files.insert(name, fs::read(&path).unwrap());
            }
        }
    }
    files
}

/// Whether the tool runs. If not, the test says that it skips.
pub fn has_tool(program: &str, flag: &str) -> bool {
    let found = Command::new(program).arg(flag).output().is_ok();
    if !found {
        skip(&format!("{program} is not installed"));
    }
    found
}

pub fn run(command: &mut Command, input: &str) -> Run {
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into());
    Run { code: output.status.code().unwrap(), stdout, stderr }
}

impl Run {
    #[track_caller]
    pub fn says(self, code: i32, words: &str) -> Run {
        let all = format!("{}{}", self.stdout, self.stderr);
        assert!(
            self.code == code && all.contains(words),
            "wanted {code} and {words:?}, got {}:\n{all}",
            self.code
        );
        self
    }
}

impl Scratch {
    /// Has `src/lock.pic`, which includes a file from beside its folder, and its certificate.
    pub fn with_lock() -> Scratch {
        let scratch = Scratch::new();
        scratch.put("shared/limits.pic", LIMITS);
        scratch.put("src/lock.pic", LOCK);
        scratch.put("table.csv", REQUIREMENTS);
        scratch.run("prove src/lock.pic").says(0, "");
        scratch
    }

    /// Also has the package of that, in `bag`.
    pub fn with_bag(flags: &str) -> Scratch {
        let scratch = Scratch::with_lock();
        scratch.run(&format!("pack src -o bag --requirements table.csv {flags}")).says(0, "bag: packed");
        scratch
    }

    /// The words of `line` are the arguments.
    pub fn command(&self, program: &str, line: &str) -> Command {
        let mut command =
            Command::new(if program == "picert" { env!("CARGO_BIN_EXE_picert") } else { program });
        command.args(line.split_whitespace()).current_dir(self.path(""));
        command
    }

    pub fn run(&self, line: &str) -> Run {
        run(&mut self.command("picert", line), "")
    }

    pub fn put(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        self.write(name, content);
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    #[track_caller]
    pub fn edit(&self, name: &str, old: &str, new: &str) {
        assert!(self.text(name).contains(old), "{name} has no {old:?}");
        self.write(name, self.text(name).replacen(old, new, 1));
    }

    /// A new scratch folder with a copy of this folder as `bag`.
    pub fn copy_of(folder: &Path) -> Scratch {
        let scratch = Scratch::new();
        tree(folder).into_iter().for_each(|(name, bytes)| scratch.put(&format!("bag/{name}"), bytes));
        scratch
    }

    /// Makes `bag` a valid bag again, as somebody who edits it would.
    pub fn rehash(&self) {
        let payload = tree(&self.path("bag/data"));
        let lines = payload.iter().map(|(name, bytes)| format!("{}  data/{name}\n", sha256(bytes)));
        self.write("bag/manifest-sha256.txt", lines.collect::<String>());
        let (info, size) = (self.text("bag/bag-info.txt"), payload.values().map(Vec::len).sum::<usize>());
        let fields = info.split("Payload-Oxum").next().unwrap();
        self.write("bag/bag-info.txt", format!("{fields}Payload-Oxum: {size}.{}\n", payload.len()));
        self.rehash_tags();
    }

    pub fn rehash_tags(&self) {
        let line = |name| format!("{}  {name}\n", sha256(&self.read(&format!("bag/{name}"))));
        self.write(
            "bag/tagmanifest-sha256.txt",
            ["bag-info.txt", "bagit.txt", "manifest-sha256.txt"].map(line).concat(),
        );
    }

    /// Replaces an input of `bag`, and its hash in the index and the report too.
    pub fn forge(&self, name: &str, content: impl AsRef<[u8]>) {
        let (old, new) = (sha256(&self.read(&format!("bag/{name}"))), sha256(content.as_ref()));
        self.write(&format!("bag/{name}"), content);
        for record in [INDEX, REPORT].map(|file| format!("bag/{file}")) {
            self.write(&record, self.text(&record).replace(&old, &new));
        }
        self.rehash();
    }

    pub fn edit_index(&self, change: impl FnOnce(&mut Value)) {
        let mut index = serde_json::from_slice(&self.read(&format!("bag/{INDEX}"))).unwrap();
        change(&mut index);
        self.write(&format!("bag/{INDEX}"), format!("{index:#}\n"));
        self.rehash();
    }

    /// The audit of `bag` exits 1, and gives this cause for this file.
    #[track_caller]
    pub fn assert_refused(&self, file: &str, cause: &str) {
        let run = self.run("audit bag --json").says(1, "refused");
        let is_it =
            |error: &Value| error["file"] == file && error["message"].as_str().unwrap().contains(cause);
        assert!(
            run.json()["errors"].as_array().unwrap().iter().any(is_it),
            "{file}: {cause}: {}",
            run.stdout
        );
    }
}
