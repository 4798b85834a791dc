//! Calls a function of an OCaml program. The host takes the closure apart itself, so that the stack,
//! the statistics and an observer see the user's code and nothing else.

use std::io::Write;

use datalang_bytecode::Literal;
use datalang_bytecode::internal::{Constant, FunctionId, Image, Instruction, Slot, Tag};
use datalang_bytecode::ocaml::{self, ENTER, EXPORT};

use super::error::{Error, ErrorKind};
use super::vm::{Handle, Vm};
use crate::stack::Stack;
use crate::view::backtrace::{Phase, Place};
use crate::view::observer::{Event, Observer};
use crate::view::value::Value;
use crate::word::Word;

/// The fields of a closure.
const CODE_FIELD: usize = 1;
const ENVIRONMENT_FIELD: usize = 2;

/// The call that a closure stands for, once it has `arity` arguments.
struct Code {
    function: FunctionId,
    arity: usize,
    passed: Vec<Passed>,
}

#[derive(Clone, Copy)]
enum Passed {
    Argument(usize),
    Environment,
    /// The `None` for an optional parameter, for example.
    Constant(Constant),
}

impl Code {
    /// Code that the compiler has added only to pass its arguments on is skipped.
    fn new(image: &Image, function: FunctionId, arity: usize) -> Code {
        let passed = |instruction: &Instruction| match *instruction {
            Instruction::Get(Slot(slot)) if (slot as usize) < arity => {
                Some(Passed::Argument(slot as usize))
            }
            Instruction::Const(constant) => Some(Passed::Constant(constant)),
            _ => None,
        };
        if image.shown_name(function).is_none()
            && let [pushes @ .., Instruction::TailCall(callee, count)] =
                &image.functions[function.index()].code[..]
            && pushes.len() == *count as usize
            && let Some(passed) = pushes.iter().map(passed).collect()
        {
            return Code { function: *callee, arity, passed };
        }
        let passed = (0..arity).map(Passed::Argument).chain([Passed::Environment]).collect();
        Code { function, arity, passed }
    }
}

/// Passes on what a run prints, and nothing else.
struct OnlyOutput<'o>(&'o mut dyn Observer);

impl Observer for OnlyOutput<'_> {
    fn observe(&mut self, place: Option<Place>, event: Event) {
        if let Event::Write { .. } = event {
            self.0.observe(place, event);
        }
    }
}

impl Vm {
    /// The values in an argument for [`ENTER`].
    pub(super) fn operands(&mut self, call: &Literal) -> Result<Vec<Handle>, Error> {
        let (call, globals) = (self.build(call)?, self.global());
        let mut operands = Vec::new();
        while let Some(operand) = self.field(&call, operands.len() + 1) {
            let slot = match self.get(&operand)? {
                Value::Block(export) if export.tag() == EXPORT => export.field(1),
                _ => None,
            };
            let exported = match slot {
                Some(Value::Int(slot)) => self.field(&globals, slot as usize),
                _ => None,
            };
            operands.push(exported.unwrap_or(operand));
        }
        Ok(operands)
    }

    /// Applies the first operand to the rest, or a function that stands alone to `()`.
    pub(super) fn apply(
        &mut self,
        mut operands: Vec<Handle>,
        output: &mut dyn Write,
        mut observer: Option<&mut dyn Observer>,
    ) -> Result<Handle, Error> {
        if let [only] = &operands[..]
            && self.code_of(only).is_some()
        {
            operands.push(self.build(&Literal::tag(ocaml::UNIT))?);
        }
        loop {
            let observer = observer.as_mut().map(|observer| &mut **observer as _);
            let (code, closure, arguments) = match &operands[..] {
                [result] => return Ok(result.clone()),
                [closure, arguments @ ..]
                    if let Some(code) = self.code_of(closure)
                        && code.arity <= arguments.len() =>
                {
                    (code, closure, arguments)
                }
                // A partial application runs none of the user's code, and an ill-typed one is stuck.
                all => return self.enter_uncounted(Phase::Call, all, output, observer),
            };
            let passed: Vec<_> = (code.passed.iter())
                .filter_map(|passed| match *passed {
                    Passed::Argument(index) => Some(arguments[index].clone()),
                    Passed::Environment => self.field(closure, ENVIRONMENT_FIELD),
                    Passed::Constant(constant) => Some(self.handle(Word::constant(constant))),
                })
                .collect();
            let result =
                self.call_by_id(code.function, &Vec::from_iter(&passed), output, observer)?;
            operands = [&[result], &arguments[code.arity..]].concat();
        }
    }

