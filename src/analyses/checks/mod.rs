//! Analyses that have no table: they serve the warnings, the lenses and the other analyses.

pub(crate) mod findings;
pub(crate) mod functions;
mod indirect;
mod initialization;
pub(crate) mod registers;
pub(crate) mod whole_arrays;

pub(crate) use indirect::indirect_effects;
pub(crate) use initialization::{MaybeAssigned, MaybeUnassigned, UnassignedAndUnread};
