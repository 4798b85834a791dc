//! Each rule of the verifier and each check of the file format refuses what it should.

use datalang_bytecode::internal::{Instruction::*, *};
use datalang_bytecode::{FormatError, Module};

fn image(code: Vec<Instruction>) -> Image {
    let main = Function { name: "main".into(), arity: 1, code, sites: vec![] };
    Image {
        tags: Tag::PREDEFINED.map(String::from).into(),
        functions: vec![main],
        ..Image::default()
    }
}

#[track_caller]
fn assert_refused(image: Image, text: &str) {
    let error = Module::from_bytes(&image.encode()).expect_err("should be refused").to_string();
    assert!(error.contains(text), "{error:?} should mention {text:?}");
}

#[test]
fn unsafe_code_is_refused_by_the_rule_that_it_breaks() {
    let one = Shape::Constant(Constant::Int(1));
    let switch = |cases| vec![Switch(Slot(0), cases), Label(1), Return];
    let cases = [
        (vec![Const(Constant::Tag(Tag(2))), Return], "a tag is out of range"),
        (vec![Const(Constant::Function(FunctionId(1))), Return], "a function is out of range"),
        (vec![Const(Constant::Int(MAX_INT + 1)), Return], "an integer is out of range"),
        (vec![Block(Tag::PAIR, 0), Return], "size is out of range"),
        (vec![Field(Slot(0), 0), Return], "index is out of range"),
        (vec![TailApply(0)], "arguments is out of range"),
        (
            [vec![Get(Slot(0)); 65], vec![Slide(1, 65), Return]].concat(),
            "slide keeps is out of range",
        ),
        (vec![Slide(u32::MAX, 1), Return], "underflows"),
        (vec![Add, Return], "underflows"),
        (vec![Apply(u32::MAX), Return], "underflows"),
        (vec![Get(Slot(1)), Return], "above the top"),
        (vec![Set(Slot(0)), Return], "above the top"),
        (vec![Label(1), Jump(Offset(0))], "forward to a label"),
        (vec![Jump(Offset(1)), Return], "forward to a label"),
        (vec![Jump(Offset(9))], "forward to a label"),
        (vec![JumpIf(Offset(1)), Label(1), Return], "higher than the stack"),
        (vec![Label(2), Return], "higher than the stack"),
        (vec![Return, Label(1), Return], "unreachable"),
        (vec![Neg], "past its end"),
        (vec![], "past its end"),
        (vec![Get(Slot(0)), TailCall(FunctionId(0), 2)], "wrong number of arguments"),
        (switch(vec![(one, Offset(1)), (one, Offset(1))]), "overlap"),
        (switch(vec![(Shape::Tuple(2), Offset(1))]), "overlap"),
    ];
    for (code, text) in cases {
        assert_refused(image(code), text);
    }
}

#[test]
fn bad_tables_are_refused() {
    let changed = |change: fn(&mut Image)| {
        let mut image = image(vec![Return]);
        change(&mut image);
        image
    };
    assert_refused(changed(|image| image.tags.truncate(1)), "CONS and PAIR");
    assert_refused(changed(|image| image.tags.push("CONS".into())), "repeated");
    assert_refused(changed(|image| image.functions[0].name.push('\x1b')), "control character");
    assert_refused(changed(|image| image.functions[0].arity = 0), "arity is out of range");
    const SITE: Site = Site { line: LineId(0), column: 1, width: 1, obstacle: None };
    assert_refused(changed(|image| image.functions[0].sites.push((Offset(0), SITE))), "position");
}

#[test]
fn only_distinct_tags_of_the_programs_own_can_be_packed() {
    let packed = |string, character, float: Option<u32>| {
        let mut image = image(vec![Return]);
        image.tags.extend(["Text", "Letter", Tag::RAISED, "Real"].map(String::from));
        let (string, character, float) = (Tag(string), Tag(character), float.map(Tag));
        Image { packing: Some(Packing { string, character, float }), ..image }
    };
    for sound in [packed(2, 3, None), packed(2, 3, Some(5))] {
        assert_eq!(Module::from_bytes(&sound.encode()).unwrap().image(), &sound);
    }
    for (string, character) in [(2, 2), (0, 3), (2, 1), (4, 3), (2, 6)] {
        assert_refused(packed(string, character, None), "a packed tag");
    }
    for float in [1, 2, 3, 4, 6] {
        assert_refused(packed(2, 3, Some(float)), "a packed tag");
    }
}

#[test]
fn a_file_reads_back_as_written() {
    let image = image(vec![Const(Constant::Int(MIN_INT)), Block(Tag::CONS, 2), Return]);
    assert_eq!(Module::from_bytes(&image.encode()).unwrap().image(), &image);
}

#[test]
fn every_truncation_and_every_flipped_bit_is_noticed() {
    let file = image(vec![Neg, Return]).encode();
    for length in 0..file.len() {
        assert!(Module::from_bytes(&file[..length]).is_err(), "cut at {length}");
    }
    for bit in 0..file.len() * 8 {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(Module::from_bytes(&damaged).is_err(), "bit {bit}");
    }
}

#[test]
fn a_newer_version_is_refused_by_name() {
    let mut file = image(vec![Return]).encode();
    file[8] = 4;
    let error = Module::from_bytes(&file).unwrap_err();
    assert_eq!(error, FormatError::UnsupportedVersion(4));
    assert!(error.to_string().contains("version 4"));
}

#[test]
fn a_huge_count_is_not_believed() {
    let error = Module::from_bytes(&seal(&[0, 0xff, 0xff, 0xff, 0xff, 0x0f])).unwrap_err();
    assert!(matches!(error, FormatError::Malformed { position: 26, .. }), "{error}");
}
