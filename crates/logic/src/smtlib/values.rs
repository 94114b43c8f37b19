//! Turns the definitions in a solver's model into values.
//!
//! An array can come as writes to a constant one, or as any function of the index. So it is evaluated at the indices
//! where something may happen, which are those near a number of the model:
//!
//! ```text
//! (lambda ((i Int)) (ite (= i 7) 1 0))   gives   A[7] = 1, and 0 elsewhere
//! ```

use std::collections::BTreeSet;

use base::budget::Budget;
use base::limits;
use num_bigint::BigInt;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::expression::Expression::{self, List, Word};
use crate::formula::{Sort, SymbolId};
use crate::model::{ArrayValue, Model, Value};

/// How far from a number of the model an index counts as near.
const NEAR: i32 = 16;

/// A symbol that the solver leaves out can have any value.
pub(super) fn read_model(printed: &Expression, symbols: Vec<(SymbolId, &str, Sort)>, budget: &Budget) -> Option<Model> {
    let mut reader = Reader {
        definitions: FxHashMap::default(),
        budget,
        depth: 0,
    };
    for item in printed.items() {
        match item.items() {
            [Word("define-fun"), Word(name), List(parameters), _, body] => {
                reader.definitions.insert(name, Definition { parameters, body });
            }
            _ if matches!(item, Word(word) if *word != "model") => return None,
            _ => {}
        }
    }
    let mut model = Model::default();
    for (symbol, name, sort) in symbols {
        let Some(&Definition { body, .. }) = reader.definitions.get(name) else {
            continue;
        };
        let value = match sort {
            Sort::Integer => Value::Integer(reader.value(body, &[], None)?),
            Sort::Truth => Value::Truth(!reader.value(body, &[], None)?.is_zero()),
            Sort::Array => Value::Array(reader.array(body, &indices(printed, budget)?)?),
        };
        model.set(symbol, value);
    }
    Some(model)
}

fn indices(model: &Expression, budget: &Budget) -> Option<BTreeSet<BigInt>> {
    let (mut numbers, mut waiting) = (BTreeSet::from([BigInt::ZERO]), vec![model]);
    while let Some(next) = waiting.pop() {
        match next.items() {
            [Word("-"), Word(digits)] => numbers.extend(number(digits).map(|it| -it)),
            items => waiting.extend(items),
        }
        numbers.extend(next.word().and_then(number));
    }
    budget.spend(numbers.len() * 2 * NEAR as usize);
    let near = numbers
        .iter()
        .flat_map(|number| (-NEAR..=NEAR).map(move |offset| number + offset));
    (!budget.is_spent()).then(|| near.collect())
}

fn number(word: &str) -> Option<BigInt> {
    (word.len() <= limits::NUMBER_DIGITS).then(|| word.parse().ok())?
}

#[derive(Clone, Copy)]
struct Definition<'a> {
    parameters: &'a [Expression<'a>],
    body: &'a Expression<'a>,
}

/// What a name from `let`, or a parameter, stands for. It is evaluated where it is used, since it may be an array.
#[derive(Clone)]
enum Local<'a> {
    Number(BigInt),
    Expression(&'a Expression<'a>),
}

type Locals<'a> = [(&'a str, Local<'a>)];

struct Reader<'a> {
    definitions: FxHashMap<&'a str, Definition<'a>>,
    budget: &'a Budget,
    depth: usize,
}

impl<'a> Reader<'a> {
    fn array(&mut self, array: &'a Expression, indices: &BTreeSet<BigInt>) -> Option<ArrayValue> {
        let mut value = ArrayValue {
            default: self.value(array, &[], indices.last())?,
            ..ArrayValue::default()
        };
        for index in indices {
            let cell = self.value(array, &[], Some(index))?;
            if cell != value.default {
                value.cells.insert(index.clone(), cell);
            }
        }
        Some(value)
    }

