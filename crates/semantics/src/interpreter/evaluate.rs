//! Evaluates expressions by recursion, from left to right, and finds the variable or cell that a target names.

use base::limits;
use num_bigint::BigInt;
use num_traits::Signed;

use super::{Cause, Failure, Location, Machine, OutOfBounds, Undefined, Value};
use crate::ir::{ArrayId, Body, Expr, ExprId, Operator, Place, Precedence, Size, arithmetic};

fn truth(value: bool) -> Value {
    value.into()
}

impl<'a> Machine<'a> {
    pub(super) fn evaluate(&mut self, body: &'a Body, expr: ExprId) -> Result<Value, Failure> {
        Ok(match body[expr] {
            Expr::Variable(variable) if let Some(value) = self.store.variable(variable) => value.clone(),
            Expr::Number(number) if let Ok(small) = i64::try_from(&body[number]) => Value::Small(small),
            Expr::Variable(variable) if self.is_logical(variable) => return Err(Undefined::AnyValue.into()),
            Expr::Variable(variable) => self.read(&self.store.locate(variable)),
            Expr::Number(number) => Value::from(body[number].clone()),
            Expr::Boolean(value) => truth(value),
            Expr::Negation(operand) => Value::from(-self.integer(body, operand, "negated")?),
            Expr::Not(operand) => truth(!self.evaluate(body, operand)?.is_true()),
            Expr::Binary(left, operator, right) => self.binary(body, left, operator, right)?,
            Expr::Address(variable) => Value::Pointer(self.store.address(variable)),
            Expr::Load(pointer) => self.follow(body, pointer).map(|location| self.read(&location))?,
            Expr::Cell(array, _) if self.is_logical(body[array].variable) => return Err(Undefined::AnyValue.into()),
            Expr::Cell(array, index) => self.cell(body, array, index).map(|location| self.read(&location))?,
            Expr::Read => Value::from(self.world.read()?),
            Expr::Choice => truth(self.world.any_truth(self.point())),
            Expr::Any => Value::from(self.world.any_number(self.point())),
            Expr::Between(low, high) => {
                let low = self.integer(body, low, "a bound")?;
                let high = self.integer(body, high, "a bound")?;
                Value::from(self.world.any_between(self.point(), low, high)?)
            }
            Expr::Conditional(condition, then) => {
                let holds = self.evaluate(body, condition)?.is_true();
                self.evaluate(body, if holds { then } else { expr.last_operand() })?
            }
            Expr::Absolute(operand) => Value::from(self.integer(body, operand, "used in arithmetic")?.abs()),
            Expr::Minimum(left, right) => Value::from(self.choose_of_two(body, left, right, Ord::min)?),
            Expr::Maximum(left, right) => Value::from(self.choose_of_two(body, left, right, Ord::max)?),
            Expr::Old(variable) => self.old_value(variable)?,
            Expr::Formula { term, .. } => self.value_of_formula(term)?,
        })
    }

    fn binary(&mut self, body: &'a Body, left: ExprId, operator: Operator, right: ExprId) -> Result<Value, Failure> {
        let left = self.evaluate(body, left)?;
        if let Some(decided) = arithmetic::short_circuit(left.is_true(), operator) {
            return Ok(truth(decided));
        }
        let value = self.evaluate(body, right)?;
        if let (&Value::Small(left), &Value::Small(value), false) = (&left, &value, self.reports_operands)
            && let Some(result) = arithmetic::apply_small(left, operator, value)
        {
            return Ok(Value::Small(result));
        }
        match (left, operator, value) {
            (left, _, value) if let (Some(left), Some(value)) = (left.integer(), value.integer()) => {
                if self.reports_operands && (operator.divides() || operator == Operator::Power) {
                    self.world.measure(body.id, right, &value, &BigInt::ZERO);
                } else if self.reports_operands && operator.precedence() == Precedence::Comparison {
                    self.world.measure(body.id, right, &left, &value);
                }
                let result = self.calculate(&left, operator, &value)?;
                result.map(Value::from).ok_or_else(|| match operator {
                    Operator::Power => Failure::new(Cause::NegativeExponent { exponent: right }, "negative exponent"),
                    _ => Failure::new(Cause::DivisionByZero { divisor: right }, "division by zero"),
                })
            }
            (left, Operator::Equal, right) => Ok(truth(left == right)),
            (left, Operator::NotEqual, right) => Ok(truth(left != right)),
            (_, Operator::And | Operator::Or | Operator::Implies, right) => Ok(truth(right.is_true())),
            (left, Operator::Equivalent, right) => Ok(truth(left.is_true() == right.is_true())),
            _ if operator.is_arithmetic() => Err("a pointer cannot be used in arithmetic".to_owned().into()),
            _ => Err("pointers have no order; they can only be equal or not"
                .to_owned()
                .into()),
        }
    }

