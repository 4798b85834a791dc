//! Holds `vm` to `ocamlc` on code that we did not write. `scripts/conformance.sh` starts it, with the
//! `vm` to try and the folder of OCaml's source.

mod cures;
mod library;
mod placements;
mod pruning;
mod syntax;
mod trial;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use datalang_benches::Failure;
use datalang_compiler::Source;
use datalang_compiler::internal::check_syntax;
use pruning::{Pruned, try_pruned};
use trial::{Bench, Verdict};

const TESTS: &str = "testsuite/tests";
/// How many causes of refusal are listed.
const CAUSES: usize = 12;
/// For each of the random tests of the library.
const SEEDS: u32 = 20;
/// The folders of the modules whose main tests are refused as they stand.
const PRUNED: [&str; 5] = ["lib-floatarray", "lib-hashtbl", "lib-printf", "lib-scanf", "lib-set"];
const PLACEMENTS: usize = 3000;
const USAGE: &str =
    "usage: scripts/conformance.sh [tests] [pruned] [random] [placements] [syntax] [library]";

#[derive(Default)]
struct Tally {
    same: usize,
    /// Those of them that print, or get a warning or an error.
    same_with_output: usize,
    refusals: BTreeMap<String, usize>,
    different: Vec<String>,
    not_plain: usize,
}

impl Tally {
    fn add(&mut self, name: &str, verdict: Verdict) {
        match verdict {
            Verdict::Same { has_output, .. } => {
                self.same += 1;
                self.same_with_output += usize::from(has_output);
            }
            Verdict::Refused { cause, .. } => *self.refusals.entry(cause).or_default() += 1,
            Verdict::Different(how) => self.different.push(format!("{name}: {how}")),
            Verdict::NotPlain { .. } => self.not_plain += 1,
        }
    }

    /// Gives how many differ.
    fn report(&self, title: &str) -> usize {
        let Tally { same, same_with_output, not_plain, .. } = self;
        let (refused, different) = (self.refusals.values().sum::<usize>(), self.different.len());
        println!(
            "{title}: {same} same ({same_with_output} with output), {refused} refused, {different} different"
        );
        if *not_plain > 0 {
            println!("  left out: {not_plain} files that `ocamlc` does not compile and run alone");
        }
        let mut causes: Vec<_> = self.refusals.iter().collect();
        causes.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
        causes.iter().take(CAUSES).for_each(|(cause, count)| println!("  {count:5}  {cause}"));
        self.different.iter().for_each(|line| println!("  different: {line}"));
        different
    }
}

