//! One run of a program, written down so that a tool can repeat it.

use std::io::{Cursor, Write};
use std::sync::Arc;

use datalang_bytecode::{Literal, Module};

use super::error::Error;
use super::vm::Vm;
use crate::config::Config;

#[derive(Clone, Debug)]
pub struct Invocation {
    pub function: String,
    pub argument: Literal,
}

#[derive(Clone, Debug)]
pub struct Launch {
    /// What has to run first, and is not the subject of the run: OCaml's top level.
    pub setup: Option<Invocation>,
    pub entry: Invocation,
    pub input: Arc<[u8]>,
}

impl Launch {
    pub fn new(function: &str, argument: Literal) -> Launch {
        let entry = Invocation { function: function.into(), argument };
        Launch { setup: None, entry, input: Arc::default() }
    }

    /// A new machine with the input.
    pub fn machine(&self, module: &Module, config: Config) -> Result<Vm, Error> {
        let mut vm = Vm::new(module, config)?;
        vm.set_input(Cursor::new(self.input.clone()));
        Ok(vm)
    }

    /// Makes a machine ready for the entry.
    pub fn set_up(&self, vm: &mut Vm, output: &mut dyn Write) -> Result<(), Error> {
        if let Some(Invocation { function, argument }) = &self.setup {
            vm.call(function, argument, output)?;
        }
        Ok(())
    }
}
