//! Advice, `vm fix`, `[@constant_stack]`, `--deny-unbounded` and `--extended-tmc`.

use serde_json::Value;

use crate::{Folder, repository};

const DOWN: &str = "down |-> fun n -> if n = 0 then [] else n :: @down (n - 1)\n";
const TREE: &str = "tree |-> fun n -> if n = 0 then Leaf else (@tree (n - 1), @tree (n - 1))\n";
const MAIN: &str = "main |-> fun n -> (@down n).(1)\n";

/// The notes and helps of a report, without the margin.
fn advice(report: &str) -> Vec<&str> {
    report.lines().filter_map(|line| line.trim_start().strip_prefix("= ")).collect()
}

#[test]
fn run_and_explain_give_the_same_advice() {
    for (file, text) in [
        ("down.dl", DOWN.replace("down", "main")),
        ("tree.dl", TREE.replace("tree", "main")),
        (
            "down.ml",
            "let rec down n = if n = 0 then 0 else 1 + down (n - 1)\nlet n = down 9999".into(),
        ),
    ] {
        let folder = Folder::with(file, text);
        let ran = folder.vm(&format!("run {file} --stack-limit 1K 9999")).failure(3, "overflow");
        let explained = folder.vm(&format!("explain {file}")).success();
        let after_the_facts = &advice(&ran)[2..];
        assert!(
            after_the_facts.len() >= 2 && advice(&explained).starts_with(after_the_facts),
            "{ran}{explained}"
        );
    }
}

#[test]
fn bytecode_gets_tried_advice_only_while_its_source_is_beside_it() {
    let folder = Folder::with("a.dl", [DOWN, MAIN].concat());
    folder.vm("compile a.dl").success();
    folder.vm("run a.bc --stack-limit 1K 999").failure(3, "help: mark `down`");
    folder.write("a.dl", [DOWN, TREE, MAIN].concat());
    let report = folder.vm("run a.bc --stack-limit 1K 999").failure(3, "`vm fix` tries it");
    assert!(!report.contains("mark"));
}

#[test]
fn a_run_gets_a_cure_through_a_pointer_that_the_analysis_cannot_follow() {
    let stored = "main |-> fun n -> if n = 0 then [] else let box = {Box, @main} in ";
    let folder = Folder::with("a.dl", format!("{stored} n :: box.(1) (n - 1)"));
    folder
        .vm("run a.dl --stack-limit 1K 999")
        .failure(3, "`[@tailcall]` on the callee of `box.(1) (n - 1)`");
    folder.write("a.dl", format!("[@tail_mod_cons] {stored} n :: box.(1)[@tailcall] (n - 1)"));
    folder.vm("run a.dl --stack-limit 1K 999").success();
    folder.write("a.dl", format!("{stored} not (box.(1) (n - 1))"));
    folder.vm("run a.dl --stack-limit 1K 999").failure(3, "a recursion only if that leads back");
}

#[test]
fn fix_prints_a_diff_or_writes_the_file_and_tells_what_is_left() {
    let folder = Folder::with("a.dl", [DOWN, MAIN].concat());
    let diff = folder.vm("fix a.dl").success();
    assert_eq!(
        diff,
        format!("--- a.dl\n+++ a.dl\n@@ -1,2 +1,3 @@\n+[@tail_mod_cons]\n {DOWN} {MAIN}")
    );
    assert_eq!(folder.text("a.dl"), [DOWN, MAIN].concat());

    let cured = ["[@tail_mod_cons]\n", DOWN, MAIN].concat();
    assert_eq!(folder.vm("fix a.dl -o -").success(), cured);
    folder.vm("fix a.dl -o a.dl").failure(0, "cured: `down`");
    assert_eq!(folder.text("a.dl"), cured);
    assert_eq!(folder.vm("run a.dl --stack-limit 1K --deny-warnings 99999").success(), "99999\n");
    assert_eq!(folder.vm("fix a.dl").success(), "");

    folder.write("b.dl", [DOWN, MAIN, TREE].concat());
    folder.vm("fix b.dl -o c.dl").failure(1, "unbounded: `tree`");
    assert_eq!(folder.text("c.dl"), cured + TREE);
    folder.write("b.dl", "main |-> fun () -> nowhere");
    folder.vm("fix b.dl -o c.dl").failure(1, "nowhere");
    assert!(folder.text("c.dl").ends_with(TREE));
}

