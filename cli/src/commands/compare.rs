use std::path::PathBuf;

use datalang_compiler::internal::Bump;
use datalang_lab::compare::compare;

use crate::exit::Outcome;
use crate::options::{Compiling, Invocation, Machine};
use crate::program::{Program, write_derived};
use crate::terminal;

/// Run a program with and without its transformations, under the same limits
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vm compare examples/map_tmc.dl --plot depth.svg")]
pub struct Compare {
    /// Source; - is standard input
    file: PathBuf,
    #[command(flatten)]
    invocation: Invocation,
    /// Draw the stack's depth over both runs
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    compiling: Compiling,
}

impl Compare {
    pub fn run(self) -> Outcome {
        let argument = self.invocation.argument()?;
        let (program, arena) = (Program::read(&self.file)?, Bump::new());
        let stages = program.stages(&arena, self.compiling)?;
        let (without, entry) = (program.untransformed(self.compiling)?, &self.invocation.entry);
        program.require_entry(&without, entry)?;

        let comparison =
            compare([&without, &stages.module], entry, &argument, &self.machine.config())
                .map_err(|error| program.failure(&without, &error))?;
        if let Some(path) = &self.plot {
            write_derived(
                path,
                comparison.figure(&program.name()).svg().as_bytes(),
                &stages.sources,
            )?;
        }
        Ok(terminal::show(comparison.table())?)
    }
}
