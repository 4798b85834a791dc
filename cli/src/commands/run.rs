use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use datalang_lab::statistics;
use datalang_vm::internal::Launch;
use datalang_vm::{ErrorKind, Handle, Value, Vm};

use crate::exit::{Code, Failure, Outcome};
use crate::invocation::{Invocation, may_read_input};
use crate::options::{Compiling, Format, Machine};
use crate::printed::{self, Writes};
use crate::{terminal, words};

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
    /// For OCaml: also print the value of each phrase, as its interactive top level does
    #[arg(long)]
    show_values: bool,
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
        let program =
            self.invocation.read(&self.file, &self.compiling)?.showing_values(self.show_values);
        let (module, _) = program.module()?;
        self.invocation.note_counts(&module);
        let launch = self.invocation.launch(&program, &module)?;
        let failure = |error| program.failure(&module, &error);

        let mut config = self.machine.config();
        config.reads_files = true;
        let fuel = config.fuel;
        if self.stats.is_some() {
            self.machine.warn_of_native_options("only the interpreter keeps statistics");
        }
        let mut vm = Vm::new(&module, config).map_err(failure)?;
        // The input's buffers would add to every program's start-up.
        if may_read_input(&module) {
            match input_as_file() {
                Some(file) => vm.set_seekable_input(file),
                None => vm.set_input(io::stdin()),
            }
        }
        let writes = Writes::default();
        vm.set_error_output(writes.watch(io::stderr()));
        vm.set_statistics(self.stats.is_some());
        let outcome =
            call(&mut vm, &launch, writes.watch(printed::output()), failure).and_then(|result| {
                if module.image().ocaml.is_none() || launch.setup.is_some() {
                    return show(vm.get(&result).map_err(failure)?, fuel);
                }
                if !writes.have_happened() && !self.show_values {
                    terminal::note_silence(&program.name(), program.is_bytecode());
                }
                Ok(())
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
    mut output: impl Write,
    failure: impl Fn(datalang_vm::Error) -> Failure,
) -> Result<Handle, Failure> {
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

/// The standard input, if it is redirected from a regular file.
fn input_as_file() -> Option<File> {
    #[cfg(unix)]
    let own = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let own = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    let file = File::from(own.ok()?);
    file.metadata().ok()?.is_file().then_some(file)
}
