//! Builds bytecode that no compiler would write. Random bytes almost never get past the verifier,
//! so this keeps track of the stack and the labels, and breaks a rule only now and then.

use datalang_bytecode::internal::Instruction::*;
use datalang_bytecode::internal::{
    Constant, Function, FunctionId, Image, Instruction, Intrinsic as Which, MAX_INT, MIN_INT,
    Offset, Packing, Shape, Slot, Sort, Tag,
};
use datalang_bytecode::ocaml;

const STRING: Tag = Tag(4);
const CHARACTER: Tag = Tag(5);
const FLOAT: Tag = Tag(6);

struct Builder<'a> {
    input: std::slice::Iter<'a, u8>,
    arities: Vec<u32>,
    code: Vec<Instruction>,
    height: u32,
    /// The labels that are still to be placed: their height, and the instructions that jump there.
    open: Vec<(u32, Vec<usize>)>,
}

pub fn image(input: &[u8]) -> Image {
    let mut builder =
        Builder { input: input.iter(), arities: vec![], code: vec![], height: 0, open: vec![] };
    builder.arities = (0..=builder.below(4)).map(|_| 1 + builder.below(4)).collect();
    let functions = (0..builder.arities.len()).map(|index| builder.function(index)).collect();
    let float = (builder.below(4) < 3).then_some(FLOAT);
    let packing = Packing { string: STRING, character: CHARACTER, float };
    Image {
        packing: (builder.below(4) < 3).then_some(packing),
        tags: ["CONS", "PAIR", "A", "Raised", "String", "Character", ocaml::FLOAT]
            .map(String::from)
            .into(),
        functions,
        ..Image::default()
    }
}

/// Stands for the open label of this number, until it is placed.
fn unplaced(label: usize) -> Offset {
    Offset(u32::MAX - label as u32)
}

