//! The value of a formula in a model.
//!
//! A part can be without a value, as a function is outside its domain. The connectives then follow the strong logic of
//! three values (Kleene, *Introduction to Metamathematics*):
//!
//! ```text
//! f(-1) = 0 or true   is true, and   f(-1) = 0 or false   has no value
//! ```

mod quantifiers;

use base::budget::Budget;
use base::limits;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use crate::formula::{Formula, FormulaId, Formulas, FunctionId, Operation, Relation, Sort, SymbolId};
use crate::model::{Model, Value};
use crate::polynomial::Polynomial;

/// `None` if it cannot tell. A division by zero and a negative power count as 0.
pub fn evaluate(formulas: &mut Formulas, formula: FormulaId, model: &Model) -> Option<Value> {
    formulas.check_size(formula).ok()?;
    evaluate_within(formulas, formula, model, &Budget::new(limits::EVALUATION_WORK))
}

/// For a caller whose many evaluations share a budget.
pub fn evaluate_within(formulas: &Formulas, formula: FormulaId, model: &Model, budget: &Budget) -> Option<Value> {
    Evaluator::new(formulas, model, budget).value(formula)
}

pub(crate) struct Evaluator<'a> {
    formulas: &'a Formulas,
    model: &'a Model,
    budget: &'a Budget,
    /// The values of bound symbols and parameters, the innermost last.
    locals: Vec<(SymbolId, Value)>,
    /// Without these, Fibonacci's function would take exponential time.
    calls: FxHashMap<(FunctionId, Vec<Value>), Value>,
    depth: usize,
    /// It has divided by zero, or taken a negative power.
    pub used_undefined: bool,
}

impl<'a> Evaluator<'a> {
    pub fn new(formulas: &'a Formulas, model: &'a Model, budget: &'a Budget) -> Self {
        Self {
            formulas,
            model,
            budget,
            locals: Vec::new(),
            calls: FxHashMap::default(),
            depth: 0,
            used_undefined: false,
        }
    }

    pub fn value(&mut self, formula: FormulaId) -> Option<Value> {
        self.budget.spend(1);
        if self.budget.is_spent() || self.depth > 2 * limits::FORMULA_DEPTH {
            return None;
        }
        self.depth += 1;
        let value = self.value_by_operator(formula);
        self.depth -= 1;
        value
    }

    pub fn truth(&mut self, formula: FormulaId) -> Option<bool> {
        match self.value(formula)? {
            Value::Truth(truth) => Some(truth),
            _ => None,
        }
    }

    fn integer(&mut self, formula: FormulaId) -> Option<BigInt> {
        match self.value(formula)? {
            Value::Integer(integer) => Some(integer),
            _ => None,
        }
    }

    fn value_by_operator(&mut self, formula: FormulaId) -> Option<Value> {
        use Value::{Integer, Truth};
        Some(match self.formulas[formula] {
            Formula::Number(ref number) => Integer(number.clone()),
            Formula::Truth(truth) => Truth(truth),
            Formula::Symbol(symbol) => self.symbol(symbol),
            Formula::Negation(operand) => Integer(-self.integer(operand)?),
            Formula::Absolute(operand) => Integer(self.integer(operand)?.abs()),
            Formula::Arithmetic(left, operation, right) => Integer(self.arithmetic(left, operation, right)?),
            Formula::Comparison(left, relation, right) => Truth(self.comparison(left, relation, right)?),
            Formula::Not(operand) => Truth(!self.truth(operand)?),
            Formula::And(left, right) => Truth(!self.either_is(left, false, right, false)?),
            Formula::Or(left, right) => Truth(self.either_is(left, true, right, true)?),
            Formula::Implies(left, right) => Truth(self.either_is(left, false, right, true)?),
            Formula::Equivalent(left, right) => Truth(self.truth(left)? == self.truth(right)?),
            Formula::Conditional(condition, first, second) => {
                let chosen = if self.truth(condition)? { first } else { second };
                self.value(chosen)?
            }
            Formula::Select(array, index) => Integer(self.cell(array, index)?),
            Formula::Store(array, index, value) => self.store(array, index, value)?,
            Formula::Apply(function, ref arguments) => self.apply(function, arguments)?,
            Formula::Quantified(quantifier, bound, body) => Truth(self.quantified(quantifier, bound, body)?),
        })
    }

