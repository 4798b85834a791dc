//! `peers.svg`, drawn from `peers.csv`.

use std::collections::HashMap;

use datalang_benches::Failure;
use datalang_lab::chart::{Axis, Drawing, Figure, Panel, Scale, Series, Unit};

use crate::workloads::Group;

/// With their styles. `ocamlopt` is the line at 1.
const SYSTEMS: [(&str, usize); 6] = [
    ("vm", 5),
    ("vm on .ml", 6),
    ("vm's interpreter", 4),
    ("ocamlrun", 0),
    ("luajit -joff", 1),
    ("chez", 3),
];

pub fn svg(csv: &str) -> Result<String, Failure> {
    let rows: Vec<HashMap<String, String>> =
        csv::Reader::from_reader(csv.as_bytes()).deserialize().collect::<Result<_, _>>()?;
    let cell = |workload: &str, system: &str, column: &str| -> Option<f64> {
        let has = |row: &HashMap<String, String>, key, value| {
            row.get(key).is_some_and(|own| own == value)
        };
        let row =
            rows.iter().find(|row| has(row, "workload", workload) && has(row, "system", system))?;
        row.get(column)?.parse().ok()
    };
    let time = |workload: &str, system: &str| cell(workload, system, "time against ocamlopt");
    let memory = |workload: &str, system: &str| {
        Some(cell(workload, system, "peak KiB")? / cell(workload, "ocamlopt", "peak KiB")?)
    };
    let subtitle = "Whole processes with default settings, run in turns. Further left is better, and the line is ocamlopt.";
    let mut panels = Vec::new();
    for group in Group::WITH_MEANS.map(Group::name) {
        let controls =
            rows.iter().filter(|row| row["group"] == group && row["system"] == "ocamlopt");
        // An axis keeps its names for good, and this process draws one figure.
        let names = Vec::from_iter(controls.map(|row| &*row["workload"].clone().leak())).leak();
        panels.push(panel(&format!("Time: {group}"), names, time));
        panels.push(panel(&format!("Peak memory: {group}"), names, memory));
    }
    Ok(Figure::new("DataLang beside its peers", subtitle, panels).in_grid(2, 460).svg())
}

fn panel(
    title: &str,
    names: &'static [&'static str],
    ratio: impl Fn(&str, &str) -> Option<f64>,
) -> Panel {
    let series = SYSTEMS.map(|(system, style)| {
        let point = |(row, workload): (u32, &&str)| Some((ratio(workload, system)?, row.into()));
        Series::new(system, style, Drawing::Markers, (0..).zip(names).filter_map(point))
    });
    let x = Axis::new("ratio to ocamlopt (log scale)", Scale::Log, Unit::Plain);
    let y = Axis::new("", Scale::Named(names), Unit::Plain);
    Panel { baseline: Some(1.0), ..Panel::new(title, x, y, series.into()) }
}
