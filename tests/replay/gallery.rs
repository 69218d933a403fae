//! Processes of the core, built without the importer so that they have every constructor.

use crate::support::*;
use picert_bpel::model::*;
use picert_isabelle::Session;

pub fn exported(model: &Model) -> Session {
    let text = print(model).unwrap().text;
    export(&try_prove(&text).unwrap_or_else(|| panic!("this is not proved:\n{text}")))
}

fn origin(line: u32, name: &str) -> Origin {
    Origin::new("gallery.bpel", line, format!("activity `{name}`")).named(name)
}

fn step(line: u32, name: &str) -> Step {
    Step::new(origin(line, name))
}

fn operation(partner_link: &str, name: &str) -> Operation {
    Operation { partner_link: partner_link.into(), name: name.into() }
}

fn claim(name: &str, formula: Expr) -> Claim {
    Claim { name: name.into(), formula, origin: Origin::new("gallery.spec", 1, format!("claim `{name}`")) }
}

fn linked(step: Step, targets: &[&Name], join: Expr, sources: &[(&Name, Expr)]) -> Step {
    let targets = targets.iter().map(|&link| link.clone()).collect();
    let sources = sources.iter().map(|(link, condition)| ((*link).clone(), condition.clone())).collect();
    Step { links: Links { targets, join, sources }, ..step }
}

/// A process that never makes `total` negative.
struct Counting {
    declarations: Declarations,
    total: Name,
    input: Name,
}

impl Counting {
    fn new(total: &str, input: &str) -> Counting {
        let mut declarations = Declarations::default();
        let total = declarations.variable(total, Sort::Int, Some(Expr::int(0)));
        Counting { input: declarations.fresh(input), declarations, total }
    }

    fn total(&self) -> Expr {
        Expr::var(&self.total)
    }

    fn adding(&self, step: Step, amount: i32) -> Step {
        step.set(self.total.clone(), self.total() + Expr::int(amount))
    }

    fn reading(&self, step: Step) -> Step {
        let input = Expr::var(&self.input);
        let step = step.param(self.input.clone(), Sort::Int).when(input.clone().ge(Expr::int(0)));
        step.set(self.total.clone(), input)
    }

    fn never_negative(&self) -> Vec<Claim> {
        vec![claim("never negative", self.total().ge(Expr::int(0)))]
    }

    fn model(self, name: &str, process: Activity) -> Model {
        let (invariants, finals) = (self.never_negative(), vec![claim("", self.total().gt(Expr::int(-1)))]);
        Model {
            name: name.into(),
            notes: vec![],
            declarations: self.declarations,
            invariants,
            finals,
            process,
        }
    }

    fn flow(&mut self) -> Activity {
        let [priced, large] = ["priced", "large"].map(|link| self.declarations.link(link));
        let always = Expr::bool(true);
        let sources = [(&priced, always.clone()), (&large, self.total().gt(Expr::int(100)))];
        let catch = |line, fault: Option<&str>, handler| Catch {
            fault: fault.map(String::from),
            step: step(line, "failed"),
            handler,
        };
        let quote = Activity::Invoke {
            operation: operation("shop", "quote"),
            step: linked(self.reading(step(3, "quote")), &[], always.clone(), &sources),
            catches: vec![
                catch(4, Some("shop:sold-out"), Activity::Assign(self.adding(step(5, "fee"), 1))),
                catch(6, None, Activity::nothing()),
            ],
        };
        let review = Activity::Invoke {
            operation: operation("clerk", "review"),
            step: linked(step(8, "review"), &[&priced], Expr::link_is_true(&priced), &[]),
            catches: vec![catch(9, None, Activity::Empty(step(10, "ignore")))],
        };
        let join = linked(step(7, "gate"), &[&priced, &large], always, &[]);
        let both = Expr::link_is_true(&priced).and(Expr::link_is_true(&large));
        let branches = vec![quote, Activity::branch(join, both, review, Activity::nothing())];
        Activity::Flow { enter: step(2, "both"), links: vec![priced, large], branches }
    }

