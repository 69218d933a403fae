//! Seeded random models, as text.
//!
//! The generator keeps track of the range of one local in each thread of control, and writes
//! claims and hints from it. So a model is true and provable unless it is given a flaw: one
//! wrong step or belief, on which everything after it builds. A flawed model is usually false,
//! and often a single premise of a single rule stands between it and a certificate.

mod expressions;
mod files;
mod gadgets;
pub mod scaled;
mod statements;
mod systems;

pub use files::files_below;

use fastrand::Rng;

#[derive(Clone, Debug)]
pub struct Sample {
    pub text: String,
    pub flaw: Option<Flaw>,
}

macro_rules! flaws {
    ($($name:ident),+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Flaw { $($name),+ }

        impl Flaw {
            pub const ALL: &[Flaw] = &[$(Flaw::$name),+];
        }
    };
}

#[rustfmt::skip]
flaws!(
    // A shared variable is mishandled.
    Step, Init, Environment, Lemma, LaxComponent, LaxBranch,
    // A range is believed too narrow.
    EventPre, EventPost, BranchPre, BranchPost, ComponentPre, ComponentPost, Final,
    LoopEntry, LoopBody, LoopExit, NegativeVariant, GrowingVariant,
    // Somebody writes a variable that is believed to stay put.
    Intruder, LaxIntruder, Twin, Outside, Sibling, BranchRely, Intransitive, UnstablePre, UnstablePost, UnstableLoop,
    // CSimpl only.
    Fault, Stuck, Escape, ProcedurePre, ProcedurePost, Throws
);

/// Every other seed gives a true model. The rest take the flaws in turn.
pub fn sample(seed: u64) -> Sample {
    let flaw = (seed % 2 == 1).then(|| Flaw::ALL[(seed / 2) as usize % Flaw::ALL.len()]);
    generate(seed, flaw)
}

/// A model whose claims all hold, with the hints that a proof needs.
pub fn true_model(seed: u64) -> String {
    generate(seed, None).text
}

fn generate(seed: u64, flaw: Option<Flaw>) -> Sample {
    let mut rng = Rng::with_seed(seed);
    // Not every model has a place for every flaw.
    loop {
        let csimpl = rng.bool();
        let mut generator = Generator { rng: rng.fork(), csimpl, pending: flaw, ..Generator::blank() };
        let text = generator.model(seed);
        if generator.pending.is_none() {
            return Sample { text, flaw };
        }
    }
}

/// The integers from `low` to `high`, both included.
#[derive(Clone, Copy)]
struct Range {
    low: i64,
    high: i64,
}

impl Range {
    fn exactly(value: i64) -> Range {
        Range { low: value, high: value }
    }

    fn plus(self, low: i64, high: i64) -> Range {
        Range { low: self.low + low, high: self.high + high }
    }

    fn hull(self, other: Range) -> Range {
        Range { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    fn of(self, term: &str) -> String {
        match self {
            Range { low, high } if low == high => format!("{term} == {low}"),
            Range { low, high } => format!("{low} <= {term} && {term} <= {high}"),
        }
    }
}

/// A thread of control, at some point of its code.
#[derive(Clone)]
struct Thread {
    /// The local that is tracked.
    local: String,
    range: Range,
    atomic: bool,
    /// How much deeper constructs may nest.
    depth: u32,
}

impl Thread {
    fn knows(&self) -> String {
        self.range.of(&self.local)
    }

    fn inner(&self) -> Thread {
        Thread { depth: self.depth.saturating_sub(1), ..self.clone() }
    }
}

struct Generator {
    rng: Rng,
    csimpl: bool,
    /// The flaw that has yet to be placed.
    pending: Option<Flaw>,
    names: usize,
    declarations: Vec<String>,
    /// Of the component being written.
    members: Vec<String>,
    index_type: Option<&'static str>,
    /// The clauses of that component, then of each enclosing branch of a join.
    contracts: Vec<Vec<String>>,
}

impl Generator {
    fn blank() -> Generator {
        let (declarations, members, contracts) = Default::default();
        let rng = Rng::with_seed(0);
        Generator {
            rng,
            csimpl: false,
            pending: None,
            names: 0,
            declarations,
            members,
            index_type: None,
            contracts,
        }
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())]
    }

    /// Whether to place the flaw here.
    fn slips(&mut self, flaw: Flaw) -> bool {
        let now = self.pending == Some(flaw) && self.chance(60);
        self.pending.take_if(|_| now).is_some()
    }

    /// The range, or with this flaw one that lacks one of its ends.
    fn believed(&mut self, flaw: Flaw, range: Range) -> Range {
        match (self.slips(flaw), range.low < range.high) {
            (false, _) => range,
            (true, false) => range.plus(1, 1),
            (true, true) => self.pick(&[range.plus(1, 0), range.plus(0, -1)]),
        }
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn local(&mut self, stem: &str) -> String {
        let name = self.name(stem);
        self.members.push(format!("local {name}: int;"));
        name
    }

    /// Adds a declaration, unless it is there already.
    fn declare(&mut self, text: &str) {
        if !self.declarations.iter().any(|known| known == text) {
            self.declarations.push(text.into());
        }
    }

    /// Adds a clause to the innermost `levels` contracts.
    fn stipulate(&mut self, levels: usize, clause: &str) {
        for contract in self.contracts.iter_mut().rev().take(levels) {
            if !contract.iter().any(|known| known == clause) {
                contract.push(clause.into());
            }
        }
    }

    fn in_branch(&self) -> bool {
        self.contracts.len() > 1
    }
}
