//! Generated programs. Quadratic work on these would not end in any useful time, and recursion on
//! their depth would overflow the host's stack. The command's tests use them too.

const LONG: usize = 100_000;
const MANY: usize = 10_000;

pub struct Large {
    pub text: String,
    /// What `main` returns.
    pub result: usize,
}

/// Makes a test of each program, which passes it to `$check`.
macro_rules! test_each {
    ($check:path) => {
        programs::test_each!($check:
            a_list_literal
            a_cons_chain_under_tmc
            a_let_chain_whose_variables_all_stay_live
            a_sum_with_an_accumulator
            an_else_if_chain
            a_match_of_many_cases
            many_functions
            many_comments
            long_tokens
            deep_expressions_and_patterns
        );
    };
    ($check:path: $($name:ident)*) => {$(
        #[test]
        fn $name() {
            $check(programs::$name());
        }
    )*};
}
pub(crate) use test_each;

pub fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

fn program(definitions: &str, main: &str, result: usize) -> Large {
    Large { text: format!("same |-> fun v -> v\n{definitions}\nmain |-> fun () -> {main}"), result }
}

pub fn a_list_literal() -> Large {
    let items = joined(LONG, "; ", |n| n.to_string());
    program("include \"list\"", &format!("@length [{items}]"), LONG)
}

pub fn a_cons_chain_under_tmc() -> Large {
    let chain = joined(LONG, " :: ", |n| format!("n + {n}"));
    let function = format!(
        "include \"list\" [@tail_mod_cons] f |-> fun n -> if n = 0 then [] else {chain} :: @f (n - 1)"
    );
    program(&function, "@length (@f 3)", 3 * LONG)
}

pub fn a_let_chain_whose_variables_all_stay_live() -> Large {
    let lets = joined(LONG, "\n", |n| format!("let x{n} = @same 1 in"));
    program("", &format!("{lets} {}", joined(LONG, " + ", |n| format!("x{n}"))), LONG)
}

pub fn a_sum_with_an_accumulator() -> Large {
    let function = format!(
        "[@tail_mod_arith] f |-> fun n -> if n = 0 then 0 else @f (n - 1){}",
        " + 1".repeat(LONG)
    );
    program(&function, "@f 3", 3 * LONG)
}

pub fn an_else_if_chain() -> Large {
    let chain = joined(LONG, " ", |n| format!("if n = {n} then {n} else"));
    program("", &format!("let n = {} in 1 + {chain} 0", LONG - 1), LONG)
}

pub fn a_match_of_many_cases() -> Large {
    let cases = joined(MANY, "\n", |n| format!("| {{T{n}, x}} -> x + {n}"));
    program("", &format!("match {{T{}, 1}} with {cases}", MANY - 1), MANY)
}

pub fn many_functions() -> Large {
    let function = |n| {
        format!(
            "[@tail_mod_cons] f{n} |-> fun n -> if n = 0 then [] else n :: @f{} (n - 1)",
            (n + 1) % MANY
        )
    };
    program(&joined(MANY, "\n", function), &format!("(@f0 {LONG}).(1)"), LONG)
}

pub fn many_comments() -> Large {
    let nested = "(* ".repeat(LONG) + &" *)".repeat(LONG);
    program(&nested, &format!("1\n{}", "(* c *)\n".repeat(LONG)), 1)
}

pub fn long_tokens() -> Large {
    let (name, gap, zeros) = ("é".repeat(LONG), " \n".repeat(LONG), "0".repeat(LONG));
    program(&format!("{name} |-> fun n -> n{gap}"), &format!("@{name} {zeros}7"), 7)
}

pub fn deep_expressions_and_patterns() -> Large {
    let boxed = |inner: &str| "{Box, ".repeat(MANY) + inner + &"}".repeat(MANY);
    let calls = "@same (".repeat(MANY) + "x" + &")".repeat(MANY);
    let matches = "match x with 0 -> 0 | x -> ".repeat(MANY);
    program("", &format!("let {} = {} in {matches}{calls}", boxed("x"), boxed("5")), 5)
}
