//! Loads what a command works on: a model, or a BPEL process with its spec.

use super::{Exit, Outcome, diagnostics_json};
use crate::process::Process;
use crate::terminal;
use picert_checker::Term;
use picert_explorer::{Options, Report, Unusable};
use picert_frontend::{Diagnostic, Elaborated, Rejection, RejectionKind, SourceFile};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Input {
    /// A model (*.pic), or a WS-BPEL 2.0 process (*.bpel)
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub model: PathBuf,
    /// The process's assumptions and claims [default: beside the process, as *.spec]
    #[arg(long, value_hint = clap::ValueHint::FilePath)]
    pub spec: Option<PathBuf>,
}

pub struct Loaded {
    pub model: Elaborated,
    /// What the model stands for, if it was imported.
    pub process: Option<Process>,
    /// The state to search for, if one was asked for.
    pub goal: Option<Term>,
}

impl Input {
    pub fn is_process(&self) -> bool {
        self.model.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("bpel"))
    }

    pub fn load(&self, goal: Option<&str>, json: bool) -> Outcome<Loaded> {
        let (mut model, process, formula) = if self.is_process() {
            let process = self.import(goal, json)?;
            let model = process.model().map_err(|rejection| refuse(rejection, json))?;
            let formula = process.imported.goals.first().map(|goal| goal.definition.clone());
            (model, Some(process), formula)
        } else if self.spec.is_some() {
            let cause =
                format!("--spec is for a *.bpel process; {} has its claims in it", self.model.display());
            return Err(Exit::Unusable.because(cause, json));
        } else {
            let model = picert_frontend::load(&self.model).map_err(|rejection| refuse(rejection, json))?;
            (model, None, goal.map(String::from))
        };
        let goal = formula.map(|formula| add_goal(&mut model, &formula)).transpose();
        let goal = goal.map_err(|cause| Exit::Unusable.because(format!("--reach: {cause}"), json))?;
        Ok(Loaded { model, process, goal })
    }

    pub fn import(&self, goal: Option<&str>, json: bool) -> Outcome<Process> {
        let beside = Some(self.model.with_extension("spec")).filter(|spec| spec.exists());
        let spec: Option<&Path> = self.spec.as_deref().or(beside.as_deref());
        Process::import(&self.model, spec, goal).map_err(|rejection| refuse(rejection, json))
    }
}

impl Loaded {
    /// The files that `locate` and `warnings` point into.
    pub fn files(&self) -> &[SourceFile] {
        self.process.as_ref().map_or(&self.model.files, |process| &process.files)
    }

    /// A message about the model, as it reads in the files that the user wrote.
    pub fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        match &self.process {
            Some(process) => process.relocate(&diagnostic),
            None => diagnostic,
        }
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.process.as_ref().map_or_else(|| self.model.source.warnings.clone(), Process::warnings)
    }

    pub fn explore(&self, options: &Options) -> Result<Report, Unusable> {
        let report = picert_explorer::explore(&self.model, options)?;
        Ok(match &self.process {
            Some(process) => process.retell(report),
            None => report,
        })
    }
}

pub fn refuse(rejection: Rejection, json: bool) -> Exit {
    let exit = match rejection.kind {
        RejectionKind::NonTerminating => Exit::DoesNotHold,
        RejectionKind::Unusable => Exit::Unusable,
        RejectionKind::Unavailable => Exit::Unavailable,
    };
    if json {
        return exit.with_errors(diagnostics_json(&rejection.diagnostics, &rejection.files));
    }
    terminal::warn(rejection.render(terminal::colour()));
    exit
}

/// Reads the model again with the formula as a last invariant, and takes that out of the claims.
pub fn add_goal(model: &mut Elaborated, formula: &str) -> Result<Term, String> {
    if formula.contains(';') {
        return Err("a formula has no `;`".into());
    }
    let mut name = String::from("goal");
    while model.model.invariants.iter().any(|invariant| invariant.0 == name) {
        name.push('_');
    }
    let root = &model.files[0];
    let text = format!("{}\ninvariant {name}: {formula}\n;", root.text);
    *model = picert_frontend::load_text(&root.path, &text).map_err(|rejection| {
        rejection
            .diagnostics
            .iter()
            .map(|diagnostic| diagnostic.message.as_str())
            .collect::<Vec<&str>>()
            .join("; ")
    })?;
    let position = model
        .model
        .invariants
        .iter()
        .position(|invariant| invariant.0 == name)
        .ok_or("that is no formula")?;
    model.source.invariants.remove(position);
    Ok(model.model.invariants.remove(position).1)
}
