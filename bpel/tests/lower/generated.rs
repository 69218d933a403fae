//! Random processes end in the same ways in the model as in the reference interpreter.

use crate::reference::{Activity, Kind, Scope, endings};
use crate::support::{Workshop, for_each, mark};

#[derive(Clone, Copy, Default)]
struct Allowed {
    rethrow: bool,
    compensate: bool,
    /// The outermost scopes of a handler have no compensation handler.
    in_handler: bool,
    in_flow: bool,
}

struct Generator {
    random: fastrand::Rng,
    last_id: usize,
    /// The standard leaves the order of their compensation open, and the reference picks one.
    undoes_in_flow: bool,
}

impl Generator {
    fn number(&mut self) -> usize {
        self.last_id += 1;
        self.last_id
    }

    fn of(&mut self, kind: Kind) -> Activity {
        Activity {
            id: self.number(),
            kind,
            sources: vec![],
            targets: vec![],
            suppress: self.random.u8(..4) > 0,
        }
    }

    fn activity(&mut self, depth: u8, allowed: Allowed) -> Activity {
        let kind = match self.random.u8(if depth == 0 { 0..10 } else { 6..24 }) {
            0 | 1 if allowed.compensate => Kind::Compensate,
            2 if allowed.rethrow => Kind::Rethrow,
            3 if self.random.bool() => Kind::Write,
            9 if self.random.bool() => Kind::Read,
            6 | 7 => Kind::Throw(["a", "b"][self.random.usize(..2)]),
            8 if self.random.u8(..5) == 0 => Kind::Exit,
            0..10 => Kind::Mark(self.random.u8(1..10)),
            10..14 => {
                Kind::Sequence((0..self.random.u8(2..4)).map(|_| self.activity(depth - 1, allowed)).collect())
            }
            14..17 => self.flow(depth, allowed),
            17 => Kind::If(self.random.bool(), Box::new([(); 2].map(|()| self.activity(depth - 1, allowed)))),
            18 => {
                let parallel = self.random.bool();
                let allowed = Allowed { in_flow: allowed.in_flow || parallel, ..allowed };
                Kind::Twice { parallel, scope: Box::new(self.scope(depth, allowed)) }
            }
            _ => return self.scope(depth, allowed),
        };
        self.of(kind)
    }

    fn flow(&mut self, depth: u8, allowed: Allowed) -> Kind {
        let allowed = Allowed { compensate: false, in_flow: true, ..allowed };
        let mut members: Vec<Activity> =
            (0..self.random.u8(2..4)).map(|_| self.activity(depth - 1, allowed)).collect();
        let mut links = vec![];
        for target in 1..members.len() {
            for source in 0..target {
                if self.random.bool() {
                    let link = self.number();
                    self.attach(&mut members[source], link);
                    members[target].targets.push(link);
                    links.push(link);
                }
            }
        }
        Kind::Flow(links, members)
    }

    /// Makes the activity, or one within it that a link may leave, the link's source.
    fn attach(&mut self, activity: &mut Activity, link: usize) {
        let mut inner: Vec<&mut Activity> = match &mut activity.kind {
            Kind::Sequence(members) | Kind::Flow(_, members) => members.iter_mut().collect(),
            Kind::If(_, branches) => branches.iter_mut().collect(),
            Kind::Scope(scope) => {
                let Scope { body, catch_a, catch_all, termination, .. } = &mut **scope;
                [catch_a, catch_all, termination].into_iter().flatten().chain([body]).collect()
            }
            _ => vec![],
        };
        let chosen = self.random.usize(..=(3 * inner.len())) / 3;
        match inner.get_mut(chosen) {
            Some(inner) => self.attach(inner, link),
            None => activity.sources.push((link, self.random.u8(..4) > 0)),
        }
    }

    fn scope(&mut self, depth: u8, allowed: Allowed) -> Activity {
        let has_alarm = depth > 1 && self.random.u8(..6) == 0;
        let in_flow = allowed.in_flow || has_alarm;
        let within = Allowed { compensate: false, in_handler: false, in_flow, ..allowed };
        let body = self.activity(depth - 1, within);
        let alarm = has_alarm.then(|| self.scope(depth - 1, within));
        let mut handler = |wanted: bool, rethrow| {
            let allowed = Allowed { rethrow, compensate: true, in_handler: true, in_flow: false };
            (wanted && self.random.u8(..5) < 2)
                .then(|| self.activity(self.random.clone().u8(..depth.min(3)), allowed))
        };
        let (catch_a, catch_all) = (handler(true, true), handler(true, true));
        let (termination, compensation) =
            (handler(allowed.in_flow, false), handler(!allowed.in_handler, false));
        self.undoes_in_flow |= allowed.in_flow && compensation.is_some();
        self.of(Kind::Scope(Box::new(Scope { body, alarm, catch_a, catch_all, termination, compensation })))
    }
}

