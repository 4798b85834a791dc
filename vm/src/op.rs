//! An operation as the interpreter keeps it. Its address also names a place in the program, for
//! links, backtraces and native code.

use std::cell::UnsafeCell;
use std::mem::MaybeUninit;

type Room = MaybeUninit<[u64; 4]>;

#[repr(C)]
pub struct Op {
    /// What threaded dispatch jumps to. Only that knows its true type.
    #[cfg_attr(not(threaded), allow(dead_code))]
    pub handler: *const (),
    /// A struct whose type follows from the opcode.
    operands: UnsafeCell<Room>,
}

impl Op {
    pub fn new<T>(operands: T) -> Op {
        const { assert!(size_of::<T>() <= size_of::<Room>() && align_of::<T>() <= align_of::<Room>()) };
        let mut room = Room::uninit();
        // SAFETY: no invariant is needed: the assertion above shows that the value fits.
        unsafe { room.as_mut_ptr().cast::<T>().write(operands) };
        Op { handler: std::ptr::null(), operands: UnsafeCell::new(room) }
    }
}

/// How far a jump goes, in bytes.
#[derive(Clone, Copy)]
pub struct Distance(i32);

impl Distance {
    /// With no more operations than this, every distance fits.
    pub const MAX_OPS: usize = i32::MAX as usize / size_of::<Op>();

    pub fn between(from: usize, to: usize) -> Distance {
        let bytes = (to as isize - from as isize) * size_of::<Op>() as isize;
        Distance(i32::try_from(bytes).expect("the encoder bounds the code's size"))
    }
}

/// The program counter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Pc(*const Op);

impl Pc {
    pub fn new(op: *const Op) -> Pc {
        Pc(op)
    }

    /// # Safety
    /// The Code invariant holds for this `Pc`.
    #[cfg(threaded)]
    pub unsafe fn handler(self) -> *const () {
        // SAFETY: Code invariant.
        unsafe { (*self.0).handler }
    }

    /// # Safety
    /// The Code invariant holds for this `Pc`, the operation was made from a `T` or from a struct
    /// that starts with one, and the code outlives `'a`.
    pub unsafe fn operands<'a, T>(self) -> &'a T {
        // SAFETY: Code invariant, and the caller's promise of the type.
        unsafe { &*(*self.0).operands.get().cast() }
    }

    pub fn next(self) -> Pc {
        self.after(1)
    }

    pub fn after(self, ops: usize) -> Pc {
        Pc(self.0.wrapping_add(ops))
    }

    pub fn previous(self) -> Pc {
        Pc(self.0.wrapping_sub(1))
    }

    pub fn moved_by(self, distance: Distance) -> Pc {
        Pc(self.0.wrapping_byte_offset(distance.0 as isize))
    }

    pub fn index_from(self, first: Pc) -> usize {
        (self.0 as usize - first.0 as usize) / size_of::<Op>()
    }
}
