//! Files as people save them.

use crate::Folder;

const CLEAN: &str =
    "(* café *)\nfilter' |-> fun n ->\n  n - 1\nmain |-> fun () ->\n  @filter' 3 <= 2\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn utf32(text: &str, unit: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(unit).collect()
}

fn saved_every_way(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("UTF-32", utf32(&marked, u32::to_le_bytes)),
        ("UTF-32LE without a mark", utf32(text, u32::to_le_bytes)),
        ("UTF-32BE without a mark", utf32(text, u32::to_be_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no final newline", text.trim_end().into()),
        ("non-breaking spaces", text.replace(' ', "\u{a0}").into()),
        ("Windows-1252", text.chars().map(|character| character as u8).collect()),
        ("#!", text.replace("(* café *)", "#!/usr/bin/env -S vm run").into()),
    ]
}

#[test]
fn every_way_of_saving_gives_the_clean_result() {
    let pasted = CLEAN
        .replacen("|->", "↦", 1)
        .replace("|->", "7→")
        .replace("->", "→")
        .replace('-', "−")
        .replace("<=", "≤");
    let pasted =
        pasted.replacen("fi", "ﬁ", 1).replacen('\'', "’", 1).replace("fun", "𝜆").replace('*', "∗");
    for (way, bytes) in
        saved_every_way(CLEAN).into_iter().chain([("pasted from a PDF", pasted.into())])
    {
        let name = "mes données/le programme é.dl";
        assert_eq!(Folder::with(name, bytes).run(["run", name]).success(), "true\n", "{way}");
    }
}

#[test]
fn and_the_right_column_in_messages() {
    for (fault, code) in [("nowhere", 1), ("1 / 0", 4)] {
        for (way, bytes) in saved_every_way(&CLEAN.replace("n - 1", &format!("(* é *) {fault}"))) {
            let ran = Folder::with("bad.dl", bytes).vm("run bad.dl");
            assert!(
                ran.code == Some(code) && ran.stderr.contains("--> bad.dl:3:11"),
                "{way}: {}",
                ran.stderr
            );
        }
    }
}

#[test]
fn source_and_bytecode_are_told_apart_by_content() {
    let folder = Folder::with("source.bc", CLEAN);
    folder.vm("compile source.bc -o bytecode.dl").success();
    for file in ["source.bc", "bytecode.dl"] {
        assert_eq!(folder.run(["run", file]).success(), "true\n");
    }
    folder.vm("explain bytecode.dl").failure(1, "it is bytecode, and source is needed");
}

#[test]
fn what_is_no_program_is_named() {
    let folder = Folder::with("folder/empty.dl", "");
    folder.vm("run folder").failure(1, "it is a folder");
    folder.vm("run folder/empty.dl").failure(1, "is empty");
    folder.write("zero.dl", "main |-> fun () ->\n  1\0");
    folder.vm("run zero.dl").failure(1, "a zero byte on line 2");
    folder.vm("run absent.dl").failure(1, "`absent.dl`: no such file");
}

#[cfg(unix)]
#[test]
fn a_dash_is_standard_input_or_output() {
    let folder = Folder::with("prog.dl", CLEAN);
    assert_eq!(
        folder.shell("vm run - < prog.dl; vm compile - -o - < prog.dl | vm run -").success(),
        "true\ntrue\n"
    );
    folder.shell("vm compile - < prog.dl").failure(2, "-o FILE.bc");
}

#[cfg(unix)]
#[test]
fn a_long_chain_of_includes_may_take_detours() {
    for detour in ["../inc", "itself", "elsewhere/../inc"] {
        let folder = Folder::with("inc/600.dl", "main |-> fun n -> 1 / n");
        for index in 0..600 {
            folder
                .write(format!("inc/{index}.dl"), format!("include \"{detour}/{}.dl\"", index + 1));
        }
        folder.shell("mkdir other; ln -s . inc/itself; ln -s ../other inc/elsewhere").success();
        assert_eq!(folder.vm("run inc/0.dl 1").success(), "1\n", "{detour}");
        if detour == "../inc" {
            folder.vm("run inc/0.dl 0").failure(4, "main at inc/../inc/600.dl:1:19");
        }
    }
}
