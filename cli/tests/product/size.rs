//! Generated programs, through every subcommand that walks them.

#[path = "../../../vm/tests/sizes/programs.rs"]
mod programs;

use programs::{Large, joined};

use crate::Folder;

fn assert_runs_and_is_printed_explained_and_checked(Large { text, result }: Large) {
    let folder = Folder::with("big.dl", text);
    assert_eq!(folder.vm("run big.dl").success(), format!("{result}\n"));
    folder.write("printed.dl", folder.vm("compile big.dl --emit tmc").success());
    assert_eq!(folder.vm("run printed.dl").success(), format!("{result}\n"));
    assert!(folder.vm("explain big.dl").success().contains("main: "));
    assert!(folder.vm("check big.dl").success().starts_with("ok"));
}

programs::test_each!(assert_runs_and_is_printed_explained_and_checked);

#[test]
fn patterns_that_would_make_a_decision_tree_exponential() {
    let row = |own| joined(60, ", ", |n| if n / 2 == own { "(1 | 2)".into() } else { "_".into() });
    let cases = joined(30, "\n", |own| format!("| {} -> {own}", row(own)));
    let folder = Folder::with("wide.dl", format!("main |-> fun t -> match t with {cases}"));
    folder.vm("compile wide.dl").success();
    assert!(folder.read("wide.bc").len() < 20_000);
    assert_eq!(folder.vm(&format!("run wide.bc {} 1 2", "1 0 ".repeat(29))).success(), "29\n");
}

#[test]
fn nesting_past_the_limit_is_refused_by_every_subcommand() {
    let deep = 300_000;
    for body in [
        "(".repeat(deep),
        "1".to_owned() + &" + 1".repeat(deep),
        format!("match 1 with {}", "[".repeat(deep)),
    ] {
        let folder = Folder::with("deep.dl", format!("main |-> fun () -> {body}"));
        for command in ["run", "compile", "check", "explain", "compare", "trace", "disasm"] {
            folder.run([command, "deep.dl"]).failure(1, "nested more than 250000 levels");
        }
    }
}

/// The size of the bytecode, once the program has been seen to give its result.
#[track_caller]
fn bytecode_size(text: String, result: usize) -> usize {
    let folder = Folder::with("big.dl", text);
    folder.vm("compile big.dl --deny-warnings").success();
    folder.write("printed.dl", folder.vm("compile big.dl --emit tmc").success());
    for file in ["big.bc", "printed.dl"] {
        assert_eq!(folder.run(["run", file]).success(), format!("{result}\n"));
    }
    folder.read("big.bc").len()
}

#[test]
fn many_calls_that_pass_a_wide_tuple_take_linear_space() {
    for (attribute, operator, end, measure) in [
        ("", "+", "x0", ""),
        ("[@tail_mod_arith]", "+", "x0", ""),
        ("[@tail_mod_cons]", "::", "[x0]", "@length"),
    ] {
        let [small, large] = [300, 3000].map(|n| {
            let caller = |i| format!("{attribute} f{i} |-> fun t -> 1 {operator} @g t");
            let text = format!(
                "include \"list\" {}
                 {attribute} g |-> fun ({}) -> if x1 = 0 then 1 {operator} @g ({}) else {end}
                 main |-> fun () -> {measure} (@f7 (1{}))",
                joined(n, "\n", caller),
                joined(n, ", ", |i| format!("x{i}")),
                joined(n, ", ", |_| "1".into()),
                ", 0".repeat(n - 1),
            );
            bytecode_size(text, 3)
        });
        assert!(large < 12 * small, "{attribute}: {small} bytes, then {large}");
    }
}

#[test]
fn a_wide_callee_is_still_named_in_the_cure_and_checks_its_argument() {
    let fields = joined(40, ", ", |i| format!("x{i}"));
    let folder = Folder::with(
        "wide.dl",
        format!("f |-> fun t -> 1 :: @g t g |-> fun ({fields}) -> let t = ({fields}) in @f t"),
    );
    let ones = "1 ".repeat(40);
    folder.vm(&format!("run wide.dl --entry g {ones}")).failure(3, "mark `f` and `g`");
    folder.vm("run wide.dl --entry f 1 2").failure(4, "no pattern matches (1, 2)");
}

#[test]
fn only_fifty_warnings_are_shown_whether_or_not_they_are_denied() {
    let unused = joined(1000, "\n", |n| format!("[@tail_mod_cons] f{n} |-> fun () -> 1"));
    let folder = Folder::with("noisy.dl", unused);
    for (option, code) in [("", 0), ("--deny-warnings", 1)] {
        let told = folder.vm(&format!("compile noisy.dl {option}")).failure(code, "and 950 more");
        assert_eq!(told.matches("[unused-tmc-attribute]").count(), 50);
    }
}

