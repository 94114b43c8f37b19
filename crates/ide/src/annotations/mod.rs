//! What an editor shows besides diagnostics: inlay hints, hovers, code lenses, semantic tokens, and the ✓ after a
//! proved assertion.

mod conditions;
pub mod hints;
pub mod hover;
pub(crate) mod invariants;
pub mod lenses;
pub mod semantic_tokens;
pub mod ticks;
