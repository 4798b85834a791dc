//! The FILE of a command line: source or bytecode, told apart by content.

use std::io;
use std::path::Path;

use datalang_bytecode::internal::is_bytecode;
use datalang_compiler::internal::{Bump, SourceMap, Stages, run_stages};
use datalang_compiler::{Module, Options, Source, compile};
use datalang_lab::failure::{Places, entry_hint};

use crate::exit::{Code, Failure, Outcome};
use crate::options::Compiling;
use crate::terminal;

pub struct Program {
    source: Source,
}

impl Program {
    pub fn read(path: &Path) -> Result<Program, Failure> {
        let source = if path == "-" {
            Source::from_reader("<stdin>", io::stdin())
        } else {
            Source::read(path)
        };
        Ok(Program { source: source? })
    }

    pub fn name(&self) -> String {
        self.source.path().display().to_string()
    }

    /// Where the module's source files are. Bytecode may have been moved, so it does not say.
    pub fn folder(&self) -> &Path {
        self.source
            .path()
            .parent()
            .filter(|_| !is_bytecode(self.source.bytes()))
            .unwrap_or(Path::new(""))
    }

    pub fn module(&self, compiling: Compiling) -> Result<Module, Failure> {
        if !is_bytecode(self.source.bytes()) {
            return Ok(self.stages(&Bump::new(), compiling)?.module);
        }
        if compiling != Compiling::default() {
            terminal::tell(
                "warning: this is bytecode, so the options for compiling have no effect\n",
            );
        }
        let module = Module::from_bytes(self.source.bytes());
        module.map_err(|error| Failure::new(Code::Refused, format!("{}: {error}", self.name())))
    }

    pub fn stages<'a>(&self, arena: &'a Bump, compiling: Compiling) -> Result<Stages<'a>, Failure> {
        let stages = run_stages(arena, &self.source, &compiling.options())?;
        // Advice comes first, since what it points at is often the cause of a warning.
        terminal::warn(&stages.advice);
        terminal::warn(&stages.warnings);
        Ok(stages)
    }

    /// The other side of a comparison. Its warnings would only say that it is not transformed.
    pub fn untransformed(&self, compiling: Compiling) -> Result<Module, Failure> {
        if compiling.no_tmc {
            terminal::tell("warning: under `--no-tmc`, both sides run without TMC\n");
        }
        let mut options = Options::default();
        options.tmc = false;
        Ok(compile(&self.source, &options)?.module)
    }

    pub fn require_entry(&self, module: &Module, entry: &str) -> Outcome {
        if module.function_names().any(|name| name == entry) {
            return Ok(());
        }
        let problem = format!("`{}` has no function `{entry}`", self.name());
        Err(Failure::new(Code::Refused, problem).help(entry_hint(module, entry)))
    }

    pub fn failure(&self, module: &Module, error: &datalang_vm::Error) -> Failure {
        Failure::of_run(error, Places::new(module, self.folder()))
    }
}

/// Writes a file that was made from `sources`, and that must not replace any of them.
pub fn write_derived(path: &Path, contents: &[u8], sources: &SourceMap) -> Outcome {
    if path == "-" {
        return Ok(terminal::show(contents)?);
    }
    if let Ok(target) = path.canonicalize()
        && sources
            .files()
            .iter()
            .any(|file| file.path.canonicalize().is_ok_and(|source| source == target))
    {
        let problem =
            format!("`{}` is a source of this program, and would be overwritten", path.display());
        return Err(Failure::new(Code::Usage, problem).help("name another output file"));
    }
    Ok(datalang_lab::files::replace(path, contents)?)
}
