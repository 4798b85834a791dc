//! "Did you mean …?"

use crate::core::ATTRIBUTES;

/// The candidate that `name` is most likely a misspelling of.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_TYPED_NAME: usize = 64;
    let tolerance = name.len().div_ceil(3).min(name.len().saturating_sub(1));
    candidates
        .into_iter()
        .filter(|other| {
            name.len() <= LONGEST_TYPED_NAME && other.len().abs_diff(name.len()) <= tolerance
        })
        .map(|other| (strsim::osa_distance(name, other), other))
        .filter(|(distance, _)| *distance <= tolerance)
        .min()
        .map(|(_, other)| other)
}

/// A misspelt attribute reads as a list of one function, so it surfaces as an unknown name.
pub fn misspelt_attribute(name: &str) -> Option<String> {
    Some(match closest(name, ATTRIBUTES)? {
        "tailcall" => "did you mean `[@tailcall]` or `[@tailcall false]`, after a callee?".into(),
        attribute => format!("did you mean the attribute `[@{attribute}]`?"),
    })
}