    /// `None` for a division by zero or a negative exponent.
    #[inline]
    fn calculate(&mut self, left: &BigInt, operator: Operator, right: &BigInt) -> Result<Option<BigInt>, Failure> {
        let (left_words, right_words) = (left.bits() / 64, right.bits() / 64);
        let is_quadratic = operator == Operator::Multiply || operator.divides();
        self.work += left_words + right_words + if is_quadratic { left_words * right_words / 4 } else { 0 };
        if self.work
            > self
                .max_steps
                .max(limits::RUN_STEPS)
                .saturating_mul(limits::RUN_WORK_PER_STEP)
        {
            return Err(Failure::limit(
                "the run was stopped after too much arithmetic on very large numbers".to_owned(),
            ));
        }
        let too_large = |bits| Failure::limit(format!("the run was stopped because a number grew past {bits} bits"));
        if arithmetic::is_too_large(left, operator, right, self.most_bits) {
            return Err(too_large(self.most_bits));
        }
        let result = arithmetic::apply(left, operator, right);
        let bits = result.as_ref().map_or(0, BigInt::bits);
        if operator == Operator::Power {
            self.work += (bits / 64).pow(2) / 4;
        }
        if bits > self.most_bits {
            return Err(too_large(self.most_bits));
        }
        Ok(result)
    }

    fn choose_of_two(
        &mut self,
        body: &'a Body,
        left: ExprId,
        right: ExprId,
        choose: fn(BigInt, BigInt) -> BigInt,
    ) -> Result<BigInt, Failure> {
        match (
            self.evaluate(body, left)?.integer(),
            self.evaluate(body, right)?.integer(),
        ) {
            (Some(left), Some(right)) => Ok(choose(left, right)),
            _ => Err("a pointer cannot be used in arithmetic".to_owned().into()),
        }
    }

    fn integer(&mut self, body: &'a Body, expr: ExprId, usage: &str) -> Result<BigInt, Failure> {
        self.evaluate(body, expr)?
            .integer()
            .ok_or_else(|| format!("a pointer cannot be {usage}").into())
    }

    pub(super) fn locate(&mut self, body: &'a Body, place: Place) -> Result<Location<'a>, Failure> {
        match place {
            Place::Variable(variable) => Ok(self.store.locate(variable)),
            Place::Cell(array, index) => self.cell(body, array, index),
            Place::Pointee(pointer) => self.follow(body, pointer),
        }
    }

    fn cell(&mut self, body: &'a Body, array: ArrayId, expr: ExprId) -> Result<Location<'a>, Failure> {
        let depth = if body[array].is_local { self.store.depth() } else { 0 };
        let index = self.integer(body, expr, "an index")?;
        self.check_index(body, array, expr, &index);
        Ok(Location::Cell {
            depth,
            array: &body[array].name,
            index,
        })
    }

    /// Records an index beyond the declared size. The run goes on, because an array has a cell for every integer.
    fn check_index(&mut self, body: &Body, array: ArrayId, expr: ExprId, index: &BigInt) {
        let size = match self.sizes.of(body, array) {
            _ if self.is_in_formula() => return,
            Some(Size::Number(size)) => size.clone(),
            Some(&Size::Variable(variable)) if let Some(size) = self.value(variable).and_then(Value::integer) => size,
            _ => return,
        };
        if self.reports_operands {
            self.world.measure(body.id, expr, index, &size);
        }
        if *index < BigInt::ZERO || *index >= size {
            let point = self.point();
            self.out_of_bounds
                .entry((body.id, expr))
                .or_insert_with(|| OutOfBounds {
                    point,
                    expr,
                    array: self.program.names.written(body[array].variable).into(),
                    index: index.clone(),
                    size,
                });
        }
    }

    fn follow(&mut self, body: &'a Body, pointer: ExprId) -> Result<Location<'a>, Failure> {
        match self.evaluate(body, pointer)? {
            Value::Pointer(address) if self.store.is_alive(address) => Ok(Location::Variable(address)),
            Value::Pointer(address) => {
                let name = self.program.names.of(address.variable);
                Err(format!("this pointer points to `{name}`, a local of a call that has returned").into())
            }
            number => Err(format!(
                "`*` needs a pointer, but this is the number {}",
                base::text::abbreviate(&number.show(&self.program.names), 20)
            )
            .into()),
        }
    }
}
