//! A value of the library is compiled only when a program names it, so this names them all.

use datalang_compiler::internal::{Entries, check_syntax};
use datalang_compiler::{Options, Source, compile};

#[test]
fn every_file_is_ocaml_and_every_value_compiles_without_a_warning() {
    let mut names = Vec::new();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/library/ocaml")).unwrap() {
        let path = entry.unwrap().path();
        check_syntax(&Source::read(&path).unwrap()).unwrap();
        let stem = path.file_stem().unwrap().to_str().unwrap();
        if ["runtime", "formats"].contains(&stem) {
            continue;
        }
        let module = stem[..1].to_uppercase() + &stem[1..];
        for line in
            std::fs::read_to_string(&path).unwrap().lines().filter(|line| line.starts_with("let"))
        {
            let name =
                line.split_whitespace().skip(1).find(|word| !["rec", "("].contains(word)).unwrap();
            let is_operator = line.contains(&format!("( {name} )"));
            names.push(if is_operator {
                format!("{module}.( {name} )")
            } else {
                format!("{module}.{name}")
            });
        }
    }
    assert!(names.len() > 250, "{}", names.len());
    let mut options = Options::default();
    (options.entries, options.deny_warnings) = (Entries::Only(names), true);
    compile(&Source::from_bytes("empty.ml", ""), &options).unwrap();
}
