//! What a program means: its abstract syntax (`hir`), its flow graph (`ir`), and how it runs (`interpreter`).
//!
//! This crate is a part of while-lsp, and promises no API.

pub mod hir;
pub mod interpreter;
pub mod ir;
