//! All that a run measures, and the files that hold it.

use std::collections::BTreeMap;
use std::path::Path;

use datalang_lab::table::to_csv;

use crate::table::{Table, Timings};
use crate::{Failure, figures, report};

#[derive(Default)]
pub struct Results {
    /// Nanoseconds per map.
    pub(crate) time: Timings,
    /// The same for `cps`, which is measured in the same rounds and is not in the paper's figure.
    pub(crate) cps: Timings,
    /// Percent of that time.
    pub(crate) collector: Table,
    pub(crate) stack: Table,
    /// Nanoseconds per element.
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

impl Results {
    fn tables(&mut self) -> [(&'static str, &mut Table); 12] {
        [
            ("map-time.csv", &mut self.time.values),
            ("map-time-bands.csv", &mut self.time.bands),
            ("map-time-cps.csv", &mut self.cps.values),
            ("map-time-cps-bands.csv", &mut self.cps.bands),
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

    /// Names and contents: the tables, the figures and the report.
    pub fn files(mut self) -> Result<Vec<(String, String)>, Failure> {
        let mut files = figures::all(&self)?;
        files.push(("README.md", report::markdown(&self)?));
        let facts = self.run.iter().map(|(fact, value)| [fact.clone(), value.clone()]);
        files.push(("run.csv", to_csv([["fact".into(), "value".into()]].into_iter().chain(facts))));
        files.extend(self.tables().map(|(name, table)| (name, table.to_csv())));
        Ok(files.into_iter().map(|(name, contents)| (name.into(), contents)).collect())
    }

    pub(crate) fn fact(&self, name: &str) -> Result<&str, Failure> {
        Ok(self.run.get(name).ok_or_else(|| format!("run.csv has no `{name}`"))?)
    }

    /// A variant's time, in percent of `tail`'s.
    pub(crate) fn percent(
        &self,
        size: f64,
        variant: &str,
    ) -> Result<crate::rounds::Estimate, Failure> {
        let mut time = if variant == "cps" { &self.cps } else { &self.time }.get(size, variant)?;
        let scale = 100.0 / self.time.values.get(size, "tail")?;
        [&mut time.value, &mut time.low, &mut time.high]
            .into_iter()
            .for_each(|number| *number *= scale);
        Ok(time)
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
