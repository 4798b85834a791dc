//! OCaml's library and its floats, with files and with the tools. What each function gives is in
//! `tests/cases/ocaml/library/`.

use crate::{Folder, assert_mentions, on_ocaml};

const SCALE: &str = "
    let[@tail_mod_cons] rec scale k = function [] -> [] | x :: xs -> (k *. x) :: scale k xs
    let rec sum = function [] -> 0. | x :: xs -> x +. sum xs";

/// The library once lacked these, and programs brought their own.
#[test]
fn a_file_beside_the_program_supplies_a_container() {
    let main = "let () = print_int (Queue.own + Map.own + Stdlib.Queue.(length (create ())))";
    let folder = Folder::with("main.ml", main);
    folder.write("queue.ml", "let own = 1");
    folder.write("map.ml", "let own = 10");
    assert_eq!(folder.vm("run main.ml --deny-warnings").success(), "11");

    // The library goes on using its own.
    folder.write("buffer.ml", "let own = 100");
    folder.write(
        "main.ml",
        "let () = Format.printf \"@[%d@]%s\" Buffer.own (String.escaped \"\\n\")",
    );
    assert_eq!(folder.vm("run main.ml").success(), "100\\n");
}

#[test]
fn a_name_that_only_the_replaced_module_has_gets_the_way_to_it() {
    let folder = Folder::with("map.ml", "let own = 10");
    folder.write("a.ml", "module M = Map.Make (Int) let _ = M.empty");
    folder.vm("run a.ml").failure(1, "`Map` is the file `map.ml` here: write `Stdlib.Map`");
    folder.write("a.ml", "let _ = Map.owl");
    folder.vm("run a.ml").failure(1, "did you mean `own`?");
}

#[test]
fn a_program_may_have_the_name_of_a_module_that_it_uses() {
    let folder = Folder::with("stack.ml", "let () = print_int (Stack.length (Stack.create ()))");
    assert_eq!(folder.vm("run stack.ml").success(), "0");
}

#[test]
fn files_are_read_by_every_command_that_runs() {
    let program = r#"
        let lines = In_channel.with_open_text "data.txt" In_channel.input_lines
        let total = Scanf.bscanf (Scanf.Scanning.open_in "data.txt") " %d %f" (fun n x -> float n +. x)
        let () = Printf.printf "%d %g " (List.length lines) total
        let () = try ignore (open_in "none.txt") with Sys_error why -> print_string why"#;
    let folder = Folder::with("a.ml", program);
    folder.vm("check a.ml").success();
    folder.vm("run a.ml").failure(4, "Sys_error \"data.txt: No such file or directory\"");
    folder.write("data.txt", "1\n2.5\n");
    assert_eq!(folder.vm("run a.ml").success(), "2 3.5 none.txt: No such file or directory");
    assert_mentions(&folder.vm("check a.ml").success(), "returns ()");
    assert_mentions(&folder.vm("compare a.ml").success(), "agree");
}

#[test]
fn the_clock_and_the_seed_are_the_same_in_each_run_of_a_tool_and_only_there() {
    let program =
        "let () = Random.self_init (); Printf.printf \"%Ld %f\" (Random.bits64 ()) (Sys.time ())";
    let folder = Folder::with("a.ml", program);
    assert_mentions(&folder.vm("compare a.ml").success(), "agree");
    assert!(folder.vm("check a.ml").success().starts_with("ok"));
    let number = || folder.vm("run a.ml").success().split(' ').next().unwrap().to_owned();
    assert_ne!(number(), number());
}

#[test]
fn floats_go_through_every_tool() {
    let call = "--entry scale 0.5 '[3.; -1.]'";
    assert_mentions(&on_ocaml(SCALE, "check", call).success(), "returns [1.5; -0.5]");
    let same = "let f x = ([x +. x; x +. x], List.memq 1. [1.], List.memq (x *. 1e30) [x *. 1e30])";
    for (program, answers) in
        [(same, "true, false"), (&format!("{same} let g x = x == 0."), "false, false")]
    {
        let report = on_ocaml(program, "check", "--entry f 1.").success();
        assert_mentions(&report, &format!("returns ([2.; 2.], {answers})"));
    }
    let sentinel = on_ocaml(
        "let none () = -1. let f x = (none () == none (), none () == x)",
        "run",
        "--entry f 2.",
    );
    assert_eq!(sentinel.success(), "(true, false)\n");
    assert_mentions(&on_ocaml(SCALE, "trace", call).success(), "1.5 :: ■");
    assert_mentions(&on_ocaml(SCALE, "prove", "").success(), "proved");
    assert_mentions(&on_ocaml(SCALE, "explain", "").success(), "under arithmetic on floats");
    let folder = Folder::with("a.ml", SCALE);
    folder.vm("compile a.ml").success();
    assert_eq!(folder.vm(&format!("run a.bc {call}")).success(), "[1.5; -0.5]\n");
}

