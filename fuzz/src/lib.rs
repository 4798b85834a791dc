//! What the fuzz targets do with an input. The seeded tests call the same functions.

mod builder;
mod oracle;

use std::path::Path;

use datalang_bytecode::internal::{HEADER_BYTES, seal};
use datalang_compiler::internal::{Bump, Entries, parse_constant, print_program, run_stages};
use datalang_compiler::{Language, Options, Source, compile, parse_literal};
use datalang_lab::explain::explain;
use datalang_lab::failure::report;
use datalang_lab::places::Places;
use datalang_vm::{Config, ErrorKind, Literal, Module, StackScan, Vm};
use oracle::Oracle;

const FUEL: u64 = 300;

/// How far an input came.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reached {
    Refused,
    Ran,
}

/// Any bytes as source: a message, or a program that prints, compiles again and runs.
pub fn source(input: &[u8]) -> Reached {
    // An include must not wander off into the machine's own files.
    if input.contains(&b'/')
        && input.iter().any(|byte| matches!(byte, b'"' | 0x93 | 0x94 | 0x9c | 0x9d | 0x1c | 0x1d))
    {
        return Reached::Refused;
    }
    _ = parse_literal(&String::from_utf8_lossy(input)).map_err(|errors| errors.to_string());
    let source = Source::from_bytes("nowhere/fuzz.dl", input);
    compiled(&source, &Options::default()).map_or(Reached::Refused, |module| run(&module))
}

/// The same for OCaml, which `vm explain` compiles in a way of its own.
pub fn ocaml(input: &[u8]) -> Reached {
    let (source, mut options) = (Source::from_bytes("nowhere/fuzz.ml", input), Options::default());
    options.language = Some(Language::Ocaml);
    let Some(module) = compiled(&source, &options) else {
        options.entries = Entries::Unrun;
        compiled(&source, &options);
        return Reached::Refused;
    };
    _ = parse_constant(&String::from_utf8_lossy(input), &module)
        .map_err(|errors| errors.to_string());
    run(&module)
}

fn compiled(source: &Source, options: &Options) -> Option<Module> {
    let arena = Bump::new();
    let stages = match run_stages(&arena, source, options) {
        Ok(stages) => stages,
        Err(errors) => {
            let text = errors.to_string();
            assert!(!text.is_empty() && !text.contains("cannot generate"), "{text}");
            return None;
        }
    };
    stages.warnings.to_string();
    stages.advice.to_string();
    explain(&stages, Path::new("")).text(false);
    for printed in [print_program(&stages.core, true), print_program(&stages.transformed, false)] {
        if let Err(errors) =
            compile(&Source::from_bytes("printed.dl", printed), &Options::default())
        {
            panic!("the printed program does not compile:\n{errors}");
        }
    }
    Some(Module::from_bytes(&stages.module.to_bytes()).expect("the compiler's own output"))
}

/// Any bytes as bytecode. A file keeps its payload and gets a right checksum. Anything else steers
/// a builder of code that passes the verifier, or just fails to.
pub fn bytecode(input: &[u8]) -> Reached {
    let file = match input {
        [0x89, ..] => {
            _ = Module::from_bytes(input);
            seal(input.get(HEADER_BYTES..).unwrap_or_default())
        }
        _ => builder::image(input).encode(),
    };
    let Ok(module) = Module::from_bytes(&file) else { return Reached::Refused };
    module.to_string();
    run(&module)
}

/// Runs the first functions with a collection at nearly every allocation, against the oracle.
fn run(module: &Module) -> Reached {
    let mut config = Config::default();
    // Each verification walks the whole heap and stack, so both are kept small.
    (config.stack_limit, config.heap_limit, config.nursery) = (16 << 10, 4 << 10, 48);
    config.verify_heap = true;
    if module.image().functions.len().is_multiple_of(4) {
        config.stack_scan = StackScan::Full;
    }
    let plain = Vm::new(module, config.clone());
    config.fuel = Some(FUEL);
    let (Ok(counted), Ok(plain)) = (Vm::new(module, config), plain) else {
        return Reached::Refused;
    };
    let mut machines = [counted, plain].map(|vm| (vm, Oracle::new(module.image())));

    for (index, function) in module.image().functions.iter().enumerate().take(6) {
        let arguments = (0..function.arity).map(|number| Literal::int(number.into()));
        let argument = Literal::tuple(arguments);
        // The machine without fuel runs only what the one with fuel has seen end.
        for (vm, oracle) in &mut machines {
            let result = vm.call(&function.name, &argument, &mut [0; 2048].as_mut_slice());
            let mut met_limit = vm.stats().caught_overflows > 0;
            if let Err(error) = &result {
                report(error, Places::new(module, Path::new("")), false);
                let is_own_doing = matches!(error.kind(), ErrorKind::Stuck | ErrorKind::Exit(_));
                met_limit |= !is_own_doing && vm.uncaught().is_none();
            }
            if met_limit {
                // The oracle has no limits, and what this run left in the global is lost to it.
                return Reached::Ran;
            }
            let returned =
                result.as_ref().ok().map(|handle| vm.get(handle).expect("its own handle"));
            oracle.assert_agrees(index, returned.or(vm.uncaught()), vm.uncaught().is_some());
        }
    }
    Reached::Ran
}
