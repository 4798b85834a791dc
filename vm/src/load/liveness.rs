//! One backward pass finds the live slots exactly, since jumps only go forward. On the way it drops
//! operations whose result is never read, and folds moves into the operations that feed them.

use std::collections::HashMap;

use datalang_bytecode::internal::Offset;

use super::node::{Body, Item, Node};
use super::slot_set::{SlotSet, SlotSets, TooComplex};
use crate::exec::{Opcode, Role};

/// Folding one move can clear the way for a later one, which only the next pass sees.
const MAX_PASSES: usize = 4;
/// How far back a move looks for the operation that computed its source.
const WINDOW: usize = 32;

struct Pass<'a> {
    sets: &'a mut SlotSets,
    at_labels: HashMap<Offset, SlotSet>,
    /// The slots that are read later, from the point that the pass has come back to.
    live: SlotSet,
}

pub fn optimise(body: &mut Body, frame_words: u32, sets: &mut SlotSets) -> Result<(), TooComplex> {
    let checkpoint = sets.checkpoint();
    for _ in 0..MAX_PASSES {
        sets.rewind(checkpoint);
        let before = body.items.len();
        Pass { sets, at_labels: HashMap::new(), live: SlotSet::empty(frame_words) }.run(body)?;
        body.items.retain(|item| !matches!(item, Item::Removed));
        if body.items.len() == before {
            break;
        }
    }
    Ok(())
}

impl Pass<'_> {
    fn run(&mut self, body: &mut Body) -> Result<(), TooComplex> {
        let nothing = self.live;
        let mut items = body.items.as_mut_slice();
        while let Some((item, earlier)) = items.split_last_mut() {
            match item {
                Item::Removed => {}
                Item::Label(label) => {
                    self.at_labels.insert(*label, self.sets.snapshot(self.live));
                }
                Item::Node(node) if self.is_useless(node) || self.fold_move(node, earlier) => {
                    *item = Item::Removed
                }
                Item::Node(node) => {
                    if !node.opcode.falls_through() {
                        self.live = nothing;
                    }
                    self.step_back(node, &body.switches)?;
                }
            }
            items = earlier;
        }
        Ok(())
    }

    fn is_live(&self, slot: u32) -> bool {
        self.sets.contains(self.live, slot)
    }

    fn is_useless(&self, node: &Node) -> bool {
        let [result, source, ..] = node.operands;
        match node.opcode {
            Opcode::Move => result == source || !self.is_live(result),
            Opcode::Const | Opcode::Field => !self.is_live(result),
            _ => false,
        }
    }

    fn step_back(
        &mut self,
        node: &mut Node,
        switches: &[Vec<(u64, Offset)>],
    ) -> Result<(), TooComplex> {
        // An operation that jumps writes nothing, so its results die before the targets count.
        for slot in node.slots(Role::Write).chain(node.result()) {
            self.sets.set(&mut self.live, slot, false);
        }
        if node.result().is_some() {
            node.live = self.sets.snapshot(self.live);
        }
        let cases =
            if node.opcode.is_switch() { &switches[node.immediate as usize][..] } else { &[] };
        for target in node.target.into_iter().chain(cases.iter().map(|case| case.1)) {
            self.live = self.sets.union(self.live, self.at_labels[&target]);
            self.sets.within_budget()?;
        }
        for slot in node.slots(Role::Read).chain(node.window()) {
            self.sets.set(&mut self.live, slot, true);
        }
        if node.opcode.allocates() {
            node.live = self.sets.snapshot(self.live);
        }
        self.sets.within_budget()
    }

    /// Turns `from ← f(…); …; to ← from` into `to ← f(…); …`, if `from` dies at the move.
    fn fold_move(&self, node: &Node, earlier: &mut [Item]) -> bool {
        let [to, from, ..] = node.operands;
        if node.opcode != Opcode::Move || self.is_live(from) {
            return false;
        }
        let Some(producer) = self.producer(from, to, earlier) else { return false };
        for (index, item) in earlier[producer..].iter_mut().enumerate() {
            if let Item::Node(node) = item {
                node.rename(if index == 0 { Role::Write } else { Role::Read }, from, to);
            }
        }
        true
    }

    /// The item that writes `from`, if nothing after it minds that value being in `to`.
    fn producer(&self, from: u32, to: u32, earlier: &[Item]) -> Option<usize> {
        for (index, item) in earlier.iter().enumerate().rev().take(WINDOW) {
            let node = match item {
                Item::Removed => continue,
                Item::Label(_) => return None,
                Item::Node(node) => node,
            };
            if node.slots(Role::Write).any(|slot| slot == to) {
                return None;
            }
            if node.slots(Role::Write).any(|slot| slot == from) {
                return Some(index);
            }
            let stays_put = |slot| {
                node.window().contains(&slot)
                    || node.result().is_some_and(|overwritten| slot >= overwritten)
                    || node
                        .target
                        .is_some_and(|target| self.sets.contains(self.at_labels[&target], slot))
            };
            let reads_old = node.slots(Role::Read).any(|slot| slot == to);
            if reads_old || stays_put(from) || stays_put(to) || node.opcode.is_switch() {
                return None;
            }
        }
        None
    }
}
