//! The operations, each declared once: its operands' roles, and what it does.
//!
//! Integers stay tagged, as `2n + 1`, so that wrapping at 64 bits is wrapping at 63.

use datalang_bytecode::internal::FunctionId;

use super::cpu::{Cpu, Flow, Outcome, require};
use super::{Cause, Monitor, Role, Trap, switch};
use crate::host::observer::Channel;
use crate::word::{BlockPtr, Header, Word};

pub trait Step {
    /// # Safety
    /// The Code, Frame and Heap invariants hold, and `pc` is on an operation of this kind.
    unsafe fn run<M: Monitor>(cpu: &mut Cpu<M>) -> Outcome;
}

macro_rules! steps {
    ($cpu:ident => $($(#[$doc:meta])* $name:ident [$($role:ident)*] $body:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Opcode {
            $($(#[$doc])* $name,)*
        }

        $(
            pub struct $name;

            impl Step for $name {
                #[inline(always)]
                #[allow(unused_unsafe, unused_variables)]
                unsafe fn run<M: Monitor>($cpu: &mut Cpu<M>) -> Outcome {
                    // SAFETY: the Code, Frame and Heap invariants, and each body uses its operands
                    // in the roles that it declares. A body that needs more says so.
                    unsafe { $body }
                }
            }
        )*

        impl Opcode {
            #[cfg(test)]
            pub const ALL: &[Opcode] = &[$(Opcode::$name),*];

            pub fn roles(self) -> &'static [Role] {
                match self {
                    $(Opcode::$name => &[$(Role::$role),*],)*
                }
            }

            /// Goes from an opcode to its step's type.
            #[inline(always)]
            pub fn select<V: Visitor>(self, visitor: V) -> V::Output {
                match self {
                    $(Opcode::$name => visitor.visit::<$name>(),)*
                }
            }
        }
    };
}

pub trait Visitor {
    type Output;
    fn visit<S: Step>(self) -> Self::Output;
}

steps! { cpu =>
    Move [Write Read] cpu.produce(cpu.get(1));
    Const [Write] cpu.produce(Word(cpu.op().immediate));
    /// The linker makes these three, after liveness: they move one after the other.
    Move2 [Write Read Write Read] {
        cpu.set(0, cpu.get(1));
        cpu.set(2, cpu.get(3));
        cpu.next()
    };
    Move3 [Write Read Write Read Write Read] {
        cpu.set(0, cpu.get(1));
        cpu.set(2, cpu.get(3));
        cpu.set(4, cpu.get(5));
        cpu.next()
    };
    MoveConst [Write Read Write] {
        cpu.set(0, cpu.get(1));
        cpu.set(2, Word(cpu.op().immediate));
        cpu.next()
    };

    Add [Write Read Read] cpu.produce(tagged(cpu.int(1)?.wrapping_add(cpu.int(2)? - 1)));
    /// The immediate is twice the number to add.
    AddImm [Write Read] cpu.produce(tagged(cpu.int(1)?.wrapping_add(cpu.op().immediate as i64)));
    Sub [Write Read Read] cpu.produce(tagged(cpu.int(1)?.wrapping_sub(cpu.int(2)? - 1)));
    Mul [Write Read Read] cpu.produce(tagged((cpu.int(1)? >> 1).wrapping_mul(cpu.int(2)? - 1) | 1));
    Div [Write Read Read] cpu.produce(divide(cpu.int(1)?, cpu.int(2)?, i64::wrapping_div)?);
    Mod [Write Read Read] cpu.produce(divide(cpu.int(1)?, cpu.int(2)?, i64::wrapping_rem)?);
    Neg [Write Read] cpu.produce(tagged(2i64.wrapping_sub(cpu.int(1)?)));
    BitAnd [Write Read Read] cpu.produce(tagged(cpu.int(1)? & cpu.int(2)?));
    BitXor [Write Read Read] cpu.produce(tagged(cpu.int(1)? ^ cpu.int(2)? | 1));
    ShiftLeft [Write Read Read] cpu.produce(tagged((cpu.int(1)? - 1) << shift(cpu.int(2)?) | 1));
    ShiftRight [Write Read Read] cpu.produce(tagged(cpu.int(1)? >> shift(cpu.int(2)?) | 1));
    Not [Write Read] cpu.produce(Word::bool(!cpu.boolean(1)?));
    IsInt [Write Read] cpu.produce(Word::bool(cpu.get(1).is_int()));
    Eq [Write Read Read] cpu.produce(Word::bool(cpu.get(1) == cpu.get(2)));
    Ne [Write Read Read] cpu.produce(Word::bool(cpu.get(1) != cpu.get(2)));
    Lt [Write Read Read] cpu.produce(Word::bool(cpu.int(1)? < cpu.int(2)?));
    Le [Write Read Read] cpu.produce(Word::bool(cpu.int(1)? <= cpu.int(2)?));

    Jump [] cpu.jump();
    JumpIfTrue [Read] cpu.jump_if(cpu.boolean(0)?);
    JumpIfFalse [Read] cpu.jump_if(!cpu.boolean(0)?);
    JumpIfInt [Read] cpu.jump_if(cpu.get(0).is_int());
    JumpIfNotInt [Read] cpu.jump_if(!cpu.get(0).is_int());
    JumpIfEq [Read Read] cpu.jump_if(cpu.get(0) == cpu.get(1));
    JumpIfNe [Read Read] cpu.jump_if(cpu.get(0) != cpu.get(1));
    JumpIfLt [Read Read] cpu.jump_if(cpu.int(0)? < cpu.int(1)?);
    JumpIfLe [Read Read] cpu.jump_if(cpu.int(0)? <= cpu.int(1)?);
    JumpIfEqImm [Read] cpu.jump_if(cpu.get(0).0 == cpu.op().immediate);
    JumpIfNeImm [Read] cpu.jump_if(cpu.get(0).0 != cpu.op().immediate);
    JumpIfLtImm [Read] cpu.jump_if(cpu.int(0)? < cpu.op().immediate as i64);
    JumpIfLeImm [Read] cpu.jump_if(cpu.int(0)? <= cpu.op().immediate as i64);
    JumpIfGtImm [Read] cpu.jump_if(cpu.int(0)? > cpu.op().immediate as i64);
    JumpIfGeImm [Read] cpu.jump_if(cpu.int(0)? >= cpu.op().immediate as i64);

    TestBlock [Read] cpu.unpack::<0>(same_header);
    TestTuple [Read] cpu.unpack::<0>(Header::has_size_of);
    Unpack1 [Read Write] cpu.unpack::<1>(same_header);
    Unpack2 [Read Write Write] cpu.unpack::<2>(same_header);
    Unpack3 [Read Write Write Write] cpu.unpack::<3>(same_header);
    Unpack4 [Read Write Write Write Write] cpu.unpack::<4>(same_header);
    UnpackPair [Read Write Write] cpu.unpack::<2>(Header::has_size_of);
    UnpackTriple [Read Write Write Write] cpu.unpack::<3>(Header::has_size_of);
    /// The immediate is the address of a table that the code owns. The number is its shift.
    Switch [Read Number] cpu.switch(|_| 0);
    HashedSwitch [Read Number] {
        let shift = cpu.op().operands[1];
        cpu.switch(|key| switch::start_of(key, shift))
    };

    /// Unchecked: the loader emits it only right after a test has found a block this large.
    Field [Write Read] {
        let block = BlockPtr(cpu.get(1).0 as *mut Word);
        cpu.produce(block.field(cpu.op().immediate as usize).read())
    };
    FieldCount [Write Read] {
        let size = cpu.get(1).as_block().map_or(0, |block| block.header().size());
        cpu.produce(Word::int(size as i64))
    };
    Load [Write Read Read] cpu.load(cpu.int(2)? >> 1);
    LoadImm [Write Read] cpu.load(cpu.op().immediate as i64);
    Store [Read Read Read] cpu.store(cpu.int(2)? >> 1);
    StoreImm [Read Read] cpu.store(cpu.op().immediate as i64);
    Global [Write] cpu.produce(cpu.machine.global);
    SetGlobal [Read] {
        cpu.machine.global = cpu.get(0);
        cpu.next()
    };

    MakeBlock [Write Read] Err(Trap(Cause::MakeBlock, tagged(cpu.int(1)?)));
    Block1 [Write Read] cpu.allocate(1, |cpu, field| cpu.get(field));
    Block2 [Write Read Read] cpu.allocate(2, |cpu, field| cpu.get(field));
    Block3 [Write Read Read Read] cpu.allocate(3, |cpu, field| cpu.get(field));
    Block4 [Write Read Read Read Read] cpu.allocate(4, |cpu, field| cpu.get(field));
    Block5 [Write Read Read Read Read Read] cpu.allocate(5, |cpu, field| cpu.get(field));
    /// Result, size, and the first of the slots that hold the fields. A volatile read keeps the
    /// loop from becoming a call of `memcpy`.
    BlockN [Write Number Number] {
        let [_, size, first, ..] = cpu.op().operands;
        let fields = cpu.registers.frame.slot(first);
        cpu.allocate(size as usize, |_, field| fields.add(field - 1).read_volatile())
    };

    /// Result's slot, argument count, function. The immediate is how far the callee's frame
    /// reaches from this one's start, in bytes.
    Call [Number Number Number] {
        let [result, _, function, ..] = cpu.op().operands;
        cpu.require_stack(cpu.registers.frame, cpu.op().immediate as u32)?;
        cpu.enter(FunctionId(function), cpu.registers.frame.above(result), false)?;
        cpu.jump()
    };
    TailCall [Number Number Number] {
        cpu.require_stack(cpu.registers.frame, cpu.op().immediate as u32)?;
        Loop::run(cpu)
    };
    /// A tail call of the running function, whose frame is known to fit.
    Loop [Number Number Number] {
        cpu.enter(FunctionId(cpu.op().operands[2]), cpu.registers.frame, true)?;
        cpu.jump()
    };
    Apply [Number Number Read] apply(cpu, false);
    TailApply [Number Number Read] apply(cpu, true);
    /// A raise finds it by its callee's link, so catching costs nothing until then.
    Catch [Number Number Read] apply(cpu, false);
    Return [Read] cpu.return_value(cpu.get(0));
    Raise [Read] Err(Trap(Cause::Raise, cpu.get(0)));

    Print [Read] Err(Trap(Cause::Print, cpu.get(0)));
    Write [Read] Err(Trap(Cause::Write(Channel::Output), cpu.get(0)));
    WriteError [Read] Err(Trap(Cause::Write(Channel::Errors), cpu.get(0)));
    Read [Write] Err(Trap(Cause::Read, Word::UNIT));
    Exit [Read] Err(Trap(Cause::Exit, tagged(cpu.int(0)?)));
    Fail [Read] Err(Trap(Cause::Failed, cpu.get(0)));
    NoMatch [Read] Err(Trap(Cause::NoMatch, cpu.get(0)));
    /// Where the host's call returns to, with the result in the first slot.
    Halt [] Err(Trap(Cause::Halt, cpu.registers.frame.slot(0).read()));
}

impl Opcode {
    /// Whether the next operation in memory can run after this one, at once or after a return.
    pub fn falls_through(self) -> bool {
        use Opcode::{Exit, Fail, Halt, Jump, Loop, NoMatch, Raise, Return, TailApply, TailCall};
        !matches!(
            self,
            Jump | TailCall | Loop | TailApply | Return | Raise | Exit | Fail | NoMatch | Halt
        )
    }

    pub fn is_switch(self) -> bool {
        matches!(self, Opcode::Switch | Opcode::HashedSwitch)
    }

    pub fn allocates(self) -> bool {
        use Opcode::{Block1, Block2, Block3, Block4, Block5, BlockN, MakeBlock};
        matches!(self, Block1 | Block2 | Block3 | Block4 | Block5 | BlockN | MakeBlock)
    }
}

#[inline(always)]
fn tagged(bits: i64) -> Word {
    Word(bits as u64)
}

#[inline(always)]
fn shift(count: i64) -> i64 {
    count >> 1 & 63
}

#[inline(always)]
fn same_header(found: Header, wanted: Header) -> bool {
    found == wanted
}

#[inline(always)]
fn divide(dividend: i64, divisor: i64, operation: impl Fn(i64, i64) -> i64) -> Result<Word, Trap> {
    require(divisor >> 1 != 0, Cause::DivisionByZero, tagged(dividend))?;
    Ok(Word::int(operation(dividend >> 1, divisor >> 1)))
}

/// # Safety
/// As for [`Step::run`], on an `Apply`, a `TailApply` or a `Catch`.
#[inline(always)]
unsafe fn apply<M: Monitor>(cpu: &mut Cpu<M>, tail: bool) -> Outcome {
    // SAFETY: Code and Frame invariants; `callee` checks the arity and the next line the frame.
    unsafe {
        let (id, callee) = cpu.callee()?;
        let frame = if tail {
            cpu.registers.frame
        } else {
            cpu.registers.frame.above(cpu.op().operands[0])
        };
        cpu.require_stack(frame, callee.frame_bytes)?;
        cpu.enter(id, frame, tail)?;
        cpu.registers.pc = callee.entry;
    }
    Ok(Flow::Elsewhere)
}
