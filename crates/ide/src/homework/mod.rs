//! Makes homework and marks it. The teacher writes a *master*, which is a program with questions in it. From that come
//! the *sheet*, which has `?` for each answer, and the *key*, which has the solutions.
//!
//! ```text
//! master ──variants──▶ a student's sheet ──▶ the student's file ──submission──▶ answers ──marking──▶ marks
//! ```
//!
//! The sheet alone decides the program, the questions and the settings. Nothing but the answers is taken from a
//! student's file, so no other change to it can earn a mark.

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
