//! The few changes that are ever made to a source, and how each is written in either language.

use std::collections::{BTreeMap, HashSet};

use datalang_compiler::internal::*;

use crate::subject::{Subject, Written};

const TAIL: &str = "[@tailcall]";
const NOT_TAIL: &str = "[@tailcall false]";

/// What an edit does, for telling the user.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    Mark(FunctionId, &'static str),
    /// Takes off an attribute that does nothing.
    Unmark(FunctionId, &'static str),
    /// Gives the call at a span this attribute, in place of any that it has.
    Annotate(Span, &'static str),
    Unannotate(Span),
    /// Writes the call at a span where its result is used.
    Substitute(Span),
    /// Binds the condition at a span before the call that it follows.
    Hoist(Span),
    /// Moves the call at a span into each case of the `match` that follows it.
    Distribute(Span),
    /// Makes the parameters of the `fun` at a span those of the function that returns it.
    Uncurry(Span, FunctionId),
}

/// Each method leaves the edits as they are if the text is not as it expects. The trial then fails.
#[derive(Clone, Default)]
pub struct Edits {
    pub changes: Vec<Change>,
    replacements: BTreeMap<Span, Vec<Piece>>,
    /// The calls whose attribute is settled.
    requested: HashSet<Span>,
}

fn at(position: u32) -> Span {
    Span { start: position, end: position }
}

fn shifted(start: u32, range: std::ops::Range<usize>) -> Span {
    Span { start: start + range.start as u32, end: start + range.end as u32 }
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'' | '.')
}

impl Edits {
    fn replace(&mut self, span: Span, text: &str) {
        self.replacements.entry(span).or_default().push(Piece::Text(text.into()));
    }

    pub fn mark(&mut self, subject: &Subject, function: FunctionId, attribute: &'static str) {
        let change = Change::Mark(function, attribute);
        let Some(position) = subject.function(function).attribute_at else { return };
        // A functor's functions are compiled once for each application, but written once.
        if !subject.can_edit(function) || self.replacements.contains_key(&at(position)) {
            return;
        }
        let line = subject.around(position).0.rsplit('\n').next().unwrap_or_default();
        let text = match line.trim() {
            _ if subject.is_ocaml() => attribute.into(),
            "" => format!("{attribute}\n{line}"),
            _ => format!("{attribute} "),
        };
        self.replace(at(position), &text);
        self.changes.push(change);
    }

    /// Marks a function for one transformation, in place of the other if that was a mistake.
    pub fn mark_for(&mut self, subject: &Subject, function: FunctionId, frames: Frames) {
        let other = match frames {
            Frames::Constructors => Frames::Arithmetic,
            Frames::Arithmetic => Frames::Constructors,
        };
        let is_unused = |span: &Span| {
            subject.text(*span) == other.attribute()
                && subject
                    .stages
                    .warnings
                    .places()
                    .any(|own| own == ("unused-tmc-attribute", *span))
        };
        match other.mark(subject.function(function)).filter(is_unused) {
            Some(span) => {
                self.replace(span, frames.attribute());
                self.changes.push(Change::Mark(function, frames.attribute()));
                self.changes.push(Change::Unmark(function, other.attribute()));
            }
            None => self.mark(subject, function, frames.attribute()),
        }
    }

