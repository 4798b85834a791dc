//! Calls that are written as OCaml's constructors and curried functions are.

use super::quote::{as_block, quote, quote_all};
use crate::core::*;
use crate::diagnostic::Diagnostic;
use crate::source::SourceMap;

/// The most parameters that a help spells out.
const MAX_PARAMETERS: usize = 12;

pub struct Calls<'r, 'a> {
    program: &'r Program<'a>,
    sources: &'r SourceMap,
    /// For each function, whether it is seen to return one, so that `@f a b` makes sense.
    returns_function: Vec<bool>,
}

impl<'r, 'a> Calls<'r, 'a> {
    /// `results` has what each function can end with.
    pub fn new(program: &'r Program<'a>, results: &[Vec<&Expr>], sources: &'r SourceMap) -> Self {
        let functions = program.functions.iter().zip(results);
        let returns_function =
            functions.map(|(function, results)| returns_function(function, results));
        Calls { program, sources, returns_function: returns_function.collect() }
    }

    /// `call` applies `head` to each of the `arguments` in turn.
    pub fn advise(
        &self,
        call: &Expr,
        head: &'a Expr<'a>,
        arguments: &[&'a Expr<'a>],
    ) -> Option<Diagnostic> {
        let advice = match head.kind {
            Kind::Const(Constant::Tag(_), _) => {
                let message = "this calls a tag, which gets the program stuck";
                let block = as_block(head, arguments, self.sources);
                Diagnostic::advice("applied-tag", message)
                    .help(format!("a constructor and its fields stand in braces: write `{block}`"))
            }
            Kind::Const(Constant::Function(callee), _) => {
                self.curried(callee, arguments).or_else(|| self.nested(callee, arguments))?
            }
            Kind::Const(..) | Kind::Block(..) | Kind::Unary(UnaryOp::Print, _) => {
                let message = "this calls what is no function, which gets the program stuck";
                Diagnostic::advice("not-a-function", message).help(
                    "is a `;`, a `,` or an operator missing, or the parentheses of `@f (@g x)`?",
                )
            }
            _ => return None,
        };
        Some(advice.at(call.span))
    }

    fn curried(&self, callee: FunctionId, arguments: &[&'a Expr<'a>]) -> Option<Diagnostic> {
        let function = self.program.function(callee);
        let Pattern::Tuple(parameters) = function.parameter else { return None };
        let (name, arity) = (function.name, parameters.len());
        let (cannot_match, is_tuple) = match arguments[0].kind {
            Kind::Const(..) => (true, false),
            Kind::Block(tag, fields) => (fields.len() != arity, tag == Tag::PAIR),
            _ => (false, false),
        };
        let looks_curried =
            arguments.len() > 1 && !is_tuple && !self.returns_function[callee.index()];
        if !cannot_match && !looks_curried {
            return None;
        }
        let given = if looks_curried { "its first argument alone" } else { "something else" };
        let message =
            format!("`@{name:.60}` takes {arity} values as one tuple, and is given {given}");
        let help = if arguments.len() == arity {
            format!("write `@{name:.60} ({})`", quote_all(arguments, self.sources))
        } else {
            let names = self.names_of(parameters);
            format!("pass exactly those, all at once, as in `@{name:.60} ({names})`")
        };
        Some(Diagnostic::advice("tuple-expected", message).help(help))
    }

    /// `@length @rev xs`, which passes `@rev` itself.
    fn nested(&self, callee: FunctionId, arguments: &[&'a Expr<'a>]) -> Option<Diagnostic> {
        let [first, _, ..] = arguments else { return None };
        if !is_function(first) || self.returns_function[callee.index()] {
            return None;
        }
        let (name, inner) = (self.program.function(callee).name, quote(first, self.sources));
        let message =
            format!("`@{name:.60}` is given the function `{inner}` itself, not its result");
        let help = format!("to pass its result, write `@{name:.60} ({inner} …)`");
        Some(Diagnostic::advice("missing-parentheses", message).help(help))
    }

    fn names_of(&self, parameters: &[Pattern]) -> String {
        let name = |parameter: &Pattern| match parameter {
            Pattern::Variable(variable) => {
                format!("{:.60}", self.program.variables[variable.index()].text)
            }
            _ => "…".into(),
        };
        if parameters.len() > MAX_PARAMETERS {
            return "…".into();
        }
        Vec::from_iter(parameters.iter().map(name)).join(", ")
    }
}

fn is_function(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Const(Constant::Function(_), _))
}

/// By its name, or by handing back its whole argument.
fn returns_function(function: &Function, results: &[&Expr]) -> bool {
    results.iter().any(|result| match (result.kind, function.parameter) {
        (Kind::Variable(returned), Pattern::Variable(parameter)) => returned == *parameter,
        _ => is_function(result),
    })
}
