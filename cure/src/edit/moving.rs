//! The edits that move code, and do not only set an attribute.

use std::collections::HashSet;

use datalang_compiler::internal::*;

use super::{Change, Edits, at, is_in_name, shifted};
use crate::subject::Subject;

impl Edits {
    /// From `let r = f xs in x :: r` to `x :: f xs`, where `used` is the second `r`.
    pub fn substitute(&mut self, subject: &Subject, call: Span, used: Span) -> Option<()> {
        // Nothing but these words and spaces may go, so no comment is lost.
        let before = subject.around(call.start).0.trim_end().strip_suffix('=')?.trim_end();
        let before = before.strip_suffix(subject.text(used))?.trim_end().strip_suffix("let")?;
        let after = subject.around(call.end).1.trim_start().strip_prefix("in")?.trim_start();
        let start = call.start - (subject.around(call.start).0.len() - before.len()) as u32;
        let end = call.end + (subject.around(call.end).1.len() - after.len()) as u32;

        let is_whole_operand =
            subject.around(used.start).0.trim_end().ends_with([':', '(', ',', '=', '+', '*']);
        // In `{ head; rest }`, the variable is also the name of its field.
        if subject.is_ocaml() && subject.around(used.start).0.trim_end().ends_with(['{', ';']) {
            return None;
        }
        let [open, close] =
            if is_whole_operand && is_application(subject, call) { ["", ""] } else { ["(", ")"] };
        let pieces = vec![Piece::Text(open.into()), Piece::Copy(call), Piece::Text(close.into())];
        self.replacements.extend([(Span { start, end }, Vec::new()), (used, pieces)]);
        self.changes.push(Change::Substitute(call));
        Some(())
    }

    /// From `let r = f xs in if p x then …` to `let keep = p x in let r = f xs in if keep then …`.
    pub fn hoist(&mut self, subject: &Subject, call: Span, condition: Span) -> Option<()> {
        let (before, after) = subject.around(call.start);
        let start = start_of_binding(subject, call)?;
        let mut name = String::from("keep");
        while before.contains(&name) || after.contains(&name) {
            name.push('\'');
        }
        let binding = vec![
            Piece::Text(format!("let {name} = ")),
            Piece::Copy(condition),
            Piece::Text(" in ".into()),
        ];
        self.replacements.insert(at(start), binding);
        self.replace(condition, &name);
        self.changes.push(Change::Hoist(condition));
        Some(())
    }

    /// From `let r = f xs in match e with p -> …` to `match e with p -> let r = f xs in …`.
    pub fn distribute(&mut self, subject: &Subject, call: Span, cases: &[Case]) -> Option<()> {
        let after = subject.around(call.end).1;
        let rest = after.trim_start().strip_prefix("in")?.trim_start();
        let binding = Span {
            start: start_of_binding(subject, call)?,
            end: call.end + (after.len() - rest.len()) as u32,
        };
        let words: HashSet<_> =
            subject.text(binding).split(|character| !is_in_name(character)).collect();
        let mut variables = cases.iter().flat_map(|case| case.pattern.variables());
        if variables
            .any(|variable| words.contains(subject.stages.core.variables[variable.index()].text))
        {
            return None;
        }
        let copied = Span { end: call.end, ..binding };
        for case in cases {
            let before = subject.around(case.body.span.start).0;
            let arrow = before.trim_end_matches(|own: char| own == '(' || own.is_whitespace());
            arrow.strip_suffix("->")?;
            let position = case.body.span.start - (before.len() - arrow.len()) as u32;
            self.replacements.insert(
                at(position),
                vec![Piece::Text(" ".into()), Piece::Copy(copied), Piece::Text(" in".into())],
            );
        }
        self.replacements.insert(binding, Vec::new());
        self.changes.push(Change::Distribute(call));
        Some(())
    }

    /// From `let f a = fun b -> …` to `let f a b = …`, where `inner` is the `fun`.
    pub fn uncurry(&mut self, subject: &Subject, outer: FunctionId, inner: Span) -> Option<()> {
        let header_start = subject.function(outer).span.start;
        let mut header = subject.text(Span { start: header_start, end: inner.start }).trim_end();
        while header.ends_with("*)") {
            header = header[..header.rfind("(*")?].trim_end();
        }
        let parameters = header.strip_suffix('=').or(header.strip_suffix("->"))?;
        // A type there is that of the result, which would change.
        if outside_brackets(parameters).any(|(_, character)| character == ':') {
            return None;
        }

        let text = subject.text(inner);
        let within = |(open, close)| text.strip_prefix(open)?.strip_suffix(close);
        let closed = [("(", ")"), ("begin", "end")]
            .into_iter()
            .find_map(|pair| Some((within(pair)?, pair.1)));
        let (function, close) = closed.unwrap_or((text, ""));
        let end = inner.end - close.len() as u32;
        let start_of = |rest: &str| end - rest.len() as u32;
        let mut kept = function.trim_start();
        if !kept.starts_with("function") {
            let rest = kept.strip_prefix("fun")?.trim_start();
            let (arrow, _) =
                outside_brackets(rest).find(|(index, _)| rest[*index..].starts_with("->"))?;
            let moved = rest[..arrow].trim_end();
            if moved.starts_with("[@")
                || outside_brackets(moved).any(|(_, character)| character == ':')
            {
                return None;
            }
            let pieces =
                vec![Piece::Text(" ".into()), Piece::Copy(shifted(start_of(rest), 0..moved.len()))];
            self.replacements.insert(at(header_start + parameters.trim_end().len() as u32), pieces);
            kept = rest[arrow..].strip_prefix("->")?.trim_start_matches(' ');
        }
        // A body that starts on the next line leaves no space at the end of this one.
        let before = subject.around(inner.start).0;
        let spaces =
            if kept.starts_with('\n') { before.len() - before.trim_end().len() } else { 0 };
        self.replace(Span { start: inner.start - spaces as u32, end: start_of(kept) }, "");
        self.replace(Span { start: end, ..inner }, "");
        self.changes.push(Change::Uncurry(inner, outer));
        Some(())
    }
}

/// Whether a call is written as `f x`, which binds tightly, and not as `x |> f`.
fn is_application(subject: &Subject, call: Span) -> bool {
    let is_plain = |character: char| {
        is_in_name(character)
            || character.is_whitespace()
            || character == '@' && !subject.is_ocaml()
    };
    outside_brackets(subject.text(call)).all(|(_, character)| is_plain(character))
}

/// The characters that are no brackets and stand in none, with their positions.
fn outside_brackets(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0;
    text.char_indices().filter(move |(_, character)| {
        let closes = ")]}".contains(*character);
        depth += i32::from("([{".contains(*character)) - i32::from(closes);
        depth <= 0 && !closes
    })
}

/// Where the `let` starts that binds the call's result.
fn start_of_binding(subject: &Subject, call: Span) -> Option<u32> {
    let before = subject.around(call.start).0;
    Some(call.start - (before.len() - before.rfind("let ")?) as u32)
}
