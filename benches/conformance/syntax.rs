//! Whether `vm` reads as OCaml only what OCaml's parser does, on real files and on damaged ones.

use std::path::{Path, PathBuf};
use std::process::Command;

use datalang_benches::Failure;
use datalang_compiler::Source;
use datalang_compiler::internal::check_syntax;
use fastrand::Rng;

/// The variable `SEED` overrides it.
const SEED: u64 = 530;
const DAMAGED_COPIES: usize = 8;
/// How many of each kind of disagreement are shown.
const SHOWN: usize = 40;

const INSERTED: &str = "(* *) \" ' {| |} ( ) [ ] { } [| |] [@a] [@a] [@a] [@@a] [@@@a] [%a] %a ; ;; , . .. : :: := :> = - -> <- \
    | ~ ? ! # ` @ @@ _ x X 0 1x 'a ~x: ?x: and as begin class do done else end exception external for fun \
    function functor if in include lazy let let* match method module mutable new nonrec object of open \
    private rec sig struct then to try type val virtual when with local_ \u{a0} \\ é";

#[derive(Default)]
struct Tally {
    both_accept: usize,
    both_refuse: usize,
    on_the_same_line: usize,
    only_here: Vec<String>,
    only_ocaml: Vec<String>,
}

/// The line of the first error, if there is one.
fn verdict_of_ocaml(file: &Path) -> Result<Option<u32>, Failure> {
    let parse = |options: &[&str]| {
        Command::new("ocamlc")
            .args(["-stop-after", "parsing", "-w", "-a"])
            .args(options)
            .arg(file)
            .output()
    };
    let output = parse(&[])?;
    // `effect` was a name before 5.3, and is one here.
    let has_effect =
        || std::fs::read(file).is_ok_and(|bytes| bytes.windows(6).any(|word| word == b"effect"));
    if output.status.success() || has_effect() && parse(&["-keywords", "5.2"])?.status.success() {
        return Ok(None);
    }
    Ok(Some(number_after(&String::from_utf8_lossy(&output.stderr), "\", line")))
}

pub fn ocaml_parses(program: &[u8]) -> Result<bool, Failure> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("trial.ml");
    std::fs::write(&file, program)?;
    Ok(verdict_of_ocaml(&file)?.is_none())
}

fn number_after(text: &str, mark: &str) -> u32 {
    let after = text.split_once(mark).map_or("", |(_, after)| after);
    after
        .split(|own: char| !own.is_ascii_digit())
        .find_map(|digits| digits.parse().ok())
        .unwrap_or(0)
}

impl Tally {
    fn add(
        &mut self,
        folder: &Path,
        text: &[u8],
        what: impl Fn() -> String,
    ) -> Result<bool, Failure> {
        let file = folder.join("trial.ml");
        std::fs::write(&file, text)?;
        let theirs = verdict_of_ocaml(&file)?;
        let ours = check_syntax(&Source::from_bytes("trial.ml", text))
            .err()
            .map(|errors| errors.to_string());
        match (theirs, ours) {
            (None, None) => self.both_accept += 1,
            (Some(line), Some(error)) => {
                self.both_refuse += 1;
                self.on_the_same_line += usize::from(line == number_after(&error, "trial.ml:"));
            }
            (Some(line), None) => {
                self.only_here.push(format!("{}; OCaml stops at line {line}", what()))
            }
            (None, Some(error)) => {
                let (line, message) =
                    (number_after(&error, "trial.ml:"), error.lines().next().unwrap_or_default());
                self.only_ocaml.push(format!("{}; line {line}: {message}", what()));
            }
        }
        Ok(theirs.is_none())
    }

    fn print(&self, title: &str) {
        let Tally { both_accept, both_refuse, on_the_same_line, only_here, only_ocaml } = self;
        println!(
            "{title}: {both_accept} accepted by both, {both_refuse} refused by both ({on_the_same_line} at the same line), {} only by OCaml, {} only here",
            only_ocaml.len(),
            only_here.len()
        );
        only_ocaml.iter().take(SHOWN).for_each(|case| println!("  accepted only by OCaml: {case}"));
        only_here
            .iter()
            .take(SHOWN)
            .for_each(|case| println!("  different, accepted only here: {case}"));
    }
}

/// Where a word, a space or another character starts.
fn boundaries(text: &[u8]) -> Vec<usize> {
    let class = |byte: u8| {
        (byte.is_ascii_alphanumeric() || byte == b'_' || byte > 127, byte.is_ascii_whitespace())
    };
    let starts =
        |at: &usize| class(text[*at]) != class(text[at - 1]) || class(text[*at]) == (false, false);
    (1..text.len()).filter(starts).collect()
}

/// With a piece or two dropped, repeated, swapped, replaced or added. Gives where, too.
fn damaged(text: &[u8], boundaries: &[usize], random: &mut Rng) -> (Vec<u8>, usize) {
    let first = random.usize(..boundaries.len() - 3);
    let [a, b, c, d] = [0, 1, 2, 3].map(|step| boundaries[first + step]);
    let word = random.choice(Vec::from_iter(INSERTED.split(' '))).unwrap_or_default().as_bytes();
    let middle: &[&[u8]] = match random.u8(..7) {
        0 => &[&text[b..d]],
        1 => &[&text[c..d]],
        2 => &[&text[a..c], &text[a..d]],
        3 => &[&text[c..d], &text[b..c], &text[a..b]],
        4 => &[word, &text[b..d]],
        5 => &[word, &text[a..d]],
        _ => &[b" ", word, b" ", &text[a..d]],
    };
    ([&text[..a], &middle.concat(), &text[d..]].concat(), a)
}

/// Gives how many texts are accepted only here.
pub fn compare(files: &[PathBuf]) -> Result<usize, Failure> {
    let setting = |name, default| {
        std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(default)
    };
    let (folder, mut random) = (tempfile::tempdir()?, Rng::with_seed(setting("SEED", SEED)));
    let (mut whole, mut broken) = (Tally::default(), Tally::default());
    for path in files {
        let text = std::fs::read(path)?;
        let boundaries = boundaries(&text);
        if !whole.add(folder.path(), &text, || path.display().to_string())? || boundaries.len() < 4
        {
            continue;
        }
        for _ in 0..DAMAGED_COPIES {
            let (text, at) = damaged(&text, &boundaries, &mut random);
            let around = || {
                String::from_utf8_lossy(&text[at.saturating_sub(30)..text.len().min(at + 30)])
                    .into_owned()
            };
            broken
                .add(folder.path(), &text, || format!("{} with {:?}", path.display(), around()))?;
        }
    }
    whole.print("syntax of the package's files");
    broken.print("syntax of damaged copies");
    Ok(whole.only_here.len() + broken.only_here.len())
}
