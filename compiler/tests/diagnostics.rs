//! Every diagnostic, as the user sees it.

use datalang_compiler::{Options, Source, compile};

macro_rules! diagnostics {
    ($($test:ident: $text:expr => [$($name:literal),*];)*) => {$(
        #[test]
        fn $test() {
            let diagnostics = match compile(&Source::from_bytes("test.dl", $text), &Options::default()) {
                Ok(compiled) => compiled.warnings,
                Err(errors) => errors,
            };
            assert_eq!(Vec::from_iter(diagnostics.names()), [$($name),*], "{diagnostics}");
            insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(diagnostics) });
        }
    )*};
}

diagnostics! {
    errors_in_several_definitions:
        "a |-> fun x -> (x +\nb |-> fun x y -> x\nc |-> fun x -> if x then 1\nd |-> fun x -> x)\ne |-> fun x -> 1"
        => ["syntax", "syntax", "syntax", "syntax"];
    unclosed_comment: "main |-> fun () -> 1 (* a (* b *)" => ["syntax"];
    stray_character: "main |-> fun () ->\n\t1 § 2" => ["syntax"];
    bad_number: "main |-> fun () -> 0x10" => ["syntax"];
    assigned_variable: "main |-> fun x -> x<-1" => ["syntax"];
    closure: "main |-> fun x -> @main (fun y -> y)" => ["syntax"];
    ocaml: "let[@tail_mod_cons] rec map f = function\n| [] -> []" => ["syntax"];
    empty: "(* nothing yet *)" => ["empty"];
    binary: b"\x7fELF\x02\x01\x01\0\0\0" => ["not-source"];
    missing_include: "include \"lists.dl\"\nmain |-> fun () -> 1" => ["missing-include"];
    literal_out_of_range: "main |-> fun () -> 4611686018427387904" => ["literal-out-of-range"];
    too_many_fields: format!("main |-> fun () -> (0{})", ",\n0".repeat(65_000)) => ["limit"];
    too_deep: format!("main |-> fun () ->{}", "\n-".repeat(300_000)) => ["limit"];
    too_large: " ".repeat(33 << 20) => ["limit"];

    function_without_at: "map |-> fun xs -> map xs" => ["unbound-variable"];
    misspelt_variable: "main |-> fun list -> lsit" => ["unbound-variable"];
    variable_with_at: "main |-> fun f -> @f 1" => ["unknown-function"];
    misspelt_function: "length |-> fun xs -> @lenght xs" => ["unknown-function"];
    misspelt_first_attribute: "[@tail_mod_con]\nmain |-> fun () -> 1" => ["unknown-attribute"];
    misspelt_later_attribute: "a |-> fun () -> 1\n[@tail_mod_con]\nb |-> fun () -> 1" => ["unknown-function"];
    misspelt_call_attribute: "main |-> fun x -> @main[@tail_call] x" => ["unknown-function"];
    misplaced_attribute: "main |-> fun x -> (@main x)[@tailcall]" => ["misplaced-attribute"];
    defined_twice: "f |-> fun x -> 1\nf |-> fun x -> 2" => ["duplicate-definition"];
    bound_twice: "main |-> fun (x, x) -> x" => ["duplicate-variable"];
    unbalanced_or: "main |-> fun ({A, x} | {B, y}) -> 1" => ["or-pattern-variables"];

    ambiguous: "[@tail_mod_cons]\nf |-> fun x ->\n  {T, @f x, x :: @f x,\n    if x then @f x else []}" => ["ambiguous-tmc"];
    ambiguous_operator: "[@tail_mod_arith]\nfib |-> fun n -> @fib (n - 1) + @fib (n - 2)" => ["ambiguous-tmc"];
    conflicting: "[@tail_mod_cons]\nf |-> fun x -> {T, @f[@tailcall] x, @f x, @f[@tailcall] x}" => ["conflicting-tailcalls"];
    breaks_tailcall:
        "[@tail_mod_cons]\nf |-> fun (g, x) ->\n  if x = 0 then @h x\n  else if x = 1 then g x\n  else x :: @f (g, x)\nh |-> fun x -> x"
        => ["tmc-breaks-tailcall", "tmc-breaks-tailcall"];
    breaks_tailcall_once_though_inlined_twice:
        "[@inline]\nh |-> fun g -> g 0\n[@tail_mod_arith]\nf |-> fun g -> if g then @h g else if g then @h g else 1 + @f g"
        => ["tmc-breaks-tailcall"];
    unused_attribute: "[@tail_mod_cons]\nf |-> fun x -> let r = @f x in r :: r" => ["unused-tmc-attribute"];
    constant_stack:
        "[@constant_stack]\nmain |-> fun n -> @f n\nf |-> fun n -> if n = 0 then [] else n :: @g n\ng |-> fun n -> @f (n - 1)"
        => ["constant-stack"];
    constant_stack_through_a_stored_pointer:
        "[@constant_stack]\nf |-> fun n -> let box = {Box, @f} in 1 + box.(1) (n - 1)" => ["constant-stack"];
    constant_stack_where_it_names_a_function:
        "[@constant_stack]\nconstant_stack |-> fun n -> n" => ["unknown-attribute"];
    wrong_expectation: "f |-> fun x -> x :: @f[@tailcall] x\ng |-> fun x -> @print[@tailcall] x; @g[@tailcall] x"
        => ["wrong-tailcall-expectation", "wrong-tailcall-expectation"];
}
