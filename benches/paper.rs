//! `cargo bench`. See `docs/benchmarks.md` for its modes.

use std::path::Path;

use criterion::Criterion;
use datalang_benches::{Effort, Failure, Results, compilation, each_variant, files, measure};
use datalang_lab::files::Writer;

fn main() -> Result<(), Failure> {
    let root =
        Path::new(env!("CARGO_MANIFEST_DIR")).parent().ok_or("the crate is in a workspace")?;
    let mut arguments: Vec<_> = std::env::args().skip(1).collect();
    // `cargo bench` passes this, and `cargo test` does not.
    let benchmarking = arguments.extract_if(.., |argument| argument == "--bench").count() > 0;
    let arguments: Vec<_> = arguments.iter().map(String::as_str).collect();

    // Only a whole run, once it has ended, writes to `plots/`.
    let (results, folder) = match (benchmarking, &arguments[..]) {
        (true, []) => (measure(Effort::Full)?, root.join("plots")),
        (true, ["--quick"]) => (measure(Effort::Quick)?, root.join("target/plots-quick")),
        (true, ["--redraw"]) => (Results::read(&root.join("plots"))?, root.join("plots")),
        (_, [compilation::FLAG, steps]) => {
            println!("{}", compilation::once(steps.parse()?)?);
            return Ok(());
        }
        _ => {
            let mut criterion = Criterion::default().configure_from_args();
            each_variant(&mut criterion);
            criterion.final_summary();
            return Ok(());
        }
    };
    Writer::default().write_in(&folder, files(results)?)?;
    println!("wrote the figures and README.md to {}", folder.display());
    Ok(())
}
