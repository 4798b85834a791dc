//! The cases of a `switch`.
//!
//! A few are searched in order: the processor guesses where that ends and runs on, while a lookup
//! would make all that follows wait for the value. Many go in a hash table, which is as fast for
//! sparse integers as for dense tags.

use crate::ir::Key;
use crate::op::Distance;

/// The most cases that are searched in order.
pub const FEW_CASES: usize = 8;

/// No value and no header is zero.
const EMPTY: u64 = 0;

/// An empty entry leads to the default.
#[derive(Clone, Copy)]
pub struct Entry {
    key: u64,
    target: Distance,
}

/// A search goes up from its start, and always meets an empty entry before the end.
pub struct SwitchTable {
    entries: Vec<Entry>,
    pub shift: u32,
}

impl SwitchTable {
    pub fn new(cases: &[(Key, Distance)], default: Distance) -> Self {
        let empty = Entry { key: EMPTY, target: default };
        let hashed = cases.len() > FEW_CASES;
        let starts = if hashed { (4 * cases.len()).next_power_of_two() } else { 1 };
        let shift = u64::BITS - starts.ilog2();
        let mut entries = vec![empty; starts + cases.len()];
        for &(Key(key), target) in cases {
            let start = if hashed { start_of(key, shift) } else { 0 };
            let free = entries[start..].iter_mut().find(|entry| entry.key == EMPTY);
            *free.expect("there is an entry after the last start for each case") =
                Entry { key, target };
        }
        SwitchTable { entries, shift }
    }

    /// It stays valid when the table is moved.
    pub fn address(&self) -> *const Entry {
        self.entries.as_ptr()
    }
}

/// Fibonacci hashing, which spreads runs of keys whether they count in the low or the high half.
#[inline(always)]
pub fn start_of(key: u64, shift: u32) -> usize {
    ((key ^ key >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> shift) as usize
}

/// # Safety
/// `table` is the address of a live table, and `start` is 0 or comes from its shift.
#[inline(always)]
pub unsafe fn search(table: *const Entry, start: usize, key: u64) -> Distance {
    // SAFETY: the table's invariant: an empty entry ends the search before the table does.
    unsafe {
        let mut entry = table.add(start);
        while (*entry).key != key {
            if (*entry).key == EMPTY {
                std::hint::cold_path();
                break;
            }
            entry = entry.add(1);
        }
        (*entry).target
    }
}
