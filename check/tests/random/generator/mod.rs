//! Makes a program from a string of choices. A zero, or no choice left, always picks the simplest
//! form, so shrinking the string shrinks the program.
//!
//! Programs are mostly well typed, or they would get stuck before doing anything of interest. Every
//! function takes `(n, x, c)`: a countdown that ends the recursion, an integer, and a mutable cell.

mod extensions;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Int,
    Data,
}

/// Few, so that they shadow each other, and the very ones that the transformations like.
const NAMES: [&str; 7] = ["x", "y", "dst", "idx", "acc", "tmp", "dst1"];

struct Generator<'a> {
    choices: std::slice::Iter<'a, u8>,
    results: Vec<Type>,
    scope: Vec<(&'static str, Type)>,
    /// Whether calls may be made here: not in a base case.
    may_call: bool,
}

/// Integers a little more often, since subtraction is the rarest of the contexts.
const RESULTS: [Type; 7] =
    [Type::Data, Type::Int, Type::Int, Type::Data, Type::Int, Type::Data, Type::Int];

pub fn program(choices: &[u8]) -> String {
    let mut generator =
        Generator { choices: choices.iter(), results: vec![], scope: vec![], may_call: false };
    let count = 1 + generator.pick(3);
    generator.results = (0..count).map(|_| generator.one_of(&RESULTS)).collect();
    let depth = 1 + generator.pick(3);
    let repackers = generator.repackers();
    let mut text: String = (0..count).map(|index| generator.function(index)).collect();
    text += repackers.as_deref().unwrap_or_default();
    text += "swap |-> fun (a, b) -> (b, a)\nsame |-> fun v -> v\n";
    text += "[@inline]\ntwice |-> fun x -> let y = x in x + y\n";
    text += "[@inline]\ncons |-> fun (x, y) -> x :: y\n[@inline]\napply |-> fun (k, v) -> k v\n";
    let repacked = if repackers.is_some() { "@catch (@g0, args)" } else { "()" };
    let last = if count > 1 { format!("@catch (@f{}, args)", count - 1) } else { "()".into() };
    let call = generator.one_of(&["@catch (@f0, args)", "@catch (@f0, args)", "@f0 args"]);
    text +=
        &format!("main |-> fun () -> let c = {{Cell, 1, []}} in let args = ({depth}, 2, c) in\n");
    text + &format!(
        "  let p = {repacked} in let q = {last} in let r = {call} in (p, q, r, c, @global ())\n"
    )
}

