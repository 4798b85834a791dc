//! The user's own code, for a help to repeat.

use crate::core::*;
use crate::source::SourceMap;

/// Longer code is written as `…`.
const MAX_BYTES: u32 = 60;
const MAX_ITEMS: usize = 12;

pub fn quote<'a>(expr: &'a Expr<'a>, sources: &SourceMap) -> String {
    if expr.span.end - expr.span.start > MAX_BYTES {
        return "…".into();
    }
    let (head, arguments) = expr.spine();
    match head.kind {
        Kind::Const(Constant::Tag(_), _) if !arguments.is_empty() => {
            as_block(head, &arguments, sources)
        }
        _ => Vec::from_iter(sources.text(expr.span).split_whitespace()).join(" "),
    }
}

/// With commas between them.
pub fn quote_all<'a>(exprs: &[&'a Expr<'a>], sources: &SourceMap) -> String {
    let mut items: Vec<_> = exprs.iter().take(MAX_ITEMS).map(|expr| quote(expr, sources)).collect();
    if exprs.len() > MAX_ITEMS {
        items.push("…".into());
    }
    items.join(", ")
}

/// `Node (l, v, r)` as `{Node, l, v, r}`.
pub fn as_block<'a>(tag: &'a Expr<'a>, arguments: &[&'a Expr<'a>], sources: &SourceMap) -> String {
    let fields = match arguments {
        [Expr { kind: Kind::Block(Tag::PAIR, fields), .. }] => fields,
        _ => arguments,
    };
    format!("{{{}, {}}}", quote(tag, sources), quote_all(fields, sources))
}
