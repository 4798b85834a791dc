//! The embedding API at sizes where quadratic work would not end in any useful time.

use std::io::sink;

use datalang_compiler::{Options, Source, compile};
use datalang_vm::{Config, HeapKind, Literal, Value, Vm};

const MANY: i64 = 1_000_000;

fn machine(heap: HeapKind) -> Vm {
    let text = "box |-> fun n -> {Box, n}
        sum |-> fun (xs, acc) -> match xs with [] -> acc | x :: xs -> @sum (xs, acc + x)";
    let module = compile(&Source::from_bytes("test.dl", text), &Options::default()).unwrap().module;
    let mut config = Config::default();
    // A collection at every other call must not look at every handle either.
    (config.heap, config.nursery) = (heap, 32);
    Vm::new(&module, config).unwrap()
}

#[test]
fn a_literal_is_built_by_wrapping_it_a_million_times() {
    let cons = |tail, head| Literal::block("CONS", [Literal::int(head), tail]);
    let wrapped = (0..MANY).rev().fold(Literal::unit(), cons);
    assert!(wrapped == Literal::list((0..MANY).map(Literal::int)));
    let mut vm = machine(HeapKind::Generational);
    let sum = vm.call("sum", &Literal::tuple([wrapped, Literal::int(0)]), &mut sink()).unwrap();
    assert_eq!(vm.get(&sum).unwrap(), Value::Int(MANY * (MANY - 1) / 2));
}

#[test]
fn a_host_keeps_the_handles_of_a_million_calls() {
    for heap in [HeapKind::Generational, HeapKind::Arena] {
        let mut vm = machine(heap);
        let mut kept = Vec::new();
        for number in 0..MANY {
            let argument = vm.build(&Literal::int(number)).unwrap();
            kept.push(vm.call_with("box", &[&argument], &mut sink()).unwrap());
        }
        for (number, handle) in (0..).zip(&kept) {
            let Value::Block(block) = vm.get(handle).unwrap() else { panic!("not a block") };
            assert_eq!(block.field(1), Some(Value::Int(number)));
        }
    }
}
