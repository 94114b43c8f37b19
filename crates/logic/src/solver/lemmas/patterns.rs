//! The places where the body of a quantifier uses its bound symbol. They tell which instances are worth making.
//!
//! ```text
//! forall j. 0 <= j < n => A[j + 1] > 0   has the pattern A[j + 1] and the boundaries 0 and n - 1
//! ```
//!
//! Detlefs, Nelson and Saxe, *Simplify: A Theorem Prover for Program Checking*.

use num_bigint::BigInt;
use num_traits::Signed;
use rustc_hash::FxHashSet;

use super::Lemmas;
use crate::polynomial::{Monomial, Polynomial, Variable};
use crate::solver::graph::{Node, Subject};
use crate::solver::literal::Literal;
use crate::solver::terms::{Head, Meaning};

#[derive(Clone, Default)]
pub(super) struct Patterns {
    pub arguments: Vec<Argument>,
    /// The values of the bound symbol at which an atom of the body just fails.
    pub boundaries: Vec<Polynomial>,
}

/// The argument at this position is `coefficient * bound + offset`.
#[derive(Clone, PartialEq)]
pub(super) struct Argument {
    pub head: Head,
    pub position: usize,
    pub coefficient: BigInt,
    pub offset: Polynomial,
}

impl Lemmas<'_> {
    pub(super) fn patterns(&mut self, universal: Literal) -> Patterns {
        self.graph.generation = self.graph.nodes[universal.node()].generation + 1;
        let (bound, _) = self.graph.variable(Meaning::Bound(universal.node()));
        let (mut patterns, mut seen) = (Patterns::default(), FxHashSet::default());
        let mut waiting = vec![Subject::Literal(universal)];
        while let Some(next) = waiting.pop() {
            self.budget.spend(10);
            if !seen.insert(next) || self.budget.is_spent() {
                continue;
            }
            match next {
                Subject::Literal(literal) => self.look_at_literal(literal, bound, &mut patterns, &mut waiting),
                Subject::Variable(variable) => self.look_at_variable(variable, bound, &mut patterns, &mut waiting),
            }
        }
        patterns
    }

    fn look_at_literal(&mut self, literal: Literal, bound: Variable, found: &mut Patterns, waiting: &mut Vec<Subject>) {
        let inside = |operand: Literal| Subject::Literal(operand.is(literal.is_positive()));
        match self.graph[literal].clone() {
            Node::All(operands) => waiting.extend(operands.into_iter().map(inside)),
            Node::Universal(formula, scope) => {
                let meaning = Meaning::Bound(literal.node());
                waiting.push(inside(self.translator(scope).instance_at_unknown(formula, meaning)));
            }
            Node::NotNegative(polynomial) => {
                waiting.extend(polynomial.variables().map(Subject::Variable));
                let failing = self.graph.constraint(!literal).unwrap_or_default();
                let (factor, offset) = failing.divided_by(&Monomial::of(bound));
                if factor != Polynomial::default() && self.graph.is_ground(&factor) && self.graph.is_ground(&offset) {
                    let boundary = self.least_solution(&factor, &offset);
                    if !found.boundaries.contains(&boundary) {
                        found.boundaries.push(boundary);
                    }
                }
            }
        }
    }

    /// The `x` that makes `factor * x + offset` least, but not negative. For a factor that is no number, one near it.
    fn least_solution(&mut self, factor: &Polynomial, offset: &Polynomial) -> Polynomial {
        let (quotient, remainder) = self.graph.division(&-offset, factor);
        let Some(step) = factor.as_number().map(Signed::signum) else {
            return quotient;
        };
        let is_short = self.graph.at_least(&remainder, 1);
        self.graph.conditional(is_short, quotient.plus(step), quotient)
    }

    fn look_at_variable(&self, variable: Variable, bound: Variable, found: &mut Patterns, waiting: &mut Vec<Subject>) {
        if self.graph[variable].is_ground {
            return;
        }
        match &self.graph[variable].meaning {
            Meaning::Conditional(condition, first, second) => {
                waiting.extend([*condition, !*condition].map(Subject::Literal));
                waiting.extend(first.variables().chain(second.variables()).map(Subject::Variable));
            }
            Meaning::Application(application) => {
                for (position, argument) in application.integers().into_iter().enumerate() {
                    waiting.extend(argument.variables().map(Subject::Variable));
                    let (factor, offset) = argument.divided_by(&Monomial::of(bound));
                    if argument.linear_coefficient(bound).is_some() && self.graph.is_ground(&offset) {
                        found.arguments.push(Argument {
                            head: application.head,
                            position,
                            coefficient: factor.constant,
                            offset,
                        });
                    }
                }
            }
            _ => {}
        }
    }
}
