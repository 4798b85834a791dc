//! Orders moves that are meant to happen at once, such as a tail call's arguments.

use std::collections::HashMap;

use super::operands::Source;

/// An order in which no move overwrites what a later one reads. Destinations must be distinct.
/// A cycle goes through `spare`.
pub fn sequence(moves: impl IntoIterator<Item = (u32, Source)>, spare: u32) -> Vec<(u32, Source)> {
    let mut constants = Vec::new();
    let mut destinations = Vec::new();
    let mut waiting = HashMap::new();
    let mut readers: HashMap<u32, u32> = HashMap::new();
    for (to, source) in moves {
        match source {
            Source::Const(_) => constants.push((to, source)),
            Source::Slot(from) if from == to => {}
            Source::Slot(from) => {
                destinations.push(to);
                waiting.insert(to, from);
                *readers.entry(from).or_default() += 1;
            }
        }
    }

    let mut ordered = Vec::new();
    // Writing a slot that nobody reads may free its source to be written in turn.
    for &first in &destinations {
        let mut to = first;
        while readers.get(&to).is_none_or(|count| *count == 0)
            && let Some(from) = waiting.remove(&to)
        {
            ordered.push((to, Source::Slot(from)));
            readers.entry(from).and_modify(|count| *count -= 1);
            to = from;
        }
    }
    // Only cycles are left.
    for &first in &destinations {
        if waiting.contains_key(&first) {
            ordered.push((spare, Source::Slot(first)));
        }
        let mut to = first;
        while let Some(from) = waiting.remove(&to) {
            ordered.push((to, Source::Slot(if from == first { spare } else { from })));
            to = from;
        }
    }
    ordered.extend(constants);
    ordered
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_assignment_of_five_slots_comes_out_right() {
        for code in 0..6u32.pow(5) {
            let sources: Vec<u32> = (0..5).map(|digit| code / 6u32.pow(digit) % 6).collect();
            let mut slots: Vec<u32> = (0..7).collect();
            for (to, source) in
                sequence((0..).zip(sources.iter().map(|from| Source::Slot(*from))), 6)
            {
                let Source::Slot(from) = source else { unreachable!() };
                slots[to as usize] = slots[from as usize];
            }
            assert_eq!(slots[..5], sources);
        }
    }
}
