//! The table of expected results.

use std::collections::BTreeMap;
use std::path::Path;

pub struct Table {
    /// Each maps the header's names to its cells.
    pub rows: Vec<BTreeMap<String, String>>,
}

pub struct Case {
    pub process: String,
    pub number: usize,
    pub steps: Vec<Step>,
}

pub struct Step {
    pub number: usize,
    pub operation: String,
    pub input: String,
    pub kind: String,
    pub value: String,
}

impl Table {
    pub fn load(path: &Path) -> Table {
        let text =
            std::fs::read_to_string(path).unwrap_or_else(|cause| panic!("{}: {cause}", path.display()));
        let mut lines = text.lines().filter(|line| !line.is_empty());
        let header = lines.next().expect("a header");
        let row = |line: &str| {
            let cells = line.split('\t').chain(std::iter::repeat(""));
            header.split('\t').zip(cells).map(|(name, cell)| (name.into(), cell.into())).collect()
        };
        Table { rows: lines.map(row).collect() }
    }

    pub fn cases(&self) -> Vec<Case> {
        let mut cases: BTreeMap<(&str, usize), Vec<Step>> = BTreeMap::new();
        for row in &self.rows {
            cases.entry((&row["process"], row["case"].parse().unwrap())).or_default().push(Step {
                number: row["step"].parse().unwrap(),
                operation: row["operation"].clone(),
                input: row["input"].clone(),
                kind: row["expected_kind"].clone(),
                value: row["expected_value"].clone(),
            });
        }
        let cases = cases.into_iter().map(|((process, number), mut steps)| {
            steps.sort_by_key(|step| step.number);
            Case { process: process.into(), number, steps }
        });
        cases.collect()
    }
}

impl Step {
    /// The operation of the process that this step calls.
    pub fn message(&self) -> Option<&'static str> {
        match self.operation.as_str() {
            "sync" => Some("startProcessSync"),
            "sync_string" => Some("startProcessSyncString"),
            "async" => Some("startProcessAsync"),
            _ => None,
        }
    }
}

impl Case {
    pub fn broken_rule(&self) -> Option<&str> {
        self.steps.iter().find(|step| step.kind == "rejected").map(|step| step.value.as_str())
    }

    /// The steps of each instance. The suite correlates on the integer sent, so another integer starts another.
    pub fn instances(&self) -> Vec<Vec<&Step>> {
        let mut instances: Vec<Vec<&Step>> = vec![];
        for step in &self.steps {
            let known = instances.iter().position(|steps| steps[0].input == step.input);
            match (step.message(), known) {
                (Some(_), Some(known)) => instances[known].push(step),
                (Some(_), None) => instances.push(vec![step]),
                (None, _) if step.operation == "partner" && step.kind != "none" => {
                    instances.last_mut().expect("the partner is asked after a call").push(step);
                }
                (None, _) => {}
            }
        }
        instances
    }
}
