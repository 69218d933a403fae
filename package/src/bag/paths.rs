//! Which paths a bag may hold. Nothing here looks at the disk.

use crate::text::is_deceptive;
use std::path::{Component, Path, PathBuf};

/// Why this is not the plain name of a file inside a folder, if it is not.
pub fn objection(path: &str) -> Option<&'static str> {
    let has_drive = matches!(path.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic());
    if path.starts_with(['/', '\\']) || has_drive || path.split(['/', '\\']).any(|part| part == "..") {
        Some("leaves the package")
    } else if path.contains(|c| c == '\\' || is_deceptive(c)) {
        Some("has a backslash or a control character")
    } else if path.split('/').any(|part| matches!(part, "" | ".") || part.trim() != part) {
        Some("has a part that is empty, or starts or ends with a space")
    } else {
        None
    }
}

/// Resolves `.` and `..`. `None` if the path climbs out of where it starts.
pub fn normalised(path: &Path) -> Option<PathBuf> {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => plain.pop().then_some(())?,
            part => plain.push(part),
        }
    }
    Some(plain)
}

/// The name of a relative path in a bag, if it stays inside and is Unicode.
pub fn name_of(path: &Path) -> Option<String> {
    let plain = normalised(path)?;
    let parts = plain.components().map(|part| match part {
        Component::Normal(name) => name.to_str(),
        _ => None,
    });
    Some(parts.collect::<Option<Vec<&str>>>()?.join("/"))
}

/// The deepest folder that holds all these folders.
pub fn common_folder<'a>(folders: impl IntoIterator<Item = &'a Path>) -> PathBuf {
    let mut folders = folders.into_iter();
    let mut common = folders.next().map(Path::to_path_buf).unwrap_or_default();
    for folder in folders {
        while !folder.starts_with(&common) && common.pop() {}
    }
    common
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_relative_paths_are_admitted() {
        for path in ["/a", "../a", "data/../../a", "data\\..\\a", "C:a", "\\\\host\\a"] {
            assert_eq!(objection(path), Some("leaves the package"), "{path}");
        }
        for (path, word) in [("a\nb", "control"), ("a\\b", "backslash"), ("a//b", "empty"), ("a ", "space")] {
            assert!(objection(path).unwrap().contains(word), "{path}");
        }
        assert_eq!(objection("data/a b/<ü>..pic"), None);
    }

    #[test]
    fn a_name_may_climb_only_as_far_as_it_went_down() {
        assert_eq!(name_of(Path::new("a/./b/../c")).as_deref(), Some("a/c"));
        assert_eq!(name_of(Path::new("a/../../a/c")), None);
        assert_eq!(name_of(Path::new("/a")), None);
    }
}