#[test]
fn a_count_that_is_a_float_to_ocaml_gets_a_note() {
    let same = |argument| on_ocaml("let same x = x", "run", &format!("--entry same {argument}"));
    assert_mentions(&same("1.5e3").stderr, "the integer 1500; for the float, write '(1.5e3)'");
    assert_eq!(same("1.5e3").success(), "1500\n");
    for (argument, shown) in [("'(1.5e3)'", "1500.\n"), ("1e19", "1e+19\n"), ("1k", "1000\n")] {
        assert_eq!(same(argument).stderr, "");
        assert_eq!(same(argument).success(), shown);
    }
}

#[test]
fn the_checker_keeps_strings_and_characters_as_the_machine_does() {
    for ill_typed in
        ["fst \"ab\"", "\"ab\".(0) <- 1", "Array.length 'a'", "!'a'", "Array.copy \"ab\""]
    {
        let report = on_ocaml(&format!("let f () = {ill_typed}"), "check", "--entry f").success();
        assert!(report.starts_with("ok"), "{ill_typed}: {report}");
    }
    let by_code = "let f () = ('a' == \"a\".[0], 'a' < 'b', ['a'] = ['b'])";
    assert_mentions(&on_ocaml(by_code, "check", "--entry f").success(), "(true, true, false)");
}

#[test]
fn a_file_is_read_whole_in_no_more_room_than_it_takes() {
    let program = "let () = print_int (String.length (In_channel.with_open_bin \"in.txt\" In_channel.input_all))";
    let folder = Folder::with("a.ml", program);
    folder.write("in.txt", "a".repeat(20_000_000));
    assert_eq!(folder.vm("run a.ml --heap-limit 28M").success(), "20000000");
}

#[test]
fn a_sum_of_floats_in_another_order_is_neither_proved_nor_offered() {
    let folder = Folder::with("a.ml", "let sum a b c = a +. (b +. c)");
    folder.write("b.ml", "let sum a b c = (a +. b) +. c");
    assert_eq!(folder.vm("prove a.ml --against b.ml").code, Some(5));
    assert_eq!(folder.vm("check a.ml --against b.ml --entry sum 1. 1e100 -1e100").code, Some(6));
    assert_eq!(on_ocaml(SCALE, "fix", "--extended-tmc -o fixed.ml").code, Some(1));
}

#[test]
fn a_datalang_program_keeps_its_own_function_of_an_intrinsics_name() {
    let folder = Folder::with("a.dl", "clock |-> fun n -> n + 1\nmain |-> fun () -> @clock 1");
    let ran = folder.vm("run a.dl --deny-warnings");
    assert_eq!(ran.stderr, "");
    assert_eq!(ran.success(), "2\n");
}

#[cfg(unix)]
#[test]
fn the_input_has_a_size_if_it_is_a_file_and_can_be_closed() {
    let program = r#"
        let attempt f = print_string (try f () with Sys_error why -> why); print_char ','
        let () = attempt read_line
        let () = attempt (fun () -> string_of_int (pos_in stdin))
        let () = attempt (fun () -> really_input_string stdin (in_channel_length stdin - 4))
        let () = close_in stdin; attempt read_line"#;
    let folder = Folder::with("a.ml", program);
    folder.write("in.txt", "one\ntwo");
    assert_eq!(folder.shell("vm run a.ml < in.txt").success(), "one,4,two,Bad file descriptor,");
    let piped = folder.shell("cat in.txt | vm run a.ml").success();
    assert_eq!(piped, "one,4,Illegal seek,Bad file descriptor,");

    folder.write("a.ml", "let () = print_string (input_line (open_in \"/dev/stdin\"))");
    assert_eq!(folder.shell("echo one | vm run a.ml").success(), "one");
    assert!(folder.shell("echo one | vm check a.ml").success().starts_with("ok"));
}

