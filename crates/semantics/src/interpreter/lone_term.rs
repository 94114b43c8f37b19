//! Evaluates a term that is no part of the program, such as a watch in the debugger. The caller supplies the values of
//! variables and cells, and nothing is changed. `formulas.rs` uses the same code for its operators.

use num_bigint::BigInt;
use num_traits::Signed;

use super::Value;
use crate::hir::{LoneTerm, Operator, Term, TermId, Terms};
use crate::ir::arithmetic;

/// Why a term has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undefined {
    DivisionByZero,
    TooLarge,
    /// It has a name that occurs only in specifications.
    AnyValue,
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
        match self.terms[term] {
            place @ (Term::Cell(_, inner) | Term::Load(inner)) => memory(place, operand(inner)?),
            place @ (Term::Variable(_) | Term::Address(_)) => memory(place, Value::ZERO),
            _ => operate(&self.terms, term, most_bits, operand).map(Some),
        }
    }
}

/// The value of a term that depends on nothing but its operands.
pub(super) fn operate(
    terms: &Terms,
    term: TermId,
    most_bits: u64,
    mut operand: impl FnMut(TermId) -> Result<Value, Undefined>,
) -> Result<Value, Undefined> {
    Ok(match terms[term] {
        Term::Number(number) => terms[number].clone().into(),
        Term::Boolean(truth) => truth.into(),
        Term::Null => Value::ZERO,
        Term::Not(inner) => (!operand(inner)?.is_true()).into(),
        Term::Negation(inner) => (-integer(&operand(inner)?)?).into(),
        Term::Absolute(inner) => integer(&operand(inner)?)?.abs().into(),
        Term::Minimum(left, right) => integer(&operand(left)?)?.min(integer(&operand(right)?)?).into(),
        Term::Maximum(left, right) => integer(&operand(left)?)?.max(integer(&operand(right)?)?).into(),
        Term::Conditional(condition, then, otherwise) => {
            let holds = operand(condition)?.is_true();
            operand(if holds { then } else { otherwise })?
        }
        Term::Binary(left, operator, right) => {
            let left = operand(left)?;
            match arithmetic::short_circuit(left.is_true(), operator) {
                Some(decided) => decided.into(),
                None => calculate(&left, operator, &operand(right)?, most_bits)?,
            }
        }
        _ => return Err(Undefined::Other("it takes input or draws a number")),
    })
}

pub(super) fn integer(value: &Value) -> Result<BigInt, Undefined> {
    value
        .integer()
        .ok_or(Undefined::Other("pointers can only be equal or not"))
}

fn calculate(left: &Value, operator: Operator, right: &Value, most_bits: u64) -> Result<Value, Undefined> {
    match operator {
        Operator::Equal => return Ok((left == right).into()),
        Operator::NotEqual => return Ok((left != right).into()),
        Operator::And | Operator::Or | Operator::Implies => return Ok(right.is_true().into()),
        Operator::Equivalent => return Ok((left.is_true() == right.is_true()).into()),
        _ => {}
    }
    let (left, right) = (integer(left)?, integer(right)?);
    if left.bits() + right.bits() > most_bits || arithmetic::is_too_large(&left, operator, &right, most_bits) {
        return Err(Undefined::TooLarge);
    }
    match arithmetic::apply(&left, operator, &right) {
        Some(result) => Ok(result.into()),
        None if operator == Operator::Power => Err(Undefined::Other("an exponent is negative")),
        None => Err(Undefined::DivisionByZero),
    }
}

impl Undefined {
    pub fn reason(self) -> &'static str {
        match self {
            Self::DivisionByZero => "it divides by zero",
            Self::TooLarge => "it takes too much work",
            Self::AnyValue => "it has a name that stands for any value",
            Self::Other(reason) => reason,
        }
    }
}
