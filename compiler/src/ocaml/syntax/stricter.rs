//! What the parser takes and OCaml 5.3 does not: the syntax of later versions and of forks, and what
//! the grammar lets pass to stay simple.

use tree_sitter::Node;

use super::node::{child_of_kind, parts};
use super::parse::is_keyword;
use super::token::{Fault, Kind, Token, Tokens};

#[rustfmt::skip]
const FOREIGN: [&str; 19] = [
    "any_kind", "block_index_expression", "comprehension", "external_declaration", "hole_expression",
    "iarray_expression", "iarray_pattern", "kind_annotated_type_variable", "kind_path",
    "labeled_tuple_element", "labeled_tuple_element_binding_pattern", "labeled_tuple_element_pattern",
    "labeled_tuple_element_type", "match_operator", "modality", "mode", "ocamlyacc_value",
    "parenthesized_kind", "product_kind",
];

/// The patterns that need no parentheses as a parameter are all the others.
#[rustfmt::skip]
const COMPOUND_PATTERNS: [&str; 9] = [
    "alias_pattern", "cons_pattern", "constructor_pattern", "effect_pattern", "exception_pattern",
    "lazy_pattern", "or_pattern", "tag_pattern", "tuple_pattern",
];

#[derive(Clone, Copy)]
pub struct Setting<'t> {
    /// The kind of the node above.
    pub parent: &'t str,
    pub in_signature: bool,
}

/// A node that is being looked at.
struct Suspect<'r, 't> {
    node: Node<'t>,
    /// Without the attributes that may stand anywhere.
    children: Vec<Node<'t>>,
    setting: Setting<'t>,
    tokens: &'r Tokens<'r>,
}

pub fn objection<'t>(
    node: Node<'t>,
    children: &[Node<'t>],
    setting: Setting<'t>,
    tokens: &Tokens,
) -> Option<Fault> {
    if FOREIGN.binary_search(&node.kind()).is_ok() {
        let first = tokens.from(node.start_byte()).first()?;
        return Some(Fault::new(
            first.range.clone(),
            format!("OCaml 5.3 does not take `{}` here", tokens.text_of(first)),
        ));
    }
    let children = children.iter().copied().filter(|child| !child.is_extra()).collect();
    Suspect { node, children, setting, tokens }.objection()
}

