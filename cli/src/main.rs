//! The `vm` command.

mod commands;
mod exit;
mod options;
mod program;
mod terminal;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;
use datalang_vm::internal::Supervised;

#[global_allocator]
static ALLOCATOR: Supervised = Supervised { on_refusal: exit::out_of_memory };

/// Compiles and runs DataLang, the language of "Tail Modulo Cons, OCaml, and Relational
/// Separation Logic", on a machine with a bounded stack
#[derive(Parser)]
#[command(
    name = "vm",
    version,
    after_help = "\
Example:
  vm compare examples/map_tmc.dl

Exit codes:
  0 done   1 input refused   2 wrong usage   3 stack overflow   4 stuck
  5 heap limit, fuel or budget reached   6 `check` found a mismatch"
)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    exit::report_refused_host_stack();
    let cli = Cli::parse_from(std::env::args_os().map(shield_negative_number));
    cli.command.run().map_or_else(exit::Failure::report, |()| ExitCode::SUCCESS)
}

/// No option starts with a digit, so `-3` and `-1_000` are arguments. A space keeps them so.
fn shield_negative_number(argument: OsString) -> OsString {
    match argument.as_encoded_bytes() {
        [b'-', b'0'..=b'9', ..] => format!(" {}", argument.display()).into(),
        _ => argument,
    }
}
