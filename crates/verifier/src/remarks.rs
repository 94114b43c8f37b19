//! Finds what makes a proof say less than it seems to: a precondition or an invariant that nothing satisfies, from
//! which everything follows, and a function that is not shown to end, of which nothing follows.

use logic::{Formula, FormulaId, Formulas, Naming};
use semantics::hir::{ProcId, Term};

use crate::claims::{Origin, Place, Source};
use crate::commands::{Command, visit_all};
use crate::oracle::Oracle;
use crate::subject::Subject;
use crate::translation::Translated;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remark {
    /// The place is that of the last annotation at the origin.
    Unsatisfiable { origin: Origin, place: Place },
    /// A function that is shown to end only where this formula holds, or nowhere.
    PartialFunction { function: ProcId, domain: Option<String> },
}

pub(crate) fn remarks(subject: &Subject, translated: &mut Translated, oracle: Oracle) -> Vec<Remark> {
    let (formulas, mut remarks) = (&mut translated.symbols.formulas, Vec::new());
    for procedure in &translated.procedures {
        let mut assumed = Vec::new();
        for command in &procedure.precondition {
            if let Command::Assume(formula) = command {
                assumed.push(*formula);
            }
        }
        if let Some(&requires) = subject.tree(procedure.id).contract.requires.last()
            && is_unsatisfiable(formulas, &assumed, oracle)
        {
            let place = Place {
                procedure: procedure.id,
                source: Source::Statement(requires),
            };
            let origin = Origin::Entry;
            remarks.push(Remark::Unsatisfiable { origin, place });
        }
        visit_all(&procedure.body, &mut |command| {
            if let Command::Loop(repetition) = command
                && let Some(last) = repetition.invariants.last()
                && let assumed = repetition.invariants.iter().map(|it| it.assumed).collect::<Vec<_>>()
                && is_unsatisfiable(formulas, &assumed, oracle)
            {
                let (origin, place) = (repetition.origin, last.place);
                remarks.push(Remark::Unsatisfiable { origin, place });
            }
        });
    }
    for tree in &subject.trees {
        let Some(&function) = translated.functions.get(&tree.id) else {
            continue;
        };
        let domain = formulas[function].domain;
        let is_used = tree.definition.is_some() || is_in_specification(subject, tree.id);
        let is_as_written = !tree.contract.requires.is_empty() && formulas[domain] != Formula::Truth(false);
        if is_used && !is_as_written && formulas[domain] != Formula::Truth(true) {
            let is_somewhere = formulas[domain] != Formula::Truth(false);
            remarks.push(Remark::PartialFunction {
                function: tree.id,
                domain: is_somewhere.then(|| formulas.text(domain, &mut Naming::default())),
            });
        }
    }
    remarks
}

fn is_unsatisfiable(formulas: &mut Formulas, conjuncts: &[FormulaId], oracle: Oracle) -> bool {
    let all = formulas.all(conjuncts);
    let negation = formulas.not(all);
    oracle.is_evident(formulas, negation)
}

fn is_in_specification(subject: &Subject, function: ProcId) -> bool {
    subject.trees.iter().any(|tree| {
        let is_call = |term| matches!(term, Term::Call(call) if tree.terms[call].callee == function);
        crate::subject::specifications(tree).any(|it| tree.terms.contains(it, &is_call))
    })
}
