//! What an editor or a command asks about a document, answered in byte offsets and plain types.
//!
//! The modules stand in three groups, and none uses a later group.
//!
//! This crate is a part of while-lsp, and promises no API.

// `db` computes and remembers the answers, and `report` puts them into words.
pub mod db;
pub mod report;

// What the features share.
mod ambiguities;
pub mod cursor;
mod diagnostic;
mod editing;
mod errors;
#[cfg_attr(
    target_family = "wasm",
    expect(dead_code, reason = "only the command line marks homework")
)]
pub mod exercises;
mod occurrences;
mod readings;

// The features.
pub mod actions;
pub mod annotations;
pub mod debugging;
pub mod definition_files;
pub mod diagnostics;
pub mod editor_settings;
#[cfg(not(target_family = "wasm"))]
pub mod homework;
pub mod navigation;
#[cfg(not(target_family = "wasm"))]
pub mod proposal;
pub mod typing;
pub mod views;

#[cfg(any(test, fuzzing))]
pub mod fuzzing;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
