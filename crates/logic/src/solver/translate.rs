//! Translates a formula into the solver's graph, by recursion on its operators. An integer term becomes a polynomial,
//! and a condition a literal. A quantifier becomes one node, whose body is translated later, for each instance.

use base::budget::Budget;

use super::graph::{Graph, Node};
use super::literal::Literal;
use super::terms::{Array, Head, Meaning, Operand, Scope, Start, Write};
use crate::formula::{Formula, FormulaId, Formulas, Quantifier, Relation, Sort, SymbolId};
use crate::model::Value;
use crate::polynomial::{Polynomial, Variable};

pub(super) struct Translator<'a> {
    pub formulas: &'a Formulas,
    pub graph: &'a mut Graph,
    pub budget: &'a Budget,
    pub scope: Scope,
}

impl Operand {
    pub fn constant(value: &Value) -> Self {
        match value {
            Value::Integer(number) => Self::Integer(Polynomial::number(number.clone())),
            Value::Truth(truth) => Self::Integer(Polynomial::number(*truth)),
            Value::Array(array) => {
                let writes = array.cells.iter().map(|(index, value)| Write {
                    index: Polynomial::number(index.clone()),
                    value: Polynomial::number(value.clone()),
                });
                Self::Array(Array {
                    start: Start::Constant(array.default.clone()),
                    writes: writes.collect(),
                })
            }
        }
    }

    fn unknown(variable: Variable, sort: Sort) -> Self {
        match sort {
            Sort::Array => Self::Array(Array {
                start: Start::Unknown(variable),
                writes: Vec::new(),
            }),
            _ => Self::Integer(Polynomial::of(variable)),
        }
    }
}

