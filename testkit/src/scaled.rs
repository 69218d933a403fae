//! Families of true models that grow in one direction each, to show how the cost grows with them.

/// A family's name, and its model of a given size.
pub type Family = (&'static str, fn(usize) -> String);

pub const FAMILIES: &[Family] = &[
    ("events-to-choose", |size| {
        with_events(size, &format!("choose {}", each(size, " or ", |n| format!("{{ add{n}; }}"))))
    }),
    ("events-in-sequence", |size| with_events(size, &each(size, " ", |n| format!("add{n};")))),
    ("statements", |size| with_body("", &statements(size))),
    ("atomic-statements", |size| with_body("", &format!("atomic {{\n{}\n}}", statements(size)))),
    ("branches", |size| with_body("", &branches(size))),
    ("atomic-branches", |size| with_body("", &format!("atomic {{\n{}\n}}", branches(size)))),
    ("variables", variables),
    ("whole-history", |size| {
        let steps = "x := x + 1;\n".repeat(size);
        format!(
            "model Scaled;\nvar x: int;\ninit x == 0;\nfinal x == {size};\ncomponent c {{ run {{ do {{\n{steps}}} }} }}\n"
        )
    }),
];

fn each(size: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..size).map(item).collect::<Vec<String>>().join(separator)
}

fn statements(size: usize) -> String {
    each(size / 2, "\n", |n| format!("seen := count;\ncount := seen + amount + {n};"))
}

fn branches(size: usize) -> String {
    each(size, "\n", |n| {
        format!("if count > {n} {{ count := count - 1; }} else {{ count := count + amount; }}")
    })
}

/// Each variable has an invariant of its own, and one step assigns them all.
fn variables(size: usize) -> String {
    let declare = |n: usize| format!("var v{n}: int; init v{n} == {n}; invariant at_least{n}: v{n} >= {n};");
    let (targets, values) =
        (each(size, ", ", |n| format!("v{n}")), each(size, ", ", |n| format!("v{n} + amount")));
    with_body(&each(size, "\n", declare), &format!("{targets} := {values};"))
}

fn with_events(size: usize, system: &str) -> String {
    under_lock(
        "",
        &each(size, "\n", |n| event(n, &format!("seen := count;\ncount := seen + amount + {n};"))),
        system,
    )
}

/// Any number of threads run these statements, each while it holds a lock.
pub fn with_body(declarations: &str, body: &str) -> String {
    under_lock(declarations, &event(0, body), "add0;")
}

fn event(number: usize, body: &str) -> String {
    format!(
        "event add{number}(amount: int) when amount > 0 {{\n\
         await owner == none {{ owner := some(t); }}\n{body}\nowner := none;\n}}"
    )
}

fn under_lock(declarations: &str, events: &str, system: &str) -> String {
    format!(
        "model Scaled;\ntype Thread;\nvar owner: option<Thread>;\nvar count: int;\n{declarations}\n\
         init owner == none && count == 0;\ninvariant never_negative: count >= 0;\n\
         component worker(t: Thread) {{\nlocal seen: int;\n\
         rely owner == some(t) ==> owner' == owner && count' == count;\n\
         {events}\nrun {{ loop {{ {system} }} }}\n}}\n"
    )
}
