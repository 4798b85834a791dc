//! Puts a protocol together.

use crate::code::*;
use crate::kernel::{Protocol, Signature};

/// A function of the target's that takes some parameters before those of a source function.
#[derive(Clone, Copy)]
pub struct Variant {
    pub id: FunctionId,
    pub of: FunctionId,
    pub extras: usize,
}

pub struct Builder<'r> {
    pub code: &'r mut Code,
    pub protocol: Protocol,
}

impl<'r> Builder<'r> {
    /// The parameters get the names that the variant has for them.
    pub fn new(code: &'r mut Code, variant: Variant) -> Self {
        let fields = code.function(variant.id).target.and_then(|own| code.tuple_of(own));
        let name = |(index, field): (usize, &Pattern)| match code.bound_by(*field) {
            Some(own) => code.variable_name(own).to_owned(),
            None => format!("x{index}"),
        };
        let names: Vec<_> = fields.unwrap_or_default().iter().enumerate().map(name).collect();
        let parameters: Vec<_> = names.iter().map(|name| code.add_variable(name)).collect();
        let (opaque, arguments) = parameters.split_at(variant.extras);
        let call = call(code, variant.of, arguments);
        let protocol = Protocol {
            variant: variant.id,
            function: variant.of,
            parameter: Signature::flat(&parameters),
            argument: Signature::flat(arguments),
            opaque: opaque.into(),
            integers: Vec::new(),
            destinations: Vec::new(),
            // A handler fills again what its body had begun to fill.
            wants_holes: code.raised.is_none(),
            meaning: call,
        };
        Builder { code, protocol }
    }

    /// One of those that come before the arguments.
    pub fn parameter(&mut self, index: usize) -> Expr {
        self.code.add(Form::Variable(self.protocol.opaque[index]))
    }

    pub fn operation(&mut self, operator: Operator, operands: &[Expr]) -> Expr {
        self.code.add(Form::Operation(operator, operands.into()))
    }

    /// A new variable, as a pattern and as an expression.
    pub fn fresh(&mut self, name: &str) -> (Pattern, Expr) {
        let variable = self.code.add_variable(name);
        (self.code.binder(variable), self.code.add(Form::Variable(variable)))
    }

    /// Stores into the destination that the parameters at `index` and after it are.
    pub fn store(&mut self, index: usize, value: Expr) -> Expr {
        let [block, index] = [index, index + 1].map(|own| self.parameter(own));
        self.protocol.destinations.push([block, index]);
        self.operation(Operator::Store, &[block, index, value])
    }

    pub fn sequence(&mut self, first: Expr, then: Expr) -> Expr {
        let case = Case { pattern: self.code.add_pattern(Shape::Any), guard: None, body: then };
        self.code.add(Form::Match(Keyword::Let, first, vec![case]))
    }

    /// With a context that `around` puts around the call's result.
    pub fn finish_with(mut self, around: impl FnOnce(&mut Self, Expr) -> Expr) -> Protocol {
        let (pattern, result) = self.fresh("v");
        let body = around(&mut self, result);
        self.finish(Keyword::Let, vec![Case { pattern, guard: None, body }])
    }

    pub fn finish(self, keyword: Keyword, cases: Vec<Case>) -> Protocol {
        let meaning = self.code.add(Form::Match(keyword, self.protocol.meaning, cases));
        Protocol { meaning, ..self.protocol }
    }
}

fn call(code: &mut Code, function: FunctionId, arguments: &[Variable]) -> Expr {
    let callee = code.add(Form::Constant(Constant::Function(function), Spelling::Plain));
    let fields: Vec<_> = arguments.iter().map(|own| code.add(Form::Variable(*own))).collect();
    let argument = match fields[..] {
        [only] => only,
        _ => code.add(Form::Operation(Operator::Block(Tag::PAIR), fields)),
    };
    code.add(Form::Operation(Operator::Call, vec![callee, argument]))
}
