//! What is said about one recursion.

use std::rc::Rc;

use datalang_bytecode::internal::Obstacle;
use datalang_compiler::internal::Edited;

const TRIED: &str = "on a copy, that edit bounded this recursion; `vm fix` makes it";

#[derive(Clone, Default)]
pub struct Advice {
    /// Why no edit bounds it, if none does.
    pub cause: Option<String>,
    pub help: String,
    /// What else there is to know before following the help.
    pub remarks: Vec<String>,
    /// The files after the help's edit, if that alone bounds the recursion.
    pub cured: Option<Rc<Edited>>,
}

impl Advice {
    /// The lines of a report, and whether each is the help or a note.
    pub fn lines(&self) -> impl Iterator<Item = (&str, bool)> {
        let mut lines = Vec::from_iter(self.cause.iter().map(|cause| (&**cause, false)));
        lines.push((&self.help, true));
        lines.extend(self.remarks.iter().map(|remark| (&**remark, false)));
        lines.extend(self.cured.as_ref().map(|_| (TRIED, false)));
        lines.into_iter()
    }

    pub(crate) fn none(why: &str) -> Advice {
        let cause = Some(format!("no cure was found, because {why}"));
        Advice { cause, help: "raise `--stack-limit`".into(), ..Advice::default() }
    }

    /// For bytecode whose source is not at hand. `file` is that source's name.
    pub fn without_source(obstacle: Option<Obstacle>, is_ocaml: bool, file: &str) -> Advice {
        let tries = |attribute| {
            format!(
                "`{attribute}` is made for such calls; `vm fix` tries it on the source, `{file}`"
            )
        };
        let help = match obstacle {
            Some(Obstacle::Constructor) => tries("[@tail_mod_cons]"),
            Some(Obstacle::Arithmetic) if !is_ocaml => tries("[@tail_mod_arith]"),
            _ => format!("`vm explain` on the source, `{file}`, tells what can be done"),
        };
        Advice { help, ..Advice::default() }
    }
}
