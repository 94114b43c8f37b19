//! What each name in the text stands for. All of this is decided on the tree, before lowering.

mod hiding;
mod locals;
mod mentions;
mod predefined;

pub(crate) use hiding::{InnerNames, Surroundings, is_inner, written_name};
pub(crate) use locals::{Habits, Locals, evident_globals, have_results_after_semicolon};
pub(crate) use predefined::{Predefined, taken_words};
