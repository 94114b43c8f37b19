//! Questions to another solver, and its answers, in SMT-LIB (Barrett, Fontaine and Tinelli, *The SMT-LIB Standard*).

mod expression;
mod names;
mod read;
mod values;
mod write;

pub use read::read_answer;
pub use write::script;
