#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    datalang_fuzz::ocaml(input);
});
