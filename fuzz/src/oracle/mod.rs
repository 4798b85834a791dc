//! Bytecode run in the most obvious way, to hold the loader's optimisations against.

mod intrinsics;

use datalang_bytecode::float;
use datalang_bytecode::internal::Instruction::*;
use datalang_bytecode::internal::{Constant, Image, Instruction, MAX_MADE_FIELDS, Shape, Tag};
use datalang_vm::internal::System;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Value {
    Const(Constant),
    Block(usize),
    /// On the heap like any other block, but most instructions do not reach its fields.
    Packed(usize),
    Character(i32),
    SmallFloat(u64),
}

pub struct Oracle<'a> {
    image: &'a Image,
    /// The machine's, which has `Raised` even if the image does not.
    tags: Vec<&'a str>,
    /// Field 0 is the tag.
    heap: Vec<Vec<Value>>,
    global: Value,
    /// What is being raised. A call that gives `None` without this is stuck.
    exception: Option<Value>,
    system: System,
}

fn int(value: i64) -> Value {
    Value::Const(Constant::Int(value << 1 >> 1))
}

fn boolean(value: bool) -> Value {
    Value::Const(Constant::Bool(value))
}

fn as_int(value: Value) -> Option<i64> {
    if let Value::Const(Constant::Int(value)) = value { Some(value) } else { None }
}

fn as_byte(value: Value) -> Option<u8> {
    as_int(value)?.try_into().ok()
}

fn as_bool(value: Value) -> Option<bool> {
    if let Value::Const(Constant::Bool(value)) = value { Some(value) } else { None }
}

const UNIT: Value = Value::Const(Constant::Unit);

impl<'a> Oracle<'a> {
    pub fn new(image: &'a Image, system: System) -> Self {
        let tags = image.tags.iter().map(String::as_str).chain([Tag::RAISED]).collect();
        Oracle { image, tags, heap: Vec::new(), global: UNIT, exception: None, system }
    }

    /// `found` is what the machine returned or raised, calling a function on 0, 1, …; `None` if it
    /// did neither. The machine has finished within its fuel, so the recursion here is shallow.
    pub fn assert_agrees(
        &mut self,
        function: usize,
        found: Option<datalang_vm::Value>,
        raised: bool,
    ) {
        let arguments = (0..self.image.functions[function].arity.into()).map(int);
        let returned = self.call(function, arguments.collect());
        let exception = self.exception.take();
        assert_eq!(exception.is_some(), raised, "function {function}");
        let expected = returned.or(exception);
        let agree = match (expected, found) {
            (Some(expected), Some(found)) => self.same(expected, found, &mut 500),
            _ => expected.is_none() && found.is_none(),
        };
        let found = found.map(|value| value.shortened(200));
        assert!(agree, "function {function}: expected {expected:?}, found {found:?}");
    }

    fn raised(&self) -> Tag {
        Tag(self.tags.iter().take_while(|tag| **tag != Tag::RAISED).count() as u32)
    }

    fn same(&self, expected: Value, found: datalang_vm::Value, blocks_left: &mut u32) -> bool {
        use datalang_vm::Value as Found;
        match (expected, found) {
            (Value::Const(_), Found::Block(_)) => false,
            (_, Found::Block(_)) if *blocks_left == 0 => true,
            (_, Found::Block(block)) => {
                *blocks_left -= 1;
                let own = self.contents(expected).unwrap_or_default();
                let agrees = |(index, field)| {
                    block.field(index).is_some_and(|other| self.same(field, other, blocks_left))
                };
                own.len() == block.fields().len() + 1 && own.into_iter().enumerate().all(agrees)
            }
            (
                Value::Block(_) | Value::Packed(_) | Value::Character(_) | Value::SmallFloat(_),
                _,
            ) => false,
            (Value::Const(Constant::Unit), _) => found == Found::Unit,
            (Value::Const(Constant::Bool(value)), _) => found == Found::Bool(value),
            (Value::Const(Constant::Int(value)), _) => found == Found::Int(value),
            (Value::Const(Constant::Tag(tag)), _) => found == Found::Tag(self.tags[tag.index()]),
            (Value::Const(Constant::Function(id)), _) => {
                found == Found::Function(&self.image.functions[id.index()].name)
            }
        }
    }

