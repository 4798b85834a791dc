//! Checks the Heap invariant after a collection, for tests. A failure is a bug in the machine.

use super::Roots;
use crate::word::{Header, WORD, Word};

/// The old space must be a run of whole blocks, and every root and field must point at one of them:
/// the nursery is empty.
pub fn check(old: &[Word], roots: &mut impl Roots) {
    let mut starts = vec![false; old.len()];
    let mut index = 0;
    while index < old.len() {
        let header = Header(old[index].0);
        assert!(header.is_well_formed(), "word {index} of the old space is not a header");
        starts[index] = true;
        index += header.words();
    }
    assert_eq!(index, old.len(), "the last block runs past the old space");

    let check_value = |word: Word| match word.as_block() {
        Some(block) => {
            let index = (block.0 as usize).wrapping_sub(old.as_ptr() as usize) / WORD;
            assert_eq!(starts.get(index), Some(&true), "{word:x?} does not point at a block");
        }
        None => assert!(!Header(word.0).is_well_formed(), "{word:x?} is a header, not a value"),
    };
    for start in (0..old.len()).filter(|index| starts[*index]) {
        old[start + 1..][..Header(old[start].0).size()].iter().copied().for_each(check_value);
    }
    roots.visit_all(|root| check_value(*root));
}

#[cfg(test)]
mod tests {
    use datalang_bytecode::internal::Tag;

    use super::*;

    struct NoRoots;

    // SAFETY: there are no roots to visit.
    unsafe impl Roots for NoRoots {
        fn visit_young(&mut self, _: impl FnMut(&mut Word)) -> u64 {
            0
        }

        fn visit_all(&mut self, _: impl FnMut(&mut Word)) -> u64 {
            0
        }
    }

    #[test]
    #[should_panic(expected = "does not point at a block")]
    fn a_pointer_into_the_middle_of_a_block_is_found() {
        let mut old = [Word(Header::new(Tag::CONS, 2).0), Word::int(1), Word::UNIT];
        old[2] = Word(old[1..].as_ptr() as u64);
        check(&old, &mut NoRoots);
    }
}
