//! Questions to another solver, and its answers, in SMT-LIB. So far it asks nothing.

use crate::decision::Decision;
use crate::formula::{FormulaId, Formulas};

pub fn script(_: &Formulas, _: FormulaId) -> String {
    "(check-sat)\n".to_owned()
}

pub fn read_answer(_: &mut Formulas, _: FormulaId, _: &str) -> Result<Decision, String> {
    Err("its answer cannot be read".to_owned())
}
