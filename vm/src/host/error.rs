//! Why a call did not return.

use std::{fmt, io};

use datalang_bytecode::internal::{FunctionId, MAX_MADE_FIELDS, Tag};
use datalang_bytecode::ocaml;

use crate::config::Config;
use crate::exec::{Machine, Stop};
use crate::heap::Exhausted;
use crate::trap::{Cause, Trap};
use crate::view::backtrace::{Backtrace, Phase, Place};
use crate::view::notation::bytes_of;
use crate::view::value::Value;
use crate::word::WORD;

/// How much of an offending value a message shows.
const VALUE_BYTES: usize = 72;
/// An exception often holds a message, which is there to be read.
const EXCEPTION_BYTES: usize = 2000;

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The module would take the loader memory out of proportion to its size.
    TooComplex,
    /// The module has no function of the name that was called.
    UnknownFunction,
    /// An argument is no DataLang value, or a handle is another machine's.
    BadArgument,
    /// A call did not fit under the stack limit.
    StackOverflow,
    /// The program did something that has no meaning, or called `@fail`.
    Stuck,
    /// The live data did not fit under the heap limit.
    HeapLimit,
    /// The program made all the calls that it was allowed, or its fuel did not cover a print.
    OutOfFuel,
    /// The system refused memory before a limit was reached.
    OutOfMemory,
    /// The output could not be written. The cause is the error's `source`.
    Output,
    /// The input could not be read. The cause is the error's `source`.
    Input,
    /// The program raised an exception, and nothing caught it. See [`Vm::uncaught`](crate::Vm::uncaught).
    Uncaught,
    /// The program asked to end, with this code.
    Exit(i64),
}

/// A failure to load or to run. The machine that gave it is still usable.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    position: Option<String>,
    backtrace: Option<Box<Backtrace>>,
    #[source]
    cause: Option<io::Error>,
}

/// A size as the command line takes it.
struct Size(u64);

impl fmt::Display for Size {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut units = [(30, 'G'), (20, 'M'), (10, 'K')].into_iter();
        match units.find(|(shift, _)| self.0 > 0 && self.0.trailing_zeros() >= *shift) {
            Some((shift, unit)) => write!(out, "{}{unit}", self.0 >> shift),
            None => write!(out, "{} bytes", self.0),
        }
    }
}

impl Error {
    /// What went wrong, for a program to act on.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where the program was, as `file:line:column`, or where it would have started.
    pub fn position(&self) -> Option<&str> {
        self.position.as_deref()
    }

    #[doc(hidden)]
    pub fn backtrace(&self) -> Option<&Backtrace> {
        self.backtrace.as_deref()
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error { kind, message: message.into(), position: None, backtrace: None, cause: None }
    }

    pub(super) fn during(mut self, phase: Phase) -> Error {
        self.backtrace.iter_mut().for_each(|backtrace| backtrace.phase = phase);
        self
    }

    pub(crate) fn exhausted(exhausted: Exhausted, config: &Config) -> Error {
        match exhausted {
            Exhausted::Limit => Error::new(
                ErrorKind::HeapLimit,
                format!("heap limit of {} reached", Size(config.heap_limit)),
            ),
            Exhausted::System => {
                Error::new(ErrorKind::OutOfMemory, "out of memory: the system refused more heap")
            }
        }
    }
}

impl Machine {
    /// # Safety
    /// The run of `entry` has just ended with `stop`, and nothing has touched the machine since.
    pub(super) unsafe fn explain(&self, stop: Stop, entry: FunctionId, config: &Config) -> Error {
        let unwound = if matches!(stop, Stop::Uncaught(_)) { &self.unwound.calls[..] } else { &[] };
        let mut error = match stop {
            // SAFETY: Heap invariant: the trap's word was live, and no collection has run since.
            Stop::Trap(trap) => unsafe { self.explain_trap(trap, config) },
            Stop::EntryTooLarge(bytes) => {
                let name = match self.symbols.module.image().shown_name(entry) {
                    Some(ocaml::TOP_LEVEL) => "the top level".into(),
                    shown => format!("`{}`", shown.unwrap_or(self.symbols.function_name(entry))),
                };
                self.explain_overflow(config, &format!(", and {name} alone needs {bytes} bytes"))
            }
            Stop::WrongTuple(function, arity, word) => {
                let name = self.symbols.function_name(function);
                // SAFETY: Heap invariant: the argument was live, and no collection has run since.
                let value = unsafe { Value::new(word, &self.symbols) }.shortened(VALUE_BYTES);
                let message = format!(
                    "stuck: no pattern matches {value}: `@{name}` takes {arity} values, as one tuple"
                );
                Error::new(ErrorKind::Stuck, message)
            }
            Stop::WrongCount(function, arity, count) => {
                let name = self.symbols.function_name(function);
                Error::new(
                    ErrorKind::Stuck,
                    format!("stuck: `@{name}` takes {arity} values and was given {count}"),
                )
            }
            Stop::Uncaught(_) if self.unwound.is_overflow => self.explain_overflow(config, ""),
            Stop::Uncaught(word) => {
                // SAFETY: Heap invariant: the exception was live, and no collection has run since.
                let exception = unsafe { Value::new(word, &self.symbols) };
                let kind = match exception {
                    Value::Tag(Tag::STACK_OVERFLOW) => ErrorKind::StackOverflow,
                    _ => ErrorKind::Uncaught,
                };
                let exception = exception.shortened(EXCEPTION_BYTES);
                Error::new(kind, format!("uncaught exception {exception}"))
            }
            Stop::Heap(exhausted) => Error::exhausted(exhausted, config),
            Stop::Input(cause) => {
                let message = format!("cannot read the input: {cause}");
                return Error { cause: Some(cause), ..Error::new(ErrorKind::Input, message) };
            }
            Stop::Output(cause) => {
                let message = format!("cannot write the output: {cause}");
                return Error { cause: Some(cause), ..Error::new(ErrorKind::Output, message) };
            }
        };
        let top = self.code.place(unwound.first().copied().unwrap_or(self.registers.pc));
        let mut frame = top.map(|_| self.registers.frame);
        let callers = std::iter::from_fn(move || {
            // SAFETY: Frame invariant: a function was running, and the walk ends at the host's link.
            let (caller, resume) = unsafe { frame?.caller() };
            frame = (resume != self.code.halt()).then_some(caller);
            frame.and_then(|_| self.code.place(resume.previous()))
        });
        let callers =
            unwound.iter().skip(1).filter_map(|call| self.code.place(*call)).chain(callers);
        let image = self.symbols.module.image();
        let first_site = image.functions[entry.index()].sites.first().filter(|_| top.is_none());
        let unstarted = first_site.map(|&(offset, _)| Place { function: entry, offset });
        let mut places = top.or(unstarted).into_iter().chain(callers.clone());
        error.position = places.find_map(|place| image.position(place.function, place.offset));
        error.backtrace = Some(Box::new(Backtrace { unstarted, ..Backtrace::new(top, callers) }));
        error
    }

