//! Compiles functions when they are due, and runs them from one pause to the next.

use std::rc::Rc;
use std::time::Instant;

use datalang_bytecode::Module;
use datalang_bytecode::internal::FunctionId;

use super::backend::Backend;
use super::body::{Bodies, Body};
use super::context::{self, Context, RETURNED, Target};
use super::memory::CodeMemory;
use super::policy::Policy;
use super::sites::{Reason, Sites};
use super::translate::{Surroundings, translate};
use super::{Asker, Entry, Interpreter, Pause, Shared};
use crate::config::{Config, Engine, WriteBarrier};
use crate::region::{Refused, Region};
use crate::stats::Stats;
use crate::trap::Trap;
use crate::word::{WORD, Word};

/// The native stack's size, in sizes of the machine's. Few functions take more than one.
const STACK_RATIO: u64 = 4;
/// Of the native stack: for the newest frame, a store's helper, and the host's signal handlers.
const STACK_SLACK: usize = 256 << 10;
const MAX_NATIVE_FRAME: usize = STACK_SLACK / 4;
/// Cranelift needs this much if it was built without optimisation, and the host's thread may not have it.
const COMPILER_STACK: usize = 4 << 20;
const COMPILER_ROOM: usize = 64 << 20;

pub struct Native {
    bodies: Bodies,
    policy: Policy,
    barrier: WriteBarrier,
    state: State,
}

enum State {
    /// Most runs are short, and end here.
    Unused,
    Working(Box<Workshop>),
    Refused,
}

struct Workshop {
    backend: Backend,
    /// `None` only while it is being written.
    memory: Option<CodeMemory>,
    /// Machine code has its address.
    targets: Box<[Target]>,
    sites: Sites,
    context: Context,
    stack: Region,
    /// The bytes of the machine's stack that calls may fill before the native one could be full.
    /// Beyond that they leave, which empties it.
    window: usize,
    window_start: usize,
    /// Of the functions that can be compiled.
    largest_frame_words: u32,
}

impl Native {
    pub fn new(module: &Module, config: &Config) -> Option<Native> {
        (config.engine != Engine::Interpreter).then(|| Native {
            bodies: Bodies::new(module),
            policy: Policy::new(module, config),
            barrier: config.barrier,
            state: State::Unused,
        })
    }

    /// The calls after which the interpreter should first ask about a function, if ever.
    pub fn first_countdown(&self, function: FunctionId) -> Option<u32> {
        self.policy.countdown(function)
    }

    /// The same, after it has asked in vain.
    pub fn next_countdown(&mut self, function: FunctionId) -> u32 {
        self.policy.next_countdown(function)
    }

    /// Compiles the function if it is due. After `None`, the last pause must not be resumed.
    #[inline]
    pub fn prepare(
        &mut self,
        function: FunctionId,
        asker: Asker,
        interpreter: &dyn Interpreter,
        shared: &Shared,
        stats: &mut Stats,
    ) -> Option<Entry> {
        if let State::Working(workshop) = &self.state
            && let Target { entry, arity: 1.. } = workshop.targets[function.index()]
        {
            return Some(entry);
        }
        if !self.policy.note_request(function, asker) {
            return None;
        }
        let started = Instant::now();
        let entry = self.consider(function, interpreter, shared);
        stats.compiling += started.elapsed();
        stats.compiled_functions += u64::from(entry.is_some());
        entry
    }

    #[cold]
    fn consider(
        &mut self,
        function: FunctionId,
        interpreter: &dyn Interpreter,
        shared: &Shared,
    ) -> Option<Entry> {
        if !matches!(self.state, State::Refused)
            && let Some(body) = self.bodies.get(function, interpreter)
        {
            if !self.policy.is_due(&body, &self.bodies.module, interpreter) {
                return None;
            }
            let compile = || self.compile(body, interpreter, shared);
            match stacker::maybe_grow(COMPILER_STACK, 2 * COMPILER_STACK, compile) {
                Ok(Some(entry)) => return Some(entry),
                Ok(None) => {}
                Err(Refused) => self.state = State::Refused,
            }
        }
        self.policy.give_up(function);
        None
    }

    /// `None` if this one function does not fit.
    fn compile(
        &mut self,
        body: Rc<Body>,
        interpreter: &dyn Interpreter,
        shared: &Shared,
    ) -> Result<Option<Entry>, Refused> {
        let id = body.function.id;
        if let State::Unused = self.state {
            self.state = State::Working(Box::new(Workshop::new(&self.bodies.module, shared)?));
        }
        let State::Working(workshop) = &mut self.state else { return Err(Refused) };
        let surroundings = Surroundings {
            bodies: &mut self.bodies,
            sites: &mut workshop.sites,
            interpreter,
            targets: &workshop.targets,
            largest_frame_words: workshop.largest_frame_words,
            young: shared.heap.barrier.young,
            barrier: self.barrier,
        };
        let translation = translate(surroundings, body.clone());
        self.policy.note_compiled(translation.size);

        let memory = workshop.memory.as_ref().ok_or(Refused)?;
        let entry = memory.next_entry();
        let entry_of = |callee: FunctionId| {
            if callee == id { entry } else { workshop.targets[callee.index()].entry }
        };
        let code = workshop.backend.compile(translation.function, entry, entry_of);
        let Some(code) = code.filter(|code| {
            code.stack_bytes <= MAX_NATIVE_FRAME && memory.has_room_for(&code.bytes)
        }) else {
            return Ok(None);
        };
        workshop.memory = Some(workshop.memory.take().ok_or(Refused)?.append(&code.bytes)?);
        workshop.targets[id.index()] = Target { entry, arity: body.arity.into() };
        if let Some(words) = translation.shortest_call {
            let frames = (workshop.stack.bytes() - STACK_SLACK) / code.stack_bytes;
            workshop.window = workshop.window.min(frames * words as usize * WORD);
        }
        Ok(Some(entry))
    }

