//! Numbers the dimensions of the prover's polyhedra, and tells what each stands for.
//!
//! Each variable has four: for its current value, its value on entry, and the values that go into and come out of a
//! callee. Each subexpression has one too, and equal subexpressions share it (hash-consing). So a fact about something
//! that is not linear can be used again:
//!
//! ```text
//! if x * y > 0 then assert x * y != 0 fi      both products are one dimension p, and p > 0 gives p ≠ 0
//! ```
//!
//! The numbers follow the order of the text, so that a verdict does not depend on the order in which names were typed.

use base::cancel::Ticker;
use base::collections::{Id, Set};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use semantics::ir::{Body, Expr, ExprId, Operator, Place, ProcId, Program, Var};
use smol_str::SmolStr;

use crate::polyhedra::Dim;

/// Which of a variable's values a dimension holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Version {
    /// Its value at the start of the current call.
    Initial,
    Current,
    /// The value that goes into a callee. It exists only while a call is analyzed.
    Passed,
    /// The value that comes out of a callee, likewise.
    Returned,
}

const VERSIONS: [Version; 4] = [Version::Initial, Version::Current, Version::Passed, Version::Returned];

pub(crate) enum DimMeaning<'a> {
    Variable(Var, Version),
    Subexpression(&'a Subexpression),
}

/// An expression that is treated as one unknown number, with the variables and arrays that it reads.
#[derive(Clone, Default)]
pub(crate) struct Subexpression {
    pub variables: Set<Var>,
    pub arrays: Vec<SmolStr>,
    /// It may have another value each time, as `read` has.
    is_volatile: bool,
    occurrences: usize,
}

impl Subexpression {
    /// Whether a fact about it can be of use later: it occurs again, and has the same value then.
    pub fn is_worth_keeping(&self) -> bool {
        !self.is_volatile && self.occurrences > 1
    }
}

/// Equal keys mean equal expressions. An operand is given by its index, and a volatile expression equals no other.
#[derive(PartialEq, Eq, Hash)]
enum ExprKey {
    Variable(Var),
    Number(BigInt),
    Binary(usize, Operator, usize),
    Negation(usize),
    Absolute(usize),
    Minimum(usize, usize),
    Maximum(usize, usize),
    Cell(SmolStr, usize),
    Volatile(usize),
}

#[derive(Default)]
pub(crate) struct Dimensions {
    variables: Vec<Var>,
    numbers: FxHashMap<Var, usize>,
    subexpressions: Vec<Subexpression>,
    by_key: FxHashMap<ExprKey, usize>,
    /// For each expression of each procedure, its index in `subexpressions`.
    by_expr: FxHashMap<ProcId, Vec<usize>>,
}

impl Dimensions {
    pub fn new(program: &Program) -> Self {
        let (mut dimensions, mut ticker) = (Self::default(), Ticker::default());
        for procedure in &program.procedures {
            let body = &*procedure.body;
            let mut subexpressions = Vec::new();
            for &expr in &body.exprs {
                ticker.tick();
                subexpressions.push(dimensions.intern(body, expr, &subexpressions));
            }
            let mut variables: Vec<Var> = body.parameters.iter().map(|it| it.variable).collect();
            for site in procedure.sites() {
                variables.extend(site.named_reads().chain(site.action().assigned()));
                if let Some(Place::Cell(array, index)) = site.action().place() {
                    dimensions.intern(body, Expr::Cell(array, index), &subexpressions);
                }
            }
            // The rest is only declared, or has only its address taken.
            let mut rest: Vec<Var> = body.variables.union(&body.temporaries).iter().collect();
            rest.sort_by_cached_key(|&variable| program.names.of(variable));
            variables
                .into_iter()
                .chain(rest)
                .for_each(|variable| dimensions.add_variable(variable));
            dimensions.by_expr.insert(body.id, subexpressions);
        }
        for procedure in &program.procedures {
            dimensions.add_variable(program.names.returned_by(procedure.id()));
        }
        dimensions
    }

    fn add_variable(&mut self, variable: Var) {
        self.numbers.entry(variable).or_insert_with(|| {
            self.variables.push(variable);
            self.variables.len() - 1
        });
    }

