//! Core as DataLang source, which compiles again to the same behaviour.

mod expression;
mod names;
mod pattern;
mod text;

use names::Names;
use pretty::{Arena, DocAllocator, DocBuilder};
pub use text::Printed;

use crate::core::*;
use crate::limits::with_stack;
use crate::source::Span;
use crate::syntax::readable_spelling;

const WIDTH: usize = 100;
/// Deeper code is not indented further, or the text would grow with the square of the depth.
const MAX_INDENTED_DEPTH: usize = 30;

/// Its parts are annotated with the spans of the expressions that they show.
type Doc<'d> = DocBuilder<'d, Arena<'d, Span>, Span>;

struct Printer<'d, 'a> {
    docs: &'d Arena<'d, Span>,
    program: &'d Program<'a>,
    function_names: &'d [String],
    tag_names: &'d [String],
    variables: Names,
    /// Whether `[@f]` could be read as an attribute.
    pads_lists: bool,
    /// Whether to show the attributes of calls.
    requests: bool,
    depth: usize,
}

/// What [`print_program`] calls each function, and each tag.
pub fn printed_names(program: &Program) -> (Vec<String>, Vec<String>) {
    (names::of_functions(program), names::of_tags(program))
}

/// Likewise for each variable. One that several functions share has its name in the last.
pub fn printed_variables(program: &Program) -> Vec<String> {
    let mut all: Vec<String> = program.variables.iter().map(|name| name.text.into()).collect();
    for function in &program.functions {
        for (variable, name) in Names::new(program, function).0 {
            all[variable.index()] = name;
        }
    }
    all
}

/// With `attributes`, the text asks for the transformations that the source asked for.
pub fn print_program(program: &Program, attributes: bool) -> String {
    let mut order: Vec<_> = program
        .function_ids()
        .filter_map(|id| match program.function(id).origin {
            Origin::Source | Origin::Library | Origin::PartOf(_) | Origin::Support => {
                Some((id, id))
            }
            Origin::VariantOf(original) => Some((original, id)),
            Origin::Predefined => None,
        })
        .collect();
    order.sort();
    let print = definitions(program, attributes);
    order.into_iter().map(|(_, id)| print(id).text).collect::<Vec<_>>().join("\n")
}

/// What prints any one function of the program.
pub fn definitions(program: &Program, attributes: bool) -> impl Fn(FunctionId) -> Printed {
    let (function_names, tag_names) = printed_names(program);
    let pads_lists = function_names.iter().any(|name| ATTRIBUTES.contains(&name.as_str()));
    move |id| {
        let docs = Arena::new();
        let mut printer = Printer {
            docs: &docs,
            program,
            function_names: &function_names,
            tag_names: &tag_names,
            variables: Names::new(program, program.function(id)),
            pads_lists,
            requests: attributes,
            depth: 0,
        };
        Printed::of(printer.definition(id), WIDTH)
    }
}

impl<'d, 'a> Printer<'d, 'a> {
    fn definition(&mut self, id: FunctionId) -> Doc<'d> {
        let function = self.program.function(id);
        let Attributes { tail_mod_cons, tail_mod_arith, inline, constant_stack, .. } =
            function.attributes;
        let mut doc = self.docs.nil();
        let asked =
            [tail_mod_cons.is_some(), tail_mod_arith.is_some(), inline, constant_stack.is_some()];
        for (present, name) in asked.into_iter().zip(ATTRIBUTES) {
            if present {
                doc = doc + format!("[@{name}]") + self.docs.hardline();
            }
        }
        let name = readable_spelling(&self.function_names[id.index()]);
        let head = self.text(name) + " |-> fun " + self.atomic_pattern(function.parameter) + " ->";
        doc + head + self.hanging(|this| this.body(function.body, false))
    }

    fn text(&self, text: impl Into<std::borrow::Cow<'d, str>>) -> Doc<'d> {
        self.docs.text(text)
    }

    /// One level of a tree. The annotation is also a boundary: the layout engine recurses on
    /// unbroken chains of concatenations.
    fn node(&mut self, span: Span, print: impl FnOnce(&mut Self) -> Doc<'d>) -> Doc<'d> {
        with_stack(|| print(self)).annotate(span)
    }

    /// Prints one level further in, and shifts it right unless that is too deep.
    fn shifted(
        &mut self,
        shift: fn(Doc<'d>) -> Doc<'d>,
        print: impl FnOnce(&mut Self) -> Doc<'d>,
    ) -> Doc<'d> {
        self.depth += 1;
        let doc = print(self);
        self.depth -= 1;
        if self.depth < MAX_INDENTED_DEPTH { shift(doc) } else { doc }
    }

    fn indented(&mut self, print: impl FnOnce(&mut Self) -> Doc<'d>) -> Doc<'d> {
        self.shifted(|doc| doc.nest(2), print)
    }

    /// With its later lines under the start of its first.
    fn aligned(&mut self, print: impl FnOnce(&mut Self) -> Doc<'d>) -> Doc<'d> {
        self.shifted(|doc| doc.align(), print)
    }

    /// On this line if it fits, else indented on the next.
    fn hanging(&mut self, print: impl FnOnce(&mut Self) -> Doc<'d>) -> Doc<'d> {
        self.indented(|this| this.docs.line() + print(this)).group()
    }

    /// Items that fill lines, between brackets.
    fn bracketed<T>(
        &mut self,
        [open, separator, close]: [&str; 3],
        items: impl IntoIterator<Item = T>,
        print: impl Fn(&mut Self, T) -> Doc<'d>,
    ) -> Doc<'d> {
        let separator = self.text(separator.to_owned()) + self.docs.softline();
        let items = self.indented(|this| {
            let docs = this.docs;
            docs.intersperse(items.into_iter().map(|item| print(this, item)), separator)
        });
        self.text(open.to_owned()) + items + close.to_owned()
    }

    fn constant(&self, constant: Constant, spelling: Spelling) -> Doc<'d> {
        self.text(match (constant, spelling) {
            (Constant::Unit, Spelling::Plain) => "()".into(),
            (Constant::Unit, Spelling::Nil) => "[]".into(),
            (Constant::Unit, Spelling::Hole) => "■".into(),
            (Constant::Bool(value), _) => value.to_string(),
            (Constant::Int(value), _) => value.to_string(),
            (Constant::Tag(tag), _) => readable_spelling(&self.tag_names[tag.index()]).into(),
            (Constant::Function(id), _) => {
                format!("@{}", readable_spelling(&self.function_names[id.index()]))
            }
        })
    }

    fn variable(&self, variable: Variable) -> Doc<'d> {
        self.text(readable_spelling(self.variables.of(variable)).into_owned())
    }

    fn block_opening(&self, tag: Tag) -> String {
        format!("{{{}, ", readable_spelling(&self.tag_names[tag.index()]))
    }
}