#[test]
fn fix_shows_the_edits_of_other_files_and_writes_none_of_them() {
    let folder = Folder::with("a.dl", format!("include \"part.dl\"\n{MAIN}"));
    folder.write("part.dl", DOWN);
    assert!(folder.vm("fix a.dl").success().starts_with("--- part.dl\n"));
    folder.vm("fix a.dl -o b.dl").failure(1, "`part.dl` needs edits too");
    folder.vm("fix a.dl -o part.dl").failure(2, "would be overwritten");
    assert_eq!(folder.text("part.dl"), DOWN);
}

#[test]
fn fix_edits_another_module_unless_it_is_of_ocaml_s_own_library() {
    let folder = Folder::with("a.ml", "let l = Deep.down 3");
    folder.write("lib/deep.ml", "let rec down n = if n = 0 then [] else n :: down (n - 1)");
    assert!(folder.vm("fix a.ml -I lib").success().contains("+let[@tail_mod_cons] rec down"));
    folder.write("lib/stdlib.ml", "");
    let ran = folder.vm("fix a.ml -I lib");
    assert_eq!(ran.stdout, "");
    ran.failure(1, "OCaml's own library");
}

#[test]
fn a_guarantee_refuses_the_program_until_it_holds() {
    let ocaml = "let rec down n = if n = 0 then [] else n :: down (n - 1)
        let[@constant_stack] unused n = fun () -> down n
        let rec unchecked n = 1.5 +. unchecked n";
    for (file, text) in
        [("a.dl", format!("{DOWN}[@constant_stack] {MAIN}")), ("a.ml", ocaml.into())]
    {
        let folder = Folder::with(file, text);
        for command in ["run", "compile", "explain"] {
            folder.run([command, file]).failure(1, "without bound, through the cycle down -> down");
        }
        folder.run(["fix", file, "-o", file]);
        folder.run(["run", file, "--deny-warnings", "5"]).success();
        folder.run(["run", file, "--no-tmc", "5"]).failure(0, "advice[constant-stack]");
        folder.run(["compare", file, "5"]).success();
    }
    let folder = Folder::with("a.ml", "let[@constant_stack] f = List.fold_right ( + )");
    folder.vm("run a.ml").failure(1, "needs a function that is written out");
}

#[test]
fn a_guarantee_leaves_what_a_function_is_given_to_its_caller() {
    let map = "[@constant_stack] [@tail_mod_cons]
        map |-> fun (f, xs) -> match xs with [] -> [] | x :: xs -> f x :: @map (f, xs)\n";
    let main = "main |-> fun () -> @map (@down, [1])";
    let folder = Folder::with("a.dl", [map, DOWN, main].concat());
    assert_eq!(folder.vm("run a.dl").success(), "[[1]]\n");
    folder.write("a.dl", [map, DOWN, "[@constant_stack] ", main].concat());
    folder.vm("run a.dl").failure(1, "`main` can grow");
}

#[test]
fn deny_unbounded_fails_on_a_file_with_such_a_function() {
    let folder = Folder::with("a.dl", [DOWN, MAIN].concat());
    folder.write("a.ml", "let sum l = List.fold_right ( + ) l 0\nlet twice f x = f (f x)");
    folder.vm("explain a.ml --deny-unbounded").failure(1, "`sum` can grow the stack without bound");
    let ran = folder.vm("explain a.dl --deny-unbounded --format json");
    let report: Value = serde_json::from_str(&ran.stdout).unwrap();
    assert_eq!(report["functions"][0]["fixable"], true);
    ran.failure(1, "`down` and `main` can grow");
    folder.vm("fix a.dl -o a.dl").success();
    folder.vm("explain a.dl --deny-unbounded").success();
}

