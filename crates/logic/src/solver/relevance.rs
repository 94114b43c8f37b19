//! Finds the parts of the graph that make the formula true in a solution, or else a choice that has still to be made.
//!
//! ```text
//! n <= 0 or f(n) > 5   with n = 0   needs no choice, and nothing about f(n) is relevant
//! ```
//!
//! So most atoms never reach the arithmetic, and only what matters is instantiated or unfolded (de Moura and Bjørner,
//! *Relevancy Propagation*).

use base::budget::Budget;
use base::collections::Id;
use smallvec::SmallVec;

use super::clauses::Clauses;
use super::graph::{Graph, Node, Subject};
use super::literal::Literal;
use super::terms::Meaning;
use crate::arithmetic::Solution;
use crate::polynomial::{Polynomial, Variable};

#[derive(Default)]
pub(super) struct Relevant {
    /// Each is true in the solution.
    pub atoms: Vec<Literal>,
    /// A negated one says that there is a witness.
    pub universals: Vec<Literal>,
    pub variables: Vec<Variable>,
}

/// The error is a literal to choose. The formula and the lemmas must be assigned and propagated.
pub(super) fn relevant(
    formula: Literal,
    graph: &Graph,
    clauses: &Clauses,
    solution: &Solution,
    budget: &Budget,
) -> Result<Relevant, Literal> {
    let mut walk = Walk {
        graph,
        clauses,
        solution,
        budget,
        truths: vec![None; graph.nodes.len()],
        seen_literals: vec![false; 2 * graph.nodes.len()],
        seen_variables: vec![false; graph.variables.len()],
        required: vec![formula],
        relevant: Relevant::default(),
    };
    budget.spend(graph.nodes.len() / 64);
    let mut done = 0;
    while let Some(&next) = walk.required.get(done) {
        done += 1;
        if !walk.holds(next) {
            return Err(walk.choice_for(next));
        }
        walk.visit(next);
    }
    Ok(walk.relevant)
}

struct Walk<'a> {
    graph: &'a Graph,
    clauses: &'a Clauses,
    solution: &'a Solution,
    budget: &'a Budget,
    /// For each node that has been evaluated, its truth value if it has one.
    truths: Vec<Option<Option<bool>>>,
    seen_literals: Vec<bool>,
    seen_variables: Vec<bool>,
    /// The formula, and the lemmas about what is relevant.
    required: Vec<Literal>,
    relevant: Relevant,
}

impl Walk<'_> {
    fn holds(&mut self, literal: Literal) -> bool {
        let truth = self.truths[literal.node()].unwrap_or_else(|| self.evaluate(Literal::of_node(literal.node())));
        self.truths[literal.node()] = Some(truth);
        truth == Some(literal.is_positive())
    }

    fn evaluate(&mut self, node: Literal) -> Option<bool> {
        self.budget.spend(1);
        match &self.graph[node] {
            Node::NotNegative(polynomial) => self.clauses.truth(node).or_else(|| {
                self.budget.spend(polynomial.terms().len());
                self.solution.satisfies(polynomial)
            }),
            Node::All(operands) if operands.iter().any(|&it| self.holds(!it)) => Some(false),
            Node::All(operands) => operands.iter().all(|&it| self.holds(it)).then_some(true),
            Node::Universal(..) => self.clauses.truth(node),
        }
    }

    /// The first literal without a truth value on the way down from one that does not hold, though it has to.
    fn choice_for(&mut self, mut literal: Literal) -> Literal {
        while let (Some(_), Node::All(operands)) = (self.clauses.truth(literal), &self.graph[literal]) {
            let with_truth = |truth| operands.iter().find(|&&it| self.clauses.truth(it) == truth);
            let next = if literal.is_positive() {
                operands.iter().find(|&&it| !self.holds(it))
            } else {
                with_truth(Some(false)).or(with_truth(None))
            };
            let Some(&next) = next else { break };
            literal = next.is(literal.is_positive());
        }
        literal
    }

    /// The literal holds.
    fn visit(&mut self, literal: Literal) {
        if std::mem::replace(&mut self.seen_literals[literal.index()], true) {
            return;
        }
        self.budget.spend(1);
        self.required.extend(self.graph.lemmas_about(Subject::Literal(literal)));
        match &self.graph[literal] {
            Node::NotNegative(polynomial) => {
                self.relevant.atoms.push(literal);
                self.visit_variables(polynomial);
            }
            Node::All(operands) if literal.is_positive() => operands.iter().for_each(|&it| self.visit(it)),
            Node::All(operands) => {
                if let Some(&operand) = operands.iter().find(|&&it| self.holds(!it)) {
                    self.visit(!operand);
                }
            }
            Node::Universal(..) => self.relevant.universals.push(literal),
        }
    }

    fn visit_variables(&mut self, polynomial: &Polynomial) {
        let mut waiting: SmallVec<[Variable; 8]> = polynomial.variables().collect();
        while let Some(variable) = waiting.pop() {
            if std::mem::replace(&mut self.seen_variables[variable.index()], true) {
                continue;
            }
            self.relevant.variables.push(variable);
            self.required
                .extend(self.graph.lemmas_about(Subject::Variable(variable)));
            if let Meaning::Application(application) = &self.graph[variable].meaning {
                waiting.extend(application.integers().into_iter().flat_map(Polynomial::variables));
            }
        }
    }
}
