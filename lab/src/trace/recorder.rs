//! Turns the machine's events into steps that outlive the run.

use std::collections::{HashMap, HashSet};

use datalang_bytecode::internal::{FunctionId, Site, Tag};
use datalang_bytecode::ocaml;
use datalang_compiler::internal::Listing;
use datalang_vm::internal::{Event, Observer, Place};
use datalang_vm::{self as vm, Value};

use super::{Action, Block, Cell, Generated, HOLE, Position, Step};
use crate::places::Places;
use crate::units::count;

/// How much is kept of a large argument, of a wide block or call, and of a long value.
const MAX_INPUT_BLOCKS: usize = 100;
const MAX_FIELDS: usize = 32;
pub const MAX_VALUE_BYTES: usize = 200;

pub struct Recorder<'a> {
    places: Places<'a>,
    listing: &'a Listing,
    max_events: usize,
    /// From addresses to the numbers that people see.
    numbers: HashMap<usize, usize>,
    described: HashSet<usize>,
    /// By the name of their code.
    closure_names: HashMap<&'a str, &'a str>,
    /// For each frame, whether the trace has shown its call.
    frames: Vec<bool>,
    depth: usize,
    pub input: Vec<Block>,
    pub steps: Vec<Step>,
    pub cut_short: bool,
}

impl<'a> Recorder<'a> {
    pub fn new(places: Places<'a>, listing: &'a Listing, max_events: usize) -> Self {
        Recorder {
            places,
            listing,
            max_events,
            numbers: HashMap::new(),
            described: HashSet::new(),
            closure_names: places.closure_names(),
            frames: vec![],
            depth: 0,
            input: vec![],
            steps: vec![],
            cut_short: false,
        }
    }

    fn number(&mut self, block: vm::Block) -> usize {
        let next = self.numbers.len() + 1;
        *self.numbers.entry(block.address()).or_insert(next)
    }

    fn cell(&mut self, value: Value) -> Cell {
        match value {
            Value::Block(block) if !block.is_written_whole() => Cell::Block(self.number(block)),
            Value::Block(closure) if let Some(name) = self.closure_name(closure) => {
                Cell::Constant(format!("<fun {name}>"))
            }
            constant => Cell::Constant(constant.shortened(MAX_VALUE_BYTES)),
        }
    }

