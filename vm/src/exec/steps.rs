//! The steps, each declared once: its operands, and what it does.
//!
//! Integers stay tagged, as `2n + 1`, so that wrapping at 64 bits is wrapping at 63.

use std::cell::Cell;

use datalang_bytecode::float;
use datalang_bytecode::internal::{FunctionId, Intrinsic as Named, Tag};

use super::Monitor;
use super::cpu::{Cpu, Flow, Outcome, Test};
use super::switch::{self, Entry};
use crate::intrinsic::arithmetic;
use crate::ir::{Channel, IntrinsicCall, Slot};
use crate::op::Distance;
use crate::trap::{Cause, Trap, expect, require};
use crate::word::{BlockPtr, Header, Word};

pub trait Run {
    /// # Safety
    /// The Code, Frame and Heap invariants hold, and `pc` is on a step of this kind.
    unsafe fn run<M: Monitor>(cpu: &mut Cpu<M>) -> Outcome;
}

pub trait Step: Run {
    const OPCODE: Opcode;
}

macro_rules! steps {
    ($cpu:ident, $op:ident => $(
        $(#[$doc:meta])* $name:ident { $($operand:ident: $type:ty),* } $body:expr;
    )*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Opcode {
            $($name,)*
        }

        $(
            $(#[$doc])*
            #[repr(C)]
            pub struct $name {
                $(pub $operand: $type,)*
            }

            impl Step for $name {
                const OPCODE: Opcode = Opcode::$name;
            }

            impl Run for $name {
                #[inline(always)]
                #[allow(unused_variables)]
                unsafe fn run<M: Monitor>($cpu: &mut Cpu<M>) -> Outcome {
                    // SAFETY: the Code, Frame and Heap invariants, and each body reads and writes
                    // the slots that its operation in the IR does. A body that needs more says so.
                    unsafe {
                        let $op: &$name = $cpu.registers.pc.operands();
                        $body
                    }
                }
            }
        )*

        impl Opcode {
            #[cfg(test)]
            pub const ALL: &[Opcode] = &[$(Opcode::$name),*];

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

/// For a tail call, `result` means nothing.
#[derive(Clone, Copy)]
pub struct Direct {
    pub function: FunctionId,
    pub result: Slot,
    /// How far the callee's frame reaches from this one's start, in bytes.
    pub reach: u32,
    pub target: Distance,
}

/// For a tail call, `result` means nothing.
pub struct Indirect {
    pub callee: Slot,
    pub count: u32,
    pub result: Slot,
}

steps! { cpu, op =>
    Move { to: Slot, from: Slot } cpu.produce(op.to, cpu.get(op.from));
    Const { to: Slot, value: Word } cpu.produce(op.to, op.value);
    /// These three move one after the other.
    Move2 { first: Move, second: Move } {
        cpu.set(op.first.to, cpu.get(op.first.from));
        cpu.set(op.second.to, cpu.get(op.second.from));
        cpu.next()
    };
    Move3 { first: Move, second: Move, third: Move } {
        cpu.set(op.first.to, cpu.get(op.first.from));
        cpu.set(op.second.to, cpu.get(op.second.from));
        cpu.set(op.third.to, cpu.get(op.third.from));
        cpu.next()
    };
    MoveConst { first: Move, second: Const } {
        cpu.set(op.first.to, cpu.get(op.first.from));
        cpu.set(op.second.to, op.second.value);
        cpu.next()
    };

    Add { to: Slot, left: Slot, right: Slot }
        cpu.produce(op.to, tagged(cpu.int(op.left)?.wrapping_add(cpu.int(op.right)? - 1)));
    AddImm { to: Slot, operand: Slot, twice_addend: i64 }
        cpu.produce(op.to, tagged(cpu.int(op.operand)?.wrapping_add(op.twice_addend)));
    Sub { to: Slot, left: Slot, right: Slot }
        cpu.produce(op.to, tagged(cpu.int(op.left)?.wrapping_sub(cpu.int(op.right)? - 1)));
    Mul { to: Slot, left: Slot, right: Slot }
        cpu.produce(op.to, tagged((cpu.int(op.left)? >> 1).wrapping_mul(cpu.int(op.right)? - 1) | 1));
    Div { to: Slot, left: Slot, right: Slot }
        cpu.produce(op.to, divide(cpu.int(op.left)?, cpu.int(op.right)?, i64::wrapping_div)?);
    Mod { to: Slot, left: Slot, right: Slot }
        cpu.produce(op.to, divide(cpu.int(op.left)?, cpu.int(op.right)?, i64::wrapping_rem)?);
    BitAnd { to: Slot, left: Slot, right: Slot }
        cpu.produce(op.to, tagged(cpu.int(op.left)? & cpu.int(op.right)?));
    BitXor { to: Slot, left: Slot, right: Slot }
        cpu.produce(op.to, tagged(cpu.int(op.left)? ^ cpu.int(op.right)? | 1));
    ShiftLeft { to: Slot, left: Slot, right: Slot }
        cpu.produce(op.to, tagged((cpu.int(op.left)? - 1) << shift(cpu.int(op.right)?) | 1));
    ShiftRight { to: Slot, left: Slot, right: Slot }
        cpu.produce(op.to, tagged(cpu.int(op.left)? >> shift(cpu.int(op.right)?) | 1));
    Neg { to: Slot, operand: Slot } cpu.produce(op.to, tagged(2i64.wrapping_sub(cpu.int(op.operand)?)));
    Not { to: Slot, operand: Slot } cpu.produce(op.to, Word::bool(!cpu.boolean(op.operand)?));
    IsInt { to: Slot, operand: Slot } cpu.produce(op.to, Word::bool(cpu.get(op.operand).is_int()));
    Character { to: Slot, operand: Slot } cpu.produce(op.to, Word::character(cpu.int(op.operand)? >> 1));
    /// Unchecked: the loader emits it only right after a test has found a character.
    Code { to: Slot, operand: Slot } cpu.produce(op.to, Word::int(cpu.get(op.operand).code()));
    Eq { to: Slot, left: Slot, right: Slot }
        cpu.produce(op.to, Word::bool(cpu.get(op.left) == cpu.get(op.right)));
    Ne { to: Slot, left: Slot, right: Slot }
        cpu.produce(op.to, Word::bool(cpu.get(op.left) != cpu.get(op.right)));
    Lt { to: Slot, left: Slot, right: Slot }
        cpu.produce(op.to, Word::bool(cpu.int(op.left)? < cpu.int(op.right)?));
    Le { to: Slot, left: Slot, right: Slot }
        cpu.produce(op.to, Word::bool(cpu.int(op.left)? <= cpu.int(op.right)?));

    Jump { target: Distance } cpu.jump(op.target);
    JumpIfTrue { operand: Slot, target: Distance } cpu.jump_if(cpu.boolean(op.operand)?, &op.target);
    JumpIfFalse { operand: Slot, target: Distance } cpu.jump_if(!cpu.boolean(op.operand)?, &op.target);
    JumpIfInt { operand: Slot, target: Distance } cpu.jump_if(cpu.get(op.operand).is_int(), &op.target);
    JumpIfNotInt { operand: Slot, target: Distance }
        cpu.jump_if(!cpu.get(op.operand).is_int(), &op.target);
    JumpIfCharacter { operand: Slot, wanted: bool, target: Distance }
        cpu.jump_if(cpu.get(op.operand).is_character() == op.wanted, &op.target);
    JumpIfFloat { operand: Slot, header: Header, wanted: bool, target: Distance }
        cpu.jump_if((cpu.header_of(op.operand) == Some(op.header)) == op.wanted, &op.target);
    JumpIfEq { left: Slot, right: Slot, target: Distance }
        cpu.jump_if(cpu.get(op.left) == cpu.get(op.right), &op.target);
    JumpIfNe { left: Slot, right: Slot, target: Distance }
        cpu.jump_if(cpu.get(op.left) != cpu.get(op.right), &op.target);
    JumpIfLt { left: Slot, right: Slot, target: Distance }
        cpu.jump_if(cpu.int(op.left)? < cpu.int(op.right)?, &op.target);
    JumpIfLe { left: Slot, right: Slot, target: Distance }
        cpu.jump_if(cpu.int(op.left)? <= cpu.int(op.right)?, &op.target);
    JumpIfEqImm { left: Slot, target: Distance, right: Word }
        cpu.jump_if(cpu.get(op.left) == op.right, &op.target);
    JumpIfNeImm { left: Slot, target: Distance, right: Word }
        cpu.jump_if(cpu.get(op.left) != op.right, &op.target);
    JumpIfLtImm { left: Slot, target: Distance, right: Word }
        cpu.jump_if(cpu.int(op.left)? < op.right.0 as i64, &op.target);
    JumpIfLeImm { left: Slot, target: Distance, right: Word }
        cpu.jump_if(cpu.int(op.left)? <= op.right.0 as i64, &op.target);
    JumpIfGtImm { left: Slot, target: Distance, right: Word }
        cpu.jump_if(cpu.int(op.left)? > op.right.0 as i64, &op.target);
    JumpIfGeImm { left: Slot, target: Distance, right: Word }
        cpu.jump_if(cpu.int(op.left)? >= op.right.0 as i64, &op.target);

    TestBlock { test: Test } cpu.unpack(&op.test, &[], same_header);
    TestTuple { test: Test } cpu.unpack(&op.test, &[], Header::has_size_of);
    Unpack1 { test: Test, fields: [Slot; 1] } cpu.unpack(&op.test, &op.fields, same_header);
    Unpack2 { test: Test, fields: [Slot; 2] } cpu.unpack(&op.test, &op.fields, same_header);
    Unpack3 { test: Test, fields: [Slot; 3] } cpu.unpack(&op.test, &op.fields, same_header);
    Unpack4 { test: Test, fields: [Slot; 4] } cpu.unpack(&op.test, &op.fields, same_header);
    UnpackPair { test: Test, fields: [Slot; 2] } cpu.unpack(&op.test, &op.fields, Header::has_size_of);
    UnpackTriple { test: Test, fields: [Slot; 3] } cpu.unpack(&op.test, &op.fields, Header::has_size_of);
    /// The code owns the table.
    Switch { subject: Slot, table: *const Entry } cpu.switch(op.subject, op.table, |_| 0);
    HashedSwitch { subject: Slot, shift: u32, table: *const Entry }
        cpu.switch(op.subject, op.table, |key| switch::start_of(key, op.shift));

    /// Unchecked: the loader emits it only right after a test has found a block this large.
    Field { to: Slot, block: Slot, index: u32 } {
        let block = BlockPtr(cpu.get(op.block).0 as *mut Word);
        cpu.produce(op.to, block.field(op.index as usize).read())
    };
    FieldCount { to: Slot, operand: Slot } {
        let size = cpu.get(op.operand).as_block().map_or(0, |block| block.header().length());
        cpu.produce(op.to, Word::int(size as i64))
    };
    Load { to: Slot, block: Slot, index: Slot } cpu.load(op.to, op.block, cpu.int(op.index)? >> 1);
    LoadImm { to: Slot, block: Slot, index: i64 } cpu.load(op.to, op.block, op.index);
    Store { block: Slot, value: Slot, index: Slot } cpu.store(op.block, cpu.int(op.index)? >> 1, op.value);
    StoreImm { block: Slot, value: Slot, index: i64 } cpu.store(op.block, op.index, op.value);
    Global { to: Slot } cpu.produce(op.to, cpu.machine.global);
    SetGlobal { value: Slot } {
        cpu.machine.global = cpu.get(op.value);
        cpu.next()
    };

    MakeBlock { to: Slot, size: Slot } Err(Trap(Cause::MakeBlock, tagged(cpu.int(op.size)?)));
    Block1 { header: Header, to: Slot, fields: [Slot; 1] } cpu.allocate_listed(op.header, &op.to, &op.fields);
    Block2 { header: Header, to: Slot, fields: [Slot; 2] } cpu.allocate_listed(op.header, &op.to, &op.fields);
    Block3 { header: Header, to: Slot, fields: [Slot; 3] } cpu.allocate_listed(op.header, &op.to, &op.fields);
    Block4 { header: Header, to: Slot, fields: [Slot; 4] } cpu.allocate_listed(op.header, &op.to, &op.fields);
    Block5 { header: Header, to: Slot, fields: [Slot; 5] } cpu.allocate_listed(op.header, &op.to, &op.fields);
    /// A volatile read keeps the loop from becoming a call of `memcpy`.
    BlockN { header: Header, to: Slot, first: Slot } {
        let fields = cpu.registers.frame.slot(op.first.0);
        cpu.allocate(op.header, &op.to, op.header.size(), |_, index| fields.add(index).read_volatile())
    };

    Pack { to: Slot, tag: Tag, first: Slot, count: u32 } Err(Trap(Cause::Pack, Word::UNIT));

    Intrinsic { call: IntrinsicCall } Err(Trap(Cause::Intrinsic, Word::UNIT));
    LoadByte { call: IntrinsicCall } cpu.produce(op.call.to, Word::int(cpu.byte(&op.call)?.read().into()));
    /// The driver tells a monitor of the store.
    StoreByte { call: IntrinsicCall } {
        let byte = cpu.get(op.call.operands[2]);
        require(byte.is_int() && !M::ACTIVE, Cause::Intrinsic, Word::UNIT)?;
        cpu.byte(&op.call)?.write(byte.int_value() as u8);
        cpu.produce(op.call.to, Word::UNIT)
    };

    FloatArithmetic { call: IntrinsicCall } {
        let [left, right, ..] = op.call.operands;
        let bits = arithmetic(op.call.intrinsic, cpu.float(left)?, cpu.float(right)?).to_bits();
        let header = expect(cpu.header_of(left), Cause::NotAFloat, cpu.get(left))?;
        match cpu.machine.symbols.float_as_word(header.tag(), bits) {
            Some(word) => cpu.produce(op.call.to, word),
            None => cpu.allocate(header, &op.call.to, 2, |_, index| Word::int(float::halves(bits)[index])),
        }
    };
    FloatOrder { call: IntrinsicCall } {
        let (a, b) = (cpu.float(op.call.operands[0])?, cpu.float(op.call.operands[1])?);
        cpu.produce(op.call.to, Word::bool(if op.call.intrinsic == Named::FloatLt { a < b } else { a <= b }))
    };

    /// Counts the calls until a function goes native. A monitor needs the interpreter, and counts nothing.
    Tally { countdown: Cell<u32> } {
        if !M::ACTIVE {
            require(op.countdown.get() > 0, Cause::Hot, Word::UNIT)?;
            op.countdown.set(op.countdown.get() - 1);
        }
        cpu.next()
    };
    Call { call: Direct } {
        cpu.require_stack(cpu.registers.frame, op.call.reach)?;
        cpu.enter(op.call.function, cpu.registers.frame.above(op.call.result.0), false)?;
        cpu.jump(op.call.target)
    };
    TailCall { call: Direct } {
        cpu.require_stack(cpu.registers.frame, op.call.reach)?;
        cpu.enter(op.call.function, cpu.registers.frame, true)?;
        cpu.jump(op.call.target)
    };
    /// A tail call of the running function, whose frame is known to fit.
    Loop { call: Direct } {
        cpu.enter(op.call.function, cpu.registers.frame, true)?;
        cpu.jump(op.call.target)
    };
    Apply { call: Indirect } apply(cpu, &op.call, false);
    TailApply { call: Indirect } apply(cpu, &op.call, true);
    /// A raise finds it by its callee's link, so catching costs nothing until then.
    Catch { call: Indirect } apply(cpu, &op.call, false);
    Return { value: Slot } cpu.return_value(cpu.get(op.value));
    Raise { value: Slot } Err(Trap(Cause::Raise, cpu.get(op.value)));

    Print { value: Slot } Err(Trap(Cause::Print, cpu.get(op.value)));
    Write { value: Slot } Err(Trap(Cause::Write(Channel::Output), cpu.get(op.value)));
    WriteError { value: Slot } Err(Trap(Cause::Write(Channel::Errors), cpu.get(op.value)));
    Read { to: Slot } Err(Trap(Cause::Read, Word::UNIT));
    Exit { value: Slot } Err(Trap(Cause::Exit, tagged(cpu.int(op.value)?)));
    Fail { value: Slot } Err(Trap(Cause::Failed, cpu.get(op.value)));
    NoMatch { value: Slot } Err(Trap(Cause::NoMatch, cpu.get(op.value)));
    /// Where the host's call returns to, with the result in the first slot.
    Halt {} Err(Trap(Cause::Halt, cpu.get(Slot(0))));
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
/// As for [`Run::run`], on the step that holds `call`.
#[inline(always)]
unsafe fn apply<M: Monitor>(cpu: &mut Cpu<M>, call: &Indirect, tail: bool) -> Outcome {
    // SAFETY: Code and Frame invariants; `callee` checks the arity and the next line the frame.
    unsafe {
        let (id, callee) = cpu.callee(call.callee, call.count)?;
        let frame =
            if tail { cpu.registers.frame } else { cpu.registers.frame.above(call.result.0) };
        cpu.require_stack(frame, callee.frame_bytes)?;
        cpu.enter(id, frame, tail)?;
        cpu.registers.pc = callee.entry;
    }
    Ok(Flow::Elsewhere)
}
