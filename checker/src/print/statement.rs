//! The whole statement as text, and its claims and assumptions alone.

use super::Printer;
use super::names::{shown, shown_event};
use crate::*;

struct Page<'a> {
    printer: Printer<'a>,
    model: &'a Model,
    lines: Vec<String>,
}

/// Everything that the digest stands for.
pub fn statement(theorem: &Theorem) -> String {
    let logic = &theorem.statement_logic;
    let mut page = Page { printer: Printer::new(logic), model: theorem.model(), lines: vec![] };
    page.declarations();
    let clauses = [assumed(logic, page.model), global_claims(logic, page.model)].concat();
    page.lines.extend(clauses.into_iter().map(|line| line + ";"));
    for Procedure { name, params, body } in &theorem.model().procedures {
        page.printer.scope.clear();
        let head = format!("\nprocedure {name}({})", page.printer.bind(params));
        page.block(0, head, |page| page.command(1, *body));
    }
    for (component, events) in theorem.model().components.iter().zip(&theorem.outline().events) {
        page.component(component, events);
    }
    page.lines.join("\n") + "\n"
}

/// What the claims take for granted.
pub fn assumptions(theorem: &Theorem) -> Vec<String> {
    assumed(&theorem.statement_logic, theorem.model())
}

fn assumed(logic: &Logic, model: &Model) -> Vec<String> {
    let mut printer = Printer::new(logic);
    let mut lines: Vec<String> =
        model.assumptions.iter().map(|&a| format!("assume {}", printer.term(a))).collect();
    lines.push(format!("init {}", printer.term(model.init)));
    if let Some(Environment { modifies, relation }) = &model.environment {
        let names: Vec<String> = modifies.iter().map(|&var| printer.var(var)).collect();
        lines.push(format!("environment modifies {}: {}", names.join(", "), printer.term(*relation)));
    }
    lines
}

fn global_claims(logic: &Logic, model: &Model) -> Vec<String> {
    let mut printer = Printer::new(logic);
    let invariants = model.invariants.iter().map(|(name, term)| (format!("invariant {name}:"), *term));
    let others = [("guarantee".into(), model.guarantee), ("final".into(), model.final_claim)];
    let all = invariants.chain(others.into_iter().filter(|claim| claim.1 != Term::TRUE));
    all.map(|(head, term)| format!("{head} {}", printer.term(term))).collect()
}

/// Every claim of the statement.
pub fn claims(theorem: &Theorem) -> Vec<String> {
    let (logic, model) = (&theorem.statement_logic, theorem.model());
    let (mut printer, mut lines) = (Printer::new(logic), global_claims(logic, model));
    for (component, events) in model.components.iter().zip(&theorem.outline().events) {
        for Event { name, pre, post, body, .. } in events.iter().map(|id| &model.events[id.index()]) {
            printer.scope.clone_from(&theorem.outline().commands[body]);
            for (word, claim) in [("pre", *pre), ("post", *post)].into_iter().filter(|c| c.1 != Term::TRUE) {
                lines.push(format!("event {}.{name} {word} {}", component.name, printer.term(claim)));
            }
        }
    }
    for (id, command) in (0..).map(CommandId).zip(&model.commands) {
        if let (&Command::While { test, variant: Some(variant), .. }, Some(scope)) =
            (command, theorem.outline().commands.get(&id))
        {
            printer.scope.clone_from(scope);
            lines.push(format!("while {} decreases {}", printer.term(test), printer.term(variant)));
        }
    }
    if rules::adapter(model.language).has_exceptions() {
        lines.push("no guard faults, no havoc is stuck and no exception leaves an event".into());
    }
    lines
}

/// A command without its parts.
pub fn command_head(printer: &mut Printer, model: &Model, command: &Command) -> String {
    let names = |printer: &Printer, vars: &[Var]| {
        vars.iter().map(|&v| printer.var(v)).collect::<Vec<String>>().join(", ")
    };
    match command {
        Command::Basic(assignments) if assignments.is_empty() => "skip".into(),
        Command::Basic(assignments) => {
            let (vars, values): (Vec<Var>, Vec<Term>) = assignments.iter().copied().unzip();
            format!("{} := {}", names(printer, &vars), printer.terms(&values))
        }
        Command::Seq(..) => String::new(),
        Command::Cond(test, ..) => format!("if {}", printer.term(*test)),
        Command::While { test, variant, .. } => {
            let variant = variant.map(|variant| format!(" decreases {}", printer.term(variant)));
            format!("while {}{}", printer.term(*test), variant.unwrap_or_default())
        }
        Command::Await(Term::TRUE, _) => "atomic".into(),
        Command::Await(test, _) => format!("await {}", printer.term(*test)),
        Command::Skip => "done".into(),
        Command::Throw => "throw".into(),
        Command::Spec(vars, relation) => {
            format!("havoc {}: {}", names(printer, vars), printer.term(*relation))
        }
        Command::Call(procedure, args) => {
            format!("call {}({})", model.procedures[procedure.index()].name, printer.terms(args))
        }
        Command::DynCom(bindings, _) => {
            let (vars, values): (Vec<Var>, Vec<Term>) = bindings.iter().copied().unzip();
            let values = printer.terms(&values);
            format!("let {} = {values}", printer.bind(&vars))
        }
        Command::Guard(fault, test, _) => format!("guard {fault}: {}", printer.term(*test)),
        Command::Catch(..) => "try".into(),
    }
}

