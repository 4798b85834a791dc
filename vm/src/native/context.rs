//! What native code reaches through its pinned register, and the switches between the two stacks.
//!
//! ```text
//! r15                  the context
//! rdx, rcx             frame and allocation pointer, into a call and out of it
//! rdi, rsi, r8, r9     the first four arguments; the others are in their slots
//! rax                  the result
//! ```

use std::arch::naked_asm;
use std::mem::offset_of;

use super::Entry;
use crate::heap::Young;
use crate::stack::Frame;
use crate::word::{BlockPtr, Word};

pub const REGISTER_ARGUMENTS: u32 = 4;
/// In place of an exit's number.
pub const RETURNED: i64 = -1;

/// One for each function, for the calls that cannot be direct.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Target {
    pub entry: Entry,
    /// 0 until it is compiled, so that one comparison tests both.
    pub arity: u64,
}

#[repr(C)]
pub struct Context {
    pub allocation_end: *mut Word,
    pub stack_end: usize,
    pub global: Word,
    pub young: Young,
    /// The free part of the remembered set.
    pub remembered: *mut *mut Word,
    pub remembered_end: *mut *mut Word,

    pub frame: Frame,
    pub allocation: *mut Word,
    /// Which exit paused, and the value that it reports.
    pub exit: i64,
    pub word: Word,
    /// Where [`start`] and [`bounce`] go.
    pub entry: Entry,
    /// The stack pointers of the side that is not running.
    pub host_stack: usize,
    pub native_stack: usize,
}

/// Leaves one stack for the other. Each has the registers that its calls must keep on top.
macro_rules! save {
    () => {
        "push rbx; push rbp; push r12; push r13; push r14; push r15"
    };
}

macro_rules! restore {
    () => {
        "pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx"
    };
}

/// Every frame has four slots, so this never reads outside the stack.
macro_rules! load_arguments {
    () => {
        "mov rdi, [rdx]; mov rsi, [rdx + 8]; mov r8, [rdx + 16]; mov r9, [rdx + 24]"
    };
}

/// Calls the context's entry on an empty native stack, and returns at the next pause.
///
/// # Safety
/// The context describes a machine at the start of that function, and `stack_top` is the aligned end
/// of memory that is large enough for all the calls that `stack_end` allows.
#[unsafe(naked)]
pub unsafe extern "sysv64" fn start(context: *mut Context, stack_top: *mut Word) {
    naked_asm!(
        save!(),
        "mov r15, rdi",
        "mov [r15 + {host_stack}], rsp",
        "mov rsp, rsi",
        "mov rdx, [r15 + {frame}]",
        "mov rcx, [r15 + {allocation}]",
        load_arguments!(),
        "call [r15 + {entry}]",
        "mov [r15 + {frame}], rdx",
        "mov [r15 + {allocation}], rcx",
        "mov [r15 + {word}], rax",
        "mov qword ptr [r15 + {exit}], {RETURNED}",
        "mov rsp, [r15 + {host_stack}]",
        restore!(),
        "ret",
        host_stack = const offset_of!(Context, host_stack),
        frame = const offset_of!(Context, frame),
        allocation = const offset_of!(Context, allocation),
        entry = const offset_of!(Context, entry),
        word = const offset_of!(Context, word),
        exit = const offset_of!(Context, exit),
        RETURNED = const RETURNED,
    )
}

/// Makes the last [`pause`] return.
///
/// # Safety
/// That pause expects to be resumed, and the native stack has not been used since.
#[unsafe(naked)]
pub unsafe extern "sysv64" fn resume(context: *mut Context) {
    naked_asm!(
        save!(),
        "mov [rdi + {host_stack}], rsp",
        "mov rsp, [rdi + {native_stack}]",
        restore!(),
        "ret",
        host_stack = const offset_of!(Context, host_stack),
        native_stack = const offset_of!(Context, native_stack),
    )
}

/// Makes [`start`] or [`resume`] return.
///
/// # Safety
/// Only native code may call it, with its exit, frame and allocation pointer in the context.
#[unsafe(naked)]
pub unsafe extern "sysv64" fn pause() {
    naked_asm!(
        save!(),
        "mov [r15 + {native_stack}], rsp",
        "mov rsp, [r15 + {host_stack}]",
        restore!(),
        "ret",
        native_stack = const offset_of!(Context, native_stack),
        host_stack = const offset_of!(Context, host_stack),
    )
}

/// Stands in for a callee that cannot be entered as it is.
///
/// # Safety
/// Only native code may call it, with all arguments in their slots, and its exit in the context.
#[unsafe(naked)]
pub unsafe extern "sysv64" fn bounce() {
    naked_asm!(
        "mov [r15 + {frame}], rdx",
        "mov [r15 + {allocation}], rcx",
        "call {pause}",
        "mov rdx, [r15 + {frame}]",
        "mov rcx, [r15 + {allocation}]",
        load_arguments!(),
        "jmp [r15 + {entry}]",
        frame = const offset_of!(Context, frame),
        allocation = const offset_of!(Context, allocation),
        entry = const offset_of!(Context, entry),
        pause = sym pause,
    )
}

/// A store with its barrier, out of line. It does nothing, and gives 0, if the remembered set is full.
///
/// # Safety
/// `field` is a field of `block`, which is live, and `value` satisfies the Heap invariant.
pub unsafe extern "sysv64" fn store(
    context: *mut Context,
    block: Word,
    field: *mut Word,
    value: Word,
) -> u64 {
    // SAFETY: the caller's promise, and the context's part of the remembered set is free. This is
    // what keeps the Barrier invariant.
    unsafe {
        let context = &mut *context;
        let is_old = !context.young.contains(BlockPtr(block.0 as *mut Word));
        if is_old && context.young.is_newly_reached(field.read(), value) {
            if context.remembered == context.remembered_end {
                return 0;
            }
            context.remembered.write(field);
            context.remembered = context.remembered.add(1);
        }
        field.write(value);
    }
    1
}
