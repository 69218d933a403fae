//! One application of a rule, and a whole certificate around it.

use crate::support::*;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    Parallel,
    System,
    Program,
    Atomic,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub language: Language,
    pub level: Level,
    pub rule: Rule,
    pub subject: &'static str,
    pub goal: &'static str,
    /// A `?` marks a formula that the rule reads off the premise instead of prescribing it.
    pub premises: Vec<&'static str>,
    /// The inference's own variables.
    pub vars: &'static str,
    /// Variables of the subject or the precondition that must be fresh as well.
    pub bound: &'static str,
    pub sides: Vec<(&'static str, &'static str)>,
}

/// A draft, and the number of the inference under test.
pub struct Built {
    pub draft: Draft,
    pub tested: usize,
}

impl Case {
    pub fn new(language: Language, level: Level, rule: Rule, subject: &'static str) -> Case {
        let goal = "P R G Q A";
        Case { language, level, rule, subject, goal, premises: vec![], vars: "", bound: "", sides: vec![] }
    }

    pub fn goal(self, goal: &'static str) -> Case {
        Case { goal, ..self }
    }

    pub fn vars(self, vars: &'static str) -> Case {
        Case { vars, ..self }
    }

    pub fn bound(self, bound: &'static str) -> Case {
        Case { bound, ..self }
    }

    pub fn premise(mut self, formulas: &'static str) -> Case {
        self.premises.push(formulas);
        self
    }

    pub fn side_if(mut self, applies: bool, name: &'static str, formula: &'static str) -> Case {
        self.sides.extend(applies.then_some((name, formula)));
        self
    }

    pub fn side(self, name: &'static str, formula: &'static str) -> Case {
        self.side_if(true, name, formula)
    }

    /// A side condition that an atomic body does not have.
    pub fn visible(self, name: &'static str, formula: &'static str) -> Case {
        let applies = self.level != Level::Atomic;
        self.side_if(applies, name, formula)
    }

    pub fn stable_pre(self) -> Case {
        self.visible("stable pre", "(=> (and P R) P')")
    }

    pub fn stable_post(self) -> Case {
        self.visible("stable post", "(=> (and Q R) Q')")
    }

    pub fn reflexive(self) -> Case {
        self.visible("reflexive", "(G x x)")
    }

    pub fn may_throw(&self) -> bool {
        self.language == Language::CSimpl && matches!(self.level, Level::Program | Level::Atomic)
    }

    pub fn name(&self) -> String {
        let language = if self.language == Language::Imp { "IMP" } else { "CSimpl" };
        match self.level {
            Level::Parallel | Level::System => format!("RG-{:?}", self.rule),
            Level::Program => format!("{language}-{:?}", self.rule),
            Level::Atomic => format!("{language}-Atomic-{:?}", self.rule),
        }
    }

    pub fn build(&self) -> Built {
        self.build_with("")
    }

    /// `index` is that of the component around the subject.
    pub fn build_with(&self, index: &str) -> Built {
        let mut d = Draft::new(self.language);
        let trivial =
            [("R R1 G G1", "true", self.level == Level::Atomic), ("A A1", "false", !self.may_throw())];
        for (words, value, _) in trivial.into_iter().filter(|entry| entry.2) {
            words.split(' ').for_each(|word| d.abbreviate(word, value));
        }
        d.abbreviate("Thrown", if self.may_throw() { "(and A (G v x))" } else { "false" });
        let subject = self.place(&mut d, index);
        let premises = self.premises.iter().zip(self.parts(&d, subject)).map(|(formulas, part)| {
            let judgement = d.judgement(part, &formulas.replace('?', ""));
            d.derive(judgement)
        });
        let premises: Vec<u32> = premises.collect();
        let (goal, vars) = (d.judgement(subject, self.goal), d.vars(self.vars));
        if premises.is_empty() {
            // So that there is an earlier inference to offer as a premise.
            let spare = d.system("(do skip)");
            d.add_component("", "false", spare);
            let judgement = d.judgement(Subject::System(spare), "false true true false");
            d.derive(judgement);
        }
        let tested = d.infer(self.rule, goal, &premises, &vars) as usize;
        if self.rule == Rule::Call {
            super::calls::specify(&mut d, tested);
        }
        d.finish();
        Built { draft: d, tested }
    }

    /// Makes a model that contains the subject.
    fn place(&self, d: &mut Draft, index: &str) -> Subject {
        let (subject, system) = match self.level {
            Level::Parallel => {
                d.model.init = d.term("Init");
                d.environment("x", "R");
                d.invariant("first", "Inv1");
                d.invariant("second", "Inv2");
                (d.model.guarantee, d.model.final_claim) = (d.term("G"), d.term("Final"));
                for (index, condition) in [("i", "(C i)"), ("", "(C n)"), ("j", "(C (+ j 1))")] {
                    d.component(index, condition, "(do skip)");
                }
                return Subject::Parallel;
            }
            Level::System => {
                let system = d.system(self.subject);
                (Subject::System(system), system)
            }
            Level::Program | Level::Atomic => {
                let (command, tail) = (d.command(self.subject), d.command("skip"));
                let (subject, body) = match self.level {
                    Level::Atomic => (Subject::Atomic(command), Command::Await(Term::TRUE, command)),
                    _ => (Subject::Program(command), Command::Seq(command, tail)),
                };
                let body = d.add_command(body);
                (subject, d.add_system(System::Triggered(body)))
            }
        };
        d.add_component(index, "false", system);
        subject
    }

    /// The subjects of the premises.
    fn parts(&self, d: &Draft, subject: Subject) -> Vec<Subject> {
        let atomic = self.level == Level::Atomic || matches!(self.rule, Rule::Await | Rule::AtomEvt);
        let command = if atomic { Subject::Atomic } else { Subject::Program };
        match subject {
            _ if matches!(self.rule, Rule::Conseq | Rule::Exists | Rule::Invariant) => vec![subject],
            Subject::Parallel => d.model.components.iter().map(|c| Subject::System(c.system)).collect(),
            Subject::Program(id) | Subject::Atomic(id) => {
                d.model.commands[id.index()].children().into_iter().map(command).collect()
            }
            Subject::System(id) => match d.model.systems[id.index()] {
                System::Event(event) => vec![command(d.model.events[event.index()].body)],
                System::Triggered(body) => vec![command(body)],
                System::Iter(_, body) => vec![Subject::System(body)],
                System::Seq(a, b) | System::Choice(a, b) | System::Join(a, b) => {
                    [a, b].map(Subject::System).into()
                }
            },
        }
    }
}

impl Built {
    pub fn inference(&mut self) -> &mut Inference {
        &mut self.draft.proof.derivation[self.tested]
    }

    /// Asserts that the inference under test is the one that is rejected.
    #[track_caller]
    pub fn rejected(&self, reason: Reason, words: &str) {
        let Inference { rule, conclusion, .. } = self.draft.proof.derivation[self.tested];
        let name = rules::rule_name(self.draft.model.language, conclusion.subject, rule);
        rejected(self.draft.check(), reason, &format!("inference {} ({name}): {words}", self.tested));
    }
}
