//! The form in which the solver sees formulas: conjunctions, negations and quantifiers over atoms `polynomial >= 0`.
//!
//! Whatever is no polynomial becomes a variable, and the graph keeps what it means:
//!
//! ```text
//! A[i] < x / 2   is   q - a - 1 >= 0   where a means A[i] and q means x / 2
//! ```
//!
//! Equal nodes are stored once, as in an and-inverter graph (Kuehlmann and others, *Robust Boolean Reasoning for
//! Equivalence Checking and Functional Property Verification*).

use std::ops::Index;

use base::collections::Id;
use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::literal::Literal;
use super::terms::{Meaning, Scope};
use crate::formula::FormulaId;
use crate::polynomial::{Polynomial, Variable};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// The coefficients have no common divisor, and the first is positive.
    NotNegative(Polynomial),
    All(Vec<Literal>),
    /// A `forall`, the negation of an `exists`, or an equality of arrays. Only its instances are translated.
    Universal(FormulaId, Scope),
}

pub(super) struct NodeEntry {
    pub node: Node,
    pub generation: usize,
    /// No `Meaning::Bound` occurs in it.
    is_ground: bool,
}

pub(super) struct VariableEntry {
    pub meaning: Meaning,
    pub generation: usize,
    pub is_ground: bool,
}

/// What a lemma is about. The search has to satisfy the lemma only while that is relevant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    Literal(Literal),
    Variable(Variable),
}

#[derive(Default)]
pub(super) struct Graph {
    pub nodes: Vec<NodeEntry>,
    node_ids: FxHashMap<Node, Literal>,
    pub variables: Vec<VariableEntry>,
    variable_ids: FxHashMap<Meaning, Variable>,
    /// Formulas that hold by what the variables and the quantifiers mean.
    pub lemmas: Vec<Literal>,
    lemmas_by_subject: FxHashMap<Subject, Vec<Literal>>,
    /// How many instances and unfoldings have led to what is being added.
    pub generation: usize,
}

impl Graph {
    pub fn new() -> Self {
        let mut graph = Self::default();
        graph.add(Node::All(Vec::new()));
        graph
    }

    pub fn add(&mut self, node: Node) -> Literal {
        if let Some(&known) = self.node_ids.get(&node) {
            return known;
        }
        let is_ground = match &node {
            Node::NotNegative(polynomial) => self.is_ground(polynomial),
            Node::All(operands) => operands.iter().all(|it| self.nodes[it.node()].is_ground),
            Node::Universal(_, scope) => scope.iter().flat_map(|it| it.1.integers()).all(|it| self.is_ground(it)),
        };
        let (literal, generation) = (Literal::of_node(self.nodes.len()), self.generation);
        self.node_ids.insert(node.clone(), literal);
        self.nodes.push(NodeEntry {
            node,
            generation,
            is_ground,
        });
        literal
    }

    /// The variable, and whether it is new.
    pub fn variable(&mut self, meaning: Meaning) -> (Variable, bool) {
        if let Some(&known) = self.variable_ids.get(&meaning) {
            return (known, false);
        }
        let is_ground = match &meaning {
            Meaning::Symbol(_) | Meaning::Witness(_) => true,
            Meaning::Bound(_) => false,
            Meaning::Conditional(condition, first, second) => {
                self.nodes[condition.node()].is_ground && self.is_ground(first) && self.is_ground(second)
            }
            Meaning::Application(application) => application.integers().iter().all(|it| self.is_ground(it)),
        };
        let (variable, generation) = (Variable::from_index(self.variables.len()), self.generation);
        self.variable_ids.insert(meaning.clone(), variable);
        self.variables.push(VariableEntry {
            meaning,
            generation,
            is_ground,
        });
        (variable, true)
    }

    pub fn is_ground(&self, polynomial: &Polynomial) -> bool {
        polynomial.variables().all(|variable| self[variable].is_ground)
    }

    pub fn add_lemma(&mut self, subject: Subject, lemma: Literal) {
        let known = self.lemmas_by_subject.entry(subject).or_default();
        if lemma != Literal::TRUE && !known.contains(&lemma) {
            known.push(lemma);
            self.lemmas.push(lemma);
        }
    }

    pub fn lemmas_about(&self, subject: Subject) -> &[Literal] {
        self.lemmas_by_subject.get(&subject).map_or(&[], Vec::as_slice)
    }

    /// The polynomial that the literal says is at least 0, if it is an atom or the negation of one.
    pub fn constraint(&self, literal: Literal) -> Option<Polynomial> {
        match &self[literal] {
            Node::NotNegative(polynomial) if literal.is_positive() => Some(polynomial.clone()),
            Node::NotNegative(polynomial) => Some((-polynomial).plus(-1)),
            _ => None,
        }
    }

    /// `polynomial >= bound`
    pub fn at_least(&mut self, polynomial: &Polynomial, bound: impl Into<BigInt>) -> Literal {
        let polynomial = polynomial.plus(-bound.into()).tightened();
        match polynomial.terms().first() {
            None => Literal::FALSE.is(polynomial.constant.is_negative()),
            Some(first) if first.coefficient.is_positive() => self.add(Node::NotNegative(polynomial)),
            Some(_) => !self.add(Node::NotNegative((-&polynomial).plus(-1))),
        }
    }

    pub fn at_most(&mut self, polynomial: &Polynomial, bound: impl Into<BigInt>) -> Literal {
        !self.at_least(polynomial, bound.into() + 1)
    }

    pub fn exactly(&mut self, polynomial: &Polynomial, value: impl Into<BigInt>) -> Literal {
        let value = value.into();
        let halves = [
            self.at_most(polynomial, value.clone()),
            self.at_least(polynomial, value),
        ];
        self.all(&halves)
    }

    pub fn less(&mut self, left: &Polynomial, right: &Polynomial) -> Literal {
        self.at_least(&(right - left), 1)
    }

    pub fn equal(&mut self, left: &Polynomial, right: &Polynomial) -> Literal {
        self.exactly(&(left - right), 0)
    }

    pub fn all(&mut self, literals: &[Literal]) -> Literal {
        let literals: Vec<_> = literals
            .iter()
            .copied()
            .filter(|&it| it != Literal::TRUE)
            .dedup()
            .collect();
        match literals[..] {
            _ if literals.contains(&Literal::FALSE) => Literal::FALSE,
            [only] => only,
            _ => self.add(Node::All(literals)),
        }
    }

    /// The search tries them from left to right.
    pub fn any(&mut self, literals: &[Literal]) -> Literal {
        !self.all(&literals.iter().map(|&it| !it).collect_vec())
    }

    /// The search tries the conclusion first, which keeps the values that the premises are about.
    pub fn implies(&mut self, premises: &[Literal], conclusion: Literal) -> Literal {
        !self.all(&[&[!conclusion], premises].concat())
    }

    /// `condition ? first : second`
    pub fn choice(&mut self, condition: Literal, first: Literal, second: Literal) -> Literal {
        let cases = [self.any(&[!condition, first]), self.any(&[condition, second])];
        self.all(&cases)
    }
}

impl Index<Literal> for Graph {
    type Output = Node;

    fn index(&self, literal: Literal) -> &Node {
        &self.nodes[literal.node()].node
    }
}

impl Index<Variable> for Graph {
    type Output = VariableEntry;

    fn index(&self, variable: Variable) -> &VariableEntry {
        &self.variables[variable.index()]
    }
}
