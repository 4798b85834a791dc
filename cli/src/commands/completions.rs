use clap::CommandFactory;
use clap_complete::Shell;

use crate::exit::Outcome;
use crate::{Cli, terminal};

/// Print a script that teaches a shell to complete this command
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  vm completions bash > ~/.local/share/bash-completion/completions/vm"
)]
pub struct Completions {
    /// The shell to write for
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "vm", &mut script);
        Ok(terminal::show(script)?)
    }
}
