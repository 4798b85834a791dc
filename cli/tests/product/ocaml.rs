//! The tools on OCaml source. What programs mean is in `tests/cases/ocaml/`.

use serde_json::Value;

use crate::{Folder, repository};

const MAP: &str = "
let[@tail_mod_cons] rec map f = function [] -> [] | x :: xs -> f x :: map f xs
let scaled by xs = map (fun x -> Some (by * x)) xs
let numbers n = List.init n Fun.id
let rec sum = function [] -> 0 | x :: xs -> x + sum xs";

#[test]
fn the_language_follows_from_the_name_and_the_text_unless_it_is_given() {
    let folder =
        Folder::with("datalang.ml", "(* for the colours *) [@inline] main |-> fun () -> 7");
    assert_eq!(folder.vm("run datalang.ml").success(), "7\n");
    folder.vm("run --language ocaml datalang.ml").failure(1, "error[syntax]");
    folder.write("ocaml.txt", "let () = print_int 7");
    assert_eq!(folder.vm("run --language ocaml ocaml.txt").success(), "7");
    folder.vm("run ocaml.txt").failure(1, "error[syntax]");
    folder.write("UPPER.ML", "let () = print_int 7");
    assert_eq!(folder.vm("run UPPER.ML").success(), "7");
    folder.write("empty.ml", "(* nothing *)");
    assert_eq!(folder.vm("run empty.ml").success(), "");
}

#[test]
fn a_file_replaces_a_module_of_the_library_only_if_its_folder_is_named() {
    let folder = Folder::with("main.ml", "let () = print_int (List.length [] + Far.value)");
    folder.write("list.ml", "let length _ = 100");
    folder.write("lib/far.ml", "let value = 1");
    folder.vm("run main.ml").failure(1, "cannot find the module `Far`");
    let ran = folder.vm("run -I lib main.ml");
    assert!(ran.stderr.contains("advice[library-module]"), "{}", ran.stderr);
    assert_eq!(ran.success(), "1");
    assert_eq!(folder.vm("run -I . -I lib main.ml").success(), "101");

    folder.write("lib/far.ml", "let value = Farther.get ()");
    folder.write("lib/farther.ml", "let get () = Far.value");
    let message = folder.vm("run -I lib main.ml").failure(1, "files that name each other");
    assert!(message.contains("lib/farther.ml:1:14"), "{message}");
    folder.write("lib/far.ml", "let value = 1n");
    folder.vm("run -I lib main.ml").failure(1, "reached from here");
}

#[cfg(unix)]
#[test]
fn input_is_read_by_line_and_is_the_same_for_each_run_of_a_tool() {
    let program =
        "let rec total n = match read_int () with m -> total (n + m) | exception End_of_file -> n
        let () = let name = read_line () in Printf.printf \"%s %d\" name (total 0)";
    let folder = Folder::with("sum.ml", program);
    assert_eq!(folder.shell("printf 'sum\\n1\\n2' | vm run sum.ml").success(), "sum 3");
    assert!(folder.shell("printf 'sum\\n1' | vm compare sum.ml").success().contains("agree"));
    assert!(folder.shell("printf 'sum\\n1' | vm check sum.ml").success().contains("returns ()"));
    folder.vm("run sum.ml").failure(4, "uncaught exception End_of_file");
}

