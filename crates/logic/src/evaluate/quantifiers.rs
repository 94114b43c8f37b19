//! The value of a quantified formula in a model.
//!
//! An *exception* is a value of the bound symbol that makes the body of `forall` false, or that of `exists` true.
//! Mostly a guard confines the exceptions to a range, whose values are then tried one by one:
//!
//! ```text
//! forall j, k. 0 <= j < k < n => A[j] <= A[k]   with n = 4   needs only j = 0, 1, 2
//! ```
//!
//! The range comes from propagating bounds (Apt, *Principles of Constraint Programming*, chapter 6). Without one, the
//! solver is asked.

use base::collections::Id;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use super::Evaluator;
use crate::formula::{Formula, FormulaId, Operation, Quantifier, Relation, Sort, SymbolId};
use crate::model::{Model, Value};
use crate::polynomial::{Polynomial, Variable};
use crate::solver::{Outcome, solve};

/// A longer range is treated like an infinite one.
const LONGEST_RANGE: u32 = 1_000;
/// Without a range, these are tried first.
const LIKELY_EXCEPTIONS: [i32; 5] = [0, 1, -1, 2, 3];
const SOLVER_WORK: usize = 30_000;
/// The solver needs as much of the stack as so many operators.
const SOLVER_DEPTH: usize = 100;

/// What every exception satisfies.
struct Guard {
    /// The symbol of the quantifier, and of those inside it. A position here is the number of a variable.
    symbols: Vec<SymbolId>,
    /// Each is linear, and at least 0.
    constraints: Vec<Polynomial>,
}

#[derive(Clone, Default)]
struct Range {
    least: Option<BigInt>,
    greatest: Option<BigInt>,
}

