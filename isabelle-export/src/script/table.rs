//! The script's tables of types, terms and theorems. theories/replay/script.ML reads them.

use crate::plan::Plan;
use picert_checker::*;
use std::collections::HashMap;
use std::fmt::{self, Display};

/// A HOL term: even if the whole script shares it, odd if it belongs to one refutation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Node(pub usize);

impl Display for Node {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// Each item after a space.
pub fn spaced(items: impl IntoIterator<Item = impl Display>) -> String {
    use fmt::Write;
    items.into_iter().fold(String::new(), |mut text, item| {
        write!(text, " {item}").expect("a string takes any text");
        text
    })
}

/// The terms of the refutation that is being written.
#[derive(Default)]
struct Local {
    items: Vec<String>,
    nodes: HashMap<Term, Node>,
}

pub struct Table<'a> {
    pub plan: &'a Plan<'a>,
    /// A copy, in which the kernel's functions find their terms again.
    pub logic: Logic,
    pub lines: Vec<String>,
    /// The line's number in its own table, for the lines that are worth writing only once.
    numbers: HashMap<String, usize>,
    types: usize,
    terms: usize,
    theorems: usize,
    /// No two of the kernel's terms share a node, as literals are told apart by their nodes.
    nodes: HashMap<Term, Node>,
    /// The constant for an operator at the sorts of its arguments and result.
    operators: HashMap<(Op, Vec<Sort>), Node>,
    local: Option<Local>,
}

impl<'a> Table<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Table<'a> {
        Table {
            plan,
            logic: plan.logic.clone(),
            lines: vec![],
            numbers: HashMap::new(),
            types: 0,
            terms: 0,
            theorems: 0,
            nodes: HashMap::new(),
            operators: HashMap::new(),
            local: None,
        }
    }

    /// Adds a line that yields a theorem, and returns that theorem's number.
    pub fn theorem(&mut self, line: String) -> usize {
        self.lines.push(line);
        self.theorems += 1;
        self.theorems - 1
    }

    fn once(&mut self, line: String, add: impl FnOnce(&mut Self, String) -> usize) -> usize {
        if let Some(&number) = self.numbers.get(&line) {
            return number;
        }
        let number = add(self, line.clone());
        self.numbers.insert(line, number);
        number
    }

    /// The theorems that a `facts` or `flipped` line names.
    pub fn facts(&mut self, line: String) -> usize {
        self.once(line, Self::theorem)
    }

    fn next_term(&mut self) -> usize {
        self.terms += 1;
        2 * (self.terms - 1)
    }

    fn add_term(&mut self, line: String) -> usize {
        self.lines.push(line);
        self.next_term()
    }

    fn shared(&mut self, item: String) -> Node {
        Node(self.once(format!("term {item}"), Self::add_term))
    }

    fn fresh(&mut self, item: String) -> Node {
        match &mut self.local {
            Some(local) => {
                local.items.push(item);
                Node(2 * local.items.len() - 1)
            }
            None => Node(self.add_term(format!("term {item}"))),
        }
    }

    pub fn begin_refutation(&mut self) {
        self.local = Some(Local::default());
    }

    /// Forgets the refutation's own terms, and returns their items.
    pub fn end_refutation(&mut self) -> Vec<String> {
        self.local.take().unwrap_or_default().items
    }

    /// A term in Isabelle's inner syntax.
    pub fn read(&mut self, text: &str) -> Node {
        Node(self.once(format!("read {text}"), Self::add_term))
    }

    /// A variable that is none of the kernel's. Each name goes with one type only.
    pub fn variable(&mut self, name: &str, hol_type: &str) -> Node {
        let hol_type = self.once(format!("type {hol_type}"), |table, line| {
            table.lines.push(line);
            table.types += 1;
            table.types - 1
        });
        self.shared(format!("var {name}_{hol_type} {hol_type}"))
    }

    /// A logical variable.
    pub fn var(&mut self, var: Var) -> Node {
        self.variable(&format!("v{}", var.0), &self.plan.types().of(self.logic.var_sort(var)))
    }

    pub fn vars(&mut self, vars: &[Var]) -> Vec<Node> {
        vars.iter().map(|&var| self.var(var)).collect()
    }

    /// The first `count` of: the present state, the next.
    pub fn states(&mut self, count: usize) -> Vec<Node> {
        ["s", "t"][..count].iter().map(|name| self.variable(name, &self.plan.types().state())).collect()
    }

    pub fn apply(&mut self, function: Node, arguments: &[Node]) -> Node {
        self.shared(format!("a {function}{}", spaced(arguments)))
    }

    /// A polymorphic constant at the type that these arguments give it.
    pub fn constant(&mut self, name: &str, arguments: &[Node]) -> Node {
        self.shared(format!("const {name}{}", spaced(arguments)))
    }

    pub fn lambda(&mut self, vars: &[Node], body: Node) -> Node {
        vars.iter().rfold(body, |body, var| self.shared(format!("abs {var} {body}")))
    }

    pub fn substitute(&mut self, body: Node, bindings: &[(Node, Node)]) -> Node {
        if bindings.is_empty() {
            return body;
        }
        self.shared(format!("subst {body}{}", spaced(bindings.iter().flat_map(|&(var, value)| [var, value]))))
    }

    /// The state variable's value in this state.
    pub fn field(&mut self, var: Var, state: Node) -> Node {
        let (types, name) = (self.plan.types(), &self.plan.names.globals[&var]);
        let field = self.read(&format!("{name} :: {} \\<Rightarrow> _", types.state()));
        self.apply(field, &[state])
    }

    /// Makes a definition of the proof, and returns the number of its theorem.
    pub fn define(&mut self, def: Def) -> usize {
        let Definition { params, result, body, .. } = self.plan.logic.definition(def);
        let (vars, body) = (self.vars(params), self.term(*body));
        let function = self.lambda(&vars, body);
        let theorem = self.theorem(format!("define {} {function}", self.plan.names.definitions[def.index()]));
        let (sorts, constant) = (self.plan.types().sorts_of(params), Node(self.next_term()));
        self.operators.insert((Op::Call(def), [sorts, vec![*result]].concat()), constant);
        theorem
    }

    pub fn terms(&mut self, terms: &[Term]) -> Vec<Node> {
        terms.iter().map(|&term| self.term(term)).collect()
    }

    pub fn term(&mut self, term: Term) -> Node {
        let local = self.local.as_ref().and_then(|local| local.nodes.get(&term));
        if let Some(&node) = self.nodes.get(&term).or(local) {
            return node;
        }
        let node = self.translate(term);
        self.local.as_mut().map_or(&mut self.nodes, |local| &mut local.nodes).insert(term, node);
        node
    }

    fn translate(&mut self, term: Term) -> Node {
        let (op, args) = (self.logic.op(term).clone(), self.logic.args(term).to_vec());
        let mut sorts: Vec<Sort> = args.iter().chain([&term]).map(|&term| self.logic.sort_of(term)).collect();
        let args = self.terms(&args);
        match op {
            Op::Var(var) => match self.logic.kind(var) {
                Kind::Logical => self.var(var),
                Kind::Constant => self.read(&self.plan.names.globals[&var]),
                kind => {
                    let next = usize::from(kind == Kind::Next);
                    let state = self.states(2)[next];
                    self.field(Var(var.0 - next as u32), state)
                }
            },
            Op::Int(value) => self.shared(format!("int {value}")),
            Op::Forall(vars) => self.quantify("HOL.All", &vars, args[0]),
            Op::Exists(vars) => self.quantify("HOL.Ex", &vars, args[0]),
            Op::Lambda(var) => {
                let var = self.var(var);
                self.fresh(format!("abs {var} {}", args[0]))
            }
            Op::And | Op::Or => {
                sorts.truncate(3);
                let operator = self.operator(op, sorts);
                self.fresh(format!("fold {operator}{}", spaced(args)))
            }
            _ if args.is_empty() => self.operator(op, sorts),
            _ => {
                let operator = self.operator(op, sorts);
                self.fresh(format!("a {operator}{}", spaced(args)))
            }
        }
    }

    pub fn quantify(&mut self, quantifier: &str, vars: &[Var], body: Node) -> Node {
        vars.iter().rfold(body, |body, &var| {
            let hol_type = self.plan.types().operand(self.logic.var_sort(var));
            let constant =
                self.read(&format!("{quantifier} :: ({hol_type} \\<Rightarrow> bool) \\<Rightarrow> bool"));
            let var = self.var(var);
            let predicate = self.fresh(format!("abs {var} {body}"));
            self.fresh(format!("a {constant} {predicate}"))
        })
    }

    /// `sorts` are those of the arguments, and then that of the result.
    fn operator(&mut self, op: Op, sorts: Vec<Sort>) -> Node {
        let key = (op, sorts);
        if let Some(&node) = self.operators.get(&key) {
            return node;
        }
        let (types, names) = (self.plan.types(), &self.plan.names);
        let (&result, arguments) = key.1.split_last().expect("there is a result");
        let name = match key.0 {
            Op::Call(def) => &names.definitions[def.index()],
            Op::Variant(sort, i) => &names.members[&sort][i as usize],
            Op::Make(sort) => &names.sort_values[&sort],
            Op::Field(i) => &names.members[&arguments[0]][i as usize],
            ref op => built_in(op),
        };
        let node =
            self.read(&format!("{name} :: {}", types.function(arguments.iter().copied(), &types.of(result))));
        self.operators.insert(key, node);
        node
    }
}

