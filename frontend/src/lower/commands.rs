//! Builds the table of commands: blocks, the hints between their statements, and bounds on depth.

use super::Lowering;
use crate::diagnostic::{Checked, fail};
use crate::{CommandSource, Hint, Span};
use picert_checker::{Command, CommandId, Language};

pub const MAX_NESTING: usize = 200;
const MAX_LENGTH: usize = 2000;

/// How deep a command or system is, without and with the second parts of sequences.
#[derive(Clone, Copy, Default)]
pub struct Depth {
    nesting: usize,
    length: usize,
}

impl Depth {
    pub fn around(parts: impl IntoIterator<Item = Depth>) -> Depth {
        parts.into_iter().fold(Depth::default(), |whole, part| Depth {
            nesting: whole.nesting.max(part.nesting + 1),
            length: whole.length.max(part.length + 1),
        })
    }

    pub fn sequence(first: Depth, rest: Depth) -> Depth {
        Depth { nesting: rest.nesting.max(first.nesting + 1), ..Depth::around([first, rest]) }
    }

    pub fn bounded(self, what: &str, span: Span) -> Checked<Depth> {
        if self.nesting > MAX_NESTING {
            return fail(span, format!("{what} nest deeper than {MAX_NESTING} here"));
        }
        if self.length >= MAX_LENGTH {
            return fail(span, format!("more than {MAX_LENGTH} {what} follow one another from here"));
        }
        Ok(self)
    }
}

/// Commands in sequence, none of them a `Seq`, and the hints that follow the last.
#[derive(Default)]
pub struct Block {
    commands: Vec<CommandId>,
    pub hints: Vec<Hint>,
}

impl Lowering<'_> {
    pub fn command(&mut self, command: Command, span: Span) -> Checked<CommandId> {
        let depth = |id: CommandId| self.command_depths[id.index()];
        let depth = match command {
            Command::Seq(first, rest) => Depth::sequence(depth(first), depth(rest)),
            _ => Depth::around(command.children().into_iter().map(depth)),
        };
        self.command_depths.push(depth.bounded("statements", span)?);
        self.model.commands.push(command);
        self.source.commands.push(CommandSource { span, ..Default::default() });
        Ok(CommandId(self.model.commands.len() as u32 - 1))
    }

    pub fn append(&mut self, block: &mut Block, command: Command, span: Span) -> Checked<CommandId> {
        let id = self.command(command, span)?;
        self.source.commands[id.index()].before = std::mem::take(&mut block.hints);
        block.commands.push(id);
        Ok(id)
    }

    pub fn skip(&self) -> Command {
        if self.model.language == Language::Imp { Command::Basic(vec![]) } else { Command::Skip }
    }

    /// The block as one command. An empty one is a `skip` at `span`.
    pub fn close(&mut self, mut block: Block, span: Span) -> Checked<CommandId> {
        if block.commands.is_empty() {
            self.append(&mut block, self.skip(), span)?;
        }
        let last = block.commands.pop().expect("the block is not empty");
        self.source.commands[last.index()].after = block.hints;
        block.commands.into_iter().rev().try_fold(last, |rest, first| {
            self.command(Command::Seq(first, rest), self.source.commands[first.index()].span)
        })
    }
}
