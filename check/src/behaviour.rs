//! What can be seen of a run that ends.

use std::collections::HashMap;
use std::fmt::Write;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Behaviour {
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
    pub ending: Ending,
}

/// Values are written so that two are equal exactly if they differ only in the names of blocks.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    Stuck,
    Returns(String),
    Raises(String),
    Exits(i64),
}

impl Behaviour {
    /// What was printed, then how the run ended.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (verb, bytes) in [("prints", &self.output), ("reports", &self.errors)] {
            let text = String::from_utf8_lossy(bytes);
            lines.extend(text.lines().map(|line| format!("{verb} {line}")));
        }
        lines.push(match &self.ending {
            Ending::Stuck => "stuck".into(),
            Ending::Returns(value) => format!("returns {value}"),
            Ending::Raises(value) => format!("raises {value}"),
            Ending::Exits(code) => format!("exits with {code}"),
        });
        lines
    }
}

pub enum Node<'a, V> {
    Constant(String),
    Block { identity: usize, tag: &'a str, fields: Vec<V> },
}

/// A heap, the reference's or the machine's.
pub trait Graph {
    type Value: Copy;
    fn node(&self, value: Self::Value) -> Node<'_, Self::Value>;
}

/// A text that is equal for two values exactly if they are the same up to a renaming of blocks.
/// A block that is reached twice gets a label: `{PAIR, #1={Box, 0}, #1}`.
pub fn canonical<G: Graph>(graph: &G, root: G::Value) -> String {
    let mut shared: HashMap<usize, bool> = HashMap::new();
    let mut pending = vec![root];
    while let Some(value) = pending.pop() {
        if let Node::Block { identity, fields, .. } = graph.node(value)
            && !*shared.entry(identity).and_modify(|shared| *shared = true).or_default()
        {
            pending.extend(fields);
        }
    }

    let (mut text, mut labels) = (String::new(), HashMap::new());
    // `None` closes a block.
    let mut pending = vec![Some(root)];
    while let Some(task) = pending.pop() {
        let Some(value) = task else {
            text.push('}');
            continue;
        };
        if !text.is_empty() {
            text += ", ";
        }
        match graph.node(value) {
            Node::Constant(constant) => text += &constant,
            Node::Block { identity, .. } if labels.contains_key(&identity) => {
                _ = write!(text, "#{}", labels[&identity])
            }
            Node::Block { identity, tag, fields } => {
                if shared[&identity] {
                    labels.insert(identity, labels.len() + 1);
                    _ = write!(text, "#{}=", labels.len());
                }
                _ = write!(text, "{{{tag}");
                pending.push(None);
                pending.extend(fields.into_iter().rev().map(Some));
            }
        }
    }
    text
}
