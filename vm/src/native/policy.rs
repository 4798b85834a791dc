//! When a function is worth compiling.
//!
//! A long run goes round a cycle of calls, so the interpreter counts calls only at one function of
//! each cycle. When that one is compiled, its callees are inlined, or are counted as native code
//! asks for them. All others cost nothing.
//!
//! Translating an operation costs about as much as interpreting it a thousand times. So a function
//! waits for a number of calls that grows with the part of it that one call does not run, and with
//! all that has been compiled already. A program whose time is spread thinly compiles little.
//!
//! ```text
//! counted → watched → queued → installed → outdated by wrong guesses → queued → …
//! ```

use datalang_bytecode::Module;
use datalang_bytecode::internal::{FunctionId, Instruction};

use super::body::Body;
use super::profile::Profile;
use super::{Asker, Interpreter};
use crate::config::{Config, Engine};
use crate::ir::Operation;

/// The calls that a small function waits for.
const WARM_UP: u32 = 2000;
/// A call that native code has to hand back costs as much as so many in the interpreter.
const PAUSE: u64 = 8;
/// A call, or a function's prologue, counts as so many operations.
const OVERHEAD: u64 = 8;
/// With this many operations compiled, every wait is twice as long.
const DOUBLING: u64 = 4000;
/// While so many functions are queued, another waits. The busiest asks first when there is room.
const MAX_QUEUED: usize = 2;
/// The calls after which a function that waits for the queue is asked about again.
const RETRY: u32 = 100;

/// A function is watched for as many steps as its warm-up has calls, and that at most so many times.
const MAX_WATCHES: u32 = 10;
/// It has been watched enough when it has been seen at one call for so many of its warm-up.
const CALLS_PER_SAMPLE: u32 = 10;
/// The interpreter takes over at most so many operations before a check that has failed.
pub const MAX_REPLAYED: usize = 24;
/// Enough to see where a wrong guess leads.
const LEAST_WATCH: u32 = 2 * MAX_REPLAYED as u32;
/// Code is outdated by one wrong guess for so many calls of the warm-up, and the next by twice as many.
const CALLS_PER_WRONG_GUESS: u32 = 50;
/// A function that has had so many versions keeps finding new ways, so its next one has them all.
const PRUNED_VERSIONS: u32 = 5;
/// Waiting calls go back to the interpreter too. So many bytes of them count as another wrong guess.
const DROPPED_BYTES: usize = 256;

#[derive(Clone, Copy, Default)]
struct Progress {
    calls: u64,
    /// It is not looked at again before it has had so many.
    needed: u64,
    /// What the interpreter last started to count down from.
    countdown: Option<u32>,
    watches: u32,
    is_queued: bool,
    /// How often it has been given code, and how often the latest has guessed wrong.
    versions: u32,
    wrong_guesses: u64,
}

pub enum Verdict {
    Wait,
    Watch(u32),
    Compile,
}

pub struct Policy {
    /// Otherwise each run compiles the same functions at the same calls.
    pub may_use_thread: bool,
    warm_up: u32,
    functions: Vec<Progress>,
    compiled_size: u64,
    outdated: Vec<FunctionId>,
}

impl Policy {
    pub fn new(module: &Module, config: &Config) -> Policy {
        let usual = if config.engine == Engine::Native { 0 } else { WARM_UP };
        let warm_up = config.warm_up.unwrap_or(usual);
        let progress = |is_counted: bool| Progress {
            needed: warm_up.into(),
            countdown: (is_counted || warm_up == 0).then_some(warm_up),
            ..Progress::default()
        };
        Policy {
            may_use_thread: config.engine == Engine::Auto && config.warm_up.is_none(),
            warm_up,
            functions: counted(module).into_iter().map(progress).collect(),
            compiled_size: 0,
            outdated: Vec::new(),
        }
    }

    /// `None` if the interpreter is not to count this function's calls.
    pub fn countdown(&self, function: FunctionId) -> Option<u32> {
        self.functions[function.index()].countdown
    }

    pub fn has_code(&self, function: FunctionId) -> bool {
        self.functions[function.index()].versions > 0
    }

    pub fn prunes(&self, function: FunctionId) -> bool {
        self.functions[function.index()].versions < PRUNED_VERSIONS
    }

