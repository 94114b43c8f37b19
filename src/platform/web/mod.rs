//! The platform of the WebAssembly build. It has one thread, and JavaScript calls it for one step at a time.

mod files;
mod host;
mod tasks;

pub(crate) use files::*;
pub(crate) use host::{Host, send_message, set_host};
pub(crate) use tasks::*;