fn wrap(element: &str, content: String) -> String {
    let name = element.split(' ').next().unwrap();
    if content.is_empty() { content } else { format!("<{element}>{content}</{name}>") }
}

fn xml(activity: &Activity) -> String {
    let all = |members: &[Activity]| members.iter().map(xml).collect::<String>();
    let optional = |element, handler: &Option<Activity>| wrap(element, handler.iter().map(xml).collect());
    let bare = match &activity.kind {
        Kind::Mark(digit) => mark(*digit),
        Kind::Throw(fault) => format!("#{fault}"),
        Kind::Write => "{$unset := 1}".into(),
        Kind::Read => "{$k.n := $unset}".into(),
        Kind::Rethrow => "<rethrow/>".into(),
        Kind::Exit => "<exit/>".into(),
        Kind::Compensate => "<compensate/>".into(),
        Kind::Sequence(members) => wrap("sequence", all(members)),
        Kind::Flow(links, members) => wrap(
            "flow",
            wrap("links", links.iter().map(|link| format!(r#"<link name="l{link}"/>"#)).collect())
                + &all(members),
        ),
        Kind::If(holds, branches) => {
            format!(
                "<if><condition>$x = {}</condition>{}<else>{}</else></if>",
                u8::from(!holds),
                xml(&branches[0]),
                xml(&branches[1])
            )
        }
        Kind::Twice { parallel, scope } => {
            for_each(if *parallel { "yes" } else { "no" }, ("1", "2"), "", &xml(scope))
        }
        Kind::Scope(scope) => {
            let catches = optional(r#"catch faultName="w:a""#, &scope.catch_a)
                + &optional("catchAll", &scope.catch_all);
            let others = optional("compensationHandler", &scope.compensation)
                + &optional("terminationHandler", &scope.termination);
            let alarm = scope.alarm.iter().map(|alarm| format!("<for>'PT1S'</for>{}", xml(alarm)));
            let events = wrap("eventHandlers", wrap("onAlarm", alarm.collect()));
            wrap("scope", wrap("faultHandlers", catches) + &others + &events + &xml(&scope.body))
        }
    };
    let targets = activity.targets.iter().map(|link| format!(r#"<target linkName="l{link}"/>"#));
    let sources = activity.sources.iter().map(|(link, holds)| {
        let condition = if *holds { "" } else { "<transitionCondition>false()</transitionCondition>" };
        format!(r#"<source linkName="l{link}">{condition}</source>"#)
    });
    let links = wrap("targets", targets.collect()) + &wrap("sources", sources.collect());
    let suppress = if activity.suppress { "yes" } else { "no" };
    if links.is_empty() {
        bare
    } else {
        format!(r#"<sequence suppressJoinFailure="{suppress}">{links}{bare}</sequence>"#)
    }
}

/// `BPEL_SEEDS` asks for a longer run.
#[test]
fn the_model_has_the_endings_of_the_reference() {
    let seeds = std::env::var("BPEL_SEEDS").map_or(60, |count| count.parse().unwrap());
    let (mut compared, mut racing) = (0, 0);
    for seed in 0..seeds {
        let mut generator =
            Generator { random: fastrand::Rng::with_seed(seed), last_id: 0, undoes_in_flow: false };
        let body = generator.activity(4, Allowed::default());
        let scope = Scope {
            body,
            alarm: None,
            catch_a: None,
            catch_all: None,
            termination: None,
            compensation: None,
        };
        let process = generator.of(Kind::Scope(Box::new(scope)));
        let Some(expected) = endings(&process, 3000).filter(|endings| endings.len() <= 12) else { continue };
        let expected: Vec<&str> = expected.iter().map(String::as_str).collect();
        let workshop = Workshop::running(&xml(&process));
        // Links between scopes can form a cycle that the standard forbids for the sake of compensation.
        if workshop.import("").is_err_and(|error| error.message.contains("SA00082")) {
            continue;
        }
        if generator.undoes_in_flow {
            assert!(
                expected.iter().all(|ending| workshop.can_end(ending)),
                "seed {seed}: {expected:?}\n{}",
                xml(&process)
            );
            assert!(!workshop.can_block(), "seed {seed}");
        } else {
            workshop.always_ends(&expected);
        }
        compared += 1;
        racing += u64::from(expected.len() > 1);
    }
    println!("compared {compared} processes, {racing} with several endings");
    assert!(compared > seeds / 2 && racing > seeds / 10);
}
