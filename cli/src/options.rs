//! The options that several subcommands share.

use clap::{Args, ValueEnum};
use datalang_compiler::{Literal, Options, parse_literal};
use datalang_lab::units::parse_size;
use datalang_vm::{Config, HeapKind, StackScan};

use crate::exit::{Code, Failure};

#[derive(Args, Clone, Copy, Default, PartialEq)]
#[command(next_help_heading = "Compiling")]
pub struct Compiling {
    /// Ignore [@tail_mod_cons] and [@tail_mod_arith]
    #[arg(long)]
    pub no_tmc: bool,
    /// Give each nested constructor a store of its own
    #[arg(long)]
    no_compression: bool,
    /// Refuse a program that has warnings
    #[arg(long)]
    deny_warnings: bool,
}

impl Compiling {
    pub fn options(self) -> Options {
        let mut options = Options::default();
        options.tmc = !self.no_tmc;
        options.compression = !self.no_compression;
        options.deny_warnings = self.deny_warnings;
        options
    }
}

#[derive(Args)]
pub struct Invocation {
    /// Constants in DataLang syntax (1000, -3, '[1; 2]', @succ): none gives (), several a tuple
    #[arg(value_name = "ARG")]
    pub arguments: Vec<String>,
    /// The function to call
    #[arg(long, value_name = "NAME", default_value = "main")]
    pub entry: String,
}

impl Invocation {
    pub fn argument(&self) -> Result<Literal, Failure> {
        let values =
            self.arguments.iter().map(|text| parse_literal(text)).collect::<Result<Vec<_>, _>>();
        values.map(Literal::tuple).map_err(|errors| Failure { code: Code::Usage, ..errors.into() })
    }
}

#[derive(Args)]
#[command(next_help_heading = "The machine")]
pub struct Machine {
    /// Bytes, or K, M, G in powers of 1024, or `unlimited`
    #[arg(long, value_name = "SIZE", default_value = "8M", value_parser = parse_size)]
    stack_limit: u64,
    /// The nursery and the old space together
    #[arg(long, value_name = "SIZE", default_value = "4G", value_parser = parse_size)]
    heap_limit: u64,
    /// `arena` frees nothing until the run ends
    #[arg(long, value_enum, default_value_t = Heap::Generational)]
    heap: Heap,
    /// The young generation
    #[arg(long, value_name = "SIZE", default_value = "2M", value_parser = parse_size)]
    nursery: u64,
    /// `full` rescans every frame at each minor collection, as OCaml does
    #[arg(long, value_enum, default_value_t = Scan::Watermark)]
    stack_scan: Scan,
    /// Stop after N calls, tail calls included
    #[arg(long, value_name = "N", value_parser = parse_count)]
    fuel: Option<u64>,
    /// Check the heap after every collection (for testing the machine)
    #[arg(long, hide = true)]
    verify_heap: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Heap {
    Generational,
    Arena,
}

#[derive(Clone, Copy, ValueEnum)]
enum Scan {
    Watermark,
    Full,
}

impl Machine {
    pub fn config(&self) -> Config {
        let mut config = Config::default();
        config.stack_limit = self.stack_limit;
        config.heap_limit = self.heap_limit;
        config.nursery = self.nursery;
        config.heap = match self.heap {
            Heap::Generational => HeapKind::Generational,
            Heap::Arena => HeapKind::Arena,
        };
        config.stack_scan = match self.stack_scan {
            Scan::Watermark => StackScan::Watermark,
            Scan::Full => StackScan::Full,
        };
        config.fuel = self.fuel;
        config.verify_heap = self.verify_heap;
        config
    }
}

/// As in DataLang, `_` may separate digits.
pub fn parse_count(text: &str) -> Result<u64, &'static str> {
    text.trim()
        .replace('_', "")
        .parse()
        .or(Err("expected a whole number such as 1000 or 1_000_000"))
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Text,
    Json,
}
