//! Analyses that have no table: they serve the warnings, the lenses and the other analyses.

pub mod findings;
pub mod functions;
mod indirect;
mod initialization;
pub mod registers;
pub mod whole_arrays;

pub use indirect::{indirect_effects, with_indirect_effects};
pub use initialization::{MaybeAssigned, MaybeUnassigned, UnassignedAndUnread};
