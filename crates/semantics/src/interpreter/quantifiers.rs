//! Evaluates a quantifier by trying each number of its range. The range comes from the comparisons that guard its
//! body: the premises of a `forall`, or the conjuncts of an `exists`.
//!
//! ```text
//! forall j, k. 0 <= j <= k < n => A[j] <= A[k]      j goes from 0 to n - 1, by way of k, and then k from j to n - 1
//! ```

use num_bigint::BigInt;

use super::Undefined;
use super::formulas::Evaluation;
use crate::hir::{Operator, Quantifier, Term, TermId, Terms, Var};

/// `lesser + gap <= greater`
struct Inequality {
    lesser: TermId,
    greater: TermId,
    gap: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Lower,
    Upper,
}

impl Evaluation<'_, '_> {
    pub fn quantified(&mut self, quantifier: Quantifier, variable: Var, body: TermId) -> Result<bool, Undefined> {
        let (mut number, last) = self.range(quantifier, variable, body)?;
        // One counterexample decides a `forall`, and one example an `exists`, even if other instances have no value.
        let decisive = quantifier == Quantifier::Exists;
        let mut outcome = Ok(!decisive);
        while number <= last {
            self.spend(1)?;
            self.bound.push((variable, Some(number.clone().into())));
            let instance = self.value(body).map(|it| it.is_true());
            self.bound.pop();
            if instance == Ok(decisive) {
                return instance;
            }
            outcome = outcome.and(instance);
            number += 1;
        }
        outcome
    }

    /// The first and the last number for which the guards can hold.
    fn range(
        &mut self,
        quantifier: Quantifier,
        variable: Var,
        mut body: TermId,
    ) -> Result<(BigInt, BigInt), Undefined> {
        let (terms, outer) = (&self.specifications.terms, self.bound.len());
        let mut open = vec![variable];
        while let Term::Quantified(inner, next, rest) = terms[body]
            && inner == quantifier
            && !open.contains(&next)
        {
            open.push(next);
            body = rest;
        }
        let guards = guards(terms, quantifier, body);
        self.bound.extend(open.iter().map(|&it| (it, None)));
        let ends = [End::Lower, End::Upper].map(|end| self.end(variable, end, &guards, &mut open[1..].to_vec()));
        self.bound.truncate(outer);
        self.spend(guards.len() as u64)?;
        match ends {
            [Some(first), Some(last)] => Ok((first, last)),
            _ => Err(Undefined::Other("a quantifier has no finite range")),
        }
    }

    /// A bound of the variable. It may go by way of the `others` that have no value yet, and of each only once.
    fn end(&mut self, variable: Var, end: End, guards: &[Inequality], others: &mut Vec<Var>) -> Option<BigInt> {
        let terms = &self.specifications.terms;
        for guard in guards {
            let (own, limit) = match end {
                End::Lower => (guard.greater, guard.lesser),
                End::Upper => (guard.lesser, guard.greater),
            };
            if terms[own] != Term::Variable(variable) {
                continue;
            }
            let value = match others.iter().position(|&it| terms[limit] == Term::Variable(it)) {
                Some(index) => self.end(others.swap_remove(index), end, guards, others),
                None => self.value(limit).ok().and_then(|it| it.integer()),
            };
            match (value, end) {
                (Some(value), End::Lower) => return Some(value + guard.gap),
                (Some(value), End::Upper) => return Some(value - guard.gap),
                (None, _) => {}
            }
        }
        None
    }
}

/// The inequalities that hold for each instance that matters.
fn guards(terms: &Terms, quantifier: Quantifier, mut body: TermId) -> Vec<Inequality> {
    let mut conjuncts = Vec::new();
    match quantifier {
        Quantifier::Exists => conjuncts.push(body),
        Quantifier::ForAll => {
            while let Term::Binary(premise, Operator::Implies, conclusion) = terms[body] {
                conjuncts.push(premise);
                body = conclusion;
            }
        }
    }
    let mut guards = Vec::new();
    let mut add = |lesser, greater, gap| guards.push(Inequality { lesser, greater, gap });
    while let Some(conjunct) = conjuncts.pop() {
        let Term::Binary(left, operator, right) = terms[conjunct] else {
            continue;
        };
        match operator {
            Operator::And => conjuncts.extend([right, left]),
            Operator::Less => add(left, right, 1),
            Operator::LessEqual => add(left, right, 0),
            Operator::Greater => add(right, left, 1),
            Operator::GreaterEqual => add(right, left, 0),
            Operator::Equal => {
                add(left, right, 0);
                add(right, left, 0);
            }
            _ => {}
        }
    }
    guards
}
