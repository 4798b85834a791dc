//! One side of a comparison.

use std::hash::Hasher;
use std::io::sink;
use std::time::Duration;

use datalang_vm::internal::Launch;
use datalang_vm::{Config, Error, ErrorKind, Module, Stats, Vm};

use super::watcher::Watcher;
use crate::failure::{CELL_BYTES, detailed_outcome, is_limit, is_outcome};

pub struct Run {
    /// The result or the failure, in a few words.
    pub outcome: String,
    error: Option<Error>,
    pub stats: Stats,
    pub watcher: Watcher,
}

fn ready(module: &Module, launch: &Launch, config: Config) -> Result<Vm, Error> {
    let mut vm = launch.machine(module, config)?;
    launch.set_up(&mut vm, &mut sink())?;
    Ok(vm)
}

/// Of a run that is known to end. Counting is slow, so it takes no fuel. A run may change its
/// argument and read its input, so each has a new machine.
pub fn time(module: &Module, launch: &Launch, config: &Config) -> Result<Duration, Error> {
    let mut plain = config.clone();
    plain.fuel = None;
    let mut vm = ready(module, launch, plain)?;
    _ = launch.call(&mut vm, &mut sink(), None);
    Ok(vm.stats().elapsed)
}

impl Run {
    pub fn watch(module: &Module, launch: &Launch, config: &Config) -> Result<Run, Error> {
        let mut vm = ready(module, launch, config.clone())?;
        let mut watcher = Watcher::default();
        let (outcome, error) = match launch.call(&mut vm, &mut sink(), Some(&mut watcher)) {
            Ok(handle) => {
                let value = vm.get(&handle)?;
                watcher.transcript.end("", Some(value));
                (value.shortened(CELL_BYTES), None)
            }
            Err(error) if is_outcome(&error) => {
                let outcome = detailed_outcome(&error, &vm);
                let words = if vm.uncaught().is_some() { "raises " } else { &outcome };
                watcher.transcript.end(words, vm.uncaught());
                (outcome, Some(error))
            }
            Err(error) => return Err(error),
        };
        Ok(Run { outcome, error, stats: vm.stats().clone(), watcher })
    }

    fn failure(&self) -> Option<ErrorKind> {
        self.error.as_ref().map(Error::kind)
    }

    pub fn overflowed(&self) -> bool {
        self.failure() == Some(ErrorKind::StackOverflow)
    }

    pub fn failed(&self) -> bool {
        matches!(self.failure(), Some(ErrorKind::Stuck | ErrorKind::Uncaught))
    }

    /// Whether it came to an end of its own, and not to one of the machine's limits.
    pub fn finished(&self) -> bool {
        !self.error.as_ref().is_some_and(is_limit)
    }

    pub fn took_the_steps_of(&self, other: &Run) -> bool {
        self.watcher.course.finish() == other.watcher.course.finish()
    }
}
