//! A language server and command line for WHILE, the small language in which program analysis is taught.
//!
//! What other programs can rely on is the command line and the protocol. The library is only the binary's body.
//! `docs/architecture.md` is the guide to the source. This crate has the fronts, and `crates/` all that they compute.

// The WebAssembly build has no command line, and what only that needs is left over.
#![cfg_attr(target_family = "wasm", allow(dead_code, unused_imports))]

mod disk;
mod frames;
mod platform;

#[cfg(not(target_family = "wasm"))]
mod cli;
mod debugger;
mod server;

#[cfg(target_family = "wasm")]
mod bindings;

use std::process::ExitCode;

/// Does what the process's arguments ask for: runs a command, or serves an editor.
#[cfg(not(target_family = "wasm"))]
pub fn run() -> ExitCode {
    let work = || match cli::run() {
        cli::Mode::Done(status) => Ok(status),
        cli::Mode::Debug { flags, search } => platform::run_front(async |_| {
            debugger::serve(frames::from_standard_input(), &flags, &search).await;
            ExitCode::SUCCESS
        }),
        cli::Mode::Serve { flags, search } => platform::run_front(async |workers| {
            log_to_standard_error();
            server::serve(frames::from_standard_input(), workers, flags, search).await
        }),
    };
    // The main thread's stack is too small on some systems for the deepest tree that we accept.
    let thread = std::thread::Builder::new()
        .stack_size(base::limits::STACK_BYTES)
        .spawn(work);
    let status = thread.and_then(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
    status.unwrap_or_else(|error| {
        eprintln!("error: cannot start: {error}");
        ExitCode::from(2)
    })
}

#[cfg(not(target_family = "wasm"))]
fn log_to_standard_error() {
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .with_max_level(tracing::Level::WARN)
        .without_time()
        .init();
}
