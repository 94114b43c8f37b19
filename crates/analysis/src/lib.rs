//! Dataflow analysis: the solvers (`dataflow`), the built-in `analyses`, and those that users write (`definitions`).
//!
//! This crate is a part of while-lsp, and promises no API.

pub mod analyses;
pub mod dataflow;
pub mod definitions;
#[cfg(test)]
mod tests;