    /// A truth value gives 1 or 0, and an array gives its cell at the index.
    fn value(&mut self, term: &'a Expression, locals: &Locals<'a>, index: Option<&BigInt>) -> Option<BigInt> {
        self.budget.spend(1);
        if self.budget.is_spent() || self.depth > limits::FORMULA_DEPTH {
            return None;
        }
        self.depth += 1;
        let value = match term {
            Word(word) => self.word(word, locals, index),
            List(items) => self.list(items, locals, index),
        };
        self.depth -= 1;
        value
    }

    fn word(&mut self, word: &str, locals: &Locals<'a>, index: Option<&BigInt>) -> Option<BigInt> {
        match locals.iter().rposition(|(name, _)| *name == word) {
            Some(position) => match &locals[position].1 {
                Local::Number(number) => Some(number.clone()),
                Local::Expression(term) => self.value(term, &locals[..position], index),
            },
            None if word == "true" || word == "false" => Some((word == "true").into()),
            None => number(word).or_else(|| self.value(self.definitions.get(word)?.body, &[], index)),
        }
    }

    fn list(&mut self, items: &'a [Expression], locals: &Locals<'a>, index: Option<&BigInt>) -> Option<BigInt> {
        match items {
            [Word("let"), List(bindings), body] => {
                let mut locals = locals.to_vec();
                for binding in bindings {
                    let [Word(name), term] = binding.items() else {
                        return None;
                    };
                    locals.push((name, Local::Expression(term)));
                }
                self.budget.spend(locals.len());
                self.value(body, &locals, index)
            }
            [Word("ite"), condition, first, second] => {
                let is_false = self.value(condition, locals, None)?.is_zero();
                self.value(if is_false { second } else { first }, locals, index)
            }
            [Word("store"), _, changed, value] if self.value(changed, locals, None)? == *index? => {
                self.value(value, locals, None)
            }
            [Word("store"), before, _, _] => self.value(before, locals, index),
            [Word("select"), array, at] => {
                let at = self.value(at, locals, None)?;
                self.value(array, locals, Some(&at))
            }
            [List(cast), value] if matches!(cast[..], [Word("as"), Word("const"), _]) => {
                self.value(value, locals, None)
            }
            [Word("lambda"), List(parameters), body] => {
                self.call(Definition { parameters, body }, vec![index?.clone()], locals)
            }
            [Word("_"), Word("as-array"), Word(name)] => {
                self.call(*self.definitions.get(name)?, vec![index?.clone()], &[])
            }
            [Word(name), operands @ ..] => {
                let operands: Option<Vec<_>> = operands.iter().map(|it| self.value(it, locals, None)).collect();
                match self.definitions.get(name) {
                    Some(&definition) => self.call(definition, operands?, &[]),
                    None => operate(name, &operands?),
                }
            }
            _ => None,
        }
    }

    fn call(&mut self, function: Definition<'a>, arguments: Vec<BigInt>, locals: &Locals<'a>) -> Option<BigInt> {
        let mut locals = locals.to_vec();
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            locals.push((parameter.items().first()?.word()?, Local::Number(argument)));
        }
        self.value(function.body, &locals, None)
    }
}

fn operate(operator: &str, operands: &[BigInt]) -> Option<BigInt> {
    Some(match (operator, operands) {
        ("-", [only]) => -only,
        ("-", [left, right]) => left - right,
        ("+", _) => operands.iter().sum(),
        ("*", [left, right]) if left.bits() + right.bits() <= limits::CONSTANT_BITS => left * right,
        ("=", [left, right]) => (left == right).into(),
        ("<", [left, right]) => (left < right).into(),
        ("<=", [left, right]) => (left <= right).into(),
        (">", [left, right]) => (left > right).into(),
        (">=", [left, right]) => (left >= right).into(),
        ("not", [only]) => only.is_zero().into(),
        ("and", _) => (!operands.iter().any(Zero::is_zero)).into(),
        ("or", _) => (!operands.iter().all(Zero::is_zero)).into(),
        _ => return None,
    })
}
