//! Describes all that the tactic can see of an obligation, without the numbers that an edit shifts.
//!
//! A walk from the obligation numbers terms, variables, definitions and lemmas as it meets them.
//! The tactic and the prover go by structure and never by number, so two obligations with one
//! description get the same evidence, in the walk's numbers.

use super::Key;
use super::numbering::Numbering;
use crate::fragment::{Entry, Fragment};
use crate::tactic::Background;
use crate::vocabulary::{Clause, Purpose, Role, Vocabulary};
use picert_checker::*;
use picert_frontend::Hint;
use sha2::{Digest, Sha256};
use std::hash::{Hash, Hasher};
use std::mem::discriminant;

/// Archives hold a whole sequence's history, so that reading them all would take quadratic time.
const MAX_ARCHIVED_TERMS: usize = 20_000;

const TERMS: usize = 0;
const VARS: usize = 1;
const DEFINITIONS: usize = 2;
const LEMMAS: usize = 3;

/// Collects what `Hash` writes, which tells any two values of one type apart.
#[derive(Clone, Default)]
struct Description(Vec<u8>);

impl Hasher for Description {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    /// Most numbers are small, so they take seven bits a byte.
    fn write_usize(&mut self, mut number: usize) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    fn write_isize(&mut self, number: isize) {
        self.write_usize(number as usize);
    }

    fn write_u32(&mut self, number: u32) {
        self.write_usize(number as usize);
    }

    fn finish(&self) -> u64 {
        unreachable!("a description is hashed by SHA-256")
    }
}

#[derive(Clone)]
pub struct Walk<'a> {
    logic: &'a Logic,
    background: Background<'a>,
    met: [Numbering; 4],
    description: Description,
    /// By term: whether the vocabulary's `labels` or `past` has it.
    is_marked: Vec<bool>,
    /// The marked terms that were met.
    marked: Vec<Term>,
    /// The bodies of the archives that were met but not yet entered.
    archived: Vec<Term>,
    common: Common,
}

/// What all obligations share is walked once.
#[derive(Clone, Default)]
struct Common {
    key: Key,
    met: [usize; 4],
    marked: usize,
    /// The lemmas that are hypotheses of every later obligation.
    lemmas: Vec<usize>,
}

