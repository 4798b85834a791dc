//! The contexts that the paper does not have, and near misses of them.

use super::{Generator, Type};

/// How a function unpacks its result: `#1` and `#2` stand for the fields.
#[derive(Clone, Copy)]
struct Packing {
    skeleton: &'static str,
    exits: &'static str,
    /// A value that takes an exit, or else gets stuck.
    other: &'static str,
}

const PACKINGS: [Packing; 9] = [
    Packing { skeleton: "(#1, #2)", exits: "", other: "{Node, n, c}" },
    Packing { skeleton: "{Some, #1}", exits: "| None -> None", other: "None" },
    Packing { skeleton: "(#1, #2)", exits: "", other: "c" },
    Packing { skeleton: "{Ok, #1}", exits: "| {Error, e} -> {Error, e}", other: "{Error, c}" },
    Packing { skeleton: "{Two, #1, #2}", exits: "", other: "Leaf" },
    Packing { skeleton: "{Some, (#1, #2)}", exits: "| _ -> None", other: "n" },
    Packing { skeleton: "(#1, {Box, #2})", exits: "", other: "(1, 2)" },
    Packing {
        skeleton: "{Ok, #1, #2}",
        exits: "| {Cell, a, b} -> {Cell, a, b} | e -> e",
        other: "c",
    },
    Packing { skeleton: "{Ok, #1}", exits: "| {Cell, _, _} as e -> e | 0 -> 0", other: "c" },
];

impl Packing {
    fn with(self, a: &str, b: &str) -> String {
        self.skeleton.replace("#1", a).replace("#2", b)
    }
}

