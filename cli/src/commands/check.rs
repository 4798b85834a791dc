use std::path::PathBuf;

use datalang_check::{Claim, DEFAULT_BUDGET, Verdict};
use datalang_compiler::internal::{Bump, Stages};

use crate::exit::{Code, Failure, Outcome};
use crate::invocation::Invocation;
use crate::options::{Compiling, Machine};
use crate::{terminal, words};

/// Test the paper's theorem on one run: the transformed program does only what the source can
#[derive(clap::Args)]
#[command(
    after_help = "Examples:
  vm check examples/map_tmc.dl 100
  vm check mine.dl --against mine_by_hand.dl 100",
    mut_arg("stack_limit", |limit| limit.default_value("1G"))
)]
pub struct Check {
    /// Source; - is standard input
    #[arg(value_parser = words::path())]
    file: PathBuf,
    #[command(flatten)]
    invocation: Invocation,
    /// Steps of the reference interpreter for each program, over all evaluation orders
    #[arg(long, value_name = "STEPS", default_value_t = DEFAULT_BUDGET, value_parser = words::count)]
    budget: u64,
    /// Check this program as the transformed one, in place of the compiler's own
    #[arg(long, value_name = "FILE", value_parser = words::path())]
    against: Option<PathBuf>,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    compiling: Compiling,
}

impl Check {
    pub fn run(self) -> Outcome {
        let program = self.invocation.read(&self.file, &self.compiling)?;
        let arena = Bump::new();
        let stages = program.stages(&arena)?;
        let other = self
            .against
            .map(|path| self.invocation.read(&path, &self.compiling)?.stages(&arena))
            .transpose()?;
        let Stages { transformed, module, .. } = other.as_ref().unwrap_or(&stages);
        let launch = self.invocation.repeatable_launch(&program, &stages.module)?;

        let claim = Claim { source: &stages.core, transformed, module, launch: &launch };
        let verdict = claim
            .check(self.budget, &self.machine.config())
            .map_err(|error| program.failure(module, &error))?;
        let shown = terminal::show(verdict.to_string());
        match verdict {
            Verdict::Holds { .. } => Ok(shown?),
            Verdict::Inconclusive(_) => Err(Failure::silent(Code::Limit)),
            Verdict::Mismatch { .. } => Err(Failure::silent(Code::Mismatch)),
        }
    }
}
