//! How each system builds and runs a workload.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Output};
use std::time::Instant;

use datalang_benches::Failure;

use crate::Workload;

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

pub const SYSTEMS: [System; 7] = [
    System::Vm,
    System::VmOnOcaml,
    System::Interpreter,
    System::Ocamlrun,
    System::Ocamlopt,
    System::LuaJit,
    System::Chez,
];

pub struct Program {
    pub workload: &'static str,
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

    pub fn is_available(self) -> bool {
        !matches!(self, System::LuaJit | System::Chez) || self.runtime().is_some()
    }

    pub fn build(
        self,
        (workload, file, arguments): Workload,
        vm: &Path,
        sources: &Path,
        build: &Path,
    ) -> Result<Program, Failure> {
        // Compilers leave files beside their source, so each gets a copy.
        let copy = |folder, extension| -> Result<OsString, Failure> {
            let name = format!("{file}.{extension}");
            let copy = build.join(format!("workload_{name}"));
            std::fs::copy(sources.join(folder).join(name), &copy)?;
            Ok(copy.into())
        };
        let built = |extension| OsString::from(build.join(format!("{file}.{extension}")));
        let mut words = Vec::from_iter(self.runtime());
        match self {
            System::Vm | System::VmOnOcaml | System::Interpreter => {
                let (source, bytecode) = match self {
                    System::VmOnOcaml => (copy("ocaml", "ml")?, built("ml.bc")),
                    _ => (copy("dl", "dl")?, built("bc")),
                };
                run(Command::new(vm).arg("compile").arg(source).arg("-o").arg(&bytecode))?;
                words.extend([vm.into(), "run".into(), bytecode]);
                if let System::Interpreter = self {
                    words.push("--engine=interpreter".into());
                }
            }
            System::Ocamlrun | System::Ocamlopt => {
                let compiler = if words.is_empty() { "ocamlopt" } else { "ocamlc" };
                run(Command::new(compiler)
                    .arg(copy("ocaml", "ml")?)
                    .arg("-o")
                    .arg(built(compiler)))?;
                words.push(built(compiler));
            }
            System::LuaJit => words.extend(["-joff".into(), copy("lua", "lua")?]),
            System::Chez => words.extend(["--program".into(), copy("scheme", "ss")?]),
        }
        words.extend(arguments.split_whitespace().map(OsString::from));
        Ok(Program { workload, system: self, words })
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
