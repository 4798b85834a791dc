//! Goals as text: terms with their values put in, and what is owned.

use super::naming::Naming;
use super::text::{self, Level, MAX_ITEMS, Text};
use crate::code::*;
use crate::kernel::*;

/// Deeper parts of a term are left out.
const MAX_DEPTH: usize = 12;

pub struct Printer<'r> {
    pub code: &'r Code,
    pub values: &'r Values,
    pub goal: &'r Goal,
    pub naming: &'r mut Naming,
}

/// A variable, and the term that is shown in its place.
type Plugged<'p> = Option<(Variable, &'p Text)>;

impl Printer<'_> {
    /// Calls a symbol after a variable that it is the value of.
    pub fn suggest(&mut self, value: Value, variable: Variable) {
        let is_published = matches!(self.goal.facts.is.get(&value), Some(Class::Block(_)));
        if !is_published
            && matches!(
                self.values.term(value),
                Term::Public(_) | Term::Opaque(_) | Term::Field { .. }
            )
        {
            self.naming.name(value, self.code.variable_name(variable));
        }
    }

    pub fn value(&mut self, value: Value) -> Text {
        self.value_within(value, MAX_DEPTH / 3)
    }

    fn value_within(&mut self, value: Value, depth: usize) -> Text {
        let Some(deeper) = depth.checked_sub(1) else { return Text::atom("…") };
        let parts = |this: &mut Self, parts: &[Value]| -> Vec<_> {
            parts.iter().map(|own| this.value_within(*own, deeper)).collect()
        };
        match self.values.term(value) {
            Term::Constant(constant) => text::constant(self.code, constant, Spelling::Nil),
            Term::Location(_) => match self.tuple(value) {
                Some(fields) => {
                    let fields = parts(self, &fields);
                    text::operation(self.code, Operator::Block(Tag::PAIR), &fields)
                }
                None => Text::atom(self.naming.name(value, "ℓ")),
            },
            Term::Field { block, index, .. }
                if self.values.term(index) == Term::Constant(Constant::Int(0)) =>
            {
                Text::atom(format!("{}.(0)", self.value_within(block, deeper).at(Level::Atom)))
            }
            Term::Public(_) | Term::Opaque(_) | Term::Field { .. } => {
                Text::atom(self.naming.name(value, "v"))
            }
            Term::Unary(op, a) => {
                let operands = parts(self, &[a]);
                text::operation(self.code, Operator::Unary(op), &operands)
            }
            Term::Binary(op, a, b) => {
                let operands = parts(self, &[a, b]);
                text::operation(self.code, Operator::Binary(op), &operands)
            }
            Term::Choice(a, b, c) => {
                let parts = parts(self, &[a, b, c]);
                text::conditional(&parts[0], &parts[1], &parts[2])
            }
        }
    }

    fn tuple(&self, value: Value) -> Option<Vec<Value>> {
        let blocks = [&self.goal.source.blocks, &self.goal.target.blocks];
        let block = blocks.into_iter().find_map(|own| own.get(&value));
        let block = block.filter(|_| self.naming.tuples.contains(&value))?;
        block.fields.iter().take(MAX_ITEMS + 1).copied().collect()
    }

    fn expr(&mut self, expr: Expr, scope: (&Bindings, Plugged), depth: usize) -> Text {
        match (self.code.form(expr), depth.checked_sub(1), scope.1) {
            (Form::Constant(constant, spelling), ..) => {
                text::constant(self.code, *constant, *spelling)
            }
            (Form::Variable(own), _, Some((plugged, text))) if *own == plugged => text.clone(),
            (Form::Variable(variable), ..) => match scope.0.get(variable) {
                Some(value) => {
                    self.suggest(*value, *variable);
                    self.value(*value)
                }
                None => Text::atom(self.code.variable_name(*variable)),
            },
            (_, None, _) => Text::atom("…"),
            (Form::Match(_, subject, _), Some(deeper), _) => {
                let subject = self.expr(*subject, scope, deeper);
                self.matching(expr, scope, &subject, deeper)
            }
            (Form::Operation(operator, operands), Some(deeper), _) => {
                let shown = operands.iter().take(MAX_ITEMS + 1);
                let operands: Vec<_> =
                    shown.map(|own| self.expr(*own, scope, deeper / 2 + deeper / 4)).collect();
                text::operation(self.code, *operator, &operands)
            }
        }
    }

    fn matching(
        &mut self,
        expr: Expr,
        scope: (&Bindings, Plugged),
        subject: &Text,
        depth: usize,
    ) -> Text {
        let Form::Match(keyword, _, cases) = self.code.form(expr) else { return subject.clone() };
        let depth = if cases.len() > 1 { depth / 2 } else { depth };
        let shown = cases.iter().take(MAX_ITEMS);
        let bodies: Vec<_> = shown.map(|case| self.expr(case.body, scope, depth)).collect();
        let text = match (keyword, &cases[..], &bodies[..]) {
            (Keyword::If, _, [yes, no]) => return text::conditional(subject, yes, no),
            (Keyword::Let, [case], [body])
                if matches!(self.code.shape(case.pattern), Shape::Any) =>
            {
                format!("{}; {}", subject.at(Level::Store), body.0)
            }
            (Keyword::Let | Keyword::Fun, [case], [body]) => {
                format!(
                    "let {} = {} in {}",
                    text::pattern(self.code, case.pattern, 4).0,
                    subject.0,
                    body.0
                )
            }
            _ => {
                let mut texts = Vec::new();
                for (case, body) in cases.iter().zip(&bodies) {
                    let guard =
                        case.guard.map(|own| format!(" when {}", self.expr(own, scope, depth).0));
                    let pattern = text::pattern(self.code, case.pattern, 4).0;
                    let is_last = texts.len() + 1 == cases.len();
                    let body = if is_last { body.0.clone() } else { body.at(Level::Store) };
                    texts.push(format!("{pattern}{} -> {body}", guard.unwrap_or_default()));
                }
                format!("match {} with {}", subject.0, texts.join(" | "))
            }
        };
        Text(text, Level::Open)
    }

    /// A protocol's context around a term.
    pub fn in_context(&mut self, context: &Closure, inner: &Text) -> Text {
        match self.code.cases(context.expr) {
            [only] if let Some(result) = self.code.bound_by(only.pattern) => {
                self.expr(only.body, (&context.bindings, Some((result, inner))), MAX_DEPTH)
            }
            _ => self.matching(context.expr, (&context.bindings, None), inner, 4 * MAX_DEPTH),
        }
    }

    pub fn closure(&mut self, closure: &Closure) -> Text {
        self.expr(closure.expr, (&closure.bindings, None), MAX_DEPTH)
    }

    fn under_way(&mut self, operation: &Operation, inner: Option<(usize, &Text)>) -> Text {
        let mut operands = Vec::new();
        for (index, own) in
            self.code.operands(operation.closure.expr).iter().enumerate().take(MAX_ITEMS + 1)
        {
            operands.push(match (inner, operation.done.get(&index)) {
                (Some((at, text)), _) if at == index => text.clone(),
                (_, Some(value)) => self.value(*value),
                _ => self.closure(&operation.closure.part(*own)),
            });
        }
        text::operation(self.code, operation.operator, &operands)
    }

    /// One side's term. `is_context` knows the protocols' contexts.
    pub fn term(&mut self, side: Side, is_context: &dyn Fn(Expr) -> bool) -> String {
        let thread = self.goal.on(side);
        let mut text = match &thread.focus {
            Focus::Expression(closure) => self.closure(closure),
            Focus::Operation(operation) => self.under_way(operation, None),
            Focus::Value(_) if self.naming.has_stored(side) => Text::atom("()"),
            Focus::Value(value) => self.value(*value),
        };
        for (count, frame) in thread.frames.iter().enumerate() {
            text = match frame {
                _ if count == MAX_ITEMS => return format!("…{}…", text.0),
                Frame::Operand(operation, index) => {
                    self.under_way(operation, Some((*index, &text)))
                }
                // The source's outermost context is the postcondition, until it is its turn.
                Frame::Cases(cases) if is_context(cases.expr) => match side {
                    Side::Source if count > 0 || !matches!(thread.focus, Focus::Value(_)) => text,
                    _ => self.in_context(cases, &text),
                },
                Frame::Cases(cases) => {
                    self.matching(cases.expr, (&cases.bindings, None), &text, MAX_DEPTH)
                }
                Frame::Guard { .. } => Text(format!("match … when {} -> …", text.0), Level::Open),
            };
        }
        text.0
    }

    /// The points-to assertions of one side.
    pub fn ownership(&mut self, side: Side) -> Vec<String> {
        let (thread, mut owned) = (self.goal.on(side), Vec::new());
        for (cell, content) in &thread.cells {
            if side == Side::Target || content.is_some() {
                let (block, index) = (self.value(cell.block).0, self.value(cell.index).0);
                let content = match content {
                    Some(value) if self.naming.filled.contains(cell) => self.value(*value),
                    _ => self.content(*content),
                };
                owned.push(format!("{block}.({index}) ↦ {}", content.0));
            }
        }
        let blocks = thread.blocks.iter().rev().take(4 * MAX_ITEMS);
        let mut blocks: Vec<_> =
            blocks.filter(|(own, _)| !self.naming.tuples.contains(own)).collect();
        if blocks.len() > MAX_ITEMS {
            blocks.truncate(MAX_ITEMS);
            owned.push("…".into());
        }
        for (location, block) in blocks.into_iter().rev() {
            let location = self.value(*location).0;
            let fields: Vec<_> =
                block.fields.iter().take(MAX_ITEMS + 1).map(|own| self.content(*own)).collect();
            owned.push(format!(
                "{location} ↦ {}",
                text::operation(self.code, Operator::Block(block.tag), &fields).0
            ));
        }
        owned
    }

    fn content(&mut self, content: Option<Value>) -> Text {
        match content {
            Some(value) if self.values.term(value) == Term::Constant(Constant::Unit) => {
                Text::atom("■")
            }
            Some(value) => self.value(value),
            None => Text::atom("_"),
        }
    }

    pub fn fact(&mut self, value: Value, class: Class, holds: bool) -> String {
        let (value, not) = (self.value(value), if holds { "" } else { "not " });
        match class {
            Class::Constant(constant) => {
                format!(
                    "{} is {not}{}",
                    value.0,
                    text::constant(self.code, constant, Spelling::Nil).0
                )
            }
            Class::Sort(Sort::Int) => format!("{} is {not}an integer", value.0),
            Class::Sort(Sort::Bool) => format!("{} is {not}a Boolean", value.0),
            Class::Block(size) => format!("{} is {not}a block of size {size}", value.0),
        }
    }
}
