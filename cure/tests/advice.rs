//! What is said of each program in `programs/`, and what `fix` makes of it.

use std::path::Path;

use datalang_compiler::internal::{Bump, Entries, run_stages};
use datalang_compiler::{Options, Source};
use datalang_cure::{Adviser, fix};

fn report(name: &str, options: &mut Options) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs").join(name);
    let (source, arena) = (Source::from_bytes(name, std::fs::read(path).unwrap()), Bump::new());
    options.entries = Entries::Unrun;
    let stages = run_stages(&arena, &source, options).unwrap();
    let adviser = Adviser::new(&source, options, &stages);
    let mut recursions = adviser.bounds.recursions.clone();
    recursions.sort_by_key(|recursion| recursion.cycle[0]);

    let mut text = String::new();
    for recursion in recursions {
        text += &format!("{}\n", stages.transformed.function(recursion.cycle[0].function).name);
        for (line, is_help) in adviser.on(&recursion).lines() {
            text += &format!("  {}: {line}\n", if is_help { "help" } else { "note" });
        }
    }
    options.tmc = true;
    text + "\n" + &fix(&source, options).unwrap().files[0].diff
}

#[test]
fn the_advice_and_the_edits_are_these() {
    let programs = [
        "bound.dl",
        "cycle_of_four.dl",
        "helpers.dl",
        "operands.dl",
        "pointers.dl",
        "trees.dl",
        "lists.ml",
        "beyond.ml",
    ];
    for name in programs {
        insta::assert_snapshot!(name, report(name, &mut Options::default()));
    }
}

#[test]
fn the_options_are_part_of_the_advice() {
    let (mut extended, mut without) = (Options::default(), Options::default());
    (extended.extended_tmc, without.tmc) = (true, false);
    insta::assert_snapshot!("extended", report("beyond.ml", &mut extended));
    insta::assert_snapshot!("without_tmc", report("without_tmc.dl", &mut without));
}

#[test]
fn a_cure_keeps_every_other_byte() {
    let text = "(* é → ■ *)\n\tf |-> fun n ->  if n = 0 then @g\n  n else n :: @f (n - 1) (* end *)\ng |-> fun n -> []";
    let cured =
        text.replace("\tf |", "\t[@tail_mod_cons]\n\tf |").replace("@g\n", "@g[@tailcall false]\n");
    let encodings: [fn(&str) -> Vec<u8>; 7] = [
        |text| text.into(),
        |text| format!("\u{feff}{}\x1a", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").into(),
        |text| {
            text.replace('é', "\0")
                .bytes()
                .map(|byte| if byte == 0 { 0xe9 } else { byte })
                .collect()
        },
        |text| {
            format!("\u{feff}{}", text.replace('\n', "\r\n").replace('é', "𝑥"))
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
    ];
    for (index, encode) in encodings.into_iter().enumerate() {
        let fixed = fix(&Source::from_bytes("a.dl", encode(text)), &Options::default()).unwrap();
        assert_eq!(fixed.files[0].bytes, encode(&cured), "encoding {index}");
    }
}

#[test]
fn past_its_budget_the_adviser_promises_nothing() {
    let function =
        |index| format!("f{index} |-> fun n -> if n = 0 then [] else n :: @f{index} (n - 1)\n");
    let text = (0..20).map(function).collect::<String>() + &" ".repeat(1 << 20);
    let (source, options, arena) =
        (Source::from_bytes("many.dl", text), Options::default(), Bump::new());
    let stages = run_stages(&arena, &source, &options).unwrap();
    let adviser = Adviser::new(&source, &options, &stages);
    let (cured, left): (Vec<_>, Vec<_>) = adviser
        .bounds
        .recursions
        .iter()
        .map(|own| adviser.on(own))
        .partition(|advice| advice.cured.is_some());
    assert_eq!((cured.len(), left.len()), (12, 8));
    assert!(
        left.iter().all(|advice| advice.cause.as_ref().unwrap().contains("too many recursions"))
    );
}
