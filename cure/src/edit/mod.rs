//! The few changes that are ever made to a source, and how each is written in either language.

mod moving;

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
