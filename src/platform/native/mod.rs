//! The platform of the binary.

mod files;
mod solver;
mod tasks;

pub(crate) use files::*;
pub(crate) use solver::*;
pub(crate) use tasks::*;

use std::io::Write;

/// Writes a frame to standard output, and ends the process if no one is listening any more.
pub(crate) fn send_message(json: &str) {
    let frame = format!("Content-Length: {}\r\n\r\n{json}", json.len());
    let mut output = std::io::stdout().lock();
    if output.write_all(frame.as_bytes()).is_err() || output.flush().is_err() {
        exit(1);
    }
}

pub(crate) fn exit(status: i32) -> ! {
    end_solvers();
    std::process::exit(status)
}
