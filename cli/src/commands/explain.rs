use std::path::PathBuf;

use datalang_compiler::internal::{Bump, Entries};
use datalang_lab::explain::explain;

use crate::exit::Outcome;
use crate::options::{Compiling, Format};
use crate::program::Program;
use crate::{terminal, words};

/// Without running: mark each call, and tell how much stack each function can need
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vm explain examples/map_nontail.dl")]
pub struct Explain {
    /// Source; - is standard input
    #[arg(value_parser = words::path())]
    file: PathBuf,
    /// Text for people, or JSON for tools
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    compiling: Compiling,
}

impl Explain {
    pub fn run(self) -> Outcome {
        let (program, arena) =
            (Program::read(&self.file, &self.compiling, Entries::Unrun)?, Bump::new());
        let stages = program.stages(&arena)?;
        let explanation = explain(&stages, program.folder());
        Ok(terminal::show(match self.format {
            Format::Text => explanation.text(terminal::output_in_colour()),
            Format::Json => explanation.json(),
        })?)
    }
}
