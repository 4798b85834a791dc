//! When a function is worth compiling.
//!
//! A long run goes round a cycle of calls, so the interpreter counts calls only at one function of
//! each cycle. When that one is compiled, its callees are inlined, or are counted as native code
//! asks for them. All others cost nothing.
//!
//! Compiling an operation costs about as much as interpreting it ten thousand times. So a function
//! waits for a number of calls that grows with the part of it that one call does not run, and with
//! all that has been compiled already. A program whose time is spread thinly compiles little.

use datalang_bytecode::Module;
use datalang_bytecode::internal::{FunctionId, Instruction};

use super::body::Body;
use super::{Asker, Interpreter};
use crate::config::{Config, Engine};
use crate::ir::Operation;

/// The calls that a small function waits for.
const WARM_UP: u32 = 20_000;
/// A call that native code has to hand back costs as much as so many in the interpreter.
const PAUSE: u64 = 16;
/// A call, or a function's prologue, counts as so many operations.
const OVERHEAD: u64 = 8;
/// With this many operations compiled, every wait is twice as long.
const DOUBLING: u64 = 2000;

#[derive(Clone, Copy, Default)]
struct Progress {
    calls: u64,
    /// It is not looked at again before it has had so many.
    needed: u64,
    /// What the interpreter last started to count down from.
    countdown: Option<u32>,
}

pub struct Policy {
    warm_up: u32,
    functions: Vec<Progress>,
    compiled_size: u64,
}

impl Policy {
    pub fn new(module: &Module, config: &Config) -> Policy {
        let usual = if config.engine == Engine::Native { 0 } else { WARM_UP };
        let warm_up = config.warm_up.unwrap_or(usual);
        let progress = |is_counted: bool| Progress {
            calls: 0,
            needed: warm_up.into(),
            countdown: (is_counted || warm_up == 0).then_some(warm_up),
        };
        Policy {
            warm_up,
            functions: counted(module).into_iter().map(progress).collect(),
            compiled_size: 0,
        }
    }

    /// `None` if the interpreter is not to count this function's calls.
    pub fn countdown(&self, function: FunctionId) -> Option<u32> {
        self.functions[function.index()].countdown
    }

    /// Counts the calls behind a request, and tells whether that makes it worth a look.
    pub fn note_request(&mut self, function: FunctionId, asker: Asker) -> bool {
        let progress = &mut self.functions[function.index()];
        progress.calls += match asker {
            Asker::Interpreter => u64::from(progress.countdown.unwrap_or(0)) + 1,
            Asker::NativeCode => PAUSE,
        };
        progress.calls >= progress.needed
    }

    pub fn is_due(&mut self, body: &Body, module: &Module, interpreter: &dyn Interpreter) -> bool {
        let ends = body.function.nodes.iter().filter(|node| !node.operation.falls_through());
        let size = body.size as u64;
        let path = size / ends.count() as u64;
        let alone = u64::from(self.warm_up) * (OVERHEAD + size) / (OVERHEAD + path);
        let is_held_back = self.keeps_calling_the_interpreter(body, module, interpreter);
        let progress = &mut self.functions[body.function.id.index()];
        progress.needed =
            if is_held_back { u64::MAX } else { alone + alone * self.compiled_size / DOUBLING };
        progress.calls >= progress.needed
    }

    /// Going back and forth would cost more than native code saves.
    fn keeps_calling_the_interpreter(
        &self,
        body: &Body,
        module: &Module,
        interpreter: &dyn Interpreter,
    ) -> bool {
        let is_busy = |callee: FunctionId| {
            let has_counted_down =
                interpreter.countdown(callee).is_some_and(|left| left < self.warm_up / 2);
            self.warm_up > 0 && (has_counted_down || self.functions[callee.index()].calls > 0)
        };
        body.function.nodes.iter().any(|node| match node.operation {
            Operation::Call { function, .. } | Operation::TailCall { function, .. } => {
                !Body::is_within_limits(module, function) && is_busy(function)
            }
            _ => false,
        })
    }

    pub fn give_up(&mut self, function: FunctionId) {
        self.functions[function.index()].needed = u64::MAX;
    }

    /// The calls that the interpreter should make before it asks again.
    pub fn next_countdown(&mut self, function: FunctionId) -> u32 {
        let progress = &mut self.functions[function.index()];
        let calls =
            u32::try_from(progress.needed.saturating_sub(progress.calls)).unwrap_or(u32::MAX);
        progress.countdown = Some(calls);
        calls
    }

    pub fn note_compiled(&mut self, size: usize) {
        self.compiled_size += size as u64;
    }
}

/// Each cycle has a call through a pointer, or one that leads back in a depth-first search. A
/// function that is too large to compile is counted too, for its callers' sake.
fn counted(module: &Module) -> Vec<bool> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        NotYet,
        Open,
        Done,
    }

    let functions = &module.image().functions;
    let is_too_large = |index: usize| !Body::is_within_limits(module, FunctionId(index as u32));
    let mut is_counted: Vec<_> = (0..functions.len()).map(is_too_large).collect();
    let mut visits = vec![Visit::NotYet; functions.len()];
    let mut path = Vec::new();
    for root in 0..functions.len() {
        if visits[root] == Visit::NotYet {
            visits[root] = Visit::Open;
            path.push((root, functions[root].code.iter()));
        }
        while let Some((caller, code)) = path.last_mut() {
            match code.next() {
                Some(Instruction::Call(callee, _) | Instruction::TailCall(callee, _)) => {
                    match visits[callee.index()] {
                        Visit::NotYet => {
                            visits[callee.index()] = Visit::Open;
                            path.push((callee.index(), functions[callee.index()].code.iter()));
                        }
                        Visit::Open => is_counted[callee.index()] = true,
                        Visit::Done => {}
                    }
                }
                Some(Instruction::Apply(_) | Instruction::TailApply(_) | Instruction::Catch(_)) => {
                    is_counted[*caller] = true
                }
                Some(_) => {}
                None => {
                    visits[*caller] = Visit::Done;
                    path.pop();
                }
            }
        }
    }
    is_counted
}
