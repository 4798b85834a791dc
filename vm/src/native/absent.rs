//! A build without native code: there is never an engine, so the interpreter runs everything.

use datalang_bytecode::Module;
use datalang_bytecode::internal::FunctionId;

use super::{Entry, Interpreter, Pause, Readiness, Shared};
use crate::host::config::Config;
use crate::host::stats::Stats;

pub enum Native {}

#[allow(clippy::missing_safety_doc, reason = "none can be called")]
impl Native {
    pub fn new(_: &Module, _: &Config) -> Option<Native> {
        None
    }

    pub fn first_wait(&self) -> u32 {
        match *self {}
    }

    pub fn prepare(
        &mut self,
        _: FunctionId,
        _: &dyn Interpreter,
        _: &Shared,
        _: &mut Stats,
    ) -> Readiness {
        match *self {}
    }

    pub unsafe fn start(&mut self, _: Entry, _: Shared) -> Pause {
        match *self {}
    }

    pub unsafe fn resume(&mut self, _: Option<Entry>, _: Shared) -> Pause {
        match *self {}
    }
}