impl Generator<'_> {
    fn pick(&mut self, options: usize) -> usize {
        self.choices.next().map_or(0, |choice| usize::from(*choice) % options)
    }

    fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.pick(options.len())]
    }

    fn function(&mut self, index: usize) -> String {
        let result = self.results[index];
        let own = if result == Type::Int { "[@tail_mod_arith]" } else { "[@tail_mod_cons]" };
        let attributes = match self.pick(16) {
            12 => format!("{own} [@inline]"),
            13 => "[@tail_mod_cons] [@tail_mod_arith]".into(),
            14 => "[@inline]".into(),
            15 => String::new(),
            _ => own.into(),
        };
        let parameter = self.one_of(&[
            "(n, x, c) ->",
            "(n, x, c) ->",
            "p -> let (n, x, c) = p in",
            "(n, x, {Cell, _, _} as c) ->",
        ]);
        self.scope = vec![("x", Type::Int)];
        self.may_call = true;
        let step = self.spine(result, 4, false);
        self.may_call = false;
        let base = if self.pick(8) == 7 { "@raise Stop".into() } else { self.value(result, 2) };
        format!(
            "{attributes}\nf{index} |-> fun {parameter}\n  if n <= 0 then {base} else\n  {step}\n"
        )
    }

    /// Tail frames and constructors, or operators, that lead to a call.
    fn spine(&mut self, of: Type, depth: usize, framed: bool) -> String {
        if depth == 0 {
            return if self.pick(4) == 3 { self.through_pointer(of) } else { self.call(of, "") };
        }
        match (self.pick(14), framed) {
            (12.., _) => self.let_bound(of, depth - 1),
            (0..=4, true) if self.pick(2) == 1 => self.through_pointer(of),
            (0..=2, true) => {
                let attribute = self.one_of(&["", "", "", "[@tailcall]"]);
                self.call(of, attribute)
            }
            (0..=6, _) => {
                let hole = self.spine(of, depth - 1, true);
                self.frame(of, hole)
            }
            _ => {
                let mut first = true;
                self.tail_frame(&mut |this| {
                    if std::mem::take(&mut first) || this.pick(2) == 1 {
                        this.spine(of, depth - 1, framed)
                    } else {
                        this.value(of, 1)
                    }
                })
            }
        }
    }

    fn frame(&mut self, of: Type, hole: String) -> String {
        let [a, b] =
            [(); 2].map(|()| if of == Type::Int { self.value(of, 2) } else { self.any(2) });
        match (of, self.pick(10)) {
            (Type::Int, 1 | 6) => format!("({a} - {hole})"),
            (Type::Int, 9) => format!("({} - {hole})", self.quiet(of)),
            (Type::Int, 7) => format!("({hole} - {})", self.quiet(of)),
            (Type::Int, 8) => format!("(- {hole})"),
            (Type::Data, 6) => format!("(@cons ({a}, {hole}))"),
            (Type::Data, 7..) => format!("({a} :: {hole})"),
            (Type::Int, 0) => format!("({a} + {hole})"),
            (Type::Int, 2) => format!("({hole} + {a})"),
            (Type::Int, 3) => format!("({hole} - {a})"),
            (Type::Int, 4) => format!("({a} * {hole})"),
            (Type::Int, _) => format!("({hole} * {a})"),
            (Type::Data, 0 | 1) => format!("({a} :: {hole})"),
            (Type::Data, 2) => format!("{{Node, {hole}, {a}}}"),
            (Type::Data, 3) => format!("{{Node, {a}, {hole}, {b}}}"),
            (Type::Data, 4) => format!("({a}, {hole})"),
            (Type::Data, _) => format!("[{a}; {hole}]"),
        }
    }

    fn call(&mut self, of: Type, attribute: &str) -> String {
        let fitting: Vec<_> =
            (0..self.results.len()).filter(|index| self.results[*index] == of).collect();
        if !self.may_call || fitting.is_empty() {
            return self.value(of, 0);
        }
        let callee =
            if self.pick(32) == 31 { self.pick(self.results.len()) } else { self.one_of(&fitting) };
        let fields = format!("n - 1, {}, c", self.value(Type::Int, 1));
        match self.pick(32) {
            23 => format!(
                "(match @catch (@f{callee}, ({fields})) with {{Raised, Stop}} -> {} \
                 | {{Raised, _}} as other -> @raise other | result -> result)",
                self.value(of, 0)
            ),
            24 | 25 => format!("(let args = ({fields}) in @f{callee}{attribute} args)"),
            26 | 27 => format!("(@f{callee}{attribute} (@same ({fields})))"),
            28 => format!("(@f{callee}{attribute} {{Other, {fields}}})"),
            29 => format!("((@same @f{callee}) ({fields}))"),
            30 => format!("((@same @f{callee}) (@same ({fields})))"),
            31 if self.pick(4) == 3 => format!("(@f{callee}{attribute} (n - 1, c))"),
            _ => format!("(@f{callee}{attribute} ({fields}))"),
        }
    }

    fn with<T>(&mut self, bound: &[(&'static str, Type)], make: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.extend(bound);
        let made = make(self);
        self.scope.truncate(self.scope.len() - bound.len());
        made
    }

    fn tail_frame(&mut self, branch: &mut dyn FnMut(&mut Self) -> String) -> String {
        let first = self.pick(NAMES.len());
        let (a, b) = (NAMES[first], NAMES[(first + 1) % NAMES.len()]);
        match self.pick(10) {
            0 => format!("({}; {})", self.effect(), branch(self)),
            1 | 2 => {
                let of = self.one_of(&[Type::Int, Type::Data]);
                format!("(let {a} = {} in {})", self.value(of, 2), self.with(&[(a, of)], branch))
            }
            3 | 4 => {
                format!("(if {} then {} else {})", self.condition(2), branch(self), branch(self))
            }
            5 => format!("({} && {})", self.condition(1), branch(self)),
            6 => format!("({} || {})", self.condition(1), branch(self)),
            7 => {
                let pair = format!("({}, {})", self.value(Type::Int, 1), self.value(Type::Int, 1));
                let pair = if self.pick(2) == 1 { format!("@swap {pair}") } else { pair };
                format!(
                    "(let ({a}, {b}) = {pair} in {})",
                    self.with(&[(a, Type::Int), (b, Type::Int)], branch)
                )
            }
            _ => {
                let subject = match self.pick(4) {
                    0 => self.any(1),
                    1 => "c".into(),
                    _ => format!("{}, {}", self.any(1), self.any(1)),
                };
                let mut text = format!("(match {subject} with");
                for _ in 0..self.pick(6) {
                    let bound = [a, b].map(|name| (name, Type::Data));
                    let bound = &bound[..self.pick(3)];
                    let pattern = self.pattern(&[a, b][..bound.len()], 2);
                    text += &self.with(bound, |this| {
                        let guard = if this.pick(3) == 2 {
                            format!(" when {}", this.condition(1))
                        } else {
                            String::new()
                        };
                        format!(" | {pattern}{guard} -> {}", branch(this))
                    });
                }
                let last = if self.pick(32) == 31 { "Never" } else { "_" };
                format!("{text} | {last} -> {})", branch(self))
            }
        }
    }

    /// A pattern that binds exactly `names`.
    fn pattern(&mut self, names: &[&str], depth: usize) -> String {
        let (left, right) =
            names.split_at(if depth == 0 { names.len() / 2 } else { self.pick(names.len() + 1) });
        let form = if depth == 0 { 0 } else { self.pick(10) };
        let mut two = |left, right| {
            (
                self.pattern(left, depth.saturating_sub(1)),
                self.pattern(right, depth.saturating_sub(1)),
            )
        };
        match (form, names) {
            (0 | 1, []) => {
                self.one_of(&["_", "[]", "0", "1", "2", "Leaf", "true", "[_]", "{Box, _}"]).into()
            }
            (0 | 1, [name]) => name.to_string(),
            (2, _) => {
                let (one, other) = two(names, names);
                format!("({one} | {other})")
            }
            (3, [name, rest @ ..]) => format!("({} as {name})", self.pattern(rest, depth - 1)),
            _ => match (form, two(left, right)) {
                (4, (head, tail)) => format!("({head} :: {tail})"),
                (5, (a, b)) => format!("{{{}, {a}, {b}}}", self.one_of(&["Node", "Cell", "PAIR"])),
                (_, (a, b)) => format!("({a}, {b})"),
            },
        }
    }

    fn variable(&mut self, of: Type) -> Option<String> {
        let visible = |name: &&str| {
            self.scope.iter().rfind(|entry| entry.0 == *name).is_some_and(|entry| entry.1 == of)
        };
        let names: Vec<_> = NAMES.into_iter().filter(visible).collect();
        (!names.is_empty()).then(|| self.one_of(&names).into())
    }

    fn any(&mut self, depth: usize) -> String {
        let of = self.one_of(&[Type::Int, Type::Data]);
        self.value(of, depth)
    }

    fn value(&mut self, of: Type, depth: usize) -> String {
        let form = if depth == 0 { self.pick(8) } else { self.pick(20) };
        let deeper = depth.saturating_sub(1);
        match (of, form) {
            (_, 1..=3) => self.variable(of).unwrap_or("n".into()),
            (_, 7) if self.pick(16) == 15 => self
                .one_of(&["true", "(@fail n)", "(1 / 0)", "c.(3)", "(n n)", "@same", "c"])
                .into(),
            (_, 8 | 9) => format!("({}; {})", self.effect(), self.value(of, deeper)),
            (_, 10) => self.tail_frame(&mut |this| this.value(of, 0)),
            (_, 11) => {
                let attribute = self.one_of(&[
                    "[@tailcall false]",
                    "[@tailcall false]",
                    "[@tailcall false]",
                    "",
                ]);
                self.call(of, attribute)
            }
            (Type::Int, 4) => "c.(1)".into(),
            (Type::Int, 5) => "n".into(),
            (Type::Int, 6) => self
                .one_of(&["4611686018427387903", "(-4611686018427387904)", "(-1)", "3037000500"])
                .into(),
            (Type::Int, 12) => {
                format!("({} {})", self.one_of(&["-", "@twice"]), self.value(of, deeper))
            }
            (Type::Int, 13) => {
                format!("({} {} 3)", self.value(of, deeper), self.one_of(&["/", "mod"]))
            }
            (Type::Int, 19) => {
                let name = self.one_of(&["bit_and", "bit_xor", "shift_left", "shift_right"]);
                format!("(@{name} ({}, {}))", self.value(of, deeper), self.value(of, deeper))
            }
            (Type::Int, 14..) => format!(
                "({} {} {})",
                self.value(of, deeper),
                self.one_of(&["+", "-", "*"]),
                self.value(of, deeper)
            ),
            (Type::Int, _) => self.pick(4).to_string(),
            (Type::Data, 4) => "c.(2)".into(),
            (Type::Data, 5) => "c".into(),
            (Type::Data, 6) => "c.(0)".into(),
            (Type::Data, 12) => self.condition(deeper),
            (Type::Data, 13) => {
                format!("((@same @same) ({}, {}))", self.any(deeper), self.any(deeper))
            }
            (Type::Data, 14) => {
                format!("{{Wide, 1, n, {}, 4, 5, {}}}", self.any(deeper), self.any(deeper))
            }
            (Type::Data, 15) => format!("{{Box, {}}}", self.any(deeper)),
            (Type::Data, 16 | 17) => {
                format!("({} :: {})", self.any(deeper), self.value(of, deeper))
            }
            (Type::Data, 19) => self.one_of(&["(@global ())", "(@make_block (n + 1))"]).into(),
            (Type::Data, 18..) => format!("{{Node, {}, {}}}", self.any(deeper), self.any(deeper)),
            (Type::Data, _) => self.one_of(&["[]", "Leaf"]).into(),
        }
    }

    fn condition(&mut self, depth: usize) -> String {
        let deeper = depth.saturating_sub(1);
        match self.pick(if depth == 0 { 4 } else { 8 }) {
            0 => "(n mod 2 = 0)".into(),
            1 => format!("({} {} {})", self.any(0), self.one_of(&["=", "<>"]), self.any(0)),
            2 if depth == 1 => format!("(@field_count {} = 2)", self.any(0)),
            2 => format!("(@is_int {})", self.any(0)),
            3 => format!(
                "({} {} {})",
                self.value(Type::Int, 0),
                self.one_of(&["<", "<=", ">", ">="]),
                self.value(Type::Int, 0)
            ),
            4 => format!("(not {})", self.condition(deeper)),
            5 => format!(
                "({} {} {})",
                self.condition(deeper),
                self.one_of(&["&&", "||"]),
                self.condition(deeper)
            ),
            _ => format!("({}; {})", self.effect(), self.condition(deeper)),
        }
    }

    fn effect(&mut self) -> String {
        match self.pick(15) {
            12 => {
                let exception = self.one_of(&["Stop", "Stop", "{Failure, n}", "c"]);
                format!("(if n = 0 then @raise {exception} else ())")
            }
            13 => format!("@set_global {}", self.any(0)),
            14 => format!("@write {{Bytes, {}}}", 65 + self.pick(3)),
            0..=4 => format!("@print {}", self.any(0)),
            5..=7 => format!("c.(1) <- c.(1) + {}", self.value(Type::Int, 0)),
            8..=10 => format!("c.(2) <- ({}, {})", self.any(0), self.any(0)),
            _ => format!("c.(0) <- {}", self.one_of(&["Cell", "Cell", "CONS"])),
        }
    }
}
