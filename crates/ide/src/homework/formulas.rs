//! Judges the formulas that a student has written for the holes of a sheet: the `?` of `{ ? }`, `inv ?` or
//! `decreases ?`.
//!
//! It fills the holes and runs the verifier. A formula is right if the verification conditions are then valid. The
//! other holes get the student's own formulas first. If that fails they get those of the key (the sample solution), so
//! that one wrong invariant does not cost the marks of another.

use base::text::TextRange;
use itertools::Itertools;
use semantics::hir::{Placement, Term};
use verifier::{ClaimKind, Condition, Remark, Solver};

use super::Sheet;
use super::key_formulas::{is_variant, neutral};
use crate::errors::errors;
use crate::exercises::holes::{self, Hole, Outcome};
use crate::exercises::judging::Judgement;

/// The verifier's work is bounded for each formula, but grows with its length.
const LONGEST_FORMULA: usize = 4_000;

impl Sheet {
    /// `answers` has the student's formula for each hole.
    pub(super) fn judge_holes(&self, answers: &[Option<String>], solver: Option<&dyn Solver>) -> Vec<Judgement> {
        let enclosed = |text: &String| {
            let is_usable = text.len() <= LONGEST_FORMULA && holes::is_formula(&self.document, text);
            is_usable.then(|| format!("({text})"))
        };
        let usable = answers.iter().map(|it| it.as_ref().and_then(enclosed)).collect_vec();
        let own = self
            .holes
            .iter()
            .zip(&usable)
            .map(|(hole, it)| it.as_deref().unwrap_or(neutral(hole)))
            .collect_vec();
        let judge = |(index, hole): (usize, &Hole)| {
            let outcome = match (&answers[index], &usable[index]) {
                (None, _) => return Judgement::blank(),
                (_, None) => Outcome::Unreadable,
                _ => match self.outcome(index, &own, solver) {
                    Outcome::Valid => Outcome::Valid,
                    outcome => self
                        .outcome_beside_key(index, own[index], solver)
                        .map_or(outcome, |it| it.min(outcome)),
                },
            };
            let refuted = if is_variant(hole) {
                "it does not show that the loop ends"
            } else {
                "the proof does not go through with it"
            };
            Judgement::of_formula(outcome, refuted)
        };
        self.holes.iter().enumerate().map(judge).collect()
    }

    fn outcome_beside_key(&self, index: usize, formula: &str, solver: Option<&dyn Solver>) -> Option<Outcome> {
        let key = (self.holes.len() > 1).then(|| self.key_formulas()).flatten()?;
        let mut formulas = key.iter().map(String::as_str).collect_vec();
        formulas[index] = formula;
        Some(self.outcome(index, &formulas, solver))
    }

    fn outcome(&self, index: usize, formulas: &[&str], solver: Option<&dyn Solver>) -> Outcome {
        let (hole, mut trial) = (
            &self.holes[index],
            self.document
                .with_text(holes::filled(&self.document, &self.holes, formulas)),
        );
        let is_as_before = |it: &Hole| {
            let tree = trial.located(it.procedure).tree;
            let has_same_size = tree.statement_count() == self.document.located(it.procedure).tree.statement_count();
            has_same_size
                && tree.check(it.statement).is_some_and(|new| {
                    new.kind == it.check.kind && !tree.terms.contains(new.condition, &Term::reads_or_draws)
                })
        };
        if !errors(&trial).is_empty() || !self.holes.iter().all(is_as_before) {
            return Outcome::Unreadable;
        }
        let range_of = |it: &Hole| trial.located(it.procedure).statement(it.statement);
        let (own, of_variants) = (
            range_of(hole),
            self.holes
                .iter()
                .filter(|it| is_variant(it))
                .map(range_of)
                .collect_vec(),
        );
        // Nothing needs to be proved from a precondition that nothing satisfies.
        let is_vacuous = |remark: &Remark| matches!(*remark, Remark::Unsatisfiable { place, .. } if own.contains_range(trial.range_of_place(place)));
        if hole.check.placement == Placement::Entry && trial.verification().remarks.iter().any(is_vacuous) {
            return Outcome::Invalid;
        }
        let is_in = |ranges: &[TextRange], condition: &Condition| {
            let place = condition.claim.place;
            ranges.iter().any(|it| it.contains_range(trial.range_of_place(place)))
        };
        let counts = |it: &&Condition| match it.claim.kind {
            _ if !is_variant(hole) => !is_in(&of_variants, it),
            ClaimKind::Initially | ClaimKind::Preserved | ClaimKind::Assertion => true,
            _ => is_in(&[own], it),
        };
        let claims = trial
            .verification()
            .conditions
            .iter()
            .filter(counts)
            .map(|it| it.claim)
            .collect_vec();
        holes::decide(&mut trial, solver, |it| claims.contains(&it.claim))
    }
}