impl Builder<'_> {
    fn byte(&mut self) -> u32 {
        self.input.next().copied().unwrap_or(0).into()
    }

    /// Once in a while it is not below.
    fn below(&mut self, bound: u32) -> u32 {
        match self.byte() {
            255 if self.byte() > 200 => bound,
            byte => byte % bound.max(1),
        }
    }

    fn slot(&mut self, height: u32) -> Slot {
        Slot(height.saturating_sub(1).wrapping_sub(self.below(height)))
    }

    fn constant(&mut self) -> Constant {
        match self.below(12) {
            0 => Constant::Unit,
            1 => Constant::Bool(self.below(2) == 0),
            2 => Constant::Tag(Tag(self.below(6))),
            3 => Constant::Function(FunctionId(self.below(self.arities.len() as u32))),
            4 => Constant::Int([MAX_INT, MIN_INT, -1][self.byte() as usize % 3]),
            _ => Constant::Int(self.below(4).into()),
        }
    }

    fn size(&mut self) -> u32 {
        [2, 2, 2, 1, 3, 4, 5, 6][self.byte() as usize % 8]
    }

    fn shape(&mut self) -> Shape {
        match self.below(6) {
            0 => Shape::Constant(self.constant()),
            1 => Shape::Tuple(self.size()),
            2 => Shape::Block(STRING, self.size()),
            3 if self.below(2) == 0 => Shape::Block(FLOAT, 2),
            3 => Shape::Block(CHARACTER, 1),
            _ => Shape::Block(Tag(self.below(2)), self.size()),
        }
    }

    /// A label that a stack of this height may jump to.
    fn target(&mut self, height: u32) -> Offset {
        let mut label = self.below(2 * self.open.len() as u32 + 1) as usize;
        if self.open.get(label).is_none_or(|(own, jumps)| *own > height || jumps.is_empty()) {
            label = self.open.len();
            let cut = self.below(3);
            self.open.push((height.saturating_sub(cut), vec![]));
        }
        self.open[label].1.push(self.code.len());
        unplaced(label)
    }

    /// False if no label is open, or the next one is too high to fall into.
    fn place_label(&mut self, falls_in: bool) -> bool {
        let Some(label) = self.open.iter().rposition(|(_, jumps)| !jumps.is_empty()) else {
            return false;
        };
        if falls_in && self.open[label].0 > self.height {
            return false;
        }
        let here = Offset(self.code.len() as u32);
        for jump in std::mem::take(&mut self.open[label].1) {
            self.code[jump]
                .retarget(|target| if target == unplaced(label) { here } else { target });
        }
        self.emit(Label(self.open[label].0));
        true
    }

    fn emit(&mut self, instruction: Instruction) {
        self.height = instruction.height_after(self.height).unwrap_or(0);
        self.code.push(instruction);
    }

    /// Emits an instruction, after making up any operands that it lacks.
    fn supplied(&mut self, instruction: Instruction) {
        while self.height < instruction.stack_effect().0 {
            let constant = self.constant();
            self.emit(Const(constant));
        }
        self.emit(instruction);
    }

    /// Mostly a new value of this sort, since most others would get the run stuck.
    fn operand(&mut self, sort: Sort) {
        let block = |this: &mut Self, tag, fields: Vec<i64>| {
            fields.iter().for_each(|field| this.emit(Const(Constant::Int(*field))));
            this.emit(Block(tag, fields.len() as u32));
        };
        match sort {
            _ if self.below(4) == 0 => {
                let slot = self.slot(self.height);
                self.emit(Get(slot));
            }
            Sort::Int => {
                let value = [0, 1, 1, 2, 3, 9, 255, 300][self.byte() as usize % 8];
                self.emit(Const(Constant::Int(value)));
            }
            Sort::Tag => {
                let tag = [Tag::PAIR, FLOAT, STRING, STRING][self.byte() as usize % 4];
                self.emit(Const(Constant::Tag(tag)));
            }
            Sort::Float => {
                let high =
                    [0, 0x3ff0_0000, -0x3ff8_0000, 0x43e0_0000, 0x4400_0000, 0x7ff0_0000, -1]
                        [self.byte() as usize % 7];
                let low = self.below(3).into();
                let tag = if self.below(8) == 0 { Tag::PAIR } else { FLOAT };
                block(self, tag, vec![high, low]);
            }
            Sort::Any if self.below(2) == 0 => {
                let size = self.size();
                for _ in 0..size {
                    let slot = self.slot(self.height);
                    self.emit(Get(slot));
                }
                self.emit(Block(Tag::PAIR, size));
            }
            // Whole words of them look like addresses, and like the header of a packed block.
            Sort::Bytes | Sort::Any => {
                let length = if self.below(2) == 0 { self.size() } else { 8 + self.below(12) };
                let first = [0, 6, 8, 49][self.byte() as usize % 4];
                let fields =
                    (0..length).map(|index| [first, 0, 0, 0, 0x7f][index as usize % 8 % 5]);
                block(self, STRING, fields.collect());
            }
        }
    }

    fn intrinsic(&mut self) {
        // Half of them are those on bytes and the arithmetic, which come first.
        let among = if self.below(2) == 0 { 18 } else { Which::ALL.len() };
        let intrinsic = Which::ALL[self.byte() as usize % among];
        intrinsic.operands().iter().for_each(|sort| self.operand(*sort));
        self.emit(Intrinsic(intrinsic));
    }

    fn function(&mut self, index: usize) -> Function {
        (self.height, self.open) = (self.arities[index], vec![]);
        loop {
            self.step();
            if !self.code.last().is_none_or(Instruction::falls_through) && !self.place_label(false)
            {
                break;
            }
        }
        let code = std::mem::take(&mut self.code);
        Function { name: format!("f{index}"), arity: self.arities[index], code, sites: vec![] }
    }

    fn step(&mut self) {
        while self.height < 2 {
            self.emit(Const(Constant::Int(1)));
        }
        let height = self.height;
        let callee = self.byte() as usize % self.arities.len();
        let (callee, arity) = (FunctionId(callee as u32), self.arities[callee]);
        let instruction = match self.below(56) {
            0 => Return,
            1..=5 => Const(self.constant()),
            6..=13 => Get(self.slot(height)),
            14..=16 => Set(self.slot(height - 1)),
            17 if self.below(3) == 0 => Drop(self.below(3)),
            17 => Slide(self.below(3), self.below(5)),
            18..=20 if self.place_label(true) => return,
            18..=20 => Drop(0),
            21 => Jump(self.target(height)),
            22..=24 => {
                let test = [Eq, Ne, Eq, Ne, IsInt, IsInt, Lt, Le, Gt, Ge, Not]
                    [self.byte() as usize % 11]
                    .clone();
                self.emit(test);
                [JumpIf, JumpUnless][self.byte() as usize % 2](self.target(self.height - 1))
            }
            25..=28 => {
                let (slot, shape) = (self.slot(height), self.shape());
                let target = self.target(height);
                self.emit(Test(slot, shape, target));
                return (0..self.below(shape.size() + 1)).for_each(|_| {
                    let index = 1 + self.below(shape.size());
                    self.emit(Field(slot, index));
                });
            }
            29 => {
                let mut shapes = Vec::new();
                for _ in 0..self.below(16) {
                    let shape = self.shape();
                    shapes
                        .extend(Some(shape).filter(|new| {
                            !matches!(new, Shape::Tuple(_)) && !shapes.contains(new)
                        }));
                }
                Switch(
                    self.slot(height),
                    shapes.into_iter().map(|shape| (shape, self.target(height))).collect(),
                )
            }
            30..=35 => Block(Tag(self.below(2)), self.size()),
            36 => Field(self.slot(height), 1 + self.below(2)),
            37 | 38 => {
                let (index, block) = (self.below(3), self.slot(height));
                self.emit(Const(Constant::Int(index.into())));
                self.emit(Get(block));
                [Load, Store][self.byte() as usize % 2].clone()
            }
            39 | 40 => {
                let rest = [
                    Add, Add, Sub, Mul, Div, Mod, Neg, Eq, Ne, Lt, Ge, IsInt, Print, Load, Store,
                    Fail, NoMatch, FieldCount, MakeBlock, Global, SetGlobal, Raise, Raise, Write,
                    WriteError, Read, Exit, BitAnd, BitXor, ShiftLeft, ShiftRight,
                ];
                rest[self.byte() as usize % rest.len()].clone()
            }
            41..=43 => Call(callee, arity),
            44 => TailCall(callee, arity),
            45 | 46 => {
                self.emit(Const(Constant::Function(callee)));
                [Apply, Catch, TailApply][self.byte() as usize % 3](
                    [arity, 1, 2][self.byte() as usize % 3],
                )
            }
            48..=52 => return self.intrinsic(),
            53 | 54 => return self.operand(Sort::Bytes),
            55 => {
                self.operand(Sort::Int);
                Block(CHARACTER, 1)
            }
            56 => Block(FLOAT, 2),
            // A frame of more than 64 slots has another kind of live set.
            _ => return (0..self.below(100)).for_each(|back| self.emit(Get(Slot(back % height)))),
        };
        self.supplied(instruction);
    }
}
