//! Runs each program in `tests/cases/` as its header says. `docs/testing.md` gives the form.

use std::path::Path;

use crate::{Folder, Ran, files_in};

/// These are about compiling, so they mean nothing for bytecode or for a printed program.
const COMPILING: [&str; 3] = ["--no-tmc", "--no-compression", "--deny-warnings"];

#[derive(Default)]
pub struct Run {
    words: Vec<String>,
    stdout: String,
    exit: i32,
    stderr: Vec<String>,
    quiet: bool,
}

pub fn header(path: &Path) -> Vec<Run> {
    let mut runs = Vec::<Run>::new();
    let text = std::fs::read_to_string(path).unwrap();
    for line in text.lines().map_while(|line| line.strip_prefix("(* ")?.strip_suffix(" *)")) {
        let Some((key, value)) = line.split_once(':').filter(|(key, _)| !key.contains(' ')) else {
            break;
        };
        let value = value.trim();
        match (key, runs.last_mut()) {
            ("run", _) => runs.push(Run { words: shlex::split(value).unwrap(), ..Run::default() }),
            ("expect", Some(run)) => run.stdout += &format!("{value}\n"),
            ("exit", Some(run)) => run.exit = value.parse().unwrap(),
            ("stderr", Some(run)) => run.stderr.push(value.into()),
            ("quiet", Some(run)) => run.quiet = true,
            _ => panic!("{}: what is `{line}`?", path.display()),
        }
    }
    assert!(!runs.is_empty(), "{} has no `run:`", path.display());
    runs
}

impl Run {
    pub fn is_about_compiling(&self) -> bool {
        self.exit == 1 || self.words.iter().any(|word| COMPILING.contains(&word.as_str()))
    }

    /// Counting takes the interpreter, whatever the engine.
    fn is_counted(&self) -> bool {
        self.words.iter().any(|word| word.starts_with("--stats") || word.starts_with("--fuel"))
    }

    pub fn on(&self, folder: &Folder, file: &Path, extra: &[&str]) -> Ran {
        let words = self.words.iter().map(String::as_str);
        let ran = folder.run(
            ["run", file.to_str().unwrap()].into_iter().chain(words).chain(extra.iter().copied()),
        );
        assert_eq!(
            (ran.code, &ran.stdout),
            (Some(self.exit), &self.stdout),
            "{} {:?}\n{}",
            file.display(),
            self.words,
            ran.stderr
        );
        ran
    }

    /// The printed program is DataLang, so it takes other arguments, and prints its `()` at the end.
    /// Before the transformations its order is still open, so that stage only has to compile.
    fn check_printed_ocaml(&self, folder: &Folder, source: &str) {
        folder.write("printed.dl", folder.run(["compile", source, "--emit", "core"]).success());
        folder.vm("compile printed.dl").success();
        folder.write("printed.dl", folder.run(["compile", source, "--emit", "tmc"]).success());
        if self.words.is_empty() && self.exit == 0 {
            assert_eq!(
                folder.vm("run printed.dl").success(),
                format!("{}Unit\n", self.stdout),
                "{source}"
            );
        }
    }

    pub fn check_stderr(&self, file: &Path, ran: &Ran) {
        let as_told = self.stderr.iter().all(|text| ran.stderr.contains(text))
            && (!self.quiet || ran.stderr.is_empty());
        assert!(as_told, "{} {:?}\n{}", file.display(), self.words, ran.stderr);
    }
}

fn for_each_run(check: impl Fn(&Folder, &Path, &Run)) {
    let folder = Folder::new();
    for path in
        ["dl", "ml"].into_iter().flat_map(|extension| files_in("cli/tests/cases", extension))
    {
        header(&path).iter().for_each(|run| check(&folder, &path, run));
    }
}

#[test]
fn as_written() {
    for_each_run(|folder, path, run| run.check_stderr(path, &run.on(folder, path, &[])));
}

/// Native code from the first call, and from the second, which mixes the engines.
fn on_each_engine(folder: &Folder, path: &Path, run: &Run, extra: &[&str]) {
    let on = |engine: &[&str]| run.on(folder, path, &[extra, engine].concat());
    let interpreted = on(&["--engine", "interpreter"]);
    run.check_stderr(path, &interpreted);
    if run.exit == 1 || run.is_counted() {
        return;
    }
    for engine in [["--engine", "native"], ["--warm-up", "1"]] {
        assert_eq!(on(&engine).stderr, interpreted.stderr, "{} {engine:?}", path.display());
    }
}

#[test]
fn the_engines_agree_to_the_letter() {
    for_each_run(|folder, path, run| on_each_engine(folder, path, run, &[]));
}

#[test]
fn with_a_tiny_nursery_and_the_heap_verified() {
    for_each_run(|folder, path, run| {
        // Verifying takes time in the size of the heap, at every collection. A run that fills the
        // default nursery is too large for that.
        let counted = run.words.iter().any(|word| word.starts_with("--stats"));
        let report = run.on(folder, path, if counted { &[] } else { &["--stats=json"] }).stderr;
        let small = report.contains("\"minor_collections\":0,");
        let extra: &[_] =
            if small { &["--nursery", "24", "--verify-heap"] } else { &["--nursery", "1K"] };
        on_each_engine(folder, path, run, extra);
    });
}

#[test]
fn through_a_bytecode_file_and_through_the_printed_program() {
    for_each_run(|folder, path, run| {
        if run.is_about_compiling() {
            return;
        }
        let source = path.to_str().unwrap();
        folder.run(["compile", source, "-o", "case.bc"]).success();
        run.on(folder, Path::new("case.bc"), &[]);
        if path.extension().is_some_and(|extension| extension == "ml") {
            return run.check_printed_ocaml(folder, source);
        }
        for stage in ["core", "tmc"] {
            folder.write("printed.dl", folder.run(["compile", source, "--emit", stage]).success());
            run.on(folder, Path::new("printed.dl"), &[]);
        }
    });
}
