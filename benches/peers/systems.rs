//! How each system builds and runs a workload.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Instant;

use datalang_benches::Failure;

use crate::workloads::{Group, Source, Workload};

#[derive(Clone, Copy)]
pub enum System {
    Vm,
    /// On the very files that OCaml runs.
    VmOnOcaml,
    Interpreter,
    Ocamlrun,
    Ocamlopt,
    LuaJit,
    Chez,
}

const SYSTEMS: [System; 7] = [
    System::Vm,
    System::VmOnOcaml,
    System::Interpreter,
    System::Ocamlrun,
    System::Ocamlopt,
    System::LuaJit,
    System::Chez,
];

pub struct Program {
    pub workload: Workload,
    pub system: System,
    words: Vec<OsString>,
}

fn run(command: &mut Command) -> Result<Output, Failure> {
    let output = command.output().map_err(|error| format!("{command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?}: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(output)
}

/// A program's full path, so that searching for it is not part of its time.
fn locate(names: &[&str]) -> Option<OsString> {
    let folders: Vec<_> = std::env::split_paths(&std::env::var_os("PATH")?).collect();
    let mut candidates =
        names.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name)));
    candidates.find(|path| path.is_file()).map(Into::into)
}

impl System {
    pub fn name(self) -> &'static str {
        match self {
            System::Vm => "vm",
            System::VmOnOcaml => "vm on .ml",
            System::Interpreter => "vm's interpreter",
            System::Ocamlrun => "ocamlrun",
            System::Ocamlopt => "ocamlopt",
            System::LuaJit => "luajit -joff",
            System::Chez => "chez",
        }
    }

    fn runtime(self) -> Option<OsString> {
        match self {
            System::Vm | System::VmOnOcaml | System::Interpreter | System::Ocamlopt => None,
            System::Ocamlrun => locate(&["ocamlrun"]),
            System::LuaJit => locate(&["luajit"]),
            System::Chez => locate(&["chezscheme", "chez"]),
        }
    }

    fn can_run(self, workload: &Workload) -> bool {
        match (self, &workload.source) {
            // It would take most of the script's time.
            (System::Ocamlrun, _) => workload.group != Group::Everyday,
            (System::VmOnOcaml | System::Ocamlopt, _) => true,
            (_, Source::Ocaml(_)) => false,
            (System::Vm | System::Interpreter, _) => true,
            (System::LuaJit | System::Chez, _) => self.runtime().is_some(),
        }
    }

    /// The folder and the extension of its sources.
    fn language(self) -> (&'static str, &'static str) {
        match self {
            System::Vm | System::Interpreter => ("dl", "dl"),
            System::VmOnOcaml | System::Ocamlrun | System::Ocamlopt => ("ocaml", "ml"),
            System::LuaJit => ("lua", "lua"),
            System::Chez => ("scheme", "ss"),
        }
    }
}

pub struct Builder<'a> {
    pub vm: &'a Path,
    pub sources: &'a Path,
    pub folder: &'a Path,
}

impl Builder<'_> {
    pub fn is_accepted(&self, workload: &Workload) -> bool {
        let Ok((_, program)) = self.copy(System::VmOnOcaml, workload) else { return true };
        self.compile(&program).is_ok()
    }

    pub fn for_all_systems(&self, workload: &Workload) -> Result<Vec<Program>, Failure> {
        let systems = SYSTEMS.into_iter().filter(|system| system.can_run(workload));
        systems.map(|system| self.build(system, workload)).collect()
    }

    /// Compilers leave files beside their source, so each gets a copy in a folder of its own. Gives
    /// all the files, and the one that is the program.
    fn copy(
        &self,
        system: System,
        workload: &Workload,
    ) -> Result<(Vec<PathBuf>, PathBuf), Failure> {
        let folder =
            self.folder.join(workload.group.name()).join(&workload.name).join(system.name());
        std::fs::create_dir_all(&folder)?;
        let (language, extension) = system.language();
        let pairs = match &workload.source {
            // Under its own name, `map.ml` would hide the library's `Map`.
            Source::EachLanguage(stem) => vec![(
                self.sources.join(language).join(stem).with_extension(extension),
                folder.join("workload").with_extension(extension),
            )],
            Source::Ocaml(files) => {
                let copy_of = |file: &Path| folder.join(file.file_name().unwrap_or_default());
                files.iter().map(|file| (file.clone(), copy_of(file))).collect()
            }
        };
        for (original, copy) in &pairs {
            std::fs::copy(original, copy)?;
        }
        let copies: Vec<_> = pairs.into_iter().map(|pair| pair.1).collect();
        let program = copies.last().ok_or("a workload has no file")?.clone();
        Ok((copies, program))
    }

    fn compile(&self, source: &Path) -> Result<PathBuf, Failure> {
        let bytecode = source.with_extension("bc");
        run(Command::new(self.vm).arg("compile").arg(source).arg("-o").arg(&bytecode))?;
        Ok(bytecode)
    }

    pub fn build(&self, system: System, workload: &Workload) -> Result<Program, Failure> {
        let (files, program) = self.copy(system, workload)?;
        let mut words = Vec::from_iter(system.runtime());
        match system {
            System::Vm | System::VmOnOcaml | System::Interpreter => {
                let file = match workload.source {
                    Source::EachLanguage(_) => self.compile(&program)?,
                    Source::Ocaml(_) => program,
                };
                words.extend([self.vm.into(), "run".into(), file.into()]);
                if let System::Interpreter = system {
                    words.push("--engine=interpreter".into());
                }
            }
            System::Ocamlrun | System::Ocamlopt => {
                let compiler = if words.is_empty() { "ocamlopt" } else { "ocamlc" };
                let built = program.with_extension("exe");
                let folder = program.parent().unwrap_or(self.folder);
                run(Command::new(compiler)
                    .arg("-I")
                    .arg(folder)
                    .args(files)
                    .arg("-o")
                    .arg(&built))?;
                words.push(built.into());
            }
            System::LuaJit => words.extend(["-joff".into(), program.into()]),
            System::Chez => words.extend(["--program".into(), program.into()]),
        }
        words.extend(workload.arguments.split_whitespace().map(OsString::from));
        Ok(Program { workload: workload.clone(), system, words })
    }
}

impl Program {
    /// The whole process's seconds, and what it printed.
    pub fn time(&self) -> Result<(f64, String), Failure> {
        let started = Instant::now();
        let output = run(Command::new(&self.words[0]).args(&self.words[1..]))?;
        Ok((started.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stdout).trim().into()))
    }

    /// Through GNU time: a child of this process would start with this one's peak as its own.
    pub fn peak_kib(&self) -> Result<f64, Failure> {
        let time =
            locate(&["gtime", "time"]).ok_or("GNU time is needed: Debian's package is `time`")?;
        let output = run(Command::new(time).args(["-f", "%M"]).args(&self.words))?;
        Ok(String::from_utf8_lossy(&output.stderr).lines().last().unwrap_or_default().parse()?)
    }
}