#[test]
fn a_string_has_the_bytes_of_its_file_in_any_encoding() {
    let program = "(* é *)\r\nlet () = String.iter (fun c -> Printf.printf \"%d \" (Char.code c)) \"é\r\n\"\r\n";
    let utf16: Vec<_> = "\u{feff}"
        .encode_utf16()
        .chain(program.encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect();
    let latin1: Vec<_> = program.chars().map(|character| character as u8).collect();
    let marked = format!("\u{feff}{program}").into_bytes();
    for (bytes, codes) in [
        (program.into(), "195 169 10 "),
        (marked, "195 169 10 "),
        (utf16, "195 169 10 "),
        (latin1, "233 10 "),
    ] {
        assert_eq!(Folder::with("text.ml", bytes).vm("run text.ml").success(), codes);
    }
    Folder::with("zero.ml", "let x = 1\n\0").vm("run zero.ml").failure(1, "zero byte on line 2");
}

#[test]
fn an_entry_and_its_arguments_are_expressions_in_source_and_constants_in_bytecode() {
    let folder = Folder::with("map.ml", format!("{MAP}\nlet area r = r#area"));
    assert_eq!(folder.vm("run map.ml --entry map '(fun x -> x, x)' '[1]'").success(), "[(1, 1)]\n");
    folder.vm("run map.ml --entry mpa").failure(1, "did you mean `map`?");
    folder.vm("run map.ml --entry area 1").failure(1, "objects are not supported");
    folder.vm("compile map.ml").success();
    assert_eq!(folder.vm("run map.bc --entry scaled -1 '[2]'").success(), "[Some (-2)]\n");
    folder.vm("run map.bc --entry map '(fun x -> x)' '[1]'").failure(2, "only constants");
    folder.vm("run map.bc --entry area 1").failure(1, "has no function `area`");
    let fixture = repository().join("cli/tests/fixtures/format-2/entries.ml");
    crate::cases::header(&fixture).iter().for_each(|run| _ = run.on(&folder, &fixture, &[]));
}

#[test]
fn a_trace_has_the_names_and_the_values_of_the_source() {
    let trace = Folder::with("map.ml", MAP).vm("trace map.ml --entry scaled -2 '[1; 2]'").success();
    insta::assert_snapshot!(trace);
}

#[test]
fn compare_sweep_and_check_take_an_entry() {
    let folder = Folder::with("map.ml", MAP);
    let table = folder.vm("compare map.ml --entry scaled 2 'numbers 1_000_000'").success();
    assert!(table.contains("stack overflow") && table.contains("[Some 0; Some 2;"), "{table}");
    let table = folder
        .vm("sweep map.ml --input numbers --entry sum 'scaled 2' --sizes 10,1M -o -")
        .success();
    assert_eq!(table.matches("stack overflow").count(), 1, "{table}");
    assert!(folder.vm("check map.ml --entry scaled 2 '[1; 2]'").success().starts_with("ok"));
    folder.write("wrong.ml", MAP.replace("by * x", "by + x"));
    assert_eq!(folder.vm("check map.ml --against wrong.ml --entry scaled 2 '[1]'").code, Some(6));
}

#[test]
fn the_checker_follows_holes_under_handlers() {
    let program = "
        let[@tail_mod_cons] rec go = function
          | [] -> raise Exit
          | x :: xs -> (print_int x; x) :: (try (print_int 0; 0) :: go xs with Exit when x > 1 -> [])";
    let folder = Folder::with("go.ml", program);
    assert!(folder.vm("check go.ml --entry go '[2; 1; 0]'").success().contains("returns [2]"));
    assert!(folder.vm("check go.ml --entry go '[1]'").success().contains("raises Exit"));
}

#[test]
fn explain_follows_closures_and_refuses_nothing() {
    let program = format!(
        "{MAP}
        let rec size (`Node children) = List.fold_left (fun n child -> n + size child) 1 children
        let nested rows = let add k = map (fun x -> x + k) in map (fun row -> map succ row) rows
        let rec guarded n = try guarded (n + 1) with Exit -> n
        let rec mean = function [] -> 0. | x :: xs -> x +. mean xs
        let total = sum
        let sends thing = thing#size
        let hashes key = Hashtbl.hash key
        let prints xs = List.iter (Printf.printf \"%5d %x\" 1) (List.filter (fun x -> x > 1) xs)
        module F (X : sig val f : int -> int end) = struct let twice n = X.f (X.f n) end"
    );
    let report = Folder::with("all.ml", program).vm("explain all.ml --format json").success();
    let report: Value = serde_json::from_str(&report).unwrap();
    let verdict =
        |function: &Value| format!("{} {}", function["name"], function["verdict"]).replace('"', "");
    let verdicts: Vec<_> = report["functions"].as_array().unwrap().iter().map(verdict).collect();
    assert_eq!(
        verdicts.join(", "),
        "map depends, scaled constant, scaled.(fun) constant, numbers constant, sum unbounded, \
         size unbounded, size.(fun) unbounded, nested constant, nested.add constant, \
         nested.add.(fun) constant, nested.(fun) constant, guarded unbounded, mean unbounded, \
         total unbounded, sends depends, hashes constant, prints constant, prints.(fun) constant, \
         F.twice depends"
    );
}

/// With half a million elements, under the usual 8M.
#[test]
fn the_library_keeps_frames_where_ocamls_does_and_nowhere_else() {
    let deep = [
        "fold_right cons xs []",
        "concat (map (fun x -> [x]) xs)",
        "fst (split pairs)",
        "map fst (combine xs xs)",
        "merge Int.compare xs xs",
        "map fst (remove_assoc (-1) pairs)",
        "map fst (remove_assq (-1) pairs)",
        "fold_right2 (fun x _ -> cons x) xs xs []",
        "of_seq (fold_left (fun s _ -> Seq.map succ s) (Seq.return 1) xs)",
    ];
    let flat = [
        "xs @ xs",
        "mapi (+) xs",
        "map2 (+) xs xs",
        "filter (( < ) 0) xs",
        "filteri ( = ) xs",
        "filter_map Option.some xs",
        "concat_map (fun x -> [x]) xs",
        "fst (partition (( < ) 9) xs)",
        "snd (fold_left_map (fun a x -> a, x) 0 xs)",
        "take 499_999 xs",
        "take_while (( <= ) 0) xs",
        "sort Int.compare xs",
        "sort_uniq Int.compare xs",
        "of_seq (to_seq xs)",
        "of_seq (Seq.flat_map (fun _ -> Seq.empty) (to_seq xs))",
        "of_seq Queue.(to_seq (copy (of_seq (List.to_seq xs))))",
        "let t = Hashtbl.create 1 in iter (Hashtbl.add t 0) xs; Hashtbl.(find_all (copy t) 0)",
        "let module S = Set.Make (Int) in S.elements (S.of_list xs)",
        "Scanf.sscanf (String.make 500_000 'a') \"%s\" (fun s -> [s])",
        "Array.to_list (Array.concat [Array.of_list xs])",
        "map String.length (String.split_on_char ' ' (String.make 500_000 ' '))",
    ];
    let attempts = deep.iter().chain(&flat).map(|call| {
        format!("let () = print_int (try ignore ({call}); 0 with Stack_overflow -> 1)\n")
    });
    let start = "open List\nlet xs = init 500_000 Fun.id\nlet pairs = map (fun x -> x, x) xs\n";
    let printed = Folder::with("deep.ml", start.to_owned() + &attempts.collect::<String>())
        .vm("run deep.ml")
        .success();
    assert_eq!(printed, "1".repeat(deep.len()) + &"0".repeat(flat.len()));
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn long_and_deep_programs_compile() {
    const N: usize = 30_000;
    let number = |index: usize| index.to_string();
    let programs = [
        format!("let r = List.length [{}]", joined(N, "; ", |index| format!("abs {index}"))),
        format!("let r = {}", joined(N, " + ", |_| "1".into())),
        format!("let r = {}{N}{}", "(".repeat(N), ")".repeat(N)),
        format!("let r = let x = 0 in {} x", "let x = x + 1 in ".repeat(N)),
        format!("let f x = x\n{}let r = f 0", "let f x = f x + 1\n".repeat(N)),
        format!("let c = ref 0\nlet r = {}; !c", joined(N, "; ", |_| "incr c".into())),
        format!(
            "let r = match {} with {} | _ -> 0",
            N - 1,
            joined(N, " | ", |index| format!("{index} -> {}", index + 1))
        ),
        format!(
            "type t = {}\nlet r = {} + compare C1 C0",
            joined(N, " | ", |index| format!("C{index}")),
            N - 1
        ),
        format!("let r = Array.length [|{}|]", joined(N, "; ", number)),
        format!("let r = String.length \"{}\"", "x".repeat(N)),
        format!("let r = {}{N}{}", "try ".repeat(N), " with Exit -> 0".repeat(N)),
        format!("let r = ({}{N}) {}", "fun () -> ".repeat(N), "() ".repeat(N)),
        format!("{} let r = {N} {}", "include struct ".repeat(N), "end ".repeat(N)),
        format!(
            "let[@tail_mod_cons] rec f n = if n = 0 then [] else {}f 0\nlet r = List.length (f 1)",
            "n :: ".repeat(N)
        ),
    ];
    for program in programs {
        let folder = Folder::with("large.ml", &program);
        assert_eq!(
            folder.vm("run large.ml --entry r").success(),
            format!("{N}\n"),
            "{program:.80}"
        );
        folder.vm("explain large.ml").success();
    }
}

#[test]
fn a_program_beyond_a_limit_is_refused() {
    let doubling = joined(60, "\n", |index| {
        format!(
            "module F{} (X : sig end) = struct module A = F{index} (X) module B = F{index} (X) end",
            index + 1
        )
    });
    let chained =
        joined(3000, "", |index| format!("let v{index} = abs x in let f y = f y + v{index} in "));
    for (program, message) in [
        (format!("let r = {}1{}", "(".repeat(260_000), ")".repeat(260_000)), "nested"),
        (format!("let r = [|{}|]", "1; ".repeat(66_000)), "the limit is 65000"),
        (format!("let f {} = 0", "() ".repeat(501)), "at most 500 parameters"),
        (format!("module F0 (X : sig end) = struct let x = 1 end\n{doubling}"), "too large"),
        (
            format!("let g x = let f y = y in {chained} f 0\nlet () = print_int (g 0)"),
            "too many free variables",
        ),
        ("let x = ) ( ".repeat(100_000), "error[syntax]"),
    ] {
        Folder::with("large.ml", program).vm("run large.ml").failure(1, message);
    }
}
