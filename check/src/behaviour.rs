//! What can be seen of a run that ends.

use crate::snapshot::Snapshot;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Behaviour {
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
    pub ending: Ending,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    Stuck,
    Returns(Snapshot),
    Raises(Snapshot),
    Exits(i64),
}

impl Behaviour {
    /// What was printed, then how the run ended.
    pub fn lines(&self, write: &dyn Fn(&Snapshot) -> String) -> Vec<String> {
        let mut lines = Vec::new();
        for (verb, bytes) in [("prints", &self.output), ("reports", &self.errors)] {
            let text = String::from_utf8_lossy(bytes);
            lines.extend(text.lines().map(|line| format!("{verb} {line}")));
        }
        lines.push(match &self.ending {
            Ending::Stuck => "stuck".into(),
            Ending::Returns(value) => format!("returns {}", write(value)),
            Ending::Raises(value) => format!("raises {}", write(value)),
            Ending::Exits(code) => format!("exits with {code}"),
        });
        lines
    }
}
