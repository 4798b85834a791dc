//! Each file is elaborated when it is first named, and its top level runs before that of the file
//! that named it.

use std::path::Path as FilePath;

use super::scope::{Entry, Module, ModuleRef, Namespace, Scope};
use super::{Context, Elaborator, NODES_PER_BYTE};
use crate::diagnostic::Diagnostic;
use crate::ocaml::library::{self, Standing};
use crate::ocaml::program::{Need, Provenance};
use crate::ocaml::refusal::Reason;
use crate::ocaml::search::{is_ocaml_library, module_name};
use crate::ocaml::syntax::{self, Grammar, Item, ModuleExpr, ModuleKind, Path};
use crate::source::{Registered, Source, folder_of};

impl<'a> Elaborator<'_, 'a> {
    pub(super) fn first_file(&mut self, source: &Source) -> Result<(), Diagnostic> {
        let file = self.register(source, source.path().file_name().unwrap_or_default().as_ref())?;
        self.program.span = file.whole();
        let items = self.items_of(&file, Grammar::Implementation)?;
        let [_, stdlib] = ["Runtime", "Stdlib"].map(|name| self.library_module(name));
        if let Some(error) = self.errors.pop() {
            return Err(error);
        }
        self.stdlib = self.members(stdlib).unwrap_or_default();
        self.stdlib.insert(Namespace::Module, "Stdlib", Entry::Module(stdlib));

        let name = &*self.arena.alloc_str(&module_name(source.path()));
        self.files.insert((name, false), None);
        self.context.path = Some(name);
        let mut scope = self.stdlib.clone();
        let members = self.top_level(&mut scope, items, Need::Always);
        self.export(&scope, &members)
    }

    pub(super) fn register(
        &mut self,
        source: &Source,
        portable_path: &FilePath,
    ) -> Result<Registered<'a>, Diagnostic> {
        let file = source.register(self.arena, portable_path, self.sources)?;
        self.max_nodes += NODES_PER_BYTE * file.text.len();
        Ok(file)
    }

    pub(super) fn items_of(
        &mut self,
        file: &Registered<'a>,
        grammar: Grammar,
    ) -> Result<&'a [Item<'a>], Diagnostic> {
        let parsed = syntax::parse_file(self.arena, file, grammar)?;
        self.advice.extend(parsed.advice);
        self.line_directives.extend(
            parsed
                .directives
                .into_iter()
                .map(|directive| (file.start + directive.at as u32, directive)),
        );
        Ok(parsed.items)
    }

    /// The module that a file stands for.
    pub(super) fn file_module(&mut self, path: Path<'a>) -> ModuleRef {
        let name = path.name;
        let standing = library::find(name)
            .map(|found| found.0)
            .filter(|standing| *standing != Standing::Private);
        let is_in_library = standing.is_some();
        let is_under_stdlib = is_in_library && !path.modules.is_empty();
        if self.is_in_library() || is_under_stdlib && !self.search.finds_ocamls(name, standing) {
            return self.library_module(name);
        }
        let found = match self.files.get(&(name, false)) {
            Some(Some(module)) => return *module,
            Some(None) => None,
            None => self.search.find(name, standing),
        };
        let module = match found {
            Some((file, portable_path)) => {
                self.files.insert((name, false), None);
                self.other_file(name, &file, &portable_path)
                    .unwrap_or_else(|error| self.failed(error))
            }
            None if is_in_library => {
                let is_being_read = self.files.contains_key(&(name, false));
                if !is_being_read {
                    self.advice
                        .extend(self.search.passed_over(name).map(|advice| advice.at(path.span)));
                }
                self.library_module(name)
            }
            None if self.files.contains_key(&(name, false)) => {
                return self
                    .add_module(Module::Opaque(Reason::Unsupported("files that name each other")));
            }
            None => self.add_module(Module::Opaque(library::reason_for_missing(name))),
        };
        self.files.insert((name, false), Some(module));
        module
    }

    pub(super) fn failed(&mut self, error: Diagnostic) -> ModuleRef {
        self.errors.push(error);
        self.add_module(Module::Structure(Scope::default()))
    }

    fn other_file(
        &mut self,
        name: &'a str,
        path: &FilePath,
        portable_path: &FilePath,
    ) -> Result<ModuleRef, Diagnostic> {
        let read = |path: &FilePath| {
            Source::read(path)
                .map_err(|cause| Diagnostic::error("unknown-module", cause.to_string()))
        };
        let context = Context::top_level(
            Provenance::OtherFile,
            self.arena.alloc_str(&format!("{name}.")),
            Some(name),
        );
        let signature = |this: &mut Self| -> Result<_, Diagnostic> {
            let file = this.register(
                &read(&path.with_extension("mli"))?,
                &portable_path.with_extension("mli"),
            )?;
            let span = file.span(0..0);
            let kind = ModuleKind::Structure(this.items_of(&file, Grammar::Interface)?);
            Ok((
                this.within(context, |this| {
                    this.signature(&this.stdlib.clone(), &ModuleExpr { kind, span })
                }),
                span,
            ))
        };
        if path.extension().is_some_and(|extension| extension == "mli") {
            return Ok(signature(self)?.0);
        }
        let file = self.register(&read(path)?, portable_path)?;
        let items = self.items_of(&file, Grammar::Implementation)?;
        // OCaml's library only sets up its own state, which matters to nothing that does not use it.
        let effects =
            if is_ocaml_library(folder_of(path)) { Need::IfPossible } else { Need::Always };
        let members =
            self.within(context, |this| this.top_level(&mut this.stdlib.clone(), items, effects));
        let module = self.add_module(Module::Structure(members));

        if !path.with_extension("mli").is_file() {
            return Ok(module);
        }
        let (signature, span) = signature(self)?;
        Ok(self.restricted(module, signature, span))
    }
}
