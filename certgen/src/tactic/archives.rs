//! Opens the definitions into which checkpoints have folded earlier steps.

use super::Tactic;
use super::hypotheses::Age;
use super::script::Because;
use picert_checker::*;

impl Tactic<'_> {
    /// Notes the archives in a hypothesis that is not taken apart: one itself, or a disjunction.
    pub(super) fn note_archives(&mut self, hypothesis: Term) {
        for archive in self.background.vocabulary.archives_in(self.logic, hypothesis) {
            if self.known.first_time(self.logic.literal(archive.0), Age::Archived) {
                self.known.archives.push(archive);
            }
        }
    }

    /// Learns what is in each archive that is still shut. Returns whether there was one.
    pub(super) fn open_archives(&mut self) -> Result<bool> {
        let shut = self.known.archives[self.known.opened_archives..].to_vec();
        self.known.opened_archives = self.known.archives.len();
        for &(call, _) in &shut {
            let (mut contents, mut follows) = self.unfold(call, true)?;
            if let Op::Exists(vars) = self.logic.op(contents.term()).clone() {
                let fresh = self.fresh_copies(&vars)?;
                let step = self.add(Step::Skolemize(contents.term(), fresh))?;
                (contents, follows) = (self.script.clause(step)[1], follows.then(step));
            }
            let (fact, because) = match self.known.reason(self.logic.literal(call)) {
                Some(holds) => (contents, holds.clone().and(&follows)),
                None => self.conditional(call, contents, follows)?,
            };
            let because = self.script.resolve(&[fact], because);
            self.learn(fact, because, Age::Past)?;
        }
        Ok(!shut.is_empty())
    }

    /// `call ==> contents`, for an archive that only one branch of a disjunction has.
    fn conditional(&mut self, call: Term, contents: Literal, follows: Because) -> Result<(Literal, Because)> {
        let formula =
            if contents.is_positive() { contents.term() } else { self.logic.not(contents.term())? };
        let implication = self.logic.implies(call, formula)?;
        let assumes = Because::step(self.add(Step::Connective(implication, 0))?);
        let because = assumes.and(&follows).then(self.add(Step::Connective(implication, 1))?);
        Ok((self.logic.literal(implication), because))
    }
}
