//! A comparison as text.

use super::{Change, Comparison, Difference, Status};
use crate::text::{counted, printable};
use std::fmt::{self, Display, Formatter};

fn write_change(out: &mut Formatter, change: &Change) -> fmt::Result {
    writeln!(out, "  {}", printable(&change.to_string()))?;
    if change.old.is_some() && change.old == change.new {
        return writeln!(out, "    it reads the same, but a definition, type or parameter under it differs");
    }
    for (sign, text) in [('-', &change.old), ('+', &change.new)] {
        text.iter().try_for_each(|text| writeln!(out, "    {sign} {}", printable(text)))?;
    }
    Ok(())
}

impl Display for Difference {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let summary = match self.status {
            Status::Identical => "identical",
            Status::ProofOnly => "only the proof changed",
            Status::Changed if self.changes.is_empty() => {
                "the statement changed, but only in names, order or unused parts"
            }
            Status::Changed => "the statement changed",
            Status::Added => "added",
            Status::Removed => "removed",
        };
        writeln!(out, "{}: {summary}", self.name)?;
        self.changes.iter().try_for_each(|change| write_change(out, change))?;
        if self.diff.is_empty() { Ok(()) } else { writeln!(out, "\n{}", self.diff) }
    }
}

impl Display for Comparison {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let (same, different): (Vec<_>, Vec<_>) =
            self.certificates.iter().partition(|difference| difference.status == Status::Identical);
        different.iter().try_for_each(|difference| difference.fmt(out))?;
        if !self.requirements.is_empty() {
            writeln!(out, "the requirements changed")?;
        }
        self.requirements.iter().try_for_each(|change| write_change(out, change))?;
        if same.is_empty() {
            Ok(())
        } else {
            writeln!(out, "{} identical", counted(same.len(), "certificate"))
        }
    }
}
