//! The machine as a library.

use std::io::sink;

use datalang_compiler::{Options, Source, compile, parse_literal};
use datalang_vm::{Config, ErrorKind, HeapKind, Literal, Module, Value, Vm};

fn module(text: &str) -> Module {
    compile(&Source::from_bytes("test.dl", text), &Options::default()).unwrap().module
}

fn machine(text: &str, configure: impl FnOnce(&mut Config)) -> Vm {
    let mut config = Config::default();
    configure(&mut config);
    Vm::new(&module(text), config).unwrap()
}

#[track_caller]
fn call(vm: &mut Vm, function: &str, argument: &str) -> Result<String, ErrorKind> {
    let result = vm.call(function, &parse_literal(argument).unwrap(), &mut sink());
    result.map(|handle| vm.get(&handle).unwrap().to_string()).map_err(|error| error.kind())
}

const LISTS: &str = "
    down |-> fun n -> if n = 0 then [] else n :: @down (n - 1)
    upto |-> fun (n, acc) -> if n = 0 then acc else @upto (n - 1, n :: acc)
    length |-> fun (xs, n) -> match xs with [] -> n | _ :: xs -> @length (xs, n + 1)
    count |-> fun n -> @length (@upto (n, []), 0)
    same |-> fun v -> @print v; v";

#[test]
fn results_are_read_and_output_is_captured() {
    let mut vm = machine(LISTS, |_| {});
    let mut printed = Vec::new();
    let argument =
        Literal::block("Fresh", [Literal::list([Literal::bool(true)]), Literal::function("down")]);
    let result = vm.call("same", &argument, &mut printed).unwrap();
    assert_eq!(printed, b"{Fresh, [true], @down}\n");
    let Value::Block(block) = vm.get(&result).unwrap() else { panic!("not a block") };
    assert_eq!(
        (block.tag(), block.field(2), block.field(3)),
        ("Fresh", Some(Value::Function("down")), None)
    );
    let Some(Value::Block(cell)) = block.fields().next() else { panic!("not a list") };
    assert_eq!(cell.as_cons(), Some((Value::Bool(true), Value::Unit)));
}

#[test]
fn a_machine_goes_on_after_every_kind_of_failure() {
    for heap in [HeapKind::Generational, HeapKind::Arena] {
        let mut vm = machine(LISTS, |config| {
            (config.stack_limit, config.heap_limit, config.nursery) = (4 << 10, 1 << 20, 4 << 10);
            (config.heap, config.fuel, config.verify_heap) = (heap, Some(60_000), true);
        });
        for (function, argument, kind) in [
            ("down", "1000", ErrorKind::StackOverflow),
            ("count", "50000", ErrorKind::HeapLimit),
            ("count", "31000", ErrorKind::OutOfFuel),
            ("down", "Leaf", ErrorKind::Stuck),
            ("nowhere", "1", ErrorKind::UnknownFunction),
            ("same", "@nowhere", ErrorKind::BadArgument),
        ] {
            assert_eq!(call(&mut vm, function, argument), Err(kind));
            assert_eq!(call(&mut vm, "count", "20000").as_deref(), Ok("20000"), "after {kind:?}");
        }
    }
}

#[test]
fn a_handle_follows_its_value_through_collections() {
    let mut vm = machine(LISTS, |config| (config.nursery, config.verify_heap) = (256, true));
    let garbage = vm.call("down", &Literal::int(50), &mut sink()).unwrap();
    let kept = vm.call("down", &Literal::int(3), &mut sink()).unwrap();
    drop(garbage);
    call(&mut vm, "count", "2000").unwrap();
    assert!(vm.stats().major_collections > 0);
    assert_eq!(vm.get(&kept).unwrap().to_string(), "[3; 2; 1]");
    let zero = vm.build(&Literal::int(0)).unwrap();
    let length = vm.call_with("length", &[&kept, &zero], &mut sink()).unwrap();
    assert_eq!(vm.get(&length).unwrap(), Value::Int(3));
}

#[test]
fn what_is_no_value_of_this_machine_is_refused() {
    let (mut vm, mut other) = (machine(LISTS, |_| {}), machine(LISTS, |_| {}));
    let foreign = other.build(&Literal::list([Literal::unit()])).unwrap();
    assert_eq!(vm.get(&foreign).unwrap_err().kind(), ErrorKind::BadArgument);
    assert_eq!(
        vm.call_with("same", &[&foreign], &mut sink()).unwrap_err().kind(),
        ErrorKind::BadArgument
    );
    for literal in [Literal::int(i64::MAX), Literal::block("Empty", [])] {
        assert_eq!(vm.build(&literal).unwrap_err().kind(), ErrorKind::BadArgument);
    }
}

#[test]
fn a_failure_has_a_position() {
    let mut vm = machine("main |-> fun f ->\n  1 + f 2", |_| {});
    let error = vm.call("main", &Literal::function("fail"), &mut sink()).unwrap_err();
    assert_eq!(
        (error.to_string().as_str(), error.position()),
        ("stuck: @fail 2", Some("test.dl:2:7"))
    );
}

#[test]
fn threads_share_a_module() {
    let module = module(LISTS);
    std::thread::scope(|scope| {
        for size in ["1000", "200000"] {
            let module = &module;
            scope.spawn(move || {
                assert_eq!(
                    call(&mut Vm::new(module, Config::default()).unwrap(), "count", size).unwrap(),
                    size
                )
            });
        }
    });
}

#[test]
fn the_peak_is_exactly_the_limit_that_is_needed_with_or_without_statistics() {
    let mut measuring = machine(LISTS, |config| config.statistics = true);
    call(&mut measuring, "down", "100").unwrap();
    let peak = measuring.stats().peak_stack_bytes;
    for statistics in [false, true] {
        let under = |limit| {
            call(
                &mut machine(LISTS, |config| {
                    (config.stack_limit, config.statistics) = (limit, statistics)
                }),
                "down",
                "100",
            )
        };
        assert!(under(peak).is_ok());
        assert_eq!(under(peak - 1), Err(ErrorKind::StackOverflow));
    }
}

#[test]
fn a_dead_slot_keeps_nothing_alive_in_a_frame_of_any_size() {
    for padding in [0, 70, 1000] {
        let lets: String =
            (0..padding).map(|index| format!("let x{index} = @count 1 in ")).collect();
        let sum: String = (0..padding).map(|index| format!(" + 0 * x{index}")).collect();
        let main = format!(
            "main |-> fun n -> {lets} let xs = @upto (n, []) in @length (xs, 0) + @count n {sum}"
        );
        let mut vm = machine(&(main + LISTS), |config| {
            (config.heap_limit, config.nursery) = (3 << 20, 64 << 10)
        });
        assert_eq!(
            call(&mut vm, "main", "100000").as_deref(),
            Ok("200000"),
            "{padding} other slots"
        );
    }
}

#[test]
fn a_tuple_of_arguments_may_be_larger_than_the_nursery() {
    let text = format!("last |-> fun t -> @count 1000; t.(600) {LISTS}");
    let mut vm = machine(&text, |config| (config.nursery, config.verify_heap) = (4 << 10, true));
    for _ in 0..20 {
        let young = vm.call("down", &Literal::int(2), &mut sink()).unwrap();
        let last = vm.call_with("last", &[&young; 600], &mut sink()).unwrap();
        assert_eq!(vm.get(&last).unwrap(), vm.get(&young).unwrap());
        assert_eq!(vm.get(&last).unwrap().to_string(), "[2; 1]");
    }
}
