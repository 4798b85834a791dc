//! What the paper's calculus lacks: exceptions, and output.

use datalang_compiler::internal::*;

use super::Halt::{self, OutOfSteps, Raised};
use super::{Control, Frame, Interpreter, UNIT};
use crate::store::{Block, GLOBAL, Value};

impl<'a> Interpreter<'_, 'a> {
    /// Drops the context up to the innermost `@catch`.
    pub(super) fn raise(&mut self, mut exception: Value) -> Result<Control<'a>, Halt> {
        let raised = self.store.tag(Tag::RAISED);
        if let Value::Block(location) = exception {
            self.orders.note_read(location);
            let Block { tag, fields } = &self.store.blocks[location];
            if let (true, [passed_on]) = (*tag == raised, &**fields) {
                exception = *passed_on;
            }
        }
        loop {
            match self.context.pop().ok_or(Raised(exception))? {
                Frame::Catch => break,
                Frame::Return(mark) => self.unbind(mark),
                Frame::Operation { first, racing, .. } => {
                    self.operands.truncate(first);
                    if racing {
                        self.orders.leave_race();
                    }
                }
                Frame::Let(..) | Frame::If(..) | Frame::Match(_) | Frame::Guard(..) => {}
            }
        }
        Ok(Control::Continue(self.store.allocate(raised, [exception].into())))
    }

    pub(super) fn print(&mut self, value: Value) -> Result<(), Halt> {
        self.orders.note_print();
        if matches!(value, Value::Block(_)) {
            // It may reach any block at all, and this is the oldest.
            self.orders.note_read(GLOBAL);
        }
        let mut line = String::new();
        self.store.print(value, &mut line, self.steps).ok_or(OutOfSteps)?;
        self.output.extend(line.bytes());
        Ok(())
    }

    /// What `@write` and `@write_error` make of a value.
    pub(super) fn written(&mut self, value: Value) -> Result<Vec<u8>, Halt> {
        self.orders.note_print();
        if value == UNIT { Ok(Vec::new()) } else { self.bytes_of(value) }
    }
}
