//! Evaluates the expressions of a model. Their operands run from left to right.

use num_bigint::BigInt;
use num_traits::Signed;
use semantics::interpreter::World;

use super::{EarlyEnd, ModelRun};
use crate::model::{Call, Expr, Name};

#[derive(Clone, PartialEq)]
pub(super) enum ModelValue {
    Number(BigInt),
    Pointer { frame: usize, name: Name },
}

const ZERO: ModelValue = ModelValue::Number(BigInt::ZERO);

fn truth(holds: bool) -> ModelValue {
    ModelValue::Number(u8::from(holds).into())
}

impl std::fmt::Display for ModelValue {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Number(number) => write!(out, "{number}"),
            Self::Pointer { name, .. } => write!(out, "&{name}"),
        }
    }
}

impl ModelValue {
    pub fn is_true(&self) -> bool {
        *self != ZERO
    }

    pub fn number(self) -> Result<BigInt, EarlyEnd> {
        match self {
            Self::Number(number) => Ok(number),
            Self::Pointer { .. } => Err(EarlyEnd::Failure),
        }
    }

    pub fn apply(self, operator: &str, right: Self) -> Result<Self, EarlyEnd> {
        if matches!(operator, "==" | "!=") {
            return Ok(truth((self == right) == (operator == "==")));
        }
        let (left, right) = (self.number()?, right.number()?);
        Ok(match operator {
            _ if left.bits() + right.bits() > 2_000 => return Err(EarlyEnd::TooLong),
            "/" | "%" if right == BigInt::ZERO => return Err(EarlyEnd::Failure),
            "^" if right.is_negative() => return Err(EarlyEnd::Failure),
            "^" if &right * left.bits().max(1) > BigInt::from(2_000) => return Err(EarlyEnd::TooLong),
            "^" => Self::Number(std::iter::repeat_n(left, right.try_into().unwrap()).product()),
            "+" => Self::Number(left + right),
            "-" => Self::Number(left - right),
            "*" => Self::Number(left * right),
            "/" => Self::Number(left / right),
            "%" => Self::Number(left % right),
            "<" => truth(left < right),
            "<=" => truth(left <= right),
            ">" => truth(left > right),
            _ => truth(left >= right),
        })
    }
}