    /// Counts the calls behind a request, and tells whether that makes it worth a look.
    pub fn note_request(&mut self, function: FunctionId, asker: Asker) -> bool {
        let progress = &mut self.functions[function.index()];
        if progress.versions > 0 || progress.is_queued {
            return false;
        }
        progress.calls += match asker {
            Asker::Interpreter => u64::from(progress.countdown.unwrap_or(0)) + 1,
            Asker::NativeCode => PAUSE,
        };
        progress.calls >= progress.needed
    }

    /// A function that is beyond the limits has no body. So many others are `queued`.
    pub fn judge(
        &mut self,
        function: FunctionId,
        body: Option<&Body>,
        module: &Module,
        interpreter: &dyn Interpreter,
        profile: &Profile,
        queued: usize,
    ) -> Verdict {
        let Some(body) =
            body.filter(|body| !self.keeps_calling_the_interpreter(body, module, interpreter))
        else {
            self.give_up(function);
            return Verdict::Wait;
        };
        let (needed, progress) = (self.calls_needed(body), &mut self.functions[function.index()]);
        progress.needed = if queued < MAX_QUEUED {
            needed
        } else {
            needed.max(progress.calls + u64::from(RETRY))
        };
        let samples = self.warm_up.div_ceil(CALLS_PER_SAMPLE);
        if progress.calls < progress.needed {
            Verdict::Wait
        } else if profile.visits(body.steps[0]) < samples && progress.watches < MAX_WATCHES {
            progress.watches += 1;
            Verdict::Watch(self.warm_up.max(LEAST_WATCH))
        } else {
            progress.is_queued = true;
            Verdict::Compile
        }
    }

    fn calls_needed(&self, body: &Body) -> u64 {
        let ends = body.function.nodes.iter().filter(|node| !node.operation.falls_through());
        let size = body.size() as u64;
        let path = size / ends.count() as u64;
        let alone = u64::from(self.warm_up) * (OVERHEAD + size) / (OVERHEAD + path);
        alone + alone * self.compiled_size / DOUBLING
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

    /// One that has code already keeps that, and stays queued so that it gets no other.
    pub fn give_up(&mut self, function: FunctionId) {
        let progress = &mut self.functions[function.index()];
        (progress.needed, progress.is_queued) = (u64::MAX, progress.versions > 0);
    }

    pub fn give_up_all(&mut self) {
        for progress in &mut self.functions {
            *progress = Progress { needed: u64::MAX, ..Progress::default() };
        }
    }

    /// The calls that the interpreter should make before it asks again.
    pub fn next_countdown(&mut self, function: FunctionId) -> u32 {
        let progress = &mut self.functions[function.index()];
        let missing =
            u32::try_from(progress.needed.saturating_sub(progress.calls)).unwrap_or(u32::MAX);
        *progress.countdown.insert(if progress.is_queued { RETRY } else { missing })
    }

    pub fn note_size(&mut self, size: usize) {
        self.compiled_size += size as u64;
    }

    pub fn note_installed(&mut self, function: FunctionId) {
        let progress = &mut self.functions[function.index()];
        (progress.is_queued, progress.wrong_guesses) = (false, 0);
        progress.versions += 1;
    }

    /// The guess has now been wrong so many `times`. Gives the steps to watch.
    pub fn note_wrong_guess(
        &mut self,
        function: FunctionId,
        times: u32,
        dropped_bytes: usize,
    ) -> u32 {
        let progress = &mut self.functions[function.index()];
        progress.wrong_guesses += 1 + (dropped_bytes / DROPPED_BYTES) as u64;
        let allowed = u64::from(self.warm_up / CALLS_PER_WRONG_GUESS + 1)
            << (progress.versions - 1).min(u32::BITS);
        if progress.wrong_guesses >= allowed && !progress.is_queued {
            progress.is_queued = true;
            self.outdated.push(function);
        }
        if times.is_power_of_two() { self.warm_up.max(LEAST_WATCH) } else { LEAST_WATCH }
    }

    pub fn has_outdated(&self) -> bool {
        !self.outdated.is_empty()
    }

    pub fn take_outdated(&mut self) -> Vec<FunctionId> {
        std::mem::take(&mut self.outdated)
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
