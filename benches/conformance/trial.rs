//! One program on both systems.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use datalang_benches::Failure;

const FILE: &str = "trial.ml";
/// It is named as the source is, since a program may print its name.
const EXECUTABLE: &str = "built/trial.ml";
/// `timeout`'s own exit code.
const TIMED_OUT: i32 = 124;

/// What `ocamlc` starts a message with, and what `vm` calls it.
const MESSAGES: [(&str, &str); 4] = [
    ("Warning 51", "wrong-tailcall-expectation"),
    ("Warning 71", "unused-tmc-attribute"),
    ("Warning 72", "tmc-breaks-tailcall"),
    ("Error: \"[@tail_mod_cons]\"", "ambiguous-tmc"),
];

#[derive(Clone)]
pub struct Bench {
    pub vm: PathBuf,
    /// OCaml's `stdlib`.
    pub library: PathBuf,
    /// In words of eight bytes, for both systems.
    pub stack_words: u64,
    /// What each program is given.
    pub argument: Option<String>,
}

pub enum Verdict {
    Same {
        has_output: bool,
        /// Where the top level was, if an exception ended the run.
        raised_at: Option<Place>,
    },
    Refused {
        cause: String,
        place: Option<Place>,
    },
    Different(String),
    /// `ocamlc` does not compile it, or its run does not end.
    NotPlain {
        error: Option<Place>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub line: u32,
    /// From 0.
    pub column: u32,
}

/// A warning or an error of TMC's.
type Message = (&'static str, Place);

fn run(folder: &Path, seconds: &str, words: &[&str]) -> Result<Output, Failure> {
    Ok(Command::new("timeout")
        .arg(seconds)
        .args(words)
        .current_dir(folder)
        .stdin(Stdio::null())
        .output()?)
}

fn compile(folder: &Path, program: &[u8]) -> Result<Output, Failure> {
    std::fs::write(folder.join(FILE), program)?;
    std::fs::create_dir(folder.join("built"))?;
    // The tests of `Printf` and `Format` ask for this in their headers.
    let lax =
        Some("-no-strict-formats").filter(|flag| String::from_utf8_lossy(program).contains(flag));
    let words = ["ocamlc", "-w", "-a+51+71+72", FILE, "-o", EXECUTABLE];
    run(folder, "60", &[&words, lax.as_slice()].concat())
}

/// What `ocamlc -dparsetree` prints.
pub fn parse_tree(program: &[u8]) -> Result<String, Failure> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join(FILE), program)?;
    let parsed =
        run(folder.path(), "60", &["ocamlc", "-stop-after", "parsing", "-dparsetree", FILE])?;
    Ok(String::from_utf8_lossy(&parsed.stderr).into())
}

pub fn numbers_in(line: &str) -> Vec<u32> {
    line.split(|own: char| !own.is_ascii_digit()).filter_map(|digits| digits.parse().ok()).collect()
}

/// Each line of `ocamlc`'s, with the last place that was named.
fn placed_lines(errors: &str) -> impl Iterator<Item = (&str, Place)> {
    let mut place = None;
    errors.lines().filter_map(move |text| {
        // `line 3, characters 4-9`, or `lines 3-5, characters 4-9`.
        if let (true, &[line, .., column, _]) = (text.starts_with("File \""), &numbers_in(text)[..])
        {
            place = Some(Place { line, column });
        }
        Some((text, place?))
    })
}

fn messages_of_ocamlc(errors: &str) -> BTreeSet<Message> {
    let message = |(line, place): (&str, Place)| {
        MESSAGES.iter().find(|(start, _)| line.starts_with(start)).map(|(_, name)| (*name, place))
    };
    placed_lines(errors).filter_map(message).collect()
}

/// Reads a line of `vm`'s that has no numbers but a position.
fn place_of_vm(text: &str) -> Option<Place> {
    let [line, column] = numbers_in(text)[..] else { return None };
    Some(Place { line, column: column - 1 })
}

fn messages_of_vm(errors: &str) -> BTreeSet<Message> {
    let errors = errors.replace("conflicting-tailcalls", "ambiguous-tmc");
    let message = |(title, arrow): (&str, &str)| {
        let (_, name) = MESSAGES.iter().find(|(_, name)| title.contains(&format!("[{name}]")))?;
        Some((*name, place_of_vm(arrow)?))
    };
    errors.lines().zip(errors.lines().skip(1)).filter_map(message).collect()
}

