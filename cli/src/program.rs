//! The FILE of a command line: source or bytecode, told apart by content.

use std::io;
use std::path::Path;

use datalang_bytecode::internal::is_bytecode;
use datalang_compiler::internal::{Bump, SourceMap, Stages, run_stages};
use datalang_compiler::{Module, Options, Source, compile};
use datalang_lab::failure::Places;
use datalang_lab::files::Writer;

use crate::exit::{Code, Failure, Outcome};
use crate::options::{Compiling, no_effect};
use crate::{entry, terminal};

pub struct Program {
    source: Source,
    is_stdin: bool,
}

impl Program {
    pub fn read(path: &Path) -> Result<Program, Failure> {
        let is_stdin = path == "-";
        let source =
            if is_stdin { Source::from_reader("<stdin>", io::stdin()) } else { Source::read(path) };
        Ok(Program { source: source?, is_stdin })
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

    /// With the writer for what is made from it.
    pub fn module(&self, compiling: Compiling) -> Result<(Module, Writer), Failure> {
        if !is_bytecode(self.source.bytes()) {
            let arena = Bump::new();
            let Stages { module, sources, .. } = self.stages(&arena, compiling)?;
            return Ok((module, self.writer(&sources)));
        }
        if compiling != Compiling::default() {
            terminal::warning("this is bytecode, so the options for compiling have no effect");
        }
        let module = Module::from_bytes(self.source.bytes())
            .map_err(|error| Failure::new(Code::Refused, format!("{}: {error}", self.name())))?;
        Ok((module, Writer::sparing([self.source.path().into()], self.is_stdin)))
    }

    pub fn writer(&self, sources: &SourceMap) -> Writer {
        Writer::sparing(sources.files().iter().map(|file| file.path.clone()), self.is_stdin)
    }

    pub fn stages<'a>(&self, arena: &'a Bump, compiling: Compiling) -> Result<Stages<'a>, Failure> {
        if compiling.no_tmc && compiling.no_compression {
            no_effect("--no-compression", "`--no-tmc` leaves nothing to compress");
        }
        let stages = run_stages(arena, &self.source, &compiling.options())?;
        // Advice comes first, since what it points at is often the cause of a warning.
        terminal::warn(&stages.advice);
        terminal::warn(&stages.warnings);
        Ok(stages)
    }

    /// The other side of a comparison. Its warnings would only say that it is not transformed.
    pub fn untransformed(&self, compiling: Compiling) -> Result<Module, Failure> {
        if compiling.no_tmc {
            terminal::warning("under `--no-tmc`, both sides run without TMC");
        }
        let mut options = Options::default();
        options.tmc = false;
        Ok(compile(&self.source, &options)?.module)
    }

    /// The module's name for the function that `option` names.
    pub fn function<'m>(
        &self,
        module: &'m Module,
        option: &str,
        typed: &str,
    ) -> Result<&'m str, Failure> {
        entry::find(module, typed).ok_or_else(|| {
            let problem = format!("`{}` has no function `{typed}`", self.name());
            Failure::new(Code::Refused, problem).help(entry::hint(module, option, typed))
        })
    }

    pub fn failure(&self, module: &Module, error: &datalang_vm::Error) -> Failure {
        Failure::of_run(error, Places::new(module, self.folder()))
    }
}

/// Writes the file that an option names, where `-` is standard output.
pub fn write_output(writer: &Writer, path: &Path, contents: &[u8]) -> Outcome {
    if path == "-" {
        return Ok(terminal::show(contents)?);
    }
    Ok(writer.write(path, contents)?)
}
