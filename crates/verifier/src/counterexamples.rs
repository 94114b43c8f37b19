//! Describes a counterexample in terms of the program's variables: the values at the start of a path, those at the
//! claim, and the part of the claim that is false there.

use logic::{Formula, FormulaId, Formulas, Model, Naming, SymbolId, Value, evaluate};
use num_bigint::BigInt;

use crate::execution::{Ending, Obligation};
use crate::symbols::Symbols;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counterexample {
    /// For each name in the formula. An array has an entry for each cell that matters.
    pub values: Vec<NamedValue>,
    /// Those of the claim's variables at the start of the path, and those that the path has changed at its end.
    pub before: Vec<NamedValue>,
    pub after: Vec<NamedValue>,
    /// Of a claim with several conjuncts, the first that is false.
    pub false_part: Option<String>,
    /// The two sides of the claim, if it is a comparison.
    pub sides: Option<[BigInt; 2]>,
    /// It rests on a division by zero or a negative power.
    pub uses_undefined: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedValue {
    /// Such as `x`, `A[3]`, or `A[_]` for all cells that are not listed.
    pub name: String,
    pub value: BigInt,
}

impl Counterexample {
    pub(crate) fn new(
        obligation: &Obligation,
        formula: FormulaId,
        model: &Model,
        naming: &mut Naming,
        symbols: &mut Symbols,
    ) -> Self {
        let mut example = Self {
            uses_undefined: model.uses_undefined,
            ..Self::default()
        };
        for symbol in symbols.formulas.free_symbols(formula) {
            let (name, value) = (
                naming.name(&symbols.formulas, symbol),
                value_in(model, symbol, &symbols.formulas),
            );
            example.values.extend(entries(&name, &value));
        }
        let formulas = &mut symbols.formulas;
        let mut has_value = |it, value| evaluate(formulas, it, model) == Some(Value::Truth(value));
        let mut endings = obligation.endings.iter();
        let failing = endings.find(|it| it.facts.iter().all(|&it| has_value(it, true)) && has_value(it.goal, false));
        if let Some(ending) = failing {
            example.follow(obligation, ending, model, symbols);
        }
        example
    }

    fn follow(&mut self, obligation: &Obligation, ending: &Ending, model: &Model, symbols: &mut Symbols) {
        for variable in symbols.formulas.free_symbols(obligation.claimed) {
            let Some(first) = symbols.present_value(variable, &obligation.start.values) else {
                continue;
            };
            let formulas = &mut symbols.formulas;
            let (name, unchanged) = (formulas[variable].name.clone(), formulas.symbol(first));
            let is_named = |it: &&NamedValue| it.name.split('[').next() == Some(&name);
            self.before.extend(self.values.iter().filter(is_named).cloned());
            if let Some(&last) = ending.values.get(&variable).filter(|&&it| it != unchanged)
                && let Some(value) = evaluate(formulas, last, model)
            {
                let is_new = |it: &NamedValue| !self.before.contains(it);
                self.after.extend(entries(&name, &value).into_iter().filter(is_new));
            }
        }
        let formulas = &mut symbols.formulas;
        let conjuncts = formulas.conjuncts(obligation.claimed);
        for &conjunct in &conjuncts {
            let at_end = formulas.substitute(conjunct, &ending.values);
            if evaluate(formulas, at_end, model) == Some(Value::Truth(false)) {
                if let Formula::Comparison(left, _, right) = formulas[at_end]
                    && let Some(Value::Integer(left)) = evaluate(formulas, left, model)
                    && let Some(Value::Integer(right)) = evaluate(formulas, right, model)
                {
                    self.sides = Some([left, right]);
                }
                self.false_part = (conjuncts.len() > 1).then(|| symbols.annotation(conjunct, &[]));
                return;
            }
        }
    }
}

fn value_in(model: &Model, symbol: SymbolId, formulas: &Formulas) -> Value {
    model
        .get(symbol)
        .cloned()
        .unwrap_or_else(|| Value::zero(formulas[symbol].sort))
}

fn entries(name: &str, value: &Value) -> Vec<NamedValue> {
    let entry = |name: String, value: &BigInt| NamedValue {
        name,
        value: value.clone(),
    };
    match value {
        Value::Integer(number) => vec![entry(name.to_owned(), number)],
        Value::Truth(truth) => vec![entry(name.to_owned(), &u8::from(*truth).into())],
        Value::Array(array) => {
            let cells = array
                .cells
                .iter()
                .map(|(index, value)| entry(format!("{name}[{index}]"), value));
            cells.chain([entry(format!("{name}[_]"), &array.default)]).collect()
        }
    }
}
