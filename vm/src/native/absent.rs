//! A build without native code: there is never an engine, so the interpreter runs everything.

use datalang_bytecode::Module;
use datalang_bytecode::internal::{FunctionId, Tag};

use super::{Advice, Asker, Entry, Interpreter, Pause, Shared, Trail};
use crate::config::Config;
use crate::op::Pc;
use crate::stack::Frame;
use crate::stats::Stats;
use crate::trap::Registers;
use crate::word::Word;

pub enum Native {}

#[allow(clippy::missing_safety_doc, reason = "none can be called")]
impl Native {
    pub fn new(_: &Module, _: &Config, _: Tag) -> Option<Native> {
        None
    }

    pub fn first_countdown(&self, _: FunctionId) -> Option<u32> {
        match *self {}
    }

    pub fn next_countdown(&mut self, _: FunctionId) -> u32 {
        match *self {}
    }

    pub unsafe fn prepare(
        &mut self,
        _: FunctionId,
        _: Asker,
        _: &dyn Interpreter,
        _: &Shared,
        _: &mut Stats,
    ) -> Advice {
        match *self {}
    }

    pub fn watch(&mut self, _: Pc, _: Option<FunctionId>) {
        match *self {}
    }

    pub unsafe fn start(&mut self, _: Entry, _: Shared) -> Pause {
        match *self {}
    }

    pub unsafe fn resume(&mut self, _: Option<Entry>, _: Shared) -> Pause {
        match *self {}
    }

    pub fn trail(&mut self) -> Option<Trail<'_>> {
        match *self {}
    }

    pub fn roots(&mut self) -> (Frame, Vec<*mut Word>) {
        match *self {}
    }

    pub unsafe fn finish_leaving(&mut self, _: &mut Registers) -> u32 {
        match *self {}
    }
}
