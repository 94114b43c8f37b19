//! The typed view of the tree. Spellings end here: each construct has one shape, however it was written.

mod declarations;
mod expressions;
mod labels;
mod statements;

pub use declarations::*;
pub use expressions::*;
pub use labels::*;
pub use statements::*;
