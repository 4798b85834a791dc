//! The machine as a host program sees it.

use std::io::{self, Read, Seek, Write};
use std::rc::Rc;
use std::time::Instant;

use datalang_bytecode::internal::{FunctionId, MAX_FIELDS};
use datalang_bytecode::{Literal, Module};

use super::error::{Error, ErrorKind};
use crate::config::Config;
use crate::exec::{Counter, Machine, Stop, link};
use crate::heap::{Exhausted, Handles, Heap, Held};
use crate::intrinsic::System;
use crate::native::Native;
use crate::stack::Stack;
use crate::stats::Stats;
use crate::trap::{Cause, Registers, Trap};
use crate::view::observer::Observer;
use crate::view::value::{Symbols, Value};
use crate::word::Word;

/// A loaded module with its own stack and heap. The heap lasts from call to call.
///
/// A `Vm` stays on the thread that made it. For several threads, give each a clone of the
/// [`Module`].
///
/// ```no_run
/// use datalang_vm::{Config, Literal, Module, Vm};
///
/// let module = Module::from_bytes(&std::fs::read("prog.bc")?)?;
/// let mut config = Config::default();
/// config.stack_limit = 64 << 10;
/// let mut vm = Vm::new(&module, config)?;
///
/// let mut printed = Vec::new();
/// let result = vm.call("main", &Literal::int(1000), &mut printed)?;
/// println!("{}", vm.get(&result)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// A [`Value`] borrows the machine, so it cannot outlive a call that might move it:
///
/// ```compile_fail,E0502
/// # use datalang_vm::*;
/// # fn stale(vm: &mut Vm, handle: &Handle) -> Result<(), Error> {
/// let value = vm.get(handle)?;
/// vm.call("main", &Literal::unit(), &mut std::io::sink())?;
/// println!("{value}");
/// # Ok(()) }
/// ```
pub struct Vm {
    pub(super) machine: Machine,
    pub(super) config: Config,
    /// Tells this machine's handles from all others', and counts them.
    identity: Rc<()>,
    /// The exception that ended the last call.
    pub(super) uncaught: Option<Handle>,
}

/// Keeps a value alive, and follows it when the collector moves it. Read it with [`Vm::get`].
#[derive(Clone, Debug)]
pub struct Handle {
    word: Held,
    owner: Rc<()>,
}

impl Vm {
    /// Loads a module, and reserves its stack and heap.
    pub fn new(module: &Module, config: Config) -> Result<Vm, Error> {
        let symbols = Symbols::new(module);
        let native = Native::new(module, &config, symbols.raised);
        let code =
            link(module, |function| native.as_ref()?.first_countdown(function)).map_err(|_| {
                Error::new(ErrorKind::TooComplex, "the module is too large or too tangled to load")
            })?;
        let refused = |_| Error::exhausted(Exhausted::System, &config);
        let stack = Stack::new(config.stack_limit).map_err(refused)?;
        let heap = Heap::new(&config, code.largest_block).map_err(refused)?;
        let machine = Machine {
            registers: Registers {
                pc: code.halt(),
                frame: stack.base(),
                allocation: heap.allocation_end,
            },
            trap: Trap(Cause::Halt, Word::UNIT),
            global: Word::UNIT,
            handles: Handles::default(),
            unwound: Default::default(),
            set_aside: Default::default(),
            system: System::new(&config),
            errors: Box::new(io::sink()),
            stack_scan: config.stack_scan,
            symbols,
            stats: Stats::default(),
            heap,
            stack,
            code,
            native,
        };
        Ok(Vm { machine, config, identity: Rc::new(()), uncaught: None })
    }

    /// Calls a function on a new value. What it prints goes to `output`.
    pub fn call(
        &mut self,
        function: &str,
        argument: &Literal,
        output: &mut dyn Write,
    ) -> Result<Handle, Error> {
        self.call_observed(function, argument, output, None)
    }

    /// Calls a function on values that are on the heap already: `()` for none, a tuple for several.
    pub fn call_with(
        &mut self,
        function: &str,
        arguments: &[&Handle],
        output: &mut dyn Write,
    ) -> Result<Handle, Error> {
        self.call_with_observed(function, arguments, output, None)
    }

    #[doc(hidden)]
    pub fn call_with_observed(
        &mut self,
        function: &str,
        arguments: &[&Handle],
        output: &mut dyn Write,
        observer: Option<&mut dyn Observer>,
    ) -> Result<Handle, Error> {
        self.call_by_id(self.function(function)?, arguments, output, observer)
    }

    pub(super) fn call_by_id(
        &mut self,
        function: FunctionId,
        arguments: &[&Handle],
        output: &mut dyn Write,
        observer: Option<&mut dyn Observer>,
    ) -> Result<Handle, Error> {
        if arguments.len() > MAX_FIELDS as usize {
            return Err(Error::new(
                ErrorKind::BadArgument,
                format!("a tuple has at most {MAX_FIELDS} fields"),
            ));
        }
        self.release();
        let mut words =
            arguments.iter().map(|handle| self.word(handle)).collect::<Result<Vec<_>, _>>()?;
        if words.is_empty() {
            words.push(Word::UNIT);
        }
        // SAFETY: Heap invariant: the words were just read from this machine's handles.
        unsafe { self.run(function, &words, output, observer) }
    }

