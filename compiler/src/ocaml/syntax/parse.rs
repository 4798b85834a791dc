//! Runs the parser, and finds the first error in what it gives.

use std::ops::ControlFlow;

use tree_sitter::{Node, ParseOptions, ParseState, Parser, Tree};

use crate::diagnostic::Diagnostic;
use crate::source::{Registered, Span};

/// Recovering from errors can take quadratic time, and only the first is reported. So the parser
/// gets this many more reports of progress once it has met one.
const PATIENCE: u32 = 200;

#[derive(Clone, Copy)]
pub enum Grammar {
    Implementation,
    Interface,
}

pub fn parse(file: &Registered, grammar: Grammar) -> Result<Tree, Diagnostic> {
    let syntax_error = |message: &str, from: usize, to: usize| {
        let [start, end] =
            [from, to].map(|at| file.start + file.text.floor_char_boundary(at) as u32);
        Diagnostic::error("syntax", message).at(Span { start, end })
    };
    let tree = match attempt(file.text, grammar) {
        Ok(tree) if !tree.root_node().has_error() => return Ok(tree),
        Ok(tree) => tree,
        Err(at) => {
            return Err(syntax_error(
                "this is not OCaml, or what is just before it is not",
                at,
                at,
            ));
        }
    };
    let culprit = first_error(tree.root_node());
    let message = if culprit.is_missing() && !culprit.is_named() {
        format!("expected `{}`", culprit.kind())
    } else if culprit.is_missing() {
        "something is missing here".into()
    } else {
        "cannot read this as OCaml".into()
    };
    Err(syntax_error(&message, culprit.start_byte(), culprit.end_byte()))
}

/// If it gives up, it tells how far it had come when it first saw an error.
fn attempt(text: &str, grammar: Grammar) -> Result<Tree, usize> {
    let language = match grammar {
        Grammar::Implementation => tree_sitter_ocaml::LANGUAGE_OCAML,
        Grammar::Interface => tree_sitter_ocaml::LANGUAGE_OCAML_INTERFACE,
    };
    let mut parser = Parser::new();
    parser.set_language(&language.into()).expect("the grammar is built for this parser");
    let (mut error_at, mut reports_since) = (None, 0);
    let mut watch = |state: &ParseState| {
        if state.has_error() {
            error_at.get_or_insert(state.current_byte_offset());
        }
        reports_since += u32::from(error_at.is_some());
        if reports_since > PATIENCE { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let mut read = |at: usize, _| text.as_bytes().get(at..).unwrap_or_default();
    let options = ParseOptions::new().progress_callback(&mut watch);
    let tree = parser.parse_with_options(&mut read, None, Some(options));
    tree.ok_or(error_at.unwrap_or_default())
}

/// The innermost of the first.
fn first_error(root: Node) -> Node {
    let mut node = root;
    while let Some(child) = node.children(&mut node.walk()).find(Node::has_error) {
        node = child;
    }
    node
}
