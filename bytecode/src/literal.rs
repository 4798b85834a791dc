//! Values written down outside any machine.

use std::collections::VecDeque;

/// A tree-shaped value, to be built on a machine's heap and passed to a function.
///
/// ```
/// use datalang_bytecode::Literal;
///
/// // (@succ, [1; 2; 3])
/// let argument = Literal::tuple([Literal::function("succ"), Literal::list((1..=3).map(Literal::int))]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Literal {
    /// Fields come before their block. Being flat, a literal of any depth is dropped and built
    /// without recursion.
    items: VecDeque<LiteralItem>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LiteralItem {
    Unit,
    Bool(bool),
    Int(i64),
    Tag(String),
    Function(String),
    /// A block with this tag, whose fields are the last so many values.
    Block(String, usize),
}

impl Literal {
    /// `()`, which is also `[]`.
    pub fn unit() -> Self {
        LiteralItem::Unit.alone()
    }

    /// `true` or `false`.
    pub fn bool(value: bool) -> Self {
        LiteralItem::Bool(value).alone()
    }

    /// An integer. A machine refuses one that does not fit in 63 bits.
    pub fn int(value: i64) -> Self {
        LiteralItem::Int(value).alone()
    }

    /// A tag, such as `Leaf`.
    pub fn tag(name: &str) -> Self {
        LiteralItem::Tag(name.into()).alone()
    }

    /// A pointer to the function of this name, which is given without its `@`.
    pub fn function(name: &str) -> Self {
        LiteralItem::Function(name.into()).alone()
    }

    /// `{tag, fields…}`. A machine refuses a block without fields.
    pub fn block(tag: &str, fields: impl IntoIterator<Item = Literal>) -> Self {
        let (mut items, size) = concatenate(fields);
        items.push_back(LiteralItem::Block(tag.into(), size));
        Literal { items }
    }

    /// `()` for no values, the value itself for one, and a tuple for more.
    pub fn tuple(values: impl IntoIterator<Item = Literal>) -> Self {
        let (mut items, size) = concatenate(values);
        match size {
            0 => items.push_back(LiteralItem::Unit),
            1 => {}
            _ => items.push_back(LiteralItem::Block("PAIR".into(), size)),
        }
        Literal { items }
    }

    /// `[elements…]`.
    pub fn list(elements: impl IntoIterator<Item = Literal>) -> Self {
        let (mut items, length) = concatenate(elements);
        items.push_back(LiteralItem::Unit);
        items.extend(std::iter::repeat_n(LiteralItem::Block("CONS".into(), 2), length));
        Literal { items }
    }

    #[doc(hidden)]
    pub fn items(&self) -> &VecDeque<LiteralItem> {
        &self.items
    }

    /// `None` unless the items make exactly one value.
    #[doc(hidden)]
    pub fn from_items(items: Vec<LiteralItem>) -> Option<Self> {
        let values = items.iter().try_fold(0usize, |values, item| match item {
            LiteralItem::Block(_, size) => Some(values.checked_sub(*size)? + 1),
            _ => Some(values + 1),
        })?;
        (values == 1).then(|| Literal { items: items.into() })
    }
}

impl LiteralItem {
    fn alone(self) -> Literal {
        Literal { items: [self].into() }
    }
}

/// The shorter side moves, so a literal that is built by wrapping it again and again is not copied
/// each time.
fn concatenate(values: impl IntoIterator<Item = Literal>) -> (VecDeque<LiteralItem>, usize) {
    let mut items = VecDeque::new();
    let mut count = 0;
    for mut value in values {
        if value.items.len() > items.len() {
            std::mem::swap(&mut items, &mut value.items);
            value.items.into_iter().rev().for_each(|earlier| items.push_front(earlier));
        } else {
            items.extend(value.items);
        }
        count += 1;
    }
    (items, count)
}
