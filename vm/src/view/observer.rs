//! Watching a run, event by event.

use datalang_bytecode::internal::FunctionId;

use super::backtrace::Place;
use super::value::{Block, Value};
use crate::ir::Channel;

pub enum Event<'a, 'vm> {
    /// `stack_bytes` includes the callee's whole frame.
    Call {
        function: FunctionId,
        arguments: &'a mut dyn Iterator<Item = Value<'vm>>,
        tail: bool,
        stack_bytes: u64,
    },
    /// `stack_bytes` is what lies below the frame that returns.
    Return {
        value: Value<'vm>,
        stack_bytes: u64,
    },
    /// An exception, which ends so many calls: all, if nothing catches it.
    Raise {
        value: Value<'vm>,
        calls: usize,
        stack_bytes: u64,
    },
    Allocate {
        block: Block<'vm>,
    },
    Store {
        block: Block<'vm>,
        index: usize,
        value: Value<'vm>,
    },
    /// In place of the output, so that an observer takes only as much of the text as it wants.
    Print {
        value: Value<'vm>,
    },
    /// In place of the output too.
    Write {
        channel: Channel,
        bytes: &'a [u8],
    },
}

pub trait Observer {
    /// The place is `None` for the host's own call.
    fn observe(&mut self, place: Option<Place>, event: Event);

    /// Asked after each call. If so, the run ends as if out of fuel.
    fn is_done(&self) -> bool {
        false
    }
}