impl Generator<'_> {
    /// Mostly something that may be moved.
    pub(super) fn quiet(&mut self, of: Type) -> String {
        match (self.pick(10), of) {
            (8, _) => self.value(of, 1),
            (9, _) => format!("({} + 1)", self.value(Type::Int, 0)),
            (4 | 5, _) => "(2 * n)".into(),
            (6 | 7, Type::Data) => format!("{{Box, {}}}", self.quiet(Type::Int)),
            (2 | 3, _) => self.variable(of).unwrap_or("n".into()),
            _ => "n".into(),
        }
    }

    fn quiet_frame(&mut self, of: Type, hole: &str) -> String {
        let other = self.quiet(of);
        match (of, self.pick(6)) {
            (Type::Int, 0 | 1) => format!("({other} + {hole})"),
            (Type::Int, 2) => format!("({hole} * {other})"),
            (Type::Int, 3) => format!("({other} - {hole})"),
            (Type::Int, 4) => format!("({hole} - {other})"),
            (Type::Int, _) => format!("(- {hole})"),
            (Type::Data, 0..=2) => format!("({other} :: {hole})"),
            (Type::Data, 3) => format!("{{Node, {hole}, {other}}}"),
            (Type::Data, 4) => format!("(@cons ({other}, {hole}))"),
            (Type::Data, _) => format!("[{other}; {hole}]"),
        }
    }

    /// Branches and `let`s after a call, each of which ends with a `result`.
    fn rest(&mut self, depth: usize, result: &mut dyn FnMut(&mut Self) -> String) -> String {
        let deeper = depth.saturating_sub(1);
        match if depth == 0 { 0 } else { self.pick(16) } {
            9 => {
                let (subject, first, second) = self.one_of(&[
                    ("n mod 3", "0", "_"),
                    ("x", "1 | 2", "other"),
                    ("y", "true", "false"),
                    ("n", "k when k > 1", "_"),
                    ("n", "1", "2"),
                    ("c", "{Cell, 1, _}", "_"),
                ]);
                let subject = if subject == "y" {
                    self.variable(Type::Data).unwrap_or("n > 1".into())
                } else {
                    subject.into()
                };
                let [one, other] = [(); 2].map(|()| self.rest(deeper, result));
                format!("(match {subject} with {first} -> {one} | {second} -> {other})")
            }
            10..=12 => {
                let condition = match self.pick(6) {
                    0 | 1 => "(n mod 2 = 0)".into(),
                    2 => "(x > 1)".into(),
                    3 | 4 => self.variable(Type::Data).unwrap_or("(n > 1)".into()),
                    _ => self.condition(1),
                };
                let [yes, no] = [(); 2].map(|()| self.rest(deeper, result));
                format!("(if {condition} then {yes} else {no})")
            }
            13 | 14 => {
                let value = self.quiet(Type::Int);
                let body = self.with(&[("tmp", Type::Int)], |this| this.rest(deeper, result));
                format!("(let tmp = {value} in {body})")
            }
            15 => format!("({}; {})", self.effect(), self.rest(deeper, result)),
            _ => result(self),
        }
    }

    pub(super) fn let_bound(&mut self, of: Type, depth: usize) -> String {
        let value = if self.pick(4) == 3 { self.spine(of, depth, true) } else { self.call(of, "") };
        let rest = self.rest(2, &mut |this| match this.pick(16) {
            11 => "r".into(),
            12 | 13 => {
                let (inner, outer) = (this.quiet_frame(of, "r"), this.quiet_frame(of, "s"));
                format!("(let s = {inner} in {outer})")
            }
            14 => this.one_of(&["(r, r)", "(r + r)", "r.(1)", "n"]).into(),
            _ => this.quiet_frame(of, "r"),
        });
        format!("(let r = {value} in {rest})")
    }

    pub(super) fn through_pointer(&mut self, of: Type) -> String {
        let fitting = (0..self.results.len()).filter(|index| self.results[*index] == of);
        let callee = self.one_of(&fitting.collect::<Vec<_>>());
        let argument = format!("(n - 1, {}, c)", self.value(Type::Int, 1));
        match self.pick(16) {
            0..=5 => format!("(let k = @f{callee} in k[@tailcall] {argument})"),
            6..=8 => format!("((@same @f{callee})[@tailcall] {argument})"),
            9 | 10 => format!("((@same @f{callee})[@tailcall] (@same {argument}))"),
            11 => format!("(({}; @f{callee})[@tailcall] {argument})", self.effect()),
            12 => format!("((if n = 2 then @same else @f{callee})[@tailcall] {argument})"),
            _ => format!("(@apply (@f{callee}, {argument}))"),
        }
    }

    /// One or two functions, from `g0` on, that unpack a result and pack it again.
    pub(super) fn repackers(&mut self) -> Option<String> {
        let count = self.one_of(&[0, 1, 0, 1, 2]);
        let packing = self.one_of(&PACKINGS);
        let texts: String = (0..count).map(|index| self.repacker(index, count, packing)).collect();
        (count > 0).then_some(texts)
    }

    fn repacker(&mut self, index: usize, count: usize, packing: Packing) -> String {
        let attribute = if self.pick(16) == 15 { "" } else { "[@tail_mod_cons]" };
        (self.scope, self.may_call) = (vec![("x", Type::Int), ("y", Type::Data)], false);
        let suspect = self.one_of(&["n > 1", "@same (n > 1)", "@same (n < 3)", "n = 2 || Leaf"]);
        let mut site = |this: &mut Self| {
            let packing = if this.pick(32) == 31 { this.one_of(&PACKINGS) } else { packing };
            this.site(count, packing)
        };
        let step = if self.pick(4) == 3 { self.tail_frame(&mut site) } else { site(self) };
        self.scope.truncate(1);
        let packed = packing.with(&self.any(1), &self.any(1));
        let base = match self.pick(16) {
            8 | 9 => format!("@same {packed}"),
            10 | 11 => packing.other.into(),
            12 => format!("@same {}", packing.other),
            13 => format!("let shared = {packed} in c.(2) <- shared; shared"),
            14 => "@raise Stop".into(),
            _ => packed,
        };
        format!(
            "{attribute}\ng{index} |-> fun (n, x, c) ->\n  if n <= 0 then ({base}) else\n  \
             let y = {suspect} in {step}\n"
        )
    }

    fn site(&mut self, count: usize, packing: Packing) -> String {
        let passed = self.one_of(&["x", "x", "x + 1", "(@print n; n)", "c.(1)", "x", "Leaf"]);
        let call = match (self.pick(count), self.pick(8)) {
            (callee, 7) => format!("@g{callee} (@same (n - 1, {passed}, c))"),
            (callee, _) => format!("@g{callee} (n - 1, {passed}, c)"),
        };
        if self.pick(12) == 11 {
            return format!("({call})");
        }
        let has_two = packing.skeleton.contains("#2");
        let rest = self.rest(2, &mut |this| {
            let mut field = |name| match this.pick(3) {
                2 => String::from(name),
                _ => this.quiet_frame(Type::Data, name),
            };
            let (a, b) = (field("a"), if has_two { field("b") } else { "n".into() });
            match this.pick(16) {
                10 | 11 => packing.with(&b, &a),
                12 => packing.with(&format!("({a}, {b})"), "[]"),
                13 => packing.with("n", &b),
                14 => format!("(let s = {a} in {})", packing.with("s", &b)),
                15 => packing.with(&a, &a),
                _ => packing.with(&a, &b),
            }
        });
        match (packing.with("a", "b"), packing.exits) {
            (pattern, "") => format!("(let {pattern} = {call} in {rest})"),
            (pattern, exits) => format!("(match {call} with {pattern} -> {rest} {exits})"),
        }
    }
}
