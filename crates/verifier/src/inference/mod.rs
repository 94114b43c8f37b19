//! Finds loop invariants by guessing and checking. A guess counts only once it is shown to be inductive.
//!
//! ```text
//! s := 0; i := 0; while i < n do i := i + 1; s := s + i od      runs:  (0,0) (1,1) (2,3) (3,6) …
//!                                                               guess: 2 * s = i * i + i
//! ```
//!
//! | File | Job |
//! |---|---|
//! | `clauses` | what the invariants have to satisfy |
//! | `vocabulary` | the variables of a loop, and the guesses that the program's text suggests |
//! | `runs` | states that loops are really in |
//! | `equalities`, `templates` | formulas that all those states satisfy |
//! | `houdini` | weakens guesses until they are inductive |
//! | `selection`, `variants` | the few conjuncts that a proof needs, and why the loop ends |
//!
//! This file has the order of the attempts. All work is bounded by counts.

mod clauses;
mod equalities;
mod houdini;
mod runs;
mod selection;
mod templates;
mod variants;
mod vocabulary;

use base::budget::Budget;
use base::limits;
use itertools::Itertools;
use logic::{Formula, FormulaId};

use crate::claims::{Claim, Place, Source};
use crate::commands::Procedure;
use crate::subject::Subject;
use crate::symbols::Symbols;
use crate::translation::translate;
use clauses::{Clauses, Fact};
use houdini::Search;
use templates::Template;
use vocabulary::is_linear;

/// How many tests are tried as the border between two phases of a loop, and how many at the same time.
const MOST_PREDICATES: usize = 6;
const MOST_PREDICATES_AT_ONCE: usize = 4;