    fn lookup(&self, symbol: SymbolId) -> Option<&Value> {
        let local = self.locals.iter().rfind(|(local, _)| *local == symbol);
        local.map(|(_, value)| value).or_else(|| self.model.get(symbol))
    }

    fn symbol(&self, symbol: SymbolId) -> Value {
        let value = self.lookup(symbol);
        if let Some(Value::Array(array)) = value {
            self.budget.spend(array.cells.len());
        }
        value.map_or_else(|| Value::zero(self.formulas[symbol].sort), Value::clone)
    }

    fn either_is(&mut self, left: FormulaId, for_left: bool, right: FormulaId, for_right: bool) -> Option<bool> {
        let left = self.truth(left);
        if left == Some(for_left) || self.truth(right)? == for_right {
            return Some(true);
        }
        left.map(|_| false)
    }

    fn comparison(&mut self, left: FormulaId, relation: Relation, right: FormulaId) -> Option<bool> {
        match (self.value(left)?, self.value(right)?) {
            (Value::Integer(left), Value::Integer(right)) => Some(relation.holds(&left, &right)),
            (Value::Array(left), Value::Array(right)) => Some(left.is_like(&right) == (relation == Relation::Equal)),
            _ => None,
        }
    }

    fn arithmetic(&mut self, left: FormulaId, operation: Operation, right: FormulaId) -> Option<BigInt> {
        let (left, right) = (self.integer(left)?, self.integer(right)?);
        self.budget.spend((left.bits() + right.bits()) as usize / 64);
        let is_undefined = match operation {
            Operation::Divide | Operation::Remainder => right.is_zero(),
            Operation::Power => right.is_negative(),
            _ => false,
        };
        if is_undefined {
            self.used_undefined = true;
            return Some(BigInt::ZERO);
        }
        Some(match operation {
            Operation::Add => left + right,
            Operation::Subtract => left - right,
            Operation::Multiply if left.bits() + right.bits() > limits::CONSTANT_BITS => return None,
            Operation::Multiply => left * right,
            Operation::Divide => left / right,
            Operation::Remainder => left % right,
            Operation::Power => Polynomial::number(left).power(&right)?.constant,
            Operation::Minimum => left.min(right),
            Operation::Maximum => left.max(right),
        })
    }

    /// It reads through the writes, so that no array is copied.
    fn cell(&mut self, mut array: FormulaId, index: FormulaId) -> Option<BigInt> {
        let index = self.integer(index)?;
        while let Formula::Store(before, changed, value) = self.formulas[array] {
            if self.integer(changed)? == index {
                return self.integer(value);
            }
            array = before;
        }
        let read = |array: &Value| match array {
            Value::Array(array) => Some(array.get(&index).clone()),
            _ => None,
        };
        match self.formulas[array] {
            Formula::Symbol(symbol) => read(self.lookup(symbol).unwrap_or(&Value::zero(Sort::Array))),
            _ => read(&self.value(array)?),
        }
    }

    fn store(&mut self, array: FormulaId, index: FormulaId, value: FormulaId) -> Option<Value> {
        let Value::Array(mut array) = self.value(array)? else {
            return None;
        };
        array.cells.insert(self.integer(index)?, self.integer(value)?);
        Some(Value::Array(array))
    }

    fn apply(&mut self, function: FunctionId, arguments: &[FormulaId]) -> Option<Value> {
        let arguments: Option<Vec<Value>> = arguments.iter().map(|&it| self.value(it)).collect();
        let call = (function, arguments?);
        if let Some(known) = self.calls.get(&call) {
            return Some(known.clone());
        }
        let (function, outer) = (&self.formulas[function], self.locals.len());
        let parameters = function.parameters.iter().copied();
        self.locals.extend(parameters.zip(call.1.iter().cloned()));
        let value = match self.truth(function.domain) {
            Some(true) => self.value(function.body),
            _ => None,
        };
        self.locals.truncate(outer);
        self.calls.insert(call, value.clone()?);
        value
    }
}