impl Page<'_> {
    fn line(&mut self, depth: usize, text: String) {
        self.lines.push("  ".repeat(depth) + &text);
    }

    fn block(&mut self, depth: usize, head: String, body: impl FnOnce(&mut Self)) {
        self.line(depth, head + " {");
        body(self);
        self.line(depth, "}".into());
    }

    fn declarations(&mut self) {
        let (logic, printer, lines) = (self.printer.logic, &mut self.printer, &mut self.lines);
        lines.push(format!("model {};", self.model.name));
        lines.push(format!("language {};\n", rules::adapter(self.model.language).name().to_lowercase()));
        lines.extend(logic.sorts().iter().filter_map(|sort| match sort {
            SortDecl::Declared(name) => Some(format!("type {};", shown(name))),
            SortDecl::Enum(name, variants) => {
                let variants: Vec<String> = variants.iter().map(|variant| shown(variant)).collect();
                Some(format!("enum {} {{ {} }}", shown(name), variants.join(", ")))
            }
            SortDecl::Record(name, fields) => {
                let fields = fields.iter().map(|(field, sort)| format!("{field}: {}", printer.sort(*sort)));
                Some(format!("record {} {{ {} }}", shown(name), fields.collect::<Vec<String>>().join(", ")))
            }
            _ => None,
        }));
        for (word, kind) in [("const", Kind::Constant), ("var", Kind::State)] {
            let declared = logic.vars().iter().filter(|var| var.kind == kind);
            lines.extend(
                declared.map(|var| format!("{word} {}: {};", shown(&var.name), printer.sort(var.sort))),
            );
        }
        for Definition { name, params, result, body } in logic.definitions() {
            printer.scope.clear();
            lines.push(format!(
                "def {}({}): {} = {};",
                shown(name),
                printer.bind(params),
                printer.sort(*result),
                printer.term(*body)
            ));
        }
        lines.push(String::new());
    }

    /// ` word term`, unless the term is `true`.
    fn clause(&mut self, word: &str, term: Term) -> String {
        if term == Term::TRUE { String::new() } else { format!(" {word} {}", self.printer.term(term)) }
    }

    fn component(&mut self, component: &Component, events: &[EventId]) {
        self.printer.scope.clear();
        let index =
            component.index.map(|index| format!("({})", self.printer.bind(&[index]))).unwrap_or_default();
        let head =
            format!("\ncomponent {}{index}{}", component.name, self.clause("where", component.condition));
        self.block(0, head, |page| {
            for event in events.iter().map(|id| &page.model.events[id.index()]) {
                let word = if event.atomic { "atomic event" } else { "event" };
                let mut head =
                    format!("{word} {}({})", shown_event(&event.name), page.printer.bind(&event.params));
                for (word, term) in [("when", event.guard), ("pre", event.pre), ("post", event.post)] {
                    head += &page.clause(word, term);
                }
                page.block(1, head, |page| page.command(2, event.body));
                page.printer.scope.truncate(component.index.as_slice().len());
            }
            page.block(1, "run".into(), |page| page.system(2, component.system));
        });
    }

    fn system(&mut self, depth: usize, mut id: SystemId) {
        while let System::Seq(first, second) = self.model.systems[id.index()] {
            self.system(depth, first);
            id = second;
        }
        let parts = match self.model.systems[id.index()] {
            System::Event(event) => {
                return self.line(depth, format!("{};", shown_event(&self.model.events[event.index()].name)));
            }
            System::Triggered(body) => {
                return self.block(depth, "do".into(), |page| page.command(depth + 1, body));
            }
            System::Choice(left, right) => vec![("choose".into(), left), ("or".into(), right)],
            System::Join(left, right) => vec![("join".into(), left), ("and".into(), right)],
            System::Iter(test, body) => vec![(format!("while {}", self.printer.term(test)), body)],
            System::Seq(..) => vec![],
        };
        for (head, part) in parts {
            self.block(depth, head, |page| page.system(depth + 1, part));
        }
    }

    fn command(&mut self, depth: usize, mut id: CommandId) {
        while let Command::Seq(first, second) = self.model.commands[id.index()] {
            self.command(depth, first);
            id = second;
        }
        let (command, outer) = (&self.model.commands[id.index()], self.printer.scope.len());
        let head = command_head(&mut self.printer, self.model, command);
        let second = if matches!(command, Command::Catch(..)) { "catch" } else { "else" };
        if command.children().is_empty() {
            self.line(depth, format!("{head};"));
        }
        for (head, part) in [head, second.into()].into_iter().zip(command.children()) {
            self.block(depth, head, |page| page.command(depth + 1, part));
        }
        self.printer.scope.truncate(outer);
    }
}
