//! One side of a comparison.

use std::hash::Hasher;
use std::io::sink;
use std::time::Duration;

use datalang_vm::internal::{Invocation, Launch};
use datalang_vm::{Config, Error, ErrorKind, Module, Stats, Vm};

use super::watcher::Watcher;
use crate::failure::{is_limit, is_outcome};

pub struct Run {
    pub result: Result<String, Error>,
    pub stats: Stats,
    /// Its digest is of all that the run printed, the result included.
    pub watcher: Watcher,
}

fn ready(module: &Module, launch: &Launch, config: Config) -> Result<Vm, Error> {
    let mut vm = launch.machine(module, config)?;
    launch.set_up(&mut vm, &mut sink())?;
    vm.reset_stats();
    Ok(vm)
}

/// Of a run that is known to end. Counting is slow, so it takes no fuel. A run may change its
/// argument and read its input, so each has a new machine.
pub fn time(module: &Module, launch: &Launch, config: &Config) -> Result<Duration, Error> {
    let mut plain = config.clone();
    plain.fuel = None;
    let mut vm = ready(module, launch, plain)?;
    _ = vm.call(&launch.entry.function, &launch.entry.argument, &mut sink());
    Ok(vm.stats().elapsed)
}

impl Run {
    pub fn watch(module: &Module, launch: &Launch, config: &Config) -> Result<Run, Error> {
        let Invocation { function, argument } = &launch.entry;
        let mut vm = ready(module, launch, config.clone())?;
        let mut watcher = Watcher::default();
        let result = match vm.call_observed(function, argument, &mut sink(), Some(&mut watcher)) {
            Ok(handle) => {
                let value = vm.get(&handle)?;
                watcher.digest.add(value);
                Ok(value.shortened(28))
            }
            Err(error) if is_outcome(&error) => {
                vm.uncaught().into_iter().for_each(|exception| watcher.digest.add(exception));
                Err(error)
            }
            Err(error) => return Err(error),
        };
        Ok(Run { result, stats: vm.stats().clone(), watcher })
    }

    fn failure(&self) -> Option<ErrorKind> {
        self.result.as_ref().err().map(Error::kind)
    }

    pub fn overflowed(&self) -> bool {
        self.failure() == Some(ErrorKind::StackOverflow)
    }

    pub fn failed(&self) -> bool {
        matches!(self.failure(), Some(ErrorKind::Stuck | ErrorKind::Uncaught))
    }

    /// Whether it came to an end of its own, and not to one of the machine's limits.
    pub fn finished(&self) -> bool {
        !self.result.as_ref().is_err_and(is_limit)
    }

    pub fn behaved_as(&self, other: &Run) -> bool {
        self.watcher.digest.hasher.finish() == other.watcher.digest.hasher.finish()
            && self.failure() == other.failure()
    }

    pub fn took_the_steps_of(&self, other: &Run) -> bool {
        self.watcher.course.finish() == other.watcher.course.finish()
    }
}
