//! `=` on blocks that were just built. It asks whether they are one block, where OCaml's compares
//! their contents.

use std::collections::HashSet;

use super::quote::quote_all;
use crate::core::*;
use crate::diagnostic::Diagnostic;
use crate::source::SourceMap;

/// What is seen to give new blocks, at least sometimes.
pub struct Builders {
    functions: HashSet<FunctionId>,
    variables: HashSet<Variable>,
}

impl Builders {
    /// A function builds if it can end in a constructor, in a call of one that builds, or in a
    /// call that adds a constructor to an accumulator. `results` has what each can end with.
    pub fn of(program: &Program, results: &[Vec<&Expr>]) -> Builders {
        let mut pending = Vec::new();
        let mut tail_callers = vec![Vec::new(); program.functions.len()];
        for (id, results) in program.function_ids().zip(results) {
            let function = program.function(id);
            let returned = HashSet::from_iter(results.iter().filter_map(|result| variable(result)));
            for result in results {
                match result.kind {
                    Kind::Block(..) => pending.push(id),
                    Kind::Call(call) => match call.known_callee() {
                        Some(callee) if callee != id => tail_callers[callee.index()].push(id),
                        Some(_) if accumulates(function, &call, &returned) => pending.push(id),
                        _ => {}
                    },
                    _ => {}
                }
            }
        }
        let mut functions = HashSet::new();
        while let Some(id) = pending.pop() {
            if functions.insert(id) {
                pending.extend(&tail_callers[id.index()]);
            }
        }
        Builders { functions, variables: HashSet::new() }
    }

    pub fn bind(&mut self, variable: Variable, value: &Expr) {
        if self.builds(value) {
            self.variables.insert(variable);
        }
    }

    fn builds(&self, expr: &Expr) -> bool {
        match expr.kind {
            Kind::Block(..) => true,
            Kind::Call(call) => call.known_callee().is_some_and(|id| self.functions.contains(&id)),
            _ => false,
        }
    }

    pub fn advise<'a>(
        &self,
        expr: &Expr,
        op: BinaryOp,
        sides: [&'a Expr<'a>; 2],
        sources: &SourceMap,
    ) -> Option<Diagnostic> {
        let is_constant = |side: &&Expr| matches!(side.kind, Kind::Const(..));
        let are_built_apart = match sides.map(variable) {
            [Some(a), Some(b)] => {
                a != b && self.variables.contains(&a) && self.variables.contains(&b)
            }
            _ => false,
        };
        let consequence = if sides.iter().any(is_constant) {
            return None;
        } else if sides.iter().any(|side| matches!(side.kind, Kind::Block(..))) {
            format!("so this is always {}", op == BinaryOp::Ne)
        } else if are_built_apart || sides.iter().any(|side| self.builds(side)) {
            "whatever they hold".into()
        } else {
            return None;
        };
        let symbol = op.symbol()?;
        let message = format!("`{symbol}` tells a new block from every other, {consequence}");
        let mut equal = format!("@equal ({})", quote_all(&sides, sources));
        if op == BinaryOp::Ne {
            equal = format!("not ({equal})");
        }
        let help = format!("to compare contents, write `{equal}`, after `include \"list\"`");
        Some(Diagnostic::advice("identity-of-blocks", message).at(expr.span).help(help))
    }
}

fn variable(expr: &Expr) -> Option<Variable> {
    if let Kind::Variable(variable) = expr.kind { Some(variable) } else { None }
}

/// Whether a function's call of itself passes a constructor for a parameter that it returns.
fn accumulates(function: &Function, call: &Call, returned: &HashSet<Variable>) -> bool {
    let parameters = function.parameters();
    let arguments = call.arguments_for(parameters.len()).unwrap_or_default();
    parameters.iter().zip(arguments).any(|(parameter, argument)| match (parameter, argument.kind) {
        (Pattern::Variable(own), Kind::Block(..)) => returned.contains(own),
        _ => false,
    })
}
