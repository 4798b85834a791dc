//! Files written by earlier releases. They are never rebuilt: each must run, as it is, for ever.

use std::collections::HashSet;

use datalang_bytecode::Module;
use datalang_bytecode::internal::{Instruction, Intrinsic};

use crate::{Folder, cases, files_in, on_ocaml, repository};

const FIXTURES: &str = "cli/tests/fixtures";

#[test]
fn every_fixture_runs_as_the_header_of_its_source_says() {
    let folder = Folder::new();
    for file in files_in(FIXTURES, "bc") {
        let source = ["dl", "ml"]
            .map(|extension| file.with_extension(extension))
            .into_iter()
            .find(|path| path.exists());
        for run in cases::header(&source.unwrap()) {
            run.check_stderr(&file, &run.on(&folder, &file, &[]));
        }
    }
}

#[test]
fn the_fixtures_hold_every_instruction_and_the_manual_lists_it() {
    let mut present = HashSet::new();
    for file in files_in(FIXTURES, "bc") {
        let module = Module::from_bytes(&std::fs::read(file).unwrap()).unwrap();
        for instruction in module.image().functions.iter().flat_map(|function| &function.code) {
            present.insert(instruction.mnemonic());
            if let Instruction::Intrinsic(intrinsic) = instruction {
                present.insert(intrinsic.name());
            }
        }
    }
    let manual = std::fs::read_to_string(repository().join("docs/bytecode.md")).unwrap();
    for (opcode, mnemonic, _) in Instruction::TABLE {
        assert!(present.contains(mnemonic), "no fixture has `{mnemonic}`");
        assert!(
            manual.contains(&format!("| `{opcode:02x}` | `{mnemonic}`")),
            "the manual lacks `{mnemonic}`"
        );
    }
    for intrinsic in Intrinsic::ALL {
        let (code, name) = (*intrinsic as u8, intrinsic.name());
        assert!(present.contains(name), "no fixture has `{name}`");
        assert!(manual.contains(&format!("{code} `{name}")), "the manual lacks `{name}`");
    }
}

/// The limits are the least that the release of format 2 needed.
#[test]
fn a_program_still_fits_the_stack_that_it_had() {
    let pairs = "(List.init 1000 (fun i -> (i * 7919 mod 1003, i)))";
    for (expression, limit) in [
        ("at_exit ignore", 160),
        ("at_exit ignore; at_exit ignore; exit 0", 200),
        ("Format.printf \"%d\" 1", 296),
        ("Format.eprintf \"%s\" \"a\"; Format.printf \"%s\" \"b\"", 360),
        ("Printf.sprintf \"%5x\" 255", 384),
        ("Format.sprintf \"\"", 160),
        ("String.trim \" a \"", 248),
        ("String.make 100 'a'", 208),
        ("Char.compare 'a' 'b'", 104),
        ("compare (Ok 1) (Error 1)", 352),
        ("List.sort compare PAIRS", 1008),
        ("List.sort_uniq compare PAIRS", 1008),
        ("List.remove_assoc (-1) PAIRS", 24200),
    ] {
        let program = format!("let _ = {}", expression.replace("PAIRS", pairs));
        on_ocaml(&program, "run", &format!("--stack-limit {limit}")).success();
    }
}

#[cfg(unix)]
#[test]
fn reading_a_line_still_fits_the_stack_that_it_had() {
    let folder = Folder::with("a.ml", "let () = print_string (read_line ())");
    for input in ["abc".into(), "abc\n".into(), "a".repeat(200_000) + "\n"] {
        folder.write("in.txt", &input);
        assert_eq!(
            folder.shell("vm run a.ml --stack-limit 160 < in.txt").success(),
            input.trim_end()
        );
    }
}

#[test]
fn equal_input_gives_equal_bytes_wherever_it_is() {
    let source =
        std::fs::read(repository().join(FIXTURES).join("format-1/instructions.dl")).unwrap();
    let folder = Folder::with("here/prog.dl", &source);
    folder.write("there/deeper/prog.dl", source);
    folder.vm("compile here/prog.dl").success();
    folder.vm("compile there/deeper/prog.dl -o other.bc").success();
    assert_eq!(folder.read("here/prog.bc"), folder.read("other.bc"));
}

#[test]
fn a_damaged_or_newer_file_is_refused() {
    let good = std::fs::read(repository().join(FIXTURES).join("format-1/instructions.bc")).unwrap();
    let changed = |at: usize, byte: u8| [&good[..at], &[byte], &good[at + 1..]].concat();
    for (bytes, message) in [
        (changed(8, 4), "format version 4 is not supported"),
        (changed(8, 0), "format version 0 is not supported"),
        (changed(40, 0xff), "checksum"),
        (changed(5, b'\n'), "magic number"),
        (changed(0, 0), "binary file"),
        (good[..100].to_vec(), "ends at byte 100"),
    ] {
        for command in ["run", "disasm"] {
            assert!(
                Folder::with("bad.bc", &bytes)
                    .run([command, "bad.bc"])
                    .failure(1, message)
                    .contains("bad.bc")
            );
        }
    }
}
