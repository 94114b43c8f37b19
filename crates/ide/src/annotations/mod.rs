//! What an editor shows in and above the text, apart from diagnostics.

pub mod hints;
pub mod hover;
pub mod lenses;
pub mod semantic_tokens;
pub mod ticks;
