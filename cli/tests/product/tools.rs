//! The reports: overflows, `explain`, `trace`, `check`, `--stats` and `--help`.

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::Folder;

const DEEP: &str = "\
odd |-> fun n -> {Odd, @even n}
even |-> fun n -> {Even, @odd n}
total |-> fun n -> n + @total n
bound |-> fun n -> let rest = @bound n in n :: rest
nested |-> fun n -> @nested (@nested n)
pointer |-> fun f -> 1 :: f f
[@tail_mod_cons]
left |-> fun n -> {Node, @left n, @left[@tailcall] n}
[@tail_mod_cons]
leaving |-> fun n -> if n = 0 then 0 :: @leaving 1 else @helper[@tailcall false] n
helper |-> fun n -> @leaving 0
ragged |-> fun n -> if n / 7 mod 2 = 0 then 1 :: @ragged (n * 48271 mod 65537) else 2 :: @ragged (n * 48271 mod 65537)
start |-> fun f -> let result = f (if f = @pointer then f else 1) in result
";

#[test]
fn an_overflow_names_the_call_from_the_bytecode_alone() {
    let folder = Folder::with("deep.dl", DEEP);
    folder.vm("compile deep.dl").success();
    folder.write("deep.dl", "");
    for function in ["odd", "total", "bound", "nested", "pointer", "left", "helper", "ragged"] {
        let report = folder
            .vm(&format!("run deep.bc --stack-limit 64K --entry start @{function}"))
            .failure(3, "stack overflow");
        assert!(report.lines().count() <= 24, "{report}");
        assert_snapshot!(format!("overflow_in_{function}"), report);
    }
}

const MIXED: &str = "\
[@tail_mod_cons]
map |-> fun (f, xs) -> match xs with [] -> [] | x :: xs -> f x :: @map (f, xs)
[@tail_mod_arith]
length |-> fun xs -> match xs with [] -> 0 | _ :: xs -> 1 + @length xs
[@inline]
succ |-> fun n -> n + 1
odd |-> fun n -> n <> 0 && @even (n - 1)
even |-> fun n -> n = 0 || not (@odd n)
main |-> fun xs -> @print (@succ 1); @length (@map (@succ, xs))
either |-> fun xs -> @map (if xs = [] then @succ else @even, xs)
";

#[test]
fn explain_marks_each_call_and_judges_each_function() {
    let folder = Folder::with("mixed.dl", MIXED);
    assert_snapshot!("explain", folder.vm("explain mixed.dl").success());
    let report: Value =
        serde_json::from_str(&folder.vm("explain mixed.dl --format json").success()).unwrap();
    let functions = report["functions"].as_array().unwrap();
    let verdicts: Vec<_> =
        functions.iter().map(|function| function["verdict"].as_str().unwrap()).collect();
    assert_eq!(
        verdicts,
        ["depends", "constant", "constant", "unbounded", "unbounded", "constant", "unbounded"]
    );
    assert_eq!(functions[3]["cycle"], json!(["even", "odd"]));
    let call = json!({"callee": "map", "line": 2, "column": 67, "kind": "tail_mod_cons", "reason": "it fills a hole in the block"});
    assert_eq!(functions[0]["calls"][1], call);
    assert_eq!(
        functions[5]["bound_bytes"],
        stats(&folder.vm("run mixed.dl '[1; 2]' --stats=json").stderr)["peak_stack_bytes"]
    );
}

fn stats(stderr: &str) -> Value {
    serde_json::from_str(stderr.lines().last().unwrap()).unwrap()
}

#[test]
fn statistics_come_last_even_after_a_failure() {
    let folder = Folder::with_examples();
    let stats =
        stats(&folder.vm("run examples/map_nontail.dl --stats=json").failure(3, "stack overflow"));
    for key in [
        "stores",
        "major_collections",
        "promoted_words",
        "stack_words_scanned",
        "seconds",
        "pause_p99_seconds",
    ] {
        assert!(stats[key].is_number(), "{key} in {stats}");
    }
    assert_eq!(
        (&stats["allocated_blocks"], &stats["allocated_words"]),
        (&json!(1_000_000), &json!(3_000_000))
    );
    assert_eq!(stats["minor_collections"], 11);
    assert!(((8 << 20) - 100..=8 << 20).contains(&stats["peak_stack_bytes"].as_u64().unwrap()));
    assert!(folder.vm("run --stats examples/map_tmc.dl").stderr.contains("p99"));
}

