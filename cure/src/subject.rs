//! A compiled program, as its author sees it.

use std::collections::HashMap;

use datalang_bytecode::internal::Place;
use datalang_compiler::internal::*;
use datalang_compiler::{Options, Source};

/// A longer piece of source is cut short in a message.
const MAX_QUOTED: usize = 40;

pub struct Subject<'a> {
    pub source: &'a Source,
    pub options: &'a Options,
    pub stages: &'a Stages<'a>,
    /// The calls of the source, by file, line, column and width.
    written: HashMap<[u32; 4], Written<'a>>,
    /// For each file, whether it is the user's.
    is_own: Vec<bool>,
}

/// A call in the source.
#[derive(Clone, Copy)]
pub struct Written<'a> {
    pub expr: &'a Expr<'a>,
    pub call: Call<'a>,
    pub span: Span,
    /// The function that it stands in.
    pub home: FunctionId,
}

/// The function of the source that a compiled one stands for. `None` for machinery.
pub fn source_function(stages: &Stages, id: FunctionId) -> Option<FunctionId> {
    match stages.transformed.function(id).origin {
        Origin::VariantOf(original) => source_function(stages, original),
        Origin::Support | Origin::Predefined => None,
        Origin::Source | Origin::Library | Origin::PartOf(_) => Some(id),
    }
}

fn position(stages: &Stages, span: Span) -> [u32; 4] {
    let Location { file, line, column, width, .. } = stages.sources.locate(span);
    [file as u32, line, column, width]
}

impl<'a> Subject<'a> {
    pub fn new(source: &'a Source, options: &'a Options, stages: &'a Stages<'a>) -> Self {
        let (core, mut written) = (&stages.core, HashMap::new());
        for home in core.function_ids().filter(|id| source_function(stages, *id).is_some()) {
            for expr in core.function(home).body.descendants() {
                let Kind::Call(call) = expr.kind else { continue };
                if call
                    .known_callee()
                    .is_none_or(|callee| core.function(callee).origin != Origin::Support)
                {
                    written.insert(
                        position(stages, expr.span),
                        Written { expr, call, span: expr.span, home },
                    );
                }
            }
        }
        let is_own = |(index, file): (usize, &SourceFile)| {
            let is_in_stdlib = core.properties.notation == Notation::Ocaml
                && file.path.parent().is_some_and(is_ocaml_library);
            index == 0 || !file.is_built_in() && !is_in_stdlib
        };
        let is_own = stages.sources.files().iter().enumerate().map(is_own).collect();
        Subject { source, options, stages, written, is_own }
    }

    pub fn is_ocaml(&self) -> bool {
        self.stages.core.properties.notation == Notation::Ocaml
    }

    pub fn function(&self, id: FunctionId) -> &'a Function<'a> {
        self.stages.core.function(id)
    }

    pub fn name(&self, id: FunctionId) -> &'a str {
        let function = self.function(id);
        function.label.map_or(function.name, |label| label.name)
    }

    /// Whether it is the user's, and not a library's.
    pub fn can_edit(&self, id: FunctionId) -> bool {
        let (function, sources) = (self.function(id), &self.stages.sources);
        let is_library = !self.is_ocaml() && function.origin != Origin::Source;
        !is_library && self.is_own[sources.locate(function.span).file]
    }

    /// The call that an instruction makes, and why it keeps a frame.
    pub fn call_at(&self, place: Place) -> Option<(Written<'a>, Option<Obstacle>)> {
        let image = self.stages.module.image();
        let site = image.functions[place.function.index()].site(place.offset)?;
        let line = &image.lines[site.line.0 as usize];
        let written = self.written.get(&[line.file, line.number, site.column, site.width])?;
        Some((*written, site.obstacle))
    }

    pub fn written_at(&self, span: Span) -> Option<Written<'a>> {
        self.written.get(&position(self.stages, span)).copied()
    }

    pub fn text(&self, span: Span) -> &'a str {
        self.stages.sources.text(span)
    }

    /// The text of a position's file before it, and from it on.
    pub fn around(&self, position: u32) -> (&'a str, &'a str) {
        let sources = &self.stages.sources;
        let file = &sources.files()[sources.locate(Span { start: position, end: position }).file];
        file.text.split_at((position - file.start) as usize)
    }

    /// On one line, in backquotes.
    pub fn quote(&self, span: Span) -> String {
        let words: Vec<_> = self.text(span).split_whitespace().take(MAX_QUOTED).collect();
        let text = words.join(" ").replace(char::is_control, " ");
        match text.char_indices().nth(MAX_QUOTED) {
            Some((cut, _)) => format!("`{}…`", &text[..cut]),
            None => format!("`{text}`"),
        }
    }
}
