//! The Isabelle name of everything in a certificate.
//!
//! A user's name stays as it is wherever Isabelle's lexer allows, also if it hides one of
//! Isabelle's. Otherwise it gets a prime, and a number if it is taken.

use picert_checker::*;
use std::collections::{HashMap, HashSet};

/// Words that Isabelle reads as commands unless they are quoted.
const OUTER_KEYWORDS: &str = include_str!("outer_keywords.txt");

/// Tokens of the inner syntax, which no quoting turns into names. The theories free `o`.
const INNER_KEYWORDS: &str = "ALL ARG_MAX ARG_MIN CHAR CHR CONST CSUM EX GCD GREATEST INF INFM INT Int LCM \
    LEAST LIM MAX MIN MOST O OFCLASS OO PROD PROP SAT SIGMA SOME SORT_CONSTRAINT STR SUM SUP TERM THE TYPE \
    TYPEREP UN Un XCONST case choose div dvd else gchoose if in initial_segment_of let mod of powi respects \
    respects2 sat then";

/// What the record package declares beside the fields.
const RECORD_CONSTANTS: &str = "more make fields extend truncate";

/// Types that the theory mentions, and the first parts of the long names that it relies on.
const LIBRARY_TYPES: &str = "bool int list option unit string itself set com csimpl esys label xstate \
    annotated_com annotated_csimpl procedure_spec HOL Fun Groups List Option Product_Type Lattices Set \
    Builtin_Facts Computations Event_Systems Kernel_Rules Replay_Steps RG_Com IMP IMP_Variants Annotated_IMP \
    CSimpl CSimpl_Semantics CSimpl_Rules CSimpl_Variants Annotated_CSimpl BPEL_Semantics BPEL_Compile Replay_BPEL \
    local witness";

/// The prefixes of the constants that declaring a type brings along.
const TYPE_CONSTANTS: &[&str] =
    &["case_", "rec_", "ctor_", "dtor_", "ctor_rec_", "ctor_fold_", "Rep_", "Abs_"];

/// The name as outer syntax wants it.
pub fn quoted(name: &str) -> String {
    let is_keyword = OUTER_KEYWORDS.split_whitespace().any(|word| word == name);
    if is_keyword { format!("\"{name}\"") } else { name.into() }
}

/// The nearest identifier of the inner syntax.
fn identifier(name: &str) -> String {
    let start = if name.starts_with('_') { "\\<upsilon>" } else { "" };
    let reserved = name.ends_with('_') || INNER_KEYWORDS.split(' ').any(|word| word == name);
    format!("{start}{}{}", name.replace('$', "'"), if reserved { "'" } else { "" })
}

/// The first spelling of the name that is free.
pub fn variant(name: &str, is_free: impl Fn(&str) -> bool) -> String {
    let base = identifier(name);
    let numbered = (2..).map(|number| format!("{base}\\<^sub>{number}"));
    std::iter::once(base.clone()).chain(numbered).find(|name| is_free(name)).expect("numbers do not run out")
}

#[derive(Default)]
pub struct Namespace(HashSet<String>);

impl Namespace {
    fn without(words: &str) -> Namespace {
        Namespace(words.split(' ').map(String::from).collect())
    }

