//! Writes a formula as a student would.

use crate::formula::{FormulaId, Formulas};

/// An equivalent formula. So far it is the same one.
pub fn simplify(_: &mut Formulas, formula: FormulaId) -> FormulaId {
    formula
}
