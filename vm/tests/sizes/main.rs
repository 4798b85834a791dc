//! Large programs through the Rust API, on the stack that a new thread gets by default.
//! `scripts/consumer.sh` also runs these from another crate without optimisation, where frames are
//! largest and no call becomes a jump.

mod programs;

use datalang_compiler::{Options, Source, compile, parse_literal};
use datalang_vm::{Config, Literal, Module, Value, Vm};
use programs::Large;

fn on_a_default_thread(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn machine(text: &str) -> Vm {
    let module = compile(&Source::from_bytes("big.dl", text), &Options::default()).unwrap().module;
    assert!(module.to_string().contains("main: arity"));
    Vm::new(&Module::from_bytes(&module.to_bytes()).unwrap(), Config::default()).unwrap()
}

fn assert_runs(Large { text, result }: Large) {
    on_a_default_thread(move || {
        let mut vm = machine(&text);
        let found = vm.call("main", &Literal::unit(), &mut std::io::sink()).unwrap();
        assert_eq!(vm.get(&found).unwrap(), Value::Int(result as i64));
    });
}

programs::test_each!(assert_runs);

#[test]
fn nesting_past_the_limit_is_an_error() {
    on_a_default_thread(|| {
        for opening in ["(", "[", "not ", "1 :: "] {
            let text = format!("main |-> fun () -> {}", opening.repeat(300_000));
            let errors = compile(&Source::from_bytes("deep.dl", text), &Options::default());
            assert!(errors.unwrap_err().to_string().contains("nested more than 250000 levels"));
        }
    });
}

#[test]
fn a_long_pattern_in_ocaml_s_syntax_is_an_error() {
    on_a_default_thread(|| {
        let text = format!("main |-> fun x -> match x with {}-> 1", "Some ".repeat(100_000));
        let errors = compile(&Source::from_bytes("long.dl", text), &Options::default());
        assert!(errors.unwrap_err().to_string().contains("write `{Some, Some}`"));
    });
}

#[test]
fn a_deep_constant_is_read_and_printed() {
    on_a_default_thread(|| {
        let text = "[".repeat(100_000) + "1" + &"]".repeat(100_000);
        let literal = parse_literal(&(text.clone() + &"(* c *)".repeat(100_000))).unwrap();
        let mut vm = machine("main |-> fun v -> v");
        let found = vm.call("main", &literal, &mut std::io::sink()).unwrap();
        assert!(vm.get(&found).unwrap().to_string() == text);
    });
}
