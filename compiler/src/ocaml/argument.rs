//! An OCaml constant on the command line of a program that is already compiled.

use std::sync::Arc;

use bumpalo::Bump;
use datalang_bytecode::ocaml::{self, Interface};
use datalang_bytecode::{Literal, Module};

use super::syntax::{Constant, Expr, ExprKind, Path, parse_expression};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits::with_stack;
use crate::source::{Source, SourceMap};

struct Builder<'r> {
    interface: &'r Interface,
    tags: &'r [String],
}

/// Reads something like `-3`, `[Some "a"; None]` or `{x = 1; y = 2}` as a value of this module's.
pub fn parse_constant(text: &str, module: &Module) -> Result<Literal, Diagnostics> {
    let (arena, mut sources) = (Bump::new(), SourceMap::default());
    let (image, no_interface) = (module.image(), Interface::default());
    let builder =
        Builder { interface: image.ocaml.as_ref().unwrap_or(&no_interface), tags: &image.tags };
    let file = Source::from_bytes("<argument>", text).register(
        &arena,
        "<argument>".as_ref(),
        &mut sources,
    );
    let expr = file.map_err(Diagnostic::from).and_then(|file| parse_expression(&arena, &file));
    let literal = expr.and_then(|expr| builder.literal(&expr).map_err(|error| *error));
    literal.map_err(|error| Diagnostics::new(Arc::new(sources), vec![error]))
}

/// An empty string or array is its tag.
fn sequence(tag: &str, elements: Vec<Literal>) -> Literal {
    if elements.is_empty() { Literal::tag(tag) } else { Literal::block(tag, elements) }
}

/// `Sys.argv`, for the top level.
pub fn argv<'w>(words: impl IntoIterator<Item = &'w [u8]>) -> Literal {
    sequence(ocaml::ARRAY, words.into_iter().map(Constant::String).map(block_of).collect())
}

fn block_of(constant: Constant) -> Literal {
    let (tag, fields) = constant.as_block().unwrap_or_default();
    sequence(tag, fields.into_iter().map(Literal::int).collect())
}

type Built<T> = Result<T, Box<Diagnostic>>;

fn refuse<T>(expr: &Expr, message: &str) -> Built<T> {
    Err(Diagnostic::error("not-a-constant", message).at(expr.span).into())
}

impl Builder<'_> {
    fn literal(&self, expr: &Expr) -> Built<Literal> {
        with_stack(|| match expr.kind {
            ExprKind::Constant(Constant::Int(value)) => Ok(Literal::int(value)),
            ExprKind::Constant(Constant::Other(what)) => {
                refuse(expr, &format!("{what} are not supported"))
            }
            ExprKind::Constant(constant) => Ok(block_of(constant)),
            ExprKind::Name(path, _) if let Some(value) = self.named_float(path) => {
                Ok(block_of(Constant::Float(value)))
            }
            ExprKind::Tuple(fields) => Ok(Literal::tuple(self.literals(fields)?)),
            ExprKind::Array(elements) => Ok(sequence(ocaml::ARRAY, self.literals(elements)?)),
            ExprKind::Construct(path, argument) => self.construction(expr, path.name, argument),
            ExprKind::Record { base: None, fields } => self.record(expr, fields),
            _ => refuse(
                expr,
                "bytecode takes only constants, and the names that its top level defines",
            ),
        })
    }

    /// The floats that are printed as names.
    fn named_float(&self, path: Path) -> Option<f64> {
        let is_redefined = self.interface.exports.iter().any(|own| own.name == path.name);
        match path.name {
            _ if is_redefined || !path.modules.is_empty() => None,
            "infinity" => Some(f64::INFINITY),
            "neg_infinity" => Some(f64::NEG_INFINITY),
            "nan" => Some(f64::NAN),
            _ => None,
        }
    }

    fn literals(&self, exprs: &[Expr]) -> Built<Vec<Literal>> {
        exprs.iter().map(|expr| self.literal(expr)).collect()
    }

    fn construction(&self, whole: &Expr, name: &str, argument: Option<&Expr>) -> Built<Literal> {
        let values = match argument {
            None if name == "[]" => return Ok(Literal::unit()),
            None if name == "true" || name == "false" => return Ok(Literal::bool(name == "true")),
            None => &[],
            Some(Expr { kind: ExprKind::Tuple(fields), .. }) => *fields,
            Some(argument) => std::slice::from_ref(argument),
        };
        let tag_for = |size: usize| {
            let mut known = self.interface.constructors.iter().rev();
            known.find(|own| own.name == name && own.fields as usize == size).map(|own| &*own.tag)
        };
        match (tag_for(values.len()), argument) {
            (Some(tag), _) => Ok(sequence(tag, self.literals(values)?)),
            (None, _) if name.starts_with('`') => Ok(sequence(
                name,
                Vec::from_iter(argument.map(|own| self.literal(own)).transpose()?),
            )),
            (None, Some(argument)) if let Some(tag) = tag_for(1) => {
                Ok(Literal::block(tag, [self.literal(argument)?]))
            }
            (None, _) => {
                refuse(whole, &format!("the program has no constructor `{name}` that takes this"))
            }
        }
    }

    fn record(&self, whole: &Expr, fields: &[(Path, Expr)]) -> Built<Literal> {
        let value_of =
            |name: &str| fields.iter().find(|field| field.0.name == name).map(|field| field.1);
        let mut fitting = self.tags.iter().filter_map(|tag| {
            let values: Vec<_> = ocaml::record_fields(tag)?.map(value_of).collect::<Option<_>>()?;
            (values.len() == fields.len()).then_some((tag, values))
        });
        match (fitting.next(), fitting.next()) {
            (Some((tag, values)), None) => Ok(Literal::block(tag, self.literals(&values)?)),
            _ => {
                refuse(whole, "the program does not have exactly one record type with these fields")
            }
        }
    }
}
