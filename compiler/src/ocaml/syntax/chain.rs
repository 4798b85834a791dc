//! A chain of tight operators with an attribute in it, which the parser has grouped as if there were
//! none. All that comes before the attribute is one operand.

use tree_sitter::Node;

use super::attribute::Bearer;
use super::node::tightness;
use super::reader::{Read, Reader};
use super::tree::*;

/// `::` and `**` group to the right.
const TO_THE_RIGHT: [u8; 2] = [0, 3];

impl<'a> Reader<'_, 'a> {
    pub fn regrouped(&mut self, chain: Node) -> Read<ExprKind<'a>> {
        let (operands, operations) = self.flattened(chain)?;
        self.nested(chain, operands.len(), |this| {
            // Each has its left operand, and waits for the right one.
            let mut waiting: Vec<(Expr<'a>, Node)> = Vec::new();
            let mut last = this.expr(operands[0])?;
            for (operation, sides) in operations.into_iter().zip(operands.windows(2)) {
                let level = tightness(operation);
                let is_parted =
                    this.attributes.has_break_in(sides[0].end_byte()..sides[1].start_byte());
                let goes_first = |earlier| {
                    tightness(earlier) > level
                        || tightness(earlier) == level
                            && !level.is_some_and(|level| TO_THE_RIGHT.contains(&level))
                };
                while let Some((left, earlier)) =
                    waiting.pop_if(|(_, earlier)| is_parted || goes_first(*earlier))
                {
                    last = this.operation(earlier, left, last)?;
                }
                waiting.push((last, operation));
                let on_all_before = this.attributes.take(&Bearer::Node(sides[1].byte_range()));
                this.attributes.give_up(on_all_before);
                last = this.expr(sides[1])?;
            }
            while let Some((left, earlier)) = waiting.pop() {
                last = this.operation(earlier, left, last)?;
            }
            Ok(last.kind)
        })
    }

    /// The operands in order, and the operations between them.
    fn flattened<'t>(&self, chain: Node<'t>) -> Read<(Vec<Node<'t>>, Vec<Node<'t>>)> {
        let (mut operands, mut operations, mut above) = (Vec::new(), Vec::new(), Vec::new());
        let mut node = chain;
        loop {
            while tightness(node).is_some() {
                above.push(node);
                node = self.field(node, "left")?;
            }
            operands.push(node);
            let Some(operation) = above.pop() else { return Ok((operands, operations)) };
            operations.push(operation);
            node = self.field(operation, "right")?;
        }
    }
}
