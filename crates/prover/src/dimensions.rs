//! What each dimension of the prover's polyhedra stands for. They are numbered in the order of the text, so that a
//! verdict does not depend on the order in which names were typed.

use base::cancel::Ticker;
use base::collections::{Id, Set};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use semantics::ir::{Body, Expr, ExprId, Operator, Place, ProcId, Program, Var};
use smol_str::SmolStr;

use crate::polyhedra::Dim;

/// Which of a variable's values a dimension holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// The one at the start of the current call.
    Initial,
    Current,
    /// For a moment, while a call is made: the value that goes in, and the one that comes out.
    Passed,
    Returned,
}

const ROLES: [Role; 4] = [Role::Initial, Role::Current, Role::Passed, Role::Returned];

pub(crate) enum Meaning<'a> {
    Variable(Var, Role),
    Term(&'a Term),
}

/// An expression as one unknown number. This is how `a % 2` is known to be the same in two tests.
#[derive(Clone, Default)]
pub(crate) struct Term {
    pub variables: Set<Var>,
    pub arrays: Vec<SmolStr>,
    /// It may have another value each time, as `read` has.
    is_volatile: bool,
    occurrences: usize,
}

impl Term {
    pub fn is_worth_keeping(&self) -> bool {
        !self.is_volatile && self.occurrences > 1
    }
}

/// What makes two expressions the same term.
#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Variable(Var),
    Number(BigInt),
    Binary(usize, Operator, usize),
    Negation(usize),
    Cell(SmolStr, usize),
    Volatile(usize),
}

#[derive(Default)]
pub(crate) struct Dimensions {
    variables: Vec<Var>,
    numbers: FxHashMap<Var, usize>,
    terms: Vec<Term>,
    by_shape: FxHashMap<Shape, usize>,
    /// The term of each expression of each procedure.
    by_expr: FxHashMap<ProcId, Vec<usize>>,
}

impl Dimensions {
    pub fn new(program: &Program) -> Self {
        let (mut dimensions, mut ticker) = (Self::default(), Ticker::default());
        for procedure in &program.procedures {
            let body = &*procedure.body;
            let mut terms = Vec::new();
            for &expr in &body.exprs {
                ticker.tick();
                terms.push(dimensions.add_term(body, expr, &terms));
            }
            let mut variables: Vec<Var> = body.parameters.iter().map(|it| it.variable).collect();
            for site in procedure.sites() {
                variables.extend(site.named_reads().chain(site.action().assigned()));
                if let Some(Place::Cell(array, index)) = site.action().place() {
                    dimensions.add_term(body, Expr::Cell(array, index), &terms);
                }
            }
            // The rest is only declared, or has only its address taken.
            let mut rest: Vec<Var> = body.variables.union(&body.temporaries).iter().collect();
            rest.sort_by_cached_key(|&variable| program.names.of(variable));
            variables
                .into_iter()
                .chain(rest)
                .for_each(|variable| dimensions.add_variable(variable));
            dimensions.by_expr.insert(body.id, terms);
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

    /// `earlier` has the terms of the expressions before it.
    fn add_term(&mut self, body: &Body, expr: Expr, earlier: &[usize]) -> usize {
        let of = |operand: ExprId| earlier[operand.index()];
        let shape = match expr {
            Expr::Variable(variable) => Shape::Variable(variable),
            Expr::Number(number) => Shape::Number(body[number].clone()),
            Expr::Negation(operand) => Shape::Negation(of(operand)),
            Expr::Cell(array, index) => Shape::Cell(body[array].name.clone(), of(index)),
            Expr::Binary(left, operator, right) => {
                if operator == Operator::Remainder {
                    self.add_term(body, Expr::Binary(left, Operator::Divide, right), earlier);
                }
                Shape::Binary(of(left), operator, of(right))
            }
            _ => Shape::Volatile(self.terms.len()),
        };
        let number = self.by_shape.get(&shape).copied().unwrap_or(self.terms.len());
        if number == self.terms.len() {
            self.terms.push(self.term_of(&shape));
            self.by_shape.insert(shape, number);
        }
        self.terms[number].occurrences += 1;
        number
    }

    fn term_of(&self, shape: &Shape) -> Term {
        let mut term = Term::default();
        let operands = match *shape {
            Shape::Binary(left, _, right) => vec![left, right],
            Shape::Negation(operand) | Shape::Cell(_, operand) => vec![operand],
            _ => Vec::new(),
        };
        for operand in operands.into_iter().map(|operand| &self.terms[operand]) {
            term.variables = term.variables.union(&operand.variables);
            term.arrays.extend(operand.arrays.iter().cloned());
            term.is_volatile |= operand.is_volatile;
        }
        match shape {
            Shape::Variable(variable) => term.variables.insert(*variable),
            Shape::Cell(array, _) => term.arrays.push(array.clone()),
            Shape::Volatile(_) => term.is_volatile = true,
            _ => {}
        }
        term.arrays.sort();
        term.arrays.dedup();
        term
    }

    pub fn variable(&self, variable: Var, role: Role) -> Dim {
        Dim::from_index(role as usize * self.variables.len() + self.numbers[&variable])
    }

    pub fn current(&self, variable: Var) -> Dim {
        self.variable(variable, Role::Current)
    }

    fn term(&self, number: usize) -> Dim {
        Dim::from_index(ROLES.len() * self.variables.len() + number)
    }

    fn number_of(&self, body: &Body, expr: ExprId) -> usize {
        self.by_expr[&body.id][expr.index()]
    }

    pub fn expr(&self, body: &Body, expr: ExprId) -> Dim {
        self.term(self.number_of(body, expr))
    }

    /// `left / right`, for a division or a remainder of the program.
    pub fn quotient(&self, body: &Body, left: ExprId, right: ExprId) -> Dim {
        let shape = Shape::Binary(
            self.number_of(body, left),
            Operator::Divide,
            self.number_of(body, right),
        );
        self.term(self.by_shape[&shape])
    }

    /// `array[index]`, for a cell that the program reads or assigns.
    pub fn cell(&self, body: &Body, array: &SmolStr, index: ExprId) -> Dim {
        self.term(self.by_shape[&Shape::Cell(array.clone(), self.number_of(body, index))])
    }

    pub fn meaning(&self, dim: Dim) -> Meaning<'_> {
        let count = self.variables.len();
        match dim.index().checked_sub(ROLES.len() * count) {
            Some(term) => Meaning::Term(&self.terms[term]),
            None => Meaning::Variable(self.variables[dim.index() % count], ROLES[dim.index() / count]),
        }
    }
}
