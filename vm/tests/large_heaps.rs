//! The collector and the printer at full size.

use std::io::sink;

use datalang_compiler::{Options, Source, compile};
use datalang_vm::{Config, Handle, Literal, Value, Vm};

fn run(text: &str, config: Config) -> (Vm, Handle) {
    let module = compile(&Source::from_bytes("test.dl", text), &Options::default()).unwrap().module;
    let mut vm = Vm::new(&module, config).unwrap();
    let result = vm.call("main", &Literal::unit(), &mut sink()).unwrap();
    (vm, result)
}

#[test]
fn ten_gigabytes_pass_through_a_heap_of_64_megabytes() {
    // Each list is 10 MB, and lives long enough to be promoted.
    let text = "
        grow |-> fun (n, acc) -> if n = 0 then acc else @grow (n - 1, {Cell, n, n, n, acc})
        main |-> fun () -> @loop (1000, ())
        loop |-> fun (n, last) -> if n = 0 then last.(1) else @loop (n - 1, @grow (262_144, []))";
    let mut config = Config::default();
    (config.heap_limit, config.statistics) = (64 << 20, true);
    let (vm, result) = run(text, config);
    assert_eq!(vm.get(&result).unwrap(), Value::Int(1));
    assert!(vm.stats().allocated_words * 8 > 10_000_000_000);
    assert!(vm.stats().promoted_words * 8 > 5_000_000_000);
}

#[test]
fn a_value_ten_million_deep_is_collected_and_printed_on_a_small_host_stack() {
    let deep = || {
        let text = "
            wrap |-> fun (n, v) -> if n = 0 then v else @wrap (n - 1, {B, v})
            main |-> fun () -> @wrap (10_000_000, 0)";
        let (vm, result) = run(text, Config::default());
        assert!(vm.stats().major_collections > 0);
        vm.get(&result).unwrap().to_string()
    };
    let printed =
        std::thread::Builder::new().stack_size(512 << 10).spawn(deep).unwrap().join().unwrap();
    assert!(printed == "{B, ".repeat(10_000_000) + "0" + &"}".repeat(10_000_000));
}
