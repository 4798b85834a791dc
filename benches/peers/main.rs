//! Runs the same work on DataLang and on its peers, in turns. `scripts/peers.sh` starts it, with
//! the `vm` to measure and a folder to build in. With `--redraw`, it only draws the figure again.

mod figure;
mod summary;
mod systems;

use std::path::{Path, PathBuf};

use datalang_benches::Failure;
use datalang_lab::files::Writer;
use systems::{Program, SYSTEMS, System};

const ROUNDS: usize = 5;

/// Its name, its file in each language, and its arguments.
pub type Workload = (&'static str, &'static str, &'static str);

pub const WORKLOADS: [Workload; 11] = [
    ("tmc map 10", "map", "1 10 2000000"),
    ("tmc map 1k", "map", "1 1000 20000"),
    ("tmc map 1M", "map", "1 1000000 20"),
    ("nontail map 1k", "map", "0 1000 20000"),
    ("fib", "fib", "36"),
    ("merge sort", "sort", "100000 5"),
    ("red-black", "redblack", "100000 3"),
    ("binary trees", "trees", "16"),
    ("n-queens", "queens", "12"),
    ("differentiation", "derive", "8 150"),
    ("fold", "fold", "1000 30000"),
];
/// Equally many maps, so that growing the heap is the same share of both. They take turns alone: a
/// hypervisor takes idle pages back, which with other work in between would slow only the larger.
pub const SCALING: [Workload; 2] =
    [("scaling 1M", "map", "1 1000000 20"), ("scaling 10M", "map", "1 10000000 20")];
pub const START_UP: Workload = ("start-up", "trivial", "");

pub struct Measured {
    pub workload: &'static str,
    pub system: &'static str,
    /// One for each round.
    pub seconds: Vec<f64>,
    pub peak_kib: f64,
}

fn main() -> Result<(), Failure> {
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("peers");
    let plots = sources.join("../../plots");
    let arguments: Vec<_> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let (vm, folder) = match &arguments[..] {
        [vm, folder] => (vm, folder),
        [flag] if flag == "--redraw" => {
            return publish(&plots, std::fs::read_to_string(plots.join("peers.csv"))?);
        }
        _ => return Err("usage: scripts/peers.sh".into()),
    };
    let systems: Vec<_> = SYSTEMS.into_iter().filter(|system| system.is_available()).collect();
    let build = |workload: Workload, systems: &[System]| -> Result<Vec<Program>, Failure> {
        systems.iter().map(|system| system.build(workload, vm, &sources, folder)).collect()
    };

    let mut measured = Vec::new();
    for workload in WORKLOADS {
        measured.extend(measure(&build(workload, &systems)?, ROUNDS)?);
    }
    let scaling = SCALING.map(|workload| System::Vm.build(workload, vm, &sources, folder));
    measured.extend(measure(&scaling.into_iter().collect::<Result<Vec<_>, _>>()?, ROUNDS)?);
    measured.extend(measure(&build(START_UP, &systems)?, 200)?);

    let summary = summary::Summary(measured);
    publish(&plots, summary.csv())?;
    println!("\n{}\n{}", datalang_benches::machine(), summary.markdown());
    Ok(())
}

fn publish(folder: &Path, csv: String) -> Result<(), Failure> {
    let files = vec![("peers.svg".into(), figure::svg(&csv)?), ("peers.csv".into(), csv)];
    Ok(Writer::default().write_in(folder, files)?)
}

fn measure(programs: &[Program], rounds: usize) -> Result<Vec<Measured>, Failure> {
    eprintln!("{}", programs[0].workload);
    // The run that finds the peak memory also warms up.
    let (mut measured, mut answers) = (Vec::new(), std::collections::HashMap::new());
    for program in programs {
        let (workload, system) = (program.workload, program.system.name());
        measured.push(Measured {
            workload,
            system,
            seconds: Vec::new(),
            peak_kib: program.peak_kib()?,
        });
    }
    for round in 0..rounds {
        for turn in 0..programs.len() {
            let index = (round + turn) % programs.len();
            let (seconds, answer) = programs[index].time()?;
            let Measured { workload, system, .. } = measured[index];
            let agreed = answers.entry(workload).or_insert(answer.clone());
            if *agreed != answer {
                return Err(format!(
                    "{workload}: {system} answers {answer}, and the others {agreed}"
                )
                .into());
            }
            measured[index].seconds.push(seconds);
        }
    }
    Ok(measured)
}
