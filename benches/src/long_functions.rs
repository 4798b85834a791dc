//! One function of any length, in each of the shapes that could make a proof grow faster than it.

const CALL: &str = "@f (n - 1, x, c)";
const BUILDS: &str = "[@tail_mod_cons] f |-> fun (n, x, c) -> if n <= 0 then [] else\n";
const COMPUTES: &str = "[@tail_mod_arith] f |-> fun (n, x, c) -> if n <= 0 then 0 else\n";
const HELPERS: &str = "\ng |-> fun x -> x\n[@inline] cons |-> fun (a, b) -> a :: b\n";

/// `start`, then `step` so many times with its number for `#`, then `end` and `closing` as often.
pub struct LongFunction {
    pub name: &'static str,
    start: &'static str,
    step: &'static str,
    end: &'static str,
    closing: &'static str,
}

const fn shape(name: &'static str, [start, step, end, closing]: [&'static str; 4]) -> LongFunction {
    LongFunction { name, start, step, end, closing }
}

pub const LONG_FUNCTIONS: [LongFunction; 14] = [
    shape("ifs in sequence", [BUILDS, "let x = if x > # then x + 1 else @g x in", "x :: CALL", ""]),
    shape("ifs with effects", [BUILDS, "(if x > # then @print # else ());", "x :: CALL", ""]),
    shape(
        "matches in sequence",
        [BUILDS, "let x = (match x with y :: _ when y > # -> y | _ -> c) in", "x :: CALL", ""],
    ),
    shape("else if", [BUILDS, "if x = # then # :: @f (n - 1, x, c) else", "[]", ""]),
    shape(
        "ifs before two holes",
        [
            BUILDS,
            "let x = if x > # then x + 1 else @g x in",
            "let (a, b) = CALL in (x :: a, b)",
            "",
        ],
    ),
    shape("stores", [BUILDS, "c.(1) <- c.(1) + #;", "x :: CALL", ""]),
    shape("constructors", [BUILDS, "@g # ::", "CALL", ""]),
    shape("constructors of ifs", [BUILDS, "(if x > # then 1 else 2) ::", "CALL", ""]),
    shape("ifs under constructors", [BUILDS, "# :: (if x = # then [] else", "CALL", ")"]),
    shape("inlined constructors", [BUILDS, "@cons (#,", "CALL", ")"]),
    shape("squares", [COMPUTES, "let x = x * x + # in", "x + CALL", ""]),
    shape("sums", [COMPUTES, "# + (", "CALL", ")"]),
    shape("sums and products", [COMPUTES, "@g # - x * (", "CALL", ")"]),
    shape("ifs under sums", [COMPUTES, "x + (if c = # then 0 else", "CALL", ")"]),
];

impl LongFunction {
    pub fn text(&self, steps: usize) -> String {
        let step = |index: usize| self.step.replace('#', &index.to_string()) + "\n";
        let middle: String = (0..steps).map(step).collect();
        let end = self.end.replace("CALL", CALL);
        [self.start, &middle, &end, &self.closing.repeat(steps), HELPERS].concat()
    }
}
