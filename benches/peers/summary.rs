//! The ratios, as a CSV file and tables.

use datalang_benches::interquartile_mean;
use datalang_lab::table::{markdown, to_csv};

use crate::{Measured, SCALING, START_UP, WORKLOADS};

pub struct Summary(pub Vec<Measured>);

type Ratio = fn(&Measured, &Measured) -> f64;

/// Of the ratios within each round.
fn time(a: &Measured, b: &Measured) -> f64 {
    interquartile_mean(a.seconds.iter().zip(&b.seconds).map(|(a, b)| a / b).collect())
}

fn memory(a: &Measured, b: &Measured) -> f64 {
    a.peak_kib / b.peak_kib
}

/// Against twice the other's, plus what the compiler's own code takes.
fn memory_allowed(a: &Measured, b: &Measured) -> f64 {
    a.peak_kib / (2.0 * b.peak_kib + 16e6 / 1024.0)
}

impl Summary {
    fn find(&self, workload: &str, system: &str) -> Option<&Measured> {
        self.0.iter().find(|own| (own.workload, own.system) == (workload, system))
    }

    fn against(&self, other: &str, workload: &str, system: &str, ratio: Ratio) -> Option<f64> {
        Some(ratio(self.find(workload, system)?, self.find(workload, other)?))
    }

    fn each(&self, other: &str, system: &str, ratio: Ratio) -> impl Iterator<Item = f64> {
        WORKLOADS.into_iter().filter_map(move |own| self.against(other, own.0, system, ratio))
    }

    fn worst(&self, other: &str, system: &str, ratio: Ratio) -> Option<f64> {
        self.each(other, system, ratio).reduce(f64::max)
    }

    fn geometric_mean(&self, other: &str, system: &str) -> Option<f64> {
        let logs: Vec<_> = self.each(other, system, time).map(f64::ln).collect();
        (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
    }

    pub fn csv(&self) -> String {
        let header = [
            "workload",
            "system",
            "seconds",
            "time against ocamlrun",
            "peak KiB",
            "memory against ocamlrun",
            "time against ocamlopt",
        ];
        let rows = self.0.iter().map(|own| {
            let ratio = |other, ratio| {
                self.against(other, own.workload, own.system, ratio)
                    .map_or(String::new(), |value| format!("{value:.3}"))
            };
            let seconds = format!("{:.5}", interquartile_mean(own.seconds.clone()));
            [
                own.workload.into(),
                own.system.into(),
                seconds,
                ratio("ocamlrun", time),
                own.peak_kib.to_string(),
                ratio("ocamlrun", memory),
                ratio("ocamlopt", time),
            ]
        });
        to_csv([header.map(String::from)].into_iter().chain(rows))
    }

    pub fn markdown(&self) -> String {
        let shown = |value: Option<f64>| value.map_or(String::new(), |value| format!("{value:.2}"));
        let systems = ["vm", "vm on .ml", "vm's interpreter", "ocamlrun", "luajit -joff", "chez"];
        let row = |workload: &str| {
            let times = systems.map(|system| self.against("ocamlopt", workload, system, time));
            let cells = times.into_iter().chain([self.against("ocamlopt", workload, "vm", memory)]);
            [workload.into()].into_iter().chain(cells.map(shown)).collect()
        };
        let mut rows: Vec<_> = WORKLOADS.iter().map(|workload| row(workload.0)).collect();
        let means = systems.map(|system| shown(self.geometric_mean("ocamlopt", system)));
        rows.push([&["geometric mean".into()][..], &means, &[String::new()]].concat());
        let ratios = markdown(&[&["Workload"][..], &systems, &["vm's memory"]].concat(), rows);

        let [shorter, longer] = SCALING.map(|workload| self.find(workload.0, "vm"));
        let scaling = longer.zip(shorter).map(|(longer, shorter)| time(longer, shorter) / 10.0);
        let targets = [
            ("time against `ocamlopt`, geometric mean", 0.9, self.geometric_mean("ocamlopt", "vm")),
            ("the same, worst workload", 1.25, self.worst("ocamlopt", "vm", time)),
            (
                "the same, `tmc` map at 10⁶",
                0.65,
                self.against("ocamlopt", "tmc map 1M", "vm", time),
            ),
            (
                "the same, geometric mean on OCaml's own files",
                1.2,
                self.geometric_mean("ocamlopt", "vm on .ml"),
            ),
            (
                "peak memory against twice `ocamlopt`'s plus 16 MB, worst workload",
                1.0,
                self.worst("ocamlopt", "vm", memory_allowed),
            ),
            (
                "the interpreter against `ocamlrun`, geometric mean",
                0.5,
                self.geometric_mean("ocamlrun", "vm's interpreter"),
            ),
            ("time per element of `tmc` map, 10⁷ against 10⁶", 1.3, scaling),
            ("start-up against `ocamlrun`", 1.5, self.against("ocamlrun", START_UP.0, "vm", time)),
        ];
        let targets = targets.map(|(name, target, value)| {
            let verdict = if value.is_some_and(|value| value <= target) { "met" } else { "missed" };
            vec![name.into(), format!("≤ {target}"), shown(value), verdict.into()]
        });
        format!("{ratios}\n{}", markdown(&["Ratio", "Target", "Measured", ""], targets))
    }
}
