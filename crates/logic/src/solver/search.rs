//! Looks for integers that satisfy the formula and the lemmas so far, as if products and applications were unknowns.
//!
//! The clauses choose among the cases, and the simplex method checks the atoms that they make true:
//!
//! ```text
//! (x < 0 or x > 9) and x >= 3   chooses x < 0, learns that it contradicts x >= 3, and finds x = 10
//! ```
//!
//! Nieuwenhuis, Oliveras and Tinelli, *Solving SAT and SAT Modulo Theories*.

use base::budget::Budget;

use super::clauses::Clauses;
use super::graph::{Graph, Node};
use super::literal::Literal;
use super::relevance::{Relevant, relevant};
use crate::arithmetic::{Simplex, Solution, branch};

pub(super) struct Search<'a> {
    budget: &'a Budget,
    formula: Literal,
    clauses: Clauses,
    simplex: Simplex<'a, Literal>,
    /// For each literal of the trail that the simplex method has seen, its state before that.
    marks: Vec<usize>,
    /// How many of the graph's nodes and lemmas have become clauses.
    nodes: usize,
    lemmas: usize,
    branches: usize,
}

pub(super) enum Found {
    Solution(Solution, Relevant),
    Contradiction,
    /// The budget is spent.
    Nothing,
}

impl<'a> Search<'a> {
    pub fn new(formula: Literal, budget: &'a Budget) -> Self {
        Self {
            budget,
            formula,
            clauses: Clauses::default(),
            simplex: Simplex::new(budget),
            marks: Vec::new(),
            nodes: 0,
            lemmas: 0,
            branches: 0,
        }
    }

    /// It starts from the last solution, so the choices that were undone are mostly not needed again.
    pub fn run(&mut self, graph: &mut Graph) -> Found {
        self.clauses.backtrack(0);
        self.forget_from(self.clauses.trail.len());
        self.add_clauses(graph);
        while !self.budget.is_spent() {
            if self.clauses.is_refuted {
                return Found::Contradiction;
            }
            if let Err(conflict) = self.propagate(graph) {
                let kept = self.clauses.learn(&conflict, self.budget);
                self.forget_from(kept);
                continue;
            }
            let solution = self.simplex.solution();
            let choice = match relevant(self.formula, graph, &self.clauses, &solution, self.budget) {
                Err(choice) => choice,
                Ok(relevant) => match branch(&self.simplex, &solution, self.branches % 2 == 1, self.budget) {
                    None if self.budget.is_spent() => break,
                    None => return Found::Solution(solution, relevant),
                    Some(case) => {
                        self.branches += 1;
                        graph.at_least(&case, 0)
                    }
                },
            };
            self.clauses.grow_to(graph.nodes.len());
            if !self.budget.is_spent() {
                self.clauses.choose(choice);
            }
        }
        Found::Nothing
    }

    /// A conjunction is true exactly if its operands are (Tseitin, *On the Complexity of Derivation in Propositional
    /// Calculus*).
    fn add_clauses(&mut self, graph: &Graph) {
        self.clauses.grow_to(graph.nodes.len());
        self.budget.spend(20 * (graph.nodes.len() - self.nodes));
        for node in (self.nodes..graph.nodes.len()).map(Literal::of_node) {
            if let Node::All(operands) = &graph[node] {
                for &operand in operands {
                    self.clauses.add(vec![!node, operand]);
                }
                self.clauses.add(operands.iter().map(|&it| !it).chain([node]).collect());
            }
        }
        for &fact in graph.lemmas[self.lemmas..].iter().chain([&self.formula]) {
            self.clauses.add(vec![fact]);
        }
        (self.nodes, self.lemmas) = (graph.nodes.len(), graph.lemmas.len());
    }

    /// The error is a clause whose literals are all false.
    fn propagate(&mut self, graph: &Graph) -> Result<(), Vec<Literal>> {
        let negated = |atoms: Vec<Literal>| atoms.into_iter().map(|atom| !atom).collect::<Vec<_>>();
        self.clauses.propagate(self.budget)?;
        while let Some(&literal) = self.clauses.trail.get(self.marks.len()) {
            let mark = self.simplex.mark();
            if let Some(constraint) = graph.constraint(literal) {
                self.simplex.assert(&constraint, literal).map_err(negated)?;
            }
            self.marks.push(mark);
        }
        self.simplex.check().map_err(negated)
    }

    fn forget_from(&mut self, position: usize) {
        if let Some(&mark) = self.marks.get(position) {
            self.simplex.backtrack(mark);
            self.marks.truncate(position);
        }
    }
}
