//! The reference interpreter: the paper's reduction rules, with the evaluation context as an explicit
//! stack of frames, so that nothing recurses on the host.

mod effects;
mod intrinsics;
mod operations;
mod patterns;

use datalang_compiler::internal::*;
use datalang_vm::internal::{Invocation, Launch, System};
use operations::as_boolean;

use crate::orders::Orders;
use crate::store::{Store, Value};

pub enum Halt {
    Stuck,
    Raised(Value),
    Exited(i64),
    OutOfSteps,
}

use Halt::{OutOfSteps, Stuck};

/// One layer of the evaluation context.
enum Frame<'a> {
    Let(&'a Pattern<'a>, &'a Expr<'a>),
    If(&'a Expr<'a>, &'a Expr<'a>),
    Match(&'a [Case<'a>]),
    /// The subject, and the cases from the one whose guard is being evaluated.
    Guard(Value, &'a [Case<'a>]),
    /// An operation whose operands start at `first` in the operand stack, with `hole` under way.
    Operation {
        expr: &'a Expr<'a>,
        first: usize,
        hole: usize,
        racing: bool,
    },
    /// The end of a call: undo the bindings back to here.
    Return(usize),
    /// `@catch`, around its call.
    Catch,
}

enum Control<'a> {
    Evaluate(&'a Expr<'a>),
    Continue(Value),
}

pub struct Interpreter<'r, 'a> {
    program: &'a Program<'a>,
    pub store: Store<'a>,
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
    system: System,
    orders: &'r mut Orders,
    steps: &'r mut u64,
    context: Vec<Frame<'a>>,
    operands: Vec<Control<'a>>,
    /// Stands for the paper's substitution: each variable's value, and what each binding replaced.
    variables: Vec<Value>,
    replaced: Vec<(Variable, Value)>,
}

const UNIT: Value = Value::Const(Constant::Unit);

/// The rest go right to left.
fn order_is_open(kind: Kind) -> bool {
    !matches!(
        kind,
        Kind::Call(_)
            | Kind::Load { .. }
            | Kind::Store { .. }
            | Kind::Binary(BinaryOp::Eq | BinaryOp::Ne, ..)
    )
}

impl<'r, 'a> Interpreter<'r, 'a> {
    pub fn new(
        program: &'a Program<'a>,
        system: System,
        orders: &'r mut Orders,
        steps: &'r mut u64,
    ) -> Self {
        Interpreter {
            program,
            store: Store::new(program),
            output: Vec::new(),
            errors: Vec::new(),
            system,
            orders,
            steps,
            context: Vec::new(),
            operands: Vec::new(),
            variables: vec![UNIT; program.variables.len()],
            replaced: Vec::new(),
        }
    }

    pub fn launch(&mut self, launch: &'a Launch) -> Result<Value, Halt> {
        self.spend(self.variables.len() / 16)?;
        if let Some(setup) = &launch.setup {
            self.run(setup)?;
        }
        self.run(&launch.entry)
    }

    fn run(&mut self, Invocation { function, argument }: &'a Invocation) -> Result<Value, Halt> {
        self.spend(argument.items().len())?;
        let function = self.store.function(function).ok_or(Stuck)?;
        let argument = self.store.build(argument).ok_or(Stuck)?;
        let mut control = self.call(function, argument)?;
        loop {
            self.spend(1)?;
            control = match control {
                Control::Evaluate(expr) => self.evaluate(expr)?,
                Control::Continue(value) => match self.context.pop() {
                    Some(frame) => self.resume(frame, value)?,
                    None => return Ok(value),
                },
            };
        }
    }

    fn spend(&mut self, steps: usize) -> Result<(), Halt> {
        *self.steps = self.steps.checked_sub(steps as u64).ok_or(OutOfSteps)?;
        Ok(())
    }