/// The first error, without the names that make each one unlike the next.
fn refusal_in(errors: &str) -> Option<Verdict> {
    let mut lines = errors.lines().skip_while(|line| !line.starts_with("error"));
    let first = lines.next()?;
    let cause = first
        .split_once("]: ")
        .map(|(_, cause)| cause)
        .or(first.strip_prefix("error: refused: "))?;
    let cause =
        if cause.starts_with("the external") { "an external is not supported" } else { cause };
    Some(Verdict::Refused { cause: cause.into(), place: lines.next().and_then(place_of_vm) })
}

impl Bench {
    fn run_program(&self, folder: &Path, seconds: &str, words: &[&str]) -> Result<Output, Failure> {
        run(folder, seconds, &[words, self.argument.as_deref().as_slice()].concat())
    }

    pub fn compiles(&self, program: &[u8]) -> Result<bool, Failure> {
        Ok(compile(tempfile::tempdir()?.path(), program)?.status.success())
    }

    /// What a program prints under `ocamlc`.
    pub fn output_of(&self, program: &[u8], argument: &str) -> Result<Vec<u8>, Failure> {
        let folder = tempfile::tempdir()?;
        compile(folder.path(), program)?;
        Ok(run(folder.path(), "20", &[EXECUTABLE, argument])?.stdout)
    }

    /// Compares TMC's errors and warnings, the output, and how the run ends.
    pub fn try_program(&self, program: &[u8]) -> Result<Verdict, Failure> {
        let folder = tempfile::tempdir()?;
        let compiled = compile(folder.path(), program)?;
        let complaints = String::from_utf8_lossy(&compiled.stderr);
        let expected = messages_of_ocamlc(&complaints);
        let tmc_error = expected.iter().find(|message| message.0 == "ambiguous-tmc");
        if !compiled.status.success() && tmc_error.is_none() {
            let error = placed_lines(&complaints).find(|(line, _)| line.starts_with("Error"));
            return Ok(Verdict::NotPlain { error: error.map(|(_, place)| place) });
        }

        let vm = self.vm.to_string_lossy();
        let limit = (8 * self.stack_words).to_string();
        let ours =
            self.run_program(folder.path(), "60", &[&vm, "run", "--stack-limit", &limit, FILE])?;
        let errors = String::from_utf8_lossy(&ours.stderr);
        let found = messages_of_vm(&errors);
        let mismatch =
            || Verdict::Different(format!("`ocamlc` says {expected:?}, and `vm` {found:?}"));
        if let Some(error) = tmc_error {
            // `ocamlc` stops at its first error.
            return Ok(if found.contains(error) {
                Verdict::Same { has_output: true, raised_at: None }
            } else {
                mismatch()
            });
        }
        if let Some(refusal) =
            refusal_in(&errors).filter(|_| !found.iter().any(|own| own.0 == "ambiguous-tmc"))
        {
            return Ok(refusal);
        }
        if found != expected {
            return Ok(mismatch());
        }

        let theirs = self.run_program(
            folder.path(),
            "20",
            &["env", &format!("OCAMLRUNPARAM=l={}", self.stack_words), EXECUTABLE],
        )?;
        let is_uncaught =
            String::from_utf8_lossy(&theirs.stderr).contains("Fatal error: exception");
        let ends_alike = match (theirs.status.code(), ours.status.code()) {
            (Some(TIMED_OUT), _) => return Ok(Verdict::NotPlain { error: None }),
            (Some(2), Some(3 | 4)) if is_uncaught => !errors.contains("error: stuck"),
            (theirs, ours) => theirs == ours,
        };
        Ok(if !ends_alike {
            let last_words =
                errors.lines().find(|line| line.starts_with("error")).unwrap_or_default();
            Verdict::Different(format!(
                "`ocamlc`'s ends with {}, and `vm` with {} {last_words}",
                theirs.status, ours.status
            ))
        } else if theirs.stdout != ours.stdout {
            Verdict::Different("the output differs".into())
        } else {
            let top_level = errors.lines().find(|line| line.starts_with("  (top level) at"));
            let raised_at = top_level.and_then(place_of_vm);
            Verdict::Same { has_output: !ours.stdout.is_empty() || !found.is_empty(), raised_at }
        })
    }
}
