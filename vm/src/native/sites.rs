//! The places where native code calls or pauses, and the links that it leaves unwritten.
//!
//! An inlined call has a frame on the stack like any other, but writes no link. A real call writes
//! only its number. At a pause, these tables give all of them the links that the interpreter would
//! have written.

use datalang_bytecode::internal::FunctionId;

use super::snapshot::Snapshot;
use crate::op::Pc;
use crate::stack::{Frame, ShortLink};

#[derive(Clone, Copy)]
pub struct CallSite {
    pub call: Pc,
    /// Words from the caller's frame up to the callee's.
    pub distance: u32,
    /// The inlined call that this one is made in.
    pub within: Option<ShortLink>,
}

pub struct ExitSite {
    pub step: Pc,
    /// Words from the compiled function's frame up to that of the running function.
    pub base: u32,
    pub within: Option<ShortLink>,
    pub reason: Reason,
}

/// See [`Pause`](super::Pause).
pub enum Reason {
    Leave { snapshot: Snapshot, compiled: FunctionId },
    Delegate,
    Collect(Snapshot),
    Report,
}

#[derive(Default)]
pub struct Sites {
    calls: Vec<CallSite>,
    exits: Vec<ExitSite>,
}

impl Sites {
    pub fn add_call(&mut self, site: CallSite) -> ShortLink {
        self.calls.push(site);
        ShortLink(self.calls.len() as u32 - 1)
    }

    pub fn add_exit(&mut self, site: ExitSite) -> i64 {
        self.exits.push(site);
        self.exits.len() as i64 - 1
    }

    pub fn exit(&self, number: i64) -> &ExitSite {
        &self.exits[number as usize]
    }

    /// Walks down from the running frame to the first link that is whole. No link below it can be
    /// short, so a call pays for this at most once.
    ///
    /// # Safety
    /// Native code has just paused, in `frame`, at an exit that is `within` that call.
    pub unsafe fn complete_links(&self, mut frame: Frame, mut within: Option<ShortLink>) {
        // SAFETY: Native invariant: each frame is that of an inlined call, or has a link of either
        // kind, and the two words below it hold no live value.
        while let Some(link) = within.or_else(|| unsafe { frame.short_link() }) {
            let site = &self.calls[link.0 as usize];
            let caller = frame.moved_by(-(site.distance as isize));
            // SAFETY: as above. This is what establishes the Frame invariant's link.
            unsafe { frame.link_to(caller, site.call.next()) };
            (frame, within) = (caller, site.within);
        }
    }
}