    /// A constant or a variable is a value already, and takes no part in any order.
    fn control(&self, expr: &'a Expr<'a>) -> Control<'a> {
        match expr.kind {
            Kind::Const(constant, _) => Control::Continue(Value::Const(constant)),
            Kind::Variable(variable) => Control::Continue(self.variables[variable.index()]),
            _ => Control::Evaluate(expr),
        }
    }

    fn evaluate(&mut self, expr: &'a Expr<'a>) -> Result<Control<'a>, Halt> {
        let (frame, inner) = match expr.kind {
            Kind::Const(..) | Kind::Variable(_) => return Ok(self.control(expr)),
            Kind::Let(pattern, value, body) => (Frame::Let(pattern, body), value),
            Kind::If(condition, yes, no) => (Frame::If(yes, no), condition),
            Kind::Match(subject, cases) => (Frame::Match(cases), subject),
            Kind::Block(_, fields) => return self.begin_operation(expr, fields),
            Kind::Unary(_, a) => return self.begin_operation(expr, &[a]),
            Kind::Binary(_, a, b)
            | Kind::Load { block: a, index: b }
            | Kind::Call(Call { callee: a, argument: b, .. }) => {
                return self.begin_operation(expr, &[a, b]);
            }
            Kind::Store { block, index, value } => {
                return self.begin_operation(expr, &[block, index, value]);
            }
        };
        self.context.push(frame);
        Ok(self.control(inner))
    }

    fn resume(&mut self, frame: Frame<'a>, value: Value) -> Result<Control<'a>, Halt> {
        match frame {
            Frame::Let(pattern, body) => {
                self.matches(pattern, value)?.then(|| self.control(body)).ok_or(Stuck)
            }
            Frame::If(yes, no) => Ok(self.control(if as_boolean(value)? { yes } else { no })),
            Frame::Match(cases) => self.select(value, cases),
            Frame::Guard(_, cases) if as_boolean(value)? => Ok(self.control(cases[0].body)),
            Frame::Guard(subject, cases) => self.select(subject, &cases[1..]),
            Frame::Operation { expr, first, hole, racing } => {
                self.operands[hole] = Control::Continue(value);
                if racing {
                    self.orders.finish_operand();
                }
                self.next_operand(expr, first, racing)
            }
            Frame::Return(mark) => {
                self.unbind(mark);
                Ok(Control::Continue(value))
            }
            Frame::Catch => Ok(Control::Continue(value)),
        }
    }

    fn begin_operation(
        &mut self,
        expr: &'a Expr<'a>,
        operands: &[&'a Expr<'a>],
    ) -> Result<Control<'a>, Halt> {
        let first = self.operands.len();
        for operand in operands {
            self.operands.push(self.control(operand));
        }
        let waiting = self.waiting(first).count();
        let racing = waiting > 1 && order_is_open(expr.kind);
        if racing {
            self.orders.begin_race(waiting, self.store.blocks.len());
        }
        self.next_operand(expr, first, racing)
    }

    fn waiting(&self, first: usize) -> impl DoubleEndedIterator<Item = (usize, &'a Expr<'a>)> {
        (first..self.operands.len()).filter_map(|index| match self.operands[index] {
            Control::Evaluate(expr) => Some((index, expr)),
            Control::Continue(_) => None,
        })
    }

    fn next_operand(
        &mut self,
        expr: &'a Expr<'a>,
        first: usize,
        racing: bool,
    ) -> Result<Control<'a>, Halt> {
        self.spend((self.operands.len() - first) / 4)?;
        let mut next = self.waiting(first).next_back();
        if racing && next.is_some() {
            let pick = self.orders.pick();
            next = self.waiting(first).nth(pick);
        }
        if let Some((hole, operand)) = next {
            self.context.push(Frame::Operation { expr, first, hole, racing });
            return Ok(Control::Evaluate(operand));
        }
        let value = |operand| if let Control::Continue(value) = operand { value } else { UNIT };
        let values = self.operands.drain(first..).map(value).collect();
        self.operate(expr.kind, values)
    }

    fn call(&mut self, function: FunctionId, argument: Value) -> Result<Control<'a>, Halt> {
        match self.context.last() {
            Some(&Frame::Return(mark)) => self.unbind(mark),
            _ => self.context.push(Frame::Return(self.replaced.len())),
        }
        let Function { parameter, body, .. } = *self.program.function(function);
        self.resume(Frame::Let(parameter, body), argument)
    }

    fn bind(&mut self, variable: Variable, value: Value) {
        self.replaced
            .push((variable, std::mem::replace(&mut self.variables[variable.index()], value)));
    }

    fn unbind(&mut self, mark: usize) {
        for (variable, value) in self.replaced.drain(mark..).rev() {
            self.variables[variable.index()] = value;
        }
    }
}
