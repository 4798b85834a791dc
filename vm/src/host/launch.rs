//! One run of a program, written down so that a tool can repeat it.

use std::io::{Cursor, Write};
use std::sync::Arc;

use datalang_bytecode::{Literal, Module};

use super::error::Error;
use super::vm::{Handle, Vm};
use crate::config::Config;
use crate::intrinsic::System;
use crate::view::backtrace::Phase;
use crate::view::observer::Observer;

#[derive(Clone, Debug)]
pub struct Invocation {
    pub function: String,
    pub argument: Literal,
}

#[derive(Clone, Debug)]
pub struct Launch {
    /// What has to run first, and is not the subject of the run: OCaml's top level.
    pub setup: Option<Invocation>,
    /// After a setup, it is a call of OCaml's `ENTER`.
    pub entry: Invocation,
    pub input: Arc<[u8]>,
}

impl Launch {
    pub fn new(function: &str, argument: Literal) -> Launch {
        let entry = Invocation { function: function.into(), argument };
        Launch { setup: None, entry, input: Arc::default() }
    }

    /// A tool's runs read files as `vm run` does, and each has to go as the last one did.
    fn repeatable(config: Config) -> Config {
        Config { reads_files: true, is_repeatable: true, ..config }
    }

    /// What the program sees of the outside, for an interpreter that is not the machine.
    pub fn system(&self) -> System {
        let mut system = System::new(&Launch::repeatable(Config::default()));
        system.attach(System::INPUT, Cursor::new(self.input.clone()));
        system
    }

    /// A new machine with the input.
    pub fn machine(&self, module: &Module, config: Config) -> Result<Vm, Error> {
        let mut vm = Vm::new(module, Launch::repeatable(config))?;
        vm.set_seekable_input(Cursor::new(self.input.clone()));
        Ok(vm)
    }

    /// Makes a machine ready for the entry.
    pub fn set_up(&self, vm: &mut Vm, output: &mut dyn Write) -> Result<(), Error> {
        let Some(Invocation { function, argument }) = &self.setup else { return Ok(()) };
        vm.beside_the_call(Phase::TopLevel, |vm| vm.call(function, argument, output)).map(drop)
    }

    /// Does what the entry does, on a machine that is ready. The statistics are then of that alone.
    pub fn call(
        &self,
        vm: &mut Vm,
        output: &mut dyn Write,
        mut observer: Option<&mut dyn Observer>,
    ) -> Result<Handle, Error> {
        let Invocation { function, argument } = &self.entry;
        if self.setup.is_none() {
            return vm.call_observed(function, argument, output, observer);
        }
        let operands = vm.operands(argument)?;
        // A heap that is too small is worth a note, whichever part it has slowed.
        let cramped_collections = vm.stats().cramped_collections;
        vm.reset_stats();
        vm.machine.stats.cramped_collections = cramped_collections;
        let outcome =
            vm.apply(operands, output, observer.as_mut().map(|observer| &mut **observer as _));
        vm.after_exit_hooks(outcome, output, observer)
    }

    /// Calls the entry's function on a value, any number of times. The program does not end after it.
    pub fn call_on(
        &self,
        vm: &mut Vm,
        value: &Handle,
        output: &mut dyn Write,
        observer: Option<&mut dyn Observer>,
    ) -> Result<Handle, Error> {
        if self.setup.is_none() {
            return vm.call_with_observed(&self.entry.function, &[value], output, observer);
        }
        let mut operands = vm.operands(&self.entry.argument)?;
        operands.push(value.clone());
        vm.apply(operands, output, observer)
    }

    /// The whole run, on a new machine.
    pub fn run(&self, vm: &mut Vm, output: &mut dyn Write) -> Result<Handle, Error> {
        match self.set_up(vm, output) {
            Ok(()) => self.call(vm, output, None),
            Err(error) => vm.after_exit_hooks(Err(error), output, None),
        }
    }
}
