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
