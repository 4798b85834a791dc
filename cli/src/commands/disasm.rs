use std::path::PathBuf;

use datalang_compiler::internal::Entries;

use crate::exit::Outcome;
use crate::options::Compiling;
use crate::program::Program;
use crate::{terminal, words};

/// List bytecode: offset, stack height, instruction and source position
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vm disasm prog.bc")]
pub struct Disasm {
    /// Bytecode or source; - is standard input
    #[arg(value_parser = words::path())]
    file: PathBuf,
    #[command(flatten)]
    compiling: Compiling,
}

impl Disasm {
    pub fn run(self) -> Outcome {
        let (module, _) = Program::read(&self.file, &self.compiling, Entries::All)?.module()?;
        Ok(terminal::stream(module)?)
    }
}
