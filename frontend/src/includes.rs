//! Parses a file and splices in the files that it includes.

use crate::diagnostic::{Checked, Diagnostic, Report, fail};
use crate::input::Store;
use crate::syntax::{self, Item, Name};
use crate::{SourceFile, input};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

const MAX_NESTING: usize = 64;

struct Loader<'r> {
    files: Vec<SourceFile>,
    items: Vec<Item>,
    seen: HashSet<PathBuf>,
    /// The files whose `include` lines are being followed, outermost first.
    open: Vec<PathBuf>,
    store: Store<'r>,
    report: &'r mut Report,
}

/// The result has no `Include`, and only the root's `Model`.
pub fn parse_all(root: SourceFile, store: Store, report: &mut Report) -> (Vec<SourceFile>, Vec<Item>) {
    let mut loader =
        Loader { files: vec![], items: vec![], seen: HashSet::new(), open: vec![], store, report };
    loader.add(root);
    (loader.files, loader.items)
}

impl Loader<'_> {
    fn add(&mut self, file: SourceFile) {
        let (number, path) = (self.files.len(), PathBuf::from(&file.path));
        let items = syntax::parse(number, &file.text, self.report);
        self.files.push(file);
        self.seen.insert(self.store.identity(&path));
        self.open.push(self.store.identity(&path));
        for item in items {
            match item {
                Item::Include(target) => {
                    let included = self.include(path.parent().unwrap_or(Path::new("")), &target);
                    self.report.recover(included);
                }
                Item::Model(..) if number > 0 => {}
                item => self.items.push(item),
            }
        }
        self.open.pop();
    }

    fn include(&mut self, folder: &Path, target: &Name) -> Checked<()> {
        let path = folder.join(target.text.replace('\\', "/"));
        let known_as = self.store.identity(&path);
        if self.open.contains(&known_as) {
            return Diagnostic::error(target.span, format!("{} includes itself", path.display()))
                .with_note("move what both files need into a third one")
                .fail();
        }
        if self.seen.contains(&known_as) {
            return Ok(());
        }
        if self.open.len() >= MAX_NESTING {
            return fail(target.span, format!("includes are nested deeper than {MAX_NESTING}"));
        }
        // Reading a pipe that only a model names could wait for ever.
        if matches!(self.store, Store::Disk) && path.exists() && !path.is_file() && !path.is_dir() {
            return fail(target.span, format!("cannot read {}: it is not a regular file", path.display()));
        }
        match self.store.read(&path) {
            Ok(text) => {
                self.add(SourceFile { path: path.display().to_string(), text: input::normalise(&text) })
            }
            Err(cause) => return fail(target.span, format!("cannot read {}: {cause}", path.display())),
        }
        Ok(())
    }
}
