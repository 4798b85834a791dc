//! Follows `include`s, parsing each file once.

use std::collections::{HashSet, VecDeque};
use std::path::{Path, PathBuf};

use bumpalo::Bump;

use crate::diagnostic::Diagnostic;
use crate::library::{LIBRARY_FILE, LIST_LIBRARY};
use crate::source::{
    Registered, Source, SourceMap, Span, folder_of, identity, shortened, without_detours,
};
use crate::syntax::{Definitions, Include, Reading, parse_file};

struct Pending {
    source: Source,
    portable_path: PathBuf,
    included_at: Option<Span>,
}

/// The definitions of a file and of all that it includes, the file's own first.
pub fn parse_with_includes<'a>(
    arena: &'a Bump,
    root: &Source,
    sources: &mut SourceMap,
) -> Result<Definitions<'a>, Vec<Diagnostic>> {
    let portable_path = root.path().file_name().unwrap_or_default().into();
    let mut seen = HashSet::from([identity(root.path())]);
    let mut queue =
        VecDeque::from([Pending { source: root.clone(), portable_path, included_at: None }]);
    let (mut files, mut errors) = (Vec::new(), Vec::new());

    while let Some(file) = queue.pop_front() {
        let Registered { text, start, .. } =
            match file.source.register(arena, &file.portable_path, sources) {
                Ok(registered) => registered,
                Err(error) => {
                    errors.push(file.included_at.into_iter().fold(error.into(), Diagnostic::at));
                    continue;
                }
            };
        let parsed = parse_file(arena, text, start, Reading::Attribute);
        for include in &parsed.includes {
            match follow(&file, include, &mut seen) {
                Ok(pending) => queue.extend(pending),
                Err(error) => errors.push(error),
            }
        }
        // By its text, because `examples/list.dl` is the library too.
        let is_library =
            file.included_at.is_some() && file.source.bytes() == LIST_LIBRARY.as_bytes();
        files.push((parsed, (text, start), is_library));
    }

    let is_name_taken = files.iter().any(|(parsed, ..)| parsed.takes_attribute_name);
    let mut definitions = Definitions::default();
    for (mut parsed, (text, start), is_library) in files {
        if is_name_taken {
            parsed = parse_file(arena, text, start, Reading::List);
        }
        if is_library {
            definitions.library.extend(parsed.definitions);
        } else {
            definitions.own.extend(parsed.definitions);
        }
        errors.extend(parsed.errors);
    }

    if errors.is_empty() && definitions.own.is_empty() && definitions.library.is_empty() {
        let message = format!("`{}` is empty: it has no definitions", root.path().display());
        errors.push(Diagnostic::error("empty", message).help("start with `main |-> fun () -> 42`"));
    }
    if errors.is_empty() { Ok(definitions) } else { Err(errors) }
}

/// `None` for a file that is already part of the program.
fn follow(
    from: &Pending,
    include: &Include,
    seen: &mut HashSet<PathBuf>,
) -> Result<Option<Pending>, Diagnostic> {
    let beside = |file: &Path| folder_of(file).join(include.path);
    let written = beside(from.source.path());
    let path = shortened(&written);
    let (source, portable_path) = if include.path == "list" && !path.is_file() {
        let name = PathBuf::from(LIBRARY_FILE);
        if !seen.insert(name.clone()) {
            return Ok(None);
        }
        (Source::from_bytes(&name, LIST_LIBRARY), name)
    } else {
        if !seen.insert(identity(&path)) {
            return Ok(None);
        }
        let source = Source::read(&path).map_err(|cause| {
            let help = match include.path {
                "list.dl" => "the library that comes with the compiler is `include \"list\"`",
                _ => "the path is relative to the including file, and keeps its `.dl`",
            };
            Diagnostic::error("missing-include", cause.to_string()).at(include.span).help(help)
        })?;
        let portable = beside(&from.portable_path);
        let detours_are_plain = path == without_detours(&written);
        (source, if detours_are_plain { without_detours(&portable) } else { portable })
    };
    Ok(Some(Pending { source, portable_path, included_at: Some(include.span) }))
}