#[test]
fn an_error_is_not_crowded_out_by_warnings() {
    let unused = joined(100, "\n", |n| format!("[@tail_mod_cons] f{n} |-> fun () -> 1"));
    let folder = Folder::with("noisy.dl", unused + "[@tail_mod_cons] g |-> fun n -> (@g n, @g n)");
    folder.vm("compile noisy.dl").failure(1, "ambiguous-tmc");
}

#[test]
fn inlining_has_a_budget_for_the_whole_program_that_changes_no_verdict() {
    let items = joined(450, "; ", |n| n.to_string());
    let program = |callers: usize| {
        let caller = |i| {
            format!(
                "[@tail_mod_cons] f{i} |-> fun n -> if n = 0 then @big n else n :: @f{i} (n - 1)"
            )
        };
        format!(
            "include \"list\" [@inline] big |-> fun n -> [{items}] {}
             [@inline] step |-> fun n -> n :: @down (n - 1)
             [@tail_mod_cons] down |-> fun n -> if n = 0 then [] else @step n
             main |-> fun () -> @length (@f{} 50) + @length (@down 1_000_000)",
            joined(callers, "\n", caller),
            callers - 1
        )
    };
    let [small, large] = [500, 5000].map(|callers| bytecode_size(program(callers), 1_000_500));
    assert!(large < 3 * small, "{small} bytes, then {large}");
    Folder::with("big.dl", program(500)).vm("compile big.dl").failure(0, "[inlining-budget]");
}

#[test]
fn the_extended_contexts_take_linear_space() {
    let [small, large] = [300, 3000].map(|n| {
        let functions = |i| {
            let next = (i + 1) % n;
            format!(
                "[@tail_mod_cons] f{i} |-> fun n ->
                   if n = 0 then [] else let k = @f{next} in n :: k[@tailcall] (n - 1)
                 [@tail_mod_cons] g{i} |-> fun n ->
                   if n = 0 then ([], []) else let (a, b) = @g{next} (n - 1) in (n :: b, a)"
            )
        };
        let nested = format!("{}@h (n - 1){}", "let r = ".repeat(n), " in n :: r".repeat(n));
        let text = format!(
            "include \"list\" {}
             [@tail_mod_cons] h |-> fun n -> if n = 0 then [] else {nested}
             main |-> fun () -> @length (@f0 10) + @length (@g0 10).(1) + @length (@h 1)",
            joined(n, "\n", functions)
        );
        bytecode_size(text, 15 + n)
    });
    assert!(large < 12 * small, "{small} bytes, then {large}");
}

#[test]
fn record_types_that_share_a_field_take_linear_space() {
    let [small, large] = [200, 2000].map(|n| {
        let one_type = |i: usize| {
            let fields = if i.is_multiple_of(2) { format!("mutable x : int; f{i} : int") } else { format!("f{i} : int; mutable x : int") };
            format!(
                "type t{i} = {{ {fields} }} let read{i} r = r.x let write{i} r = r.x <- r.x + 1
                let take{i} = function {{ x = 0 }} -> -1 | {{ x }} -> x let with{i} r = {{ r with x = 7 }}"
            )
        };
        let main = "let r = { f151 = 2; x = 3 } let () = write151 r
            let () = Printf.printf \"%d %d %d %d\" (read151 r) (take151 r) (with151 r).x (with151 r).f151
            let () = match r with { x } when (r.x <- 9; true) -> print_int x | _ -> ()";
        let folder = Folder::with("a.ml", joined(n, "\n", one_type) + main);
        folder.vm("compile a.ml").success();
        assert_eq!(folder.vm("run a.bc").success(), "4 4 7 24");
        folder.read("a.bc").len()
    });
    assert!(large < 12 * small, "{small} bytes, then {large}");
}

#[test]
fn a_chain_of_includes_runs_up_to_the_limit_on_expansion() {
    let chain = |n| {
        let link = |i| format!("module M{} = struct include M{i} let x{i} = {i} end", i + 1);
        format!("module M0 = struct end {} let () = print_int M{n}.x7", joined(n, "\n", link))
    };
    assert_eq!(Folder::with("a.ml", chain(1000)).vm("run a.ml").success(), "7");
    Folder::with("a.ml", chain(4000)).vm("run a.ml").failure(1, "makes this program too large");
}
