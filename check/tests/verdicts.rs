//! The checker can fail: it is handed wrong transformations, and must tell them from right ones.

use datalang_check::{Claim, Verdict};
use datalang_compiler::internal::{Bump, print_program, run_stages};
use datalang_compiler::{Options, Source, parse_literal};
use datalang_vm::Config;
use datalang_vm::internal::Launch;

/// `machine` is the program that the machine runs.
fn check_three(source: &str, transformed: &str, machine: &str, argument: &str) -> Verdict {
    let arena = Bump::new();
    let [source, transformed, machine] = [source, transformed, machine].map(|text| {
        run_stages(&arena, &Source::from_bytes("test.dl", text), &Options::default()).unwrap()
    });
    let launch = Launch::new("main", parse_literal(argument).unwrap());
    let claim = Claim {
        source: &source.core,
        transformed: &transformed.core,
        module: &machine.module,
        launch: &launch,
    };
    claim.check(5_000_000, &Config::default()).unwrap()
}

fn check(source: &str, transformed: &str, argument: &str) -> Verdict {
    check_three(source, transformed, transformed, argument)
}

#[track_caller]
fn assert_rejected(verdict: Verdict) {
    assert!(
        matches!(verdict, Verdict::Mismatch { culprit: "transformed program", .. }),
        "{verdict}"
    );
}

#[track_caller]
fn behaviours(source: &str) -> usize {
    match check(source, source, "()") {
        Verdict::Holds { source, .. } => source.behaviours,
        other => panic!("{other}"),
    }
}

const COPY: &str =
    "main |-> fun xs -> match xs with [] -> End | x :: xs -> @print x; x :: @main xs";
const COPY_DPS: &str = "
    main |-> fun xs -> let root = {Root, ?} in @dps (root, 1, xs); root.(1)
    dps |-> fun (dst, idx, xs) -> match xs with
      | [] -> dst.(idx) <- End
      | x :: xs -> @print x; let cell = x :: ? in dst.(idx) <- cell; @dps (cell, 2, xs)";

#[test]
fn a_right_transformation_is_accepted() {
    assert!(matches!(check(COPY, COPY_DPS, "[1; 2]"), Verdict::Holds { .. }));
}

#[test]
fn a_wrong_index_is_rejected() {
    assert_rejected(check(COPY, &COPY_DPS.replace("(cell, 2,", "(cell, 1,"), "[1; 2]"));
}

#[test]
fn an_unfilled_hole_is_rejected() {
    assert_rejected(check(COPY, &COPY_DPS.replace("dst.(idx) <- End", "()"), "[1; 2]"));
}

#[test]
fn reordered_effects_are_rejected_and_shown_side_by_side() {
    let late =
        COPY_DPS.replace("@print x;", "").replace("(cell, 2, xs)", "(cell, 2, xs); @print x");
    let verdict = check(COPY, &late, "[1; 2]");
    let text = verdict.to_string();
    assert!(
        text.lines().any(|line| line.starts_with("! prints 1") && line.ends_with("│ prints 2")),
        "{text}"
    );
    assert_rejected(verdict);
}

#[test]
fn an_early_failure_is_rejected() {
    let sum = "main |-> fun xs -> match xs with [] -> (@print End; 0) | x :: xs -> x + @main xs";
    let eager = "main |-> fun xs -> @aps (0, xs)
        aps |-> fun (acc, xs) -> match xs with [] -> (@print End; acc) | x :: xs -> @aps (acc + x, xs)";
    assert!(matches!(check(sum, eager, "[1; 2]"), Verdict::Holds { .. }));
    assert_rejected(check(sum, eager, "[1; true]"));
}

#[test]
fn sharing_and_cycles_count() {
    let shared = "main |-> fun () -> let b = {Box, 0} in (b, b)";
    let copied = "main |-> fun () -> ({Box, 0}, {Box, 0})";
    assert_rejected(check(shared, copied, "()"));
    assert_rejected(check(copied, shared, "()"));
    let ring = "main |-> fun () -> let a = 1 :: ? in a.(2) <- a; a";
    assert_rejected(check(ring, &ring.replace("<- a", "<- 1 :: a"), "()"));
}

#[test]
fn an_order_that_the_machine_never_takes_still_counts() {
    let fixed = "main |-> fun () -> let a = @print 1 in (a, @print 2)";
    assert_rejected(check(fixed, "main |-> fun () -> (@print 1, @print 2)", "()"));
}

#[test]
fn a_wrong_run_of_the_machine_is_rejected() {
    let verdict = check_three(COPY, COPY_DPS, "main |-> fun xs -> xs", "[1]");
    assert!(matches!(verdict, Verdict::Mismatch { culprit: "machine", .. }), "{verdict}");
}

#[test]
fn an_exhausted_budget_is_never_a_pass() {
    let (forever, zero) = ("main |-> fun n -> @main n", "main |-> fun n -> 0");
    for (source, transformed) in [(forever, forever), (forever, zero), (zero, forever)] {
        assert!(matches!(check(source, transformed, "1"), Verdict::Inconclusive(_)));
    }
}

#[test]
fn every_order_that_matters_is_explored() {
    assert_eq!(behaviours("main |-> fun () -> (@print 1, @print 2, @print 3)"), 6);
    // Each operand is finished before the next begins.
    assert_eq!(behaviours("main |-> fun () -> ((@print 1, @print 2), @print 3)"), 4);
    assert_eq!(behaviours("main |-> fun () -> @print 1 = @print 2"), 1);
    assert_eq!(behaviours("main |-> fun () -> let c = {C, 0} in c.(1) + (c.(1) <- 5; 1)"), 2);
    assert_eq!(behaviours("main |-> fun () -> let c = {C, 0} in (@print c, c.(1) <- 5)"), 2);
    assert_eq!(behaviours("main |-> fun () -> (@fail 1, @print 2)"), 2);
    assert_eq!(behaviours("main |-> fun () -> (@print 2, @fail 1)"), 2);
}