    fn explain_overflow(&self, config: &Config, detail: &str) -> Error {
        if config.stack_limit.saturating_sub(self.stack.capacity()) >= WORD as u64 {
            let message = "out of memory: the system refused more stack";
            return Error::new(ErrorKind::OutOfMemory, message);
        }
        let message = format!("stack overflow: the limit is {}{detail}", Size(config.stack_limit));
        Error::new(ErrorKind::StackOverflow, message)
    }

    /// # Safety
    /// The trap's word satisfies the Heap invariant.
    unsafe fn explain_trap(&self, Trap(cause, word): Trap, config: &Config) -> Error {
        // SAFETY: Heap invariant, from our caller.
        let culprit = unsafe { Value::new(word, &self.symbols) };
        let value = culprit.shortened(VALUE_BYTES);
        let problem = match cause {
            Cause::Failed
                if self.symbols.is_ocaml()
                    && let Value::Block(reason) = culprit =>
            {
                let reason =
                    String::from_utf8_lossy(&bytes_of(reason)).replace(char::is_control, " ");
                return Error::new(ErrorKind::Stuck, format!("refused: {reason}"));
            }
            // OCaml's own failures are exceptions, so only a type error is left.
            Cause::NoMatch | Cause::NotABlock | Cause::NotAByte if self.symbols.is_ocaml() => {
                format!("{value} has the wrong type here")
            }
            Cause::StackOverflow => return self.explain_overflow(config, ""),
            Cause::OutOfFuel => {
                let message =
                    format!("out of fuel after {} calls", config.fuel.unwrap_or(u64::MAX));
                return Error::new(ErrorKind::OutOfFuel, message);
            }
            Cause::TooLongToPrint => {
                let message =
                    format!("out of fuel: shared blocks make this too long to print: {value}");
                return Error::new(ErrorKind::OutOfFuel, message);
            }
            Cause::Interrupted => return Error::new(ErrorKind::OutOfFuel, "stopped early"),
            Cause::Exit => {
                return Error::new(ErrorKind::Exit(word.int_value()), format!("exit {value}"));
            }
            Cause::NotAnInteger => format!("expected an integer, found {value}"),
            Cause::NotABoolean => format!("expected a Boolean, found {value}"),
            Cause::NotAFunction if word.as_tag().is_some() => {
                format!("expected a function to call, found {value}: a block is `{{{value}, …}}`")
            }
            Cause::NotAFunction => format!("expected a function to call, found {value}"),
            Cause::NotABlock => format!("expected a block, found {value}"),
            Cause::NotATag => format!("field 0 takes only a tag, found {value}"),
            Cause::NotAByte => format!("expected a byte, found {value}"),
            Cause::NotAFloat => format!("expected a float, found {value}"),
            Cause::OutOfRange => format!("{value} is out of range here"),
            Cause::BadSize => format!("a block has 1 to {MAX_MADE_FIELDS} fields, not {value}"),
            Cause::BadIndex => format!("index {value} is out of range for this block"),
            Cause::DivisionByZero => format!("division by zero, of {value}"),
            Cause::NoMatch => format!("no pattern matches {value}"),
            Cause::Failed => format!("@fail {value}"),
            Cause::Halt
            | Cause::Hot
            | Cause::NeedsHeap
            | Cause::NeedsBarrierRoom
            | Cause::NeedsAdapting
            | Cause::MakeBlock
            | Cause::Pack
            | Cause::Intrinsic
            | Cause::Raise
            | Cause::Print
            | Cause::Write(_)
            | Cause::Read => {
                unreachable!("the driver serves {cause:?}")
            }
        };
        Error::new(ErrorKind::Stuck, format!("stuck: {problem}"))
    }
}
