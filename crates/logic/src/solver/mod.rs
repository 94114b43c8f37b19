//! Shows that a formula cannot be true, or proposes models in which it may be.
//!
//! The search knows only cases and linear arithmetic. Whenever it finds a solution, lemmas are added that the solution
//! may break, and it goes on. Every lemma is true, so a contradiction is a proof:
//!
//! ```text
//! i = j and A[i] < A[j]   has the solution i = j = 0, A[i] = 0, A[j] = 1, until the lemma   i = j => A[i] = A[j]
//! ```
//!
//! De Moura and Rueß, *Lemmas on Demand for Satisfiability Solvers*.

mod candidate;
mod clauses;
mod graph;
mod lemmas;
mod literal;
mod operations;
mod relevance;
mod search;
mod terms;
mod translate;

use base::budget::Budget;

use self::graph::Graph;
use self::lemmas::{History, Lemmas};
use self::search::{Found, Search};
use self::terms::Operand;
use self::translate::Translator;
use crate::decision::GaveUp;
use crate::formula::{FormulaId, Formulas, SymbolId};
use crate::model::{Model, Value};

pub(crate) enum Outcome<T> {
    Impossible,
    Possible(T),
    Unknown(GaveUp),
}

/// Whether the formula can have this truth value, if the `known` symbols have theirs.
///
/// The solver cannot tell whether a model that it proposes is right. `accept` does, and ends the search with `Some`.
pub(crate) fn solve<T>(
    formulas: &Formulas,
    formula: FormulaId,
    truth: bool,
    known: &[(SymbolId, Value)],
    budget: &Budget,
    accept: &mut dyn FnMut(Model) -> Option<T>,
) -> Outcome<T> {
    let mut graph = Graph::new();
    let mut translator = Translator {
        formulas,
        graph: &mut graph,
        budget,
        scope: known
            .iter()
            .map(|(symbol, value)| (*symbol, Operand::constant(value)))
            .collect(),
    };
    let root = translator.truth(formula).is(truth);
    let (mut search, mut history) = (Search::new(root, budget), History::default());
    loop {
        let (solution, relevant) = match search.run(&mut graph) {
            Found::Solution(solution, relevant) => (solution, relevant),
            Found::Contradiction => return Outcome::Impossible,
            Found::Nothing => return Outcome::Unknown(GaveUp::Work),
        };
        let mut lemmas = Lemmas {
            formulas,
            graph: &mut graph,
            history: &mut history,
            solution: &solution,
            relevant: &relevant,
            budget,
        };
        if lemmas.add_cheap() {
            continue;
        }
        if let Some(accepted) = accept(candidate::model(formulas, lemmas.graph, &relevant, &solution)) {
            return Outcome::Possible(accepted);
        }
        if let Err(cause) = lemmas.add_costly() {
            return Outcome::Unknown(if budget.is_spent() { GaveUp::Work } else { cause });
        }
    }
}
