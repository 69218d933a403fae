//! Seeded random processes whose runs the explorer can list in full.

use fastrand::Rng;

const DECLARATIONS: &str = "model Random; infer;
def append(k: int, a: list<int>, b: list<int>): list<int> =
  if k <= 0 then a else push(append(k - 1, a, b), b[k - 1]);
def larger(a: int, b: int): int = if a < b then b else a;
var x, y, z: int; var flag: bool; var link: option<bool>; var text: list<int>;
init x == 0 && y == 1 && 0 <= z && z <= 1 && !flag && link == none && text == [];";

/// The values of each event's parameter.
pub const INPUTS: [i32; 3] = [0, 1, 2];

struct Generator {
    rng: Rng,
    declarations: String,
    events: Vec<String>,
    names: usize,
    /// The position of the innermost branch, and the integers that the branch uses.
    position: Option<String>,
    integers: Vec<&'static str>,
}

/// A model without claims.
pub fn process(seed: u64) -> String {
    let (rng, declarations, integers) = (Rng::with_seed(seed), DECLARATIONS.into(), vec!["x", "y", "z"]);
    let mut generator = Generator { rng, declarations, events: vec![], names: 0, position: None, integers };
    let run = generator.system(9, 3);
    format!(
        "{}\ncomponent c {{\n{}\nrun {{ {run} }}\n}}\n",
        generator.declarations,
        generator.events.join("\n")
    )
}

impl Generator {
    fn variable(&mut self, stem: &str, sort: &str, value: &str) -> String {
        self.names += 1;
        let name = format!("{stem}{}", self.names);
        self.declarations += &format!("\nvar {name}: {sort}; init {name} == {value};");
        name
    }

    fn shares_all(&self) -> bool {
        self.integers.len() > 1
    }

    fn integer(&mut self) -> &'static str {
        self.integers[self.rng.usize(..self.integers.len())]
    }

    fn value(&mut self) -> String {
        let (a, b, number) = (self.integer(), self.integer(), self.rng.i32(-1..4));
        match self.rng.usize(..11) {
            0 => number.to_string(),
            1 | 2 => "p".into(),
            3 => format!("{a} + p"),
            4 => format!("{a} - {b}"),
            5 => format!("2 * {a}"),
            6 => format!("({a} + p) % 3"),
            7 => format!("larger({a}, p)"),
            8 => format!("(if {} then {a} else {number})", self.condition()),
            _ => format!("{a} + {number}"),
        }
    }

    fn condition(&mut self) -> String {
        let (a, b, number) = (self.integer(), self.integer(), self.rng.i32(0..3));
        match self.rng.usize(..if self.shares_all() { 8 } else { 7 }) {
            0 => format!("{a} == {number}"),
            1 => format!("{a} <= {number}"),
            2 => format!("{a} > p"),
            3 => format!("({a} != p || {b} < {number})"),
            4 => format!("{a} < {b}"),
            5 => "flag".into(),
            6 => "link == some(true)".into(),
            _ => format!("len(text) > {number}"),
        }
    }

    fn assignment(&mut self) -> String {
        match self.rng.usize(..if self.shares_all() { 12 } else { 3 }) {
            1 => format!("flag := {};", self.condition()),
            2 => format!("link := some({});", self.condition()),
            3 => format!("text := push(text, {});", self.integer()),
            4 => "text := append(2, text, [7, 8]);".into(),
            5 => "x, y := y, x;".into(),
            _ => format!("{} := {};", self.integer(), self.value()),
        }
    }

    fn event(&mut self, guard: &str, body: &str) -> String {
        let number = self.events.len() + 1;
        let moves =
            self.position.as_ref().map_or(String::new(), |position| format!("{position} := {number};"));
        self.events.push(format!(
            "atomic event e{number}(p: int) when 0 <= p && p <= 2 && {guard} {{ {body} {moves} }}"
        ));
        format!("e{number};")
    }

    fn step(&mut self, guard: &str) -> String {
        let body: String = (0..self.rng.usize(1..3)).map(|_| self.assignment()).collect();
        self.event(guard, &body)
    }

    fn system(&mut self, size: usize, depth: usize) -> String {
        let left = self.rng.usize(1..size.max(2));
        let right = size.saturating_sub(left);
        match self.rng.usize(..if depth == 0 { 3 } else { 8 }) {
            _ if size <= 1 => {
                let guard = if self.rng.usize(..10) == 0 { self.condition() } else { "true".into() };
                self.step(&guard)
            }
            0..3 => format!("{} {}", self.system(left, depth), self.system(right, depth)),
            3 | 4 => {
                let test = self.condition();
                let (yes, no) = (self.step(&test), self.step(&format!("!({test})")));
                format!("choose {{ {yes} {} }} or {{ {no} }}", self.system(size - 1, depth - 1))
            }
            5 if size > 4 => self.join(&[2, 1, 1, 1], depth - 1),
            5 | 6 if right > 1 => self.join(&[left, right / 2, right / 2], depth - 1),
            5 | 6 => self.join(&[left, right], depth - 1),
            _ => self.counted_loop(size / 2, depth - 1),
        }
    }

    fn join(&mut self, sizes: &[usize], depth: usize) -> String {
        let positions: Vec<String> = sizes.iter().map(|_| self.variable("position", "int", "0")).collect();
        let reset =
            self.event("true", &positions.iter().map(|name| format!("{name} := 0;")).collect::<String>());
        let (outer, shared) = (self.position.take(), self.integers.clone());
        let (apart, mut branches) = (self.rng.bool(), vec![]);
        for (number, (position, &size)) in positions.into_iter().zip(sizes).enumerate() {
            self.position = Some(position);
            self.integers = if apart { vec![shared[number % shared.len()]] } else { shared.clone() };
            branches.push(format!("{{ {} }}", self.system(size, depth)));
        }
        (self.position, self.integers) = (outer, shared);
        format!("{reset} join {}", branches.join(" and "))
    }

    /// It goes round as often as an input says, or twice.
    fn counted_loop(&mut self, size: usize, depth: usize) -> String {
        let (left, go) = (self.variable("left", "int", "0"), self.variable("go", "bool", "false"));
        let laps = if self.rng.bool() { "p" } else { "2" };
        let start = self.event("true", &format!("{left}, {go} := {laps}, {laps} > 0;"));
        let count = self.event("true", &format!("{left}, {go} := {left} - 1, {left} > 1;"));
        let body = self.system(size, depth);
        let lap = if self.rng.bool() { format!("{body} {count}") } else { format!("{count} {body}") };
        format!("{start} while {go} {{ {lap} }}")
    }
}