    /// Drops whatever the native stack held.
    ///
    /// # Safety
    /// `prepare` has just given the entry, the registers' frame is that function's and holds its
    /// arguments, and the Frame and Heap invariants hold.
    #[inline]
    pub unsafe fn start(&mut self, entry: Entry, shared: Shared) -> Pause {
        let State::Working(workshop) = &mut self.state else { return Pause::Left };
        workshop.window_start = shared.registers.frame.slot(0) as usize;
        workshop.context.entry = entry;
        workshop.context.frame = shared.registers.frame;
        let top = workshop.stack.end();
        // SAFETY: the caller's promise, and `run` keeps the stack's end within the window.
        unsafe { workshop.run(shared, |context| context::start(context, top)) }
    }

    /// # Safety
    /// The last pause was `Delegates`, or `Calls` and `callee` is the entry for it, and the
    /// interpreter has done what it asked and nothing else.
    #[inline]
    pub unsafe fn resume(&mut self, callee: Option<Entry>, shared: Shared) -> Pause {
        let State::Working(workshop) = &mut self.state else { return Pause::Left };
        workshop.context.entry = callee.unwrap_or(workshop.context.entry);
        // SAFETY: the caller's promise. The context still has the frame that the pause passed.
        unsafe { workshop.run(shared, |context| context::resume(context)) }
    }
}

impl Workshop {
    fn new(module: &Module, shared: &Shared) -> Result<Workshop, Refused> {
        let memory = CodeMemory::new()?;
        let wanted = shared.stack.capacity() * STACK_RATIO + 2 * STACK_SLACK as u64;
        let stack = Region::for_native_stack(wanted, 2 * STACK_SLACK)?;
        let functions = (0..module.image().functions.len() as u32).map(FunctionId);
        let compilable = functions.clone().filter(|id| Body::is_within_limits(module, *id));
        // Where address space is rationed, the run must not fail for want of what compiling takes.
        Region::exactly(COMPILER_ROOM)?;
        Ok(Workshop {
            backend: Backend::new().ok_or(Refused)?,
            targets: functions.map(|_| Target { entry: Entry(0), arity: 0 }).collect(),
            sites: Sites::default(),
            context: Context {
                allocation_end: std::ptr::null_mut(),
                stack_end: 0,
                global: Word::UNIT,
                young: shared.heap.barrier.young,
                remembered: std::ptr::null_mut(),
                remembered_end: std::ptr::null_mut(),
                frame: shared.stack.base(),
                allocation: std::ptr::null_mut(),
                exit: RETURNED,
                word: Word::UNIT,
                entry: memory.next_entry(),
                host_stack: 0,
                native_stack: 0,
            },
            memory: Some(memory),
            stack,
            window: shared.stack.capacity() as usize,
            window_start: 0,
            largest_frame_words: compilable.map(|id| module.frame_words(id)).max().unwrap_or(0),
        })
    }

    /// # Safety
    /// `switch` runs native code on the context, which needs only what this copies into it.
    #[inline]
    unsafe fn run(&mut self, shared: Shared, switch: impl FnOnce(*mut Context)) -> Pause {
        let Shared { registers, heap, stack, global } = shared;
        let context = &mut self.context;
        let room = heap.barrier.free_entries();
        (context.remembered, context.remembered_end) = (room.start, room.end);
        (context.allocation, context.allocation_end) = (registers.allocation, heap.allocation_end);
        context.stack_end = stack.end().min(self.window_start + self.window);
        context.global = *global;

        switch(context);

        // SAFETY: Native invariant: each entry that was passed has been written.
        unsafe { heap.barrier.keep_entries_below(context.remembered) };
        *global = context.global;
        (registers.frame, registers.allocation) = (context.frame, context.allocation);
        if context.exit == RETURNED {
            return Pause::Returned(context.word);
        }
        let site = self.sites.exit(context.exit);
        (registers.pc, registers.frame) =
            (site.step, context.frame.moved_by(site.frame_offset as isize));
        // SAFETY: Native invariant: this is the exit that has just paused.
        unsafe { self.sites.complete_links(registers.frame, site.within) };
        match site.reason {
            Reason::Leave => Pause::Left,
            Reason::Trap(cause) => Pause::Trapped(Trap(cause, context.word)),
            Reason::Delegate { until } => Pause::Delegates { until },
            Reason::Call => Pause::Calls { frame: context.frame },
        }
    }
}
