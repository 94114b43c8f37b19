//! The terms that a statement evaluates. Each becomes a formula, and commands for what happens on the way to its value:
//!
//! ```text
//! y > 0 and x / y > input      is      y > 0 and x / y > v      after      assert y > 0 => y != 0;  havoc v
//! ```

use logic::{Formula, FormulaId, Quantifier, Relation, SymbolId};
use num_traits::{Signed, Zero};
use semantics::hir::{Operator, Term, TermId, Var};
use semantics::ir::Size;

use super::Translator;
use crate::claims::{ClaimKind, Obstacle, Source};
use crate::commands::Command;
use crate::formulas::{as_condition, as_number, quantifier_of};
use crate::symbols::Meaning;

pub(super) enum Guard {
    Condition(FormulaId),
    /// The operand is the body of a quantifier.
    Bound(SymbolId),
}

impl Translator<'_> {
    /// `None` for a test that can go either way.
    pub(super) fn test(&mut self, term: TermId) -> Option<FormulaId> {
        let is_choice = matches!(self.tree[term], Term::Choice | Term::Any | Term::AnyTruth);
        (!is_choice).then(|| self.condition(term))
    }

    pub(super) fn condition(&mut self, term: TermId) -> FormulaId {
        let value = self.value(term);
        as_condition(self.formulas(), value)
    }

    pub(super) fn number(&mut self, term: TermId) -> FormulaId {
        let value = self.value(term);
        as_number(self.formulas(), value)
    }

    /// From left to right.
    pub(super) fn numbers(&mut self, terms: &[TermId]) -> Vec<FormulaId> {
        let values = self.values(terms);
        values.into_iter().map(|it| as_number(self.formulas(), it)).collect()
    }

    fn values(&mut self, terms: &[TermId]) -> Vec<FormulaId> {
        let mut values = Vec::new();
        for (index, &term) in terms.iter().enumerate() {
            let value = self.value(term);
            values.push(self.held_during(value, &terms[index + 1..]));
        }
        values
    }

    /// Keeps a value in a temporary, if a call in a later operand could change it.
    pub(super) fn held_during(&mut self, value: FormulaId, later: &[TermId]) -> FormulaId {
        let tree = self.tree;
        let changes_variables = |term| match term {
            Term::Call(call) => self.changes_variables(&tree.terms[call]),
            _ => false,
        };
        if !tree.terms.has_calls() || !later.iter().any(|&it| tree.terms.contains(it, &changes_variables)) {
            return value;
        }
        let (temporary, number) = (self.temporary("operand"), as_number(self.formulas(), value));
        self.commands.push(Command::Assign(vec![(temporary, number)]));
        self.formulas().symbol(temporary)
    }

    fn value(&mut self, term: TermId) -> FormulaId {
        let tree = self.tree;
        let operands = match tree[term] {
            Term::Binary(left, operator @ (Operator::And | Operator::Or | Operator::Implies), right) => {
                let first = self.value(left);
                let first = self.held_during(first, &[right]);
                vec![first, self.value_if(first, operator != Operator::Or, right)]
            }
            Term::Conditional(test, then, otherwise) => {
                let test = self.value(test);
                let test = self.held_during(test, &[then, otherwise]);
                let first = self.value_if(test, true, then);
                vec![test, first, self.value_if(test, false, otherwise)]
            }
            Term::Quantified(..) => return self.quantified(term),
            Term::Old(_) => {
                let pure = self.reader(tree).number(term);
                return self.approximated(pure);
            }
            Term::Call(call) => return self.call_for_value(term, &tree.terms[call]),
            _ => self.values(&tree.terms.operands(term)),
        };
        match tree[term] {
            Term::Cell(array, _) => self.require_in_bounds(term, array, operands[0]),
            Term::Binary(_, operator, _) => self.require_defined(term, operator, operands[1]),
            _ => {}
        }
        match (tree[term], self.reader(tree).operator(term, &operands)) {
            (_, Ok(formula)) => formula,
            (Term::Between(..), _) => self.any_between(operands[0], operands[1]),
            (Term::Choice | Term::AnyTruth, _) => {
                let (zero, one) = (self.formulas().number(0), self.formulas().number(1));
                self.any_between(zero, one)
            }
            (_, Err(Obstacle::Effect)) => self.any_number(),
            (_, Err(obstacle)) => self.unknown_number(obstacle),
        }
    }

    /// An operand that is evaluated only if the test has this outcome.
    fn value_if(&mut self, test: FormulaId, outcome: bool, term: TermId) -> FormulaId {
        let test = as_condition(self.formulas(), test);
        let guard = if outcome { test } else { self.formulas().not(test) };
        self.guards.push(Guard::Condition(guard));
        let value = self.value(term);
        self.guards.pop();
        value
    }

    /// Only a body without effects has one formula for all values of the bound variable.
    fn quantified(&mut self, term: TermId) -> FormulaId {
        let (tree, subject) = (self.tree, self.subject);
        let pure = self.reader(tree).condition(term);
        let (Term::Quantified(quantifier, variable, body), None) = (tree[term], pure.obstacle) else {
            return self.approximated(pure);
        };
        let bound = self.symbols.of(Meaning::Variable(variable), subject);
        self.guards.push(Guard::Bound(bound));
        let body = self.condition(body);
        self.guards.pop();
        self.formulas()
            .add(Formula::Quantified(quantifier_of(quantifier), bound, body))
    }

    pub(super) fn is_under_quantifier(&self) -> bool {
        self.guards.iter().any(|guard| matches!(guard, Guard::Bound(_)))
    }

    /// "If the current operand is evaluated, then the formula holds."
    pub(super) fn under_guards(&mut self, mut formula: FormulaId) -> FormulaId {
        let formulas = &mut self.symbols.formulas;
        for guard in self.guards.iter().rev() {
            formula = match *guard {
                Guard::Condition(condition) => formulas.implies(condition, formula),
                Guard::Bound(bound) => formulas.add(Formula::Quantified(Quantifier::ForAll, bound, formula)),
            };
        }
        formula
    }

    /// Adds commands that take effect only if the current operand is evaluated.
    pub(super) fn push_guarded(&mut self, mut commands: Vec<Command>) {
        for guard in self.guards.iter().rev() {
            if let Guard::Condition(condition) = *guard {
                commands = vec![Command::If {
                    condition: Some(condition),
                    then: commands,
                    otherwise: Vec::new(),
                }];
            }
        }
        self.commands.append(&mut commands);
    }

    pub(super) fn unknown_number(&mut self, obstacle: Obstacle) -> FormulaId {
        self.commands.push(Command::Approximation(obstacle));
        self.any_number()
    }

    pub(super) fn any_number(&mut self) -> FormulaId {
        let temporary = self.temporary("value");
        self.commands.push(Command::Havoc(temporary));
        self.formulas().symbol(temporary)
    }

    fn any_between(&mut self, low: FormulaId, high: FormulaId) -> FormulaId {
        let value = self.any_number();
        let formulas = self.formulas();
        let (low, high) = (as_number(formulas, low), as_number(formulas, high));
        let above = formulas.compare(low, Relation::LessEqual, value);
        let below = formulas.compare(value, Relation::LessEqual, high);
        let between = formulas.and(above, below);
        let assumption = self.under_guards(between);
        self.commands.push(Command::Assume(assumption));
        value
    }

    /// Claims that the operator does not fail with this right operand.
    pub(super) fn require_defined(&mut self, term: TermId, operator: Operator, right: FormulaId) {
        let (kind, relation) = match operator {
            Operator::Divide | Operator::Remainder => (ClaimKind::Divisor, Relation::NotEqual),
            Operator::Power => (ClaimKind::Exponent, Relation::GreaterEqual),
            _ => return,
        };
        let formulas = self.formulas();
        let right = as_number(formulas, right);
        let is_evident = match &formulas[right] {
            Formula::Number(number) if kind == ClaimKind::Divisor => !number.is_zero(),
            Formula::Number(number) => !number.is_negative(),
            _ => false,
        };
        if !is_evident {
            let zero = formulas.number(0);
            let claim = formulas.compare(right, relation, zero);
            self.assert(kind, Source::Term(term), claim);
        }
    }

    /// An array without a size has all cells.
    pub(super) fn require_in_bounds(&mut self, cell: TermId, array: Var, index: FormulaId) {
        let (subject, body) = (self.subject, &self.subject.program[self.tree.id].body);
        let declared = body.arrays.iter().find(|it| it.variable == array);
        let size = match declared.and_then(|it| self.sizes.of_array(body.id, it)) {
            None => return,
            Some(Size::Number(number)) => self.formulas().number(number.clone()),
            Some(&Size::Variable(variable)) => self.symbols.term(Meaning::Variable(variable), subject),
            Some(Size::Unknown) => self.unknown_number(Obstacle::UnknownSize),
        };
        let formulas = self.formulas();
        let (zero, index) = (formulas.number(0), as_number(formulas, index));
        let above = formulas.compare(zero, Relation::LessEqual, index);
        let below = formulas.compare(index, Relation::Less, size);
        let claim = formulas.and(above, below);
        self.assert(ClaimKind::Index, Source::Term(cell), claim);
    }
}
