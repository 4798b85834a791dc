//! Runs the `console` blocks of the README and of `docs/`, against the output that they show.
//!
//! A `datalang` or `ocaml` block that starts with `(* name.dl *)` is saved under that name first. In the
//! output, `...` stands for any lines, and a duration for any other duration.
#![cfg(unix)]

use crate::{Folder, files_in, repository};

fn words(line: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for word in line.split_whitespace() {
        if ["ns", "µs", "ms", "s"].contains(&word.trim_end_matches(',')) {
            words.pop_if(|number: &mut &str| number.parse::<f64>().is_ok());
            words.push("(duration)");
        } else {
            words.push(word);
        }
    }
    words
}

fn matches(shown: &[&str], actual: &[&str]) -> bool {
    match (shown, actual) {
        (["...", rest @ ..], _) => {
            (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..]))
        }
        ([first, shown @ ..], [line, actual @ ..]) => {
            words(first) == words(line) && matches(shown, actual)
        }
        _ => shown.is_empty() && actual.is_empty(),
    }
}

#[test]
fn the_commands_print_what_the_manual_shows() {
    let mut commands = 0;
    for page in files_in("docs", "md").into_iter().chain([repository().join("README.md")]) {
        let (folder, text) = (Folder::with_examples(), std::fs::read_to_string(&page).unwrap());
        for block in text.split("```").skip(1).step_by(2) {
            if let Some(code) = block.strip_prefix("datalang\n").or(block.strip_prefix("ocaml\n"))
                && let Some((name, _)) =
                    code.strip_prefix("(* ").and_then(|rest| rest.split_once(" *)\n"))
            {
                folder.write(name, code);
            }
            for exchange in block
                .strip_prefix("console")
                .into_iter()
                .flat_map(|block| block.split("\n$ ").skip(1))
            {
                let lines: Vec<_> = exchange.lines().collect();
                let actual = folder.shell(&format!("exec 2>&1; {}", lines[0])).stdout;
                assert!(
                    matches(&lines[1..], &Vec::from_iter(actual.lines())),
                    "{}: `{}` prints\n{actual}",
                    page.display(),
                    lines[0]
                );
                commands += 1;
            }
        }
    }
    assert!(commands >= 10);
}
