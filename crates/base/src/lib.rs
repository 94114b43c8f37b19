//! What every layer needs, and what knows nothing of WHILE.
//!
//! This crate is a part of while-lsp, and promises no API.

pub mod budget;
pub mod cancel;
pub mod collections;
pub mod limits;
pub mod text;
