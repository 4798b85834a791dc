//! The instruction set. Each instruction is declared once: opcode, mnemonic, operands, how many
//! values it pops and pushes, and one sentence. In `a b → c`, the top of the stack is `b`.

use crate::intrinsic::Intrinsic;
use crate::operand::{Constant, FunctionId, Offset, Operand, Shape, Slot, Tag};
use crate::wire::{Malformed, Reader, Wire};

macro_rules! instructions {
    ($(
        #[doc = $doc:literal]
        $opcode:literal $mnemonic:literal $name:ident $(($($operand:ident: $type:ty),*))?
            pops $pops:expr, pushes $pushes:expr;
    )*) => {
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub enum Instruction {
            $(#[doc = $doc] $name $(($($type),*))?,)*
        }

        impl Instruction {
            /// Opcode, mnemonic and description of every instruction.
            pub const TABLE: &[(u8, &str, &str)] = &[$(($opcode, $mnemonic, $doc)),*];

            pub fn mnemonic(&self) -> &'static str {
                match self {
                    $(Self::$name { .. } => $mnemonic,)*
                }
            }

            /// How many values the instruction pops, and how many it then pushes.
            #[allow(unused_variables)]
            pub fn stack_effect(&self) -> (u32, u32) {
                match self {
                    $(Self::$name $(($($operand),*))? => ($pops, $pushes),)*
                }
            }

            pub(crate) fn operands(&self) -> Vec<Operand<'_>> {
                match self {
                    $(Self::$name $(($($operand),*))? => vec![$($($operand.into()),*)?],)*
                }
            }
        }

        impl Wire for Instruction {
            fn write(&self, out: &mut Vec<u8>) {
                match self {
                    $(Self::$name $(($($operand),*))? => {
                        out.push($opcode);
                        $($($operand.write(out);)*)?
                    })*
                }
            }

            fn read(reader: &mut Reader) -> Result<Self, Malformed> {
                match reader.byte()? {
                    $($opcode => Ok(Self::$name $(($(<$type>::read(reader)?),*))?),)*
                    _ => Err(reader.malformed("an opcode")),
                }
            }
        }
    };
}

