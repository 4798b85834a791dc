use std::io::Write;
use std::path::PathBuf;

use datalang_lab::statistics;
use datalang_vm::{Literal, Vm};

use crate::exit::{Failure, Outcome};
use crate::options::{Compiling, Format, Invocation, Machine};
use crate::program::Program;
use crate::terminal;

/// Call a program's `main` and print its result
#[derive(clap::Args)]
#[command(after_help = "Examples:
  vm run --stack-limit 8M examples/map_tmc.dl
  vm run examples/map_tmc.dl --entry map @succ '[1; 2; 3]'")]
pub struct Run {
    /// Source or bytecode; - is standard input
    file: PathBuf,
    #[command(flatten)]
    invocation: Invocation,
    /// Report on the run to standard error, even if it fails
    #[arg(long, value_enum, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    stats: Option<Format>,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    compiling: Compiling,
}

impl Run {
    pub fn run(self) -> Outcome {
        let argument = self.invocation.argument()?;
        let program = Program::read(&self.file)?;
        let module = program.module(self.compiling)?;
        program.require_entry(&module, &self.invocation.entry)?;
        let failure = |error| program.failure(&module, &error);

        let mut vm = Vm::new(&module, self.machine.config()).map_err(failure)?;
        vm.set_statistics(self.stats.is_some());
        let outcome = call(&mut vm, &self.invocation.entry, argument, failure);

        let report = match self.stats {
            None => return outcome,
            Some(Format::Text) => statistics::text(vm.stats()),
            Some(Format::Json) => statistics::json(vm.stats()),
        };
        // The report comes last, after any error.
        outcome
            .inspect(|()| terminal::tell(&report))
            .map_err(|failure| Failure { message: failure.message + &report, ..failure })
    }
}

fn call(
    vm: &mut Vm,
    entry: &str,
    argument: Literal,
    failure: impl Fn(datalang_vm::Error) -> Failure,
) -> Outcome {
    let mut output = terminal::output();
    let result = vm.call(entry, &argument, &mut output).map_err(&failure)?;
    writeln!(output, "{}", vm.get(&result).map_err(failure)?)?;
    Ok(output.flush()?)
}
