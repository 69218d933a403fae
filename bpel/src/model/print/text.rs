//! Lines of text, each with its origin.

use super::{Origin, Printing, refuse};

/// The model language reads at most 16 MiB.
const MOST_BYTES: usize = 15 << 20;
const LONGEST_COMMENT: usize = 400;

#[derive(Default)]
pub struct Text {
    text: String,
    origins: Vec<Option<Origin>>,
}

/// Users' text for either kind of comment: one line that cannot end the comment or disguise code.
pub fn inert(text: &str) -> String {
    let mut safe = String::new();
    for (count, character) in text.chars().enumerate() {
        match character {
            _ if count == LONGEST_COMMENT => return safe + "...",
            '/' if safe.ends_with('*') => safe += "\\/",
            ' '..='~' => safe.push(character),
            _ if character.is_alphanumeric() => safe.push(character),
            _ => safe.extend(character.escape_default()),
        }
    }
    safe
}

impl Text {
    pub fn line(&mut self, indent: usize, line: impl AsRef<str>, origin: Option<&Origin>) {
        self.text.extend([&"  ".repeat(indent), line.as_ref().trim_end(), "\n"]);
        self.origins.push(origin.cloned());
    }

    pub fn comment(&mut self, indent: usize, comment: &str, origin: Option<&Origin>) {
        self.line(indent, format!("// {}", inert(comment)), origin);
    }

    /// A comment on what follows. It leaves out the file, so the text is the same wherever that lies.
    pub fn introduce(&mut self, indent: usize, origin: &Origin) {
        match (origin.line, origin.description.as_str()) {
            (_, "") => {}
            (0, description) => self.comment(indent, description, Some(origin)),
            (line, description) => self.comment(indent, &format!("line {line}: {description}"), Some(origin)),
        }
    }

    /// A blank line, unless there is one or nothing to set apart.
    pub fn gap(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.line(0, "", None);
        }
    }

    pub fn append(&mut self, other: Text) {
        self.text += &other.text;
        self.origins.extend(other.origins);
    }

    pub fn expect_room(&self, origin: &Origin) -> Printing<()> {
        if self.text.len() > MOST_BYTES {
            return refuse(origin, format!("the model of this process exceeds {} MiB", MOST_BYTES >> 20));
        }
        Ok(())
    }

    pub fn finish(self) -> (String, Vec<Option<Origin>>) {
        (self.text, self.origins)
    }
}
