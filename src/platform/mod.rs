//! What the fronts need of a machine: tasks, workers, a clock, files, an SMT solver, and a place for their messages.
//!
//! `native` has them from the operating system, and `web` from the JavaScript that runs the WebAssembly build. Both
//! have the same items, so everything above this layer is written once.

mod kind;
#[cfg(not(target_family = "wasm"))]
mod native;
#[cfg(target_family = "wasm")]
mod web;

use std::pin::pin;
use std::time::Duration;

use futures_util::future::{Either, select};

pub(crate) use kind::FileKind;
#[cfg(not(target_family = "wasm"))]
pub(crate) use native::*;
#[cfg(target_family = "wasm")]
pub(crate) use web::*;

/// The future's output, if it comes in time.
pub(crate) async fn within<T>(time: Duration, future: impl Future<Output = T>) -> Option<T> {
    match select(pin!(future), pin!(sleep(time))).await {
        Either::Left((output, _)) => Some(output),
        Either::Right(_) => None,
    }
}
