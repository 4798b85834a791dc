use std::path::PathBuf;

use datalang_compiler::internal::{Bump, Entries, print_program};

use crate::exit::{Code, Failure, Outcome};
use crate::options::{Compiling, no_effect};
use crate::program::{Program, write_output};
use crate::words;

/// Compile source to a bytecode file, or print a stage of the compiler
#[derive(clap::Args)]
#[command(after_help = "Examples:
  vm compile examples/map_tmc.dl -o prog.bc
  vm compile examples/map_tmc.dl --emit tmc")]
pub struct Compile {
    /// Source; - is standard input
    #[arg(value_parser = words::path())]
    file: PathBuf,
    /// Where to write; - is standard output [default: FILE, ending in .bc; with --emit, standard output]
    #[arg(short, long, value_name = "OUTPUT", value_parser = words::path())]
    output: Option<PathBuf>,
    /// Write this text instead of bytecode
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
        if matches!(self.emit, Some(Stage::Core)) {
            let reason = "`--emit core` prints the program before the transformations";
            if self.compiling.no_tmc {
                no_effect("--no-tmc", reason);
            } else if self.compiling.no_compression {
                no_effect("--no-compression", reason);
            }
        }
        let (program, arena) =
            (Program::read(&self.file, &self.compiling, Entries::All)?, Bump::new());
        let stages = program.stages(&arena)?;
        let contents = match self.emit {
            Some(Stage::Core) => print_program(&stages.core, true).into_bytes(),
            Some(Stage::Tmc) => print_program(&stages.transformed, false).into_bytes(),
            Some(Stage::Asm) => stages.module.to_string().into_bytes(),
            None => stages.module.to_bytes(),
        };
        let default = if self.emit.is_some() { "-".into() } else { self.file.with_extension("bc") };
        write_output(&program.writer(&stages.sources), &self.output.unwrap_or(default), &contents)
    }
}
