//! Turns the machine's events into steps that outlive the run.

use std::collections::HashMap;

use datalang_vm::internal::{Event, Observer, Place};
use datalang_vm::{self as vm, Value};

use super::{Action, Block, Cell, Position, Step};
use crate::failure::Places;
use crate::units::count;

/// How much is kept of a large argument, of a wide block or call, and of a long value.
const MAX_INPUT_BLOCKS: usize = 100;
const MAX_FIELDS: usize = 32;
pub const MAX_VALUE_BYTES: usize = 200;

pub struct Recorder<'a> {
    places: Places<'a>,
    max_events: usize,
    /// From addresses to the numbers that people see.
    numbers: HashMap<usize, usize>,
    depth: usize,
    pub input: Vec<Block>,
    pub steps: Vec<Step>,
    pub cut_short: bool,
}

impl<'a> Recorder<'a> {
    pub fn new(places: Places<'a>, max_events: usize) -> Self {
        Recorder {
            places,
            max_events,
            numbers: HashMap::new(),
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
            Value::Block(block) => Cell::Block(self.number(block)),
            constant => Cell::Constant(constant.shortened(MAX_VALUE_BYTES)),
        }
    }

    fn cells<'vm>(&mut self, values: impl ExactSizeIterator<Item = Value<'vm>>) -> Vec<Cell> {
        let omitted = values.len().saturating_sub(MAX_FIELDS) as u64;
        let mut cells: Vec<_> = values.take(MAX_FIELDS).map(|value| self.cell(value)).collect();
        if omitted > 0 {
            cells.push(Cell::Constant(format!("… {} more", count(omitted))));
        }
        cells
    }

    fn block(&mut self, block: vm::Block) -> Block {
        Block {
            number: self.number(block),
            tag: block.tag().into(),
            fields: self.cells(block.fields()),
        }
    }

    /// An argument is a tree, so nothing is met twice.
    fn note_input(&mut self, arguments: &[Value]) {
        let mut pending: Vec<_> = arguments.iter().take(MAX_FIELDS).rev().copied().collect();
        while let Some(value) = pending.pop().filter(|_| self.input.len() < MAX_INPUT_BLOCKS) {
            if let Value::Block(block) = value {
                let noted = self.block(block);
                self.input.push(noted);
                pending
                    .extend(block.fields().take(MAX_FIELDS).collect::<Vec<_>>().into_iter().rev());
            }
        }
    }

    fn record(&mut self, place: Option<Place>, action: Action, verb: &'static str, text: String) {
        self.cut_short |= self.steps.len() == self.max_events;
        let position = |place| {
            let (site, line) = self.places.site(place)?;
            let label = self.places.position(place)?;
            Some(Position {
                file: line.file,
                line: line.number,
                column: site.column,
                width: site.width,
                label,
            })
        };
        if !self.cut_short {
            self.steps.push(Step {
                action,
                depth: self.depth,
                at: place.and_then(position),
                verb,
                text,
            });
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
                let arguments: Vec<_> = arguments.collect();
                if place.is_none() {
                    self.note_input(&arguments);
                }
                self.depth += usize::from(!tail);
                let shown: Vec<_> =
                    self.cells(arguments.into_iter()).iter().map(Cell::to_string).collect();
                let shown = if shown.len() == 1 {
                    shown.concat()
                } else {
                    format!("({})", shown.join(", "))
                };
                let text = format!("{} {shown}", self.places.name(function));
                self.record(
                    place,
                    Action::Call { tail },
                    if tail { "tail call" } else { "call" },
                    text,
                );
            }
            Event::Return { value, .. } => {
                self.depth -= 1;
                let text = self.cell(value).to_string();
                self.record(place, Action::Return, "return", text);
            }
            Event::Raise { value, calls, .. } => {
                self.depth -= calls;
                let text = self.cell(value).to_string();
                self.record(place, Action::Raise { calls }, "raise", text);
            }
            Event::Write { bytes, .. } => {
                let shown = &bytes[..bytes.len().min(MAX_VALUE_BYTES)];
                self.record(place, Action::Print, "print", format!("\"{}\"", shown.escape_ascii()));
            }
            // The host's tuple is the argument, and is noted with the first call.
            Event::Allocate { .. } if place.is_none() => {}
            Event::Allocate { block } => {
                let block = self.block(block);
                let text = block.to_string();
                self.record(place, Action::Allocate { block }, "allocate", text);
            }
            Event::Store { block, index, value } => {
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