const BEYOND_OCAML: &str = "
let[@tail_mod_cons] rec split = function
  | [] -> ([], [])
  | (x, y) :: l -> let xs, ys = split l in (x + 1 :: xs, y :: ys)
let[@tail_mod_cons] rec down n = if n = 0 then [] else let r = down (n - 1) in (n, n) :: r
let[@tail_mod_cons] rec checked = function
  | [] -> Ok []
  | 0 :: _ -> Error \"zero\"
  | x :: l -> (match checked l with Ok r -> Ok (x :: r) | Error e -> Error e)
let[@tail_mod_cons] rec step k n = if n = 0 then [] else n :: (k [@tailcall]) (n - 1)
let[@tail_mod_arith] rec alternating = function [] -> 0 | x :: l -> x - alternating l
let () =
  let n = int_of_string Sys.argv.(1) and unused = ref 0 in
  let[@tail_mod_cons] rec again n = incr unused; step again n in
  let xs, _ = split (down n) in
  Printf.printf \"%d %d\" (alternating (Result.get_ok (checked xs))) (List.length (again n))";

#[test]
fn ocaml_gets_the_other_contexts_only_when_asked() {
    let folder = Folder::with("a.ml", BEYOND_OCAML);
    assert_eq!(folder.vm("run a.ml 100").success(), "50 100");
    folder.vm("run a.ml --stack-limit 4K 100000").failure(3, "overflow");
    assert!(folder.vm("explain a.ml").success().contains("pass `--extended-tmc`"));
    for engine in ["interpreter", "native"] {
        let words = format!(
            "run a.ml --extended-tmc --deny-warnings --stack-limit 4K --engine {engine} 100000"
        );
        assert_eq!(folder.vm(&words).success(), "50000 100000");
    }
    folder.vm("explain a.ml --extended-tmc --deny-warnings --deny-unbounded").success();
    folder.vm("check a.ml --extended-tmc 5").success();
}

#[test]
fn under_extended_tmc_ocaml_keeps_the_errors_that_still_hold() {
    let take =
        "let[@tail_mod_cons] rec take n l = if n = 0 then [] else List.hd l :: take (n - 1) l\n";
    let program = |head| {
        format!(
            "{take}let[@tail_mod_cons] rec f n = if n = 0 then [] else {head} :: f (n - 1)\nlet _ = f 2"
        )
    };
    let folder = Folder::with("a.ml", program("take 1 [ n ]"));
    folder.vm("run a.ml").failure(1, "ambiguous-tmc");
    folder.vm("run a.ml --extended-tmc --deny-warnings").success();
    folder.write("a.ml", program("f (n - 1)"));
    folder.vm("run a.ml --extended-tmc").failure(1, "ambiguous-tmc");
    folder.write(
        "a.ml",
        "let[@tail_mod_cons] rec f n = if n = 0 then 0 else 1 + f (n - 1)\nlet _ = f 2",
    );
    folder.vm("run a.ml --extended-tmc").failure(0, "unused-tmc-attribute");
}

#[test]
fn the_library_s_split_and_partition_allocate_only_their_results() {
    let folder =
        Folder::with("lists.dl", std::fs::read(repository().join("benches/two_lists.dl")).unwrap());
    let entries = "include \"lists.dl\"
        input |-> fun n -> @pairs n; ()
        then_split |-> fun n -> @split (@pairs n); ()
        then_partition |-> fun n -> @natural_partition (@pairs n); ()";
    folder.write("a.dl", entries);
    assert_eq!(folder.vm("run a.dl").success(), "true\n");
    let blocks = |words: &str| {
        let report =
            folder.vm(&format!("run a.dl --stack-limit 1K --stats=json {words} 1M")).failure(0, "");
        serde_json::from_str::<Value>(&report).unwrap()["allocated_blocks"].as_u64().unwrap()
    };
    let input = blocks("--entry input");
    assert_eq!(blocks("--entry then_split") - input, 2_000_001);
    assert_eq!(blocks("--entry then_partition") - input, 1_000_001);
}
