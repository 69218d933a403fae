//! Components, event systems and events.

use crate::{Flaw, Generator, Range, Thread};

impl Generator {
    pub(crate) fn model(&mut self, seed: u64) -> String {
        self.flawed_declarations();
        for _ in 0..self.pick(&[1, 1, 2]) {
            self.component();
        }
        if self.declarations.iter().any(|text| text.contains("Worker")) {
            self.declarations.insert(0, "type Worker;".into());
        }
        let language = if self.csimpl { "language csimpl;\n" } else { "" };
        format!("model Random{seed};\n{language}{}\n", self.declarations.join("\n"))
    }

    fn component(&mut self) {
        let (index_type, condition) = self.pick(&[
            (None, ""),
            (None, ""),
            (Some("Worker"), "true"),
            (Some("int"), "0 <= me && me < 2"),
        ]);
        (self.index_type, self.contracts) = (index_type, vec![vec![]]);
        let (name, local) = (self.name("part"), self.local("x"));
        let of_all = |range: Range| match index_type {
            Some(index) => {
                format!("forall me: {index} :: {condition} ==> {}", range.of(&format!("{local}@me")))
            }
            None => range.of(&local),
        };
        let initial = Range { low: 0, high: self.rng.i64(0..=1) };
        self.declare(&format!("init {};", of_all(initial)));
        let range = self.believed(Flaw::ComponentPre, initial);
        let mut thread = Thread { local: local.clone(), range, atomic: false, depth: 2 };
        self.stipulate(1, &format!("pre {};", thread.knows()));

        let mut run = self.unstable_start(&mut thread) + &self.system(&mut thread);
        if self.chance(20) {
            run += &self.endless(&mut thread);
        } else {
            run += &self.unstable_end();
            thread.range = self.believed(Flaw::ComponentPost, thread.range);
            self.stipulate(1, &format!("post {};", thread.knows()));
            let claimed = self.believed(Flaw::Final, thread.range);
            self.declare(&format!("final {};", of_all(claimed)));
        }
        let head = index_type.map(|index| format!("(me: {index}) where {condition}")).unwrap_or_default();
        let members = [self.contracts.remove(0), std::mem::take(&mut self.members)].concat().join("\n  ");
        self.declare(&format!("component {name}{head} {{\n  {members}\n  run {{ {run} }}\n}}"));
    }

    fn unstable_start(&mut self, thread: &mut Thread) -> String {
        if !self.slips(Flaw::UnstablePre) {
            return String::new();
        }
        let cell = self.cell(false);
        self.intruder("", &format!("{cell} := 9;"));
        self.stipulate(1, &format!("pre {cell} == 0;"));
        thread.range = Range::exactly(0);
        let (name, atomic) = (self.name("read"), self.pick(&["", "atomic "]));
        self.members.push(format!(
            "{atomic}event {name}() post {} {{ {} := {cell}; }}",
            thread.knows(),
            thread.local
        ));
        format!("{name}; ")
    }

    fn unstable_end(&mut self) -> String {
        if self.index_type.is_some() || !self.slips(Flaw::UnstablePost) {
            return String::new();
        }
        let cell = self.cell(false);
        self.intruder("", &format!("{cell} := 9;"));
        self.stipulate(1, &format!("post {cell} == 1;"));
        self.declare(&format!("final {cell} == 1;"));
        let (name, atomic) = (self.name("write"), self.pick(&["", "atomic "]));
        let body = self.pick(&["@ := 1;", "atomic { @ := 0; @ := @ + 1; }"]).replace('@', &cell);
        self.members.push(format!("{atomic}event {name}() {{ {body} }}"));
        format!(" {name};")
    }

    /// One level deeper.
    fn subsystem(&mut self, thread: &mut Thread) -> String {
        let mut inner = thread.inner();
        let system = self.system(&mut inner);
        thread.range = inner.range;
        system
    }

    fn system(&mut self, thread: &mut Thread) -> String {
        match self.rng.u32(..if thread.depth == 0 { 4 } else { 9 }) {
            0..=2 => self.event(thread),
            3 => format!("do {{ {} }}", self.block(thread)),
            4 => format!("{} {}", self.subsystem(thread), self.subsystem(thread)),
            5 => {
                let mut other = thread.clone();
                let (left, right) = (self.subsystem(thread), self.subsystem(&mut other));
                thread.range = thread.range.hull(other.range);
                format!("choose {{ {left} }} or {{ {right} }}")
            }
            6 => {
                let (counter, head, step) = self.counted_loop(thread);
                format!("do {{ {counter} := 0; }} {head} {{ do {{ {step} {counter} := {counter} + 1; }} }}")
            }
            _ => self.join(thread),
        }
    }

    fn endless(&mut self, thread: &mut Thread) -> String {
        let (invariant, start) = (thread.knows(), thread.range.low);
        thread.depth = 0;
        format!(
            " loop invariant {invariant} {{ {} do {{ {} := {start}; }} }}",
            self.event(thread),
            thread.local
        )
    }

    fn event(&mut self, thread: &mut Thread) -> String {
        let (name, atomic) = (self.name("act"), self.chance(35));
        let mut inner = Thread { atomic, depth: thread.depth.max(1), ..thread.clone() };
        let pre = self.believed(Flaw::EventPre, thread.range).of(&thread.local);
        let (head, opening) = match self.rng.u32(..4) {
            0 => {
                inner.range = inner.range.plus(1, 2);
                ("(by: int) when 1 <= by && by <= 2".into(), format!("{0} := {0} + by; ", thread.local))
            }
            1 => (format!("(flag: bool) when flag || {}", self.condition(thread, 0)), String::new()),
            _ => ("()".into(), String::new()),
        };
        let body = self.block(&mut inner);
        thread.range = self.believed(Flaw::EventPost, inner.range);
        let (keyword, post) = (if atomic { "atomic event" } else { "event" }, thread.knows());
        self.members.push(format!("{keyword} {name}{head} pre {pre} post {post} {{ {opening}{body} }}"));
        format!("{name};")
    }

    /// One branch goes on with the tracked local; the other has its own.
    fn join(&mut self, thread: &mut Thread) -> String {
        thread.range = self.believed(Flaw::BranchPre, thread.range);
        self.contracts.push(vec![format!("pre {};", thread.knows())]);
        let mut main = self.subsystem(thread);
        let mut disturbance = String::new();
        if self.index_type.is_none() && self.slips(Flaw::Sibling) {
            let cell = self.cell(false);
            self.stipulate(1, &format!("rely {cell}' == {cell};"));
            main += &format!(" do {{ {cell} := 1; {} := {cell}; }}", thread.local);
            thread.range = Range::exactly(1);
            disturbance = format!("{cell} := 9; ");
        }
        thread.range = self.believed(Flaw::BranchPost, thread.range);
        self.stipulate(1, &format!("post {};", thread.knows()));
        let main = self.close_branch(&main);

        self.contracts.push(vec![]);
        let mut helper = Thread { local: self.local("y"), range: Range::exactly(0), atomic: false, depth: 0 };
        let mut side = format!("do {{ {disturbance}{} := 0; }}", helper.local);
        if disturbance.is_empty() {
            side += &format!(" {}", self.system(&mut helper));
        } else {
            self.stipulate(1, &format!("guar {0}' == {0};", thread.local));
        }
        let side = self.close_branch(&side);
        if self.chance(50) { format!("join {main} and {side}") } else { format!("join {side} and {main}") }
    }

    fn close_branch(&mut self, body: &str) -> String {
        format!("{{ {} {body} }}", self.contracts.pop().unwrap_or_default().join(" "))
    }
}
