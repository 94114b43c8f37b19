//! Help with what is being typed.

pub mod completion;
pub mod signature_help;
