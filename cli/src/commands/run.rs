use std::io::{self, Write};
use std::path::PathBuf;

use datalang_lab::statistics;
use datalang_vm::internal::Launch;
use datalang_vm::{ErrorKind, Handle, Value, Vm};

use crate::exit::{Code, Failure, Outcome};
use crate::invocation::Invocation;
use crate::options::{Compiling, Format, Machine};
use crate::{printed, terminal, words};

/// Call a program's `main` and print its result, or run an OCaml program
#[derive(clap::Args)]
#[command(after_help = "Examples:
  vm run --stack-limit 8M examples/map_tmc.dl
  vm run --stack-limit 8M examples/map.ml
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
        let program = self.invocation.read(&self.file, &self.compiling)?;
        let (module, _) = program.module()?;
        let launch = self.invocation.launch(&program, &module)?;
        let failure = |error| program.failure(&module, &error);

        let config = self.machine.config();
        let fuel = config.fuel;
        if self.stats.is_some() {
            self.machine.warn_of_native_options("only the interpreter keeps statistics");
        }
        let mut vm = Vm::new(&module, config).map_err(failure)?;
        vm.set_input(io::stdin());
        vm.set_error_output(io::stderr());
        vm.set_statistics(self.stats.is_some());
        let outcome = call(&mut vm, &launch, failure).and_then(|result| {
            let is_top_level = module.image().ocaml.is_some() && launch.setup.is_none();
            if is_top_level { Ok(()) } else { show(vm.get(&result).map_err(failure)?, fuel) }
        });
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
    launch: &Launch,
    failure: impl Fn(datalang_vm::Error) -> Failure,
) -> Result<Handle, Failure> {
    let mut output = printed::output();
    let result = launch.run(vm, &mut output);
    let flushed = output.flush();
    // A program that exits has not failed, so what it could not write is the news.
    if result.as_ref().err().is_none_or(|error| matches!(error.kind(), ErrorKind::Exit(_))) {
        flushed?;
    }
    result.map_err(failure)
}

fn show(result: Value, fuel: Option<u64>) -> Outcome {
    if fuel.is_some_and(|fuel| result.fuel_to_print(fuel).is_none()) {
        let problem = "out of fuel: shared blocks make the result too long to print";
        return Err(Failure::new(Code::Limit, format!("{problem}: {}", result.shortened(72))));
    }
    Ok(terminal::stream(format_args!("{result}\n"))?)
}
