//! Grades one case.

use crate::cases::Case;
use crate::spec::{Scenario, activities};
use crate::tool::{Run, picert};
use picert_bpel::process::{ActivityKind, Process, Scope};
use std::path::Path;

/// From best to worst. The first two pass, and those from `Rejected` on fail the test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grade {
    Certified,
    /// Branches or timers race, and some runs but not all have the expected results.
    Reachable,
    NotProved,
    Unsupported,
    /// The process is valid, but it or its spec was called invalid.
    Rejected,
    Crashed,
    /// A wrong result is certified, or the expected one is certified to be impossible.
    WrongVerdict,
}

type Finding = (Grade, String);

pub fn judge(folder: &Path, case: &Case) -> Finding {
    let path = folder.join(&case.process);
    let Ok(process) = picert_bpel::read::read(&path) else {
        return refusal(&picert("import", &path, None, &[]));
    };
    let findings = case.instances().into_iter().map(|steps| {
        let scenario = Scenario::new(&process, &steps);
        if let Some(specs) = std::env::var_os("BPEL_SPECS") {
            let name =
                format!("{}.{}.{}.spec", path.file_stem().unwrap().display(), case.number, steps[0].number);
            let text = format!("{}// goal: {}\n", scenario.right(), scenario.goal());
            std::fs::write(Path::new(&specs).join(name), text).unwrap();
        }
        instance(&path, &scenario, has_race(&process)).unwrap_or_else(|finding| finding)
    });
    findings.max().unwrap_or_else(|| match picert("import", &path, None, &[]) {
        run if run.code == Some(0) => (Grade::Certified, String::new()),
        run => refusal(&run),
    })
}

fn refusal(run: &Run) -> Finding {
    let grade = match run.code {
        Some(2) => Grade::Rejected,
        Some(3) => Grade::Unsupported,
        _ => Grade::Crashed,
    };
    (grade, run.summary())
}

/// The run, if it came to a verdict.
fn decided(run: Run) -> Result<Run, Finding> {
    if matches!(run.code, Some(0 | 1)) { Ok(run) } else { Err(refusal(&run)) }
}

fn instance(path: &Path, scenario: &Scenario, has_race: bool) -> Result<Finding, Finding> {
    let flags = ["-o", "case.picert", "--no-explore", "--threads", "1"];
    let prove = |spec: &str| decided(picert("prove", path, Some(spec), &flags));
    let expected = prove(&scenario.right())?;
    if let Some(wrong) = scenario.wrong()
        && prove(&wrong)?.verdict() == "proved"
    {
        return Ok((Grade::WrongVerdict, format!("this is certified:\n{wrong}")));
    }
    if expected.verdict() == "proved" {
        return Ok((Grade::Certified, String::new()));
    }
    let explore = |spec: &str, flags: &[&str]| {
        decided(picert("explore", path, Some(spec), &[flags, &["--states", "200000"]].concat()))
    };
    let reached = explore(&scenario.assumptions, &["--reach", &scenario.goal()])?.verdict() == "reached";
    // A race excuses the missing certificate only if some run does go the other way.
    let races = has_race && explore(&scenario.right(), &[])?.verdict() == "violated";
    Ok(match (reached, races) {
        (true, true) => (Grade::Reachable, String::new()),
        (true, false) => {
            (Grade::NotProved, format!("only reachable, without a race: {}", expected.summary()))
        }
        _ if prove(&scenario.impossible())?.verdict() == "proved" => {
            (Grade::WrongVerdict, format!("this is certified impossible: {}", scenario.goal()))
        }
        _ => (Grade::NotProved, format!("nor reached: {}", expected.summary())),
    })
}

fn has_race(process: &Process) -> bool {
    let has_events = |scope: &Scope| !scope.on_events.is_empty() || !scope.on_alarms.is_empty();
    has_events(&process.root)
        || activities(process).iter().any(|activity| match &activity.kind {
            ActivityKind::Flow { branches, .. } => branches.len() > 1,
            ActivityKind::ForEach(each) => each.parallel,
            ActivityKind::Pick { alarms, .. } => !alarms.is_empty(),
            ActivityKind::Scope(scope) => has_events(scope),
            _ => false,
        })
}
