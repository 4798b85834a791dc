//! Protocols that a person declares, each as a definition in a comment:
//!
//! ```text
//! (* protocol: extend |-> fun (last, f, xs) -> last.(2) <- @map (f, xs) *)
//! ```

use datalang_compiler::internal::{Bump, Origin, SourceFile, run_stages};
use datalang_compiler::{Diagnostics, Language, Options, Source};

use super::guess::Group;
use super::meaning::{Problem, protocols};
use crate::code::*;

const MARK: &str = "protocol:";

#[derive(Debug, thiserror::Error)]
pub enum DeclarationError {
    #[error("{0}")]
    Syntax(Diagnostics),
    #[error("{file}: the protocol of `{name}` {problem}")]
    Unfit { file: String, name: String, problem: Problem },
}

/// One group for each protocol of a function that the source lacks.
pub fn declared(reader: &mut Reader, files: &[SourceFile]) -> Result<Vec<Group>, DeclarationError> {
    let mut groups: Vec<Group> = Vec::new();
    for file in files {
        for (id, definition) in definitions(reader, file)? {
            let code = &mut reader.code;
            let is_repeated = groups.iter().any(|own| own.candidates[0][0].variant == id);
            let read =
                if is_repeated { Err(Problem::Twice) } else { protocols(code, id, definition) };
            let candidates = read.map_err(|problem| DeclarationError::Unfit {
                file: file.path.display().to_string(),
                name: code.function(id).name.clone(),
                problem,
            })?;
            groups
                .push(Group { candidates: candidates.into_iter().map(|own| vec![own]).collect() });
        }
    }
    Ok(groups)
}

fn definitions(
    reader: &mut Reader,
    file: &SourceFile,
) -> Result<Vec<(FunctionId, Expr)>, DeclarationError> {
    let mut text = only_declarations(&file.text);
    if text.trim().is_empty() {
        return Ok(Vec::new());
    }
    // The compiler resolves the names, so it needs something for each to mean.
    let code = &reader.code;
    let mut stubs = String::new();
    for function in code.function_ids().map(|id| code.function(id)) {
        let is_called =
            |(at, call): (usize, &str)| !text[at + call.len()..].starts_with(is_in_name);
        if function.source.is_some()
            && text.match_indices(&format!("@{}", function.name)).any(is_called)
        {
            stubs += &format!("\n{} |-> fun x -> x", function.name);
        }
    }
    text += &stubs;
    let (arena, mut options) = (Bump::new(), Options::default());
    options.language = Some(Language::DataLang);
    let stages = run_stages(&arena, &Source::from_bytes(&file.path, text), &options);
    let core = stages.map_err(DeclarationError::Syntax)?.core;
    let definitions = reader.read(None, &core, &Names::of(&core)).into_iter().zip(&core.functions);
    let own = definitions.filter(|(_, function)| function.origin == Origin::Source);
    Ok(own
        .map(|(own, _)| own)
        .filter(|(id, _)| reader.code.function(*id).source.is_none())
        .collect())
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '\''
}

/// All else becomes blank, so that messages have the right lines and columns.
fn only_declarations(text: &str) -> String {
    let (mut kept, mut depth, mut is_declaration) = (String::new(), 0_usize, false);
    let mut rest = text;
    while let Some(letter) = rest.chars().next() {
        let (mut length, mut is_kept) = (letter.len_utf8(), is_declaration && depth == 1);
        if let Some(inside) = rest.strip_prefix("(*") {
            (depth, length, is_kept) = (depth + 1, 2, false);
            if depth == 1 {
                let after = inside.trim_start().strip_prefix(MARK);
                is_declaration = after.is_some();
                length = after.map_or(2, |after| rest.len() - after.len());
            }
        } else if depth > 0 && rest.starts_with("*)") {
            (depth, length, is_kept) = (depth - 1, 2, false);
        }
        let shown = |own: char| if is_kept || own == '\n' { own } else { ' ' };
        kept.extend(rest[..length].chars().map(shown));
        rest = &rest[length..];
    }
    kept
}
