//! Evaluates a term beside a run or without one, as for a watch in the debugger. It changes nothing.

use super::Value;
use crate::hir::{LoneTerm, Operator, Term, TermId};
use crate::ir::arithmetic;

/// Why a term has no value.
#[derive(Debug, PartialEq, Eq)]
pub enum Undefined {
    DivisionByZero,
    TooLarge,
    Other(&'static str),
}

/// Gives the value of a variable, an address, a cell or a `*p`. The last two come with the value of their operand.
pub(crate) type Memory<'a> = dyn Fn(Term, Value) -> Result<Option<Value>, Undefined> + 'a;

impl LoneTerm {
    /// `None` for a variable or a cell that has no value. Two operands may have `most_bits` together.
    pub fn value(&self, most_bits: u64, memory: &Memory) -> Result<Option<Value>, Undefined> {
        self.value_of(self.root, most_bits, memory)
    }

    fn value_of(&self, term: TermId, most_bits: u64, memory: &Memory) -> Result<Option<Value>, Undefined> {
        // As in a run, an operand without a value is 0.
        let operand = |it| Ok(self.value_of(it, most_bits, memory)?.unwrap_or(Value::ZERO));
        let value = match self.terms[term] {
            Term::Number(number) => self.terms[number].clone().into(),
            Term::Boolean(truth) => truth.into(),
            Term::Not(inner) => (!operand(inner)?.is_true()).into(),
            Term::Negation(inner) => calculate(&Value::ZERO, Operator::Subtract, &operand(inner)?, most_bits)?,
            Term::Binary(left, operator, right) => {
                let left = operand(left)?;
                match arithmetic::short_circuit(left.is_true(), operator) {
                    Some(decided) => decided.into(),
                    None => calculate(&left, operator, &operand(right)?, most_bits)?,
                }
            }
            place @ (Term::Cell(_, inner) | Term::Load(inner)) => return memory(place, operand(inner)?),
            other => return memory(other, Value::ZERO),
        };
        Ok(Some(value))
    }
}

fn calculate(left: &Value, operator: Operator, right: &Value, most_bits: u64) -> Result<Value, Undefined> {
    match (left.integer(), operator, right.integer()) {
        (_, Operator::Equal, _) => Ok((left == right).into()),
        (_, Operator::NotEqual, _) => Ok((left != right).into()),
        (_, Operator::And | Operator::Or, _) => Ok(right.is_true().into()),
        (Some(left), _, Some(right)) if left.bits() + right.bits() > most_bits => Err(Undefined::TooLarge),
        (Some(left), _, Some(right)) => {
            let result = arithmetic::apply(&left, operator, &right);
            result.map(Value::from).ok_or(Undefined::DivisionByZero)
        }
        _ => Err(Undefined::Other("pointers can only be equal or not")),
    }
}
