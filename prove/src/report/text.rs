//! DataLang's syntax on one line, with no more parentheses than it needs.

use datalang_compiler::internal::Predefined;

use crate::code::*;

/// Later operands, cases and blocks are left out.
pub const MAX_ITEMS: usize = 8;

/// Text, and how loosely it binds.
#[derive(Clone)]
pub struct Text(pub String, pub Level);

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Open,
    Store,
    Comparison,
    Cons,
    Sum,
    Product,
    Application,
    Atom,
}

impl Text {
    pub fn atom(text: impl Into<String>) -> Text {
        Text(text.into(), Level::Atom)
    }

    pub fn at(&self, level: Level) -> String {
        if self.1 < level { format!("({})", self.0) } else { self.0.clone() }
    }
}

pub fn constant(code: &Code, constant: Constant, spelling: Spelling) -> Text {
    match (constant, spelling) {
        (Constant::Unit, Spelling::Plain) => Text::atom("()"),
        (Constant::Unit, Spelling::Nil) => Text::atom("[]"),
        (Constant::Unit, Spelling::Hole) => Text::atom("■"),
        (Constant::Bool(value), _) => Text::atom(value.to_string()),
        (Constant::Int(value @ ..0), _) => Text(value.to_string(), Level::Sum),
        (Constant::Int(value), _) => Text::atom(value.to_string()),
        (Constant::Tag(tag), _) => Text::atom(code.tag_name(tag)),
        (Constant::Function(id), _) => Text::atom(format!("@{}", code.function(id).name)),
    }
}

pub fn operation(code: &Code, operator: Operator, operands: &[Text]) -> Text {
    let listed = || {
        let shown = operands.iter().take(MAX_ITEMS).map(|own| own.at(Level::Store));
        let more = (operands.len() > MAX_ITEMS).then(|| "…".into());
        Vec::from_iter(shown.chain(more)).join(", ")
    };
    let applied =
        |name: &str, argument: String| Text(format!("{name} {argument}"), Level::Application);
    let named = |own: Predefined| format!("@{}", own.name().unwrap_or_default());
    match (operator, operands) {
        (Operator::Block(Tag::CONS), [head, tail]) => {
            Text(format!("{} :: {}", head.at(Level::Sum), tail.at(Level::Cons)), Level::Cons)
        }
        (Operator::Block(Tag::PAIR), [_, _, ..]) => Text::atom(format!("({})", listed())),
        (Operator::Block(tag), _) => {
            Text::atom(format!("{{{}, {}}}", code.tag_name(tag), listed()))
        }
        (Operator::Load, [block, index]) => {
            Text::atom(format!("{}.({})", block.at(Level::Atom), index.0))
        }
        (Operator::Store, [block, index, value]) => {
            let (block, value) = (block.at(Level::Atom), value.at(Level::Store));
            Text(format!("{block}.({}) <- {value}", index.0), Level::Store)
        }
        (Operator::Call, [callee, argument]) => {
            applied(&callee.at(Level::Application), argument.at(Level::Atom))
        }
        (Operator::Unary(UnaryOp::Neg), [own]) => {
            Text(format!("- {}", own.at(Level::Application)), Level::Sum)
        }
        (Operator::Unary(UnaryOp::Not), [own]) => applied("not", own.at(Level::Atom)),
        (Operator::Unary(op), [own]) => applied(&named(Predefined::Unary(op)), own.at(Level::Atom)),
        (Operator::Binary(op), [left, right]) if let Some(symbol) = op.symbol() => {
            let (level, tighter) = match op {
                BinaryOp::Add | BinaryOp::Sub => (Level::Sum, Level::Product),
                BinaryOp::Mul | BinaryOp::Div | BinaryOp::Mod => {
                    (Level::Product, Level::Application)
                }
                _ => (Level::Comparison, Level::Cons),
            };
            Text(format!("{} {symbol} {}", left.at(level), right.at(tighter)), level)
        }
        (Operator::Binary(op), _) => {
            applied(&named(Predefined::Binary(op)), format!("({})", listed()))
        }
        _ => applied(&named(Predefined::Catch), format!("({})", listed())),
    }
}

pub fn pattern(code: &Code, of: Pattern, depth: usize) -> Text {
    let Some(deeper) = depth.checked_sub(1) else { return Text::atom("…") };
    let all = |parts: &[Pattern]| -> Vec<_> {
        parts.iter().take(MAX_ITEMS + 1).map(|own| pattern(code, *own, deeper)).collect()
    };
    match code.shape(of) {
        Shape::Any => Text::atom("_"),
        Shape::Constant(own, spelling) => constant(code, *own, *spelling),
        Shape::Block(tag, parts) => {
            operation(code, Operator::Block(tag.unwrap_or(Tag::PAIR)), &all(parts))
        }
        Shape::Or(sides) => {
            Text(Vec::from_iter(all(sides).into_iter().map(|own| own.0)).join(" | "), Level::Open)
        }
        Shape::Named(inner, name) => match (code.shape(*inner), code.variable_name(*name)) {
            (Shape::Any, name) => Text::atom(name),
            (_, name) => {
                Text(format!("{} as {name}", pattern(code, *inner, deeper).0), Level::Open)
            }
        },
    }
}

pub fn conditional(condition: &Text, yes: &Text, no: &Text) -> Text {
    let (yes, no) = (yes.at(Level::Store), no.at(Level::Store));
    Text(format!("if {} then {yes} else {no}", condition.0), Level::Open)
}

pub fn shortened(text: &str, width: usize) -> String {
    if text.chars().count() <= width {
        return text.into();
    }
    text.chars().take(width - 1).chain(['…']).collect()
}