impl Evaluator<'_> {
    pub(super) fn quantified(&mut self, quantifier: Quantifier, bound: SymbolId, body: FormulaId) -> Option<bool> {
        let exceptional = quantifier == Quantifier::Exists;
        Some(self.has_exception(bound, body, exceptional)? == exceptional)
    }

    fn has_exception(&mut self, bound: SymbolId, body: FormulaId, exceptional: bool) -> Option<bool> {
        if self.formulas[bound].sort == Sort::Integer {
            let mut guard = Guard {
                symbols: vec![bound],
                constraints: Vec::new(),
            };
            self.collect_guard(body, exceptional, &mut guard);
            let range = guard.range();
            if let (Some(least), Some(greatest)) = (range.least, range.greatest)
                && &greatest - &least < LONGEST_RANGE.into()
            {
                let mut found = Some(false);
                for value in (0u32..).map(|offset| &least + offset).take_while(|it| *it <= greatest) {
                    match self.truth_with(bound, Value::Integer(value), body) {
                        Some(truth) if truth == exceptional => return Some(true),
                        Some(_) => {}
                        None if self.budget.is_spent() => return None,
                        None => found = None,
                    }
                }
                return found;
            }
            for value in LIKELY_EXCEPTIONS {
                if self.truth_with(bound, Value::Integer(value.into()), body) == Some(exceptional) {
                    return Some(true);
                }
            }
        }
        self.depth += SOLVER_DEPTH;
        let found = self.solve_for_exception(bound, body, exceptional);
        self.depth -= SOLVER_DEPTH;
        found
    }

    /// With the values of the other symbols put in, the solver can show that there is none, or propose one.
    fn solve_for_exception(&mut self, bound: SymbolId, body: FormulaId, exceptional: bool) -> Option<bool> {
        let (formulas, budget) = (self.formulas, self.budget);
        let others = formulas.free_symbols(body).into_iter().filter(|&it| it != bound);
        let known: Vec<_> = others.map(|symbol| (symbol, self.symbol(symbol))).collect();
        let mut is_exception = |model: Model| {
            let value = model.get(bound).cloned().unwrap_or(Value::zero(formulas[bound].sort));
            (self.truth_with(bound, value, body)? == exceptional).then_some(())
        };
        match budget.lend(SOLVER_WORK, |budget| {
            solve(formulas, body, exceptional, &known, budget, &mut is_exception)
        }) {
            Outcome::Impossible => Some(false),
            Outcome::Possible(()) => Some(true),
            Outcome::Unknown(_) => None,
        }
    }

    fn truth_with(&mut self, bound: SymbolId, value: Value, body: FormulaId) -> Option<bool> {
        self.locals.push((bound, value));
        let truth = self.truth(body);
        self.locals.pop();
        truth
    }

    /// Adds comparisons that hold whenever the formula has this truth value.
    fn collect_guard(&mut self, formula: FormulaId, truth: bool, guard: &mut Guard) {
        let (mut waiting, mut inner) = (vec![(formula, truth)], None);
        while let Some((formula, truth)) = waiting.pop() {
            self.budget.spend(1);
            match self.formulas[formula] {
                Formula::Not(operand) => waiting.push((operand, !truth)),
                Formula::And(left, right) if truth => waiting.extend([(left, true), (right, true)]),
                Formula::Or(left, right) if !truth => waiting.extend([(left, false), (right, false)]),
                Formula::Implies(left, right) if !truth => waiting.extend([(left, true), (right, false)]),
                Formula::Quantified(_, bound, body) => inner = Some((bound, body, truth)),
                Formula::Comparison(left, relation, right) => {
                    let (Some(left), Some(right)) = (self.linear(left, guard), self.linear(right, guard)) else {
                        continue;
                    };
                    let (above, below) = (&left - &right, &right - &left);
                    match if truth { relation } else { relation.negated() } {
                        Relation::Equal => guard.constraints.extend([above, below]),
                        Relation::NotEqual => {}
                        Relation::Less => guard.constraints.push(below.plus(-1)),
                        Relation::LessEqual => guard.constraints.push(below),
                        Relation::Greater => guard.constraints.push(above.plus(-1)),
                        Relation::GreaterEqual => guard.constraints.push(above),
                    }
                }
                _ => {}
            }
        }
        // This comes last, since its symbol may hide one of the same name.
        if let Some((bound, body, truth)) = inner {
            guard.symbols.push(bound);
            self.collect_guard(body, truth, guard);
        }
    }

    /// The term as a linear function of the guard's symbols.
    fn linear(&mut self, term: FormulaId, guard: &Guard) -> Option<Polynomial> {
        self.budget.spend(4);
        match self.formulas[term] {
            Formula::Symbol(symbol) if self.formulas[symbol].sort == Sort::Integer => {
                match guard.symbols.iter().rposition(|&it| it == symbol) {
                    Some(position) => Some(Polynomial::of(Variable::from_index(position))),
                    None => self.integer(term).map(Polynomial::number),
                }
            }
            Formula::Negation(operand) => Some(-&self.linear(operand, guard)?),
            Formula::Arithmetic(left, Operation::Add, right) => {
                Some(&self.linear(left, guard)? + &self.linear(right, guard)?)
            }
            Formula::Arithmetic(left, Operation::Subtract, right) => {
                Some(&self.linear(left, guard)? - &self.linear(right, guard)?)
            }
            Formula::Arithmetic(left, Operation::Multiply, right) => {
                let product = self.linear(left, guard)?.times(&self.linear(right, guard)?)?;
                (product.degree() <= 1).then_some(product)
            }
            Formula::Number(ref number) => Some(Polynomial::number(number.clone())),
            _ => {
                self.budget.spend(self.formulas.size(term));
                let free = self.formulas.free_symbols(term);
                if free.iter().any(|symbol| guard.symbols.contains(symbol)) {
                    return None;
                }
                self.integer(term).map(Polynomial::number)
            }
        }
    }
}

impl Guard {
    /// The range of the first symbol.
    fn range(&self) -> Range {
        let mut ranges = vec![Range::default(); self.symbols.len()];
        // Each round takes a bound one link further along a chain such as `i < j < k < n`.
        for _ in 0..self.symbols.len().min(4) {
            for constraint in &self.constraints {
                for variable in constraint.variables() {
                    narrow(&mut ranges, variable, constraint);
                }
            }
        }
        ranges.swap_remove(0)
    }
}

/// From `c * variable + rest >= 0` and the greatest value of the rest follows a bound on the variable.
fn narrow(ranges: &mut [Range], variable: Variable, constraint: &Polynomial) -> Option<()> {
    let mut rest = constraint.constant.clone();
    for other in constraint.variables().filter(|&it| it != variable) {
        let (coefficient, range) = (constraint.linear_coefficient(other)?, &ranges[other.index()]);
        let end = if coefficient.is_positive() {
            &range.greatest
        } else {
            &range.least
        };
        rest += coefficient * end.as_ref()?;
    }
    let (coefficient, range) = (constraint.linear_coefficient(variable)?, &mut ranges[variable.index()]);
    let bound = rest.div_floor(&coefficient.abs());
    if coefficient.is_positive() {
        range.least = range.least.take().into_iter().chain([-bound]).max();
    } else {
        range.greatest = range.greatest.take().into_iter().chain([bound]).min();
    }
    Some(())
}