    pub fn contains(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    pub fn claim(&mut self, name: &str) -> String {
        self.claim_with(name, "")
    }

    /// Claims the name together with the one that Isabelle derives from it by a suffix.
    fn claim_with(&mut self, name: &str, suffix: &str) -> String {
        let name = variant(name, |name| !self.contains(name) && !self.contains(&format!("{name}{suffix}")));
        self.0.extend([name.clone(), format!("{name}{suffix}")]);
        name
    }
}

pub struct Names {
    pub theory: String,
    /// The locale with the constants, and the one that adds the assumptions.
    pub signature: String,
    pub locale: String,
    pub state_type: String,
    pub program_type: String,
    pub system_type: String,
    pub procedure_type: String,
    /// Declared types, enums and records.
    pub sorts: HashMap<Sort, String>,
    /// For a declared type its locale parameter, for a record its constructor.
    pub sort_values: HashMap<Sort, String>,
    /// The variants of an enum, the fields of a record, the witness's elements of a declared type.
    pub members: HashMap<Sort, Vec<String>>,
    /// The witness's type for each declared type.
    pub domains: HashMap<Sort, String>,
    /// Constants and state variables.
    pub globals: HashMap<Var, String>,
    pub definitions: Vec<String>,
    pub events: HashMap<EventId, String>,
    pub components: Vec<String>,
    pub procedures: Vec<String>,
    pub procedure_bodies: Vec<String>,
    pub invariants: Vec<String>,
    /// The present state and the next.
    pub state: [&'static str; 2],
    pub values: Namespace,
    own: HashMap<&'static str, String>,
    /// Every name that may hide one of Isabelle's somewhere.
    bound: HashSet<String>,
}

/// The constants that every exported theory may have.
const OWN: &[&str] = &[
    "system",
    "init",
    "environment",
    "guarantee",
    "unchanged",
    "final",
    "procedures",
    "annotated_system",
    "annotated_procedures",
    "previous",
    "nothing",
];

impl Names {
    pub fn new(theorem: &Theorem) -> Names {
        let (logic, model) = (theorem.logic(), theorem.model());
        let (mut types, mut values) =
            (Namespace::without(LIBRARY_TYPES), Namespace::without(RECORD_CONSTANTS));
        let named_sorts: Vec<(Sort, &String)> = named_sorts(logic).collect();
        let sorts: HashMap<_, _> =
            named_sorts.iter().map(|&(sort, name)| (sort, types.claim(name))).collect();
        let state_type = types.claim_with("state", "_ext");
        types.0.insert(format!("{state_type}_scheme"));
        let procedure_type = types.claim("procedure");
        let domains: HashMap<_, _> = declared_sorts(logic)
            .map(|sort| (sort, types.claim(&format!("{}_witness", sort_name(logic, sort)))))
            .collect();
        let extension = format!("{state_type}_ext");
        for name in sorts.values().chain(domains.values()).chain([&procedure_type, &extension]) {
            values.0.extend(TYPE_CONSTANTS.iter().map(|prefix| format!("{prefix}{name}")));
        }
        values.0.insert(extension);

        let mut globals = HashMap::new();
        for (kind, suffix) in [(Kind::State, "_update"), (Kind::Constant, "")] {
            for var in logic.vars_of_kind(kind) {
                globals.insert(var, values.claim_with(&logic.vars()[var.index()].name, suffix));
            }
        }
        let (stated, all) = (theorem.certificate().statement.tables.definitions.len(), logic.definitions());
        let mut definitions = claim_all(&mut values, all[..stated].iter().map(|definition| &definition.name));
        let mut members = HashMap::new();
        for &(sort, _) in &named_sorts {
            let names: Vec<&String> = match logic.sort_decl(sort) {
                SortDecl::Enum(_, variants) => variants.iter().collect(),
                SortDecl::Record(_, fields) => fields.iter().map(|field| &field.0).collect(),
                _ => continue,
            };
            members.insert(sort, claim_all(&mut values, names));
        }
        let events = theorem.outline().events.iter().flatten();
        let events = events.map(|&id| (id, values.claim(&model.events[id.index()].name))).collect();
        let components = claim_all(&mut values, model.components.iter().map(|component| &component.name));
        let procedures = claim_all(&mut values, model.procedures.iter().map(|procedure| &procedure.name));
        let invariants = claim_all(&mut values, model.invariants.iter().map(|invariant| &invariant.0));
        let has_value = |sort: Sort| !matches!(logic.sort_decl(sort), SortDecl::Enum(..));
        let sort_values = named_sorts.iter().filter(|named| has_value(named.0));
        let sort_values = sort_values.map(|&(sort, name)| (sort, values.claim(name))).collect();

        // A locale's name qualifies its facts like a type's, and is that of its predicate.
        let mut claim_locale = |name: &str| {
            let name = variant(name, |name| !types.contains(name) && !values.contains(name));
            values.0.extend([name.clone(), format!("{name}_axioms")]);
            name
        };
        let (locale, signature) =
            (claim_locale(&model.name), claim_locale(&format!("{}_signature", model.name)));
        let own = OWN.iter().map(|&name| (name, values.claim_with(name, "_update"))).collect();
        let bodies = model.procedures.iter().map(|procedure| format!("{}_body", procedure.name));
        let procedure_bodies = claim_all(&mut values, bodies);
        definitions.extend(claim_all(&mut values, all[stated..].iter().map(|definition| &definition.name)));
        for (sort, domain) in declared_sorts(logic).zip(&theorem.certificate().proof.witness.domains) {
            let elements = (1..=domain.elements.len()).map(|i| format!("{}{i}", sort_name(logic, sort)));
            members.insert(sort, claim_all(&mut values, elements));
        }

        let bound: HashSet<String> = logic.vars().iter().map(|var| identifier(&var.name)).collect();
        let stated_vars = &theorem.certificate().statement.tables.vars;
        let uses_s =
            values.contains("s") || values.contains("s'") || stated_vars.iter().any(|var| var.name == "s");
        let state = if uses_s { ["\\<sigma>", "\\<sigma>'"] } else { ["s", "s'"] };
        Names {
            theory: format!("{}_Model", plain(&model.name)),
            program_type: types.claim("program"),
            system_type: types.claim("event_system"),
            signature,
            locale,
            state_type,
            procedure_type,
            sorts,
            sort_values,
            members,
            domains,
            globals,
            definitions,
            events,
            components,
            procedures,
            procedure_bodies,
            invariants,
            state,
            values,
            own,
            bound,
        }
    }

    /// The name of one of the constants that every exported theory may have.
    pub fn own(&self, name: &str) -> &str {
        &self.own[name]
    }

    /// One of Isabelle's constants: by its long name if a name of the model may hide it.
    pub fn library<'n>(&self, long_name: &'n str) -> &'n str {
        let base = long_name.rsplit('.').next().unwrap_or(long_name);
        if self.values.contains(base) || self.bound.contains(base) { long_name } else { base }
    }
}

fn claim_all(space: &mut Namespace, names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    names.into_iter().map(|name| space.claim(name.as_ref())).collect()
}

/// Only letters, digits and inner underscores, as a file or session name needs.
fn plain(name: &str) -> String {
    let name: String = name.replace('$', "_").trim_matches('_').chars().take(100).collect();
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("M{name}") }
}

fn named_sorts(logic: &Logic) -> impl Iterator<Item = (Sort, &String)> {
    (0..).map(Sort).zip(logic.sorts()).filter_map(|(sort, decl)| match decl {
        SortDecl::Declared(name) | SortDecl::Enum(name, _) | SortDecl::Record(name, _) => Some((sort, name)),
        _ => None,
    })
}

fn sort_name(logic: &Logic, sort: Sort) -> &str {
    named_sorts(logic).find(|named| named.0 == sort).map_or("", |named| named.1)
}

pub fn declared_sorts(logic: &Logic) -> impl Iterator<Item = Sort> {
    named_sorts(logic)
        .map(|named| named.0)
        .filter(|&sort| matches!(logic.sort_decl(sort), SortDecl::Declared(_)))
}
