//! One backward pass finds the live slots exactly, since jumps only go forward. On the way it drops
//! operations whose result is never read, and folds moves into the operations that feed them.

use std::collections::HashMap;

use crate::ir::{Function, Label, Node, Operation, Role, Slot, SlotSet, SlotSets, TooComplex};

/// Folding one move can clear the way for a later one, which only the next pass sees.
const MAX_PASSES: usize = 4;
/// How far back a move looks for the operation that computed its source.
const WINDOW: usize = 32;

struct Pass<'a> {
    sets: &'a mut SlotSets,
    at_labels: HashMap<Label, SlotSet>,
    spare: Slot,
    nothing: SlotSet,
    /// The slots that are read later, from the point that the pass has come back to.
    live: SlotSet,
}

pub fn optimise(function: &mut Function, sets: &mut SlotSets) -> Result<(), TooComplex> {
    let checkpoint = sets.checkpoint();
    for _ in 0..MAX_PASSES {
        sets.rewind(checkpoint);
        let before = function.nodes.len();
        Pass::new(function, sets).simplify(&mut function.nodes)?;
        if function.nodes.len() == before {
            break;
        }
    }
    Ok(())
}

/// For each node, the slots that it or a later one reads.
#[cfg(native)]
pub fn live_before_each(
    function: &mut Function,
    sets: &mut SlotSets,
) -> Result<Vec<SlotSet>, TooComplex> {
    let mut pass = Pass::new(function, sets);
    let mut found = Vec::new();
    for node in function.nodes.iter_mut().rev() {
        pass.step_back(node)?;
        found.push(pass.sets.snapshot(pass.live));
    }
    found.reverse();
    Ok(found)
}

impl<'a> Pass<'a> {
    fn new(function: &Function, sets: &'a mut SlotSets) -> Self {
        let nothing = SlotSet::empty(function.frame_words);
        Pass { sets, at_labels: HashMap::new(), spare: function.spare(), nothing, live: nothing }
    }

    fn simplify(&mut self, nodes: &mut Vec<Node>) -> Result<(), TooComplex> {
        // The nodes that stay gather at the end.
        let mut first_kept = nodes.len();
        for index in (0..nodes.len()).rev() {
            let (earlier, rest) = nodes.split_at_mut(index);
            let node = &mut rest[0];
            if !self.is_useless(&node.operation) && !self.fold_move(&node.operation, earlier) {
                self.step_back(node)?;
                first_kept -= 1;
                nodes.swap(index, first_kept);
            }
        }
        nodes.drain(..first_kept);
        Ok(())
    }

    fn is_live(&self, slot: Slot) -> bool {
        self.sets.contains(self.live, slot.0)
    }

    fn is_useless(&self, operation: &Operation) -> bool {
        match *operation {
            Operation::Move { to, from } => to == from || !self.is_live(to),
            Operation::Const { to, .. } | Operation::Field { to, .. } => !self.is_live(to),
            _ => false,
        }
    }

    fn step_back(&mut self, node: &mut Node) -> Result<(), TooComplex> {
        let operation = &mut node.operation;
        if let Operation::Label(label) = operation {
            self.at_labels.insert(*label, self.sets.snapshot(self.live));
            return Ok(());
        }
        if !operation.falls_through() {
            self.live = self.nothing;
        }
        // An operation that jumps writes nothing, so its results die before the targets count.
        operation.for_each_slot(Role::Write, |slot| self.sets.set(&mut self.live, slot.0, false));
        if let Some(result) = operation.result() {
            self.sets.set(&mut self.live, result.0, false);
            node.live = self.sets.snapshot(self.live);
        }
        for target in operation.targets() {
            self.live = self.sets.union(self.live, self.at_labels[&target]);
            self.sets.within_budget()?;
        }
        operation.for_each_slot(Role::Read, |slot| self.sets.set(&mut self.live, slot.0, true));
        for slot in operation.window() {
            self.sets.set(&mut self.live, slot, true);
        }
        if operation.allocates() {
            node.live = self.sets.snapshot(self.live);
        }
        self.sets.within_budget()
    }

    /// Turns `from ← f(…); …; to ← from` into `to ← f(…); …`, if `from` dies at the move.
    fn fold_move(&self, operation: &Operation, earlier: &mut [Node]) -> bool {
        let Operation::Move { to, from } = *operation else { return false };
        if self.is_live(from) || to == self.spare {
            return false;
        }
        let Some(producer) = self.producer(from, to, earlier) else { return false };
        let rename = |slot: &mut Slot| {
            if *slot == from {
                *slot = to;
            }
        };
        earlier[producer].operation.for_each_slot(Role::Write, rename);
        for reader in &mut earlier[producer + 1..] {
            reader.operation.for_each_slot(Role::Read, rename);
        }
        true
    }

    /// The node that writes `from`, if nothing after it minds that value being in `to`.
    fn producer(&self, from: Slot, to: Slot, earlier: &mut [Node]) -> Option<usize> {
        for (index, Node { operation, .. }) in earlier.iter_mut().enumerate().rev().take(WINDOW) {
            let is_barrier = matches!(operation, Operation::Label(_) | Operation::Switch { .. });
            if is_barrier || operation.uses(Role::Write, to) {
                return None;
            }
            if operation.uses(Role::Write, from) {
                return Some(index);
            }
            let reads_old = operation.uses(Role::Read, to);
            if reads_old || self.stays_put(operation, from) || self.stays_put(operation, to) {
                return None;
            }
        }
        None
    }

    /// Whether an operation, or the code that it jumps to, depends on what is in this very slot.
    fn stays_put(&self, operation: &Operation, slot: Slot) -> bool {
        operation.window().contains(&slot.0)
            || operation.result().is_some_and(|overwritten| slot >= overwritten)
            || operation.targets().any(|target| self.sets.contains(self.at_labels[&target], slot.0))
    }
}
