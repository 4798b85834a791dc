use std::path::PathBuf;

use datalang_lab::{files, sweep};
use indicatif::{ProgressBar, ProgressStyle};

use crate::exit::Outcome;
use crate::options::{Compiling, Machine, parse_count};
use crate::program::Program;
use crate::terminal;

/// Plot the time and peak stack of your own functions against the size of their input
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  vm sweep examples/sweep.dl --input input --entry natural --entry with_tmc -o sweep"
)]
pub struct Sweep {
    /// Source or bytecode; - is standard input
    file: PathBuf,
    /// The functions to measure
    #[arg(long, value_name = "NAME", required = true, num_args = 1.., value_delimiter = ',')]
    entry: Vec<String>,
    /// A function from a size to the argument [default: the size itself]
    #[arg(long, value_name = "NAME")]
    input: Option<String>,
    /// The sizes to measure at
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = parse_count,
        default_value = "0,1,10,100,1000,10000,100000,1000000")]
    sizes: Vec<u64>,
    /// The folder for time.svg, stack.svg and their CSV
    #[arg(short, long, value_name = "DIR", default_value = "sweep")]
    output: PathBuf,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    compiling: Compiling,
}

impl Sweep {
    pub fn run(mut self) -> Outcome {
        let program = Program::read(&self.file)?;
        let module = program.module(self.compiling)?;
        for function in self.entry.iter().chain(&self.input) {
            program.require_entry(&module, function)?;
        }
        self.sizes.sort();
        self.sizes.dedup();

        let config = self.machine.config();
        let mut sweep = sweep::Sweep::new(&module, &config, &self.entry, self.input.as_deref());
        let style = ProgressStyle::with_template("{bar:30} {msg}").expect("the template is fixed");
        let progress = ProgressBar::new(self.sizes.len() as u64).with_style(style);
        for (done, size) in self.sizes.iter().enumerate() {
            let message = format!("size {size} ({} of {})", done + 1, self.sizes.len());
            if progress.is_hidden() {
                terminal::tell(&format!("{message}\n"));
            }
            progress.set_message(message);
            sweep.measure(*size).map_err(|error| program.failure(&module, &error))?;
            progress.inc(1);
        }
        progress.finish_and_clear();

        files::replace_in(&self.output, sweep.files(&program.name()))?;
        terminal::tell(&format!(
            "wrote time.svg, stack.svg and their CSV to `{}`\n",
            self.output.display()
        ));
        Ok(terminal::show(sweep.table())?)
    }
}
