//! Commands, event systems and components, written as S-expressions.

use super::*;

impl Draft {
    pub fn command(&mut self, text: &str) -> CommandId {
        self.read_command(&Tree::one(text))
    }

    pub fn add_command(&mut self, command: Command) -> CommandId {
        self.model.commands.push(command);
        CommandId(self.model.commands.len() as u32 - 1)
    }

    pub fn add_system(&mut self, system: System) -> SystemId {
        self.model.systems.push(system);
        SystemId(self.model.systems.len() as u32 - 1)
    }

    /// `index` names one variable or none.
    pub fn add_component(&mut self, index: &str, condition: &str, system: SystemId) {
        let (name, index) = (format!("c{}", self.model.components.len()), self.vars(index).pop());
        let condition = self.term(condition);
        self.model.components.push(Component { name, index, condition, system });
    }

    pub fn component(&mut self, index: &str, condition: &str, system: &str) {
        let system = self.system(system);
        self.add_component(index, condition, system);
    }

    pub fn procedure(&mut self, name: &str, params: &str, body: &str) {
        let (params, body) = (self.vars(params), self.command(body));
        self.model.procedures.push(Procedure { name: name.into(), params, body });
    }

    pub fn system(&mut self, text: &str) -> SystemId {
        self.read_system(&Tree::one(text))
    }

    fn operand(&mut self, tree: &Tree) -> Term {
        self.read(tree).unwrap()
    }

    fn bindings(&mut self, pairs: &[Tree]) -> Vec<(Var, Term)> {
        pairs.chunks(2).map(|pair| (self.var(pair[0].head()), self.operand(&pair[1]))).collect()
    }

    fn read_command(&mut self, tree: &Tree) -> CommandId {
        let command = match tree.split() {
            ("skip" | ":=", pairs) => Command::Basic(self.bindings(pairs)),
            ("seq", [a, b]) => Command::Seq(self.read_command(a), self.read_command(b)),
            ("if", [t, a, b]) => Command::Cond(self.operand(t), self.read_command(a), self.read_command(b)),
            ("while", [test, variant @ .., body]) => Command::While {
                test: self.operand(test),
                variant: variant.first().map(|variant| self.operand(variant)),
                body: self.read_command(body),
            },
            ("await", [test, body]) => Command::Await(self.operand(test), self.read_command(body)),
            ("done", []) => Command::Skip,
            ("throw", []) => Command::Throw,
            ("havoc", [vars, relation]) => Command::Spec(self.read_vars(vars), self.operand(relation)),
            ("call", [number, args @ ..]) => {
                Command::Call(ProcedureId(number.head().parse().unwrap()), self.read_all(args).unwrap())
            }
            ("let", [pairs @ .., body]) => Command::DynCom(self.bindings(pairs), self.read_command(body)),
            ("guard", [t, body]) => Command::Guard("Fault".into(), self.operand(t), self.read_command(body)),
            ("try", [a, b]) => Command::Catch(self.read_command(a), self.read_command(b)),
            _ => panic!("{tree:?} is not a command"),
        };
        self.add_command(command)
    }

    fn read_system(&mut self, tree: &Tree) -> SystemId {
        let system = match tree.split() {
            (kind @ ("event" | "atomic"), [name, params, guard, pre, post, body]) => {
                let [guard, pre, post] = [guard, pre, post].map(|tree| self.operand(tree));
                let (name, params, body) =
                    (name.head().into(), self.read_vars(params), self.read_command(body));
                self.model.events.push(Event {
                    name,
                    atomic: kind == "atomic",
                    params,
                    guard,
                    pre,
                    post,
                    body,
                });
                System::Event(EventId(self.model.events.len() as u32 - 1))
            }
            ("again", [number]) => System::Event(EventId(number.head().parse().unwrap())),
            ("do", [body]) => System::Triggered(self.read_command(body)),
            ("seq", [a, b]) => System::Seq(self.read_system(a), self.read_system(b)),
            ("choose", [a, b]) => System::Choice(self.read_system(a), self.read_system(b)),
            ("join", [a, b]) => System::Join(self.read_system(a), self.read_system(b)),
            ("while", [test, body]) => System::Iter(self.operand(test), self.read_system(body)),
            _ => panic!("{tree:?} is not an event system"),
        };
        self.add_system(system)
    }
}