impl ModelRun<'_> {
    pub(super) fn evaluate(&mut self, expression: &Expr) -> Result<ModelValue, EarlyEnd> {
        Ok(match expression {
            Expr::Number(number) => ModelValue::Number((*number).into()),
            Expr::Variable(_) | Expr::Cell(_) | Expr::Unary("*", _) => {
                let operand = self.operand_of(expression)?;
                self.load(expression, operand)?
            }
            Expr::Unary("&", variable) => self.operand_of(variable)?,
            Expr::Unary("!", operand) => truth(!self.evaluate(operand)?.is_true()),
            Expr::Unary(_, operand) => ModelValue::Number(-self.evaluate(operand)?.number()?),
            Expr::Binary(left, "&&", right) => truth(self.evaluate(left)?.is_true() && self.evaluate(right)?.is_true()),
            Expr::Binary(left, "||", right) => truth(self.evaluate(left)?.is_true() || self.evaluate(right)?.is_true()),
            Expr::Binary(left, "=>", right) => {
                truth(!self.evaluate(left)?.is_true() || self.evaluate(right)?.is_true())
            }
            Expr::Binary(left, "<=>", right) => {
                truth(self.evaluate(left)?.is_true() == self.evaluate(right)?.is_true())
            }
            Expr::Binary(left, operator, right) => self.evaluate(left)?.apply(operator, self.evaluate(right)?)?,
            Expr::Conditional(operands) => {
                let [condition, then, otherwise] = &**operands;
                let holds = self.evaluate(condition)?.is_true();
                self.evaluate(if holds { then } else { otherwise })?
            }
            Expr::Predefined(name, operands) => {
                let first = self.evaluate(&operands[0])?;
                let second = operands.get(1).map(|it| self.evaluate(it)).transpose()?;
                ModelValue::Number(match (*name, first.number()?, second) {
                    ("min", first, Some(second)) => first.min(second.number()?),
                    (_, first, Some(second)) => first.max(second.number()?),
                    (_, only, None) => only.abs(),
                })
            }
            Expr::Call(call) => {
                let frame = self.call(call)?;
                self.returned_in(frame).unwrap_or(ZERO)
            }
            // The script is asked just what the interpreter asks it, so that both get the same numbers.
            Expr::Choice => truth(self.script.choose()),
            Expr::Any if self.script.draw(4) == 0 => ZERO,
            Expr::Any => ModelValue::Number(BigInt::from(self.script.draw(201)) - 100),
            Expr::Between(low, high) => {
                let (low, high) = (self.evaluate(low)?, self.evaluate(high)?);
                let (low, high) = (low.number()?, high.number()?);
                if low > high {
                    return Err(EarlyEnd::Failure);
                }
                let count = u64::try_from(high - &low + 1).map_err(|_| EarlyEnd::TooLong)?;
                ModelValue::Number(low + self.script.draw(count))
            }
        })
    }

    /// Gives the number of the callee's frame.
    pub(super) fn call(&mut self, call: &Call) -> Result<usize, EarlyEnd> {
        let (routine, mut arguments) = (&self.model.procedures[call.callee], Vec::new());
        for value in &call.values {
            arguments.push(self.evaluate(value)?);
        }
        let frame = self.invoke(routine, arguments)?;
        self.copy_out(frame, &routine.results, &call.results);
        Ok(frame)
    }

    pub(super) fn copy_out(&mut self, frame: usize, results: &[Name], targets: &[Name]) {
        for (result, target) in results.iter().zip(targets) {
            self.assign(target, self.frames[frame].values.get(result).cloned());
        }
    }

    fn frame_of(&self, name: Name) -> usize {
        if self.frames[self.current].locals.contains(&name) {
            self.current
        } else {
            0
        }
    }

    pub(super) fn assign(&mut self, name: Name, value: Option<ModelValue>) {
        let frame = self.frame_of(name);
        match value {
            Some(value) => self.frames[frame].values.insert(name, value),
            None => self.frames[frame].values.remove(name),
        };
    }

    /// Evaluates the part of a target that locates it: the index of `A[i]`, or the pointer of `*p`.
    pub(super) fn operand_of(&mut self, place: &Expr) -> Result<ModelValue, EarlyEnd> {
        match place {
            Expr::Variable(name) => Ok(ModelValue::Pointer {
                frame: self.frame_of(name),
                name,
            }),
            Expr::Cell(operand) | Expr::Unary("*", operand) => self.evaluate(operand),
            _ => unreachable!("{place:?} is no place"),
        }
    }

    pub(super) fn load(&self, place: &Expr, operand: ModelValue) -> Result<ModelValue, EarlyEnd> {
        let value = match (place, operand) {
            (Expr::Cell(_), index) => self.memory.get(&index.number()?).cloned().map(ModelValue::Number),
            (_, ModelValue::Pointer { frame, name }) if !self.frames[frame].has_ended => {
                self.frames[frame].values.get(name).cloned()
            }
            _ => return Err(EarlyEnd::Failure),
        };
        if value.is_none() && self.is_in_specification {
            return Err(EarlyEnd::Unclear);
        }
        Ok(value.unwrap_or(ZERO))
    }

    pub(super) fn store(&mut self, place: &Expr, operand: ModelValue, value: ModelValue) -> Result<(), EarlyEnd> {
        match (place, operand) {
            (Expr::Cell(_), index) => _ = self.memory.insert(index.number()?, value.number()?),
            (_, ModelValue::Pointer { frame, name }) if !self.frames[frame].has_ended => {
                self.frames[frame].values.insert(name, value);
            }
            _ => return Err(EarlyEnd::Failure),
        }
        Ok(())
    }
}
