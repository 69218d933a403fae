//! Very small programs over one variable, which stays between 0 and 2, with their claims left open.

use fastrand::Rng;

/// The parameters of a claim. Only the guarantee has the second.
pub const CLAIM_PARAMETERS: [&str; 2] = ["a", "b"];

pub struct Program {
    text: String,
    /// The name and arity of each claim.
    claims: Vec<(String, usize)>,
}

impl Program {
    /// The model, given the formula for each claim's name.
    pub fn with_claims(&self, formula: impl Fn(&str) -> String) -> String {
        let define = |(name, arity): &(String, usize)| {
            format!(
                "def {name}({}: int): bool = {};\n",
                CLAIM_PARAMETERS[..*arity].join(": int, "),
                formula(name)
            )
        };
        self.text.clone() + &self.claims.iter().map(define).collect::<String>()
    }
}

struct Generator {
    rng: Rng,
    csimpl: bool,
    claims: Vec<(String, usize)>,
    /// The events and procedures of the present component.
    members: Vec<String>,
}

#[derive(Clone, Copy)]
struct Place {
    depth: u32,
    atomic: bool,
    /// What a value may be computed from.
    operands: &'static [&'static str],
}

pub fn random(seed: u64) -> Program {
    let mut rng = Rng::with_seed(seed);
    let mut at = Generator { csimpl: rng.bool(), rng, claims: vec![], members: vec![] };
    let (language, start) = (if at.csimpl { "csimpl" } else { "imp" }, at.number());
    let mut text = format!("model M;\nlanguage {language};\nvar x: int;\ninit x == {start};\n");
    let [invariant, guarantee, last] = [&["x"][..], &["x", "x'"], &["x"]].map(|args| at.claim(args));
    text += &format!("invariant always: {invariant};\nguarantee {guarantee};\nfinal {last};\n");
    // Much interference leaves nothing to claim, and none makes no demand on stability.
    let setting = at.rng.u8(..8);
    if setting < 5 {
        let from = at.number();
        text += &format!("environment modifies x: x == {from} && x' == {};\n", (from + at.rng.u8(1..3)) % 3);
    }
    for number in 0..if setting == 5 { 2 } else { 1 } {
        let (index, operands): (_, &[&str]) =
            if setting == 6 { ("(i: int) where 0 <= i && i < 2", &["x", "i"]) } else { ("", &["x"]) };
        let depth = at.rng.u32(1..4);
        let run = at.system(Place { depth, atomic: false, operands });
        text += &format!("component c{number}{index} {{\n{}  run {{ {run} }}\n}}\n", at.members.concat());
        at.members.clear();
    }
    Program { text, claims: at.claims }
}

impl Place {
    fn inner(self) -> Place {
        Place { depth: self.depth.saturating_sub(1), ..self }
    }
}

impl Generator {
    fn number(&mut self) -> u8 {
        self.rng.u8(..3)
    }

    fn claim(&mut self, args: &[&str]) -> String {
        self.claims.push((format!("claim{}", self.claims.len()), args.len()));
        format!("claim{}({})", self.claims.len() - 1, args.join(", "))
    }

    fn value(&mut self, place: Place) -> String {
        let (operand, number) = (self.rng.choice(place.operands).unwrap(), self.number());
        if self.rng.u8(..3) == 0 { number.to_string() } else { format!("({operand} + {number}) % 3") }
    }

    fn test(&mut self) -> String {
        format!("x {} {}", self.rng.choice(["==", "!=", "!="]).unwrap(), self.number())
    }

    fn guard(&mut self) -> String {
        if self.rng.bool() { "true".into() } else { self.test() }
    }

    fn system(&mut self, place: Place) -> String {
        let (inner, kind) = (place.inner(), self.rng.u8(..if place.depth == 0 { 7 } else { 12 }));
        match kind {
            0..3 => format!("do {{ {} }}", self.statement(place)),
            3..7 => {
                let atomic = kind >= 5;
                let (guard, body) = (self.guard(), self.statement(Place { atomic, ..place }));
                let (pre, post, name) =
                    (self.claim(&["x"]), self.claim(&["x"]), format!("e{}", self.members.len()));
                let word = if atomic { "atomic event" } else { "event" };
                self.members
                    .push(format!("  {word} {name}() when {guard} pre {pre} post {post} {{ {body} }}\n"));
                name + ";"
            }
            7 => format!("{} {}", self.system(inner), self.system(inner)),
            8 => format!("choose {{ {} }} or {{ {} }}", self.system(inner), self.system(inner)),
            9 | 10 => format!("join {{ {} }} and {{ {} }}", self.system(inner), self.system(inner)),
            _ => format!("while {} {{ {} }}", self.test(), self.system(inner)),
        }
    }

    fn statement(&mut self, place: Place) -> String {
        let inner = place.inner();
        match (place.depth, self.rng.u8(..if self.csimpl { 17 } else { 9 })) {
            (0, 9) => "skip;".into(),
            (_, 10) => format!("havoc x: x' == {} && {};", self.value(place), self.guard()),
            (0, _) | (_, 0) => format!("x := {};", self.value(place)),
            (_, 1 | 2) => format!("{} {}", self.statement(inner), self.statement(inner)),
            (_, 3) => format!(
                "if {} {{ {} }} else {{ {} }}",
                self.test(),
                self.statement(inner),
                self.statement(inner)
            ),
            (_, 4) => format!("while {} {{ {} }}", self.test(), self.statement(inner)),
            (_, 5) => {
                let variant = self.rng.choice(["x", "2 - x"]).unwrap();
                format!("while {} decreases {variant} {{ {} }}", self.test(), self.statement(inner))
            }
            (_, 6..9) => {
                format!("await {} {{ {} }}", self.guard(), self.statement(Place { atomic: true, ..inner }))
            }
            (_, 9) => format!("{} skip;", self.statement(inner)),
            (_, 11) => format!("guard fault: {} {{ {} }}", self.test(), self.statement(inner)),
            (_, 12 | 13) => {
                let thrower = match self.rng.u8(..4) {
                    0 => format!("if {} {{ throw; }}", self.test()),
                    1 => format!(
                        "await {} {{ {} throw; }}",
                        self.guard(),
                        self.statement(Place { atomic: true, ..inner })
                    ),
                    _ => format!("{} throw;", self.statement(inner)),
                };
                if self.rng.u8(..8) == 0 {
                    thrower
                } else {
                    format!("try {{ {thrower} }} catch {{ {} }}", self.statement(inner))
                }
            }
            (_, 14 | 15) if !place.atomic => {
                let (body, name) =
                    (self.statement(Place { operands: &["x"], ..inner }), format!("p{}", self.members.len()));
                self.members.push(format!("  procedure {name}() throws true {{ {body} }}\n"));
                name + "();"
            }
            _ => format!(
                "if true {{ let seen = x; {} }}",
                self.statement(Place { operands: &["x", "seen"], ..inner })
            ),
        }
    }
}
