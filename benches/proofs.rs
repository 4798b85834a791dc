//! How the time of `vm prove` grows with a function. It compiles first, and times only the proof.
//!
//! Each proof gets a new process, and the sizes take turns.

use std::time::Instant;

use datalang_benches::long_functions::LONG_FUNCTIONS;
use datalang_benches::{Failure, in_new_process};
use datalang_compiler::internal::{Bump, run_stages};
use datalang_compiler::{Options, Source};
use datalang_prove::{DEFAULT_BUDGET, prove};

const SIZES: [usize; 3] = [100, 1000, 10_000];
const ROUNDS: usize = 5;

fn main() -> Result<(), Failure> {
    if let [shape, steps] = &Vec::from_iter(std::env::args().skip(1))[..] {
        println!("{}", seconds(shape.parse()?, steps.parse()?)?);
        return Ok(());
    }
    println!(
        "milliseconds, the least of {ROUNDS} rounds, and their growth for ten times the steps"
    );
    println!("{:24}{:>9}{:>9}{:>9}", "", SIZES[0], SIZES[1], SIZES[2]);
    for (index, shape) in LONG_FUNCTIONS.iter().enumerate() {
        let mut least = [f64::INFINITY; 3];
        for _ in 0..ROUNDS {
            for (least, steps) in least.iter_mut().zip(SIZES) {
                let seconds = in_new_process([&index.to_string(), &steps.to_string()])?;
                *least = least.min(1000.0 * seconds);
            }
        }
        let [small, middle, large] = least;
        let growth = format!("{:8.1}×{:6.1}×", middle / small, large / middle);
        println!("{:24}{small:9.1}{middle:9.1}{large:9.1}{growth}", shape.name);
    }
    Ok(())
}

fn seconds(shape: usize, steps: usize) -> Result<f64, Failure> {
    let text = LONG_FUNCTIONS.get(shape).ok_or("no such shape")?.text(steps);
    let arena = Bump::new();
    let stages = run_stages(&arena, &Source::from_bytes("long.dl", text), &Options::default())?;
    let started = Instant::now();
    let proof = prove(&stages, None, DEFAULT_BUDGET)?;
    let seconds = started.elapsed().as_secs_f64();
    if proof.holds() { Ok(seconds) } else { Err(proof.to_string().into()) }
}
