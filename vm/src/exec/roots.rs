//! Shows the collector the host's handles, the global value and the stack's live slots.

use super::{Code, Machine};
use crate::config::StackScan;
use crate::heap::{Exhausted, Handles, Heap, Roots};
use crate::op::Pc;
use crate::stack::Frame;
use crate::stats::Stats;
use crate::word::Word;

/// What is on top of the stack when room is needed.
#[derive(Clone, Copy)]
pub enum Top<'a> {
    /// Nothing runs.
    Idle,
    /// A function is at an allocation.
    Allocating(Frame, Pc),
    /// A linked frame holds this many arguments, and no function has started on them.
    Arguments(Frame, u32),
    /// Native code runs on this frame and those above it, and has these roots.
    Listed(Frame, &'a [*mut Word]),
}

struct MachineRoots<'a> {
    code: &'a Code,
    handles: &'a mut Handles,
    global: &'a mut Word,
    top: Top<'a>,
    stack_scan: StackScan,
}

impl MachineRoots<'_> {
    fn visit_stack(&self, watermark: bool, mut visit: impl FnMut(&mut Word)) -> u64 {
        if let Top::Listed(_, roots) = self.top {
            // SAFETY: Native invariant: each is a live slot, or a value in the context.
            roots.iter().for_each(|root| visit(unsafe { &mut **root }));
        }
        // SAFETY: Frame invariant, and the loader calls a slot live only if it will be read, which
        // by V3 means that it has been written.
        let mut visit_slot = |frame: Frame, slot| visit(unsafe { &mut *frame.slot(slot) });
        let sets = &self.code.slot_sets;
        let top = match self.top {
            Top::Idle => return 0,
            Top::Listed(frame, _) => frame,
            Top::Allocating(frame, pc) => {
                sets.for_each(self.code.detail(pc).live, &mut |slot| visit_slot(frame, slot));
                frame
            }
            Top::Arguments(frame, count) => {
                (0..count).for_each(|slot| visit_slot(frame, slot));
                frame
            }
        };
        let mut frame = top;
        // SAFETY: Frame invariant: every frame has a link, down to the one that returns to the host.
        while !(watermark && unsafe { frame.mark_caller_scanned() }) {
            let resume;
            // SAFETY: Frame invariant, as above.
            (frame, resume) = unsafe { frame.caller() };
            frame.prefetch_callers();
            if resume == self.code.halt() {
                break;
            }
            sets.for_each(self.code.detail(resume.previous()).live, &mut |slot| {
                visit_slot(frame, slot)
            });
        }
        top.words_above(frame)
    }
}

// SAFETY: live slots, handles and the global are the Heap invariant's roots. A frame under the watermark had
// all of its roots promoted when the mark was set, and has not run since. A handle never changes
// but by a collection, so the same goes for one that is no longer recent.
unsafe impl Roots for MachineRoots<'_> {
    fn visit_young(&mut self, mut visit: impl FnMut(&mut Word)) -> u64 {
        visit(self.global);
        self.handles.visit_recent(&mut visit);
        self.visit_stack(self.stack_scan == StackScan::Watermark, visit)
    }

    fn visit_all(&mut self, mut visit: impl FnMut(&mut Word)) -> u64 {
        visit(self.global);
        self.handles.visit_all(&mut visit) as u64 + self.visit_stack(false, visit)
    }
}

impl Machine {
    /// Gives the allocation pointer room for `words`.
    ///
    /// # Safety
    /// `top` describes the stack, for which the Frame and Heap invariants hold.
    pub unsafe fn make_room(&mut self, words: usize, top: Top) -> Result<(), Exhausted> {
        let (heap, pointer, mut roots, stats) = self.parts(top);
        heap.make_room(pointer, words, &mut roots, stats)
    }

    /// See [`Heap::room_for_host`]. It may only be called between runs.
    pub fn room_for_host(&mut self, words: usize) -> Result<*mut Word, Exhausted> {
        let (heap, pointer, mut roots, stats) = self.parts(Top::Idle);
        heap.room_for_host(pointer, words, &mut roots, stats)
    }

    fn parts<'a>(
        &'a mut self,
        top: Top<'a>,
    ) -> (&'a mut Heap, &'a mut *mut Word, MachineRoots<'a>, &'a mut Stats) {
        let roots = MachineRoots {
            code: &self.code,
            handles: &mut self.handles,
            global: &mut self.global,
            top,
            stack_scan: self.stack_scan,
        };
        (&mut self.heap, &mut self.registers.allocation, roots, &mut self.stats)
    }
}
