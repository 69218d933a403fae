//! Shared variables of every sort, each with its claims and with code that keeps or breaks them.

use crate::{Flaw, Generator, Range, Thread};

/// In the code, `#` is a small positive number, `$` any integer, and `~` a fresh local.
struct Gadget {
    declarations: &'static str,
    rely: Option<&'static str>,
    right: &'static [&'static str],
    wrong: &'static [&'static str],
}

const GADGETS: &[Gadget] = &[
    Gadget {
        declarations: "var count: int;\ninit count == 0;\nguarantee count' >= count;",
        rely: None,
        right: &["count := count + #;", "~ := $; count := count + ~ * ~ % 2;"],
        wrong: &["count := count - #;", "~ := count; count := count + 2; count := ~ + 1;"],
    },
    Gadget {
        declarations: "const cap: int;\nassume cap > 0;\nvar level: int;\ninit level == 0;\n\
                       invariant bounded: 0 <= level && level <= cap;",
        rely: None,
        right: &[
            "atomic { if level < cap { level := level + 1; } else { level := level / 2; } }",
            "level := (level + $) % cap;",
            "await level <= cap { level := cap - level; }",
        ],
        wrong: &["atomic { if level <= cap { level := level + 2; } }", "level := (level + #) % -2 - 1;"],
    },
    Gadget {
        declarations: "enum Phase { Idle, Busy, Done }\nvar phase: Phase;\nvar job: option<int>;\n\
                       init phase == Idle && job == none;\n\
                       invariant employed: (phase == Idle || phase == Done) <==> job == none;\n\
                       invariant paid: job != none ==> the(job) > 0;",
        rely: None,
        right: &[
            "phase, job := Busy, some(#);",
            "atomic { if phase == Busy { job := some(the(job) % 3 + 1); } else { phase := Done; } }",
            "atomic { if job != none { phase, job := Done, none; } }",
        ],
        wrong: &["phase := Busy; job := some(#);", "phase, job := Busy, some(1 - #);"],
    },
    Gadget {
        declarations: "var queue: list<int>;\ninit queue == [];\ninvariant once: distinct(queue);\n\
                       invariant natural: forall k: int :: contains(queue, k) ==> k >= 0;",
        rely: None,
        right: &[
            "atomic { if !contains(queue, #) { queue := push(queue, #); } }",
            "queue := cons(#, remove(queue, #));",
            "atomic { if len(queue) > 0 { queue := push(tail(queue), head(queue)); } }",
            "atomic { if len(queue) > 1 { queue := [queue[1]]; } }",
        ],
        wrong: &["queue := cons(#, push(queue, #));", "queue := push(remove(queue, -#), -#);"],
    },
    Gadget {
        declarations: "record Span { from: int, to: int }\nvar spans: map<int, Span>;\n\
                       init spans == (map k: int :: Span { from: 0, to: 1 });\n\
                       invariant ordered: forall k: int :: spans[k].from < spans[k].to;",
        rely: None,
        right: &[
            "spans[$ % 2] := Span { from: #, to: # + 1 };",
            "spans[#].from := spans[#].to - 1;",
            "atomic { if spans[0] != spans[#] { spans[0] := spans[#]; } }",
        ],
        wrong: &["spans[#].from := spans[#].to;", "spans[#].to := -9;"],
    },
    Gadget {
        declarations: "var marks, mirror: map<int, bool>;\ninit (forall k: int :: marks[k]) && mirror == marks;\n\
                       invariant mirrored: marks == mirror;\ninvariant marked: exists k: int :: marks[k];",
        rely: None,
        right: &[
            "marks, mirror := marks[0 := false, # := true], mirror[# := true, 0 := false];",
            "atomic { marks[#] := true; mirror := map k: int :: k == # || mirror[k]; }",
        ],
        wrong: &[
            "marks[#] := false; mirror[#] := false;",
            "marks, mirror := (map k: int :: false), (map k: int :: false);",
        ],
    },
    Gadget {
        declarations: "record Pair { key: int, on: bool }\nvar pair, copy: Pair;\ninit pair == copy;\n\
                       invariant copied: pair == copy;",
        rely: None,
        right: &[
            "atomic { pair.key := #; copy := Pair { key: #, on: copy.on }; }",
            "pair, copy := copy, Pair { key: pair.key, on: pair.on };",
        ],
        wrong: &["pair.on := !pair.on;"],
    },
    Gadget {
        declarations: "var tick, stamp: int;\nenvironment modifies tick: tick <= tick' && (tick' <= 2 || tick' == tick);\n\
                       init tick == 0 && stamp == 0;\ninvariant past: stamp <= tick;",
        rely: Some("rely tick' >= tick;"),
        right: &["~ := tick; stamp := ~;", "stamp := tick - #;"],
        wrong: &["~ := tick; stamp := ~ + #;"],
    },
    Gadget {
        declarations: "def power(k: int): int = if k <= 0 then 1 else 2 * power(k - 1);\n\
                       lemma power_positive(k: int) by induction k: power(k) >= 1;\n\
                       var size: int;\ninit size == 340282366920938463463374607431768211456;\ninvariant sized: size > 0;",
        rely: None,
        right: &["size := power($ % 4);", "size := size % 5 * (size % 5) + power(#);"],
        wrong: &["size := power(#) - 8;"],
    },
    Gadget {
        declarations: "type Id;\nconst boss: Id;\nvar owner: Id;\nvar trusted: map<Id, bool>;\n\
                       init owner == boss && (forall u: Id :: trusted[u]);\ninvariant in_good_hands: trusted[owner];",
        rely: None,
        right: &["trusted := map u: Id :: u == owner;", "owner, trusted[boss] := boss, true;"],
        wrong: &["trusted[boss] := false;"],
    },
];

