//! The benchmark's programs are right, and the committed figures are those of the committed data.

use std::path::Path;

use datalang_benches::settings::Setting;
use datalang_benches::variants::{Mapper, VARIANTS, lines_of_code, module};
use datalang_benches::{Results, files};
use datalang_vm::{Literal, Vm};

#[test]
fn every_variant_gives_the_same_list_and_applies_f_in_order() {
    let more = "loud |-> fun n -> @print n; n + 1 main |-> fun n -> @map (@loud, @input n)";
    // Around each unrolling, and where `containers` and `base` change their scheme.
    let sizes = (0..25).chain(3995..4020).chain(5000..5025);
    for (variant, nursery) in
        VARIANTS.into_iter().flat_map(|variant| [(variant, 2 << 20), (variant, 256)])
    {
        let mut config = Setting::Reproduction.config();
        config.nursery = nursery;
        let mut vm = Vm::new(&module(variant, more).unwrap(), config).unwrap();
        for size in sizes.clone() {
            let mut printed = Vec::new();
            let result = vm.call("main", &Literal::int(size), &mut printed).unwrap();
            let expected: Vec<_> = (2..size + 2).map(|n| n.to_string()).collect();
            assert_eq!(
                vm.get(&result).unwrap().to_string(),
                format!("[{}]", expected.join("; ")),
                "{variant} {size}"
            );
            assert_eq!(
                printed,
                (1..=size).flat_map(|n| format!("{n}\n").into_bytes()).collect::<Vec<_>>(),
                "{variant} {size}"
            );
        }
    }
}

#[test]
fn tmc_maps_ten_million_in_the_stack_of_ten_with_one_block_each() {
    let run = |size| {
        let mut config = Setting::Defaults.config();
        config.stack_limit = 2 << 10;
        Mapper::new("tmc", config, size).unwrap().counted_map().unwrap()
    };
    let (short, long) = (run(10), run(10_000_000));
    assert_eq!(short.peak_stack_bytes, long.peak_stack_bytes);
    assert_eq!((long.allocated_blocks, long.allocated_words), (10_000_000, 30_000_000));
}

#[test]
fn scanning_is_quadratic_without_the_watermark_and_linear_with_it() {
    let growth = |setting: Setting| {
        let [shallow, deep] = [20_000, 200_000].map(|size| {
            let mut config = setting.config();
            config.nursery = 16 << 10;
            Mapper::new("nontail", config, size).unwrap().counted_map().unwrap().stack_words_scanned
        });
        deep as f64 / shallow as f64
    };
    let (full, marked) = (growth(Setting::Reproduction), growth(Setting::Watermark));
    assert!((90.0..110.0).contains(&full) && (9.0..11.0).contains(&marked), "{full} and {marked}");
}

#[test]
fn lines_of_code_leave_out_comments_and_count_includes() {
    let lines = |file| lines_of_code(file).unwrap();
    assert_eq!((lines("nontail.dl"), lines("tmc.dl")), (4, 5));
    assert_eq!(lines("containers.dl"), 11 + lines("chunks.dl"));
}

#[test]
fn the_committed_figures_and_report_are_what_the_csv_files_give() {
    let plots = Path::new(env!("CARGO_MANIFEST_DIR")).join("../plots");
    for (name, contents) in files(Results::read(&plots).unwrap()).unwrap() {
        let committed = std::fs::read_to_string(plots.join(&name)).unwrap();
        assert!(committed == contents, "{name} is stale: run `cargo bench -- --redraw`");
    }
}

#[test]
fn a_run_without_a_control_says_so() {
    let (plots, folder) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("../plots"), tempfile::tempdir().unwrap());
    for (name, contents) in files(Results::read(&plots).unwrap()).unwrap() {
        let contents = match name.as_str() {
            "run.csv" => contents.replace("\ncontrol,", "\nno control,"),
            _ if name.contains("ocaml") => "size\n".into(),
            _ => contents,
        };
        std::fs::write(folder.path().join(name), contents).unwrap();
    }
    let redrawn = files(Results::read(folder.path()).unwrap()).unwrap();
    let (_, report) = redrawn.iter().find(|file| file.0 == "README.md").unwrap();
    assert!(report.contains("There was no control") && !report.contains("In OCaml"), "{report}");
}

#[test]
fn a_waiting_call_of_the_natural_map_keeps_one_value_and_its_link() {
    let peak = |size| {
        let mapper = Mapper::new("nontail", Setting::Defaults.config(), size).unwrap();
        mapper.counted_map().unwrap().peak_stack_bytes
    };
    assert_eq!(peak(1100) - peak(100), 1000 * 24);
}