    fn allocate(&mut self, tag: Tag, mut fields: Vec<Value>) -> Value {
        fields.insert(0, Value::Const(Constant::Tag(tag)));
        self.heap.push(fields);
        Value::Block(self.heap.len() - 1)
    }

    /// As the instruction `block` makes it.
    fn construct(&mut self, tag: Tag, fields: Vec<Value>) -> Option<Value> {
        match (self.image.packing, &fields[..]) {
            (Some(packing), _) if tag == packing.string => {
                fields.iter().try_for_each(|field| as_byte(*field).map(drop))?;
                self.allocate(tag, fields);
                Some(Value::Packed(self.heap.len() - 1))
            }
            (Some(packing), &[code]) if tag == packing.character => {
                Some(Value::Character(as_int(code)? as i32))
            }
            (Some(packing), &[high, low]) if Some(tag) == packing.float => {
                Some(self.float(tag, float::from_halves([as_int(high)?, as_int(low)?])))
            }
            _ => Some(self.allocate(tag, fields)),
        }
    }

    fn float(&mut self, tag: Tag, bits: u64) -> Value {
        let is_packed = self.image.packing.is_some_and(|packing| packing.float == Some(tag));
        if is_packed && float::is_small(bits) {
            return Value::SmallFloat(bits);
        }
        self.allocate(tag, float::halves(bits).map(int).into())
    }

    /// The tag and the fields of a block in any form.
    fn contents(&self, value: Value) -> Option<Vec<Value>> {
        match value {
            Value::Block(block) | Value::Packed(block) => Some(self.heap[block].clone()),
            Value::Character(code) => Some(vec![
                Value::Const(Constant::Tag(self.image.packing?.character)),
                int(code.into()),
            ]),
            Value::SmallFloat(bits) => {
                let tag = Value::Const(Constant::Tag(self.image.packing?.float?));
                Some([tag].into_iter().chain(float::halves(bits).map(int)).collect())
            }
            Value::Const(_) => None,
        }
    }

    /// An ordinary one.
    fn block(&mut self, value: Value) -> Option<&mut Vec<Value>> {
        if let Value::Block(block) = value { Some(&mut self.heap[block]) } else { None }
    }

    fn has_shape(&mut self, value: Value, shape: Shape) -> bool {
        match (shape, self.image.packing) {
            (Shape::Block(tag, size), Some(packing)) if tag == packing.string => {
                return matches!(value, Value::Packed(block) if self.heap[block].len() == size as usize + 1);
            }
            (Shape::Block(tag, 1), Some(packing)) if tag == packing.character => {
                return matches!(value, Value::Character(_));
            }
            (Shape::Block(tag, 2), Some(packing)) if let Value::SmallFloat(_) = value => {
                return Some(tag) == packing.float;
            }
            _ => {}
        }
        match (shape, self.block(value)) {
            (Shape::Constant(constant), _) => value == Value::Const(constant),
            (Shape::Block(tag, _), Some(block)) if block[0] != Value::Const(Constant::Tag(tag)) => {
                false
            }
            (_, block) => block.is_some_and(|block| block.len() == shape.size() as usize + 1),
        }
    }

