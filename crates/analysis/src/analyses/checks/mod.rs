//! Analyses that have no table of IN and OUT sets. They serve the warnings, the editor and the other analyses.

pub mod findings;
pub mod functions;
mod indirect;
mod initialization;
pub mod registers;
pub mod whole_arrays;

pub use indirect::{indirect_effects, with_indirect_effects};
pub use initialization::{MaybeAssigned, MaybeUnassigned, UnassignedAndUnread};
