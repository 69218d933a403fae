//! Sets off the names that a reader could take for a keyword, such as `True` or `fa1se`.

/// Keywords that stand where the name of a value or a type could.
const IN_FORMULAS: [&str; 8] = ["true", "false", "none", "some", "forall", "exists", "bool", "int"];
/// Commands that are written like the use of an event.
const IN_RUNS: [&str; 3] = ["skip", "done", "throw"];

/// The name of a variable, definition, variant or type.
pub(super) fn shown(name: &str) -> String {
    set_off(name, &IN_FORMULAS)
}

pub(super) fn shown_event(name: &str) -> String {
    set_off(name, &IN_RUNS)
}

fn set_off(name: &str, keywords: &[&str]) -> String {
    let misleading = keywords.iter().any(|keyword| shapes(keyword).eq(shapes(name)));
    if misleading { format!("`{name}`") } else { name.into() }
}

/// What a glance takes in: neither case nor underscores, and one shape for similar characters.
fn shapes(word: &str) -> impl Iterator<Item = char> {
    word.chars().filter(char::is_ascii_alphanumeric).map(|c| match c.to_ascii_lowercase() {
        '0' => 'o',
        '1' | 'i' => 'l',
        '5' => 's',
        other => other,
    })
}
