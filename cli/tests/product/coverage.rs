//! What `vm prove` says "proved" of, and what it leaves out.

use crate::{Folder, Ran, assert_mentions, on_ocaml};

fn against(extension: &str, source: &str, target: &str) -> Ran {
    let folder = Folder::with(&format!("a/f.{extension}"), source);
    folder.write(format!("b/f.{extension}"), target);
    folder.vm(&format!("prove a/f.{extension} --against b/f.{extension}"))
}

#[track_caller]
fn assert_not_proved(ran: Ran, mentions: &str) {
    assert_eq!(ran.code, Some(5), "{ran:?}");
    assert!(!ran.stdout.lines().any(|line| line.starts_with("proved")), "{ran:?}");
    assert_mentions(&ran.stdout, mentions);
}

#[test]
fn what_is_not_compiled_is_listed_and_keeps_another_file_from_being_proved() {
    for (source, edit, gap) in [
        ("module F (X : sig end) = struct let f x = x end", ("= x", "= []"), "`F`: a functor"),
        ("module A = struct module F () = struct let f x = x end end", ("= x", "= []"), "`A.F`"),
        ("let f x = x#one", ("one", "other"), "`f`: objects"),
        ("let g x = x#one let f x = g x", ("g x =", "g y ="), "`f`: objects"),
        (
            "let f x = Obj.repr x",
            ("let f x = Obj.repr x", ""),
            "`f`: the library here does not have `Obj`",
        ),
        ("module H = Marshal", ("Marshal", "Unix"), "`H`"),
        ("external f : int -> int = \"one\"", ("one", "other"), "`f`: the external"),
        ("external f : a:int -> b:int -> int = \"%subint\"", ("a:", "c:"), "the labels of `f`"),
        ("class c x = object method m = 1 end", ("1", "2"), "a class"),
    ] {
        let gap = format!("not covered: {gap}");
        assert_not_proved(against("ml", source, &source.replace(edit.0, edit.1)), &gap);
        assert_mentions(&on_ocaml(source, "prove", "").success(), &gap);
    }
}

#[test]
fn a_marked_function_is_proved_or_listed() {
    let map = "let[@tail_mod_cons] rec map = function [] -> [] | x :: r -> x :: map r";
    let functor = format!("module F (X : sig end) = struct {map} end");
    for unused in [functor.clone(), format!("{map} let map = 0")] {
        assert_mentions(
            &on_ocaml(&unused, "prove", "").success(),
            "not covered: the marked function",
        );
    }
    let applied = on_ocaml(&format!("{functor} module M = F (struct end)"), "prove", "").success();
    assert!(applied.contains("map_dps") && !applied.contains("the marked function"), "{applied}");
}

#[test]
fn names_and_labels_are_compared_at_any_depth() {
    let nested =
        "module A = struct module B = struct module C = struct module D = struct module E = struct
        let f () = 1 end end end end end";
    let aliased = "module A = struct let x = 1 end module B = struct let x = 2 end module C = A";
    for (source, target, mentions) in [
        (nested, &*nested.replace('1', "2"), "not proved"),
        ("let f ~a ~b = a - b", "let f ~b ~a = b - a", "`f` has other labels"),
        ("let f ~a b = a - b", "let f a b = a - b", "`f` has other labels"),
        ("let a = 1 let b = 2", "let b = 1 let c = 2", "no value `a`"),
        ("let a = 1 let b = 2", "let b = 1 let a = 2", "not proved"),
        (aliased, &*aliased.replace("C = A", "C = B"), "`C.x` names another definition"),
        (
            "exception A let f () = raise A",
            "exception A let f () = raise A exception A",
            "`A` names another",
        ),
        ("exception E = Not_found", "exception E", "`E` names another"),
        ("module M = Option", "module M = Result", "`M.map` names another definition"),
    ] {
        assert_not_proved(against("ml", source, target), mentions);
        against("ml", source, source).success();
    }
}

#[test]
fn a_function_is_compared_with_the_one_of_its_own_name() {
    let source = "is_int |-> fun x -> 1
        [@tail_mod_arith] sum |-> fun xs -> match xs with [] -> 0 | x :: r -> x + @sum r";
    let printed = Folder::with("a.dl", source).vm("compile a.dl --emit tmc").success();
    assert_mentions(
        &against("dl", source, &printed).success(),
        "`is_int` is compared with the target's `is_int'`",
    );
    let target = source.replace("is_int", "is_int'") + "\nis_int |-> fun x -> 2";
    assert_not_proved(against("dl", source, &target), "not proved: `is_int`");
}

