//! Follows the values of a process's own variables along a trace of its model.

use picert_bpel::model::Variable;
use picert_explorer::{Change, Valuation};
use std::collections::BTreeMap;

/// Ends the meaning of the flag that tells whether a value is there.
const SET: &str = " set";

pub struct Values<'a> {
    variables: &'a BTreeMap<String, Variable>,
    /// By meaning, such as `$order.quantity` or `$order.quantity set`.
    present: BTreeMap<&'a str, String>,
}

impl<'a> Values<'a> {
    pub fn new(variables: &'a BTreeMap<String, Variable>, initial: Vec<Valuation>) -> Values<'a> {
        let mut values = Values { variables, present: BTreeMap::new() };
        for Valuation { name, value } in initial {
            values.present.extend(values.meaning(&name).map(|meaning| (meaning, value)));
        }
        values
    }

    /// `None` for a status flag.
    fn meaning(&self, variable: &str) -> Option<&'a str> {
        Some(self.variables.get(variable)?.meaning.as_str()).filter(|meaning| meaning.starts_with('$'))
    }

    fn shown(&self, place: &str) -> Option<String> {
        let is_unset = self.present.get(format!("{place}{SET}").as_str()).is_some_and(|flag| flag == "false");
        self.present.get(place).map(|value| if is_unset { "unset".into() } else { readable(value) })
    }

    /// Takes a step's changes to the model's variables, and returns those to the process's.
    pub fn apply(&mut self, changes: &[Change]) -> Vec<Change> {
        let own: Vec<(&str, &Change)> =
            changes.iter().filter_map(|change| Some((self.meaning(&change.name)?, change))).collect();
        let places = own.iter().map(|(meaning, _)| meaning.strip_suffix(SET).unwrap_or(meaning));
        let before: BTreeMap<&str, String> =
            places.filter_map(|place| Some((place, self.shown(place)?))).collect();
        self.present.extend(own.iter().map(|&(meaning, change)| (meaning, change.to.clone())));
        let change =
            |(place, from): (&str, String)| Some(Change { name: place.into(), from, to: self.shown(place)? });
        before.into_iter().filter_map(change).filter(|change| change.from != change.to).collect()
    }
}

/// Each list in a process's model is a string of code points.
pub fn readable(value: &str) -> String {
    let Some((before, rest)) = value.split_once('[') else { return value.into() };
    let Some((list, after)) = rest.split_once(']') else { return value.into() };
    let code_points = list.split(", ").filter(|item| !item.is_empty());
    match code_points.map(|item| char::from_u32(item.parse().ok()?)).collect::<Option<String>>() {
        Some(text) => format!("{before}{text:?}{}", readable(after)),
        None => format!("{before}[{list}]{}", readable(after)),
    }
}
