//! When a function is worth compiling.
//!
//! Compiling an operation costs about as much as interpreting it ten thousand times. So a function
//! waits for a number of calls that grows with the part of it that one call does not run, and with
//! all that has been compiled already. A program whose time is spread thinly compiles little.

use datalang_bytecode::internal::FunctionId;

use super::Interpreter;
use super::body::Body;
use crate::host::config::{Config, Engine};

/// The calls that a small function waits for.
const WARM_UP: u32 = 20_000;
/// A call, or a function's prologue, counts as so many operations.
const OVERHEAD: u64 = 8;
/// With this many operations compiled, every wait is twice as long.
const DOUBLING: u64 = 2000;
/// A callee that has had less than this part of a warm-up is not inlined.
const LUKEWARM: u64 = 8;

pub struct Policy {
    warm_up: u32,
    /// For each function, the calls that it will have had when its countdown ends.
    calls: Vec<u64>,
    compiled_size: u64,
}

impl Policy {
    pub fn new(config: &Config, functions: usize) -> Policy {
        let usual = if config.engine == Engine::Native { 0 } else { WARM_UP };
        let warm_up = config.warm_up.unwrap_or(usual);
        Policy { warm_up, calls: vec![warm_up.into(); functions], compiled_size: 0 }
    }

    pub fn first_wait(&self) -> u32 {
        self.warm_up
    }

    /// The further calls that a function needs, now that its countdown has ended.
    pub fn wait(&mut self, body: &Body) -> u32 {
        let ends = body.function.nodes.iter().filter(|node| !node.operation.falls_through());
        let size = body.size as u64;
        let path = size / ends.count() as u64;
        let alone = u64::from(self.warm_up) * (OVERHEAD + size) / (OVERHEAD + path);
        let needed = alone + alone * self.compiled_size / DOUBLING;
        let calls = &mut self.calls[body.function.id.index()];
        let wait = u32::try_from(needed.saturating_sub(*calls)).unwrap_or(u32::MAX);
        *calls += u64::from(wait);
        wait
    }

    pub fn note_compiled(&mut self, size: usize) {
        self.compiled_size += size as u64;
    }

    pub fn is_warm(&self, function: FunctionId, interpreter: &dyn Interpreter) -> bool {
        let calls =
            self.calls[function.index()].saturating_sub(interpreter.countdown(function).into());
        calls >= u64::from(self.warm_up) / LUKEWARM
    }
}