    fn call(&mut self, function: usize, mut stack: Vec<Value>) -> Option<Value> {
        let function = &self.image.functions[function];
        match (stack.len(), function.arity) {
            (2.., 1) => stack = vec![self.allocate(Tag::PAIR, stack)],
            (1, 2..) => stack = self.block(stack[0])?[1..].to_vec(),
            _ => {}
        }
        (stack.len() == function.arity as usize).then_some(())?;
        let mut offset = 0;
        loop {
            let instruction = &function.code[offset];
            offset += 1;
            let operands = stack.split_off(stack.len() - instruction.stack_effect().0 as usize);
            let mut jump = None;
            match *instruction {
                Get(slot) => stack.push(stack[slot.0 as usize]),
                Set(slot) => stack[slot.0 as usize] = operands[0],
                Drop(_) => {}
                Slide(count, _) => stack.extend(&operands[count as usize..]),
                Label(height) => stack.truncate(height as usize),
                Jump(target) => jump = Some(target),
                JumpIf(target) => jump = as_bool(operands[0])?.then_some(target),
                JumpUnless(target) => jump = (!as_bool(operands[0])?).then_some(target),
                Test(slot, shape, target) => {
                    jump = (!self.has_shape(stack[slot.0 as usize], shape)).then_some(target)
                }
                Switch(slot, ref cases) => {
                    jump = cases
                        .iter()
                        .find(|case| self.has_shape(stack[slot.0 as usize], case.0))
                        .map(|case| case.1);
                }
                Field(slot, index) => {
                    stack.push(*self.contents(stack[slot.0 as usize])?.get(index as usize)?)
                }
                _ if instruction.falls_through() => {
                    stack.push(self.compute(instruction, operands)?)
                }
                _ => return self.compute(instruction, operands),
            }
            offset = jump.map_or(offset, |target| target.index());
        }
    }

    fn compute(&mut self, instruction: &Instruction, mut operands: Vec<Value>) -> Option<Value> {
        let [a, b] = [0, 1].map(|index| operands.get(index).copied().and_then(as_int));
        Some(match *instruction {
            Const(constant) => Value::Const(constant),
            Block(tag, _) => self.construct(tag, operands)?,
            Load if let (Some(0), Value::Packed(block)) = (a, operands[1]) => self.heap[block][0],
            Load => *self.block(operands[1])?.get(a? as usize)?,
            Store => {
                (b? != 0 || matches!(operands[0], Value::Const(Constant::Tag(_)))).then_some(())?;
                *self.block(operands[2])?.get_mut(b? as usize)? = operands[0];
                UNIT
            }
            Add => int(a? + b?),
            Sub => int(a? - b?),
            Mul => int(a?.wrapping_mul(b?)),
            Div => int(a?.checked_div(b?)?),
            Mod => int(a?.checked_rem(b?)?),
            Neg => int(-a?),
            Not => boolean(!as_bool(operands[0])?),
            IsInt => boolean(a.is_some()),
            FieldCount => match operands[0] {
                Value::Block(block) | Value::Packed(block) => {
                    int(self.heap[block].len() as i64 - 1)
                }
                Value::Const(_) | Value::Character(_) | Value::SmallFloat(_) => int(0),
            },
            Eq => boolean(operands[0] == operands[1]),
            Ne => boolean(operands[0] != operands[1]),
            Lt => boolean(a? < b?),
            Le => boolean(a? <= b?),
            Gt => boolean(a? > b?),
            Ge => boolean(a? >= b?),
            Call(function, _) | TailCall(function, _) => self.call(function.index(), operands)?,
            Apply(_) | TailApply(_) => match operands.pop()? {
                Value::Const(Constant::Function(function)) => {
                    self.call(function.index(), operands)?
                }
                _ => return None,
            },
            Catch(count) => match self.compute(&Apply(count), operands) {
                Some(result) => result,
                None => {
                    let exception = self.exception.take()?;
                    self.allocate(self.raised(), vec![exception])
                }
            },
            Raise => {
                let passes_on = self.has_shape(operands[0], Shape::Block(self.raised(), 1));
                self.exception =
                    Some(if passes_on { self.block(operands[0])?[1] } else { operands[0] });
                return None;
            }
            MakeBlock => {
                let size = a.filter(|size| (1..=MAX_MADE_FIELDS.into()).contains(size))?;
                self.allocate(Tag::PAIR, vec![UNIT; size as usize])
            }
            Global => self.global,
            SetGlobal => {
                self.global = operands[0];
                UNIT
            }
            Write | WriteError if operands[0] == UNIT => UNIT,
            Write | WriteError => self.bytes(operands[0]).map(|_| UNIT)?,
            Intrinsic(intrinsic) => self.intrinsic(intrinsic, &operands)?,
            Read => int(-1),
            BitAnd => int(a? & b?),
            BitXor => int(a? ^ b?),
            ShiftLeft => int(a? << (b? & 63)),
            ShiftRight => int(a? >> (b? & 63)),
            Return => operands[0],
            Print => UNIT,
            _ => return None,
        })
    }
}
