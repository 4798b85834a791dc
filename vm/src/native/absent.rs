//! A build without native code: there is never an engine, so the interpreter runs everything.

use datalang_bytecode::Module;
use datalang_bytecode::internal::FunctionId;

use super::{Asker, Entry, Interpreter, Pause, Shared};
use crate::config::Config;
use crate::stats::Stats;

pub enum Native {}

#[allow(clippy::missing_safety_doc, reason = "none can be called")]
impl Native {
    pub fn new(_: &Module, _: &Config) -> Option<Native> {
        None
    }

    pub fn first_countdown(&self, _: FunctionId) -> Option<u32> {
        match *self {}
    }

    pub fn next_countdown(&mut self, _: FunctionId) -> u32 {
        match *self {}
    }

    pub fn prepare(
        &mut self,
        _: FunctionId,
        _: Asker,
        _: &dyn Interpreter,
        _: &Shared,
        _: &mut Stats,
    ) -> Option<Entry> {
        match *self {}
    }

    pub unsafe fn start(&mut self, _: Entry, _: Shared) -> Pause {
        match *self {}
    }

    pub unsafe fn resume(&mut self, _: Option<Entry>, _: Shared) -> Pause {
        match *self {}
    }
}
