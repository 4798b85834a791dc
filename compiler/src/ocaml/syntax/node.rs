//! Shorthands for the parser's nodes.

use tree_sitter::Node;

/// Keywords and attributes included.
pub fn all_children(node: Node) -> Vec<Node> {
    node.children(&mut node.walk()).collect()
}

/// The children that are neither keywords nor attributes.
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

/// How tightly the operator of a node binds, if that is more tightly than an attribute.
pub fn tightness(node: Node) -> Option<u8> {
    match node.kind() {
        "cons_expression" => Some(0),
        "infix_expression" => match node.child_by_field_name("operator")?.kind() {
            "add_operator" => Some(1),
            "mult_operator" => Some(2),
            "pow_operator" => Some(3),
            _ => None,
        },
        _ => None,
    }
}
