use super::{Exit, Outcome};
use crate::terminal;
use clap::CommandFactory;

const INSTALLING: &str = "Examples:
  picert completions bash > ~/.local/share/bash-completion/completions/picert
  picert completions zsh > ~/.zfunc/_picert
  picert completions fish > ~/.config/fish/completions/picert.fish";

/// Prints a script that completes picert's commands and options in a shell
#[derive(clap::Args)]
#[command(after_help = INSTALLING)]
pub struct Arguments {
    /// The shell that will read the script
    shell: clap_complete::Shell,
}

pub fn run(Arguments { shell }: Arguments) -> Outcome {
    let mut script = vec![];
    clap_complete::generate(shell, &mut crate::Arguments::command(), "picert", &mut script);
    terminal::say(String::from_utf8_lossy(&script));
    Ok(Exit::Holds)
}
