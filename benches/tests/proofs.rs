//! The steps of a proof are exact, so their growth can be tested where its time cannot.

use datalang_benches::long_functions::LONG_FUNCTIONS;
use datalang_compiler::internal::{Bump, run_stages};
use datalang_compiler::{Options, Source};
use datalang_prove::{DEFAULT_BUDGET, prove};

#[test]
fn ten_times_the_function_takes_about_ten_times_the_steps() {
    for shape in LONG_FUNCTIONS {
        let [small, large] = [100, 1000].map(|size| {
            let (arena, source) = (Bump::new(), Source::from_bytes("long.dl", shape.text(size)));
            let stages = run_stages(&arena, &source, &Options::default()).unwrap();
            let proof = prove(&stages, None, DEFAULT_BUDGET).unwrap();
            assert!(proof.holds(), "{}: {proof}", shape.name);
            proof.steps()
        });
        assert!((8 * small..12 * small).contains(&large), "{}: {small}, then {large}", shape.name);
        assert!(10 * large < DEFAULT_BUDGET, "{}: {large} is too near the budget", shape.name);
    }
}