    fn pick(&mut self) -> Activity {
        let in_five = Expr::var(&self.declarations.clock()) + Expr::int(5);
        let pause = Activity::Wait { deadline: Some(Expr::int(60)), step: step(13, "pause") };
        Activity::Pick(vec![
            Arm {
                trigger: Trigger::OnMessage(operation("client", "change")),
                step: self.reading(step(11, "change")),
                body: Activity::Wait { deadline: None, step: step(12, "linger") },
            },
            Arm { trigger: Trigger::OnAlarm(Some(in_five)), step: step(13, "late"), body: pause },
            Arm { trigger: Trigger::OnAlarm(None), step: step(14, "whenever"), body: Activity::nothing() },
        ])
    }

    fn loops(&mut self) -> [Activity; 3] {
        let [counter, bound] =
            ["counter", "bound"].map(|name| self.declarations.variable(name, Sort::Int, Some(Expr::int(0))));
        let add = |line| Box::new(Activity::Assign(self.adding(step(line, "add"), 2)));
        let (small, invariants) = (self.total().lt(Expr::int(10)), || self.never_negative());
        let (first, last) = (Expr::int(1), self.total());
        [
            Activity::While {
                origin: origin(15, "fill"),
                condition: small.clone(),
                invariants: invariants(),
                body: add(16),
            },
            Activity::RepeatUntil {
                origin: origin(17, "again"),
                body: add(18),
                condition: !small,
                invariants: invariants(),
            },
            Activity::ForEach {
                enter: step(19, "each"),
                counter,
                bound,
                first,
                last,
                invariants: invariants(),
                body: add(20),
            },
        ]
    }
}

pub fn every_activity() -> Model {
    let mut counting = Counting::new("total", "amount");
    let (flow, pick, [fill, again, each]) = (counting.flow(), counting.pick(), counting.loops());
    let urgent = counting.declarations.fresh("urgent");
    let order = counting.reading(step(1, "start")).param(urgent.clone(), Sort::Bool);
    let answer = Activity::Reply { operation: operation("client", "order"), step: step(22, "answer") };
    let test = step(21, "unknown").param(urgent.clone(), Sort::Bool);
    let notify =
        Activity::Invoke { operation: operation("log", "note"), step: step(23, "note"), catches: vec![] };
    let notify_or_not = Activity::Either(vec![notify, Activity::Empty(step(24, "skipped"))]);
    let process = Activity::sequence([
        Activity::Receive { operation: operation("client", "order"), step: order },
        flow,
        pick,
        fill,
        again,
        each,
        Activity::branch(test, Expr::var(&urgent), answer, notify_or_not),
    ]);
    counting.model("Gallery", process)
}

/// Names that the model language, Isabelle or the theories of BPEL have for something else.
pub fn awkward_names() -> Model {
    let mut counting = Counting::new("process", "Done");
    for name in ["compile", "Variable", "unlinked", "s", "if", "größe", "a-b", "a.b", "end", "Receive", "7"]
    {
        counting.declarations.variable(name, Sort::string(), Some(Expr::string("*/ \"\n")));
    }
    counting.declarations.enumeration("activity", ["Parallel", "Sequence", "None", "certified_label"]);
    let receive =
        Activity::Receive { operation: operation("", "''"), step: counting.reading(step(1, "\n*/\u{202e}")) };
    let lone =
        Activity::Flow { enter: step(1, "_"), links: vec![], branches: vec![receive, Activity::nothing()] };
    let always = Activity::branch(step(1, "_"), Expr::bool(true), counting.flow(), Activity::nothing());
    let mut model = counting.model("3 theory", Activity::sequence([lone, always]));
    model.invariants[0].name = "process".into();
    model
}

/// A sequence, a pick and a list of catches, each with so many members.
pub fn wide(members: u32) -> Model {
    let counting = Counting::new("total", "amount");
    let reset = |line| step(line, "reset").set(counting.total.clone(), Expr::int(1));
    let trigger = Trigger::OnMessage(operation("client", "reset"));
    let arm = |line| Arm { trigger: trigger.clone(), step: reset(line), body: Activity::nothing() };
    let catch =
        |line| Catch { fault: Some(format!("f{line}")), step: reset(line), handler: Activity::nothing() };
    let catches = (1..=members).map(catch).collect();
    let process = Activity::sequence((1..=members).map(|line| Activity::Assign(reset(line))).chain([
        Activity::Pick((1..=members).map(arm).collect()),
        Activity::Invoke { operation: operation("shop", "quote"), step: reset(0), catches },
    ]));
    counting.model("Wide", process)
}