#[cfg(unix)]
#[test]
fn a_long_line_is_read_within_the_limits() {
    let folder = Folder::with("a.ml", "let () = print_int (String.length (read_line ()))");
    let run = |input: &str, limit: &str| folder.shell(&format!("{input} | vm run a.ml {limit}"));
    assert_eq!(run("(head -c 200000 /dev/zero; echo)", "").success(), "200000");
    assert_eq!(run("head -c 131072 /dev/zero", "").success(), "131072");
    run("cat /dev/zero", "--heap-limit 8M").failure(5, "heap limit");
    run("cat /dev/zero", "--fuel 100").failure(5, "fuel");
}

#[test]
fn the_librarys_rarer_types_leave_a_programs_own_alone() {
    let program = r#"
        type mode = Open_text | Open_binary
        type item = Output_newline | Output_flush
        type term = Var of int | Cons of term * term | Nil
        let () = Format.printf "%b %b " (Open_text < Open_binary) (Output_newline < Output_flush)
        type page = { margin : int; max_indent : int }
        let () = Format.printf "%b " ({ margin = 1; max_indent = 2 } < { margin = 2; max_indent = 1 })
        let table = Hashtbl.create 1
        let () = Hashtbl.add table (Cons (Nil, Nil)) 1; Hashtbl.add table (Var 0) 1
        let () = Format.printf "%d" (Hashtbl.fold (fun _ -> ( + )) table 0)"#;
    assert_eq!(on_ocaml(program, "run", "").success(), "true true true 2");

    let own = "module M = struct type t = FP_zero | FP_normal type u = For_greater | For_less end";
    for test in ["M.FP_zero < M.FP_normal", "M.(FP_zero < FP_normal)", "M.For_greater < M.For_less"]
    {
        let program = format!("{own} let () = Printf.printf \"%b\" ({test})");
        assert_eq!(on_ocaml(&program, "run", "").success(), "true");
    }

    // Here the library's type is in use or in scope, so either may be meant.
    let both = "let kind = classify_float 0. type t = FP_zero | FP_normal let _ = kind < FP_normal";
    on_ocaml(both, "run", "").failure(4, "depends on types");
    let outside = format!("{own} let _ = FP_zero < FP_normal");
    on_ocaml(&outside, "run", "").failure(4, "depends on types");
    let opened = "type c = { im : float; re : float } open Complex let _ = { re = 1.; im = 2. }";
    on_ocaml(opened, "run", "").failure(1, "in different orders");
}

#[test]
fn formats_are_bounded_unless_a_program_chains_them() {
    let bounded = r#"
        let read () = Scanf.scanf " %d %f %s" (fun a b c -> (a, b, c))
        let describe e = Printexc.to_string e
        let log format = Printf.ksprintf print_string format
        let show n = Format.printf "@[%d@]@." n
        let () = show 1"#;
    let report = on_ocaml(bounded, "explain", "--deny-unbounded").success();
    assert_mentions(&report, "(top level): constant");
    let chained = r#"
        let[@constant_stack] chain n =
          let printer = ref (Format.dprintf "a") in
          for _ = 1 to n do printer := Format.dprintf "%t." !printer done;
          Format.asprintf "%t" !printer"#;
    on_ocaml(chained, "explain", "").failure(1, "may grow the stack without bound");
}

#[test]
fn ocamls_own_folder_supplies_the_containers_and_no_other_module_of_the_library() {
    let program = "let () = print_int (Queue.own + Stdlib.Queue.own + Hashtbl.(length (create 1)))";
    let folder = Folder::with("a.ml", program);
    for stem in ["stdlib", "queue", "hashtbl"] {
        folder.write(format!("ocaml/{stem}.ml"), "let own = 1");
    }
    assert_eq!(folder.vm("run a.ml -I ocaml").success(), "2");
}

#[cfg(unix)]
#[test]
fn at_the_end_the_output_is_flushed_before_the_errors() {
    let (output, errors) = ("Format.printf \"o\"", "Format.eprintf \"e\"");
    for calls in
        [[output, errors, "()"], [errors, output, "()"], [errors, output, "at_exit ignore"]]
    {
        let folder = Folder::with("a.ml", format!("let () = {}", calls.join("; ")));
        assert_eq!(folder.shell("vm run a.ml 2>&1").success(), "oe");
    }
}