#[test]
fn orders_that_cannot_matter_are_not() {
    let fib = "fib |-> fun n -> if n < 2 then n else @fib (n - 1) + @fib (n - 2) main |-> fun () -> @fib 20";
    assert_eq!(behaviours(fib), 1);
}

#[test]
fn deep_recursion_needs_no_host_stack() {
    let deep = "down |-> fun n -> if n = 0 then [] else n :: @down (n - 1) main |-> fun () -> @down 100_000";
    let run = std::thread::Builder::new().stack_size(512 << 10).spawn(|| behaviours(deep));
    assert_eq!(run.unwrap().join().unwrap(), 1);
}

#[test]
fn a_raise_cuts_off_the_operands_that_have_not_run() {
    assert_eq!(behaviours("main |-> fun () -> (@print 1, @raise Stop)"), 2);
    assert_eq!(behaviours("main |-> fun () -> (@raise A, @raise B)"), 2);
    let stores = "body |-> fun c -> (c.(1) <- 1, @raise Stop)
        main |-> fun () -> let c = {Cell, 0} in let r = @catch (@body, c) in (r, c.(1))";
    assert_eq!(behaviours(stores), 2);
}

#[test]
fn a_store_moved_past_a_raise_is_rejected() {
    let program = |body| {
        format!(
            "body |-> fun c -> {body}
            main |-> fun () -> let c = {{Cell, 0}} in let r = @catch (@body, c) in (r, c)"
        )
    };
    let source = program("c.(1) <- 1; @raise Stop");
    assert_rejected(check(&source, &program("@raise Stop; c.(1) <- 1"), "()"));
    assert_rejected(check(&source, &program("c.(1) <- 1; @raise Other"), "()"));
    assert_rejected(check(&source, &program("c.(1) <- 1; @fail Stop"), "()"));
}

/// What the compiler makes of `source` is accepted, and is rejected once `right` is made `wrong`.
#[track_caller]
fn assert_mutant_rejected(source: &str, argument: &str, [right, wrong]: [&str; 2]) {
    let arena = Bump::new();
    let stages = run_stages(&arena, &Source::from_bytes("test.dl", source), &Options::default());
    let printed = print_program(&stages.unwrap().transformed, false);
    assert!(printed.contains(right), "{printed}");
    assert!(matches!(check(source, &printed, argument), Verdict::Holds { .. }));
    assert_rejected(check(source, &printed.replace(right, wrong), argument));
}

#[test]
fn a_let_bound_call_that_overtakes_a_failure_is_rejected() {
    let source = "[@tail_mod_cons] main |-> fun n ->
        if n = 0 then [] else let r = @main (n - (@print n; 1)) in 2 * n :: r";
    assert_mutant_rejected(source, "Leaf", ["let arg =", "2 * n; let arg ="]);
    assert_mutant_rejected(source, "3", ["(dst1, 2, arg)", "(dst, idx, arg)"]);
}

#[test]
fn holes_that_are_mixed_up_or_a_test_out_of_turn_are_rejected() {
    let source = "[@tail_mod_cons] main |-> fun xs -> match xs with [] -> @print End; ([], [])
        | x :: xs -> let (a, b) = @main xs in if x then (x :: a, b) else (b, a)";
    let swap = ["(result, dst1, idx1, dst, idx,", "(result, dst, idx, dst1, idx1,"];
    assert_mutant_rejected(source, "[true; false; true]", swap);
    assert_mutant_rejected(source, "[true; 3]", ["x = true || x = false", "true"]);
    assert_mutant_rejected(source, "[true; 3]", ["not truth;", ""]);
}

#[test]
fn an_exit_that_is_lost_or_not_copied_is_rejected() {
    let source = "main |-> fun xs -> let error = {Error, 1} in (error, @copy (xs, error))
        [@tail_mod_cons] copy |-> fun (xs, error) -> match xs with [] -> {Ok, []} | 0 :: _ -> error
        | x :: xs -> match @copy (xs, error) with {Ok, r} -> {Ok, x :: r} | {Error, e} -> {Error, e}";
    for wrong in ["-> result", "-> error"] {
        assert_mutant_rejected(source, "[1; 2; 0]", ["-> {Error, field1}", wrong]);
    }
}

#[test]
fn a_pointer_that_goes_to_another_variant_or_fills_nothing_is_rejected() {
    let source = "main |-> fun () -> (@one (@two, 2), @one (@plain, 2))
        [@tail_mod_cons] one |-> fun (k, n) -> if n = 0 then [] else One :: k[@tailcall] (k, n - 1)
        [@tail_mod_cons] two |-> fun (k, n) -> if n = 0 then [] else Two :: k[@tailcall] (k, n - 1)
        plain |-> fun _ -> End";
    assert_mutant_rejected(source, "()", ["then @two_dps", "then @one_dps"]);
    assert_mutant_rejected(source, "()", ["dst.(2) <- k", "k"]);
}

#[test]
fn a_sign_that_is_not_turned_is_rejected() {
    let source = "[@tail_mod_arith] main |-> fun n -> if n = 0 then 0 else n - @main (n - 1)";
    assert_mutant_rejected(source, "4", ["= -factor", "= factor"]);
}
