//! What symbolic execution knows on one path: the value of each variable as a term, and the facts that have held.
//!
//! ```text
//! { x > 0 }  y := x + 1;  if y < 9 then …          values  y ↦ x + 1        facts  x > 0,  x + 1 < 9
//! ```
//!
//! A path starts at an annotation. The textbook's rules forget all that came before it, but the `Start` keeps those
//! facts: after a loop, they still describe the variables that it leaves alone. Several paths can be merged into one,
//! with a disjunction of their facts.

use std::rc::Rc;

use base::limits;
use itertools::Itertools;
use logic::{Formula, FormulaId, Formulas, Relation, Substitution, SymbolId};
use rustc_hash::FxHashSet;

use crate::claims::{Obstacle, Origin};
use crate::symbols::Symbols;

pub(crate) struct Start {
    pub origin: Origin,
    /// The symbols that the variables have here. One that is not listed is its own symbol.
    pub values: Substitution,
    /// All that has held on the way here, about values that no later statement can change.
    pub history: Vec<FormulaId>,
    /// The part of that which has been carried past a loop.
    pub frame: Vec<FormulaId>,
}

#[derive(Clone)]
pub(crate) struct Path {
    pub start: Rc<Start>,
    pub values: Substitution,
    pub facts: Vec<FormulaId>,
    /// The heads of the loops that it has come through.
    pub heads: Vec<Origin>,
    pub obstacle: Option<Obstacle>,
}

impl Path {
    pub fn at_entry() -> Self {
        let start = Start {
            origin: Origin::Entry,
            values: Substitution::default(),
            history: Vec::new(),
            frame: Vec::new(),
        };
        Self {
            start: start.into(),
            values: Substitution::default(),
            facts: Vec::new(),
            heads: Vec::new(),
            obstacle: None,
        }
    }

    /// The formula, with the values that its variables have on this path.
    pub fn value_of(&self, formula: FormulaId, formulas: &mut Formulas) -> FormulaId {
        formulas.substitute(formula, &self.values)
    }

    pub fn assume(&mut self, formula: FormulaId, formulas: &mut Formulas) {
        let fact = self.value_of(formula, formulas);
        self.facts.extend(formulas.conjuncts(fact));
    }

    pub fn havoc(&mut self, variable: SymbolId, symbols: &mut Symbols) -> FormulaId {
        let new = symbols.version_of(variable);
        let value = symbols.formulas.symbol(new);
        self.values.insert(variable, value);
        value
    }

    /// A large value gets a name, since each use would copy it. See Flanagan and Saxe, "Avoiding exponential explosion".
    pub fn assign(&mut self, pairs: &[(SymbolId, FormulaId)], symbols: &mut Symbols) {
        let values = pairs
            .iter()
            .map(|&(_, it)| self.value_of(it, &mut symbols.formulas))
            .collect_vec();
        for (&(variable, _), value) in pairs.iter().zip(values) {
            self.values.insert(variable, value);
            if symbols.formulas.size(value) > limits::SUBSTITUTED_OPERATORS {
                self.name_value(variable, value, symbols);
            }
        }
    }

    fn name_value(&mut self, variable: SymbolId, value: FormulaId, symbols: &mut Symbols) {
        let name = self.havoc(variable, symbols);
        self.facts.push(symbols.formulas.compare(name, Relation::Equal, value));
    }

    /// Makes one path of several with the same start. A variable whose values differ gets a new symbol.
    pub fn merge(paths: Vec<Self>, symbols: &mut Symbols) -> Option<Self> {
        let mut merged = paths.first()?.clone();
        if paths.len() == 1 {
            return Some(merged);
        }
        let is_shared = |&index: &usize| paths.iter().all(|it| it.facts.get(index) == Some(&merged.facts[index]));
        let shared = (0..merged.facts.len()).take_while(is_shared).count();
        merged.facts.truncate(shared);
        let mut cases = paths.iter().map(|it| it.facts[shared..].to_vec()).collect_vec();
        for variable in paths.iter().flat_map(|it| it.values.keys().copied()).sorted().dedup() {
            let own = symbols.formulas.symbol(variable);
            let values = paths
                .iter()
                .map(|it| it.values.get(&variable).copied().unwrap_or(own))
                .collect_vec();
            if !values.iter().all_equal() {
                let name = merged.havoc(variable, symbols);
                for (case, value) in cases.iter_mut().zip(values) {
                    case.push(symbols.formulas.compare(name, Relation::Equal, value));
                }
            }
        }
        let formulas = &mut symbols.formulas;
        let cases = cases.iter().map(|case| formulas.all(case)).collect_vec();
        merged
            .facts
            .extend(cases.into_iter().reduce(|some, case| formulas.or(some, case)));
        merged.heads = paths.iter().flat_map(|it| it.heads.iter().copied()).unique().collect();
        merged.obstacle = paths.iter().find_map(|it| it.obstacle);
        Some(merged)
    }

    /// Ends the paths at an annotation, and starts one from there. At a loop, `changed` are the variables that it may
    /// change, and all that is known of the others is carried along.
    pub fn restart(
        mut paths: Vec<Self>,
        origin: Origin,
        changed: Option<&[SymbolId]>,
        symbols: &mut Symbols,
    ) -> Option<Self> {
        let mut frame = paths.first()?.start.frame.clone();
        for path in &mut paths {
            if path.start.frame != frame {
                let own: FxHashSet<_> = path.start.frame.iter().collect();
                frame.retain(|fact| own.contains(fact));
            }
            path.facts.splice(..0, path.start.history.iter().copied());
            // Their values are about to be forgotten, so the paths need not be told apart by them.
            path.values
                .retain(|variable, _| !changed.is_some_and(|it| it.contains(variable)));
        }
        let mut path = Self::merge(paths, symbols)?;
        for &variable in changed.unwrap_or_default() {
            path.havoc(variable, symbols);
        }
        path.give_each_variable_a_symbol(symbols);
        let history = std::mem::take(&mut path.facts);
        if changed.is_some() {
            frame.clone_from(&history);
            path.heads.push(origin);
        }
        let values = path.values.clone();
        path.start = Rc::new(Start {
            origin,
            values,
            history,
            frame,
        });
        Some(path)
    }

    /// An annotation is about the variables as they are at its place, whatever has been assigned to them before.
    fn give_each_variable_a_symbol(&mut self, symbols: &mut Symbols) {
        for (variable, value) in self.values.clone().into_iter().sorted() {
            let is_own = matches!(symbols.formulas[value], Formula::Symbol(it) if symbols.variable_of(it) == variable);
            if symbols.is_visible(variable) && !is_own {
                self.name_value(variable, value, symbols);
            }
        }
    }
}