#[test]
fn a_trace_stops_at_its_limit_and_keeps_a_failure_s_exit_code() {
    let folder = Folder::with("prog.dl", "main |-> fun n -> @print n; @main (10 / n)");
    assert_snapshot!("trace", folder.vm("trace prog.dl 5 --max-events 5").success());
    folder.vm("trace prog.dl 20").failure(4, "division by zero");
}

#[cfg(unix)]
#[test]
fn names_and_source_stay_text_in_pictures() {
    let name = "<img src=x>&.dl";
    let folder = Folder::with(name, "main |-> fun _ -> 1 (* </script><img src=y> <!-- *)");
    folder.run(["trace", name, "--html", "page.html"]).success();
    folder.run(["compare", name, "--plot", "depth.svg"]).success();
    folder.run(["sweep", name, "--entry", "main", "--sizes", "1", "-o", "."]).success();
    for (file, escaped) in
        [("page.html", "\\u003cimg"), ("depth.svg", "&lt;img"), ("time.svg", "&lt;img")]
    {
        let text = folder.text(file);
        assert!(text.contains(escaped) && !text.contains("<img"), "{file}");
    }
}

#[test]
fn check_has_an_exit_code_for_each_verdict() {
    let folder =
        Folder::with("source.dl", "main |-> fun n -> if n = 0 then @main n else (@print n; [n])");
    folder.write("wrong.dl", "main |-> fun n -> @print n; [n; ?]");
    assert!(folder.vm("check source.dl 1").success().starts_with("ok"));
    let inconclusive = folder.vm("check source.dl 0 --budget 1000");
    assert!(
        inconclusive.code == Some(5) && inconclusive.stdout.starts_with("inconclusive"),
        "{inconclusive:?}"
    );
    let mismatch = folder.vm("check source.dl 1 --against wrong.dl");
    assert_eq!(mismatch.code, Some(6));
    assert_snapshot!("mismatch", mismatch.stdout);
}

#[test]
fn check_prints_values_as_run_does() {
    let folder = Folder::with(
        "a.dl",
        "plain |-> fun () -> ([1; -2], {Box, @plain}, true, 1 :: 2)
         ring |-> fun () -> let ring = [1; 2] in ring.(2).(2) <- ring; ring
         twice |-> fun () -> let box = {Box, 0} in (box, box)",
    );
    folder.write(
        "a.ml",
        "type t = { x : int } let f n = (Some (-n), \"a\", { x = n }, [|'c'|], succ)",
    );
    for call in
        ["a.dl --entry plain", "a.dl --entry ring", "a.dl --entry twice", "a.ml --entry f 1"]
    {
        let printed = folder.vm(&format!("run {call}")).success();
        let verdict = folder.vm(&format!("check {call}")).success();
        assert!(verdict.contains(&format!("returns {printed:.35}")), "{printed}{verdict}");
    }
}

#[test]
fn a_mismatch_that_prints_alike_shows_the_sharing() {
    let folder = Folder::with("a.dl", "main |-> fun () -> ([0], [0])");
    folder.write("b.dl", "main |-> fun () -> let list = [0] in (list, list)");
    assert_snapshot!("sharing", folder.vm("check a.dl --against b.dl").stdout);
}

#[test]
fn a_trace_writes_as_holes_just_what_the_code_leaves_open() {
    let folder = Folder::with(
        "a.dl",
        "[@tail_mod_cons] twice |-> fun n -> if n = 0 then @fail n else n :: n :: @twice (n - 1)
         main |-> fun n -> let cell = {Ref, []} in cell.(1) <- n; @twice n",
    );
    let trace = folder.vm("trace a.dl 2").stdout;
    let made: Vec<_> = trace.lines().filter_map(|line| line.split(" = ").nth(1)).collect();
    let holes = ["{CONS, 2, ■}", "{CONS, 2, #2}", "{CONS, 1, ■}", "{CONS, 1, #4}"];
    assert_eq!(made, [&["{Ref, []}"][..], &holes].concat());
}

#[test]
fn the_disassembly_of_map() {
    let listing = Folder::with_examples().vm("disasm examples/map_tmc.dl").success();
    let functions: Vec<_> =
        listing.split("\n\n").filter(|function| function.starts_with("map")).collect();
    assert_snapshot!("disassembly", functions.join("\n\n"));
}

