//! What a program means: its flow graph (`ir`), and how it runs (`interpreter`).
//!
//! This crate is a part of while-lsp, and promises no API.

pub mod interpreter;
pub mod ir;
