use std::path::PathBuf;

use datalang_compiler::internal::{Bump, print_program};

use crate::exit::{Code, Failure, Outcome};
use crate::options::Compiling;
use crate::program::{Program, write_derived};
use crate::terminal;

/// Compile source to a bytecode file, or print a stage of the compiler
#[derive(clap::Args)]
#[command(after_help = "Examples:
  vm compile examples/map_tmc.dl -o prog.bc
  vm compile examples/map_tmc.dl --emit tmc")]
pub struct Compile {
    /// Source; - is standard input
    file: PathBuf,
    /// Where to write; - is standard output [default: FILE, ending in .bc]
    #[arg(short, long, value_name = "FILE.bc")]
    output: Option<PathBuf>,
    /// Print this instead of writing a file
    #[arg(long, value_enum, value_name = "STAGE")]
    emit: Option<Stage>,
    #[command(flatten)]
    compiling: Compiling,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Stage {
    /// The whole program, before the transformations
    Core,
    /// The program after them, as DataLang
    Tmc,
    /// The bytecode
    Asm,
}

impl Compile {
    pub fn run(self) -> Outcome {
        if self.file.as_os_str() == "-" && self.output.is_none() && self.emit.is_none() {
            return Err(Failure::new(Code::Usage, "standard input has no name to give the output")
                .help("add `-o FILE.bc`"));
        }
        let arena = Bump::new();
        let stages = Program::read(&self.file)?.stages(&arena, self.compiling)?;
        let text = match self.emit {
            Some(Stage::Core) => print_program(&stages.core, true),
            Some(Stage::Tmc) => print_program(&stages.transformed, false),
            Some(Stage::Asm) => stages.module.to_string(),
            None => {
                let path = self.output.unwrap_or_else(|| self.file.with_extension("bc"));
                return write_derived(&path, &stages.module.to_bytes(), &stages.sources);
            }
        };
        Ok(terminal::show(text)?)
    }
}
