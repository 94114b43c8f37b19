//! The symbols that stand for the program's variables in formulas, for their old values and for a procedure's result. A
//! variable gets a further symbol for each new unknown value.

use logic::{Formula, FormulaId, Formulas, Naming, Sort, Substitution, SymbolId};
use rustc_hash::FxHashMap;
use semantics::hir::{ProcId, Var};

use crate::subject::Subject;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    Variable(Var),
    /// The value that the variable had when the procedure started.
    Old(Var),
    /// What the procedure returns.
    Result(ProcId),
}

#[derive(Default)]
pub(crate) struct Symbols {
    pub formulas: Formulas,
    by_meaning: FxHashMap<Meaning, SymbolId>,
    meanings: FxHashMap<SymbolId, Meaning>,
    /// The variable that each further symbol is a value of.
    versions: FxHashMap<SymbolId, SymbolId>,
}

impl Symbols {
    pub fn of(&mut self, meaning: Meaning, subject: &Subject) -> SymbolId {
        if let Some(&known) = self.by_meaning.get(&meaning) {
            return known;
        }
        let symbol = match meaning {
            Meaning::Variable(variable) | Meaning::Old(variable) => {
                let is_array = subject.arrays.contains(variable);
                let sort = if is_array { Sort::Array } else { Sort::Integer };
                self.formulas.new_symbol(subject.names().written(variable), sort)
            }
            Meaning::Result(_) => self.formulas.new_symbol("result", Sort::Integer),
        };
        self.by_meaning.insert(meaning, symbol);
        self.meanings.insert(symbol, meaning);
        symbol
    }

    pub fn term(&mut self, meaning: Meaning, subject: &Subject) -> FormulaId {
        let symbol = self.of(meaning, subject);
        self.formulas.symbol(symbol)
    }

    pub fn find(&self, meaning: Meaning) -> Option<SymbolId> {
        self.by_meaning.get(&meaning).copied()
    }

    pub fn meaning(&self, symbol: SymbolId) -> Option<Meaning> {
        self.meanings.get(&symbol).copied()
    }

    /// Whether an annotation can name it, as `x` or `result`.
    pub fn is_visible(&self, symbol: SymbolId) -> bool {
        matches!(self.meaning(symbol), Some(Meaning::Variable(_) | Meaning::Result(_)))
    }

    /// A new symbol for another value of the same variable.
    pub fn version_of(&mut self, symbol: SymbolId) -> SymbolId {
        let original = self.formulas[symbol].clone();
        let version = self.formulas.new_symbol(original.name, original.sort);
        self.versions.insert(version, self.variable_of(symbol));
        version
    }

    pub fn variable_of(&self, symbol: SymbolId) -> SymbolId {
        self.versions.get(&symbol).copied().unwrap_or(symbol)
    }

    /// The symbol that the same variable has where the variables have these values. `None` if no annotation can name it.
    pub fn present_value(&self, symbol: SymbolId, values: &Substitution) -> Option<SymbolId> {
        let variable = Some(self.variable_of(symbol)).filter(|&it| self.is_visible(it))?;
        match values.get(&variable).map(|&value| &self.formulas[value]) {
            Some(&Formula::Symbol(present)) => Some(present),
            _ => Some(variable),
        }
    }

    /// Writes a formula about the variables as an annotation would, with `old(x)` for an old value. If variables have the
    /// same name, those that are listed first get it.
    pub fn annotation(&mut self, formula: FormulaId, innermost: &[SymbolId]) -> String {
        let (formula, mut naming) = (self.with_old_written(formula, false), Naming::default());
        let visible = self
            .formulas
            .free_symbols(formula)
            .into_iter()
            .filter(|&it| self.is_visible(it));
        for symbol in innermost.iter().copied().chain(visible) {
            naming.name(&self.formulas, symbol);
        }
        self.formulas.text(formula, &mut naming)
    }

    /// The old value of a variable or of a cell becomes an application of a function that is called `old`.
    fn with_old_written(&mut self, formula: FormulaId, is_inside_old: bool) -> FormulaId {
        let whole = self.formulas[formula].clone();
        let head = if let Formula::Select(array, _) = whole {
            array
        } else {
            formula
        };
        let variable = match self.formulas[head] {
            Formula::Symbol(symbol) if let Some(Meaning::Old(variable)) = self.meaning(symbol) => {
                self.find(Meaning::Variable(variable))
            }
            _ => None,
        };
        let new = match variable {
            Some(variable) if head == formula => Formula::Symbol(variable),
            _ => whole.map(|operand| self.with_old_written(operand, is_inside_old || variable.is_some())),
        };
        let new = self.formulas.add(new);
        if variable.is_none() || is_inside_old || self.formulas.sort(new) == Sort::Array {
            return new;
        }
        let old = self
            .formulas
            .declare("old".into(), variable.into_iter().collect(), 1, Sort::Integer);
        self.formulas.add(Formula::Apply(old, [new].into()))
    }
}
