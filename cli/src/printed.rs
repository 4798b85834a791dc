//! Where a running program's prints go. They are gathered for speed, and so have to be rescued when
//! the run is interrupted.

use std::cell::Cell;
use std::fmt;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

type Buffer = Arc<Mutex<BufWriter<Stdout>>>;

/// Line by line for a person, in large pieces for a file or a pipe.
pub fn output() -> Box<dyn Write> {
    if io::stdout().is_terminal() {
        return Box::new(io::stdout().lock());
    }
    let buffer = Arc::new(Mutex::new(BufWriter::with_capacity(64 << 10, io::stdout())));
    Box::new(Gathered { buffer, is_watched: false })
}

struct Gathered {
    buffer: Buffer,
    is_watched: bool,
}

fn lock(buffer: &Buffer) -> MutexGuard<'_, BufWriter<Stdout>> {
    buffer.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Gathered {
    fn watched(&mut self) -> MutexGuard<'_, BufWriter<Stdout>> {
        // Only now, so that a program that prints nothing starts no thread.
        if !self.is_watched {
            self.is_watched = true;
            #[cfg(unix)]
            signals::flush_before_dying(self.buffer.clone());
        }
        lock(&self.buffer)
    }
}

impl Write for Gathered {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.watched().write(bytes)
    }

    /// One print takes the lock once, so an interruption falls between lines.
    fn write_fmt(&mut self, line: fmt::Arguments) -> io::Result<()> {
        self.watched().write_fmt(line)
    }

    fn flush(&mut self) -> io::Result<()> {
        lock(&self.buffer).flush()
    }
}

/// Tells whether anything has gone to any of the streams that it watches.
#[derive(Clone, Default)]
pub struct Writes(Rc<Cell<bool>>);

struct Watched<W>(W, Writes);

impl Writes {
    pub fn watch<W: Write>(&self, stream: W) -> impl Write + use<W> {
        Watched(stream, self.clone())
    }

    pub fn have_happened(&self) -> bool {
        self.0.get()
    }
}

impl<W: Write> Write for Watched<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.0.update(|earlier| earlier || !bytes.is_empty());
        self.0.write(bytes)
    }

    fn write_fmt(&mut self, line: fmt::Arguments) -> io::Result<()> {
        self.1.0.set(true);
        self.0.write_fmt(line)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

#[cfg(unix)]
mod signals {
    use std::ffi::c_int;
    use std::io::Write;
    use std::sync::mpsc::channel;
    use std::time::Duration;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    use super::{Buffer, lock};

    /// An endless print, or a pipe that nobody reads, must not make the command immune to Ctrl-C.
    const PATIENCE: Duration = Duration::from_secs(1);

    /// If the system refuses a thread, the signals keep their usual effect.
    pub fn flush_before_dying(buffer: Buffer) {
        let (ready, until_ready) = channel();
        spawn(move || {
            let Ok(mut signals) = Signals::new(not_ignored()) else { return };
            _ = ready.send(());
            let Some(signal) = signals.forever().next() else { return };
            spawn(move || {
                std::thread::sleep(PATIENCE);
                _ = emulate_default_handler(signal);
            });
            // The lock is kept, so that no half line follows.
            let mut buffer = lock(&buffer);
            _ = buffer.flush();
            _ = emulate_default_handler(signal);
        });
        _ = until_ready.recv();
    }

    fn spawn(work: impl FnOnce() + Send + 'static) {
        _ = std::thread::Builder::new().stack_size(128 << 10).spawn(work);
    }

    /// `nohup` and a script's `&` start a command with some signals ignored, and they must stay so.
    /// Only Linux tells which. Elsewhere the likeliest is left alone.
    fn not_ignored() -> impl Iterator<Item = c_int> {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
        let mask = mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok());
        let bit = |signal: c_int| 1u64 << (signal - 1);
        let ignored = mask.unwrap_or(bit(SIGHUP));
        [SIGINT, SIGTERM, SIGHUP].into_iter().filter(move |signal| ignored & bit(*signal) == 0)
    }
}