    fn closure_name(&self, closure: vm::Block) -> Option<&'a str> {
        let Some(Value::Function(code)) = closure.field(1) else { return None };
        self.closure_names.get(code).copied()
    }

    fn cells<'vm>(&mut self, values: impl ExactSizeIterator<Item = Value<'vm>>) -> Vec<Cell> {
        let omitted = values.len().saturating_sub(MAX_FIELDS) as u64;
        let mut cells: Vec<_> = values.take(MAX_FIELDS).map(|value| self.cell(value)).collect();
        if omitted > 0 {
            cells.push(Cell::Constant(format!("… {} more", count(omitted))));
        }
        cells
    }

    /// The machine has `()` for a hole, so only the code that made the block knows its `holes`.
    fn block(&mut self, block: vm::Block, holes: &[usize]) -> Block {
        let (number, mut fields) = (self.number(block), self.cells(block.fields()));
        for index in holes.iter().filter(|index| **index <= MAX_FIELDS) {
            fields[index - 1] = Cell::Constant(HOLE.into());
        }
        let texts: Vec<_> = fields.iter().map(Cell::to_string).collect();
        let text = match (self.places.ocaml(), block.as_cons()) {
            (None, _) => format!("{{{}, {}}}", block.tag(), texts.join(", ")),
            (Some(_), Some(_)) => texts.join(" :: "),
            (Some(_), None) => block.outline(&texts),
        };
        self.described.insert(number);
        Block { number, tag: block.tag().into(), fields, text }
    }

    /// Describes the blocks in these values that the trace has not seen being made.
    fn note_input(&mut self, values: &[Value]) {
        let mut pending: Vec<_> = values.iter().take(MAX_FIELDS).rev().copied().collect();
        while let Some(value) = pending.pop().filter(|_| self.input.len() < MAX_INPUT_BLOCKS) {
            let Value::Block(block) = value else { continue };
            let is_described =
                self.numbers.get(&block.address()).is_some_and(|own| self.described.contains(own));
            if !is_described && !block.is_written_whole() {
                let noted = self.block(block, &[]);
                self.input.push(noted);
                pending
                    .extend(block.fields().take(MAX_FIELDS).collect::<Vec<_>>().into_iter().rev());
            }
        }
    }

    fn value_text(&mut self, value: Value) -> String {
        self.note_input(&[value]);
        self.cell(value).to_string()
    }

    /// Whether this is the work of the OCaml front end, and nothing that the program asked for.
    fn is_machinery(&self, place: Option<Place>, block: vm::Block) -> bool {
        let Some(place) = place else { return true };
        let is_internal = block.is_written_whole()
            || [ocaml::GLOBALS, ocaml::ENVIRONMENT, Tag::RAISED].contains(&block.tag());
        self.places.ocaml().is_some() && (is_internal || !self.places.is_shown(place.function))
    }

    fn call(
        &mut self,
        place: Option<Place>,
        function: FunctionId,
        mut arguments: Vec<Value>,
        tail: bool,
    ) {
        if !tail {
            self.frames.push(false);
        }
        let Some(frame) = self.frames.last_mut().filter(|_| self.places.is_shown(function)) else {
            return;
        };
        // If machinery stood in between, this is the call that the user made.
        let tail = std::mem::replace(frame, true);
        self.depth += usize::from(!tail);
        if let Some(interface) = self.places.ocaml() {
            arguments.truncate(interface.label(function).parameters as usize);
        }
        self.note_input(&arguments);
        let mut words: Vec<_> =
            self.cells(arguments.into_iter()).iter().map(Cell::to_string).collect();
        if self.places.ocaml().is_some() {
            words
                .iter_mut()
                .filter(|word| word.starts_with('-'))
                .for_each(|word| *word = format!("({word})"));
        } else if words.len() > 1 {
            words = vec![format!("({})", words.join(", "))];
        }
        words.insert(0, self.places.name(function).into());
        self.record(
            place,
            Action::Call { tail },
            if tail { "tail call" } else { "call" },
            words.join(" "),
        );
    }

    /// Ends so many frames, and gives how many of them had been shown.
    fn leave(&mut self, frames: usize) -> usize {
        let shown =
            self.frames.drain(self.frames.len() - frames..).filter(|is_shown| *is_shown).count();
        self.depth -= shown;
        shown
    }

    fn position(&self, place: Place) -> Option<Position> {
        let (Site { column, width, .. }, line) = self.places.site(place)?;
        let label = self.places.position(place)?;
        Some(Position { file: line.file, line: line.number, column, width, label })
    }

    fn generated(&self, place: Place) -> Option<Generated> {
        let range = &self.listing.at(place)?.range;
        let text = &self.listing.definitions[place.function.index()];
        let [start, end] = [range.start, range.end].map(|byte| text[..byte].chars().count());
        Some(Generated { function: place.function.0, start, end })
    }

    fn record(&mut self, place: Option<Place>, action: Action, verb: &'static str, text: String) {
        self.cut_short |= self.steps.len() == self.max_events;
        if !self.cut_short {
            let at = place.and_then(|place| self.position(place));
            let generated = place.and_then(|place| self.generated(place));
            self.steps.push(Step { action, depth: self.depth, at, generated, verb, text });
        }
    }
}

impl Observer for Recorder<'_> {
    fn is_done(&self) -> bool {
        self.cut_short
    }

    fn observe(&mut self, place: Option<Place>, event: Event) {
        match event {
            Event::Call { function, arguments, tail, .. } => {
                self.call(place, function, arguments.collect(), tail)
            }
            Event::Return { value, .. } => {
                if self.leave(1) > 0 {
                    let text = self.value_text(value);
                    self.record(place, Action::Return, "return", text);
                }
            }
            Event::Raise { value, calls, .. } => {
                let calls = self.leave(calls);
                // Otherwise machinery passes it on, after the hooks of `at_exit`.
                if calls > 0 || self.depth > 0 {
                    let text = self.value_text(value);
                    self.record(place, Action::Raise { calls }, "raise", text);
                }
            }
            Event::Write { bytes, .. } => {
                let shown = &bytes[..bytes.len().min(MAX_VALUE_BYTES)];
                self.record(place, Action::Print, "print", format!("\"{}\"", shown.escape_ascii()));
            }
            // The host's tuple is the argument, and is noted with the first call.
            Event::Allocate { block } | Event::Store { block, .. }
                if self.is_machinery(place, block) => {}
            Event::Allocate { block } => {
                self.note_input(&block.fields().take(MAX_FIELDS).collect::<Vec<_>>());
                let spot = place.and_then(|place| self.listing.at(place));
                let block = self.block(block, spot.map_or(&[], |spot| &spot.holes));
                let text = block.to_string();
                self.record(place, Action::Allocate { block }, "allocate", text);
            }
            Event::Store { block, index, value } => {
                self.note_input(&[Value::Block(block), value]);
                let (block, value) = (self.number(block), self.cell(value));
                let text = format!("#{block}.({index}) <- {value}");
                let shown = index <= MAX_FIELDS;
                self.record(place, Action::Store { block, index, value, shown }, "store", text);
            }
            Event::Print { value } => {
                self.record(place, Action::Print, "print", value.shortened(MAX_VALUE_BYTES));
            }
        }
    }
}
