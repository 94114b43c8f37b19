//! Help while the user types: completion of the current word, and the parameters of the procedure that is being called.

pub mod completion;
pub mod signature_help;
