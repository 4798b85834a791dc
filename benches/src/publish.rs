//! The files of `plots/`.

use crate::results::Results;
use crate::{Failure, figures, report};

/// Names and contents: the tables, the figures and the report.
pub fn files(results: Results) -> Result<Vec<(String, String)>, Failure> {
    let mut files = figures::all(&results)?;
    files.push(("README.md", report::markdown(&results)?));
    files.extend(results.into_csv_files());
    Ok(files.into_iter().map(|(name, contents)| (name.into(), contents)).collect())
}
