//! What is on the disk after writing has failed or been interrupted.

use picert_files::{update_folder, write_file, write_folder};
use std::fs;
use std::path::Path;
use tempfile::TempDir;

fn names(folder: &Path) -> Vec<String> {
    let entries = folder.read_dir().unwrap();
    let mut names: Vec<String> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_folder_is_replaced_as_a_whole() {
    let scratch = TempDir::new().unwrap();
    let target = scratch.path().join("new/parent/out");
    write_folder(&target, [("old", "1")]).unwrap();
    write_folder(&target, [("inner/new", "2")]).unwrap();
    assert_eq!(
        (names(&target), fs::read(target.join("inner/new")).unwrap()),
        (vec!["inner".into()], b"2".into())
    );
    assert_eq!(names(target.parent().unwrap()), ["out"]);
}

#[test]
fn an_update_keeps_other_files_and_removes_stale_ones() {
    let scratch = TempDir::new().unwrap();
    let folder = scratch.path();
    update_folder(folder, [("a", "1"), ("mine", "1"), ("stale", "1")], &[]).unwrap();
    update_folder(folder, [("a", "2"), ("b", "2")], &[folder.join("stale")]).unwrap();
    assert_eq!(names(folder), ["a", "b", "mine"]);
    assert_eq!(fs::read(folder.join("a")).unwrap(), b"2");
}

#[test]
fn a_refusal_changes_nothing() {
    let scratch = TempDir::new().unwrap();
    let (target, file) = (scratch.path().join("out"), scratch.path().join("file"));
    write_folder(&target, [("a", "old")]).unwrap();
    write_file(&file, b"mine").unwrap();
    let outside = scratch.path().join("outside");
    for (name, words) in [
        ("../../outside", "leaves the folder"),
        (outside.to_str().unwrap(), "leaves the folder"),
        ("a", "exists"),
    ] {
        let error = write_folder(&target, [("a", "new"), (name, "")]).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
    assert!(write_folder(&file, [("a", "")]).unwrap_err().to_string().contains("is not a folder"));
    assert_eq!(names(scratch.path()), ["file", "out"]);
    assert_eq!([target.join("a"), file].map(|path| fs::read_to_string(path).unwrap()), ["old", "mine"]);
}

/// The test runs itself again, as a process that interrupts itself between two files.
#[cfg(unix)]
#[test]
fn an_interrupt_takes_effect_once_the_folder_is_whole() {
    use nix::sys::signal::{Signal, raise};
    use std::os::unix::process::ExitStatusExt;

    const FOLDER: &str = "PICERT_INTERRUPTED_FOLDER";
    if let Some(folder) = std::env::var_os(FOLDER) {
        let files =
            ["a", "b"].into_iter().inspect(|_| raise(Signal::SIGTERM).unwrap()).map(|name| (name, name));
        return write_folder(&Path::new(&folder).join("out"), files).unwrap();
    }
    let scratch = TempDir::new().unwrap();
    let mut itself = std::process::Command::new(std::env::current_exe().unwrap());
    let status = itself.arg("an_interrupt").env(FOLDER, scratch.path()).output().unwrap().status;
    assert_eq!(status.signal(), Some(Signal::SIGTERM as i32));
    assert_eq!(names(scratch.path()), ["out"]);
    assert_eq!(names(&scratch.path().join("out")), ["a", "b"]);
}
