//! The ratios, as a CSV file and tables.

use datalang_benches::interquartile_mean;
use datalang_lab::table::{markdown, to_csv};

use crate::Measured;
use crate::workloads::{Group, SCALING, START_UP};

const ON_OCAML: &str = "vm on .ml";
/// What `vm` may take for reading the source, beside `ocamlrun`, which starts from bytecode.
const READING_SECONDS: f64 = 0.01;
/// A shorter run of `ocamlopt` shows only how long `vm` takes to start and to warm up.
const LONG_SECONDS: f64 = 0.05;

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

fn time_allowed(a: &Measured, b: &Measured) -> f64 {
    let ratios = a.seconds.iter().zip(&b.seconds).map(|(a, b)| a / (b + READING_SECONDS));
    interquartile_mean(ratios.collect())
}

fn geometric_mean(ratios: impl Iterator<Item = f64>) -> Option<f64> {
    let logs: Vec<_> = ratios.map(f64::ln).collect();
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}

fn shown(value: Option<f64>) -> String {
    value.map_or(String::new(), |value| format!("{value:.2}"))
}

impl Summary {
    fn find(&self, workload: &str, system: &str) -> Option<&Measured> {
        self.0.iter().find(|own| own.workload == workload && own.system == system)
    }

    fn against(&self, other: &str, workload: &str, system: &str, ratio: Ratio) -> Option<f64> {
        Some(ratio(self.find(workload, system)?, self.find(workload, other)?))
    }

    /// `ocamlopt`'s run of each of a group's workloads.
    fn controls(&self, group: Group) -> impl Iterator<Item = &Measured> {
        self.0.iter().filter(move |run| run.group == group && run.system == "ocamlopt")
    }

    fn each(
        &self,
        group: Group,
        other: &str,
        system: &str,
        ratio: Ratio,
    ) -> impl Iterator<Item = f64> {
        self.controls(group)
            .filter_map(move |run| self.against(other, &run.workload, system, ratio))
    }

    fn worst(&self, group: Group, other: &str, system: &str, ratio: Ratio) -> Option<f64> {
        self.each(group, other, system, ratio).reduce(f64::max)
    }

    fn mean(&self, group: Group, other: &str, system: &str) -> Option<f64> {
        geometric_mean(self.each(group, other, system, time))
    }

    fn mean_of_long_runs(&self, group: Group) -> Option<f64> {
        let is_long = |run: &&Measured| interquartile_mean(run.seconds.clone()) >= LONG_SECONDS;
        let long = self.controls(group).filter(is_long);
        geometric_mean(
            long.filter_map(|run| self.against("ocamlopt", &run.workload, ON_OCAML, time)),
        )
    }

    pub fn csv(&self) -> String {
        let header = [
            "group",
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
                self.against(other, &own.workload, own.system, ratio)
                    .map_or(String::new(), |value| format!("{value:.3}"))
            };
            let seconds = format!("{:.5}", interquartile_mean(own.seconds.clone()));
            [
                own.group.name().into(),
                own.workload.clone(),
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
        let tables = Group::WITH_MEANS.map(|group| self.ratios(group));
        format!("{}\n{}", tables.join("\n"), self.targets())
    }

    fn ratios(&self, group: Group) -> String {
        let systems: &[&str] = match group {
            Group::Lists => {
                &["vm", ON_OCAML, "vm's interpreter", "ocamlrun", "luajit -joff", "chez"]
            }
            Group::Everyday => &[ON_OCAML],
            Group::Outside | Group::Apart => &[ON_OCAML, "ocamlrun"],
        };
        let row = |control: &Measured| {
            let ratio =
                |system, ratio| shown(self.against("ocamlopt", &control.workload, system, ratio));
            let milliseconds =
                format!("{:.0}", 1000.0 * interquartile_mean(control.seconds.clone()));
            let mut cells = vec![control.workload.clone(), milliseconds];
            cells.extend(systems.iter().map(|system| ratio(system, time)));
            cells.push(ratio(systems[0], memory));
            cells
        };
        let mut rows: Vec<_> = self.controls(group).map(row).collect();
        let mut means = vec!["geometric mean".into(), String::new()];
        means.extend(systems.iter().map(|system| shown(self.mean(group, "ocamlopt", system))));
        means.push(String::new());
        rows.push(means);
        markdown(&[&[group.name(), "ocamlopt, ms"], systems, &["vm's memory"]].concat(), rows)
    }

    fn targets(&self) -> String {
        use Group::{Everyday, Lists, Outside};
        let [shorter, longer] = SCALING.map(|workload| self.find(workload.0, "vm"));
        let scaling = longer.zip(shorter).map(|(longer, shorter)| time(longer, shorter) / 10.0);
        let targets = [
            (
                "lists: time against `ocamlopt`, geometric mean",
                0.9,
                self.mean(Lists, "ocamlopt", "vm"),
            ),
            ("the same, worst workload", 1.25, self.worst(Lists, "ocamlopt", "vm", time)),
            (
                "the same, `tmc` map at 10⁶",
                0.65,
                self.against("ocamlopt", "tmc map 1M", "vm", time),
            ),
            (
                "the same, geometric mean on OCaml's own files",
                1.2,
                self.mean(Lists, "ocamlopt", ON_OCAML),
            ),
            (
                "lists: peak memory against twice `ocamlopt`'s plus 16 MB, worst workload",
                1.0,
                self.worst(Lists, "ocamlopt", "vm", memory_allowed),
            ),
            (
                "lists: the interpreter against `ocamlrun`, geometric mean",
                0.5,
                self.mean(Lists, "ocamlrun", "vm's interpreter"),
            ),
            (
                "everyday: time against `ocamlopt`, geometric mean",
                0.9,
                self.mean(Everyday, "ocamlopt", ON_OCAML),
            ),
            ("the same, worst workload", 1.5, self.worst(Everyday, "ocamlopt", ON_OCAML, time)),
            (
                "everyday: peak memory against twice `ocamlopt`'s plus 16 MB, worst workload",
                1.0,
                self.worst(Everyday, "ocamlopt", ON_OCAML, memory_allowed),
            ),
            (
                "outside: time against `ocamlrun`'s plus 10 ms, worst workload",
                1.0,
                self.worst(Outside, "ocamlrun", ON_OCAML, time_allowed),
            ),
            (
                "outside: time against `ocamlopt`, geometric mean where that takes 50 ms or more",
                1.25,
                self.mean_of_long_runs(Outside),
            ),
            ("time per element of `tmc` map, 10⁷ against 10⁶", 1.3, scaling),
            ("start-up against `ocamlrun`", 1.5, self.against("ocamlrun", START_UP.0, "vm", time)),
        ];
        let targets = targets.map(|(name, target, value)| {
            let verdict = if value.is_some_and(|value| value <= target) { "met" } else { "missed" };
            vec![name.into(), format!("≤ {target}"), shown(value), verdict.into()]
        });
        markdown(&["Ratio", "Target", "Measured", ""], targets)
    }
}
