//! A verified program.

use std::sync::Arc;

use crate::format::{self, FormatError};
use crate::image::Image;
use crate::operand::FunctionId;
use crate::verify::{VerifyError, verify};

/// A program that has passed the verifier. Cloning is cheap, and threads may share it.
#[derive(Clone, Debug)]
pub struct Module(Arc<Verified>);

#[derive(Debug)]
struct Verified {
    image: Image,
    max_heights: Vec<u32>,
}

impl Module {
    /// Decodes and verifies the contents of a `.bc` file, which need not be trusted.
    pub fn from_bytes(bytes: &[u8]) -> Result<Module, FormatError> {
        Ok(Module::verify(format::decode(bytes)?)?)
    }

    /// The contents of a `.bc` file. Equal programs give equal bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.image().encode()
    }

    /// The names of the functions that can be called.
    pub fn function_names(&self) -> impl Iterator<Item = &str> {
        self.image().functions.iter().map(|function| function.name.as_str())
    }

    #[doc(hidden)]
    pub fn verify(image: Image) -> Result<Module, VerifyError> {
        let max_heights = verify(&image)?;
        Ok(Module(Arc::new(Verified { image, max_heights })))
    }

    #[doc(hidden)]
    pub fn image(&self) -> &Image {
        &self.0.image
    }

    pub(crate) fn max_height(&self, function: FunctionId) -> u32 {
        self.0.max_heights[function.index()]
    }
}
