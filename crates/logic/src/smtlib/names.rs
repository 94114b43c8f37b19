//! The names of symbols and functions in a script. Each starts with `$`, as none of a solver's own words does.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::formula::{Formula, FormulaId, Formulas, FunctionId, SymbolId};

#[derive(Default)]
pub(super) struct Names {
    pub symbols: FxHashMap<SymbolId, String>,
    pub functions: FxHashMap<FunctionId, String>,
    taken: FxHashSet<String>,
}

impl Names {
    /// For all that the script about this goal has. The same goal always gives the same names.
    pub fn new(formulas: &Formulas, goal: FormulaId) -> Self {
        let mut names = Self::default();
        let (mut symbols, mut parts) = (formulas.free_symbols(goal), formulas.parts(goal));
        for id in formulas.functions_in(goal) {
            let function = &formulas[id];
            let name = names.unused(&function.name);
            names.functions.insert(id, name);
            symbols.extend(&function.parameters);
            parts.extend(
                [function.domain, function.body]
                    .iter()
                    .flat_map(|&it| formulas.parts(it)),
            );
        }
        for part in parts {
            if let Formula::Symbol(symbol) | Formula::Quantified(_, symbol, _) = formulas[part] {
                symbols.push(symbol);
            }
        }
        for symbol in symbols {
            if !names.symbols.contains_key(&symbol) {
                let name = names.unused(&formulas[symbol].name);
                names.symbols.insert(symbol, name);
            }
        }
        names
    }

    /// `x'` gives `$x_`, and a second `x` gives a name such as `$x.3`.
    fn unused(&mut self, wanted: &str) -> String {
        let mut name = format!("${}", wanted.replace(|it: char| !it.is_ascii_alphanumeric(), "_"));
        if self.taken.contains(&name) {
            name = format!("{name}.{}", self.taken.len());
        }
        self.taken.insert(name.clone());
        name
    }
}
