//! A `switch` as a hash table, so that it is as fast for sparse integers as for dense tags.

use super::Pc;

/// No value and no header is zero.
const EMPTY: u64 = 0;

pub struct SwitchTable {
    /// Open addressing. At most a quarter is used, and an empty entry leads to the default.
    entries: Box<[(u64, Pc)]>,
    shift: u32,
}

impl SwitchTable {
    pub fn new(cases: impl ExactSizeIterator<Item = (u64, Pc)>, default: Pc) -> Self {
        let size = (4 * cases.len()).next_power_of_two().max(2);
        let mut table = SwitchTable {
            entries: vec![(EMPTY, default); size].into(),
            shift: u64::BITS - size.ilog2(),
        };
        for case in cases {
            table.entries[table.find(case.0)] = case;
        }
        table
    }

    #[inline(always)]
    pub fn target(&self, key: u64) -> Pc {
        self.entry(self.find(key)).1
    }

    #[inline(always)]
    fn find(&self, key: u64) -> usize {
        // Fibonacci hashing spreads runs of keys, whether they count in the low or the high half.
        let mut index =
            ((key ^ key >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> self.shift) as usize;
        while self.entry(index).0 != key && self.entry(index).0 != EMPTY {
            std::hint::cold_path();
            index = (index + 1) & (self.entries.len() - 1);
        }
        index
    }

    #[inline(always)]
    fn entry(&self, index: usize) -> (u64, Pc) {
        // SAFETY: this type's invariant: every index comes from `find`, which shifts or masks it to
        // below the table's size. A checked access would put a call into the handler.
        unsafe { *self.entries.get_unchecked(index) }
    }
}
