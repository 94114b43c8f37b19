//! A language server and command line for WHILE, the small language in which program analysis is taught.
//!
//! What other programs can rely on is the command line and the protocol. The library is only the binary's body.
//! `docs/architecture.md` is the guide to the modules, which are listed here from the bottom layer up.

mod cancel;
mod collections;
mod frames;
mod limits;
mod text;

mod syntax;

mod settings;

mod ir;

mod dataflow;

mod analyses;
mod definitions;
mod interpreter;

mod db;

mod prover;
mod report;

mod ide;

mod disk;

mod cli;
mod debugger;
mod server;

#[cfg(any(test, fuzzing))]
pub mod fuzzing;
#[cfg(test)]
mod testing;

use std::process::ExitCode;

/// Does what the process's arguments ask for: runs a command, or serves an editor.
pub fn run() -> ExitCode {
    let work = || match cli::run() {
        cli::Request::Done(status) => Ok(status),
        cli::Request::Debug { flags, search } => debugger::serve(&flags, &search),
        cli::Request::Serve { flags, search } => server::serve(flags, search),
    };
    // The main thread's stack is too small on some systems for the deepest tree that we accept.
    let thread = std::thread::Builder::new().stack_size(limits::STACK_BYTES).spawn(work);
    let status = thread.and_then(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
    status.unwrap_or_else(|error| {
        eprintln!("error: cannot start: {error}");
        ExitCode::from(2)
    })
}
