//! Why the runs with and without TMC are alike.

use datalang_vm::Module;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sameness {
    NothingTransformed,
    NothingThatRan,
}

impl Sameness {
    pub fn remark(self) -> &'static str {
        match self {
            Sameness::NothingTransformed => {
                "Nothing was transformed: both sides run the same code. `vm explain` tells what could be."
            }
            Sameness::NothingThatRan => {
                "Nothing that ran was transformed: both sides make the same calls, blocks and stores. \
                 Try `--entry` on a marked function."
            }
        }
    }
}

pub fn is_same_code(modules: [&Module; 2]) -> bool {
    let [without, with] =
        modules.map(|module| module.image().functions.iter().map(|function| &function.code));
    without.eq(with)
}