#[test]
fn each_subcommand_s_help_has_an_example_and_is_completed() {
    let folder = Folder::new();
    let completions = folder.vm("completions bash").success();
    for command in
        "run compile compare explain fix trace sweep check prove disasm completions".split(' ')
    {
        assert!(
            folder.run([command, "--help"]).success().contains(&format!(":\n  vm {command} ")),
            "{command}"
        );
        assert!(completions.contains(command));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn colour_comes_only_on_a_terminal_and_never_with_no_color() {
    let folder = Folder::with("bad.dl", "main |-> fun () -> nowhere");
    let coloured = |script| folder.shell(script).stdout.contains('\x1b');
    assert!(coloured("NO_COLOR= script -qc 'vm run bad.dl' /dev/null"));
    assert!(!coloured("NO_COLOR=1 script -qc 'vm run bad.dl' /dev/null"));
    assert!(!coloured("vm run bad.dl 2>&1"));
}

#[test]
fn a_trace_shortens_wide_blocks_and_long_names() {
    let (fields, name) = (", 1000000".repeat(8000), "f".repeat(70_000));
    let text = format!(
        "main |-> fun () -> let b = {{Wide{fields}}} in b.(8000) <- 1; @{name} b {name} |-> fun b -> 0"
    );
    let folder = Folder::with("wide.dl", text);
    let trace = folder.vm("trace wide.dl").success();
    let allocation = trace.lines().find(|line| line.contains("allocate")).unwrap();
    assert!(
        allocation.len() < 400 && allocation.ends_with("1000000, … 7,968 more}"),
        "{allocation}"
    );
    assert!(trace.contains("#1.(8000) <- 1"));
    folder.vm("trace wide.dl --html page.html").success();
    folder.run(["sweep", "wide.dl", "--sizes", "1", "--entry", &name]).success();
}

const SHARED: &str = "
    d |-> fun (n, x) -> if n = 0 then x else @d (n - 1, (x, x))
    printed |-> fun n -> @print (@d (n, 1)); Done
    returned |-> fun n -> @d (n, 1)";

#[test]
fn every_tool_ends_on_a_value_whose_text_is_exponentially_long() {
    let folder = Folder::with("d.dl", SHARED);
    for entry in ["printed", "returned"] {
        let vm = |words| folder.vm(&format!("{words} d.dl --entry {entry} 40"));
        assert!(vm("trace").success().contains("((((((1, 1), (1, 1))"));
        assert!(vm("compare").success().contains("as far as they were compared"));
        let refused = vm("run --fuel 1000");
        assert_eq!(refused.stdout, "");
        refused.failure(5, "too long to print");
    }
    folder.vm("sweep d.dl --entry printed returned --sizes 40").success();
    assert!(folder.vm("check d.dl --entry returned 40").success().starts_with("ok"));
    assert_eq!(folder.vm("check d.dl --entry printed 40").code, Some(5));
}

#[test]
fn a_modest_print_takes_no_fuel() {
    let folder = Folder::with("d.dl", SHARED);
    let printed = folder.vm("run d.dl --entry printed 16 --fuel 17").success();
    assert_eq!(printed.matches('1').count(), 1 << 16);
    assert!(folder.vm("compare d.dl --entry printed 16").success().contains("The results agree"));
}

#[test]
fn a_heap_that_is_nearly_full_finishes_and_says_what_would_be_faster() {
    let folder = Folder::with(
        "full.dl",
        "upto |-> fun (n, acc) -> if n = 0 then acc else @upto (n - 1, n :: acc)
         churn |-> fun n -> n = 0 || (@upto (5000, []); @churn (n - 1))
         main |-> fun _ -> let live = @upto (150_000, []) in @churn 300; live.(1)",
    );
    for command in ["run", "compare", "sweep --sizes 1 --entry main"] {
        let within =
            |limit| folder.vm(&format!("{command} full.dl --nursery 64K --heap-limit {limit}"));
        within("4M").failure(0, "a higher `--heap-limit` would be faster");
        assert!(!within("16M").stderr.contains("faster"));
    }
    let report = folder.vm("run full.dl --nursery 64K --heap-limit 4M --stats=json").stderr;
    assert!(stats(&report)["major_collections"].as_u64() > Some(8));
}