impl Generator {
    /// Code that works on shared variables and leaves the tracked local alone.
    pub(crate) fn gadget(&mut self, thread: &Thread) -> String {
        let lax = if self.in_branch() { Flaw::LaxBranch } else { Flaw::LaxComponent };
        let (is_lax, which) = (self.slips(lax), self.rng.usize(..GADGETS.len()));
        let gadget = &GADGETS[if is_lax { which % 2 } else { which }];
        if is_lax {
            self.stipulate(1, "guar true;");
        }
        self.declare(gadget.declarations);
        if let Some(rely) = gadget.rely {
            self.stipulate(usize::MAX, rely);
        }
        let is_wrong = is_lax || self.slips(Flaw::Step);
        let mut code = self.pick(if is_wrong { gadget.wrong } else { gadget.right }).to_owned();
        code = code.replace('#', &self.rng.u32(1..4).to_string());
        if code.contains('~') {
            code = code.replace('~', &self.local("seen"));
        }
        if code.contains('$') {
            code = code.replace('$', &self.integer(thread, 1));
        }
        code
    }

    /// Flaws that need no code.
    pub(crate) fn flawed_declarations(&mut self) {
        if self.slips(Flaw::Init) {
            self.declare("var stock: int;\ninit stock >= 0;\ninvariant stocked: stock > 0;");
        }
        if self.slips(Flaw::Environment) {
            self.declare("var fuel: int;\ninit fuel == 2;\nenvironment modifies fuel: fuel' >= fuel - 1;");
            self.declare("invariant fuelled: fuel >= 0;");
        }
        if self.slips(Flaw::Lemma) {
            self.declare("def sum(k: int): int = if k <= 0 then 0 else k + sum(k - 1);");
            self.declare("lemma sum_positive(k: int) by induction k: sum(k) > 0;");
            self.declare("const terms: int;\ninvariant summed: sum(terms) > 0;");
        }
    }

    /// A fresh shared variable that starts at 0, or the instance's own cell of one.
    pub(crate) fn cell(&mut self, per_instance: bool) -> String {
        let name = self.name("cell");
        match self.index_type.filter(|_| per_instance) {
            Some(index) => {
                self.declare(&format!(
                    "var {name}: map<{index}, int>;\ninit forall i: {index} :: {name}[i] == 0;"
                ));
                format!("{name}[me]")
            }
            None => {
                self.declare(&format!("var {name}: int;\ninit {name} == 0;"));
                name
            }
        }
    }

    /// Adds a component that runs this statement twice.
    pub(crate) fn intruder(&mut self, contract: &str, statement: &str) {
        let name = self.name("intruder");
        self.declare(&format!(
            "component {name} {{ {contract} atomic event poke() {{ {statement} }} run {{ poke; poke; }} }}"
        ));
    }

    /// Passes a number through a shared variable, which nobody else should write meanwhile.
    pub(crate) fn relay(&mut self, thread: &mut Thread) -> String {
        use Flaw::*;
        let mut possible = vec![];
        if !thread.atomic {
            possible.extend(if self.index_type.is_some() {
                vec![Twin]
            } else {
                vec![Intruder, LaxIntruder, Outside, Intransitive, UnstableLoop]
            });
            possible.extend((self.in_branch() && self.index_type.is_none()).then_some(BranchRely));
        }
        let flaw = possible.into_iter().find(|&flaw| self.slips(flaw));
        let (cell, value, local) = (self.cell(flaw.is_none()), self.rng.i64(0..4), &thread.local);
        let (mut rely, mut code) =
            (format!("rely {cell}' == {cell};"), format!("{cell} := {value}; {local} := {cell};"));
        thread.range = Range::exactly(value);
        match flaw {
            Some(Intruder | BranchRely) => self.intruder("", &format!("{cell} := 9;")),
            Some(LaxIntruder) => self.intruder("guar true;", &format!("{cell} := 9;")),
            Some(Outside) => self.declare(&format!("environment modifies {cell}: {cell}' >= {cell};")),
            Some(Twin) => {
                self.stipulate(usize::MAX, "guar true;");
                code += &format!(" {cell} := 9;");
            }
            Some(Intransitive) => {
                self.intruder("", &format!("{cell} := {cell} + 1;"));
                rely = format!("rely {cell} <= {cell}' && {cell}' <= {cell} + 1;");
                thread.range = thread.range.plus(0, 1);
            }
            Some(UnstableLoop) => {
                self.intruder("", &format!("{cell} := 9;"));
                let seen = self.local("seen");
                return format!(
                    "{cell}, {seen} := {value}, 0; while {seen} == 0 invariant {cell} == {value} && ({seen} != 0 ==> {local} == {value}) \
                     {{ {local}, {seen} := {cell}, 1; }}"
                );
            }
            _ => {}
        }
        self.stipulate(if flaw == Some(BranchRely) { 1 } else { usize::MAX }, &rely);
        code
    }
}
