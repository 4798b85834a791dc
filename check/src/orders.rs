//! Decides the evaluation orders that the language leaves open, a different way on each run.
//!
//! Trying them all is hopeless: `fib 10` alone has 2^88. But operands that do not interfere give
//! the same behaviour in any order. So each run notes what each operand printed, read and wrote, and
//! other orders are tried only for a *race* that turned out to matter.

use crate::store::Location;

/// One pick of the operand to evaluate next.
struct Point {
    taken: u32,
    options: u32,
    /// The first point of the same race, which speaks for all of them.
    leader: usize,
    matters: bool,
}

/// What some code did, as far as anything else could notice.
#[derive(Clone, Copy)]
struct Footprint {
    printed: bool,
    oldest_read: Location,
    oldest_written: Location,
}

const NOTHING: Footprint =
    Footprint { printed: false, oldest_read: Location::MAX, oldest_written: Location::MAX };

impl Footprint {
    fn and(self, other: Footprint) -> Footprint {
        Footprint {
            printed: self.printed || other.printed,
            oldest_read: self.oldest_read.min(other.oldest_read),
            oldest_written: self.oldest_written.min(other.oldest_written),
        }
    }
}

/// Two or more operands whose order is open.
struct Race {
    leader: usize,
    /// Blocks from here on were made by the operands. One can reach another's only through an
    /// older block, and that write is a conflict already.
    first_own_block: Location,
    before: Footprint,
    finished: Footprint,
    waiting: usize,
}

pub struct Orders {
    /// The picks of the last run, which the next one repeats up to its last.
    trail: Vec<Point>,
    position: usize,
    races: Vec<Race>,
    /// That of the innermost operand under way.
    current: Footprint,
}

impl Orders {
    pub fn new() -> Self {
        Orders { trail: Vec::new(), position: 0, races: Vec::new(), current: NOTHING }
    }

    pub fn note_print(&mut self) {
        self.current.printed = true;
    }

    pub fn note_read(&mut self, block: Location) {
        self.current.oldest_read = self.current.oldest_read.min(block);
    }

    pub fn note_write(&mut self, block: Location) {
        self.current.oldest_written = self.current.oldest_written.min(block);
    }

    pub fn begin_race(&mut self, operands: usize, first_own_block: Location) {
        let before = std::mem::replace(&mut self.current, NOTHING);
        self.races.push(Race {
            leader: self.position,
            first_own_block,
            before,
            finished: NOTHING,
            waiting: operands,
        });
    }

    /// Which of the innermost race's waiting operands goes next, counted from the left.
    pub fn pick(&mut self) -> usize {
        let race = self.races.last_mut().expect("a race has begun");
        race.waiting -= 1;
        if race.waiting == 0 {
            return 0;
        }
        if self.position == self.trail.len() {
            self.trail.push(Point {
                taken: 0,
                options: race.waiting as u32 + 1,
                leader: race.leader,
                matters: false,
            });
        }
        self.position += 1;
        self.trail[self.position - 1].taken as usize
    }

    pub fn finish_operand(&mut self) {
        let race = self.races.last_mut().expect("a race has begun");
        let (earlier, this) = (race.finished, std::mem::replace(&mut self.current, NOTHING));
        let writes = |code: Footprint| code.oldest_written < race.first_own_block;
        let touches = |code: Footprint| writes(code) || code.oldest_read < race.first_own_block;
        self.trail[race.leader].matters |= earlier.printed && this.printed
            || writes(earlier) && touches(this)
            || touches(earlier) && writes(this);
        race.finished = earlier.and(this);
        if race.waiting == 0 {
            self.current = race.before.and(race.finished);
            self.races.pop();
        }
    }

    /// An exception leaves the innermost race. In another order, the operands that never ran would
    /// have, and those that printed or stored would not.
    pub fn leave_race(&mut self) {
        let race = self.races.last_mut().expect("a race has begun");
        self.trail[race.leader].matters |= race.finished.oldest_written < race.first_own_block;
        self.cut_race_short();
    }

    /// The run has ended early, and nothing can look at its heap.
    pub fn abandon(&mut self) {
        while !self.races.is_empty() {
            self.cut_race_short();
        }
    }

    fn cut_race_short(&mut self) {
        let race = self.races.last_mut().expect("a race has begun");
        self.trail[race.leader].matters |= race.waiting > 0 || race.finished.printed;
        race.waiting = 0;
        self.finish_operand();
    }

    /// Sets up the next run. False if every order that matters has been tried.
    pub fn advance(&mut self) -> bool {
        while let Some(&Point { taken, options, leader, .. }) = self.trail.last() {
            if self.trail[leader].matters && taken + 1 < options {
                self.position = 0;
                self.current = NOTHING;
                self.trail.last_mut().expect("it was just read").taken += 1;
                return true;
            }
            self.trail.pop();
        }
        false
    }
}