    /// Gives the index of the expression. `earlier` has those of the body's expressions before it, which include its
    /// operands.
    fn intern(&mut self, body: &Body, expr: Expr, earlier: &[usize]) -> usize {
        let of = |operand: ExprId| earlier[operand.index()];
        let key = match expr {
            Expr::Variable(variable) => ExprKey::Variable(variable),
            Expr::Number(number) => ExprKey::Number(body[number].clone()),
            Expr::Negation(operand) => ExprKey::Negation(of(operand)),
            Expr::Absolute(operand) => ExprKey::Absolute(of(operand)),
            Expr::Minimum(left, right) => ExprKey::Minimum(of(left), of(right)),
            Expr::Maximum(left, right) => ExprKey::Maximum(of(left), of(right)),
            Expr::Cell(array, index) => ExprKey::Cell(body[array].name.clone(), of(index)),
            Expr::Binary(left, operator, right) => {
                if operator == Operator::Remainder {
                    self.intern(body, Expr::Binary(left, Operator::Divide, right), earlier);
                }
                ExprKey::Binary(of(left), operator, of(right))
            }
            _ => ExprKey::Volatile(self.subexpressions.len()),
        };
        let number = self.by_key.get(&key).copied().unwrap_or(self.subexpressions.len());
        if number == self.subexpressions.len() {
            self.subexpressions.push(self.describe(&key));
            self.by_key.insert(key, number);
        }
        self.subexpressions[number].occurrences += 1;
        number
    }

    fn describe(&self, key: &ExprKey) -> Subexpression {
        let mut subexpression = Subexpression::default();
        let operands = match *key {
            ExprKey::Binary(left, _, right) | ExprKey::Minimum(left, right) | ExprKey::Maximum(left, right) => {
                vec![left, right]
            }
            ExprKey::Negation(operand) | ExprKey::Absolute(operand) | ExprKey::Cell(_, operand) => vec![operand],
            _ => Vec::new(),
        };
        for operand in operands.into_iter().map(|operand| &self.subexpressions[operand]) {
            subexpression.variables = subexpression.variables.union(&operand.variables);
            subexpression.arrays.extend(operand.arrays.iter().cloned());
            subexpression.is_volatile |= operand.is_volatile;
        }
        match key {
            ExprKey::Variable(variable) => subexpression.variables.insert(*variable),
            ExprKey::Cell(array, _) => subexpression.arrays.push(array.clone()),
            ExprKey::Volatile(_) => subexpression.is_volatile = true,
            _ => {}
        }
        subexpression.arrays.sort();
        subexpression.arrays.dedup();
        subexpression
    }

    pub fn variable(&self, variable: Var, version: Version) -> Dim {
        Dim::from_index(version as usize * self.variables.len() + self.numbers[&variable])
    }

    pub fn current(&self, variable: Var) -> Dim {
        self.variable(variable, Version::Current)
    }

    fn subexpression(&self, number: usize) -> Dim {
        Dim::from_index(VERSIONS.len() * self.variables.len() + number)
    }

    fn number_of(&self, body: &Body, expr: ExprId) -> usize {
        self.by_expr[&body.id][expr.index()]
    }

    pub fn expr(&self, body: &Body, expr: ExprId) -> Dim {
        self.subexpression(self.number_of(body, expr))
    }

    /// `left / right`, for a division or a remainder of the program.
    pub fn quotient(&self, body: &Body, left: ExprId, right: ExprId) -> Dim {
        let key = ExprKey::Binary(
            self.number_of(body, left),
            Operator::Divide,
            self.number_of(body, right),
        );
        self.subexpression(self.by_key[&key])
    }

    /// `array[index]`, for a cell that the program reads or assigns.
    pub fn cell(&self, body: &Body, array: &SmolStr, index: ExprId) -> Dim {
        self.subexpression(self.by_key[&ExprKey::Cell(array.clone(), self.number_of(body, index))])
    }

    /// The subexpression that the dimension stands for. `None` if that is a variable.
    pub fn as_subexpression(&self, dim: Dim) -> Option<&Subexpression> {
        self.subexpressions
            .get(dim.index().checked_sub(VERSIONS.len() * self.variables.len())?)
    }

    pub fn meaning(&self, dim: Dim) -> DimMeaning<'_> {
        let count = self.variables.len();
        match dim.index().checked_sub(VERSIONS.len() * count) {
            Some(subexpression) => DimMeaning::Subexpression(&self.subexpressions[subexpression]),
            None => DimMeaning::Variable(self.variables[dim.index() % count], VERSIONS[dim.index() / count]),
        }
    }
}
