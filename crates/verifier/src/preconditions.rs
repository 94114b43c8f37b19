//! The weakest precondition at each point of each procedure, as text. `calculus` has the rules.

use logic::simplify;
use rustc_hash::FxHashMap;
use semantics::hir::{ProcId, StatementId};

use crate::calculus::{Calculus, NoPrecondition, Outcome};
use crate::commands::Mark;
use crate::subject::Subject;
use crate::symbols::{Meaning, Symbols};
use crate::translation::translate;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Precondition {
    /// As substitution gives it.
    pub formula: String,
    pub simplified: String,
}

/// Those of all procedures. A formula is simplified and written only when it is asked for.
pub struct Preconditions<'a> {
    subject: &'a Subject<'a>,
    symbols: Symbols,
    at: FxHashMap<(ProcId, Mark), Outcome>,
}

impl<'a> Preconditions<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Self {
        let (mut translated, mut at) = (translate(subject), FxHashMap::default());
        for procedure in &translated.procedures {
            let formulas = &mut translated.symbols.formulas;
            let always = formulas.truth(true);
            let mut calculus = Calculus::new(formulas);
            _ = calculus.of_sequence(&procedure.body, Ok(always));
            at.extend(
                calculus
                    .at_marks
                    .into_iter()
                    .map(|(mark, it)| ((procedure.id, mark), it)),
            );
        }
        let symbols = translated.symbols;
        Self { subject, symbols, at }
    }

    /// `None` if the procedure has no such point, as a function that only specifications use.
    pub fn at(&mut self, procedure: ProcId, mark: Mark) -> Option<Result<Precondition, NoPrecondition>> {
        let (Mark::Before(statement) | Mark::After(statement) | Mark::Test(statement) | Mark::Step(statement)) = mark;
        Some(self.at.get(&(procedure, mark))?.map(|formula| {
            let (simplified, inner) = (
                simplify(&mut self.symbols.formulas, formula),
                self.inner(procedure, statement),
            );
            Precondition {
                formula: self.symbols.annotation(formula, &inner),
                simplified: self.symbols.annotation(simplified, &inner),
            }
        }))
    }

    /// The variables that hide others of the same name at a statement, the innermost first.
    fn inner(&self, procedure: ProcId, statement: StatementId) -> Vec<logic::SymbolId> {
        let inner = self.subject.tree(procedure).inner_variables_at(statement).rev();
        inner
            .filter_map(|it| self.symbols.find(Meaning::Variable(it.variable)))
            .collect()
    }
}
