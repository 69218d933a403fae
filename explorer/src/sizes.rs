//! The sizes that are tried for declared types.

use crate::eval::Sizes;
use picert_checker::{Logic, Sort, SortDecl};

/// The declared types with their names, in order.
pub fn declared_types(logic: &Logic) -> Vec<(Sort, &str)> {
    let named = logic.sorts().iter().zip(0..).map(|(decl, sort)| match decl {
        SortDecl::Declared(name) => Some((Sort(sort), name.as_str())),
        _ => None,
    });
    named.flatten().collect()
}

/// Smallest first: each type alone at 2 and at 3, all at 2, then all at each size up to `largest`.
/// The types in `fixed` keep their sizes.
pub fn growing_sizes(logic: &Logic, fixed: &Sizes, largest: usize) -> Vec<Sizes> {
    let types: Vec<Sort> = declared_types(logic).iter().map(|declared| declared.0).collect();
    let all = |size: usize| -> Sizes { types.iter().map(|&sort| (sort, size)).collect() };
    let alone = |size: usize| {
        types.iter().take(4).map(move |&sort| all(1).into_iter().chain([(sort, size)]).collect())
    };
    let tried =
        [all(1)].into_iter().chain(alone(2)).chain([all(2)]).chain(alone(3)).chain((3..=largest).map(all));
    let mut distinct = vec![];
    for mut sizes in tried {
        sizes.extend(fixed);
        if !distinct.contains(&sizes) {
            distinct.push(sizes);
        }
    }
    distinct
}
