//! Objects and classes. They cannot be run, but `vm explain` has a verdict for each method, so
//! they are outlined as ordinary code:
//!
//! ```text
//! object (self)                      let self = ? in
//!   val n = e                        let n = (e; ?) in
//!   method m x = self#m x            let rec #m _ x = #m (? ()) x in
//! end                                ? ()
//! ```
//!
//! `?` is a value of which nothing is known. A subclass may override `m`, hence the call of `?`.

use tree_sitter::Node;

use super::attribute::Bearer;
use super::node::{child_of_kind, parts};
use super::reader::{Read, Reader};
use super::tree::*;
use crate::source::Span;

const OBJECTS: &str = "objects";

impl<'a> Reader<'_, 'a> {
    /// An object, or any other expression that only objects have.
    pub fn object_expression(&mut self, node: Node) -> Read<ExprKind<'a>> {
        let span = self.span(node);
        let outline = match node.kind() {
            "object_expression" => self.object(node)?,
            "method_invocation" => {
                let receiver = self.inner(node, "object")?;
                let name = self.method_name(self.field(node, "method")?);
                if self.is_own_method(receiver, name) {
                    return Ok(self.apply(Path::bare(name, span), &[self.unknown_call(span, &[])]));
                }
                self.unknown_call(span, &[*receiver])
            }
            "set_expression" => {
                let value = *self.inner(node, "body")?;
                self.forgotten(value)
            }
            _ => {
                let fields = parts(node);
                let values =
                    fields.iter().filter_map(|field| field.child_by_field_name("expression"));
                let values = self.each(values, Self::expr)?;
                self.unknown_call(span, values)
            }
        };
        Ok(ExprKind::Outline(OBJECTS, self.arena.alloc(outline)))
    }

    /// A class is outlined as the function that `new` calls.
    pub fn classes(&mut self, definition: Node) -> Read<ItemKind<'a>> {
        let mut classes = parts(definition);
        let runs_at_once = classes.iter().copied().any(runs_at_once);
        classes.retain(|class| class.child_by_field_name("body").is_some());
        let outlines = self.each(classes, |this, class| {
            let name = child_of_kind(class, "class_name").unwrap_or(class);
            let kind = PatternKind::Variable(this.name(name));
            let body = this.class_expr(this.field(class, "body")?)?;
            Ok(Binding {
                pattern: Pattern { kind, span: this.span(name) },
                value: this.member(class, body)?,
            })
        })?;
        Ok(ItemKind::Classes { runs_at_once, outlines })
    }

    fn class_expr(&mut self, node: Node) -> Read<Expr<'a>> {
        let span = self.span(node);
        self.nested(node, 1, |this| match node.kind() {
            "object_expression" => this.object(node),
            "parenthesized_class_expression" | "typed_class_expression" => {
                this.class_expr(this.first_part(node)?)
            }
            "class_function" => {
                let body = this.class_expr(this.field(node, "body")?)?;
                this.member(node, body)
            }
            "let_class_expression" | "let_open_class_expression" => {
                let item = this.item(this.first_part(node)?)?;
                let body = this.class_expr(this.field(node, "body")?)?;
                Ok(this.under(item.kind, body))
            }
            "class_application" => {
                let mut operands = vec![this.class_expr(this.field(node, "class")?)?];
                let arguments = this.each(parts(node).into_iter().skip(1), Self::argument)?;
                operands.extend(arguments.iter().map(|argument| argument.value));
                Ok(this.unknown_call(span, &operands))
            }
            "extension" | "quoted_extension" => {
                Ok(Expr { kind: ExprKind::Unsupported("extension nodes"), span })
            }
            _ => Ok(this.unknown_call(span, &[])),
        })
    }

    fn object(&mut self, node: Node) -> Read<Expr<'a>> {
        let (span, fields) = (self.span(node), parts(node));
        let receiver =
            node.child_by_field_name("self").map(|pattern| self.pattern(pattern)).transpose()?;
        let is_defined = |field: &&Node| {
            field.kind() == "method_definition" && field.child_by_field_name("body").is_some()
        };
        let names = fields
            .iter()
            .filter(is_defined)
            .filter_map(|method| child_of_kind(*method, "method_name"));
        let names: Vec<_> = names.map(|name| self.method_name(name)).collect();
        let depth = self.own_methods.len();
        if let Some(Pattern { kind: PatternKind::Variable(receiver), .. }) = receiver {
            self.own_methods.extend(names.iter().map(|name| (receiver, *name)));
        }

        let mut items =
            Vec::from_iter(receiver.map(|pattern| self.binding(pattern, unknown(span))));
        let (mut methods, mut initializers) = (Vec::new(), Vec::new());
        self.nested(node, fields.len(), |this| {
            for field in &fields {
                match field.kind() {
                    _ if is_defined(&field) => methods.push(this.method(*field)?),
                    "class_initializer" => initializers.push(*this.inner(*field, "initializer")?),
                    _ => items.extend(this.other_field(*field)?),
                }
            }
            Ok(())
        })?;
        self.own_methods.truncate(depth);

        let bindings = self.arena.alloc_slice_copy(&methods);
        items.push(ItemKind::Let { is_recursive: true, bindings });
        let creation = self.unknown_call(span, &initializers);
        Ok(items.into_iter().rfold(creation, |body, item| self.under(item, body)))
    }

    fn other_field(&mut self, field: Node) -> Read<Vec<ItemKind<'a>>> {
        let span = self.span(field);
        Ok(match field.kind() {
            "instance_variable_definition" => {
                let kind = PatternKind::Variable(self.name(self.first_part(field)?));
                let value = self.inner_if_any(field, "body")?.copied().unwrap_or(unknown(span));
                vec![self.binding(Pattern { kind, span }, self.forgotten(value))]
            }
            // Like the opening of an unknown module, it brings names that cannot be listed.
            "inheritance_definition" => {
                let parent = self.class_expr(self.field(field, "class")?)?;
                let kind = ModuleKind::Outline(OBJECTS, self.arena.alloc(parent));
                vec![ItemKind::Open(ModuleExpr { kind, span })]
            }
            "item_extension" | "quoted_item_extension" => vec![self.item(field)?.kind],
            _ => Vec::new(),
        })
    }

    fn method(&mut self, node: Node) -> Read<Binding<'a>> {
        let name = child_of_kind(node, "method_name").unwrap_or(node);
        let kind = PatternKind::Variable(self.method_name(name));
        let body = *self.inner(node, "body")?;
        Ok(Binding {
            pattern: Pattern { kind, span: self.span(name) },
            value: self.member(node, body)?,
        })
    }

    /// A function of the object at hand, and then of the parameters that `node` has.
    fn member(&mut self, node: Node, body: Expr<'a>) -> Read<Expr<'a>> {
        let span = self.span(node);
        let pattern = Pattern { kind: PatternKind::Any, span };
        let mut parameters = vec![Parameter { label: Label::None, pattern, default: None }];
        let written = parts(node).into_iter().filter(|part| part.kind() == "parameter");
        parameters.extend(self.each(written, Self::parameter)?);
        let parameters = self.arena.alloc_slice_copy(&parameters);
        let function = self.arena.alloc(Function {
            parameters,
            body: Body::Expr(body),
            marks: Marks::default(),
        });
        let mut attributes = self.after_keyword(node);
        attributes.extend(self.attributes.take(&Bearer::Node(node.byte_range())));
        // OCaml transforms no method.
        let (guarantees, others): (Vec<_>, _) =
            attributes.into_iter().partition(|attribute| attribute.name == "constant_stack");
        self.attributes.give_up(others);
        Ok(Expr { kind: self.with_attributes(ExprKind::Function(function), guarantees)?, span })
    }

    /// No value of the source can have this name.
    fn method_name(&self, node: Node) -> &'a str {
        self.arena.alloc_str(&format!("#{}", self.name(node)))
    }

    fn is_own_method(&self, receiver: &Expr<'a>, method: &'a str) -> bool {
        matches!(receiver.kind, ExprKind::Name(Path { modules: [], name, .. }, _)
            if self.own_methods.contains(&(name, method)))
    }

    fn binding(&self, pattern: Pattern<'a>, value: Expr<'a>) -> ItemKind<'a> {
        ItemKind::Let {
            is_recursive: false,
            bindings: self.arena.alloc([Binding { pattern, value }]),
        }
    }

    pub fn under(&self, kind: ItemKind<'a>, body: Expr<'a>) -> Expr<'a> {
        let item = self.arena.alloc(Item { kind, span: body.span });
        Expr { kind: ExprKind::Let(item, self.arena.alloc(body)), span: body.span }
    }

    /// `value`, and then one of which nothing is known.
    fn forgotten(&self, value: Expr<'a>) -> Expr<'a> {
        Expr {
            kind: ExprKind::Sequence(self.arena.alloc([value, unknown(value.span)])),
            span: value.span,
        }
    }

    fn unknown_call(&self, span: Span, operands: &[Expr<'a>]) -> Expr<'a> {
        let operands = if operands.is_empty() { &[unknown(span)] } else { operands };
        let arguments = operands.iter().map(|value| Argument { label: Label::None, value: *value });
        let arguments = self.arena.alloc_slice_fill_iter(arguments);
        Expr { kind: ExprKind::Apply(self.arena.alloc(unknown(span)), arguments), span }
    }

    /// `(module M)`, of which `vm explain` sees the functions.
    pub fn package(&mut self, node: Node) -> Read<ExprKind<'a>> {
        let module = self.module_expr(self.field(node, "module")?)?;
        let item =
            ItemKind::Modules { is_recursive: false, bindings: self.arena.alloc([("_", module)]) };
        let outline = self.under(item, unknown(self.span(node)));
        Ok(ExprKind::Outline("first-class modules", self.arena.alloc(outline)))
    }
}

fn unknown<'a>(span: Span) -> Expr<'a> {
    Expr { kind: ExprKind::Constant(Constant::Other(OBJECTS)), span }
}

/// Only `new` runs a class, unless it has a `let` before its parameters.
fn runs_at_once(class: Node) -> bool {
    let starts_with_let =
        class.child_by_field_name("body").is_some_and(|body| body.kind() == "let_class_expression");
    starts_with_let && child_of_kind(class, "parameter").is_none()
}
