//! The test before an access to an array or a string, which becomes one comparison:
//!
//! ```text
//! if i < 0, go to `outside`
//! n ← the length of a
//! if i ≥ n, go to `outside`
//! ```
//!
//! The access then finds that `i` is a position in `a`, and checks nothing more.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use datalang_bytecode::internal::Intrinsic;

use super::Translator;
use super::kind::{Kind, Sort};
use crate::ir::{Condition, Node, Operation, Relation, Slot, Unary};
use crate::word::{SIZE_SHIFT, Word};

/// How far after the test its access may come.
const MAX_DISTANCE: usize = 12;

struct BoundsTest {
    nodes: usize,
    position: Slot,
    block: Slot,
    length: Slot,
    is_of_bytes: bool,
}

/// The first comparison may be missing, since its outcome is often known.
fn bounds_test(all: &[Node]) -> Option<BoundsTest> {
    use Condition::{Compare, CompareConst};
    use Operation::JumpIf;
    let (signed, nodes) = match all[0].operation {
        JumpIf { condition: CompareConst { relation: Relation::Lt, left, right }, .. }
            if right == Word::int(0) =>
        {
            (Some(left), &all[1..])
        }
        _ => (None, all),
    };
    let ([count, comparison], rest) = nodes.split_first_chunk()?;
    let (
        &Operation::Unary { operator: Unary::FieldCount, to: length, operand: block },
        &JumpIf { condition: Compare { relation: Relation::Ge, left: position, right }, .. },
    ) = (&count.operation, &comparison.operation)
    else {
        return None;
    };
    let is_of_bytes = rest.iter().take(MAX_DISTANCE).find_map(|node| match node.operation {
        Operation::Load { block: accessed, .. } | Operation::Store { block: accessed, .. } => {
            (accessed == block).then_some(false)
        }
        // Taking a character's code comes first, and may leave the string in another slot.
        Operation::Intrinsic(call) if call.intrinsic == Intrinsic::StoreByte => Some(true),
        Operation::Intrinsic(call) => (call.operands[0] == block).then_some(true),
        _ => None,
    })?;
    let is_test =
        right == length && position != length && signed.is_none_or(|signed| signed == position);
    is_test.then_some(BoundsTest {
        nodes: all.len() - rest.len(),
        position,
        block,
        length,
        is_of_bytes,
    })
}

impl Translator<'_> {
    /// Tells whether the current node starts such a test, which has then been dealt with.
    pub(super) fn check_bounds(&mut self) -> bool {
        let (body, first) = (self.running.body.clone(), self.running.node);
        let Some(test) = bounds_test(&body.function.nodes[first..]) else { return false };
        let after = first + test.nodes;
        let is_unbuilt =
            [test.block, test.position].iter().any(|slot| self.held(*slot).unbuilt().is_some());
        // The same test ends many a loop.
        let has_failed = body.function.nodes[after - 1]
            .operation
            .targets()
            .any(|outside| self.visits(body.node_of(outside)) > 0);
        if !self.may_guess() || has_failed || is_unbuilt || body.is_live_before(after, test.length)
        {
            return false;
        }
        let (position, block) = (self.int(test.position), self.value(test.block));
        if self.kind(test.position) == (Kind::Position { block }) {
            self.lead_to(after);
            return true;
        }
        let (is_outside, kind) = if test.is_of_bytes {
            self.packed(test.block);
            let (number, length) = (self.untagged(position), self.packed_length(block));
            (self.code.test(number, IntCC::UnsignedGreaterThanOrEqual, length), Kind::Packed)
        } else {
            if !self.kind(test.block).is(Sort::Block) {
                let is_other = self.is_no_block(block);
                self.guess_not(is_other);
            }
            // The bit below a header's size is set, so this is the size with an integer's tag.
            let low_half = self.code.load_half(block);
            let size = self.code.cursor().ins().ushr_imm_s(low_half, i64::from(SIZE_SHIFT) - 1);
            (self.code.test(position, IntCC::UnsignedGreaterThanOrEqual, size), Kind::Block(1))
        };
        self.guess_not(is_outside);
        self.state.learn(block, kind);
        self.state.learn(position, Kind::Position { block });
        self.lead_to(after);
        true
    }
}
