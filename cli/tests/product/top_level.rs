//! OCaml files that were written for the interactive top level.

use crate::{Folder, assert_mentions, on_ocaml};

#[test]
fn each_phrase_shows_its_value_after_what_it_prints() {
    let program = r#"
        let half x = x /. 2.
        let a, (b as c) = half 3., [Some (-1.); None];;
        print_string "said "; 'x';;
        let ( +! ) = ( + ) and ( mod ) = ( - )
        let _ = Queue.create (), 1L
        let () = ()
        module M = struct let hidden = 1 end
        let never () = object end"#;
    let shown = "\
        val half = <fun>\n\
        val a = 1.5\n\
        val b = [Some (-1.); None]\n\
        val c = [Some (-1.); None]\n\
        said - = 'x'\n\
        val ( +! ) = <fun>\n\
        val ( mod ) = <fun>\n\
        - = (<abstr>, 1L)\n\
        val never = <fun>\n";
    assert_eq!(on_ocaml(program, "run", "--show-values").success(), shown);
    assert_eq!(on_ocaml(program, "run", "").success(), "said ");
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_prints_nothing_says_on_a_terminal_how_to_call_a_function() {
    let folder = Folder::with("quiet one.ml", "let double n = 2 * n");
    folder.write("loud.ml", "let () = prerr_char '!'");
    let on_terminal =
        |words| folder.shell(&format!("script -qc \"vm run {words}\" /dev/null")).success();
    assert_mentions(&on_terminal("'quiet one.ml'"), "vm run 'quiet one.ml' --entry NAME");
    assert_eq!(on_terminal("loud.ml"), "!");
    assert_eq!(on_terminal("'quiet one.ml' --entry double 2").trim(), "4");
    assert_eq!(folder.vm("run 'quiet one.ml'").stderr, "");
}

#[test]
fn use_reads_a_file_in_place() {
    let main = "let base = 10;;\n#use \"parts/one.ml\";;\nlet () = print_int (one + two)";
    let folder = Folder::with("main.ml", main);
    folder.write("parts/one.ml", "let one = base + 1;;\n#use \"two.ml\";;");
    folder.vm("run main.ml").failure(1, "cannot find `two.ml`");
    assert_mentions(&folder.vm("explain main.ml").success(), "skipped");
    folder.write("parts/two.ml", "let two = one + 1");
    assert_eq!(folder.vm("run main.ml").success(), "23");
    folder.vm("compile main.ml -o parts/two.ml").failure(2, "two.ml");
    folder.write("parts/two.ml", "#use \"one.ml\";;");
    folder.vm("run main.ml").failure(1, "`one.ml` uses itself");
}

#[test]
fn other_directives_are_refused_by_name() {
    let run = |directives: &str| on_ocaml(&format!("{directives};;\nprint_int 1"), "run", "");
    run("#use \"topfind\";;\n#require \"zarith\"").failure(1, "does not have `zarith`");
    run("#load \"str.cma\"").failure(1, "does not have `str.cma`");
    run("#trace print_int").failure(1, "the directive `#trace` is not supported");
}
