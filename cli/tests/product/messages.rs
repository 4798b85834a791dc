//! What is said of an OCaml program is so, and is said once.

use crate::{Folder, assert_mentions, files_in, on_ocaml};

#[test]
fn there_is_one_error_for_each_cause() {
    for (program, count) in [
        ("let _ = Nativeint.add 3n 2n", 1),
        ("let t = Weak.create 1 let () = Weak.set t 0 (Some 1n); ignore (Weak.get t 0, 2n)", 2),
        ("open Str let _ = split (regexp \"a\") (Other.text ())", 1),
        ("let _ = one + one + other", 2),
    ] {
        let errors = on_ocaml(program, "run", "").failure(1, "");
        assert_eq!(errors.matches("error[").count(), count, "{errors}");
    }
}

#[test]
fn a_name_that_may_come_from_unknown_code_is_not_called_unbound() {
    for program in [
        "open Str let f s = split (regexp s) (List.first s)",
        "let f s = Str.(regexp s)",
        "module F (X : sig val g : int -> int end) = struct open X let f n = g n end",
        "module F (X : Unknown.S) = struct include X let f n = g n end",
        "module M = struct include Unknown end let f n = M.g n",
        "type t = A [@@deriving show] let f x = show x",
        "[%%generate] let f x = generated x",
 "module G = struct let x = 1 end module D : Unknown.S = struct module E = struct module G = struct end end end
        include D.E let f () = G.x",
    ] {
        let ran = on_ocaml(program, "explain", "");
        assert_eq!((ran.code, &*ran.stderr), (Some(0), ""), "{program}");
    }
}

#[test]
fn an_unbound_name_gets_a_likely_cause() {
    on_ocaml("let fact n = if n = 0 then 1 else n * fact (n - 1) let _ = fact 3", "run", "")
        .failure(1, "add `rec`");
    on_ocaml("let even n = odd n and odd n = true", "run", "").failure(0, "add `rec`");
    on_ocaml("let size l = List.lenght l", "run", "").failure(0, "did you mean `length`?");
    assert_eq!(on_ocaml("let shuffle a = Array.shuffle a", "run", "").stderr, "");
}

#[test]
fn literals_of_a_wrong_type_get_advice_and_still_run() {
    for (expression, advice) in [
        ("print_string (\"n = \" ^ 3)", "`^` takes a string, and this is an integer"),
        ("let x = 1 in print_string (if x > 0 then \"pos\")", "an `if` without `else`"),
        ("print_char \"a\"", "`print_char` takes a character"),
        ("if false then print_string (1 + 2)", "`string_of_int` converts it"),
        ("ignore (if true then 1 else \"one\")", "the other branch gives an integer"),
    ] {
        on_ocaml(&format!("let () = {expression}"), "run", "--deny-warnings").failure(0, advice);
    }
    let joined = on_ocaml("let () = print_string ('a' ^ \"b\" ^ 'c')", "run", "");
    assert_eq!(joined.success(), "abc");
    let redefined = "let ( ^ ) = ( + ) let print_string = print_int let () = print_string (1 ^ 2)";
    assert_eq!(on_ocaml(redefined, "run", "").stderr, "");
}

#[test]
fn no_program_that_ocaml_takes_is_called_ill_typed() {
    let folders = [
        "cli/tests/cases/ocaml/language",
        "cli/tests/cases/ocaml/library",
        "examples",
        "benches/peers",
    ];
    for path in folders.into_iter().flat_map(|folder| files_in(folder, "ml")) {
        let advice = Folder::new().run(["compile", "-o", "a.bc", path.to_str().unwrap()]).stderr;
        assert!(!advice.contains("ill-typed"), "{advice}");
    }
    assert_eq!(
        on_ocaml("type t = () | [] let f b = print_char 'a'; if b then () else []", "run", "")
            .stderr,
        ""
    );
}

#[test]
fn explain_gives_reasons_that_are_in_the_source() {
    for (program, reason) in [
        ("let () = print_int 1", "the top level makes no tail calls"),
        (
            "let[@tail_mod_cons] rec names = function [] -> [] | x :: xs -> (\"Dr \" ^ x) :: names xs",
            "it was never a candidate",
        ),
        (
            "let rec show out = function [] -> () | x :: r -> Printf.fprintf out \"%d %a\" x show r",
            "the printer for `%a` is called by `fprintf`",
        ),
    ] {
        assert_mentions(&on_ocaml(program, "explain", "").success(), reason);
    }
}

#[test]
fn an_attribute_that_waits_for_an_option_is_not_advised_again() {
    let program =
        "let[@tail_mod_arith] rec sum n = if n = 0 then 0 else n + sum (n - 1) let _ = sum 10_000";
    let errors =
        on_ocaml(program, "run", "--stack-limit 4K").failure(3, "help: pass `--extended-tmc`");
    assert!(!errors.contains("mark `sum`"), "{errors}");
}

#[test]
fn the_linear_cause_comes_first_and_by_ocaml_s_name() {
    let report =
        on_ocaml("let all rows = List.concat (List.sort compare rows)", "explain", "").success();
    assert_mentions(&report, "through the cycle List.concat -> List.concat");
    assert_mentions(&report, "the recursion of `List.sort`, whose depth is only logarithmic");
}

#[test]
fn a_bad_argument_is_a_mistake_of_usage() {
    let folder = Folder::with("a.ml", "let input n = List.init n succ let size l = List.length l");
    folder.vm("run a.ml --entry size '[1;'").failure(2, "expected");
    folder.vm("run a.ml --entry size nothing").failure(2, "unbound value");
    folder.vm("run a.ml --entry size '(input 1M)'").failure(2, "write `1_000_000`");
    assert_eq!(folder.vm("run a.ml --entry size '(input 1_000)'").success(), "1000\n");
}

#[test]
fn a_match_after_several_holes_is_transformed_or_has_advice() {
    let deal =
        "[@tail_mod_cons] deal |-> fun n -> if n = 0 then ([], []) else let pile = n mod 2 in
        let (a, b) = @deal (n - 1) in match TEST with FIRST -> (n :: a, b) | _ -> (a, n :: b)
        main |-> fun n -> let (a, _) = @deal n in a.(1)";
    let folder = Folder::with("a.dl", deal.replace("TEST", "pile").replace("FIRST", "0"));
    assert_eq!(folder.vm("run a.dl --deny-warnings --stack-limit 1K 100000").success(), "100000\n");
    folder.vm("prove a.dl").success();
    folder.write("a.dl", deal.replace("TEST", "@print pile").replace("FIRST", "()"));
    assert_mentions(&folder.vm("explain a.dl").success(), "put the `match` before `@deal (n - 1)`");

    let split = "let[@tail_mod_cons] rec split f = function [] -> ([], []) | x :: xs -> let e = f x in
        let (a, b) = split f xs in match e with Either.Left v -> (v :: a, b) | Right v -> (a, v :: b)
        let () = print_int (List.length (fst (split Either.left (List.init 100_000 succ))))";
    assert_eq!(on_ocaml(split, "run", "--extended-tmc --stack-limit 4K").success(), "100000");
    let late = on_ocaml(&split.replace("match e", "match f x"), "explain", "").success();
    assert_mentions(&late, "put the `match` before `split f xs`");
}
