//! OCaml's strings, characters and floats, which the machine packs, as the collector and a host see them.

use std::io::sink;

use datalang_bytecode::float;
use datalang_compiler::{Options, Source, compile};
use datalang_vm::{Block, Config, Engine, ErrorKind, Handle, Literal, Value, Vm};

/// With its top level run.
fn machine(text: &str, configure: impl FnOnce(&mut Config)) -> Vm {
    let source = Source::from_bytes("test.ml", text);
    let mut config = Config::default();
    configure(&mut config);
    let mut vm = Vm::new(&compile(&source, &Options::default()).unwrap().module, config).unwrap();
    vm.call("main", &Literal::unit(), &mut sink()).unwrap();
    vm
}

fn string(bytes: &[u8]) -> Literal {
    Literal::block("\"\"", bytes.iter().map(|byte| Literal::int((*byte).into())))
}

fn block<'vm>(vm: &'vm Vm, handle: &Handle) -> Block<'vm> {
    let Value::Block(block) = vm.get(handle).unwrap() else { panic!("not a block") };
    block
}

fn integers(block: Block) -> Vec<i64> {
    let integer = |field| if let Value::Int(value) = field { value } else { panic!("{field}") };
    block.fields().map(integer).collect()
}

#[test]
fn a_host_passes_and_reads_them_as_blocks_of_integers() {
    let text = r#"
        let shout s = match s with "hi" -> s ^ "!" | _ -> "?"
        let next c = match c with 'a' .. 'y' -> Char.chr (Char.code c + 1) | _ -> '?'"#;
    let mut vm = machine(text, |_| {});
    let shouted = vm.call("shout", &string(b"hi"), &mut sink()).unwrap();
    let shouted = block(&vm, &shouted);
    assert_eq!((shouted.tag(), integers(shouted)), ("\"\"", vec![104, 105, 33]));
    assert_eq!((shouted.field(0), shouted.field(4)), (Some(Value::Tag("\"\"")), None));

    let letter =
        vm.call("next", &Literal::block("<char>", [Literal::int(97)]), &mut sink()).unwrap();
    let letter = block(&vm, &letter);
    assert_eq!((letter.tag(), integers(letter)), ("<char>", vec![98]));
}

#[test]
fn a_float_is_a_block_to_a_host_and_is_allocated_only_if_it_is_not_small() {
    let mut vm = machine("let square x = x *. x", |config| config.statistics = true);
    for (number, allocated) in [(1.5f64, 0), (0.0, 0), (f64::INFINITY, 0), (1e15, 1), (1e-15, 1)] {
        let halves = |number: f64| float::halves(number.to_bits());
        let argument = Literal::block("<float>", halves(number).map(Literal::int));
        vm.reset_stats();
        let square = vm.call("square", &argument, &mut sink()).unwrap();
        assert_eq!(vm.stats().allocated_blocks, allocated, "{number}");
        let square = block(&vm, &square);
        assert_eq!((square.tag(), integers(square)), ("<float>", halves(number * number).into()));
    }
}

#[test]
fn a_float_can_be_raised() {
    let text = "let twice n = try raise (float_of_int n *. 2.) with x -> int_of_float x";
    let mut vm = machine(text, |config| config.engine = Engine::Native);
    let result = vm.call("twice", &Literal::int(21), &mut sink()).unwrap();
    assert_eq!(vm.get(&result).unwrap().to_string(), "42");
}

#[test]
fn small_floats_leave_no_gap_in_the_heap_when_native_code_gives_up() {
    let text = "
        let effects = ref 0
        let stuck n other =
          let x = float_of_int n in
          let floats = (x +. 1., (x +. 2., (x +. 3., (x +. 4., (x +. 5., x +. 6.))))) in
          incr effects;
          let next = other + 1 in
          (next, floats)
        let rec range n = if n = 0 then [] else n :: range (n - 1)";
    let mut vm = machine(text, |config| {
        (config.nursery, config.verify_heap, config.engine) = (48, true, Engine::Native)
    });
    // What stays alive puts off the major collection, which would close a gap.
    let kept = vm.call("range", &Literal::int(100), &mut sink()).unwrap();
    for _ in 0..10 {
        let argument = Literal::tuple([Literal::int(1), Literal::unit()]);
        assert_eq!(vm.call("stuck", &argument, &mut sink()).unwrap_err().kind(), ErrorKind::Stuck);
    }
    assert_eq!(block(&vm, &kept).field(1), Some(Value::Int(100)));
}

#[test]
fn a_string_takes_a_byte_for_each_character_and_a_character_nothing() {
    let text = "
        let rec last s i c = if i = String.length s then c else last s (i + 1) s.[i]
        let make n = last (String.make n 'x') 0 ' '";
    let mut vm = machine(text, |config| config.statistics = true);
    vm.reset_stats();
    vm.call("make", &Literal::int(80_000), &mut sink()).unwrap();
    assert_eq!((vm.stats().allocated_blocks, vm.stats().allocated_words), (1, 10_001));
}

#[test]
fn bytes_that_look_like_pointers_or_headers_stay_as_they_are() {
    let text = "
        let fresh n = [ n ]
        let rec churn s n garbage =
          if n = 0 then s
          else churn (String.sub s 0 (String.length s)) (n - 1) (if n mod 50 = 0 then [] else s :: garbage)";
    for engine in [Engine::Interpreter, Engine::Native] {
        let mut vm = machine(text, |config| {
            (config.nursery, config.verify_heap, config.engine) = (1024, true, engine)
        });
        let young = vm.call("fresh", &Literal::int(1), &mut sink()).unwrap();
        let old = vm.build(&Literal::list([Literal::int(1)])).unwrap();
        let near =
            |handle| (0..20).map(|words| block(&vm, handle).address() as u64 + 8 * words).collect();
        let packed_header = 1000 << 32 | 0b110;
        let words: Vec<u64> = [near(&young), near(&old), vec![packed_header]].concat();
        let bytes: Vec<_> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        drop((young, old));

        let argument = Literal::tuple([string(&bytes), Literal::int(1000), Literal::unit()]);
        let copy = vm.call("churn", &argument, &mut sink()).unwrap();
        assert!(vm.stats().major_collections > 10, "{:?}", vm.stats());
        assert_eq!(integers(block(&vm, &copy)), Vec::from_iter(bytes.into_iter().map(i64::from)));
    }
}

#[test]
fn a_file_is_opened_only_if_the_host_allows_it() {
    let text = r#"
        let first_line path = try input_line (open_in path) with Sys_error _ -> "refused"
        let exists path = Sys.file_exists path"#;
    let path = string(concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml").as_bytes());
    for (is_allowed, expected) in
        [(false, ["\"refused\"", "false"]), (true, ["\"[package]\"", "true"])]
    {
        let mut vm = machine(text, |config| config.reads_files |= is_allowed);
        let found = ["first_line", "exists"].map(|function| {
            let result = vm.call(function, &path, &mut sink()).unwrap();
            vm.get(&result).unwrap().to_string()
        });
        assert_eq!(found, expected);
    }
}
