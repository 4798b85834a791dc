//! Files as people save them, and files that are written.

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
    folder.vm("run absent.dl").failure(1, "`absent.dl`: no such file");
}

#[test]
fn no_output_overwrites_a_source() {
    let folder = Folder::with("main.bc", "include \"part.dl\" main |-> fun () -> 1");
    folder.write("part.dl", "part |-> fun () -> 2");
    for words in [
        "compile main.bc",
        "compile main.bc -o ./part.dl",
        "compare main.bc --plot main.bc",
        "trace main.bc --html part.dl",
    ] {
        folder.vm(words).failure(2, "would be overwritten");
    }
    assert_eq!(folder.vm("run main.bc --entry part").success(), "2\n");
}

#[test]
fn a_failed_compilation_leaves_the_old_output() {
    let folder = Folder::with("prog.dl", "main |-> fun () -> nowhere");
    folder.write("prog.bc", "old");
    folder.vm("compile prog.dl").failure(1, "nowhere");
    assert_eq!(folder.text("prog.bc"), "old");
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
fn a_write_that_fails_halfway_leaves_the_old_file_and_no_other() {
    let folder = Folder::with("prog.dl", "include \"list\" main |-> fun () -> 1");
    folder.write("prog.bc", "old");
    folder
        .shell("trap '' XFSZ; ulimit -f 1; vm compile prog.dl")
        .failure(1, "cannot write `prog.bc`");
    assert_eq!(folder.text("prog.bc"), "old");
    assert_eq!(folder.shell("ls -A").success(), "prog.bc\nprog.dl\n");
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
