//! Wherever advice promises a cure, it is one. The programs are cycles of functions whose branches
//! depend on the depth alone, so that a cured one has just the same peak at two depths.

use std::io::sink;

use datalang_check::{Claim, Verdict};
use datalang_compiler::internal::{Bump, Entries, Stages, run_stages};
use datalang_compiler::{Literal, Options, Source};
use datalang_cure::Adviser;
use datalang_vm::internal::Launch;
use datalang_vm::{Config, Vm};
use fastrand::Rng;

/// What a function does with `CALL`, the next one's result, in DataLang and in OCaml.
type Step = [&'static str; 2];

struct Family {
    base: Step,
    steps: &'static [Step],
}

const FAMILIES: [Family; 4] = [
    Family {
        base: ["@finish n", "finish n"],
        steps: &[
            ["CALL", "CALL"],
            ["n :: CALL", "n :: CALL"],
            ["@say n :: n :: CALL", "say n :: n :: CALL"],
            ["{Snoc, CALL, @say n}", "(let y = say n in y :: CALL)"],
            ["(let r = CALL in 2 * n :: r)", "(let r = CALL in 2 * n :: r)"],
            ["(let r = CALL in @say n :: r)", "(let r = CALL in say n :: r)"],
            ["(let r = CALL in r.(1) :: r)", "(let r = CALL in List.hd r :: r)"],
            ["@cons (n, CALL)", "cons n (CALL)"],
            ["@marked 2 :: CALL", "List.length (marked 2) :: CALL"],
            ["(@say n; n :: CALL)", "(ignore (say n); n :: CALL)"],
        ],
    },
    Family {
        base: ["@say 1", "say 1"],
        steps: &[
            ["CALL", "CALL"],
            ["1 + CALL", "1 + CALL"],
            ["CALL * @say 3", "say 3 * CALL"],
            ["n - CALL", "n - CALL"],
            ["CALL - @say n", "say n - CALL"],
            ["(let r = CALL in r + n)", "(let r = CALL in r + n)"],
            ["CALL / 2", "CALL / 2"],
        ],
    },
    Family {
        base: ["([], @finish n)", "([], finish n)"],
        steps: &[
            ["CALL", "CALL"],
            ["(let (a, b) = CALL in (n :: a, b))", "(let (a, b) = CALL in (n :: a, b))"],
            ["(let (a, b) = CALL in (b, n :: a))", "(let (a, b) = CALL in (b, n :: a))"],
            ["(let (a, _) = CALL in (a, n :: a))", "(let (a, _) = CALL in (a, n :: a))"],
        ],
    },
    Family {
        base: ["{Some, []}", "Some []"],
        steps: &[
            ["CALL", "CALL"],
            [
                "(match CALL with {Some, r} -> {Some, n :: r} | None -> None)",
                "(match CALL with Some r -> Some (n :: r) | None -> None)",
            ],
        ],
    },
];

const HELPERS: Step = [
    "say |-> fun n -> @print n; n
finish |-> fun n -> [n]
cons |-> fun (x, r) -> x :: r
apply |-> fun (k, v) -> k v
[@tail_mod_cons] marked |-> fun n -> if n = 0 then [] else n :: @marked (n - 1)\n",
    "let say n = print_int n; n
let finish n = [ n ]
let cons x r = x :: r
let apply k v = k v
let[@tail_mod_cons] rec marked n = if n = 0 then [] else n :: marked (n - 1)\n",
];

/// `language` is an index into a [`Step`].
fn program(rng: &mut Rng, language: usize, depth: u32) -> String {
    let (family, count) = (&FAMILIES[[0, 0, 0, 1, 2, 3][rng.usize(..6)]], rng.usize(1..=3));
    let mut text = String::from(HELPERS[language]);
    for index in 0..count {
        let [even, odd] = [(); 2].map(|()| {
            let call = match rng.usize(..12) {
                0 => ["@apply (@NEXT, n - 1)", "apply NEXT (n - 1)"],
                1 => ["(let k = @NEXT in k (n - 1))", "NEXT (n - 1)"],
                _ => ["@NEXT (n - 1)", "NEXT (n - 1)"],
            };
            let call = call[language].replace("NEXT", &format!("f{}", (index + 1) % count));
            // The plain steps come first, and are taken more often.
            let bound = rng.usize(2..=family.steps.len());
            family.steps[rng.usize(..bound)][language].replace("CALL", &call)
        });
        let head = match (language, index) {
            (0, _) => format!("f{index} |-> fun n ->"),
            (_, 0) => "let rec f0 n =".into(),
            _ => format!("and f{index} n ="),
        };
        let base = family.base[language];
        text += &format!(
            "{head}\n  if n <= 0 then {base} else if n mod 2 = 0 then {even} else {odd}\n"
        );
    }
    text + &[format!("main |-> fun () -> @f0 {depth}"), format!("let result = f0 {depth}")]
        [language]
}

fn peak(stages: &Stages) -> u64 {
    let mut vm = Vm::new(&stages.module, Config::default()).unwrap();
    vm.set_statistics(true);
    vm.call("main", &Literal::unit(), &mut sink()).unwrap();
    vm.stats().peak_stack_bytes
}

/// At a depth, as written and as the advice would have it, if it promises a cure.
fn cured<'a>(
    arena: &'a Bump,
    seed: u64,
    file: &str,
    options: &Options,
    depth: u32,
) -> Option<[Stages<'a>; 2]> {
    let text = program(&mut Rng::with_seed(seed), usize::from(file.ends_with(".ml")), depth);
    let source = Source::from_bytes(file, text);
    let before = run_stages(arena, &source, options).unwrap();
    let adviser = Adviser::new(&source, options, &before);
    let edited = adviser.on(adviser.bounds.recursions.first()?).cured?;
    let after = run_stages(arena, &Source::from_bytes(file, edited[&0].clone()), options).unwrap();
    drop(adviser);
    Some([before, after])
}

/// Gives the number of cures.
fn try_programs(file: &str, extended_tmc: bool, count: u64) -> u64 {
    let mut options = Options::default();
    (options.extended_tmc, options.deny_warnings) = (extended_tmc, true);
    options.entries = Entries::Only(Vec::new());
    let mut cures = 0;
    for seed in 0..count {
        let arena = Bump::new();
        let at = |depth| cured(&arena, seed, file, &options, depth);
        let Some([before, after]) = at(3) else { continue };
        let text = &after.sources.files()[0].text;
        let launch = Launch::new("main", Literal::unit());
        let claim = Claim {
            source: &before.core,
            transformed: &after.transformed,
            module: &after.module,
            launch: &launch,
        };
        let verdict = claim.check(1_000_000, &Config::default()).unwrap();
        assert!(matches!(verdict, Verdict::Holds { .. }), "{text}\n{verdict}");

        let [shallow, deep] = [60, 600].map(|depth| at(depth).unwrap().map(|stages| peak(&stages)));
        assert_eq!(shallow[1], deep[1], "{text}");
        assert!(shallow[0] <= deep[0], "{text}");
        cures += u64::from(shallow[0] < deep[0]);
    }
    cures
}

#[test]
fn in_datalang() {
    let cures = try_programs("random.dl", false, 600);
    assert!(cures > 200, "only {cures} cures of a growing stack");
}

#[test]
fn in_ocaml() {
    let [plain, extended] = [false, true].map(|extended| try_programs("random.ml", extended, 100));
    assert!(
        plain > 10 && extended > 2 * plain,
        "only {plain} and {extended} cures of a growing stack"
    );
}
