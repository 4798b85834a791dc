//! `vm fix` on a copy of OCaml's `list.ml`, with `ocamlopt` as the judge.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use datalang_benches::Failure;

use crate::trial::Bench;

/// A call of each function that is expected to be cured, on the list `l` of a million pairs.
const CALLS: [(&str, &str); 4] = [
    ("combine", "combine l l"),
    ("merge", "merge compare l l"),
    ("remove_assoc", "remove_assoc (-1) l"),
    ("remove_assq", "remove_assq (-1) l"),
];

fn cured_by(bench: &Bench, folder: &Path, words: &[&str]) -> Result<BTreeSet<String>, Failure> {
    let output = Command::new(&bench.vm)
        .args(["fix", "original.ml"])
        .args(words)
        .current_dir(folder)
        .output()?;
    let summary = String::from_utf8(output.stderr)?;
    let cured = summary.lines().filter_map(|line| line.strip_prefix("cured: "));
    Ok(cured.map(|names| names.replace('`', "")).collect())
}

/// Whether the call ends with 80 KB of stack. To compile with a warning is a failure.
fn fits(folder: &Path, module: &str, call: &str) -> Result<bool, Failure> {
    let program =
        format!("let l = List.init 1_000_000 (fun n -> (n, n))\nlet _ = {module}.{call}\n");
    std::fs::write(folder.join("caller.ml"), program)?;
    let file = format!("{}.ml", module.to_lowercase());
    let compiled = Command::new("ocamlopt")
        .args([&file, "caller.ml", "-o", "caller"])
        .current_dir(folder)
        .output()?;
    if !compiled.status.success() || !compiled.stderr.is_empty() {
        return Err(
            format!("ocamlopt on {file}: {}", String::from_utf8_lossy(&compiled.stderr)).into()
        );
    }
    Ok(Command::new(folder.join("caller")).env("OCAMLRUNPARAM", "l=10k").output()?.status.success())
}

pub fn fix_list(bench: &Bench) -> Result<(), Failure> {
    let temporary = tempfile::tempdir()?;
    let folder = temporary.path();
    std::fs::copy(bench.library.join("list.ml"), folder.join("original.ml"))?;
    let cured = cured_by(bench, folder, &["-o", "cured.ml"])?;
    let extended = cured_by(bench, folder, &["--extended-tmc"])?;
    println!("fix cures in list.ml: {cured:?}");
    println!("  and with --extended-tmc: {:?}", Vec::from_iter(extended.difference(&cured)));
    if !cured.iter().eq(CALLS.iter().map(|(name, _)| name)) {
        return Err("those are not the functions that there are calls for".into());
    }
    for (name, call) in CALLS {
        if fits(folder, "Original", call)? || !fits(folder, "Cured", call)? {
            return Err(format!("under ocamlopt, `{name}` was not cured by the fix").into());
        }
    }
    println!("  under ocamlopt, each overflows before and runs after, with no warning");
    Ok(())
}