impl<'t> Suspect<'_, 't> {
    fn objection(&self) -> Option<Fault> {
        let is_local = self.setting.parent.starts_with("let_");
        match self.node.kind() {
            "value_definition" => self.value_definition(is_local),
            "let_binding" => self.let_binding(),
            "let_expression" => self.let_expression(),
            "parameter" => self.parameter().or_else(|| self.spaced_label()),
            "labeled_argument" => self.spaced_label(),
            "attribute_id" => self.attribute_name(),
            "application_expression" => self.application(),
            "lazy_pattern" => self
                .field("pattern")
                .filter(is_compound)
                .and_then(|inner| self.instead(inner, "parentheses")),
            "tuple_pattern" => self.instead(self.child("..")?, "a pattern"),
            "do_clause" if self.children.len() == 2 => {
                self.instead(self.child("done")?, "an expression")
            }
            "unit"
                if self.setting.parent.ends_with("pattern")
                    || self.setting.parent == "parameter" =>
            {
                self.instead(self.child("begin")?, "a pattern")
            }
            "type_binding"
                if !self.setting.in_signature
                    && let Some(sign) = self.child(":=") =>
            {
                self.instead(sign, "`=`")
            }
            "type_binding" | "constrain_type" if let Some(fault) = self.variance() => Some(fault),
            "type_binding" | "exception_definition" => self.rebinding(),
            "sequence_expression" => {
                let (_, before_last) = self.children.split_last()?;
                self.after(
                    *before_last.iter().find(|part| part.kind() == "function_expression")?,
                    "`|`",
                )
            }
            "class_application" => self.instead(
                *self.children.get(1).filter(|_| self.children[0].kind() == "extension")?,
                "no argument",
            ),
            "open_module" if is_local && let Some(attribute) = self.child("item_attribute") => {
                self.instead(attribute, "`in`")
            }
            "package_expression" | "package_pattern" | "packed_module" => self.package(),
            "module_binding" => self.module_binding(),
            "module_type_definition" if !self.setting.in_signature => {
                self.instead(self.child(":=")?, "`=`")
            }
            "include_module" | "include_module_type" => {
                self.instead(self.child("functor")?, "a module")
            }
            "module_type_constraint" => {
                self.instead(self.child("extended_module_path")?, "`type` or `module`")
            }
            "package_type" => {
                self.child(":").map_or_else(|| self.package(), |colon| self.instead(colon, "`)`"))
            }
            "polymorphic_type" => {
                self.instead(self.child(".").filter(|_| self.child("(").is_some())?, "`)`")
            }
            // `t#c` is the class type `#c` of `t`.
            "type_constructor" => {
                let hash = self.child("#")?;
                let is_name = |next: &Token| {
                    next.kind == Kind::Word && !is_keyword(self.tokens.text_of(next))
                };
                self.after(hash, "the name of a class")
                    .filter(|_| !self.tokens.from(hash.end_byte()).first().is_some_and(is_name))
            }
            "labeled_argument_type" if self.setting.parent == "labeled_argument_type" => {
                self.instead(self.child(":")?, "`->`")
            }
            "functor_type" => self.functor_type(),
            "module_application" => self.instead(
                self.field("argument").filter(|own| own.kind().ends_with("extension"))?,
                "`(`",
            ),
            "local_open_expression" | "local_open_pattern" => {
                let next = self.tokens.from(self.child(".")?.end_byte()).first()?;
                self.expected_at(next.range.start, "a name or a bracket")
                    .filter(|_| next.kind == Kind::Word)
            }
            "class_binding" => self.class_binding(),
            "method_definition" | "instance_variable_definition" => self.member(),
            "toplevel_directive" if self.setting.parent != "compilation_unit" => {
                self.instead(self.node, "a definition")
            }
            _ => None,
        }
    }

    fn child(&self, kind: &str) -> Option<Node<'t>> {
        self.children.iter().copied().find(|child| child.kind() == kind)
    }

    fn field(&self, name: &str) -> Option<Node<'t>> {
        self.node.child_by_field_name(name)
    }

    /// Says that something else was expected where a node starts.
    fn attribute_name(&self) -> Option<Fault> {
        let rest = self.tokens.from(self.node.start_byte()).iter();
        let mut parts = rest.take_while(|token| token.range.start < self.node.end_byte());
        let wildcard = parts.find(|token| self.tokens.text_of(token) == "_")?;
        self.expected_at(wildcard.range.start, "a name")
    }

    fn instead(&self, node: Node, expected: &str) -> Option<Fault> {
        self.expected_at(node.start_byte(), expected)
    }

    fn after(&self, node: Node, expected: &str) -> Option<Fault> {
        self.expected_at(node.end_byte(), expected)
    }

    fn expected_at(&self, position: usize, expected: &str) -> Option<Fault> {
        Some(match self.tokens.from(position).first() {
            Some(token) => Fault::new(
                token.range.clone(),
                format!("expected {expected}, found `{}`", self.tokens.text_of(token)),
            ),
            None => Fault::new(
                position..position,
                format!("expected {expected}, found the end of the text"),
            ),
        })
    }

    fn value_definition(&self, is_local: bool) -> Option<Fault> {
        let is_operator = self.child("let_operator").is_some();
        let may_pun = is_operator || self.child("%").is_some();
        let lacks_body = |child: &&Node| {
            let is_name = || child.child_count() == 1 && child.child(0).is_some_and(is_variable);
            child.kind() == "let_binding"
                && child.child_by_field_name("body").is_none()
                && !(may_pun && is_name())
        };
        match self.children.iter().find(lacks_body) {
            _ if let Some(keyword) = self.child("mutable") => self.instead(keyword, "a pattern"),
            Some(binding) => self.after(*binding, "`=`"),
            None if is_operator && !is_local => self.after(self.node, "`in`"),
            None if is_operator => {
                self.instead(self.child("and")?, "`in`, or an operator such as `and*`")
            }
            None => self.instead(self.child("let_and_operator")?, "`and`"),
        }
    }

    fn let_binding(&self) -> Option<Fault> {
        let (pattern, parameter) =
            (self.field("pattern")?, self.child("parameter").or(self.child("abstract_type")));
        let polymorphic = self.child("polymorphic_type");
        if is_variable(pattern) {
            return self.instead(
                polymorphic.filter(|_| parameter.is_some())?,
                "a type that is not polymorphic",
            );
        }
        let annotation = self.child(":").filter(|_| is_compound(&pattern) || polymorphic.is_some());
        self.instead(parameter.or(annotation).or(self.child(":>"))?, "`=`")
    }

    fn let_expression(&self) -> Option<Fault> {
        let item = *parts(self.node).first()?;
        match item.kind() {
            "value_definition" | "open_module" | "exception_definition"
                if self.child("%").is_none() =>
            {
                None
            }
            "module_definition" => self
                .instead(child_of_kind(item, "rec").or(child_of_kind(item, "and"))?, "one module"),
            _ => self.instead(item, "a pattern"),
        }
    }

    fn parameter(&self) -> Option<Fault> {
        let is_optional = self.child("?").is_some();
        let is_simple = |pattern: &Node| {
            is_variable(*pattern)
                || ["any_pattern", "parenthesized_pattern", "typed_pattern"]
                    .contains(&pattern.kind())
        };
        match self.field("pattern").filter(|pattern| !is_simple(pattern)) {
            _ if let Some(polymorphic) = self.child("polymorphic_type") => {
                self.instead(polymorphic, "a type that is not polymorphic")
            }
            Some(pattern) if is_optional && self.child("(").is_none() => {
                self.instead(pattern, "a name")
            }
            _ => self.instead(self.child("=").filter(|_| !is_optional)?, "`)`"),
        }
    }

    /// `~name:` is one token.
    fn spaced_label(&self) -> Option<Fault> {
        let [sign, name, colon, ..] = self.children[..] else { return None };
        let is_spaced = sign.end_byte() < name.start_byte() || name.end_byte() < colon.start_byte();
        self.instead(colon, "a label without spaces")
            .filter(|_| name.kind() == "label_name" && colon.kind() == ":" && is_spaced)
    }

    fn application(&self) -> Option<Fault> {
        let [callee, first, second, ..] = self.children[..] else { return None };
        let is_constructor =
            ["constructor_path", "tag", "unit", "boolean", "empty_list"].contains(&callee.kind());
        let fault = (is_constructor && first.kind() != "labeled_argument")
            .then(|| self.instead(second, "no more arguments"))??;
        Some(fault.help("a constructor takes one argument, which may be a tuple: `C (a, b)`"))
    }

    /// Only an exception or an extension can be another constructor's second name.
    fn rebinding(&self) -> Option<Fault> {
        let constructors = match self.node.kind() {
            "type_binding" if self.child("+=").is_none() || self.setting.in_signature => {
                parts(self.child("variant_declaration")?)
            }
            "exception_definition"
                if self.setting.in_signature || self.setting.parent == "let_expression" =>
            {
                parts(self.node)
            }
            _ => return None,
        };
        self.instead(
            constructors.into_iter().find_map(|constructor| child_of_kind(constructor, "="))?,
            "`of`",
        )
    }

    fn module_binding(&self) -> Option<Fault> {
        match (self.field("body"), self.setting.in_signature) {
            (None, false) => self
                .child(":=")
                .map_or_else(|| self.after(self.node, "`=`"), |sign| self.instead(sign, "`=`")),
            (Some(_), false) => self.instead(self.child(":=")?, "`=`"),
            (Some(body), true) if !body.kind().ends_with("module_path") => {
                self.instead(body, "the name of a module")
            }
            (Some(body), true) => self
                .instead(body, "a signature")
                .filter(|_| self.child(":").or(self.child("module_parameter")).is_some()),
            (None, true) => None,
        }
    }

    /// In `S with type t = a -> B`, the arrow is the type's.
    fn functor_type(&self) -> Option<Fault> {
        let constraint =
            parts(self.field("domain").filter(|own| own.kind() == "module_type_constraint")?)
                .pop()?;
        let codomain = self.field("codomain")?;
        let last = self.tokens.within(codomain.byte_range()).last()?;
        let is_no_type = last == "end" || last.starts_with(char::is_uppercase);
        self.instead(codomain, "a type")
            .filter(|_| constraint.kind() == "constrain_type" && is_no_type)
    }

    fn variance(&self) -> Option<Fault> {
        let is_sign = |node: &Node| ["+", "-"].contains(&node.kind());
        let twice = self.children.windows(2).find(|pair| pair.iter().all(is_sign))?;
        self.instead(twice[1], "a type variable")
    }

    /// The type of a packed module can only say what its types equal.
    fn package(&self) -> Option<Fault> {
        let mut constraints = parts(self.child("module_type_constraint")?).into_iter().skip(1);
        let is_plain =
            |own: &Node| own.kind() == "constrain_type" && child_of_kind(*own, ":=").is_none();
        self.instead(constraints.find(|own| !is_plain(own))?, "`type … = …`")
    }

    fn class_binding(&self) -> Option<Fault> {
        match (self.child("="), self.setting.in_signature) {
            (None, false) => self.after(self.node, "`=`"),
            (sign, true) if self.child(":").is_none() => {
                self.instead(sign.unwrap_or(self.node), "`:`")
            }
            (sign, true) => self.instead(self.child("parameter").or(sign)?, "only a type"),
            (Some(_), false) => None,
        }
    }

    fn member(&self) -> Option<Fault> {
        match (self.child("virtual"), self.child("=")) {
            (None, None) => self.after(self.node, "`=`"),
            (Some(_), _) if self.child(":").is_none() => self.after(self.node, "`:`"),
            (Some(_), sign) => {
                self.instead(self.child("parameter").or(sign).or(self.child("!"))?, "only a type")
            }
            (None, Some(_)) => self.instead(
                self.child("parameter").and(self.child("polymorphic_type"))?,
                "a type that is not polymorphic",
            ),
        }
    }
}

fn is_variable(pattern: Node) -> bool {
    ["value_name", "value_pattern", "parenthesized_operator"].contains(&pattern.kind())
}

fn is_compound(pattern: &Node) -> bool {
    COMPOUND_PATTERNS.contains(&pattern.kind())
}
