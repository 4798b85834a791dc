//! From Cranelift's IR to machine code.

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{ExternalName, Function};
use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, FinalizedRelocTarget};
use datalang_bytecode::internal::FunctionId;

use super::Entry;

/// The return address and the frame pointer.
const CALL_BYTES: usize = 16;

pub struct Backend {
    isa: OwnedTargetIsa,
    /// Kept for its room.
    context: Context,
}

pub struct MachineCode {
    pub bytes: Vec<u8>,
    /// What one call of it takes of the native stack.
    pub stack_bytes: usize,
}

impl Backend {
    pub fn new() -> Option<Backend> {
        let mut flags = settings::builder();
        for (name, value) in [
            ("opt_level", "speed"),
            ("enable_pinned_reg", "true"),
            // Tail calls need them.
            ("preserve_frame_pointers", "true"),
            ("unwind_info", "false"),
            ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ] {
            flags.set(name, value).ok()?;
        }
        let target = isa::lookup_by_name("x86_64-unknown-linux-gnu").ok()?;
        let isa = target.finish(settings::Flags::new(flags)).ok()?;
        Some(Backend { isa, context: Context::new() })
    }

    /// The code will work only at `start`. `None` if the function is beyond Cranelift's limits.
    pub fn compile(
        &mut self,
        function: Function,
        start: Entry,
        entry_of: impl Fn(FunctionId) -> Entry,
    ) -> Option<MachineCode> {
        self.context.clear();
        self.context.func = function;
        let outcome = self.context.compile(&*self.isa, &mut ControlPlane::default());
        debug_assert!(outcome.is_ok(), "{:?}", outcome.err());
        let buffer = &self.context.compiled_code()?.buffer;
        let mut bytes = buffer.data().to_vec();
        for relocation in buffer.relocs() {
            let callee = match (relocation.kind, &relocation.target) {
                (
                    Reloc::X86CallPCRel4,
                    FinalizedRelocTarget::ExternalName(ExternalName::User(name)),
                ) => FunctionId(self.context.func.params.user_named_funcs()[*name].index),
                _ => return None,
            };
            let at = relocation.offset as usize;
            let distance = entry_of(callee).0 as i64 + relocation.addend - (start.0 + at) as i64;
            bytes[at..at + 4].copy_from_slice(&i32::try_from(distance).ok()?.to_le_bytes());
        }
        let stack_bytes = CALL_BYTES + buffer.frame_layout()?.frame_to_fp_offset as usize;
        Some(MachineCode { bytes, stack_bytes })
    }
}
