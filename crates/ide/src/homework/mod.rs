//! Homework: sheets and keys from a teacher's *master*, and marks for what students hand in.
//!
//! ```text
//! master ──variants──▶ a student's sheet ──▶ the student's file ──submission──▶ answers ──marking──▶ marks
//! ```
//!
//! The sheet alone decides the program, the questions and the settings. Nothing but the answers is taken from a
//! submission, so no change to it can earn a mark.

mod alignment;
mod class;
mod formulas;
mod key_formulas;
mod marking;
mod sheet;
mod submission;
mod variants;

pub use class::{Row, compare_rows, page};
pub use marking::{Mark, Marked};
pub use sheet::Sheet;

pub use crate::exercises::judging::Status;
