//! The tools on one function of an OCaml program, and on runs that fail.

use crate::{Folder, assert_mentions, on_ocaml};

const MAP: &str = "let[@tail_mod_cons] rec map f = function [] -> [] | x :: r -> f x :: map f r\n";

fn cells<'t>(table: &'t str, row: &str) -> Vec<&'t str> {
    let line = table.lines().find_map(|line| line.strip_prefix(row)).unwrap();
    line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect()
}

#[test]
fn only_the_user_s_call_is_measured() {
    let folder =
        Folder::with("a.ml", "let big = List.init 1000 succ let id x = x let () = at_exit ignore");
    assert_eq!(
        folder
            .vm("trace a.ml --entry id 1")
            .success()
            .lines()
            .filter(|line| line.contains("call"))
            .count(),
        1
    );
    let table = folder.vm("compare a.ml --entry id 1").success();
    assert_eq!(cells(&table, "blocks allocated"), ["0", "0"]);
    assert_eq!(cells(&table, "peak stack"), ["56 B", "56 B"]);
    folder.vm("sweep a.ml --entry id --sizes 1 -o out").success();
    assert_eq!(folder.text("out/stack.csv"), "size,id\n1,56\n");
}

#[test]
fn a_failure_of_the_top_level_is_not_blamed_on_the_entry() {
    let program = "let rec down n = if n = 0 then [] else n :: down (n - 1) let _ = down 100_000 let id x = x";
    for command in ["run", "compare", "trace"] {
        on_ocaml(program, command, "--stack-limit 64K --entry id 1")
            .failure(3, "`--entry` was never called");
    }
}

#[test]
fn two_sides_that_run_alike_get_the_reason() {
    let unused = on_ocaml(&format!("{MAP} let () = print_int 1"), "compare", "").success();
    assert_mentions(&unused, "Nothing that ran was transformed");
    assert_mentions(&unused, "`--entry`");
    let folder = Folder::with("a.ml", "let () = print_int 1");
    assert_mentions(&folder.vm("compare a.ml").success(), "Nothing was transformed");
    folder.vm("trace a.ml --html page.html").failure(0, "Nothing was transformed");
    assert_mentions(&folder.text("page.html"), "\"note\":\"Nothing was transformed");
}

#[test]
fn compare_shows_the_first_difference_and_which_exception() {
    let printing = on_ocaml(
        &format!("{MAP} let _ = print_string \"go \"; map print_int [1; 2]"),
        "compare",
        "",
    )
    .success();
    assert_mentions(&printing, "The output first differs at line 1, byte 4");
    assert!(printing.contains("\"go 21\"") && printing.contains("\"go 12\""), "{printing}");
    let raising =
        on_ocaml(&format!("{MAP} let _ = map failwith [\"a\"; \"b\"]"), "compare", "").success();
    assert_eq!(cells(&raising, "outcome"), ["raises Failure \"b\"", "raises Failure \"a\""]);
}

#[test]
fn an_uncaught_exception_is_an_event() {
    for hook in ["", "let () = at_exit ignore"] {
        let ran = on_ocaml(&format!("{hook} let f () = raise Exit let () = f ()"), "trace", "");
        assert_eq!(
            ran.stdout.lines().filter(|line| line.contains(" raise ")).count(),
            1,
            "{ran:?}"
        );
    }
}

#[test]
fn an_entry_that_raises_leaves_the_others_their_rows() {
    let folder = Folder::with("a.ml", "let id n = n let picky n = if n > 1 then raise Exit else n");
    folder.vm("sweep a.ml --entry id --entry picky --sizes 1,2 -o out").success();
    let table = folder.text("out/stack.csv");
    assert_eq!(table.lines().last(), Some("2,56,raises Exit"));
    assert_mentions(&folder.text("out/stack.svg"), "picky: raises Exit");
}
