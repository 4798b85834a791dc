//! All that a run measures, and the files that hold it.

use std::collections::BTreeMap;
use std::path::Path;

use datalang_lab::table::to_csv;

use crate::Failure;
use crate::rounds::Estimate;
use crate::table::{Table, Timings};

#[derive(Default)]
pub struct Results {
    /// Nanoseconds per map: in the reproduction, in the interpreter, and in OCaml if there was one.
    pub(crate) time: Timings,
    pub(crate) interpreter: Timings,
    pub(crate) ocaml: Timings,
    /// Percent of the reproduction's time.
    pub(crate) collector: Table,
    pub(crate) stack: Table,
    /// Nanoseconds per element, under each setting and in OCaml.
    pub(crate) causes: Timings,
    /// Words of stack that one `nontail` map has scanned.
    pub(crate) scanning: Table,
    pub(crate) allocation: Table,
    pub(crate) latency: Table,
    /// Nanoseconds per compilation.
    pub(crate) compilation: Table,
    /// The machine, the settings, and other single facts.
    pub(crate) run: BTreeMap<String, String>,
}

pub(crate) fn cause_column(variant: &str, system: &str) -> String {
    format!("{variant} {system}")
}

impl Results {
    fn tables(&mut self) -> [(&'static str, &mut Table); 14] {
        [
            ("map-time.csv", &mut self.time.values),
            ("map-time-bands.csv", &mut self.time.bands),
            ("map-time-interpreter.csv", &mut self.interpreter.values),
            ("map-time-interpreter-bands.csv", &mut self.interpreter.bands),
            ("map-time-ocaml.csv", &mut self.ocaml.values),
            ("map-time-ocaml-bands.csv", &mut self.ocaml.bands),
            ("map-time-collector.csv", &mut self.collector),
            ("map-stack.csv", &mut self.stack),
            ("map-causes.csv", &mut self.causes.values),
            ("map-causes-bands.csv", &mut self.causes.bands),
            ("map-causes-scanning.csv", &mut self.scanning),
            ("map-allocation.csv", &mut self.allocation),
            ("map-latency.csv", &mut self.latency),
            ("compile-time.csv", &mut self.compilation),
        ]
    }

    pub fn read(folder: &Path) -> Result<Results, Failure> {
        let read = |name: &str| {
            let path = folder.join(name);
            std::fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))
        };
        let mut results = Results::default();
        for (name, table) in results.tables() {
            *table = Table::from_csv(&read(name)?).map_err(|error| format!("{name}: {error}"))?;
        }
        results.run = csv::Reader::from_reader(read("run.csv")?.as_bytes())
            .deserialize()
            .collect::<Result<_, _>>()?;
        Ok(results)
    }

    pub(crate) fn into_csv_files(mut self) -> Vec<(&'static str, String)> {
        let facts = self.run.iter().map(|(fact, value)| [fact.clone(), value.clone()]);
        let run = to_csv([["fact".into(), "value".into()]].into_iter().chain(facts));
        let tables = self.tables().map(|(name, table)| (name, table.to_csv()));
        tables.into_iter().chain([("run.csv", run)]).collect()
    }

    pub(crate) fn fact(&self, name: &str) -> Result<&str, Failure> {
        Ok(self.run.get(name).ok_or_else(|| format!("run.csv has no `{name}`"))?)
    }

    /// The time for an element, under a setting or in OCaml.
    pub(crate) fn cause(
        &self,
        size: f64,
        variant: &str,
        system: &str,
    ) -> Result<Estimate, Failure> {
        self.causes.get(size, &cause_column(variant, system))
    }

    /// In percent of `tail` on the same system.
    pub(crate) fn cause_in_percent(
        &self,
        size: f64,
        variant: &str,
        system: &str,
    ) -> Result<Estimate, Failure> {
        self.causes.relative(size, &cause_column(variant, system), &cause_column("tail", system))
    }

    /// Its name and version, if there was one.
    pub(crate) fn control(&self) -> Option<&str> {
        self.fact("control").ok()
    }
}

/// The processor and system, as far as they can be found out.
pub fn machine() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split(": ").nth(1));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let (system, architecture) = (std::env::consts::OS, std::env::consts::ARCH);
    format!("{}, {cores} cores, {system} on {architecture}", model.unwrap_or("unknown processor"))
}
