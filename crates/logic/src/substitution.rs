//! Free symbols, and putting terms in their place.
//!
//! ```text
//! (forall y. x < y)[y + 1/x]   is   forall y'. y + 1 < y'
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use crate::formula::{Formula, FormulaId, Formulas, SymbolId};

/// The term for each symbol that is replaced. All are replaced at the same time.
pub type Substitution = FxHashMap<SymbolId, FormulaId>;

impl Formulas {
    /// The symbols that occur outside a quantifier that binds them, in the order in which they are written.
    pub fn free_symbols(&self, formula: FormulaId) -> Vec<SymbolId> {
        let (mut free, mut seen, mut waiting) = (Vec::new(), FxHashSet::default(), vec![formula]);
        while let Some(next) = waiting.pop() {
            if !seen.insert(next) {
                continue;
            }
            match self[next] {
                Formula::Symbol(symbol) => free.push(symbol),
                Formula::Quantified(_, bound, body) => {
                    free.extend(self.free_symbols(body).into_iter().filter(|&it| it != bound));
                }
                ref other => waiting.extend(other.operands().into_iter().rev()),
            }
        }
        let mut listed = FxHashSet::default();
        free.retain(|&symbol| listed.insert(symbol));
        free
    }

    pub fn substitute(&mut self, formula: FormulaId, substitution: &Substitution) -> FormulaId {
        self.substitute_once(formula, substitution, &mut FxHashMap::default())
    }

    /// `done` has the results so far, so that a shared part is visited once.
    fn substitute_once(
        &mut self,
        formula: FormulaId,
        substitution: &Substitution,
        done: &mut FxHashMap<FormulaId, FormulaId>,
    ) -> FormulaId {
        if let Some(&known) = done.get(&formula) {
            return known;
        }
        let new = match self[formula].clone() {
            Formula::Symbol(symbol) => return substitution.get(&symbol).copied().unwrap_or(formula),
            Formula::Quantified(quantifier, bound, body) => {
                let mut inner = Substitution::default();
                for symbol in self.free_symbols(formula) {
                    inner.extend(substitution.get(&symbol).map(|&term| (symbol, term)));
                }
                let mut new_bound = bound;
                if inner.values().any(|&term| self.free_symbols(term).contains(&bound)) {
                    new_bound = self.new_symbol(self[bound].name.clone(), self[bound].sort);
                    inner.insert(bound, self.symbol(new_bound));
                }
                Formula::Quantified(quantifier, new_bound, self.substitute(body, &inner))
            }
            other => other.map(|operand| self.substitute_once(operand, substitution, done)),
        };
        let new = self.add(new);
        done.insert(formula, new);
        new
    }
}