fn files_under(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(files_under(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "ml") {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

/// `testing` is the module of that name, which is put before a test whose header includes it.
fn read_test(path: &Path, testing: &str) -> Result<Vec<u8>, Failure> {
    let program = std::fs::read(path)?;
    if !String::from_utf8_lossy(&program).contains("include testing;") {
        return Ok(program);
    }
    Ok([format!("module Testing = struct {testing} end;;\n").into(), program].concat())
}

fn each_alone(
    bench: &Bench,
    files: impl Iterator<Item = PathBuf>,
    testing: &str,
) -> Result<Tally, Failure> {
    let mut tally = Tally::default();
    for path in files {
        tally.add(&path.display().to_string(), bench.try_program(&read_test(&path, testing)?)?);
    }
    Ok(tally)
}

/// Tries the tests of our modules that are refused as they stand, without the parts that are refused.
fn each_pruned(bench: &Bench, tests: &Path, testing: &str) -> Result<Tally, Failure> {
    let mut tally = Tally::default();
    for folder in PRUNED {
        for path in files_under(&tests.join(folder))? {
            let program = read_test(&path, testing)?;
            if !matches!(bench.try_program(&program)?, Verdict::Refused { .. }) {
                continue;
            }
            let name = path.strip_prefix(tests)?.display().to_string();
            let Pruned { verdict, percent_kept } = try_pruned(bench, &program)?;
            println!("{name}: {percent_kept}% of it is kept");
            tally.add(&name, verdict);
        }
    }
    Ok(tally)
}

/// A test for the interactive top level is a series of phrases, some of which are errors. Each is
/// tried after those before it that were not.
fn each_phrase(bench: &Bench, files: &[PathBuf]) -> Result<Tally, Failure> {
    let mut tally = Tally::default();
    for path in files {
        let (text, mut accepted) = (std::fs::read_to_string(path)?, String::new());
        let mut rest = text.as_str();
        while !rest.trim().is_empty() {
            let (phrase, expectation) = rest.split_once("[%%expect").unwrap_or((rest, "|}]"));
            rest = expectation.split_once("|}]").map_or("", |(_, after)| after);
            let program = accepted.clone() + phrase;
            tally.add(&path.display().to_string(), bench.try_program(program.as_bytes())?);
            if bench.compiles(program.as_bytes())? {
                accepted = program;
            }
        }
    }
    Ok(tally)
}

fn each_placement(bench: &Bench) -> Result<Tally, Failure> {
    let bench = Bench { stack_words: 20_000, ..bench.clone() };
    let (mut tally, mut random) = (Tally::default(), fastrand::Rng::with_seed(71));
    for _ in 0..PLACEMENTS {
        let program = placements::program(&mut random);
        let verdict = match bench.try_program(program.as_bytes())? {
            Verdict::NotPlain { .. }
                if check_syntax(&Source::from_bytes("a.ml", &*program)).is_ok()
                    && !syntax::ocaml_parses(program.as_bytes())? =>
            {
                Verdict::Different("accepted only here".into())
            }
            verdict => verdict,
        };
        tally.add(program.lines().next().unwrap_or_default(), verdict);
    }
    Ok(tally)
}

fn main() -> Result<(), Failure> {
    let [vm, package, parts @ ..] =
        &std::env::args_os().skip(1).map(PathBuf::from).collect::<Vec<_>>()[..]
    else {
        return Err(USAGE.into());
    };
    let bench = Bench {
        vm: vm.canonicalize()?,
        library: package.join("stdlib").canonicalize()?,
        stack_words: 1 << 27,
        argument: None,
    };
    let all = ["tests", "pruned", "random", "placements", "syntax", "library"].map(PathBuf::from);
    let mut differences = 0;
    for part in if parts.is_empty() { &all } else { parts } {
        match part.to_str() {
            Some("tests") => differences += tests(&bench, package)?,
            Some("pruned") => {
                let tally = each_pruned(&bench, &package.join(TESTS), &testing_module(package)?)?;
                differences += tally.report("those tests, without what is refused");
            }
            Some("random") => differences += random(&bench)?,
            Some("placements") => {
                differences += each_placement(&bench)?.report("random placements of attributes")
            }
            Some("syntax") => differences += syntax::compare(&files_under(package)?)?,
            Some("library") => {
                library::explain_all(&bench, &files_under(&bench.library)?)?;
                library::compare_list(&bench)?;
                cures::fix_list(&bench)?;
            }
            _ => return Err(USAGE.into()),
        }
    }
    if differences > 0 { Err(format!("{differences} differ").into()) } else { Ok(()) }
}

fn testing_module(package: &Path) -> Result<String, Failure> {
    Ok(std::fs::read_to_string(package.join("testsuite/lib/testing.ml"))?)
}

/// Gives how many differ.
fn tests(bench: &Bench, package: &Path) -> Result<usize, Failure> {
    let (tests, cases) = (
        package.join(TESTS),
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../cli/tests/cases/ocaml"),
    );
    let testing = testing_module(package)?;
    let on_tmc = files_under(&tests.join("tmc"))?;
    let others = files_under(&tests)?.into_iter().filter(|path| !on_tmc.contains(path));

    Ok(each_phrase(bench, &on_tmc)?.report("testsuite/tests/tmc, by phrase")
        + each_alone(bench, files_under(&cases)?.into_iter(), "")?.report("our own cases")
        + each_alone(bench, others, &testing)?.report("the rest of testsuite/tests"))
}

/// Each program of `benches/random` takes a seed. One called `generate_…` prints the program to try.
/// Gives how many runs were not the same: these are ours, so none may be refused or left out.
fn random(bench: &Bench) -> Result<usize, Failure> {
    let first: u32 = std::env::var("SEED").map_or(Ok(1), |seed| seed.parse())?;
    let mut failures = 0;
    for path in files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("random"))? {
        let (text, name) =
            (std::fs::read(&path)?, path.file_name().unwrap_or_default().display().to_string());
        let mut tally = Tally::default();
        for seed in (first..).take(SEEDS as usize).map(|seed| seed.to_string()) {
            let program = if name.starts_with("generate_") {
                bench.output_of(&text, &seed)?
            } else {
                text.clone()
            };
            let bench = Bench { argument: Some(seed.clone()), ..bench.clone() };
            tally.add(&format!("seed {seed}"), bench.try_program(&program)?);
        }
        tally.report(&name);
        failures += SEEDS as usize - tally.same_with_output;
    }
    Ok(failures)
}
