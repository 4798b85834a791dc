//! Valid programs that most likely mean something else.

use datalang_compiler::{Compiled, Options, Source, compile};

const PRELUDE: &str = "include \"list\"
add |-> fun (a, b) -> a + b
insert |-> fun (x, ys) -> x :: ys
pick |-> fun (a, b) -> if a < b then @add else @insert
";

/// Advice never refuses a program, so all are compiled with warnings denied.
fn compiled(body: &str) -> Compiled {
    let mut options = Options::default();
    options.deny_warnings = true;
    let text = format!("{PRELUDE}f |-> fun (x, ys) ->\n{body}");
    compile(&Source::from_bytes("test.dl", text), &options).unwrap()
}

#[test]
fn each_habit_gets_advice_with_the_datalang_spelling() {
    for (body, name, told) in [
        ("Some x", "applied-tag", "`{Some, x}`"),
        ("Node (Leaf, x + 1, @f (x, ys))", "applied-tag", "`{Node, Leaf, x + 1, @f (x, ys)}`"),
        ("Node x (x :: ys)", "applied-tag", "`{Node, x, x :: ys}`"),
        ("@print x @print ys", "not-a-function", "is a `;`"),
        ("@length @rev ys", "missing-parentheses", "`@length (@rev …)`"),
        ("@insert x ys", "tuple-expected", "`@insert (x, ys)`"),
        ("@append [x] (x :: ys)", "tuple-expected", "`@append ([x], x :: ys)`"),
        ("@fold_left @add 0 ys", "tuple-expected", "`@fold_left (@add, 0, ys)`"),
        ("@map (@add 1, ys)", "tuple-expected", "as in `@add (a, b)`"),
        ("@add (1, 2, 3)", "tuple-expected", "takes 2 values"),
        ("[1; 2] = [1; 2]", "identity-of-blocks", "`@equal ([1; 2], [1; 2])`"),
        ("x <> {Some, 1}", "identity-of-blocks", "`not (@equal (x, {Some, 1}))`"),
        ("@rev ys = ys", "identity-of-blocks", "`@equal (@rev ys, ys)`"),
        (
            "let a = [x] in let b = @insert (x, []) in a = b",
            "identity-of-blocks",
            "`@equal (a, b)`",
        ),
        ("match x with y -> 1 | 0 -> 2", "unused-case", "move it up"),
        ("match x with {A, _} | B -> 1 | {A, 0} -> 2", "unused-case", "move it up"),
        ("match x with 0 -> match ys with [] -> 1 | _ -> 2 | _ -> 3", "unused-case", "parentheses"),
        (
            "match x with 0 -> match ys with [] -> 1 | _ :: _ -> 2 | _ -> 3",
            "misplaced-case",
            "parentheses",
        ),
        (
            "match x with\n| 0 ->\n  match ys with\n  | A -> 1\n  | B -> 2\n| _ -> 3",
            "misplaced-case",
            "parentheses",
        ),
        (
            "match x with\n| 0 -> match ys with A -> 1 | B -> 2\n| _ -> 3",
            "misplaced-case",
            "parentheses",
        ),
        (
            "match x with\n| 0 -> match ys with\n| [] -> 1\n| _ :: _ -> 2\n| _ -> 3",
            "misplaced-case",
            "parentheses",
        ),
    ] {
        let advice = compiled(body).advice;
        assert_eq!(Vec::from_iter(advice.names()), [name], "{body}\n{advice}");
        assert!(advice.to_string().contains(told), "{body}\n{advice}");
    }
}

#[test]
fn what_is_meant_gets_none() {
    for body in [
        "@add x",
        "@add [x]",
        "@pick x ys",
        "@same @rev ys same |-> fun v -> v",
        "@pick (1, 2) (3, 4)",
        "x ys ys",
        "@rev ys = [] || x = ys || @length ys = x",
        "let a = [x] in a = a || a = ys",
        "match x with y when y = 0 -> 1 | 0 :: _ -> 2 | _ :: _ -> 3 | _ -> 4",
        "match x with 0 -> (match ys with [] -> 1 | _ :: _ -> 2 | _ -> 3)",
        "match x with\n| 0 ->\n  (match ys with\n  | A -> 1\n  | _ -> 2)\n| _ -> 3",
        "match x with\n| 0 ->\n  match ys with\n  | [] -> 1\n  | _ :: _ -> 2\n  | _ -> @fail ys",
        "match x with\n| 0 ->\nmatch ys with\n| A -> 1\n| B -> 2\n| _ -> 3",
    ] {
        let advice = compiled(body).advice;
        assert!(advice.is_empty(), "{body}\n{advice}");
    }
}

#[test]
fn a_constructor_under_the_attribute_is_not_taken_for_a_function_pointer() {
    let text =
        "[@tail_mod_cons]\ncopy |-> fun n -> if n = 0 then Zero else Succ (Some (@copy (n - 1)))";
    let compiled = compile(&Source::from_bytes("test.dl", text), &Options::default()).unwrap();
    assert_eq!(Vec::from_iter(compiled.warnings.names()), ["unused-tmc-attribute"]);
    insta::assert_snapshot!(compiled.advice);
}

#[test]
fn how_advice_looks() {
    let body = "  match x with\n  | 0 -> @insert x ys\n  | 1 ->\n    match ys with\n    | [] -> ys = [x]\n    | _ -> 2\n  | _ -> 3";
    insta::assert_snapshot!(compiled(body).advice);
}