    fn code_of(&self, closure: &Handle) -> Option<Code> {
        let Value::Block(closure) = self.get(closure).ok()? else { return None };
        let arity = ocaml::closure_arity(closure.tag())?;
        let Value::Function(name) = closure.field(CODE_FIELD)? else { return None };
        let symbols = &self.machine.symbols;
        Some(Code::new(symbols.module.image(), symbols.function(name)?, arity))
    }

    /// Runs what comes before or after the call. A limit that is made to measure for the call would be
    /// too tight for even an empty top level.
    pub(super) fn beside_the_call(
        &mut self,
        phase: Phase,
        run: impl FnOnce(&mut Vm) -> Result<Handle, Error>,
    ) -> Result<Handle, Error> {
        let limit = self.config.stack_limit;
        self.set_stack_limit(limit.max(Stack::LEAST_CAPACITY));
        let outcome = run(self);
        self.set_stack_limit(limit);
        outcome.map_err(|error| error.during(phase))
    }

    /// Calls [`ENTER`] for work that is no part of the user's call. Only what it prints is observed.
    fn enter_uncounted(
        &mut self,
        phase: Phase,
        operands: &[Handle],
        output: &mut dyn Write,
        observer: Option<&mut dyn Observer>,
    ) -> Result<Handle, Error> {
        let stats = self.machine.stats.clone();
        let mut observer = observer.map(OnlyOutput);
        let outcome = self.beside_the_call(phase, |vm| {
            let observer = observer.as_mut().map(|observer| observer as _);
            vm.call_with_observed(ENTER, &Vec::from_iter(operands), output, observer)
        });
        self.machine.stats = stats;
        outcome
    }

    fn set_stack_limit(&mut self, limit: u64) {
        self.config.stack_limit = limit;
        self.machine.stack.set_limit(limit);
    }

    /// Runs the hooks of `at_exit`, if a program that had this outcome does.
    pub(super) fn after_exit_hooks(
        &mut self,
        outcome: Result<Handle, Error>,
        output: &mut dyn Write,
        observer: Option<&mut dyn Observer>,
    ) -> Result<Handle, Error> {
        // `ENTER` gives back what is no function, so it takes this for the outcome of its own call.
        let stand_in = match outcome.as_ref().map_err(Error::kind) {
            _ if !self.has_exit_hooks() => return outcome,
            Ok(_) => Literal::unit(),
            Err(ErrorKind::Uncaught | ErrorKind::StackOverflow) => {
                Literal::block(Tag::RAISED, [Literal::unit()])
            }
            Err(_) => return outcome,
        };
        let (call, uncaught) =
            (self.build(&Literal::block("PAIR", [stand_in]))?, self.uncaught.take());
        let hooks = self.enter_uncounted(Phase::ExitHooks, &[call], output, observer);
        match hooks {
            Err(error) if outcome.is_ok() || matches!(error.kind(), ErrorKind::Exit(_)) => {
                Err(error)
            }
            _ => {
                self.uncaught = uncaught;
                outcome
            }
        }
    }

    /// The format has no flag for that. [`ENTER`] catches only in order to run them.
    fn has_exit_hooks(&self) -> bool {
        let symbols = &self.machine.symbols;
        symbols.function(ENTER).is_some_and(|enter| {
            let code = &symbols.module.image().functions[enter.index()].code;
            code.iter().any(|instruction| matches!(instruction, Instruction::Catch(_)))
        })
    }
}
