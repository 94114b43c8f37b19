//! What each name in the text stands for. All of this is decided on the tree, before lowering.

mod hiding;
mod locals;
mod mentions;
mod predefined;

pub use hiding::{InnerNames, Surroundings, is_inner, written_name};
pub use locals::{Habits, Locals, evident_globals, have_results_after_semicolon};
pub use predefined::{Predefined, taken_words};