#[derive(Clone, Copy)]
pub struct Question<'a> {
    /// Each as `Claim::in_a_run` gives it.
    pub claims: &'a [Claim],
    /// Whether facts are carried past loops.
    pub frame: bool,
    /// Whether variants are wanted, and the invariants of loops that no proof needs.
    pub is_about_all_loops: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Inferred {
    pub proved: Vec<Claim>,
    /// They are inductive together, but perhaps not each alone.
    pub invariants: Vec<FoundInvariant>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FoundInvariant {
    /// That of the loop.
    pub place: Place,
    pub formula: String,
    /// The conjuncts that the author has not written.
    pub addition: Option<String>,
    /// `None` also if the loop has one already, or needs none.
    pub variant: Option<String>,
}

#[derive(Clone)]
enum Attempt {
    /// Linear equalities, and the bounds and remainders of single variables and of what the program compares.
    Linear,
    /// Also those of sums and differences.
    Pairs,
    /// Up to this degree. Equalities between two variables may always have the highest.
    Polynomials(usize),
    /// That the claims hold whenever the loop would end.
    Exits,
    /// The linear facts for each outcome of some tests, by their positions among the loop's predicates.
    Phases(Vec<usize>),
}

pub fn infer(subject: &Subject, question: Question) -> Inferred {
    let (mut translated, mut inferred) = (translate(subject), Inferred::default());
    let (budget, symbols) = (Budget::new(limits::INVARIANT_WORK), &mut translated.symbols);
    let selection_budget = Budget::new(limits::INVARIANT_WORK / 2);
    for mut procedure in translated.procedures {
        let has_claims = question.claims.iter().any(|it| it.place.procedure == procedure.id);
        if budget.is_spent() || !(has_claims || question.is_about_all_loops) {
            continue;
        }
        let Some(clauses) = Clauses::new(&mut procedure, question.claims, question.frame, symbols) else {
            continue;
        };
        let mut search = Search::new(&procedure, &clauses, symbols, &budget);
        search.prove_claims(question.is_about_all_loops);
        search.budget = &selection_budget;
        let mut selection = search.needed_facts();
        let mut variants = vec![None; clauses.heads.len()];
        let is_undescribed =
            |&head: &usize| question.is_about_all_loops && selection.facts.iter().all(|it| it.head != head);
        let undescribed = (0..clauses.heads.len()).filter(is_undescribed).collect_vec();
        for (head, variant) in variants.iter_mut().enumerate() {
            if question.is_about_all_loops
                && translated
                    .without_variant
                    .contains(&place_of(&procedure, &clauses, head))
            {
                *variant = search.variant(head, &mut selection);
            }
        }
        let mut facts = search.without_needless(selection);
        if !undescribed.is_empty() {
            search.try_to_strengthen(&Attempt::Polynomials(limits::INVARIANT_DEGREE));
            search.describe(&undescribed, &mut facts);
        }
        inferred.proved.extend(search.proved);
        for (head, variant) in variants.into_iter().enumerate() {
            let own = facts.iter().filter(|it| it.head == head).map(|it| it.formula);
            let written = &clauses.heads[head].written;
            let (old, new): (Vec<_>, Vec<_>) = own.partition(|it| written.contains(it));
            if !old.is_empty() || !new.is_empty() || variant.is_some() {
                inferred.invariants.push(FoundInvariant {
                    place: place_of(&procedure, &clauses, head),
                    formula: text(&[&old[..], &new[..]].concat(), symbols),
                    addition: (!new.is_empty()).then(|| text(&new, symbols)),
                    variant: variant.map(|it| symbols.annotation(it, &[])),
                });
            }
        }
    }
    inferred
}

fn place_of(procedure: &Procedure, clauses: &Clauses, head: usize) -> Place {
    Place {
        procedure: procedure.id,
        source: Source::Statement(clauses.heads[head].statement),
    }
}

/// Implications with the same premise are written as one.
fn text(facts: &[FormulaId], symbols: &mut Symbols) -> String {
    let (formulas, mut conjuncts) = (&mut symbols.formulas, Vec::new());
    for &fact in facts {
        let Formula::Implies(premise, conclusion) = formulas[fact] else {
            conjuncts.push(fact);
            continue;
        };
        let mut merged = fact;
        if let Some(position) = conjuncts
            .iter()
            .position(|&it| matches!(formulas[it], Formula::Implies(own, _) if own == premise))
            && let Formula::Implies(_, earlier) = formulas[conjuncts.remove(position)]
        {
            let both = formulas.and(earlier, conclusion);
            merged = formulas.implies(premise, both);
        }
        conjuncts.push(merged);
    }
    let formula = formulas.all(&conjuncts);
    symbols.annotation(formula, &[])
}

impl Search<'_> {
    /// Makes one attempt after another, until all claims follow from the facts or the budget is spent.
    fn prove_claims(&mut self, describes_all: bool) {
        self.check_claims();
        if self.clauses.heads.is_empty() || (self.open.is_empty() && !describes_all) {
            return;
        }
        self.collect_samples();
        for (count, attempt) in self.attempts().into_iter().enumerate() {
            if self.budget.is_spent() || (self.open.is_empty() && (!describes_all || count > 0)) {
                break;
            }
            let (known, proved) = (self.known.len(), self.proved.len());
            self.try_to_strengthen(&attempt);
            if self.known.len() > known {
                self.check_claims();
            }
            // Facts about phases are many, and would slow the other attempts down.
            if matches!(attempt, Attempt::Phases(_)) && self.proved.len() == proved {
                self.known.truncate(known);
            }
        }
    }

    /// Those that give the plainest invariants come first.
    fn attempts(&self) -> Vec<Attempt> {
        let predicates = self.vocabularies.iter().map(|it| it.predicates.len()).max();
        let mut phases = Vec::new();
        for last in 0..predicates.unwrap_or(0).min(MOST_PREDICATES) {
            phases.push(Attempt::Phases(vec![last]));
            if (1..MOST_PREDICATES_AT_ONCE).contains(&last) {
                phases.push(Attempt::Phases((0..=last).collect()));
            }
        }
        let later = phases.split_off(phases.len().min(3));
        phases.push(Attempt::Exits);
        let [low, high] = [2, limits::INVARIANT_DEGREE].map(Attempt::Polynomials);
        let mut terms = self.clauses.goals.iter().map(|it| it.conclusion).collect_vec();
        terms.extend(self.clauses.steps.iter().flat_map(|it| it.values.values()));
        if terms.into_iter().all(|it| is_linear(&self.symbols.formulas, it)) {
            [
                vec![Attempt::Linear, Attempt::Pairs],
                phases,
                vec![low],
                later,
                vec![high],
            ]
            .concat()
        } else {
            [
                vec![Attempt::Linear, low, high.clone(), Attempt::Pairs, high],
                phases,
                later,
            ]
            .concat()
        }
    }

    fn try_to_strengthen(&mut self, attempt: &Attempt) {
        let (mut guesses, mut templates) = (Vec::new(), Vec::new());
        for head in 0..self.clauses.heads.len() {
            let (vocabulary, formulas) = (&self.vocabularies[head], &self.symbols.formulas);
            let mut own = vocabulary.guesses.clone();
            match attempt {
                &Attempt::Polynomials(degree) => {
                    own.extend(&vocabulary.exits);
                    own.extend(self.polynomials(head, degree));
                }
                Attempt::Exits => own.extend(&vocabulary.exits),
                Attempt::Linear | Attempt::Pairs => {
                    own.retain(|&it| is_linear(formulas, it));
                    let has_pairs = matches!(attempt, Attempt::Pairs);
                    templates.push(Template::new(vocabulary, Vec::new(), has_pairs));
                }
                Attempt::Phases(chosen) => {
                    own.retain(|&it| is_linear(formulas, it));
                    let predicates = chosen.iter().filter_map(|&it| vocabulary.predicates.get(it));
                    let has_pairs = vocabulary.variables.len() <= 4;
                    templates.push(Template::new(vocabulary, predicates.copied().collect(), has_pairs));
                }
            }
            let written = self.clauses.heads[head].written.iter().copied();
            guesses.extend(written.chain(own).unique().map(|formula| Fact { head, formula }));
        }
        self.is_rough = matches!(attempt, Attempt::Linear);
        let budget = self.budget;
        let found = budget.lend(limits::INVARIANT_WORK / 3, |part| {
            self.inductive_part(guesses, templates, part)
        });
        self.known.extend(found);
    }
}
