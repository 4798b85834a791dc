//! Runs the same work on DataLang and on its peers, in turns. `scripts/peers.sh` starts it, with
//! the `vm` to measure, a folder to build in, and OCaml's tests.
//! With `--redraw`, it only draws the figure again.

mod figure;
mod summary;
mod systems;
mod workloads;

use std::path::{Path, PathBuf};

use datalang_benches::Failure;
use datalang_lab::files::Writer;
use systems::{Builder, Program, System};
use workloads::{Group, SCALING, START_UP, Workload};

const ROUNDS: usize = 5;

pub struct Measured {
    pub group: Group,
    pub workload: String,
    pub system: &'static str,
    /// One for each round.
    pub seconds: Vec<f64>,
    pub peak_kib: f64,
}

fn main() -> Result<(), Failure> {
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("peers");
    let plots = sources.join("../../plots");
    let arguments: Vec<_> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let (vm, folder, tests) = match &arguments[..] {
        [vm, folder, tests] => (vm, folder, tests),
        [flag] if flag == "--redraw" => {
            return publish(&plots, std::fs::read_to_string(plots.join("peers.csv"))?);
        }
        _ => return Err("usage: scripts/peers.sh".into()),
    };
    let builder = Builder { vm, sources: &sources, folder };

    let (mut measured, mut left_out) = (Vec::new(), Vec::new());
    for workload in workloads::all(&sources, tests)? {
        if workload.group == Group::Outside && !builder.is_accepted(&workload) {
            left_out.push(workload.name);
        } else {
            measured.extend(measure(&builder.for_all_systems(&workload)?, ROUNDS)?);
        }
    }
    let apart = |row| Workload::in_each_language(Group::Apart, row);
    let scaling = SCALING.map(|row| builder.build(System::Vm, &apart(row)));
    measured.extend(measure(&scaling.into_iter().collect::<Result<Vec<_>, _>>()?, ROUNDS)?);
    measured.extend(measure(&builder.for_all_systems(&apart(START_UP))?, 200)?);

    let summary = summary::Summary(measured);
    publish(&plots, summary.csv())?;
    println!("\n{}\n{}", datalang_benches::machine(), summary.markdown());
    println!("Left out, since `vm` refuses them: {}.", left_out.join(", "));
    Ok(())
}

fn publish(folder: &Path, csv: String) -> Result<(), Failure> {
    let files = vec![("peers.svg".into(), figure::svg(&csv)?), ("peers.csv".into(), csv)];
    Ok(Writer::default().write_in(folder, files)?)
}

fn measure(programs: &[Program], rounds: usize) -> Result<Vec<Measured>, Failure> {
    eprintln!("{}", programs[0].workload.name);
    // The run that finds the peak memory also warms up.
    let (mut measured, mut answers) = (Vec::new(), std::collections::HashMap::new());
    for program in programs {
        measured.push(Measured {
            group: program.workload.group,
            workload: program.workload.name.clone(),
            system: program.system.name(),
            seconds: Vec::new(),
            peak_kib: program.peak_kib()?,
        });
    }
    for round in 0..rounds {
        for turn in 0..programs.len() {
            let index = (round + turn) % programs.len();
            let (seconds, answer) = programs[index].time()?;
            let Measured { workload, system, .. } = &measured[index];
            let agreed = answers.entry(workload.clone()).or_insert(answer.clone());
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
