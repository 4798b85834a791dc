use std::path::PathBuf;

use datalang_compiler::internal::Bump;
use datalang_lab::failure::Places;
use datalang_lab::trace::{page, trace};

use crate::exit::Outcome;
use crate::options::{Compiling, Invocation, Machine, parse_count};
use crate::program::{Program, write_derived};
use crate::terminal;

/// List each call, return, allocation and store of a small run
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  vm trace examples/map_tmc.dl --entry map @succ '[1; 2; 3]' --html map.html"
)]
pub struct Trace {
    /// Source; - is standard input
    file: PathBuf,
    #[command(flatten)]
    invocation: Invocation,
    /// Instead, write a page that steps through the run with and without TMC
    #[arg(long, value_name = "FILE.html")]
    html: Option<PathBuf>,
    /// Stop the run after this many events
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = parse_count)]
    max_events: u64,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    compiling: Compiling,
}

impl Trace {
    pub fn run(self) -> Outcome {
        let argument = self.invocation.argument()?;
        let (program, arena) = (Program::read(&self.file)?, Bump::new());
        let stages = program.stages(&arena, self.compiling)?;
        let (entry, config) = (&self.invocation.entry, self.machine.config());
        let record = |module| {
            program.require_entry(module, entry)?;
            let places = Places::new(module, program.folder());
            trace(module, places, entry, &argument, &config, self.max_events as usize)
                .map_err(|error| program.failure(module, &error))
        };

        let with = record(&stages.module)?;
        let Some(path) = &self.html else {
            terminal::show(with.text())?;
            return with
                .failure
                .map_or(Ok(()), |error| Err(program.failure(&stages.module, &error)));
        };
        let untransformed = program.untransformed(self.compiling)?;
        let title = format!("{}: {entry} {}", program.name(), self.invocation.arguments.join(" "));
        let page = page(&title, &stages.sources, [&record(&untransformed)?, &with]);
        write_derived(path, page.as_bytes(), &stages.sources)
    }
}
