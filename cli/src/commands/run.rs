use std::io::{self, Write};
use std::path::PathBuf;

use datalang_lab::statistics;
use datalang_vm::{Literal, Vm};

use crate::exit::{Code, Failure, Outcome};
use crate::options::{Compiling, Format, Invocation, Machine};
use crate::program::Program;
use crate::{printed, terminal, words};

/// Call a program's `main` and print its result
#[derive(clap::Args)]
#[command(after_help = "Examples:
  vm run --stack-limit 8M examples/map_tmc.dl
  vm run examples/map_tmc.dl --entry map @succ '[1; 2; 3]'")]
pub struct Run {
    /// Source or bytecode; - is standard input
    #[arg(value_parser = words::path())]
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
        let (module, _) = program.module(self.compiling)?;
        let entry = program.function(&module, "--entry", &self.invocation.entry)?;
        let failure = |error| program.failure(&module, &error);

        let config = self.machine.config();
        let fuel = config.fuel;
        let mut vm = Vm::new(&module, config).map_err(failure)?;
        vm.set_input(io::stdin());
        vm.set_error_output(io::stderr());
        vm.set_statistics(self.stats.is_some());
        let outcome = call(&mut vm, entry, argument, fuel, failure);
        if vm.stats().was_short_of_heap() && outcome.is_ok() {
            terminal::note_short_heap();
        }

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
    fuel: Option<u64>,
    failure: impl Fn(datalang_vm::Error) -> Failure,
) -> Outcome {
    let mut output = printed::output();
    let result = vm.call(entry, &argument, &mut output);
    let flushed = output.flush();
    let handle = result.map_err(&failure)?;
    flushed?;

    let result = vm.get(&handle).map_err(failure)?;
    if fuel.is_some_and(|fuel| result.fuel_to_print(fuel).is_none()) {
        let problem = "out of fuel: shared blocks make the result too long to print";
        return Err(Failure::new(Code::Limit, format!("{problem}: {}", result.shortened(72))));
    }
    Ok(terminal::stream(format_args!("{result}\n"))?)
}
