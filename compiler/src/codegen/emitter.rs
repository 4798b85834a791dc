//! Collects a function's instructions: tracks the stack's height, resolves labels, and leaves
//! out what cannot be reached.

use datalang_bytecode::internal::{Instruction, Obstacle, Offset, Slot};

use crate::source::Span;

#[derive(Clone, Copy)]
pub struct Label {
    id: u32,
    height: u32,
}

impl Label {
    /// What a jump holds until [`Emitter::finish`] knows the real offset.
    pub fn target(self) -> Offset {
        Offset(self.id)
    }
}

/// The source of an instruction that can fail, call or allocate.
pub struct Mark {
    pub offset: Offset,
    pub span: Span,
    pub obstacle: Option<Obstacle>,
}

#[derive(Default)]
struct LabelState {
    jumps: u32,
    offset: u32,
}

pub struct Emitter {
    code: Vec<Instruction>,
    marks: Vec<Mark>,
    labels: Vec<LabelState>,
    height: u32,
    /// The height after the last instruction that was really emitted.
    emitted_height: u32,
    reachable: bool,
}

impl Emitter {
    pub fn new(arity: u32) -> Self {
        Emitter {
            code: vec![],
            marks: vec![],
            labels: vec![],
            height: arity,
            emitted_height: arity,
            reachable: true,
        }
    }

    pub fn top(&self) -> Slot {
        Slot(self.height - 1)
    }

    pub fn is_reachable(&self) -> bool {
        self.reachable
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.height = instruction.height_after(self.height).expect("operands are pushed first");
        if self.reachable {
            for target in instruction.targets() {
                self.labels[target.index()].jumps += 1;
            }
            self.reachable = instruction.falls_through();
            self.emitted_height = self.height;
            self.code.push(instruction);
        }
    }

    pub fn emit_at(&mut self, instruction: Instruction, span: Span) {
        self.emit_call(instruction, span, None);
    }

    pub fn emit_call(&mut self, instruction: Instruction, span: Span, obstacle: Option<Obstacle>) {
        if self.reachable {
            self.marks.push(Mark { offset: Offset(self.code.len() as u32), span, obstacle });
        }
        self.emit(instruction);
    }

    /// Counts a value that unreachable code will expect, after an expression that never ends.
    pub fn assume_value(&mut self) {
        self.height += 1;
    }

    /// A label for the stack as it is now, plus `extra` values.
    pub fn label(&mut self, extra: u32) -> Label {
        self.labels.push(LabelState::default());
        Label { id: self.labels.len() as u32 - 1, height: self.height + extra }
    }

    pub fn jump(&mut self, label: Label) {
        self.emit(Instruction::Jump(label.target()));
    }

    /// Moves the top value down to the label's top slot, and jumps there.
    pub fn join(&mut self, label: Label) {
        if self.height > label.height {
            self.emit(Instruction::Set(Slot(label.height - 1)));
        }
        if self.height > label.height {
            self.emit(Instruction::Drop(self.height - label.height));
        }
        self.jump(label);
    }

    pub fn place(&mut self, label: Label) {
        let state = &mut self.labels[label.id as usize];
        // A jump to the very next instruction is dropped; the label may still have to cut the stack.
        let mut needed = false;
        if self.code.pop_if(|last| *last == Instruction::Jump(label.target())).is_some() {
            state.jumps -= 1;
            self.reachable = true;
            needed = self.emitted_height > label.height;
        }
        if needed || state.jumps > 0 {
            state.offset = self.code.len() as u32;
            self.code.push(Instruction::Label(label.height));
            self.reachable = true;
        }
        self.height = label.height;
    }

    pub fn finish(mut self) -> (Vec<Instruction>, Vec<Mark>) {
        for instruction in &mut self.code {
            instruction.retarget(|label| Offset(self.labels[label.index()].offset));
        }
        (self.code, self.marks)
    }
}
