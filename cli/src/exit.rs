//! How the command fails.

use std::error::Error as _;
use std::fmt::Display;
use std::io;
use std::process::ExitCode;

use datalang_compiler::{Diagnostics, ReadError};
use datalang_cure::Advice;
use datalang_lab::failure;
use datalang_lab::files::WriteError;
use datalang_lab::places::Places;
use datalang_vm::ErrorKind;
use datalang_vm::internal::Place;

use crate::terminal;

#[derive(Clone, Copy)]
pub enum Code {
    Done = 0,
    Refused = 1,
    Usage = 2,
    StackOverflow = 3,
    Stuck = 4,
    Limit = 5,
    Mismatch = 6,
}

impl From<Code> for u8 {
    fn from(code: Code) -> u8 {
        code as u8
    }
}

pub struct Failure {
    /// A [`Code`], or what the program itself exits with.
    pub code: u8,
    /// All that goes to standard error.
    pub message: String,
}

pub type Outcome = Result<(), Failure>;

impl Failure {
    pub fn new(code: Code, problem: impl Display) -> Failure {
        Failure { code: code.into(), message: format!("error: {problem}\n") }
    }

    pub fn silent(code: Code) -> Failure {
        Failure { code: code.into(), message: String::new() }
    }

    pub fn help(self, help: impl Display) -> Failure {
        Failure { message: format!("{}help: {help}\n", self.message), ..self }
    }

    pub fn note(self, note: impl Display) -> Failure {
        Failure { message: format!("{}note: {note}\n", self.message), ..self }
    }

    pub fn of_run(
        error: &datalang_vm::Error,
        places: Places,
        advise: &dyn Fn(Place) -> Option<Advice>,
    ) -> Failure {
        let cause = error.source().and_then(|cause| cause.downcast_ref::<io::Error>());
        let code = match error.kind() {
            ErrorKind::Output if cause.is_some_and(reader_left) => {
                return Failure::silent(Code::Done);
            }
            ErrorKind::BadArgument => Code::Usage,
            ErrorKind::StackOverflow => Code::StackOverflow,
            ErrorKind::Stuck | ErrorKind::Uncaught => Code::Stuck,
            ErrorKind::Exit(code) => {
                let note = failure::phase_note(error).map(|note| format!("note: {note}\n"));
                return Failure { code: code as u8, message: note.unwrap_or_default() };
            }
            ErrorKind::HeapLimit | ErrorKind::OutOfFuel | ErrorKind::OutOfMemory => Code::Limit,
            _ => Code::Refused,
        };
        Failure {
            code: code.into(),
            message: failure::report(error, places, advise, terminal::errors_in_colour()),
        }
    }

    pub fn report(self) -> ExitCode {
        terminal::tell(&self.message);
        ExitCode::from(self.code)
    }
}

fn reader_left(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

/// An error of standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if reader_left(&error) {
            return Failure::silent(Code::Done);
        }
        Failure::new(Code::Refused, format!("cannot write the output: {error}"))
    }
}

impl From<Diagnostics> for Failure {
    fn from(diagnostics: Diagnostics) -> Self {
        Failure {
            code: Code::Refused.into(),
            message: diagnostics.render(terminal::errors_in_colour()) + "\n",
        }
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Failure::new(Code::Refused, error)
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        match &error {
            WriteError::IsInput(_) => Failure::new(Code::Usage, error).help("name another output"),
            WriteError::Failed { cause, .. } if reader_left(cause) => Failure::silent(Code::Done),
            WriteError::Failed { .. } => Failure::new(Code::Refused, error),
        }
    }
}

/// It must not allocate.
pub fn out_of_memory() -> ! {
    terminal::tell("error: out of memory: the system refused more\n");
    std::process::exit(Code::Limit as i32)
}

/// The compiler grows its own stack with `stacker`, whose only way to fail is to panic.
pub fn report_refused_host_stack() {
    let default = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if panic.location().is_some_and(|location| location.file().contains("stacker")) {
            out_of_memory();
        }
        default(panic);
    }));
}
