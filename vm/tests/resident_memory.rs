//! What the process holds, as the kernel sees it. One test, so that no other thread allocates.
#![cfg(target_os = "linux")]

use std::io::sink;

use datalang_compiler::{Options, Source, compile};
use datalang_vm::{Config, Literal, Value, Vm};

const PROGRAM: &str = "
    list |-> fun n -> @upto (n, [])
    upto |-> fun (n, acc) -> if n = 0 then acc else @upto (n - 1, n :: acc)
    sum |-> fun (xs, acc) -> match xs with [] -> acc | x :: xs -> @sum (xs, acc + x)
    churn |-> fun n -> n = 0 || (@make_block 9; @churn (n - 1))";

fn resident_mib() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find(|line| line.starts_with("VmRSS")).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap() >> 10
}

#[test]
fn the_pages_of_a_dead_list_go_back_and_those_of_a_live_one_stay() {
    let module =
        compile(&Source::from_bytes("test.dl", PROGRAM), &Options::default()).unwrap().module;
    let mut vm = Vm::new(&module, Config::default()).unwrap();
    let mut call = |name, n| vm.call(name, &Literal::int(n), &mut sink()).unwrap();

    // With no handle left, the next calls find out at once.
    call("list", 10_000_000);
    assert!(resident_mib() > 220);
    call("list", 1);
    call("list", 1);
    assert!(resident_mib() < 32, "{} MiB", resident_mib());

    // Otherwise it takes a collection, though the program promotes nothing that would ask for one.
    let kept = call("list", 1_000_000);
    call("list", 10_000_000);
    assert!(resident_mib() > 220);
    call("churn", 30_000_000);
    assert!(resident_mib() < 64, "{} MiB", resident_mib());

    let zero = vm.build(&Literal::int(0)).unwrap();
    let sum = vm.call_with("sum", &[&kept, &zero], &mut sink()).unwrap();
    assert_eq!(vm.get(&sum).unwrap(), Value::Int(500_000_500_000));
}
