//! The ratios, as a figure, a CSV file and tables.

use datalang_benches::interquartile_mean;
use datalang_lab::chart::{Axis, Drawing, Figure, Panel, Scale, Series, Unit};
use datalang_lab::table::{markdown, to_csv};

use crate::systems::SYSTEMS;
use crate::{Measured, SCALING, START_UP, WORKLOADS};

/// From the bottom of the figure up.
const NAMES: [&str; WORKLOADS.len()] = {
    let (mut names, mut index) = ([""; WORKLOADS.len()], 0);
    while index < names.len() {
        names[index] = WORKLOADS[names.len() - 1 - index].0;
        index += 1;
    }
    names
};

pub struct Summary(pub Vec<Measured>);

type Ratio = fn(&Measured, &Measured) -> f64;

/// Of the ratios within each round.
fn time(a: &Measured, b: &Measured) -> f64 {
    interquartile_mean(a.seconds.iter().zip(&b.seconds).map(|(a, b)| a / b).collect())
}

fn memory(a: &Measured, b: &Measured) -> f64 {
    a.peak_kib / b.peak_kib
}

impl Summary {
    fn find(&self, workload: &str, system: &str) -> Option<&Measured> {
        self.0.iter().find(|own| (own.workload, own.system) == (workload, system))
    }

    fn against_ocamlrun(&self, workload: &str, system: &str, ratio: Ratio) -> Option<f64> {
        Some(ratio(self.find(workload, system)?, self.find(workload, "ocamlrun")?))
    }

    fn each(&self, system: &'static str, ratio: Ratio) -> impl Iterator<Item = f64> {
        NAMES.into_iter().filter_map(move |workload| self.against_ocamlrun(workload, system, ratio))
    }

    fn geometric_mean(&self, system: &'static str) -> Option<f64> {
        let logs: Vec<_> = self.each(system, time).map(f64::ln).collect();
        (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
    }

    pub fn files(&self) -> Vec<(String, String)> {
        let header = [
            "workload",
            "system",
            "seconds",
            "time against ocamlrun",
            "peak KiB",
            "memory against ocamlrun",
        ];
        let rows = self.0.iter().map(|own| {
            let ratio = |ratio| {
                self.against_ocamlrun(own.workload, own.system, ratio)
                    .map_or(String::new(), |value| format!("{value:.3}"))
            };
            let seconds = format!("{:.5}", interquartile_mean(own.seconds.clone()));
            [
                own.workload.into(),
                own.system.into(),
                seconds,
                ratio(time),
                own.peak_kib.to_string(),
                ratio(memory),
            ]
        });
        let panel = |title, ratio| {
            let series = SYSTEMS.iter().zip([5, 1, 3, 0, 2, 6]).map(|(system, style)| {
                let points = self.each(system.name(), ratio).zip((0..).map(f64::from));
                Series::new(system.name(), style, points).drawn_as(Drawing::Markers)
            });
            let x = Axis::new("ratio to ocamlrun (log scale)", Scale::Log, Unit::Plain);
            Panel::new(
                title,
                x,
                Axis::new("workload", Scale::Named(&NAMES), Unit::Plain),
                series.collect(),
            )
        };
        let panels = vec![panel("Time", time), panel("Peak memory", memory)];
        let figure = Figure::new(
            "DataLang beside its peers",
            "Whole processes, run in turns. Further left is better.",
            panels,
        );
        vec![
            ("peers.csv".into(), to_csv([header.map(String::from)].into_iter().chain(rows))),
            ("peers.svg".into(), figure.svg()),
        ]
    }

    pub fn markdown(&self) -> String {
        let shown = |value: Option<f64>| value.map_or(String::new(), |value| format!("{value:.2}"));
        let systems = ["vm", "vm on .ml", "ocamlopt", "luajit -joff", "chez"];
        let row = |workload: &str| {
            let times = systems.map(|system| self.against_ocamlrun(workload, system, time));
            let cells =
                times.into_iter().chain([self.against_ocamlrun(workload, "vm", memory)]).map(shown);
            [workload.into()].into_iter().chain(cells).collect()
        };
        let mut rows: Vec<_> = WORKLOADS.iter().map(|workload| row(workload.0)).collect();
        let means = systems.map(|system| shown(self.geometric_mean(system)));
        rows.push([&["geometric mean".into()][..], &means, &[String::new()]].concat());
        let ratios = markdown(&[&["Workload"][..], &systems, &["vm's memory"]].concat(), rows);

        let between = |a: (&str, &str), b: (&str, &str)| {
            Some(time(self.find(a.0, a.1)?, self.find(b.0, b.1)?))
        };
        let million = ("tmc map 1M", "vm");
        let targets = [
            ("time against `ocamlrun`, geometric mean", 0.6, self.geometric_mean("vm")),
            ("the same, on OCaml's own files", 0.7, self.geometric_mean("vm on .ml")),
            (
                "time against `ocamlrun`, worst workload",
                0.9,
                self.each("vm", time).reduce(f64::max),
            ),
            ("`tmc` map at 10⁶ against `ocamlopt`", 1.0, between(million, (million.0, "ocamlopt"))),
            (
                "peak memory against `ocamlrun`, worst workload",
                2.0,
                self.each("vm", memory).reduce(f64::max),
            ),
            (
                "time per element of `tmc` map, 10⁷ against 10⁶",
                1.3,
                between((SCALING[1].0, "vm"), (SCALING[0].0, "vm")).map(|ratio| ratio / 10.0),
            ),
            ("start-up against `ocamlrun`", 1.5, self.against_ocamlrun(START_UP.0, "vm", time)),
        ];
        let targets = targets.map(|(name, target, value)| {
            let verdict = if value.is_some_and(|value| value <= target) { "met" } else { "missed" };
            vec![name.into(), format!("≤ {target}"), shown(value), verdict.into()]
        });
        format!("{ratios}\n{}", markdown(&["Ratio", "Target", "Measured", ""], targets))
    }
}
