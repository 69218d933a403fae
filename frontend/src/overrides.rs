//! Puts each `override` in the place of the declaration that it replaces.

use crate::diagnostic::{Checked, Diagnostic, Report};
use crate::syntax::{Component, Item, Name};

/// Each is looked for among all declarations.
const MAX_OVERRIDES: usize = 1000;

/// The result has no `Override`. Of two for one name, the later wins.
pub fn apply(items: Vec<Item>, report: &mut Report) -> Vec<Item> {
    let (overrides, mut items): (Vec<Item>, Vec<Item>) =
        items.into_iter().partition(|item| matches!(item, Item::Override(..)));
    for (number, item) in overrides.into_iter().enumerate() {
        if let Item::Override(component, replacement) = item {
            if let (MAX_OVERRIDES, Some((_, name))) = (number, key(&replacement)) {
                report.add(Diagnostic::error(
                    name.span,
                    format!("a model may have at most {MAX_OVERRIDES} overrides"),
                ));
                break;
            }
            report.recover(replace(&mut items, component.as_ref(), *replacement));
        }
    }
    items
}

/// The keyword and name of a declaration that can be overridden.
fn key(item: &Item) -> Option<(&'static str, &Name)> {
    match item {
        Item::Definition(definition) => Some(("def", &definition.name)),
        Item::Inline(inline) => Some(("inline", &inline.name)),
        Item::Event(event) => Some(("event", &event.name)),
        Item::Invariant(name, _) => Some(("invariant", name)),
        Item::Lemma(lemma) => Some(("lemma", &lemma.name)),
        Item::Procedure(procedure) => Some(("procedure", &procedure.name)),
        _ => None,
    }
}

fn replace(items: &mut [Item], within: Option<&Name>, replacement: Item) -> Checked<()> {
    let (keyword, name) = key(&replacement).expect("the parser admits only these after `override`");
    let mut candidates: Vec<&mut Item> = vec![];
    for item in items {
        match item {
            Item::Component(Component { name, members, .. }) => {
                if within.is_none_or(|within| within.text == name.text) {
                    candidates.extend(members);
                }
            }
            item => candidates.extend(within.is_none().then_some(item)),
        }
    }
    let name_of = |item: &Item| key(item).filter(|key| key.0 == keyword).map(|key| key.1.clone());
    let names: Vec<Option<Name>> = candidates.iter().map(|item| name_of(item)).collect();
    let mut found = names.iter().enumerate().filter_map(|(position, old)| {
        old.as_ref().filter(|old| old.text == name.text).map(|old| (position, old.span))
    });
    match (found.next(), found.next()) {
        (Some((position, _)), None) => *candidates[position] = replacement,
        (Some((_, first)), Some((_, second))) => {
            return Diagnostic::error(
                name.span,
                format!("more than one {keyword} is called `{}`", name.text),
            )
            .with_label(first, "this one")
            .with_label(second, "and this one")
            .with_note(format!("name its component: `override {keyword} component.{}`", name.text))
            .fail();
        }
        (None, _) => {
            let place = within.map_or(String::new(), |component| format!(" in `{}`", component.text));
            return Diagnostic::error(
                name.span,
                format!("there is no {keyword} `{}`{place} to override", name.text),
            )
            .suggest(&name.text, names.iter().flatten().map(|old| old.text.as_str()))
            .fail();
        }
    }
    Ok(())
}
