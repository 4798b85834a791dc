//! One program on both systems.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use datalang_benches::Failure;

const FILE: &str = "trial.ml";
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
}

pub enum Verdict {
    Same { has_output: bool },
    Refused(String),
    Different(String),
    NotPlain,
}

/// A warning or an error of TMC's, with its line and its column from 0.
type Message = (&'static str, u32, u32);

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
    run(folder, "60", &["ocamlc", "-w", "-a+51+71+72", FILE, "-o", "trial"])
}

fn numbers_in(line: &str) -> Vec<u32> {
    line.split(|own: char| !own.is_ascii_digit()).filter_map(|digits| digits.parse().ok()).collect()
}

fn messages_of_ocamlc(errors: &str) -> BTreeSet<Message> {
    let (mut messages, mut place) = (BTreeSet::new(), (0, 0));
    for line in errors.lines() {
        // `line 3, characters 4-9`, or `lines 3-5, characters 4-9`.
        if let (true, [line, .., column, _]) = (line.starts_with("File \""), &numbers_in(line)[..])
        {
            place = (*line, *column);
        }
        let known = MESSAGES.iter().find(|(start, _)| line.starts_with(start));
        messages.extend(known.map(|(_, name)| (*name, place.0, place.1)));
    }
    messages
}

fn messages_of_vm(errors: &str) -> BTreeSet<Message> {
    let errors = errors.replace("conflicting-tailcalls", "ambiguous-tmc");
    let message = |(title, place): (&str, &str)| {
        let (_, name) = MESSAGES.iter().find(|(_, name)| title.contains(&format!("[{name}]")))?;
        let [line, column] = numbers_in(place)[..] else { return None };
        Some((*name, line, column - 1))
    };
    errors.lines().zip(errors.lines().skip(1)).filter_map(message).collect()
}

/// The first error, without the names that make each one unlike the next.
fn cause_of_refusal(errors: &str) -> Option<String> {
    let first = errors.lines().find(|line| line.starts_with("error"))?;
    let cause = first
        .split_once("]: ")
        .map(|(_, cause)| cause)
        .or(first.strip_prefix("error: refused: "))?;
    Some(
        if cause.starts_with("the external") { "an external is not supported" } else { cause }
            .into(),
    )
}

impl Bench {
    pub fn compiles(&self, program: &[u8]) -> Result<bool, Failure> {
        Ok(compile(tempfile::tempdir()?.path(), program)?.status.success())
    }

    /// Compares TMC's errors and warnings, the output, and how the run ends.
    pub fn try_program(&self, program: &[u8]) -> Result<Verdict, Failure> {
        let folder = tempfile::tempdir()?;
        let compiled = compile(folder.path(), program)?;
        let expected = messages_of_ocamlc(&String::from_utf8_lossy(&compiled.stderr));
        let tmc_error = expected.iter().find(|message| message.0 == "ambiguous-tmc");
        if !compiled.status.success() && tmc_error.is_none() {
            return Ok(Verdict::NotPlain);
        }

        let (vm, library) = (self.vm.to_string_lossy(), self.library.to_string_lossy());
        let limit = (8 * self.stack_words).to_string();
        let ours =
            run(folder.path(), "60", &[&vm, "run", "--stack-limit", &limit, "-I", &library, FILE])?;
        let errors = String::from_utf8_lossy(&ours.stderr);
        let found = messages_of_vm(&errors);
        let mismatch =
            || Verdict::Different(format!("`ocamlc` says {expected:?}, and `vm` {found:?}"));
        if let Some(error) = tmc_error {
            // `ocamlc` stops at its first error.
            return Ok(if found.contains(error) {
                Verdict::Same { has_output: true }
            } else {
                mismatch()
            });
        }
        if let Some(cause) =
            cause_of_refusal(&errors).filter(|_| !found.iter().any(|own| own.0 == "ambiguous-tmc"))
        {
            return Ok(Verdict::Refused(cause));
        }
        if found != expected {
            return Ok(mismatch());
        }

        let theirs = run(
            folder.path(),
            "20",
            &["env", &format!("OCAMLRUNPARAM=l={}", self.stack_words), "./trial"],
        )?;
        let is_uncaught =
            String::from_utf8_lossy(&theirs.stderr).contains("Fatal error: exception");
        let ends_alike = match (theirs.status.code(), ours.status.code()) {
            (Some(TIMED_OUT), _) => return Ok(Verdict::NotPlain),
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
            Verdict::Same { has_output: !ours.stdout.is_empty() || !found.is_empty() }
        })
    }
}
