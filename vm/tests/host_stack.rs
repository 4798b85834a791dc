//! The host's stack stays flat, whichever dispatcher this build chose. `scripts/consumer.sh` also
//! runs this file as a test of another crate, under Cargo's default profiles.

use datalang_compiler::{Options, Source, compile};
use datalang_vm::{Config, Engine, Literal, Value, Vm};

/// A round is more than a hundred operations.
const ROUNDS: i64 = 1_000_000;

#[test]
fn a_hundred_million_operations_run_on_a_small_host_stack() {
    let source = Source::from_bytes("every_operation.dl", include_str!("every_operation.dl"));
    let module = compile(&source, &Options::default()).unwrap().module;
    let run = move |engine| {
        // A collection unwinds the host's stack, which would hide a slow leak.
        let mut config = Config::default();
        (config.nursery, config.engine) = (128 << 20, engine);
        let mut vm = Vm::new(&module, config).unwrap();
        let argument = Literal::tuple([ROUNDS, 0].map(Literal::int));
        let total = vm.call("main", &argument, &mut std::io::sink()).unwrap();
        assert_eq!(vm.get(&total).unwrap(), Value::Int(18 * ROUNDS));
    };
    let on_both = move || [Engine::Interpreter, Engine::Native].map(run);
    std::thread::Builder::new().stack_size(256 << 10).spawn(on_both).unwrap().join().unwrap();
}

#[test]
fn so_do_the_operations_on_bytes_and_characters() {
    let source = Source::from_bytes("packed_operations.ml", include_str!("packed_operations.ml"));
    let module = compile(&source, &Options::default()).unwrap().module;
    let run = move || {
        let mut config = Config::default();
        (config.nursery, config.engine) = (128 << 20, Engine::Interpreter);
        let mut printed = Vec::new();
        Vm::new(&module, config).unwrap().call("main", &Literal::unit(), &mut printed).unwrap();
        assert_eq!(printed, b"500000");
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap();
}
