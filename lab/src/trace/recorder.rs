//! Turns the machine's events into steps that outlive the run.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io;

use datalang_vm::internal::{Event, Observer, Place};
use datalang_vm::{self as vm, Value};

use super::{Action, Block, Cell, Position, Step};
use crate::failure::Places;

/// How much of a large argument, and of a long printed line, is kept.
const MAX_INPUT_BLOCKS: usize = 100;
const MAX_LINE_BYTES: usize = 200;

pub struct Recorder<'a> {
    places: Places<'a>,
    max_events: usize,
    /// From addresses to the numbers that people see.
    numbers: HashMap<usize, usize>,
    depth: usize,
    line: Vec<u8>,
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
            line: vec![],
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
            constant => Cell::Constant(constant.to_string()),
        }
    }

    fn block(&mut self, block: vm::Block) -> Block {
        Block {
            number: self.number(block),
            tag: block.tag().into(),
            fields: block.fields().map(|field| self.cell(field)).collect(),
        }
    }

    /// An argument is a tree, so nothing is met twice.
    fn note_input(&mut self, arguments: &[Value]) {
        let mut pending: Vec<_> = arguments.iter().rev().copied().collect();
        while let Some(value) = pending.pop().filter(|_| self.input.len() < MAX_INPUT_BLOCKS) {
            if let Value::Block(block) = value {
                let noted = self.block(block);
                self.input.push(noted);
                pending.extend(block.fields().collect::<Vec<_>>().into_iter().rev());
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

    fn observe(&mut self, place: Option<Place>, event: Event) {
        match event {
            Event::Call { function, arguments, tail, .. } => {
                let arguments: Vec<_> = arguments.collect();
                if place.is_none() {
                    self.note_input(&arguments);
                }
                self.depth += usize::from(!tail);
                let shown: Vec<_> =
                    arguments.into_iter().map(|value| self.cell(value).to_string()).collect();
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
                self.record(place, Action::Store { block, index, value }, "store", text);
            }
        }
    }
}

/// Lets the recorder be both the machine's observer and its output, so that prints fall in order.
pub struct Shared<'r, 'a>(pub &'r RefCell<Recorder<'a>>);

impl Observer for Shared<'_, '_> {
    fn observe(&mut self, place: Option<Place>, event: Event) {
        self.0.borrow_mut().observe(place, event);
    }

    fn is_done(&self) -> bool {
        self.0.borrow().cut_short
    }
}

impl io::Write for Shared<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut recorder = self.0.borrow_mut();
        for byte in bytes {
            if *byte == b'\n' {
                let cut = if recorder.line.len() == MAX_LINE_BYTES { "…" } else { "" };
                let text =
                    String::from_utf8_lossy(&std::mem::take(&mut recorder.line)).into_owned() + cut;
                recorder.record(None, Action::Print, "print", text);
            } else if recorder.line.len() < MAX_LINE_BYTES {
                recorder.line.push(*byte);
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
