//! Code for expressions.

use datalang_bytecode::internal::{Instruction, Obstacle, Shape, Slot};

use super::emitter::Label;
use super::{Generator, Next};
use crate::core::*;
use crate::limits::{MAX_UNPACKED_FIELDS, with_stack};
use crate::source::Span;

impl<'a> Generator<'_, 'a> {
    /// Evaluates an expression and goes on to `next`. It never falls through.
    pub(super) fn finish(&mut self, expr: &'a Expr<'a>, next: Next) {
        with_stack(|| match (expr.kind, next) {
            (Kind::Let(Pattern::Any, value, body), _) => {
                self.push(value);
                self.code.emit(Instruction::Drop(1));
                self.finish(body, next);
            }
            (Kind::Let(Pattern::Variable(variable), value, body), _) => {
                self.slots[variable.index()] = self.slot_of(value);
                self.finish(body, next);
            }
            (Kind::Let(pattern, value, body), _) => {
                let case = Case { pattern, span: expr.span, guard: None, body };
                self.match_expr(value, &[case], expr.span, next);
            }
            (Kind::Match(subject, cases), _) => self.match_expr(subject, cases, expr.span, next),
            (Kind::If(condition, yes, no), _) => {
                let otherwise = self.code.label(0);
                self.jump_when(condition, false, otherwise);
                self.finish(yes, next);
                self.code.place(otherwise);
                self.finish(no, next);
            }
            (Kind::Call(call), _) => self.call(call, expr.span, next),
            (_, _) => {
                self.push(expr);
                self.go(next, expr.span);
            }
        })
    }

    /// Takes the value on top of the stack to `next`.
    fn go(&mut self, next: Next, span: Span) {
        match next {
            Next::Return => self.code.emit_at(Instruction::Return, span),
            Next::Join(label) => self.code.join(label),
        }
    }

    /// Evaluates an expression onto the stack.
    pub(super) fn push(&mut self, expr: &'a Expr<'a>) {
        let mut operate = |operands: &[&'a Expr<'a>], instruction| {
            operands.iter().for_each(|operand| with_stack(|| self.push(operand)));
            self.code.emit_at(instruction, expr.span);
        };
        match expr.kind {
            Kind::Const(constant, _) => self.code.emit(Instruction::Const(constant)),
            Kind::Variable(variable) => {
                self.code.emit(Instruction::Get(self.slots[variable.index()]))
            }
            Kind::Let(..) | Kind::If(..) | Kind::Match(..) | Kind::Call(_) => {
                let join = self.code.label(1);
                self.finish(expr, Next::Join(join));
                self.code.place(join);
            }
            Kind::Block(tag, fields) => {
                operate(fields, Instruction::Block(tag, fields.len() as u32))
            }
            Kind::Load { block, index } => operate(&[index, block], Instruction::Load),
            Kind::Store { block, index, value } => {
                operate(&[value, index, block], Instruction::Store)
            }
            Kind::Unary(op @ (UnaryOp::Global | UnaryOp::Read), ignored) => {
                with_stack(|| self.push(ignored));
                self.code.emit(Instruction::Drop(1));
                self.code.emit_at(unary_instruction(op), expr.span);
            }
            Kind::Unary(UnaryOp::Intrinsic(intrinsic), operand) if intrinsic.arity() > 1 => {
                match operand.kind {
                    Kind::Block(Tag::PAIR, fields) if fields.len() == intrinsic.arity() => {
                        operate(fields, Instruction::Intrinsic(intrinsic))
                    }
                    _ => self.intrinsic_on_tuple(intrinsic, operand, expr.span),
                }
            }
            Kind::Unary(op, operand) => {
                operate(&[operand], unary_instruction(op));
                if !op.returns() {
                    self.code.assume_value();
                }
            }
            // These two go right to left, as the paper's evaluation contexts do.
            Kind::Binary(op @ (BinaryOp::Eq | BinaryOp::Ne), left, right) => {
                operate(&[right, left], binary_instruction(op));
            }
            Kind::Binary(op, left, right) => operate(&[left, right], binary_instruction(op)),
        }
    }

    /// A slot that holds the expression's value: a variable's own, or a new one.
    pub(super) fn slot_of(&mut self, expr: &'a Expr<'a>) -> Slot {
        if let Kind::Variable(variable) = expr.kind {
            return self.slots[variable.index()];
        }
        self.push(expr);
        self.code.top()
    }

    /// Jumps if the condition's value is `wanted`, without building the Booleans in between.
    pub(super) fn jump_when(&mut self, condition: &'a Expr<'a>, wanted: bool, label: Label) {
        if let Kind::Unary(UnaryOp::Not, operand) = condition.kind {
            return with_stack(|| self.jump_when(operand, !wanted, label));
        }
        let past = self.code.label(0);
        match (condition.kind.short_circuit(), condition.kind) {
            (Some((first, decisive, second)), _) => {
                let decided = if decisive == wanted { label } else { past };
                with_stack(|| self.jump_when(first, decisive, decided));
                with_stack(|| self.jump_when(second, wanted, label));
            }
            (None, Kind::If(test, yes, no)) => {
                let otherwise = self.code.label(0);
                with_stack(|| self.jump_when(test, false, otherwise));
                with_stack(|| self.jump_when(yes, wanted, label));
                self.code.jump(past);
                self.code.place(otherwise);
                with_stack(|| self.jump_when(no, wanted, label));
            }
            (None, Kind::Let(Pattern::Variable(variable), value, body)) => {
                self.slots[variable.index()] = with_stack(|| self.slot_of(value));
                with_stack(|| self.jump_when(body, wanted, label));
                self.code.jump(past);
            }
            (None, _) => {
                self.push(condition);
                let jump = if wanted { Instruction::JumpIf } else { Instruction::JumpUnless };
                self.code.emit_at(jump(label.target()), condition.span);
            }
        }
        self.code.place(past);
    }

    fn call(&mut self, call: Call<'a>, span: Span, next: Next) {
        let Some(callee) = call.known_callee().filter(|_| !call.catches) else {
            let arguments = match &call.argument.kind {
                Kind::Block(Tag::PAIR, fields) if fields.len() > 1 => fields,
                _ => std::slice::from_ref(&call.argument),
            };
            return self.apply(call, arguments, span, next);
        };

        let arity = self.program.function(callee).parameters().len() as u32;
        let mut mismatch = None;
        match call.arguments_for(arity as usize) {
            Some(arguments) => arguments.iter().for_each(|argument| self.push(argument)),
            None if arity as usize > MAX_UNPACKED_FIELDS => {
                return self.apply(call, &[call.argument], span, next);
            }
            None => mismatch = Some(self.spread(call.argument, arity)),
        }
        self.transfer(
            call,
            Instruction::Call(callee, arity),
            Instruction::TailCall(callee, arity),
            span,
            next,
        );
        if let Some(mismatch) = mismatch {
            self.refuse_tuple(mismatch, span);
        }
    }

    fn intrinsic_on_tuple(&mut self, intrinsic: Intrinsic, tuple: &'a Expr<'a>, span: Span) {
        let join = self.code.label(1);
        let mismatch = with_stack(|| self.spread(tuple, intrinsic.arity() as u32));
        self.code.emit_at(Instruction::Intrinsic(intrinsic), span);
        self.code.join(join);
        self.refuse_tuple(mismatch, span);
        self.code.place(join);
    }

    /// Pushes a tuple's fields. Gives its slot, and the label for a value that has not so many.
    fn spread(&mut self, tuple: &'a Expr<'a>, size: u32) -> (Slot, Label) {
        let tuple = self.slot_of(tuple);
        let otherwise = self.code.label(0);
        self.code.emit(Instruction::Test(tuple, Shape::Tuple(size), otherwise.target()));
        (1..=size).for_each(|index| self.code.emit(Instruction::Field(tuple, index)));
        (tuple, otherwise)
    }

    fn refuse_tuple(&mut self, (tuple, otherwise): (Slot, Label), span: Span) {
        self.code.place(otherwise);
        self.code.emit(Instruction::Get(tuple));
        self.code.emit_at(Instruction::NoMatch, span);
    }

    /// A call through a pointer, for which the machine packs or unpacks the arguments as needed.
    fn apply(&mut self, call: Call<'a>, arguments: &[&'a Expr<'a>], span: Span, next: Next) {
        arguments.iter().chain([&call.callee]).for_each(|operand| self.push(operand));
        let count = arguments.len() as u32;
        if call.catches {
            self.code.emit_call(Instruction::Catch(count), span, Some(Obstacle::Handler));
            return self.go(next, span);
        }
        self.transfer(call, Instruction::Apply(count), Instruction::TailApply(count), span, next);
    }

    fn transfer(
        &mut self,
        call: Call,
        keeping: Instruction,
        tail: Instruction,
        span: Span,
        next: Next,
    ) {
        match next {
            Next::Return => self.code.emit_at(tail, span),
            Next::Join(label) => {
                let obstacle = match call.barrier {
                    // One call of the source has become two, and this is the ordinary one.
                    Some(Obstacle::NoVariant) => Obstacle::NoVariant,
                    _ => self.calls[call.id.index()].role.obstacle(),
                };
                self.code.emit_call(keeping, span, Some(obstacle));
                self.code.join(label);
            }
        }
    }
}

