//! Standard output and standard error.

use std::io::{self, BufWriter, IsTerminal, Write};

use datalang_compiler::Diagnostics;

fn takes_colour(stream: impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

pub fn errors_in_colour() -> bool {
    takes_colour(io::stderr())
}

pub fn output_in_colour() -> bool {
    takes_colour(io::stdout())
}

/// Line by line for a person, in large pieces for a file or a pipe.
pub fn output() -> Box<dyn Write> {
    let stdout = io::stdout().lock();
    if stdout.is_terminal() {
        Box::new(stdout)
    } else {
        Box::new(BufWriter::with_capacity(64 << 10, stdout))
    }
}

pub fn show(text: impl AsRef<[u8]>) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_ref())?;
    stdout.flush()
}

/// If standard error is gone, there is nobody left to tell.
pub fn tell(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}

pub fn warn(warnings: &Diagnostics) {
    if !warnings.is_empty() {
        tell(&(warnings.render(errors_in_colour()) + "\n"));
    }
}
