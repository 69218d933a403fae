use super::input::Input;
use super::{Exit, Outcome};
use crate::terminal;
use num_bigint::BigInt;
use picert_explorer::{Options, Verdict};
use std::str::FromStr;

const MAX_VALUES: usize = 1000;

/// Searches small instances of a model for an interleaving that breaks a claim
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The number of elements of a declared type [default: 1 to 3]
    #[arg(long, value_name = "TYPE=N", value_parser = named::<usize>)]
    size: Vec<(String, usize)>,
    /// The value of an integer constant, or of every cell of a constant map
    #[arg(long = "const", value_name = "NAME=N", value_parser = named::<BigInt>)]
    constants: Vec<(String, BigInt)>,
    /// The values of an event's integer parameter, such as size=4,16 or alloc.timeout=-1..2
    #[arg(long, value_name = "NAME=VALUES", value_parser = named::<Values>)]
    arg: Vec<(String, Values)>,
    /// How many instances run of a component that has very many [default: 2 and 3]
    #[arg(long, value_name = "N")]
    instances: Option<usize>,
    /// Never trigger this event
    #[arg(long, value_name = "EVENT")]
    without: Vec<String>,
    /// Look for a state in which this formula holds, and exit 0 only on finding one
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    reach: Option<String>,
    /// Stop after about this many states
    #[arg(long, value_name = "N", default_value_t = Options::default().states)]
    states: usize,
    /// Run only the plain breadth-first search
    #[arg(long)]
    no_reduction: bool,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone)]
struct Values(Vec<BigInt>);

impl FromStr for Values {
    type Err = String;

    fn from_str(text: &str) -> Result<Values, String> {
        let mut values = vec![];
        for item in text.split(',') {
            let number =
                |text: &str| text.trim().parse::<BigInt>().map_err(|_| format!("`{text}` is not an integer"));
            let (first, last) = item.split_once("..").unwrap_or((item, item));
            let (first, last) = (number(first)?, number(last)?);
            if last < first {
                return Err(format!("the range `{item}` is empty"));
            }
            let range = std::iter::successors(Some(first), |value| (*value < last).then(|| value + 1));
            values.extend(range.take(MAX_VALUES + 1));
            if values.len() > MAX_VALUES {
                return Err(format!("that is more than {MAX_VALUES} values"));
            }
        }
        Ok(Values(values))
    }
}

fn named<T: FromStr<Err: ToString>>(text: &str) -> Result<(String, T), String> {
    let (name, value) = text.split_once('=').ok_or("expected a name, `=` and a value")?;
    Ok((name.trim().into(), value.trim().parse().map_err(|cause: T::Err| cause.to_string())?))
}

pub fn run(arguments: Arguments) -> Outcome {
    let json = arguments.json;
    let loaded = arguments.input.load(arguments.reach.as_deref(), json)?;
    let options = Options {
        sizes: arguments.size.into_iter().collect(),
        constants: arguments.constants.into_iter().collect(),
        parameters: arguments.arg.into_iter().map(|(name, values)| (name, values.0)).collect(),
        instances: arguments.instances,
        without: arguments.without,
        goal: loaded.goal,
        states: arguments.states,
        reduce: !arguments.no_reduction,
    };
    let report = loaded.explore(&options).map_err(|cause| Exit::Unusable.because(cause, json))?;
    if json {
        terminal::say_json(&serde_json::json!(report));
    } else {
        terminal::say(report.to_string());
    }
    Ok(match report.verdict {
        Verdict::NoViolation | Verdict::Reached => Exit::Holds,
        Verdict::Violated | Verdict::NotReached | Verdict::NoInitialState => Exit::DoesNotHold,
        Verdict::NoInitialStateFound => Exit::Unavailable,
    })
}