#[test]
fn factorial_with_an_accumulator_is_proved() {
    let source = "fact |-> fun n -> if n <= 0 then 1 else n * @fact (n - 1)";
    let target = "fact |-> fun n -> @go (1, n)
        (* protocol: go |-> fun (a, n) -> a * @fact n *)
        go |-> fun (a, n) -> if n <= 0 then a else @go (a * n, n - 1)";
    for right in [("", ""), ("a * n", "n * a"), ("n <= 0", "n < 1")] {
        against("dl", source, &target.replacen(right.0, right.1, 1)).success();
    }
    for wrong in
        [("(1, n)", "(2, n)"), ("a * n", "a + n"), ("n <= 0", "n < 0"), ("then a", "then 1")]
    {
        assert_not_proved(
            against("dl", source, &target.replacen(wrong.0, wrong.1, 1)),
            "not proved",
        );
    }
}

#[test]
fn other_ways_to_write_a_test_a_constant_or_a_load_are_proved() {
    for (source, target, holds) in [
        ("if n <= 0 then a else b", "if n > 0 then b else a", true),
        ("if n <= 0 then a else b", "if 1 <= n then b else a", true),
        ("if n <= 0 then a else b", "if n >= 0 then b else a", false),
        ("if n < a then 1 else 2", "if a > n then 1 else 2", true),
        ("if n < a then 1 else 2", "if a < n then 2 else 1", false),
        ("if a = b then 1 else 2", "if b <> a then 2 else 1", true),
        ("if a = b then 1 else 2", "if b <> a then 1 else 2", false),
        ("if a + b < 10 then 1 else 2", "if b + a < 10 then 1 else 2", true),
        ("if a + a = b * 2 then 1 else 2", "if 2 * b = 2 * a then 1 else 2", true),
        ("(a + b) / 2", "(b + a) / 2", true),
        ("a / b", "b / a", false),
        // Integers wrap, so nothing can move across a comparison.
        ("if a + 1 < b then 1 else 2", "if a < b - 1 then 1 else 2", false),
        ("a + 0 < -4611686018427387904", "not (4611686018427387903 < a)", false),
        ("if 1 < 2 then a + 6 / 2 else 0", "a + 3", true),
        ("a + 7 mod 4", "a + 4", false),
        ("p.(1) + p.(1)", "let x = p.(1) in x + x", true),
        ("let x = p.(1) in x + x", "p.(1) + p.(1)", true),
        ("p.(n) + p.(n)", "2 * p.(n)", true),
        ("p.(1) + p.(2)", "let x = p.(1) in x + x", false),
        ("let x = p.(1) in a.(1) <- 0; x + p.(1)", "let x = p.(1) in a.(1) <- 0; x + x", false),
        ("let x = p.(1) in a 0; x + p.(1)", "let x = p.(1) in a 0; x + x", false),
        ("p.(1); 0", "0", false),
    ] {
        let [source, target] =
            [source, target].map(|body| format!("f |-> fun (n, a, b, p) -> {body}"));
        let ran = against("dl", &source, &target);
        assert_eq!(ran.code, Some(if holds { 0 } else { 5 }), "{source}\n{target}\n{ran:?}");
    }
}

#[test]
fn a_constant_stays_known_when_a_variable_holds_it_too() {
    let program = "[@tail_mod_arith] f |-> fun (n, x) -> if n <= 0 then 0 else
        let y = 3 in (let a = (n - 1, y * @fail n) in @f a) + 12 / 3";
    Folder::with("a.dl", program).vm("prove a.dl").success();
}

#[test]
fn a_failure_claims_no_more_than_the_search_has_seen() {
    let ran = against("dl", "f |-> fun x -> x + 0", "f |-> fun x -> x");
    assert_not_proved(ran, "the source would be stuck, and the target was not shown to be");
}

#[test]
fn the_report_is_on_the_protocol_that_got_furthest() {
    let source = "pow |-> fun (x, n) -> if n <= 0 then 1 else x * @pow (x, n - 1)";
    let target = "pow |-> fun (x, n) -> @go (1, x, n)
        (* protocol: go |-> fun (a, x, n) -> a * @pow (x, n) *)
        go |-> fun (a, x, n) -> if n <= 0 then a else @go (a * x, x, n - 1)";
    assert_not_proved(against("dl", source, target), "x is not an integer");
    against(
        "dl",
        &source.replace("x * @pow (x, n - 1)", "let y = x + 0 in y * @pow (x, n - 1)"),
        target,
    )
    .success();
}