instructions! {
    /// Pushes a constant.
    0x01 "const" Const(value: Constant) pops 0, pushes 1;
    /// Pushes a copy of a slot.
    0x02 "get" Get(slot: Slot) pops 0, pushes 1;
    /// Pops a value into a slot below it.
    0x03 "set" Set(slot: Slot) pops 1, pushes 0;
    /// Discards values.
    0x04 "drop" Drop(count: u32) pops *count, pushes 0;
    /// Discards values from below the top ones, which move down.
    0x05 "slide" Slide(count: u32, kept: u32) pops count.saturating_add(*kept), pushes *kept;

    /// Cuts the stack down to a height; every jump lands on a label.
    0x10 "label" Label(height: u32) pops 0, pushes 0;
    /// Jumps forward.
    0x11 "jump" Jump(target: Offset) pops 0, pushes 0;
    /// Pops a Boolean and jumps if it is true.
    0x12 "jump_if" JumpIf(target: Offset) pops 1, pushes 0;
    /// Pops a Boolean and jumps if it is false.
    0x13 "jump_unless" JumpUnless(target: Offset) pops 1, pushes 0;
    /// Jumps unless a slot's value has a shape.
    0x14 "test" Test(slot: Slot, shape: Shape, otherwise: Offset) pops 0, pushes 0;
    /// Jumps to the case with the shape of a slot's value, if there is one.
    0x15 "switch" Switch(slot: Slot, cases: Vec<(Shape, Offset)>) pops 0, pushes 0;

    /// Pops the fields of a new block, and pushes the block.
    0x20 "block" Block(tag: Tag, size: u32) pops *size, pushes 1;
    /// Pushes a field of the block in a slot.
    0x21 "field" Field(slot: Slot, index: u32) pops 0, pushes 1;
    /// Reads a field: `index block → value`.
    0x22 "load" Load pops 2, pushes 1;
    /// Writes a field: `value index block → ()`.
    0x23 "store" Store pops 3, pushes 1;
    /// `a → @field_count a`
    0x24 "field_count" FieldCount pops 1, pushes 1;
    /// `size → @make_block size`
    0x25 "make_block" MakeBlock pops 1, pushes 1;
    /// Pushes the machine's global value.
    0x26 "global" Global pops 0, pushes 1;
    /// Replaces the machine's global value: `value → ()`.
    0x27 "set_global" SetGlobal pops 1, pushes 1;

    /// `a b → a + b`
    0x30 "add" Add pops 2, pushes 1;
    /// `a b → a - b`
    0x31 "sub" Sub pops 2, pushes 1;
    /// `a b → a * b`
    0x32 "mul" Mul pops 2, pushes 1;
    /// `a b → a / b`
    0x33 "div" Div pops 2, pushes 1;
    /// `a b → a mod b`
    0x34 "mod" Mod pops 2, pushes 1;
    /// `a → -a`
    0x35 "neg" Neg pops 1, pushes 1;
    /// `a → not a`
    0x36 "not" Not pops 1, pushes 1;
    /// `a → @is_int a`
    0x37 "is_int" IsInt pops 1, pushes 1;
    /// `a b → a = b`
    0x38 "eq" Eq pops 2, pushes 1;
    /// `a b → a <> b`
    0x39 "ne" Ne pops 2, pushes 1;
    /// `a b → a < b`
    0x3a "lt" Lt pops 2, pushes 1;
    /// `a b → a <= b`
    0x3b "le" Le pops 2, pushes 1;
    /// `a b → a > b`
    0x3c "gt" Gt pops 2, pushes 1;
    /// `a b → a >= b`
    0x3d "ge" Ge pops 2, pushes 1;

    /// Pops a function's arguments, calls it, and pushes its result.
    0x40 "call" Call(function: FunctionId, count: u32) pops *count, pushes 1;
    /// Pops a function's arguments and runs it in place of this frame.
    0x41 "tail_call" TailCall(function: FunctionId, count: u32) pops *count, pushes 0;
    /// Like `call`, with the function on top of its arguments.
    0x42 "apply" Apply(count: u32) pops count.saturating_add(1), pushes 1;
    /// Like `tail_call`, with the function on top of its arguments.
    0x43 "tail_apply" TailApply(count: u32) pops count.saturating_add(1), pushes 0;
    /// Pops a value and returns it.
    0x44 "return" Return pops 1, pushes 0;
    /// Like `apply`, but if the call raises `e`, its result is `{Raised, e}`.
    0x45 "catch" Catch(count: u32) pops count.saturating_add(1), pushes 1;
    /// Pops a value and ends all calls back to the innermost `catch`.
    0x46 "raise" Raise pops 1, pushes 0;

    /// Writes a value and a newline: `value → ()`.
    0x50 "print" Print pops 1, pushes 1;
    /// Pops a value and gets stuck, as `@fail` does.
    0x51 "fail" Fail pops 1, pushes 0;
    /// Pops a value and gets stuck, because no pattern matched it.
    0x52 "no_match" NoMatch pops 1, pushes 0;
    /// Writes bytes to the output: `block → ()`.
    0x53 "write" Write pops 1, pushes 1;
    /// Writes bytes to the error output: `block → ()`.
    0x54 "write_error" WriteError pops 1, pushes 1;
    /// Pushes the next byte of the input, or -1.
    0x55 "read" Read pops 0, pushes 1;
    /// Pops an exit code and ends the run.
    0x56 "exit" Exit pops 1, pushes 0;

    /// `a b → @bit_and (a, b)`
    0x60 "bit_and" BitAnd pops 2, pushes 1;
    /// `a b → @bit_xor (a, b)`
    0x61 "bit_xor" BitXor pops 2, pushes 1;
    /// `a b → @shift_left (a, b)`
    0x62 "shift_left" ShiftLeft pops 2, pushes 1;
    /// `a b → @shift_right (a, b)`
    0x63 "shift_right" ShiftRight pops 2, pushes 1;

    /// Pops the operands of an intrinsic, the last one first, and pushes its result.
    0x70 "intrinsic" Intrinsic(intrinsic: Intrinsic) pops intrinsic.arity() as u32, pushes 1;
}

impl Instruction {
    /// Whether the next instruction can run after this one.
    pub fn falls_through(&self) -> bool {
        use Instruction::{Exit, Fail, Jump, NoMatch, Raise, Return, TailApply, TailCall};
        !matches!(
            self,
            Jump(_) | TailCall(..) | TailApply(_) | Return | Raise | Fail | NoMatch | Exit
        )
    }

    /// The stack's height after this instruction, or `None` if `before` is too low for it.
    pub fn height_after(&self, before: u32) -> Option<u32> {
        if let Instruction::Label(height) = self {
            return Some(*height);
        }
        let (pops, pushes) = self.stack_effect();
        before.checked_sub(pops)?.checked_add(pushes)
    }

    pub fn retarget(&mut self, new: impl Fn(Offset) -> Offset) {
        match self {
            Instruction::Jump(target)
            | Instruction::JumpIf(target)
            | Instruction::JumpUnless(target)
            | Instruction::Test(_, _, target) => *target = new(*target),
            Instruction::Switch(_, cases) => cases.iter_mut().for_each(|case| case.1 = new(case.1)),
            _ => {}
        }
    }

    /// Every place that this instruction may jump to.
    pub fn targets(&self) -> Vec<Offset> {
        let mut targets = Vec::new();
        for operand in self.operands() {
            match operand {
                Operand::Target(target) => targets.push(target),
                Operand::Cases(cases) => targets.extend(cases.iter().map(|case| case.1)),
                _ => {}
            }
        }
        targets
    }
}
