//! Generated programs. Quadratic work on these would not end in any useful time.

use crate::Folder;

const LONG: usize = 100_000;
const MANY: usize = 10_000;

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

/// It runs, and the subcommands that walk its tree get through it too.
#[track_caller]
fn assert_gives(definitions: &str, main: &str, expected: usize) {
    let folder = Folder::with(
        "big.dl",
        format!("same |-> fun v -> v\n{definitions}\nmain |-> fun () -> {main}"),
    );
    assert_eq!(folder.vm("run big.dl").success(), format!("{expected}\n"));
    folder.write("printed.dl", folder.vm("compile big.dl --emit tmc").success());
    assert_eq!(folder.vm("run printed.dl").success(), format!("{expected}\n"));
    assert!(folder.vm("explain big.dl").success().contains("main: "));
    assert!(folder.vm("check big.dl").success().starts_with("ok"));
}

#[test]
fn a_list_literal() {
    assert_gives(
        "include \"list\"",
        &format!("@length [{}]", joined(LONG, "; ", |n| n.to_string())),
        LONG,
    );
}

#[test]
fn a_cons_chain_under_tmc() {
    let chain = joined(LONG, " :: ", |n| format!("n + {n}"));
    let function = format!(
        "include \"list\" [@tail_mod_cons] f |-> fun n -> if n = 0 then [] else {chain} :: @f (n - 1)"
    );
    assert_gives(&function, "@length (@f 3)", 3 * LONG);
}

#[test]
fn a_let_chain_whose_variables_all_stay_live() {
    let lets = joined(LONG, "\n", |n| format!("let x{n} = @same 1 in"));
    assert_gives("", &format!("{lets} {}", joined(LONG, " + ", |n| format!("x{n}"))), LONG);
}

#[test]
fn a_sum_with_an_accumulator() {
    let function = format!(
        "[@tail_mod_arith] f |-> fun n -> if n = 0 then 0 else @f (n - 1){}",
        " + 1".repeat(LONG)
    );
    assert_gives(&function, "@f 3", 3 * LONG);
}

#[test]
fn an_else_if_chain() {
    let chain = joined(LONG, " ", |n| format!("if n = {n} then {n} else"));
    assert_gives("", &format!("let n = {} in 1 + {chain} 0", LONG - 1), LONG);
}

#[test]
fn a_match_of_many_cases() {
    let cases = joined(MANY, "\n", |n| format!("| {{T{n}, x}} -> x + {n}"));
    assert_gives("", &format!("match {{T{}, 1}} with {cases}", MANY - 1), MANY);
}

#[test]
fn many_functions() {
    let function = |n| {
        format!(
            "[@tail_mod_cons] f{n} |-> fun n -> if n = 0 then [] else n :: @f{} (n - 1)",
            (n + 1) % MANY
        )
    };
    assert_gives(&joined(MANY, "\n", function), &format!("(@f0 {LONG}).(1)"), LONG);
}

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
