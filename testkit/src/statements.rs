//! Statements of both languages, with their effect on the tracked local.

use crate::{Flaw, Generator, Range, Thread};

impl Generator {
    pub(crate) fn block(&mut self, thread: &mut Thread) -> String {
        let length = self.rng.u32(1..=2);
        (0..length).map(|_| self.statement(thread)).collect::<Vec<String>>().join(" ")
    }

    /// A block one level deeper.
    fn nested(&mut self, thread: &mut Thread, atomic: bool) -> String {
        let mut inner = Thread { atomic: thread.atomic || atomic, ..thread.inner() };
        let block = self.block(&mut inner);
        thread.range = inner.range;
        block
    }

    fn statement(&mut self, thread: &mut Thread) -> String {
        if self.csimpl && self.chance(35) {
            return self.csimpl_statement(thread);
        }
        match self.rng.u32(..if thread.depth == 0 { 8 } else { 12 }) {
            0..=2 => self.gadget(thread),
            3..=5 => self.assignment(thread),
            6 => self.relay(thread),
            7 => match self.rng.u32(..3) {
                0 => format!("skip; assert {}; {}", thread.knows(), self.assignment(thread)),
                1 => format!("await {};", thread.knows()),
                _ => format!("{} := {} % 2;", self.noise(), self.integer(thread, 2)),
            },
            8 => {
                let (test, mut other) = (self.condition(thread, 1), thread.clone());
                let yes = self.nested(thread, false);
                let no = if self.chance(60) {
                    format!(" else {{ {} }}", self.nested(&mut other, false))
                } else {
                    String::new()
                };
                thread.range = thread.range.hull(other.range);
                format!("if {test} {{ {yes} }}{no}")
            }
            9 => {
                let head = if self.chance(50) {
                    "atomic".into()
                } else {
                    format!("await {}", self.condition(thread, 0))
                };
                format!("{head} {{ {} }}", self.nested(thread, true))
            }
            _ => self.repetition(thread),
        }
    }

    fn assignment(&mut self, thread: &mut Thread) -> String {
        let (local, number, Range { low, high }) = (&thread.local, self.rng.i64(1..4), thread.range);
        let (value, range) = match self.rng.u32(..6) {
            0 => (number.to_string(), Range::exactly(number)),
            1 => (format!("{number} - {local}"), Range { low: number - high, high: number - low }),
            2 => (format!("2 * {local}"), Range { low: 2 * low, high: 2 * high }),
            3 => (format!("{local} / 2"), Range { low: low.div_euclid(2), high: high.div_euclid(2) }),
            4 => (format!("{local} + {} % 2", self.noise()), thread.range.plus(0, 1)),
            _ => (format!("{local} + {number}"), thread.range.plus(number, number)),
        };
        thread.range = range;
        format!("{local} := {value};")
    }

    /// A counter, a loop's head and the assignment that its body must make. The thread is left as
    /// it is after the loop.
    pub(crate) fn counted_loop(&mut self, thread: &mut Thread) -> (String, String, String) {
        let (counter, rounds, stride) = (self.local("round"), self.rng.i64(1..=2), self.rng.i64(1..=2));
        let start = self.believed(Flaw::LoopEntry, thread.range);
        let local = &thread.local;
        let invariant = format!(
            "0 <= {counter} && {counter} <= {rounds} && {}",
            start.of(&format!("{local} - {stride} * {counter}"))
        );
        let step = format!("{local} := {local} + {};", stride + i64::from(self.slips(Flaw::LoopBody)));
        thread.range = self.believed(Flaw::LoopExit, start.plus(rounds * stride, rounds * stride));
        let head = format!("while {counter} < {rounds} invariant {invariant}");
        (counter, head, step)
    }

    fn repetition(&mut self, thread: &mut Thread) -> String {
        let (counter, head, step) = self.counted_loop(thread);
        let variant = match () {
            () if self.slips(Flaw::NegativeVariant) => format!(" decreases -1 - {counter}"),
            () if self.slips(Flaw::GrowingVariant) => format!(" decreases {counter}"),
            () if self.chance(50) => format!(" decreases 2 - {counter}"),
            () => String::new(),
        };
        // Inside an atomic step the loop invariant would have to repeat the claims.
        let extra = if !thread.atomic && self.chance(30) { self.gadget(thread) } else { String::new() };
        format!("{counter} := 0; {head}{variant} {{ {step} {extra} {counter} := {counter} + 1; }}")
    }

    fn csimpl_statement(&mut self, thread: &mut Thread) -> String {
        let (local, Range { high, .. }) = (thread.local.clone(), thread.range);
        match self.rng.u32(..if thread.atomic || self.in_branch() { 5 } else { 7 }) {
            0 if self.slips(Flaw::Stuck) => {
                format!("havoc {local}: {local} < {local}' && {local}' <= {high};")
            }
            0 => {
                thread.range = thread.range.plus(0, 1);
                format!("havoc {local}: {local} <= {local}' && {local}' <= {local} + 1;")
            }
            1 => {
                let test = self.believed(Flaw::Fault, thread.range).of(&local);
                format!("guard in_range: {test} {{ {} }}", self.assignment(thread))
            }
            2 => {
                let (kept, before) = (self.name("kept"), thread.range);
                let between = self.assignment(thread);
                thread.range = before;
                format!("let {kept} = {local}; {between} {local} := {kept};")
            }
            3 | 4 => self.exception(thread),
            5 => self.recursion(thread),
            _ => self.throwing_call(thread),
        }
    }

    fn exception(&mut self, thread: &mut Thread) -> String {
        let throw = self.pick(&["throw;", "atomic { throw; }", "throw; skip;"]);
        let first = self.assignment(thread);
        if self.slips(Flaw::Escape) {
            return format!("{first} if {} >= {} {{ {throw} }}", thread.local, thread.range.low);
        }
        let (test, mut caught) = (self.condition(thread, 0), thread.clone());
        let (second, handler) = (self.assignment(thread), self.assignment(&mut caught));
        thread.range = thread.range.hull(caught.range);
        format!("try {{ {first} if {test} {{ {throw} }} {second} }} catch {{ {handler} }}")
    }

    fn recursion(&mut self, thread: &mut Thread) -> String {
        let (name, stride, levels) = (self.name("times"), self.rng.i64(1..=3), self.rng.i64(0..=2));
        let (least, extra) =
            (i64::from(self.slips(Flaw::ProcedurePre)), i64::from(self.slips(Flaw::ProcedurePost)));
        let keyword = self.pick(&["let", "var"]);
        self.members.push(format!(
            "procedure {name}(n: int): int pre n >= {least} post result == {stride} * n + {extra} {{ \
             if n == 0 {{ return 0; }} {keyword} below: int = {name}(n - 1); return below + {stride}; }}"
        ));
        thread.range = Range::exactly(stride * levels + extra);
        format!("{} := {name}({levels});", thread.local)
    }

    fn throwing_call(&mut self, thread: &mut Thread) -> String {
        let (name, local, Range { high, .. }) = (self.name("bump"), &thread.local, thread.range);
        let limit = high + i64::from(self.slips(Flaw::Throws));
        self.members.push(format!(
            "procedure {name}() post {local} == old({local}) + 1 && {local} <= {high} throws {local} == old({local}) && {local} >= {limit} {{ \
             if {local} >= {high} {{ throw; }} {local} := {local} + 1; }}"
        ));
        thread.range = Range { low: (thread.range.low + 1).min(high), high };
        format!("try {{ {name}(); }} catch {{ skip; }}")
    }
}
