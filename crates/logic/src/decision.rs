//! The answers to the question whether a formula is valid, and the check that a formula is small enough to ask about.

use std::fmt;

use base::limits;

use crate::formula::{Formula, FormulaId, Formulas, FunctionId};
use crate::model::Model;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Decision {
    /// It holds for all values of its free symbols.
    Valid,
    /// It has been evaluated in this model, and is false there.
    Invalid(Model),
    Unknown(GaveUp),
}

/// Why there is neither a proof nor a counterexample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GaveUp {
    Operators,
    Depth,
    Work,
    Instances,
    /// No limit was reached, but the method has nothing more to try.
    Incomplete,
}

impl GaveUp {
    /// Such as "the limit of 20,000 operators in a formula".
    pub fn limit_name(self) -> Option<String> {
        let (limit, unit) = match self {
            Self::Operators => (limits::FORMULA_OPERATORS, "operators in a formula"),
            Self::Depth => (limits::FORMULA_DEPTH, "operators inside one another"),
            Self::Work => (limits::DECISION_WORK, "steps for a formula"),
            Self::Instances => (limits::INSTANCE_DEPTH, "rounds of instances and unfoldings"),
            Self::Incomplete => return None,
        };
        let mut digits = limit.to_string();
        for position in (1..digits.len()).rev().skip(2).step_by(3) {
            digits.insert(position, ',');
        }
        Some(format!("the limit of {digits} {unit}"))
    }
}

/// A noun phrase, which can follow "because of".
impl fmt::Display for GaveUp {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.limit_name().as_deref().unwrap_or("a gap in the built-in method"))
    }
}

impl Formulas {
    /// Whether it is safe to recurse on the formula, and on the functions that it needs.
    pub fn check_size(&self, formula: FormulaId) -> Result<(), GaveUp> {
        let check = |part| {
            if self.size(part) > limits::FORMULA_OPERATORS {
                Err(GaveUp::Operators)
            } else if self.depth(part) > limits::FORMULA_DEPTH {
                Err(GaveUp::Depth)
            } else {
                Ok(())
            }
        };
        check(formula)?;
        for function in self.functions_in(formula) {
            check(self[function].domain)?;
            check(self[function].body)?;
        }
        Ok(())
    }

    /// The functions that the formula applies, and those that their definitions apply.
    pub fn functions_in(&self, formula: FormulaId) -> Vec<FunctionId> {
        let (mut found, mut waiting) = (Vec::new(), vec![formula]);
        while let Some(next) = waiting.pop() {
            for part in self.parts(next) {
                if let Formula::Apply(function, _) = self[part]
                    && !found.contains(&function)
                {
                    found.push(function);
                    waiting.extend([self[function].domain, self[function].body]);
                }
            }
        }
        found
    }
}