impl<'a> Walk<'a> {
    pub fn new(logic: &'a Logic, background: Background<'a>) -> Walk<'a> {
        // A new field that the tactic reads must be described below.
        let Vocabulary {
            roles: _,
            invariants,
            labels,
            witnesses: _,
            past,
            instances: _,
            parameters: _,
            lemmas,
            sites: _,
        } = background.vocabulary;
        let sizes = [logic.mark().terms, logic.vars().len(), logic.definitions().len(), lemmas.len()];
        let mut walk = Walk {
            logic,
            background,
            met: sizes.map(Numbering::new),
            description: Description::default(),
            is_marked: vec![false; sizes[TERMS]],
            marked: vec![],
            archived: vec![],
            common: Common::default(),
        };
        for term in labels.keys().map(|literal| literal.term()).chain(past.iter().copied()) {
            walk.is_marked[term.index()] = true;
        }
        let is_automatic = |&number: &usize| lemmas[number].purpose == (Purpose::Written { explicit: false });
        let automatic: Vec<usize> = (0..lemmas.len()).filter(is_automatic).collect();
        walk.write(logic.sorts());
        walk.list(VARS, logic.vars_of_kind(Kind::State).iter().map(|var| var.0));
        walk.terms(background.agenda.citable(Origin::WitnessInit).assumptions);
        walk.list(LEMMAS, automatic.iter().map(|&number| number as u32));
        walk.list(DEFINITIONS, invariants.iter().map(|def| def.0));
        walk.complete();
        walk.enter_archives(usize::MAX);
        let (key, met) = (walk.digest(), walk.met.each_ref().map(|met| met.entries().len()));
        walk.common = Common { key, met, marked: walk.marked.len(), lemmas: automatic };
        walk
    }

    /// The key of what all obligations share: types, state, assumptions, invariants and lemmas.
    pub fn common_key(&self) -> Key {
        self.common.key
    }

    /// Forgets the previous obligation and walks this one, up to its archives.
    pub fn visit(&mut self, Obligation { origin, formula }: Obligation) {
        self.met.iter_mut().zip(self.common.met).for_each(|(met, common)| met.truncate(common));
        self.marked.truncate(self.common.marked);
        self.archived.clear();
        self.description.0.clear();
        self.write((self.common.key, discriminant(&origin)));
        self.meet(TERMS, formula.0);
        let Background { proof, vocabulary, .. } = self.background;
        match origin {
            Origin::Inference(number, _) => self.vars(&proof.derivation[number].vars),
            Origin::Lemma(number) => {
                let hints = &vocabulary.lemmas[number].hints;
                self.write(hints.len());
                hints.iter().for_each(|hint| self.hint(hint));
            }
            Origin::WitnessAssumptions | Origin::WitnessInit => {}
        }
        self.complete();
    }

    /// The key of the obligation just visited, unless its archives are too large.
    pub fn key(&mut self, origin: Origin) -> Option<Key> {
        self.enter_archives(self.met[TERMS].entries().len() + MAX_ARCHIVED_TERMS).then_some(())?;
        let available = self.background.agenda.citable(origin).lemmas.len();
        self.write(self.common.lemmas.partition_point(|&number| number < available));
        let lemmas = self.met[LEMMAS].entries().iter();
        self.description.0.extend(lemmas.map(|&number| u8::from((number as usize) < available)));
        Some(self.digest())
    }

    /// How many terms have been met.
    pub fn extent(&self) -> usize {
        self.met[TERMS].entries().len()
    }

    pub fn is_within(&self, extent: usize, term: Term) -> bool {
        self.met[TERMS].position(term.0).is_some_and(|position| (position as usize) < extent)
    }

    /// Leaves `view` only the marks of the terms that were met. The tactic may build a term that
    /// happens to be marked for some other event, and that must not steer it.
    pub fn restrict(&self, view: &mut Vocabulary) {
        let Vocabulary { labels, past, .. } = self.background.vocabulary;
        let literals = self.marked.iter().flat_map(|&term| both_signs(term));
        view.labels = literals.filter_map(|literal| Some((literal, *labels.get(&literal)?))).collect();
        view.past = self.marked.iter().copied().filter(|term| past.contains(term)).collect();
    }

    /// Changes the fragment from the model's numbers to the walk's, if it met all that is shared.
    pub fn detach(&self, fragment: &mut Fragment) -> Option<()> {
        self.renumber(fragment, Numbering::position)
    }

    /// The reverse of `detach`.
    pub fn attach(&self, fragment: &mut Fragment) -> Option<()> {
        self.renumber(fragment, Numbering::entry)
    }

    fn renumber(&self, fragment: &mut Fragment, map: fn(&Numbering, u32) -> Option<u32>) -> Option<()> {
        let change = |table: usize, number: &mut u32| map(&self.met[table], *number).map(|new| *number = new);
        for entry in &fragment.sorts {
            if let Entry::Shared(sort) = entry {
                self.logic.sorts().get(sort.index())?;
            }
        }
        for entry in &mut fragment.vars {
            if let Entry::Shared(var) = entry {
                change(VARS, &mut var.0)?;
            }
        }
        for entry in &mut fragment.terms {
            match entry {
                Entry::Shared(term) => change(TERMS, &mut term.0)?,
                Entry::Own(Node { op: Op::Call(def), .. }) => change(DEFINITIONS, &mut def.0)?,
                Entry::Own(_) => {}
            }
        }
        for step in &mut fragment.steps {
            if let Step::Lemma(number) = step {
                change(LEMMAS, number)?;
            }
        }
        Some(())
    }

    fn digest(&self) -> Key {
        Sha256::digest(&self.description.0).into()
    }

    fn write(&mut self, value: impl Hash) {
        value.hash(&mut self.description);
    }

    fn meet(&mut self, table: usize, number: u32) {
        let position = self.met[table].meet(number);
        self.write(position);
    }

    fn list(&mut self, table: usize, numbers: impl ExactSizeIterator<Item = u32>) {
        self.write(numbers.len());
        numbers.for_each(|number| self.meet(table, number));
    }

    fn terms(&mut self, terms: &[Term]) {
        self.list(TERMS, terms.iter().map(|term| term.0));
    }

    fn vars(&mut self, vars: &[Var]) {
        self.list(VARS, vars.iter().map(|var| var.0));
    }

    /// Describes all that was met, and all that is met on the way.
    fn complete(&mut self) {
        loop {
            if let Some(term) = self.met[TERMS].next_new() {
                self.describe_term(Term(term));
            } else if let Some(var) = self.met[VARS].next_new() {
                self.describe_var(Var(var));
            } else if let Some(def) = self.met[DEFINITIONS].next_new() {
                self.describe_definition(Def(def));
            } else if let Some(lemma) = self.met[LEMMAS].next_new() {
                self.write(self.background.proof.lemmas[lemma as usize].params.len());
                self.meet(TERMS, self.background.agenda.lemmas[lemma as usize].0);
            } else {
                return;
            }
        }
    }

    /// Says whether it got through them all before it had met `limit` terms.
    fn enter_archives(&mut self, limit: usize) -> bool {
        while self.extent() < limit {
            let Some(body) = self.archived.pop() else { return true };
            self.meet(TERMS, body.0);
            self.complete();
        }
        false
    }

    fn describe_term(&mut self, term: Term) {
        let (op, is_marked) = (self.logic.op(term), self.is_marked[term.index()]);
        self.write(discriminant(op));
        match op {
            Op::Var(var) | Op::Lambda(var) => self.meet(VARS, var.0),
            Op::Forall(vars) | Op::Exists(vars) => self.vars(vars),
            Op::Call(def) => self.meet(DEFINITIONS, def.0),
            _ => self.write(op),
        }
        self.terms(self.logic.args(term));
        self.write(is_marked);
        if is_marked {
            let Vocabulary { labels, past, .. } = self.background.vocabulary;
            let clause = |literal| labels.get(&literal).map(|label| discriminant::<Clause>(&label.clause));
            self.write((both_signs(term).map(clause), past.contains(&term)));
            self.marked.push(term);
        }
    }

    fn describe_var(&mut self, var: Var) {
        let Background { source, vocabulary, .. } = self.background;
        let VarDecl { name, sort, kind } = &self.logic.vars()[var.index()];
        self.write((name, sort, *kind as u8, vocabulary.instances.contains(&var), source.triggers.get(&var)));
        self.terms(vocabulary.witnesses.get(&var).copied().as_slice());
    }

    /// Its name is left out: those of generated definitions are numbered through the whole model.
    fn describe_definition(&mut self, def: Def) {
        let Background { source, vocabulary, .. } = self.background;
        let Definition { name: _, params, result, body } = self.logic.definition(def);
        let role = vocabulary.roles.get(&def);
        self.write((result, source.opaque.contains(&def), role.map(discriminant)));
        self.vars(params);
        match role {
            Some(Role::Archive) => return self.archived.push(*body),
            Some(Role::Written(label)) => self.write(discriminant(&label.clause)),
            Some(&Role::Preorder { shared, reflexive, transitive }) => {
                self.write(shared);
                self.list(LEMMAS, [reflexive as u32, transitive as u32].into_iter());
            }
            Some(&Role::Valid(lemma)) => self.meet(LEMMAS, lemma as u32),
            Some(Role::Invariants | Role::Relation) | None => {}
        }
        self.meet(TERMS, body.0);
    }

    fn hint(&mut self, hint: &Hint) {
        self.write(discriminant(hint));
        match hint {
            Hint::Assert(conjunct) => self.meet(TERMS, conjunct.term.0),
            Hint::Unfold { call, .. } => self.meet(TERMS, call.0),
            Hint::Lemma { lemma, args, .. } => {
                self.meet(LEMMAS, *lemma as u32);
                self.terms(args);
            }
            Hint::Fact { fact, args, .. } => {
                self.write(fact);
                self.terms(args);
            }
        }
    }
}

fn both_signs(term: Term) -> [Literal; 2] {
    [Literal(2 * term.0), Literal(2 * term.0 + 1)]
}
