//! What all parts of the syntax need in order to read the parser's nodes.

use bumpalo::Bump;
use tree_sitter::Node;

use super::tree::Path;
use crate::diagnostic::Diagnostic;
use crate::limits::{MAX_DEPTH, with_stack};
use crate::source::{Registered, Span};
use crate::syntax::too_deep;

/// The error is boxed, to keep the frames of deep recursions small.
pub type Read<T> = Result<T, Box<Diagnostic>>;

pub struct Reader<'r, 'a> {
    pub arena: &'a Bump,
    pub file: &'r Registered<'a>,
    depth: usize,
    /// The methods of the objects that are being read, each after the name of its object.
    pub own_methods: Vec<(&'a str, &'a str)>,
}

/// Keywords and attributes included.
pub fn all_children(node: Node) -> Vec<Node> {
    node.children(&mut node.walk()).collect()
}

/// The children that are neither keywords, comments nor attributes.
pub fn parts(node: Node) -> Vec<Node> {
    let is_part = |child: &Node| {
        child.is_named()
            && !child.is_extra()
            && !matches!(child.kind(), "attribute_id" | "item_attribute")
    };
    node.children(&mut node.walk()).filter(is_part).collect()
}

pub fn child_of_kind<'t>(node: Node<'t>, kind: &str) -> Option<Node<'t>> {
    node.children(&mut node.walk()).find(|child| child.kind() == kind)
}

impl<'r, 'a> Reader<'r, 'a> {
    pub fn new(arena: &'a Bump, file: &'r Registered<'a>) -> Self {
        Reader { arena, file, depth: 0, own_methods: Vec::new() }
    }

    pub fn span(&self, node: Node) -> Span {
        let [start, end] =
            [node.start_byte(), node.end_byte()].map(|at| self.file.start + at as u32);
        Span { start, end }
    }

    pub fn text(&self, node: Node) -> &'a str {
        &self.file.text[node.byte_range()]
    }

    /// The grammar also takes the syntax of OCaml's forks, and some that is simply wrong.
    pub fn not_ocaml<T>(&self, node: Node) -> Read<T> {
        Err(Diagnostic::error("syntax", "this is not OCaml 5.3").at(self.span(node)).into())
    }

    pub fn field<'t>(&self, node: Node<'t>, name: &str) -> Read<Node<'t>> {
        node.child_by_field_name(name).map_or_else(|| self.not_ocaml(node), Ok)
    }

    pub fn first_part<'t>(&self, node: Node<'t>) -> Read<Node<'t>> {
        parts(node).first().map_or_else(|| self.not_ocaml(node), |first| Ok(*first))
    }

    /// Reads something that is so many `levels` further in.
    pub fn nested<T>(
        &mut self,
        node: Node,
        levels: usize,
        read: impl FnOnce(&mut Self) -> Read<T>,
    ) -> Read<T> {
        if self.depth + levels > MAX_DEPTH {
            return Err(too_deep(self.span(node)).into());
        }
        self.depth += levels;
        let result = with_stack(|| read(self));
        self.depth -= levels;
        result
    }

    pub fn each<'t, T>(
        &mut self,
        nodes: impl IntoIterator<Item = Node<'t>>,
        mut read: impl FnMut(&mut Self, Node<'t>) -> Read<T>,
    ) -> Read<&'a [T]> {
        let items = nodes.into_iter().map(|node| read(self, node)).collect::<Read<Vec<_>>>()?;
        Ok(self.arena.alloc_slice_fill_iter(items))
    }

    /// An identifier, or an operator or a constructor such as `[]` without spaces or parentheses.
    pub fn name(&self, node: Node) -> &'a str {
        match node.kind() {
            "unit" => "()",
            "empty_list" => "[]",
            "parenthesized_operator" => {
                let mut tokens = all_children(node);
                tokens.retain(|token| !token.is_extra());
                let inside = tokens[1..tokens.len() - 1].iter().map(|token| self.text(*token));
                self.arena.alloc_str(&inside.collect::<String>())
            }
            _ => self.text(node).trim_start_matches("\\#"),
        }
    }

    pub fn path(&self, node: Node) -> Path<'a> {
        let (mut names, mut rest) = (Vec::new(), Some(node));
        while let Some(path) = rest {
            let mut parts = if path.kind().ends_with("_path") { parts(path) } else { vec![path] };
            names.extend(parts.pop().map(|last| self.name(last)));
            rest = parts.pop();
        }
        names.reverse();
        let name = names.pop().unwrap_or_default();
        Path { modules: self.arena.alloc_slice_copy(&names), name, span: self.span(node) }
    }

    /// The name and the payload of `[@name payload]`, with any number of `@`.
    pub fn attribute(&self, node: Node) -> Option<(&'a str, &'a str)> {
        if !node.kind().ends_with("attribute") {
            return None;
        }
        let name = self.text(child_of_kind(node, "attribute_id")?).trim_start_matches("ocaml.");
        let payload = child_of_kind(node, "attribute_payload");
        Some((name, payload.map_or("", |payload| self.text(payload))))
    }

    /// The payload of an attribute among a node's children.
    pub fn attribute_within(&self, node: Node, wanted: &str) -> Option<&'a str> {
        let mut attributes =
            all_children(node).into_iter().filter_map(|child| self.attribute(child));
        attributes.find(|(name, _)| *name == wanted).map(|(_, payload)| payload)
    }
}
