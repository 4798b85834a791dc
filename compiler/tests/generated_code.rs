//! What the transformations write, in the cases that the examples do not show.

use datalang_compiler::internal::{Bump, print_program, run_stages};
use datalang_compiler::{Options, Source};

fn transformed(text: &str) -> String {
    let arena = Bump::new();
    let stages =
        run_stages(&arena, &Source::from_bytes("test.dl", text), &Options::default()).unwrap();
    print_program(&stages.transformed, false)
}

#[test]
fn delayed_constructors_are_built_once_before_a_branch() {
    let code =
        transformed("[@tail_mod_cons] f |-> fun p -> 1 :: 2 :: if p then 3 :: @f p else 4 :: @f p");
    insta::assert_snapshot!(code);
}

#[test]
fn a_delayed_field_is_bound_where_it_stood_and_is_not_captured() {
    let code = transformed(
        "[@tail_mod_cons] f |-> fun (x, dst) -> dst () :: x :: (let x = dst.(1) in @f (x, dst))",
    );
    insta::assert_snapshot!(code);
}

#[test]
fn a_replaced_is_int_makes_way_for_the_predefined_one() {
    let code =
        transformed("is_int |-> fun n -> n [@tail_mod_arith] f |-> fun n -> @is_int n + @f n");
    insta::assert_snapshot!(code);
}

#[test]
fn no_variant_is_made_where_no_call_gains() {
    let code = transformed(
        "[@tail_mod_cons] last |-> fun xs -> match xs with [x] -> [x] | _ :: xs -> @last xs
         [@tail_mod_cons] once |-> fun x -> x :: @again x
         [@tail_mod_cons] again |-> fun x -> x :: @again x",
    );
    assert!(
        !code.contains("last_dps") && !code.contains("once_dps") && code.contains("again_dps"),
        "{code}"
    );
}

#[test]
fn inlining_does_not_grow_without_bound() {
    let level = |n: u32| {
        format!("[@inline] f{n} |-> fun x -> @f{0} x + @f{0} x + @f{0} x + @f{0} x\n", n + 1)
    };
    let text = (0..40).map(level).collect::<String>() + "f40 |-> fun x -> x";
    let first = transformed(&text).split("\n\n").next().unwrap().to_owned();
    assert!(first.contains("let x"), "{first}");
    assert!(first.matches('@').count() < 1000 + 8 * 16, "{first}");
}