fn unary_instruction(op: UnaryOp) -> Instruction {
    match op {
        UnaryOp::Neg => Instruction::Neg,
        UnaryOp::Not => Instruction::Not,
        UnaryOp::Print => Instruction::Print,
        UnaryOp::Fail => Instruction::Fail,
        UnaryOp::IsInt => Instruction::IsInt,
        UnaryOp::FieldCount => Instruction::FieldCount,
        UnaryOp::MakeBlock => Instruction::MakeBlock,
        UnaryOp::Global => Instruction::Global,
        UnaryOp::SetGlobal => Instruction::SetGlobal,
        UnaryOp::Raise => Instruction::Raise,
        UnaryOp::Write => Instruction::Write,
        UnaryOp::WriteError => Instruction::WriteError,
        UnaryOp::Read => Instruction::Read,
        UnaryOp::Exit => Instruction::Exit,
        UnaryOp::Intrinsic(intrinsic) => Instruction::Intrinsic(intrinsic),
    }
}

fn binary_instruction(op: BinaryOp) -> Instruction {
    match op {
        BinaryOp::Add => Instruction::Add,
        BinaryOp::Sub => Instruction::Sub,
        BinaryOp::Mul => Instruction::Mul,
        BinaryOp::Div => Instruction::Div,
        BinaryOp::Mod => Instruction::Mod,
        BinaryOp::Eq => Instruction::Eq,
        BinaryOp::Ne => Instruction::Ne,
        BinaryOp::Lt => Instruction::Lt,
        BinaryOp::Le => Instruction::Le,
        BinaryOp::Gt => Instruction::Gt,
        BinaryOp::Ge => Instruction::Ge,
        BinaryOp::BitAnd => Instruction::BitAnd,
        BinaryOp::BitXor => Instruction::BitXor,
        BinaryOp::ShiftLeft => Instruction::ShiftLeft,
        BinaryOp::ShiftRight => Instruction::ShiftRight,
    }
}
