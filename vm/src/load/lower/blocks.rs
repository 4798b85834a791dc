//! Making blocks and reading their fields, in each of the forms that the machine keeps them in.

use datalang_bytecode::float;
use datalang_bytecode::internal::{Intrinsic, Tag};

use super::{Form, Lowering, Tested};
use crate::ir::*;
use crate::load::operands::Source;
use crate::word::{Header, Word};

impl Lowering<'_> {
    pub(super) fn form_of(&self, tag: Tag, size: u32) -> Form {
        match self.packing {
            Some(packing) if tag == packing.string => Form::Packed,
            Some(packing) if tag == packing.character && size == 1 => Form::Character,
            Some(packing) if Some(tag) == packing.float && size == 2 => Form::Float,
            _ => Form::Ordinary,
        }
    }

    pub(super) fn pack(&mut self, tag: Tag, count: u32) {
        let sources = self.stack.pop_many(count);
        let first = self.stack.height;
        self.write((first..).zip(sources));
        self.produce(|to| Operation::Pack { to, tag, first: Slot(first), count });
    }

    pub(super) fn character(&mut self) {
        let Some(code) = self.int_below_top(0) else { return self.unary(Unary::Character) };
        self.stack.pop();
        self.stack.push_deferred(Source::Const(Word::character(code)));
    }

    pub(super) fn float(&mut self, tag: Tag) {
        let halves = self.int_below_top(1).zip(self.int_below_top(0)).map(<[i64; 2]>::from);
        let is_plain = |halves: &[i64; 2]| float::halves(float::from_halves(*halves)) == *halves;
        let Some(halves) = halves.filter(is_plain) else { return self.pack(tag, 2) };
        let Some(word) = Word::small_float(float::from_halves(halves)) else {
            return self.block(tag, 2);
        };
        self.stack.pop_many(2);
        self.stack.push_deferred(Source::Const(word));
    }

    pub(super) fn block(&mut self, tag: Tag, size: u32) {
        let sources = self.stack.pop_many(size);
        let first = self.stack.height;
        let positions = (first..).zip(sources);
        let fields = if size as usize <= LISTED_FIELDS {
            let mut listed = [Slot(first); LISTED_FIELDS];
            for (field, (position, source)) in listed.iter_mut().zip(positions) {
                *field = self.slot_for(source, position);
            }
            Fields::Listed(listed)
        } else {
            self.write(positions);
            Fields::StartingAt(Slot(first))
        };
        self.produce(|to| Operation::Block { to, header: Header::new(tag, size), fields });
    }

    pub(super) fn field(&mut self, slot: Slot, index: u32, tested: Option<Tested>) {
        let block = self.slot_at(slot);
        let to = self.stack.push();
        self.tested = tested.filter(|tested| tested.slot == slot && index <= tested.size);
        let unpack = match self.tested {
            Some(Tested { form: Form::Ordinary, unpack, .. }) => unpack,
            Some(Tested { form: Form::Character, .. }) => {
                return self.emit(Operation::Unary { operator: Unary::Code, to, operand: block });
            }
            None if self.packing.is_none() => {
                return self.emit(Operation::Load { to, block, index: Index::Const(index.into()) });
            }
            // This reads a block of any form.
            Some(Tested { form: Form::Packed | Form::Float, .. }) | None => {
                self.emit(Operation::Const { to, value: Word::int(i64::from(index) - 1) });
                let (intrinsic, operands) = (Intrinsic::LoadByte, [block, to, to, to, to]);
                return self.emit(Operation::Intrinsic(IntrinsicCall { intrinsic, to, operands }));
            }
        };
        let test = unpack.map(|node| &mut self.nodes[node].operation);
        if let Some(Operation::Unpack { fields, .. }) = test
            && let unused @ None = &mut fields[index as usize - 1]
        {
            *unused = Some(to);
        } else {
            self.emit(Operation::Field { to, block, index });
        }
    }
}
