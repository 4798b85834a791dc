//! Each trial compiles the whole program, so many recursions would take the square of its size.

use std::cell::Cell;

use datalang_compiler::internal::SourceMap;

/// However large the program is, it may be compiled this often.
const MIN_COPIES: usize = 12;

/// How many more bytes of source may be compiled.
pub struct Budget {
    bytes: Cell<usize>,
    copies: Cell<usize>,
}

#[derive(Debug)]
pub struct OutOfBudget;

impl Budget {
    pub fn new(bytes: usize) -> Budget {
        Budget { bytes: Cell::new(bytes), copies: Cell::new(0) }
    }

    pub fn check(&self) -> Result<(), OutOfBudget> {
        let is_spent = self.bytes.get() == 0 && self.copies.get() >= MIN_COPIES;
        if is_spent { Err(OutOfBudget) } else { Ok(()) }
    }

    pub fn spend(&self, sources: &SourceMap) -> Result<(), OutOfBudget> {
        self.check()?;
        let size = sources.files().iter().map(|file| file.text.len()).sum();
        self.bytes.set(self.bytes.get().saturating_sub(size));
        self.copies.set(self.copies.get() + 1);
        Ok(())
    }
}
