//! Checks that a model makes a goal false, guesses such models, and makes them small.

mod guess;
mod shrink;

use base::budget::Budget;
use base::limits;

use crate::evaluate::Evaluator;
use crate::formula::{Formula, FormulaId, Formulas, Relation, SymbolId};
use crate::model::{Model, Value};

pub(crate) struct Goal<'a> {
    formulas: &'a Formulas,
    formula: FormulaId,
    symbols: Vec<SymbolId>,
    definitions: Vec<Definition>,
}

/// A premise `symbol = term`. Hardly any model satisfies it by chance, but it is easy to make one do so.
struct Definition {
    symbol: SymbolId,
    term: FormulaId,
}

impl<'a> Goal<'a> {
    pub fn new(formulas: &'a Formulas, formula: FormulaId) -> Self {
        let (mut definitions, mut rest) = (Vec::new(), formula);
        while let Formula::Implies(premises, conclusion) = formulas[rest] {
            for premise in formulas.conjuncts(premises) {
                if let Formula::Comparison(left, Relation::Equal, right) = formulas[premise] {
                    match (&formulas[left], &formulas[right]) {
                        (&Formula::Symbol(symbol), _) => definitions.push(Definition { symbol, term: right }),
                        (_, &Formula::Symbol(symbol)) => definitions.push(Definition { symbol, term: left }),
                        _ => {}
                    }
                }
            }
            rest = conclusion;
        }
        Self {
            formulas,
            formula,
            symbols: formulas.free_symbols(formula),
            definitions,
        }
    }

    /// The model, if it is a counterexample as it is or once it satisfies the definitions. It then has a value for each
    /// free symbol, and for no other.
    pub fn counterexample(&self, proposed: &Model, budget: &Budget) -> Option<Model> {
        budget.spend(4 * self.symbols.len());
        let mut model = Model::default();
        for &symbol in &self.symbols {
            let value = proposed.get(symbol).cloned();
            model.set(symbol, value.unwrap_or(Value::zero(self.formulas[symbol].sort)));
        }
        budget.lend(limits::EVALUATION_WORK, |budget| {
            let is_false = self.is_false_in(&mut model, budget)
                || (self.satisfy_definitions(&mut model, budget) && self.is_false_in(&mut model, budget));
            is_false.then_some(model)
        })
    }

    fn is_false_in(&self, model: &mut Model, budget: &Budget) -> bool {
        let mut evaluator = Evaluator::new(self.formulas, model, budget);
        let is_false = evaluator.truth(self.formula) == Some(false);
        model.uses_undefined = evaluator.used_undefined;
        is_false
    }

    /// Whether that has changed the model.
    fn satisfy_definitions(&self, model: &mut Model, budget: &Budget) -> bool {
        let mut has_changed = false;
        for &Definition { symbol, term } in &self.definitions {
            if let Some(value) = Evaluator::new(self.formulas, model, budget).value(term) {
                has_changed |= model.get(symbol) != Some(&value);
                model.set(symbol, value);
            }
        }
        has_changed
    }
}