    /// Sets or removes the attribute of a call.
    pub fn request(&mut self, subject: &Subject, written: Written, request: Option<Request>) {
        let is_done = !self.requested.insert(written.span);
        if is_done || request == written.call.request || !subject.can_edit(written.home) {
            return;
        }
        let attribute =
            request.map(|request| if request == Request::Tail { TAIL } else { NOT_TAIL });
        let replacements = match (written.call.request, attribute) {
            (None, Some(attribute)) => added(subject, written, attribute),
            _ => replaced(subject, written.span, attribute),
        };
        let Some(replacements) = replacements else { return };
        replacements.into_iter().for_each(|(span, text)| self.replace(span, &text));
        self.changes.push(match attribute {
            Some(attribute) => Change::Annotate(written.span, attribute),
            None => Change::Unannotate(written.span),
        });
    }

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
        let start = call.start - (before.len() - before.rfind("let ")?) as u32;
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
        let (before, after) = (subject.around(call.start).0, subject.around(call.end).1);
        let rest = after.trim_start().strip_prefix("in")?.trim_start();
        let binding = Span {
            start: call.start - (before.len() - before.rfind("let ")?) as u32,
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

    /// The contents of all the files that differ from what is saved. `None` if two edits collide.
    pub fn apply(&self, subject: &Subject) -> Option<Edited> {
        let spans: Vec<_> = self.replacements.keys().collect();
        if spans.windows(2).any(|pair| pair[0].end > pair[1].start) {
            return None;
        }
        let (sources, mut by_file) = (&subject.stages.sources, BTreeMap::<_, Vec<_>>::new());
        for (span, pieces) in &self.replacements {
            by_file.entry(sources.locate(*span).file).or_default().push((*span, &pieces[..]));
        }
        let mut edited = subject.options.edited.clone();
        edited.extend(
            by_file.into_iter().map(|(file, own)| (file, sources.files()[file].spliced(&own))),
        );
        Some(edited)
    }

    pub fn shifts(&self) -> Shifts {
        let length = |piece: &Piece| match piece {
            Piece::Text(text) => text.len() as u32,
            Piece::Copy(span) => span.end - span.start,
        };
        let (mut pairs, mut old_end, mut new_end) = (Vec::new(), 0, 0);
        for (old, pieces) in &self.replacements {
            let start = new_end + (old.start - old_end);
            (old_end, new_end) = (old.end, start + pieces.iter().map(length).sum::<u32>());
            pairs.push((Span { start, end: new_end }, *old));
        }
        Shifts(pairs)
    }
}

/// What each edit wrote, in the edited program, and what it replaced.
pub struct Shifts(Vec<(Span, Span)>);

impl Shifts {
    /// Where a span of the edited program was before. What an edit wrote goes to its start.
    pub fn original(&self, span: Span) -> Span {
        let original = |position: u32| {
            let passed = self.0.partition_point(|(new, _)| new.start <= position);
            match self.0[..passed].last() {
                None => position,
                Some((new, old)) if position < new.end => old.start,
                Some((new, old)) => old.end + (position - new.end),
            }
        };
        Span { start: original(span.start), end: original(span.end) }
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

/// `@f[@tailcall] x`, or `(f [@tailcall]) x`.
fn added(subject: &Subject, written: Written, attribute: &str) -> Option<Vec<(Span, String)>> {
    let Written { call, span, .. } = written;
    if subject.is_ocaml() {
        let text = subject.text(span);
        let piped = text.rsplit_once("|>").map(|(_, callee)| callee.trim_start());
        let name = match piped.filter(|callee| callee.chars().all(is_in_name)) {
            Some(callee) => text.len() - callee.len()..text.len(),
            None => 0..text.find(|own| !is_in_name(own)).filter(|length| *length > 0)?,
        };
        let name = shifted(span.start, name);
        return Some(vec![(at(name.start), "(".into()), (at(name.end), format!(" {attribute})"))]);
    }
    // The callee's span leaves out the parentheses around it.
    let between = subject.text(Span { start: call.callee.span.end, end: call.argument.span.start });
    let closing =
        between.find(|own: char| own != ')' && !own.is_whitespace()).unwrap_or(between.len());
    let end = call.callee.span.end + between[..closing].trim_end().len() as u32;
    Some(vec![(at(end), attribute.into())])
}

fn replaced(subject: &Subject, call: Span, attribute: Option<&str>) -> Option<Vec<(Span, String)>> {
    let text = subject.text(call);
    let start = text.find("[@tailcall")?;
    let end = start + text[start..].find(']')? + 1;
    if let Some(attribute) = attribute {
        return Some(vec![(shifted(call.start, start..end), attribute.into())]);
    }
    let (callee, rest) = (text[..start].trim_end_matches(' '), &text[end..]);
    let replace = |range, text: &str| (shifted(call.start, range), text.to_owned());
    // OCaml's parentheses were only there for the attribute.
    let is_wrapped_name = callee.strip_prefix('(').is_some_and(|name| name.chars().all(is_in_name));
    if subject.is_ocaml() && is_wrapped_name && rest.starts_with(") ") {
        return Some(vec![replace(0..1, ""), replace(callee.len()..end + 1, "")]);
    }
    let gap = if rest.starts_with(is_in_name) { " " } else { "" };
    Some(vec![replace(callee.len()..end, gap)])
}