fn built_in(op: &Op) -> &'static str {
    match op {
        Op::Bool(true) => "HOL.True",
        Op::Bool(false) => "HOL.False",
        Op::Not => "HOL.Not",
        Op::And => "HOL.conj",
        Op::Or => "HOL.disj",
        Op::Implies => "HOL.implies",
        Op::Eq => "HOL.eq",
        Op::Ite => "HOL.If",
        Op::Le => "(\\<le>)",
        Op::Lt => "(<)",
        Op::Add => "(+)",
        Op::Sub => "(-)",
        Op::Mul => "(*)",
        Op::Div => "(div)",
        Op::Mod => "(mod)",
        Op::Neg => "Groups.uminus_class.uminus",
        Op::Get => "Builtin_Facts.get",
        Op::Put => "Fun.fun_upd",
        Op::None(_) => "Option.option.None",
        Op::Some => "Option.option.Some",
        Op::The => "Option.option.the",
        Op::Nil(_) => "[]",
        Op::Cons => "(#)",
        Op::Push => "Builtin_Facts.push",
        Op::Head => "List.list.hd",
        Op::Tail => "List.list.tl",
        Op::Len => "Builtin_Facts.len",
        Op::Nth => "Builtin_Facts.item",
        Op::Contains => "Builtin_Facts.contains",
        Op::Distinct => "List.distinct",
        Op::Remove => "Builtin_Facts.remove",
        _ => unreachable!(
            "variables, numerals, binders and the model's own operators are no library constants"
        ),
    }
}
