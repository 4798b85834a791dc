//! Every function that is written has a verdict, and `[@constant_stack]` agrees with it.

use serde_json::Value;

use crate::{Folder, assert_mentions, on_ocaml};

const SCALE: &str =
    "let rec scale k = fun l -> match l with [] -> [] | x :: r -> (k * x) :: scale k r";

fn report(program: &str) -> Value {
    serde_json::from_str(&on_ocaml(program, "explain", "--format json").success()).unwrap()
}

#[track_caller]
fn function(program: &str, name: &str) -> Value {
    let report = report(program);
    let found = report["functions"].as_array().unwrap().iter().find(|own| own["name"] == name);
    found.unwrap_or_else(|| panic!("no {name} in {report}")).clone()
}

#[test]
fn a_function_answers_for_the_closures_that_it_makes() {
    for (program, name) in [
        (SCALE, "scale"),
        ("let total s = let base = abs s in fun l -> List.fold_right ( + ) l base", "total"),
        (
            "type t = { f : int list -> int } let make s = { f = fun l -> List.fold_right ( + ) l s }",
            "make",
        ),
        (
            "let weigh k = let rec walk = function [] -> 0 | x :: r -> (k * x) + walk r in walk",
            "weigh",
        ),
        ("let keep cell = cell := fun l -> List.concat l", "keep"),
        ("let later l = lazy (List.concat l)", "later"),
        ("let part k = List.fold_right (fun x y -> k * x + y)", "part"),
    ] {
        assert_eq!(function(program, name)["verdict"], "unbounded", "{program}");
        on_ocaml(program, "explain", "--deny-unbounded").failure(1, name);
        let promised = program.replacen("let ", "let[@constant_stack] ", 1);
        on_ocaml(&promised, "run", "").failure(1, "makes a function that can grow the stack");
    }
    let harmless = "let[@constant_stack] adder k = let base = abs k in fun n -> base + n";
    assert_eq!(function(harmless, "adder")["verdict"], "constant");
}

#[test]
fn an_anonymous_function_has_a_verdict_of_its_own() {
    let program =
        "type t = { f : int list -> int }\nlet r = { f = fun l -> List.fold_right ( + ) l 0 }";
    let found = function(program, "(fun)");
    assert_eq!([&found["verdict"], &found["within"]], ["unbounded", "(top level)"]);
    assert_eq!([&found["line"], &found["column"]], [2, 15]);
    on_ocaml(program, "explain", "--deny-unbounded").failure(1, "(fun)");
}

#[test]
fn a_recursion_through_its_own_closure_is_cured() {
    let body = "[] -> [] | x :: r -> (k * x) :: scale k r";
    for program in [
        SCALE.into(),
        format!("let rec scale = fun k -> fun l -> match l with {body}"),
        format!("let rec scale k = (function {body})"),
        format!("let rec scale k = (* : *) begin fun l ->\n match l with {body} end"),
        format!(
            "let rec by (k, _) = fun l -> match l with {} let scale k = by (k, 0)",
            body.replace("scale k", "by (k, 0)")
        ),
        format!("let rec scale k=(fun (l : int list) -> match l with {body})"),
    ] {
        let folder = Folder::with(
            "a.ml",
            program + "\nlet () = print_int (List.length (scale 2 (List.init 100_000 succ)))",
        );
        folder.vm("run a.ml --stack-limit 64K").failure(3, "move the parameters of");
        folder.vm("fix a.ml -o a.ml").success();
        assert_eq!(folder.vm("run a.ml --stack-limit 64K --deny-warnings").success(), "100000");
        folder.vm("explain a.ml --deny-unbounded").success();
    }
}

#[test]
fn a_closure_that_cannot_be_joined_to_its_maker_is_named_as_the_cause() {
    let report =
        on_ocaml(&SCALE.replace("= fun", "= let k = abs k in fun"), "explain", "").success();
    assert_mentions(&report, "`scale k r` calls a closure");
}

#[test]
fn a_function_that_hands_itself_to_unknown_code_may_be_unbounded() {
    let program = "module F (G : sig val each_next : (int -> unit) -> int -> unit end) = struct
        let count = ref 0
        let rec mark v = G.each_next mark v; incr count
      end";
    let found = function(program, "F.mark");
    assert!(found["verdict"] == "unbounded" && found["guessed"] == true, "{found}");
    on_ocaml(&program.replace("let rec", "let[@constant_stack] rec"), "run", "")
        .failure(1, "may grow the stack");

    let passing_on = program.replace(
        "let rec mark v = G.each_next mark",
        "let[@constant_stack] mark v = G.each_next ignore",
    );
    assert_eq!(function(&passing_on, "F.mark")["verdict"], "depends");
}

#[test]
fn methods_and_recursive_modules_have_verdicts() {
    let length = "function [] -> 0 | _ :: r -> 1 +";
    for (program, name) in [
        (format!("class c = object (self) method size = {length} self#size r end"), "c#size"),
        (
            format!("let o = object method size l = let rec go = {length} go r in go l end"),
            "#size.go",
        ),
        (
            format!(
                "module rec A : sig val f : int list -> int end = struct let f = {length} B.g r end
                and B : sig val g : int list -> int end = struct let g l = A.f l end"
            ),
            "B.g",
        ),
    ] {
        assert_eq!(function(&program, name)["verdict"], "unbounded", "{program}");
    }
    let promised = format!(
        "let make () = object (self) method[@constant_stack] size = {length} self#size r end"
    );
    on_ocaml(&promised, "run", "").failure(1, "grow the stack without bound");
}

#[test]
fn what_explain_cannot_read_is_listed() {
    let program = "open Str\nlet%test rec f x = 1 + f x\nlet g x = [%log x]\nmodule M = [%import]";
    let skipped = report(program)["skipped"].as_array().unwrap().clone();
    assert_eq!(Vec::from_iter(skipped.iter().map(|own| &own["line"])), [1, 2, 3, 4]);
    assert_mentions(
        &on_ocaml(program, "explain", "").success(),
        "skipped: an item at a.ml:2:1: extension nodes",
    );
    assert!(report(SCALE).get("skipped").is_none());
}

#[test]
fn a_bound_is_enough_for_a_call_from_the_command_line() {
    let program = "let id x = x
        let rec count n = if n = 0 then 0 else count (n - 1)
        let optional ?(by = 1) n = id (n + by)
        let passed n = List.length (List.map id [n])
        let partial = ( + ) 1";
    let folder = Folder::with("a.ml", program);
    folder.vm("compile a.ml -o a.bc").success();
    for name in ["id", "count", "optional", "passed", "partial"] {
        let bound = &function(program, name)["bound_bytes"];
        for file in ["a.ml", "a.bc"] {
            folder.vm(&format!("run {file} --stack-limit {bound} --entry {name} 1")).success();
        }
    }
    let too_little = function("let id x = x", "id")["bound_bytes"].as_u64().unwrap() - 1;
    on_ocaml("let id x = x", "run", &format!("--stack-limit {too_little} --entry id 1"))
        .failure(3, "`id` alone needs");
}