    /// Builds a value on the heap, to pass to any number of calls.
    pub fn build(&mut self, literal: &Literal) -> Result<Handle, Error> {
        let word = self.machine.build(literal, &self.config)?;
        Ok(self.handle(word))
    }

    /// Reads a value. It fails only if the handle is another machine's.
    pub fn get(&self, handle: &Handle) -> Result<Value<'_>, Error> {
        // SAFETY: Heap invariant: the word is a root of this machine.
        self.word(handle).map(|word| unsafe { Value::new(word, &self.machine.symbols) })
    }

    /// What the machine has done so far, failed calls included.
    pub fn stats(&self) -> &Stats {
        &self.machine.stats
    }

    /// How often the machine has looked at a handle, to collect or to let go of dropped ones.
    #[doc(hidden)]
    pub fn handles_visited(&self) -> u64 {
        self.machine.handles.visits()
    }

    /// Starts the statistics from zero.
    pub fn reset_stats(&mut self) {
        self.machine.stats = Stats::default();
    }

    /// Switches [`Config::statistics`] for the calls to come.
    pub fn set_statistics(&mut self, on: bool) {
        self.config.statistics = on;
    }

    /// Gives the program something to `@read`. Without this, its input is empty.
    pub fn set_input(&mut self, input: impl Read + 'static) {
        self.machine.system.set_input(input);
    }

    /// Like [`set_input`](Self::set_input), for an input whose size and position the program may ask for.
    #[doc(hidden)]
    pub fn set_seekable_input(&mut self, input: impl Read + Seek + 'static) {
        self.machine.system.attach(System::INPUT, input);
    }

    /// Takes what the program gives to `@write_error`. Without this, that is dropped.
    pub fn set_error_output(&mut self, errors: impl Write + 'static) {
        self.machine.errors = Box::new(errors);
    }

    /// The exception that ended the last call, if one did.
    pub fn uncaught(&self) -> Option<Value<'_>> {
        self.get(self.uncaught.as_ref()?).ok()
    }

    #[doc(hidden)]
    pub fn call_observed(
        &mut self,
        function: &str,
        argument: &Literal,
        output: &mut dyn Write,
        observer: Option<&mut dyn Observer>,
    ) -> Result<Handle, Error> {
        let function = self.function(function)?;
        self.release();
        // Without a handle, the argument can die as the program consumes it.
        let argument = self.machine.build(argument, &self.config)?;
        // SAFETY: Heap invariant: the argument was just built, and nothing has collected since.
        unsafe { self.run(function, &[argument], output, observer) }
    }

    /// # Safety
    /// As for [`Machine::call`].
    unsafe fn run(
        &mut self,
        function: FunctionId,
        arguments: &[Word],
        output: &mut dyn Write,
        observer: Option<&mut dyn Observer>,
    ) -> Result<Handle, Error> {
        let counting = self.config.statistics || self.config.fuel.is_some() || observer.is_some();
        let fuel = self.config.fuel;
        let counter =
            counting.then(|| Counter { fuel, observer: observer.map(|observer| observer as _) });
        let started = Instant::now();
        // SAFETY: Heap invariant for the arguments, from our caller.
        let result = unsafe { self.machine.call(function, arguments, counter, output) };
        self.machine.stats.elapsed += started.elapsed();
        match result {
            Ok(word) => Ok(self.handle(word)),
            Err(stop) => {
                if let Stop::Uncaught(exception) = stop {
                    self.uncaught = Some(self.handle(exception));
                }
                // SAFETY: the run has just ended, so the Frame and Heap invariants still hold.
                Err(unsafe { self.machine.explain(stop, function, &self.config) })
            }
        }
    }

    /// Lets go of what earlier calls left behind.
    fn release(&mut self) {
        self.uncaught = None;
        let machine = &mut self.machine;
        if Rc::strong_count(&self.identity) == 1 && machine.global.as_block().is_none() {
            // SAFETY: Heap invariant: between calls, handles and the global are the only roots.
            unsafe { machine.heap.forget_everything(&mut machine.registers.allocation) };
        }
    }

    fn function(&self, name: &str) -> Result<FunctionId, Error> {
        let unknown = || {
            Error::new(ErrorKind::UnknownFunction, format!("the program has no function `{name}`"))
        };
        self.machine.symbols.function(name).ok_or_else(unknown)
    }

    /// Field `index` of a block, from 1. `None` if there is no such field.
    pub(super) fn field(&mut self, block: &Handle, index: usize) -> Option<Handle> {
        let block = self.word(block).ok()?.as_block()?;
        // SAFETY: Heap invariant: the block is a handle's, and the index is checked against its size.
        let word = unsafe {
            (1..=block.header().size()).contains(&index).then(|| block.field(index).read())
        };
        Some(self.handle(word?))
    }

    pub(super) fn global(&mut self) -> Handle {
        self.handle(self.machine.global)
    }

    pub(super) fn handle(&mut self, word: Word) -> Handle {
        Handle { word: self.machine.handles.add(word), owner: self.identity.clone() }
    }

    fn word(&self, handle: &Handle) -> Result<Word, Error> {
        if Rc::ptr_eq(&handle.owner, &self.identity) {
            Ok(handle.word.get())
        } else {
            Err(Error::new(ErrorKind::BadArgument, "the handle belongs to another machine"))
        }
    }
}
