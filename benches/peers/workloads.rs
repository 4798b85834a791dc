//! The programs that are measured, in groups that each have their own mean.

use std::path::{Path, PathBuf};

use datalang_benches::Failure;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    /// Lists, trees and integers, written in each system's language.
    Lists,
    /// OCaml in the style that people write.
    Everyday,
    /// From OCaml's own test suite.
    Outside,
    /// What answers one question, and is in no mean.
    Apart,
}

impl Group {
    pub const WITH_MEANS: [Group; 3] = [Group::Lists, Group::Everyday, Group::Outside];

    pub fn name(self) -> &'static str {
        match self {
            Group::Lists => "lists",
            Group::Everyday => "everyday",
            Group::Outside => "outside",
            Group::Apart => "apart",
        }
    }
}

#[derive(Clone)]
pub enum Source {
    /// The stem of a file in the folder of each language.
    EachLanguage(&'static str),
    /// In the order of linking, so the last one is the program.
    Ocaml(Vec<PathBuf>),
}

#[derive(Clone)]
pub struct Workload {
    pub group: Group,
    pub name: String,
    pub source: Source,
    pub arguments: &'static str,
}

/// A name, a file's stem, and arguments.
type Row = (&'static str, &'static str, &'static str);

const LISTS: [Row; 11] = [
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
pub const SCALING: [Row; 2] =
    [("scaling 1M", "map", "1 1000000 20"), ("scaling 10M", "map", "1 10000000 20")];
pub const START_UP: Row = ("start-up", "trivial", "");

/// It recurses until the stack is full, so its time tells only how large each system's stack is.
const NO_BENCHMARK: &str = "pr7168.ml";
const KNUTH_BENDIX: [&str; 4] = ["terms", "equations", "orderings", "kb"];

impl Workload {
    pub fn in_each_language(group: Group, (name, stem, arguments): Row) -> Workload {
        Workload { group, name: name.into(), source: Source::EachLanguage(stem), arguments }
    }

    fn in_ocaml(group: Group, files: Vec<PathBuf>) -> Workload {
        let stem = files.last().and_then(|file| file.file_stem()).unwrap_or_default();
        let name = format!("{}.ml", stem.display());
        Workload { group, name, source: Source::Ocaml(files), arguments: "" }
    }
}

fn programs_in(group: Group, folder: &Path) -> Result<Vec<Workload>, Failure> {
    let entries = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut files = entries.collect::<Result<Vec<_>, Failure>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "ml"));
    files.sort();
    Ok(files.into_iter().map(|file| Workload::in_ocaml(group, vec![file])).collect())
}

/// `tests` is the folder `testsuite/tests` of OCaml's source.
pub fn all(sources: &Path, tests: &Path) -> Result<Vec<Workload>, Failure> {
    let mut workloads = Vec::from(LISTS.map(|row| Workload::in_each_language(Group::Lists, row)));
    workloads.extend(programs_in(Group::Everyday, &sources.join("everyday"))?);
    workloads.extend(programs_in(Group::Outside, &tests.join("misc"))?);
    let modules =
        KNUTH_BENDIX.iter().flat_map(|name| [format!("{name}.mli"), format!("{name}.ml")]);
    let files = modules.chain(["kbmain.ml".into()]).map(|file| tests.join("misc-kb").join(file));
    workloads.push(Workload::in_ocaml(Group::Outside, files.collect()));
    workloads.extend(programs_in(Group::Outside, &tests.join("misc-unsafe"))?);
    workloads.retain(|workload| workload.name != NO_BENCHMARK);
    Ok(workloads)
}
