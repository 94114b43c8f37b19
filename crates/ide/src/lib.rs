//! What an editor or a command asks about a document, answered in byte offsets and plain types.
//!
//! `db` computes and remembers the answers, and `report` puts them into words. The other modules are the features.
//!
//! This crate is a part of while-lsp, and promises no API.

pub mod db;
pub mod report;

pub mod cursor;
mod occurrences;

pub mod actions;
pub mod annotations;
pub mod debugging;
pub mod definition_files;
pub mod diagnostics;
mod editing;
pub mod editor_settings;
pub mod exercises;
pub mod navigation;
mod readings;
pub mod typing;
pub mod views;

#[cfg(any(test, fuzzing))]
pub mod fuzzing;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
