//! Which function a name means.
//!
//! The program sees its own functions first, then the predefined ones and the list library's. The
//! library never sees the program's, so neither can break the other by adding a name.

use std::collections::HashMap;

use crate::core::{FunctionId, Origin, Predefined, unused_name};
use crate::diagnostic::Diagnostic;
use crate::library::is_private;
use crate::syntax::{Definition, Definitions};

/// Numbered in this order: the program's, the library's, the predefined ones.
pub struct Functions<'a> {
    own: HashMap<&'a str, FunctionId>,
    library: HashMap<&'a str, FunctionId>,
    /// Those that the program does not replace, and that it or its host may pass as pointers.
    predefined: Vec<(Predefined, &'static str)>,
    first_predefined: u32,
}

impl<'a> Functions<'a> {
    pub fn declare(definitions: &Definitions<'a>, errors: &mut Vec<Diagnostic>) -> Self {
        let mut ids = (0..).map(FunctionId);
        let own = number(&definitions.own, &mut ids, errors);
        let library = number(&definitions.library, &mut ids, errors);
        let always = Predefined::all().take(Predefined::ALWAYS_DEFINED);
        let predefined = always.filter(|(_, name)| !own.contains_key(name)).collect();
        let first_predefined = (definitions.own.len() + definitions.library.len()) as u32;
        Functions { own, library, predefined, first_predefined }
    }

    pub fn predefined(&self) -> Vec<(Predefined, &'static str)> {
        self.predefined.clone()
    }

    /// What `@name` means in a function of this origin.
    pub fn find(&mut self, name: &str, from: Origin) -> Option<FunctionId> {
        let defined = match from {
            Origin::Library => self.library.get(name),
            _ if is_private(name) => self.own.get(name),
            _ => self.own.get(name).or_else(|| self.library.get(name)),
        };
        if let Some(id) = defined {
            return Some(*id);
        }
        let wanted = Predefined::all().find(|entry| entry.1 == name)?;
        if !self.predefined.contains(&wanted) {
            self.predefined.push(wanted);
        }
        let index = self.predefined.iter().position(|entry| *entry == wanted)?;
        Some(FunctionId(self.first_predefined + index as u32))
    }

    /// The instruction that a call of `@name` is, if any.
    pub fn operator(&self, name: &str, from: Origin) -> Option<Predefined> {
        if from != Origin::Library && self.own.contains_key(name) {
            return None;
        }
        Predefined::named(name)
    }

    /// The names that the program can use.
    pub fn visible(&self) -> impl Iterator<Item = &'a str> {
        let library = self.library.keys().copied().filter(|name| !is_private(name));
        let predefined = Predefined::all().map(|(_, name)| name);
        self.own.keys().copied().chain(library).chain(predefined)
    }

    /// What the compiled program calls a library function: `list_map`, if `map` is taken.
    pub fn name_of_library_function(&self, name: &str) -> String {
        if !self.own.contains_key(name) {
            return name.into();
        }
        unused_name(format!("list_{name}"), |renamed| self.own.contains_key(renamed))
    }
}

fn number<'a>(
    definitions: &[Definition<'a>],
    ids: &mut impl Iterator<Item = FunctionId>,
    errors: &mut Vec<Diagnostic>,
) -> HashMap<&'a str, FunctionId> {
    let mut declared = HashMap::new();
    for (Definition { name, .. }, id) in definitions.iter().zip(ids) {
        let (first, first_span) = *declared.entry(name.text).or_insert((id, name.span));
        if first != id {
            errors.push(
                Diagnostic::error(
                    "duplicate-definition",
                    format!("`{}` is defined twice", name.text),
                )
                .label(first_span, "defined here")
                .label(name.span, "and here")
                .help("included files share one set of names; rename one of the two"),
            );
        }
    }
    declared.into_iter().map(|(name, (id, _))| (name, id)).collect()
}
