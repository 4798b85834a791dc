//! Measures in a process of its own. Within one process, a small input would reuse warm memory while
//! a large one paid for fresh pages, and the ratio would show that.

use std::process::Command;

use crate::Failure;

/// Runs this executable again, and gives the number that it prints.
pub fn in_new_process(arguments: [&str; 2]) -> Result<f64, Failure> {
    let output = Command::new(std::env::current_exe()?).args(arguments).output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(String::from_utf8(output.stdout)?.trim().parse()?)
}
