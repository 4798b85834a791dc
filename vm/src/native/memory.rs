//! The memory that holds machine code. It is writable or executable, and never both.
//!
//! Each function starts out as a stub that hands its call to the interpreter. When it gets code, or
//! better code, the table, the stub and every call by name are pointed at that.

use datalang_bytecode::Module;
use datalang_bytecode::internal::FunctionId;
use memmap2::{Mmap, MmapOptions};

use super::Entry;
use super::backend::MachineCode;
use super::context::{self, Target};
use crate::region::Refused;

/// Address space only. It keeps every call within reach of a 32-bit distance.
const CAPACITY: usize = 32 << 20;
/// A cache line, so that a function's speed does not depend on what was compiled before it.
const ALIGNMENT: usize = 64;

pub struct CodeMemory {
    /// `None` while it is being written, and for good if the system then refuses.
    mapping: Option<Mmap>,
    used: usize,
    /// Machine code has its address.
    targets: Box<[Target]>,
    /// For each function, where the calls of it by name have their distances.
    calls: Vec<Vec<usize>>,
}

/// The last four bytes of a call or a jump, which are at `at`.
fn distance(at: usize, to: usize) -> [u8; 4] {
    (to.wrapping_sub(at + size_of::<u32>()) as u32).to_le_bytes()
}

impl CodeMemory {
    /// A system that forbids making memory executable refuses here, before anything is compiled.
    pub fn new(module: &Module) -> Result<CodeMemory, Refused> {
        let mut writable =
            MmapOptions::new().len(CAPACITY).no_reserve_swap().map_anon().map_err(|_| Refused)?;
        let (mut code, mut targets, mut calls) =
            (context::jump_to_bounce(), Vec::new(), Vec::new());
        for (index, function) in (0..).zip(&module.image().functions) {
            let entry = Entry(writable.as_ptr() as usize + code.len());
            targets.push(Target { entry, arity: function.arity.into() });
            code.extend(context::start_of_stub(FunctionId(index)));
            // A loop may have looked the stub up, and go on calling it.
            calls.push(vec![code.len()]);
            code.extend(distance(code.len(), 0));
        }
        writable.get_mut(..code.len()).ok_or(Refused)?.copy_from_slice(&code);
        Ok(CodeMemory {
            mapping: Some(writable.make_exec().map_err(|_| Refused)?),
            used: code.len().next_multiple_of(ALIGNMENT),
            calls,
            targets: targets.into(),
        })
    }

    pub fn targets(&self) -> &[Target] {
        &self.targets
    }

    pub fn has_room_for(&self, code: &MachineCode) -> bool {
        self.used + code.bytes.len() <= CAPACITY
    }

    /// After a refusal, all the code is gone.
    pub fn install(&mut self, function: FunctionId, code: &MachineCode) -> Result<(), Refused> {
        let mut writable = self.mapping.take().ok_or(Refused)?.make_mut().map_err(|_| Refused)?;
        let (origin, start, end) =
            (writable.as_ptr() as usize, self.used, self.used + code.bytes.len());
        writable.get_mut(start..end).ok_or(Refused)?.copy_from_slice(&code.bytes);
        self.targets[function.index()].entry = Entry(origin + start);

        let mut link = |at: usize, callee: FunctionId| {
            let bytes = distance(origin + at, self.targets[callee.index()].entry.0);
            writable[at..at + bytes.len()].copy_from_slice(&bytes);
        };
        self.calls[function.index()].iter().for_each(|at| link(*at, function));
        for &(offset, callee) in &code.calls {
            link(start + offset, callee);
            self.calls[callee.index()].push(start + offset);
        }
        self.mapping = Some(writable.make_exec().map_err(|_| Refused)?);
        self.used = end.next_multiple_of(ALIGNMENT);
        Ok(())
    }
}
