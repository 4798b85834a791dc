//! Sets of slots, for telling the collector which are live.
//!
//! For a frame of up to 64 slots a set is a bitmap. Beyond that it is a binary tree of bitmaps whose
//! versions share their parts: a generated function can have 100,000 slots and as many calls, and a
//! whole bitmap for each would take gigabytes.

use std::collections::HashMap;

const LEAF_SLOTS: u32 = u64::BITS;

#[derive(Clone, Copy, Default)]
pub struct SlotSet {
    /// At height 0 a bitmap; above, the index of a pair of subtrees. 0 is always the empty set.
    root: u64,
    height: u32,
}

/// Liveness would take memory out of proportion to the module.
#[derive(Debug)]
pub struct TooComplex;

pub struct SlotSets {
    pairs: Vec<[u64; 2]>,
    /// Pairs from here on belong only to the set being changed, and are updated in place.
    shared: usize,
    unions: HashMap<(u64, u64), u64>,
    budget: usize,
}

impl SlotSet {
    pub fn empty(frame_words: u32) -> SlotSet {
        SlotSet { root: 0, height: frame_words.div_ceil(LEAF_SLOTS).next_power_of_two().ilog2() }
    }
}

/// Which subtree of a pair at this height holds the slot.
fn side(slot: u32, height: u32) -> usize {
    ((slot / LEAF_SLOTS) >> (height - 1) & 1) as usize
}

impl SlotSets {
    pub fn new(instructions: usize) -> Self {
        SlotSets {
            pairs: vec![[0, 0]],
            shared: 1,
            unions: HashMap::new(),
            budget: 4096 + 48 * instructions,
        }
    }

    pub fn within_budget(&self) -> Result<(), TooComplex> {
        if self.pairs.len() + self.unions.len() <= self.budget { Ok(()) } else { Err(TooComplex) }
    }

    /// A point to [`rewind`](Self::rewind) to.
    pub fn checkpoint(&self) -> usize {
        self.pairs.len()
    }

    /// Forgets all the sets made since a checkpoint.
    pub fn rewind(&mut self, checkpoint: usize) {
        self.pairs.truncate(checkpoint);
        self.shared = checkpoint;
        self.unions = HashMap::new();
    }

    /// A version of the set that later changes will leave alone.
    pub fn snapshot(&mut self, set: SlotSet) -> SlotSet {
        self.shared = self.pairs.len();
        set
    }

    pub fn contains(&self, set: SlotSet, slot: u32) -> bool {
        let descend = |tree: u64, height| self.pairs[tree as usize][side(slot, height)];
        (1..=set.height).rev().fold(set.root, descend) >> (slot % LEAF_SLOTS) & 1 == 1
    }

    pub fn set(&mut self, set: &mut SlotSet, slot: u32, present: bool) {
        if self.contains(*set, slot) != present {
            set.root = self.flip(set.root, set.height, slot);
        }
    }

    fn flip(&mut self, tree: u64, height: u32, slot: u32) -> u64 {
        if height == 0 {
            return tree ^ 1 << (slot % LEAF_SLOTS);
        }
        let mut pair = self.pairs[tree as usize];
        pair[side(slot, height)] = self.flip(pair[side(slot, height)], height - 1, slot);
        if tree as usize >= self.shared {
            self.pairs[tree as usize] = pair;
            return tree;
        }
        self.add(pair)
    }

    fn add(&mut self, pair: [u64; 2]) -> u64 {
        if pair == [0, 0] {
            return 0;
        }
        self.pairs.push(pair);
        self.pairs.len() as u64 - 1
    }

    pub fn union(&mut self, a: SlotSet, b: SlotSet) -> SlotSet {
        let root = self.merge(a.root, b.root, a.height);
        self.snapshot(SlotSet { root, ..a })
    }

    fn merge(&mut self, a: u64, b: u64, height: u32) -> u64 {
        if height == 0 || a == b || a == 0 || b == 0 {
            return a | b;
        }
        if let Some(known) = self.unions.get(&(a, b)) {
            return *known;
        }
        let (left, right) = (self.pairs[a as usize], self.pairs[b as usize]);
        let pair = [0, 1].map(|side| self.merge(left[side], right[side], height - 1));
        let merged = match pair {
            _ if pair == left => a,
            _ if pair == right => b,
            _ => self.add(pair),
        };
        self.unions.insert((a, b), merged);
        merged
    }

    #[inline(always)]
    pub fn for_each(&self, set: SlotSet, visit: &mut impl FnMut(u32)) {
        match set.height {
            0 => for_each_bit(set.root, 0, visit),
            height => self.for_each_within(set.root, height, 0, visit),
        }
    }

    fn for_each_within(&self, tree: u64, height: u32, first: u32, visit: &mut impl FnMut(u32)) {
        if height == 0 || tree == 0 {
            return for_each_bit(tree, first, visit);
        }
        let [low, high] = self.pairs[tree as usize];
        self.for_each_within(low, height - 1, first, visit);
        self.for_each_within(high, height - 1, first + (LEAF_SLOTS << (height - 1)), visit);
    }
}

#[inline(always)]
fn for_each_bit(mut bits: u64, first: u32, visit: &mut impl FnMut(u32)) {
    while bits != 0 {
        visit(first + bits.trailing_zeros());
        bits &= bits - 1;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn snapshots_keep_their_contents_while_the_set_goes_on_changing() {
        let mut random = fastrand::Rng::with_seed(7);
        for slots in [10, 64, 65, 1000] {
            let mut sets = SlotSets::new(0);
            let (mut set, mut model) = (SlotSet::empty(slots), BTreeSet::new());
            let mut snapshots = vec![(set, model.clone())];
            for _ in 0..3000 {
                let slot = random.u32(..slots);
                match random.u8(..10) {
                    0 => snapshots.push((sets.snapshot(set), model.clone())),
                    1 => {
                        let (other, contents) = &snapshots[random.usize(..snapshots.len())];
                        set = sets.union(set, *other);
                        model.extend(contents);
                    }
                    _ => {
                        let present = !model.remove(&slot) && model.insert(slot);
                        sets.set(&mut set, slot, present);
                    }
                }
            }
            for (set, model) in snapshots {
                let mut found = Vec::new();
                sets.for_each(set, &mut |slot| found.push(slot));
                assert_eq!(found, Vec::from_iter(model));
            }
        }
    }
}
