use std::path::PathBuf;

use datalang_compiler::internal::Bump;
use datalang_lab::compare::compare;

use crate::exit::Outcome;
use crate::invocation::Invocation;
use crate::options::{Compiling, Machine};
use crate::program::{require_no_other_picture, write_output};
use crate::{sides, terminal, words};

/// Run a program with and without its transformations, under the same limits
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vm compare examples/map_tmc.dl --plot depth.svg")]
pub struct Compare {
    /// Source; - is standard input
    #[arg(value_parser = words::path())]
    file: PathBuf,
    #[command(flatten)]
    invocation: Invocation,
    /// Draw the stack's depth over both runs
    #[arg(long, value_name = "FILE.svg", value_parser = words::path())]
    plot: Option<PathBuf>,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    compiling: Compiling,
}

impl Compare {
    pub fn run(self) -> Outcome {
        if let Some(path) = &self.plot {
            require_no_other_picture(path, "an `.svg` file")?;
        }
        let program = self.invocation.read(&self.file, &self.compiling)?;
        let arena = Bump::new();
        let stages = program.stages(&arena)?;
        let without = sides::untransformed(&program, &self.compiling, &arena)?.module;
        let launch = self.invocation.repeatable_launch(&program, &without)?;

        let sides = [&without, &stages.module];
        let comparison =
            compare(sides, sides::sameness(&program, sides), &launch, &self.machine.config())
                .map_err(|(module, error)| sides::failure(&program, sides, module, &error))?;
        if let Some(path) = &self.plot {
            let svg = comparison.figure(&program.name()).svg();
            write_output(&program.writer(&stages.sources), path, svg.as_bytes())?;
        }
        if comparison.was_short_of_heap() {
            terminal::note_short_heap();
        }
        if self.plot.is_some_and(|path| path.as_os_str() == "-") {
            // After the figure, the table would make it invalid.
            terminal::tell(&comparison.table());
            return Ok(());
        }
        Ok(terminal::show(comparison.table())?)
    }
}
