//! Lemmas for a solution that is wrong about a product, such as `x = 2, y = 3, x*y = 7`.
//!
//! It first tries to refute the relevant atoms by multiplying them, and to split into cases by signs and remainders. If
//! that adds no lemma, it excludes the solution by the tangent plane of the product at that point:
//!
//! ```text
//! x >= 2 and y <= 3 => (x - 2) * (y - 3) <= 0      and likewise on the other three sides
//! ```
//!
//! Cimatti and others, *Incremental Linearization for Satisfiability and Verification Modulo Nonlinear Arithmetic and
//! Transcendental Functions*.

use itertools::{Itertools, iproduct};

use super::Lemmas;
use crate::arithmetic::{Refutation, refute};
use crate::formula::Operation;
use crate::polynomial::{Monomial, Polynomial};
use crate::solver::graph::{Node, Subject};
use crate::solver::literal::Literal;
use crate::solver::terms::Head;

/// The work on refuting the atoms of one solution.
const REFUTATION_WORK: usize = 60_000;
const LARGEST_MODULUS: i32 = 12;

impl Lemmas<'_> {
    fn wrong_products(&self) -> Vec<Monomial> {
        let mut products = Vec::new();
        for &atom in &self.relevant.atoms {
            if let Node::NotNegative(polynomial) = &self.graph[atom] {
                products.extend(polynomial.products());
            }
        }
        for (_, application) in self.applications() {
            products.extend(application.integers().into_iter().flat_map(Polynomial::products));
        }
        self.budget.spend(2 * products.len());
        let products = products.into_iter().sorted().dedup();
        products
            .filter(|it| !self.solution.is_right_about(it))
            .cloned()
            .collect()
    }

    /// Adds that some of the relevant atoms contradict each other, or else case splits that may lead there.
    pub(super) fn refute_products(&mut self) {
        if self.wrong_products().is_empty() {
            return;
        }
        let with_constraint = |&atom: &Literal| Some((atom, self.graph.constraint(atom)?));
        let (atoms, constraints): (Vec<_>, Vec<_>) = self.relevant.atoms.iter().filter_map(with_constraint).unzip();
        match self.budget.lend(REFUTATION_WORK, |budget| refute(constraints, budget)) {
            Refutation::Found(positions) => {
                let conflict = positions.iter().map(|&position| atoms[position]).collect_vec();
                let lemma = !self.graph.all(&conflict);
                self.graph
                    .add_lemma(Subject::Literal(*conflict.first().unwrap_or(&Literal::TRUE)), lemma);
            }
            Refutation::Missing(factors) => factors.iter().for_each(|factor| self.split_on_sign(factor)),
        }
    }

    /// The lemma says nothing, but makes one of its cases relevant.
    fn split_on_sign(&mut self, factor: &Polynomial) {
        let graph = &mut *self.graph;
        let cases = [
            graph.at_least(factor, 1),
            graph.exactly(factor, 0),
            graph.at_most(factor, -1),
        ];
        let lemma = graph.any(&cases);
        if let Some(variable) = factor.variables().next() {
            graph.add_lemma(Subject::Variable(variable), lemma);
        }
    }

    /// Whether `i*i + i` is even depends only on whether `i` is, so each remainder of `i` becomes a case.
    pub(super) fn split_on_remainders(&mut self) {
        let mut splits = Vec::new();
        for (remainder, application) in self.applications() {
            if let (Head::Operation(Operation::Remainder), [dividend, divisor]) =
                (application.head, &application.integers()[..])
                && let Some(Ok(divisor @ 2..=LARGEST_MODULUS)) = divisor.as_number().map(i32::try_from)
            {
                let factors = dividend.products().flat_map(Monomial::factors);
                splits.extend(factors.map(|&factor| (remainder, factor, divisor)));
            }
        }
        for (subject, factor, divisor) in splits.into_iter().sorted().dedup() {
            self.budget.spend(400);
            let (_, remainder) = self
                .graph
                .division(&Polynomial::of(factor), &Polynomial::number(divisor));
            let cases = (1 - divisor..divisor)
                .map(|value| self.graph.exactly(&remainder, value))
                .collect_vec();
            let lemma = self.graph.any(&cases);
            self.graph.add_lemma(Subject::Variable(subject), lemma);
        }
    }

    pub(super) fn tangents(&mut self) {
        for product in self.wrong_products() {
            self.budget.spend(400);
            let Some(&first) = product.factors().last() else {
                continue;
            };
            let (rest, _) = Polynomial::from(product).divided_by(&Monomial::of(first));
            let [x, y] = [Polynomial::of(first), rest].map(|factor| factor.plus(-self.solution.numerator(&factor)));
            for (x, y) in iproduct!([-&x, x], [-&y, y]) {
                if let Some(product) = x.times(&y) {
                    let premises = [self.graph.at_least(&y, 0), self.graph.at_least(&x, 0)];
                    let conclusion = self.graph.at_least(&product, 0);
                    self.graph.add_rule(first, &premises, conclusion);
                }
            }
        }
    }
}
