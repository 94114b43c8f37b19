//! The platform of the WebAssembly build. It has one thread, and JavaScript calls it for one step at a time.

mod files;
mod host;
mod tasks;

pub(crate) use files::*;
pub(crate) use host::{Host, send_message, set_host};
pub(crate) use tasks::*;

/// A browser cannot start a process.
pub(crate) fn solver(_: Option<syntax::settings::SmtSetting>) -> Option<Box<dyn verifier::Solver>> {
    None
}
