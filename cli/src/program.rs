//! The FILE of a command line: source or bytecode, told apart by content.

use std::io;
use std::path::Path;

use datalang_bytecode::internal::is_bytecode;
use datalang_compiler::internal::{Bump, Entries, SourceMap, Stages, run_stages};
use datalang_compiler::{Diagnostics, Language, Module, Options, Source};
use datalang_cure::{Advice, Adviser};
use datalang_lab::files::Writer;
use datalang_lab::places::Places;
use datalang_vm::internal::Place;

use crate::exit::{Code, Failure, Outcome};
use crate::options::{Compiling, no_effect};
use crate::{respelling, terminal};

pub struct Program {
    source: Source,
    is_stdin: bool,
    compiling: Compiling,
    entries: Entries,
    /// How many of the last entries are ARGs.
    arguments: usize,
    shows_values: bool,
}

impl Program {
    /// `entries` matter only to OCaml source.
    pub fn read(path: &Path, compiling: &Compiling, entries: Entries) -> Result<Program, Failure> {
        let is_stdin = path == "-";
        let source =
            if is_stdin { Source::from_reader("<stdin>", io::stdin()) } else { Source::read(path) };
        Ok(Program {
            source: source?,
            is_stdin,
            compiling: compiling.clone(),
            entries,
            arguments: 0,
            shows_values: false,
        })
    }

    /// Makes ARGs of the last so many entries.
    pub fn with_arguments(self, arguments: usize) -> Program {
        Program { arguments, ..self }
    }

    pub fn showing_values(self, shows_values: bool) -> Program {
        if shows_values && (self.is_bytecode() || self.language() != Language::Ocaml) {
            no_effect("--show-values", "only OCaml source has phrases");
        }
        Program { shows_values, ..self }
    }

    pub fn is_bytecode(&self) -> bool {
        is_bytecode(self.source.bytes())
    }

    /// Of source.
    pub fn language(&self) -> Language {
        self.compiling.options().language.unwrap_or_else(|| Language::of(&self.source))
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn options(&self) -> Options {
        let mut options = self.compiling.options();
        options.entries = self.entries.clone();
        options.shows_values = self.shows_values;
        options
    }

    pub fn name(&self) -> String {
        self.source.path().display().to_string()
    }

    /// Where the module's source files are. Bytecode may have been moved, so it does not say.
    pub fn folder(&self) -> &Path {
        self.source.path().parent().filter(|_| !self.is_bytecode()).unwrap_or(Path::new(""))
    }

    /// With the writer for what is made from it.
    pub fn module(&self) -> Result<(Module, Writer), Failure> {
        if !self.is_bytecode() {
            let arena = Bump::new();
            let Stages { module, sources, .. } = self.stages(&arena)?;
            return Ok((module, self.writer(&sources)));
        }
        if self.compiling != Compiling::default() {
            terminal::warning("this is bytecode, so the options for compiling have no effect");
        }
        let module = Module::from_bytes(self.source.bytes())
            .map_err(|error| Failure::new(Code::Refused, format!("{}: {error}", self.name())))?;
        Ok((module, Writer::sparing([self.source.path().into()], self.is_stdin)))
    }

    pub fn writer(&self, sources: &SourceMap) -> Writer {
        Writer::sparing(sources.files().iter().map(|file| file.path.clone()), self.is_stdin)
    }

    pub fn stages<'a>(&self, arena: &'a Bump) -> Result<Stages<'a>, Failure> {
        self.stages_with(arena, &self.options())
    }

    pub fn stages_with<'a>(
        &self,
        arena: &'a Bump,
        options: &Options,
    ) -> Result<Stages<'a>, Failure> {
        if !options.tmc && !options.compression {
            no_effect("--no-compression", "`--no-tmc` leaves nothing to compress");
        }
        if options.extended_tmc && !options.tmc {
            no_effect("--extended-tmc", "`--no-tmc` turns the transformations off");
        } else if options.extended_tmc && self.language() != Language::Ocaml {
            no_effect(
                "--extended-tmc",
                "this is DataLang, which always has all the transformations",
            );
        }
        for folder in &options.module_folders {
            let option = format!("-I {}", folder.display());
            if self.language() != Language::Ocaml {
                no_effect(&option, "this is DataLang, whose includes have paths");
            } else if !folder.is_dir() {
                no_effect(&option, "there is no such folder");
            }
        }
        let stages = run_stages(arena, &self.source, options)
            .map_err(|errors| self.refusal(errors, &options.entries))?;
        // Advice comes first, since what it points at is often the cause of a warning.
        terminal::warn(&stages.advice);
        terminal::warn(&stages.warnings);
        Ok(stages)
    }

    /// Why it does not compile. For OCaml, the cause may be on the command line.
    fn refusal(&self, errors: Diagnostics, entries: &Entries) -> Failure {
        let (Entries::Only(words), Language::Ocaml) = (entries, self.language()) else {
            return errors.into();
        };
        let word_of = |file: &[u8]| words.iter().position(|word| word.as_bytes() == file);
        // An error in a file has no word, and so is the least.
        let Some(first) = errors.files_with_errors().map(word_of).min().flatten() else {
            return errors.into();
        };
        let is_argument = first >= words.len() - self.arguments;
        let code = if is_argument { Code::Usage } else { Code::Refused };
        respelling::for_ocaml(&words[first], Failure { code: code.into(), ..errors.into() })
    }

    pub fn failure(&self, module: &Module, error: &datalang_vm::Error) -> Failure {
        Failure::of_run(error, Places::new(module, self.folder()), &|place| {
            self.advice(module, place)
        })
    }

    /// `None` unless a source is at hand that compiles to just this module.
    fn advice(&self, module: &Module, place: Place) -> Option<Advice> {
        let beside;
        let (source, mut options) = if self.is_bytecode() {
            let name = Path::new(module.image().files.first()?).file_name()?;
            let path =
                Some(self.source.path().with_file_name(name)).filter(|path| path.is_file())?;
            beside = Source::read(path).ok()?;
            (&beside, Options::default())
        } else {
            (&self.source, self.options())
        };
        options.deny_warnings = false;
        // One side of a comparison is compiled without the transformations, and so may bytecode be.
        [options.tmc, false].into_iter().find_map(|tmc| {
            let arena = Bump::new();
            options.tmc = tmc;
            let stages = run_stages(&arena, source, &options).ok()?;
            let is_same = stages.module.image() == module.image();
            is_same.then(|| Adviser::new(source, &options, &stages).on_call(place))
        })
    }
}

/// Writes the file that an option names, where `-` is standard output.
pub fn write_output(writer: &Writer, path: &Path, contents: &[u8]) -> Outcome {
    if path == "-" {
        return Ok(terminal::show(contents)?);
    }
    Ok(writer.write(path, contents)?)
}

/// Refuses a name that promises a kind of picture which the command does not draw.
pub fn require_no_other_picture(path: &Path, kind: &str) -> Outcome {
    const PICTURES: [&str; 10] =
        ["png", "jpg", "jpeg", "gif", "webp", "bmp", "tif", "tiff", "pdf", "eps"];
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    if !PICTURES.contains(&extension.as_str()) || path.is_dir() {
        return Ok(());
    }
    let format = extension.to_ascii_uppercase();
    let message = format!("cannot write `{}`: this command draws no {format}", path.display());
    Err(Failure::new(Code::Usage, message).help(format!(
        "it writes {kind}, which a browser opens, and can print or save as a picture"
    )))
}
