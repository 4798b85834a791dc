//! `vm explain` on OCaml's own library.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use datalang_benches::Failure;
use serde_json::Value;

use crate::trial::Bench;

fn explain(bench: &Bench, file: &Path) -> Result<Value, Failure> {
    let output =
        Command::new(&bench.vm).args(["explain", "--format", "json"]).arg(file).output()?;
    if !output.status.success() {
        return Err(
            format!("{}: {}", file.display(), String::from_utf8_lossy(&output.stderr)).into()
        );
    }
    Ok(serde_json::from_slice(&output.stdout)?)
}

pub fn explain_all(bench: &Bench, files: &[PathBuf]) -> Result<(), Failure> {
    let mut slowest = (Duration::ZERO, Path::new(""));
    for file in files {
        let started = Instant::now();
        explain(bench, file)?;
        slowest = slowest.max((started.elapsed(), file));
    }
    let name = slowest.1.file_name().unwrap_or_default().display();
    println!(
        "explain read all {} files of stdlib; the slowest was {name}, in {:.2?}",
        files.len(),
        slowest.0
    );
    Ok(())
}

/// The values whose comment says that they are not tail-recursive.
fn documented_as_deep(interface: &str) -> BTreeSet<&str> {
    let is_deep = |entry: &&str| {
        let comment = entry.split_once("*)").map_or("", |(comment, _)| comment).to_lowercase();
        comment.split_whitespace().collect::<Vec<_>>().join(" ").contains("not tail-recursive")
    };
    interface
        .split("\nval ")
        .skip(1)
        .filter(is_deep)
        .filter_map(|entry| entry.split([' ', ':']).next())
        .collect()
}

pub fn compare_list(bench: &Bench) -> Result<(), Failure> {
    let report = explain(bench, &bench.library.join("list.ml"))?;
    let functions = report["functions"].as_array().ok_or("the report has no functions")?;
    let unbounded = functions.iter().filter(|function| function["verdict"] == "unbounded");
    let unbounded: BTreeSet<_> =
        unbounded.filter_map(|function| function["name"].as_str()).collect();
    let interface = std::fs::read_to_string(bench.library.join("list.mli"))?;
    let documented = documented_as_deep(&interface);
    println!("list.mli calls not tail-recursive: {documented:?}");
    println!(
        "  also unbounded in list.ml: {:?}",
        unbounded.difference(&documented).collect::<Vec<_>>()
    );
    match documented.difference(&unbounded).collect::<Vec<_>>() {
        missed if missed.is_empty() && !documented.is_empty() => Ok(()),
        missed => Err(format!("explain does not find these unbounded: {missed:?}").into()),
    }
}