impl Translator<'_> {
    /// Once the budget is spent, the result is wrong, and must not be used.
    pub fn truth(&mut self, formula: FormulaId) -> Literal {
        self.budget.spend(8);
        match self.formulas[formula] {
            Formula::Truth(truth) => Literal::TRUE.is(truth),
            Formula::Not(operand) => !self.truth(operand),
            Formula::And(left, right) => self.both(left, true, right, true),
            Formula::Or(left, right) => !self.both(left, false, right, false),
            Formula::Implies(left, right) => !self.both(left, true, right, false),
            Formula::Equivalent(left, right) => {
                let (left, right) = (self.truth(left), self.truth(right));
                self.graph.choice(left, right, !right)
            }
            Formula::Conditional(condition, first, second) => {
                let (condition, first, second) = (self.truth(condition), self.truth(first), self.truth(second));
                self.graph.choice(condition, first, second)
            }
            Formula::Comparison(left, relation, _) if self.formulas.sort(left) == Sort::Array => {
                self.universal(formula).is(relation == Relation::Equal)
            }
            Formula::Comparison(left, relation, right) => self.comparison(left, relation, right),
            Formula::Quantified(quantifier, ..) => self.universal(formula).is(quantifier == Quantifier::ForAll),
            _ => {
                let value = self.integer(formula);
                self.graph.at_least(&value, 1)
            }
        }
    }

    fn both(&mut self, left: FormulaId, for_left: bool, right: FormulaId, for_right: bool) -> Literal {
        let operands = [self.truth(left).is(for_left), self.truth(right).is(for_right)];
        self.graph.all(&operands)
    }

    fn comparison(&mut self, left: FormulaId, relation: Relation, right: FormulaId) -> Literal {
        let difference = &self.integer(left) - &self.integer(right);
        self.budget.spend(20 + 8 * difference.terms().len());
        match relation {
            Relation::Equal => self.graph.exactly(&difference, 0),
            Relation::NotEqual => !self.graph.exactly(&difference, 0),
            Relation::Less => self.graph.at_most(&difference, -1),
            Relation::LessEqual => self.graph.at_most(&difference, 0),
            Relation::Greater => self.graph.at_least(&difference, 1),
            Relation::GreaterEqual => self.graph.at_least(&difference, 0),
        }
    }

    fn universal(&mut self, formula: FormulaId) -> Literal {
        self.graph.add(Node::Universal(formula, self.scope.clone()))
    }

    /// What the universal node for this formula says about an unknown with this meaning.
    pub fn instance_at_unknown(&mut self, universal: FormulaId, meaning: Meaning) -> Literal {
        let sort = match self.formulas[universal] {
            Formula::Quantified(_, bound, _) => self.formulas[bound].sort,
            _ => Sort::Integer,
        };
        let (variable, _) = self.graph.variable(meaning);
        self.instance(universal, Operand::unknown(variable, sort))
    }

    /// What it says about this operand. One of the wrong sort gives `true`.
    pub fn instance(&mut self, universal: FormulaId, operand: Operand) -> Literal {
        match (&self.formulas[universal], operand) {
            (&Formula::Quantified(_, bound, _), Operand::Integer(_)) if self.formulas[bound].sort == Sort::Array => {
                Literal::TRUE
            }
            (&Formula::Quantified(quantifier, bound, body), operand) => {
                self.scope.push((bound, operand));
                let body = self.truth(body);
                self.scope.pop();
                body.is(quantifier == Quantifier::ForAll)
            }
            (&Formula::Comparison(left, _, right), Operand::Integer(index)) => {
                let (left, right) = (self.cell(left, &index), self.cell(right, &index));
                self.graph.equal(&left, &right)
            }
            _ => Literal::TRUE,
        }
    }

    /// Once the budget is spent, the result is wrong, and must not be used.
    pub fn integer(&mut self, term: FormulaId) -> Polynomial {
        if self.budget.is_spent() {
            return Polynomial::default();
        }
        let value = match self.formulas[term] {
            Formula::Number(ref number) => Polynomial::number(number.clone()),
            Formula::Symbol(symbol) => match self.symbol(symbol) {
                Operand::Integer(value) => value,
                Operand::Array(_) => self.ill_sorted(),
            },
            Formula::Negation(operand) => -&self.integer(operand),
            Formula::Absolute(operand) => {
                let operand = self.integer(operand);
                let is_negative = self.graph.at_most(&operand, -1);
                self.graph.conditional(is_negative, -&operand, operand)
            }
            Formula::Arithmetic(left, operation, right) => {
                let (left, right) = (self.integer(left), self.integer(right));
                self.graph.arithmetic(&left, operation, &right)
            }
            Formula::Conditional(condition, first, second) => match self.truth(condition) {
                // This stops the unfolding of a function at its base case.
                Literal::TRUE => self.integer(first),
                Literal::FALSE => self.integer(second),
                condition => {
                    let (first, second) = (self.integer(first), self.integer(second));
                    self.graph.conditional(condition, first, second)
                }
            },
            Formula::Select(array, index) => {
                let index = self.integer(index);
                self.cell(array, &index)
            }
            Formula::Apply(function, ref arguments) => {
                let arguments = arguments.iter().map(|&it| self.operand(it)).collect();
                self.graph.apply(Head::Function(function), arguments)
            }
            _ => self.ill_sorted(),
        };
        self.budget.spend(4 + 4 * value.terms().len());
        value
    }

    fn cell(&mut self, array: FormulaId, index: &Polynomial) -> Polynomial {
        let array = self.array(array);
        self.budget.spend(100 * array.writes.len());
        self.graph.cell(&array, index)
    }

    fn array(&mut self, term: FormulaId) -> Array {
        match self.formulas[term] {
            Formula::Store(before, index, value) => {
                let mut array = self.array(before);
                let (index, value) = (self.integer(index), self.integer(value));
                array.writes.push(Write { index, value });
                array
            }
            Formula::Symbol(symbol) if let Operand::Array(array) = self.symbol(symbol) => array,
            _ => Array {
                start: Start::Constant(self.ill_sorted().constant),
                writes: Vec::new(),
            },
        }
    }

    fn operand(&mut self, term: FormulaId) -> Operand {
        match self.formulas.sort(term) {
            Sort::Integer => Operand::Integer(self.integer(term)),
            Sort::Array => Operand::Array(self.array(term)),
            Sort::Truth => {
                let truth = self.truth(term);
                Operand::Integer(
                    self.graph
                        .conditional(truth, Polynomial::number(1), Polynomial::number(0)),
                )
            }
        }
    }

    fn symbol(&mut self, symbol: SymbolId) -> Operand {
        match self.scope.iter().rfind(|(bound, _)| *bound == symbol) {
            Some((_, operand)) => operand.clone(),
            None => Operand::unknown(
                self.graph.variable(Meaning::Symbol(symbol)).0,
                self.formulas[symbol].sort,
            ),
        }
    }

    /// A term of the wrong sort has no meaning, so nothing may be proved from it.
    fn ill_sorted(&self) -> Polynomial {
        self.budget.spend(usize::MAX);
        Polynomial::default()
    }
}
