//! Weakens guesses until they are inductive, and checks which claims then follow. It also collects the states of random
//! runs, and guesses polynomial equalities from them.
//!
//! If a step of the program leads from the guesses to a state that breaks one, that guess is dropped, as in Flanagan
//! and Leino's Houdini. The state is also added to the templates, which describe all states so far by linear facts, and
//! so make weaker guesses (Reps, Sagiv and Yorsh, "Symbolic implementation of the best transformer"). That is how a
//! phase of a loop is found which no run has reached:
//!
//! ```text
//! guess t < 1000000      is broken by the step from t = 999999      so there is a phase that starts at t = 1000000
//! ```

use base::budget::Budget;
use base::limits;
use itertools::Itertools;
use logic::{Decision, FormulaId, Model, Value, decide_roughly, evaluate_within};
use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::{Clauses, Fact, Premise, Step, loops};
use super::equalities::{Equality, equalities, residues};
use super::runs::{Run, Sample};
use super::templates::Template;
use super::vocabulary::{Vocabulary, is_linear};
use crate::claims::Claim;
use crate::commands::Procedure;
use crate::symbols::Symbols;

const MOST_RUNS: u64 = 120;
/// For each loop. After the first few runs, each gives only its first or its last few, so that they differ in their inputs.
const MOST_SAMPLES: usize = 260;
const WHOLE_RUNS: u64 = 2;
const SAMPLES_OF_LATER_RUN: usize = 5;
/// The work on one implication.
const CHECK_WORK: usize = limits::INVARIANT_WORK / 40;

pub(super) struct Search<'a> {
    procedure: &'a Procedure,
    pub clauses: &'a Clauses,
    pub symbols: &'a mut Symbols,
    pub budget: &'a Budget,
    pub vocabularies: Vec<Vocabulary>,
    /// The states of runs, for each loop.
    samples: Vec<Vec<Model>>,
    /// By loop and degree.
    polynomials: FxHashMap<[usize; 2], Vec<FormulaId>>,
    decisions: FxHashMap<FormulaId, Decision>,
    /// They are inductive together.
    pub known: Vec<Fact>,
    /// Whether the present attempt takes the rough premise of each step.
    pub is_rough: bool,
    pub open: Vec<Claim>,
    pub proved: Vec<Claim>,
}

impl<'a> Search<'a> {
    pub fn new(procedure: &'a Procedure, clauses: &'a Clauses, symbols: &'a mut Symbols, budget: &'a Budget) -> Self {
        Self {
            procedure,
            clauses,
            symbols,
            budget,
            vocabularies: Vec::new(),
            samples: vec![Vec::new(); clauses.heads.len()],
            polynomials: FxHashMap::default(),
            decisions: FxHashMap::default(),
            known: Vec::new(),
            is_rough: false,
            open: clauses.goals.iter().map(|it| it.claim).unique().collect(),
            proved: Vec::new(),
        }
    }

    pub fn collect_samples(&mut self) {
        let vocabulary = |head| Vocabulary::new(self.procedure, head, self.clauses, &mut self.symbols.formulas);
        self.vocabularies = (0..self.clauses.heads.len()).map(vocabulary).collect();
        let (formulas, constants) = (&self.symbols.formulas, &self.vocabularies[0].constants);
        let mut seen = FxHashSet::default();
        self.budget.lend(limits::INVARIANT_WORK / 10, |budget| {
            for seed in 0..MOST_RUNS {
                let mut taken = vec![0; self.samples.len()];
                let mut samples = Run::new(self.clauses, formulas, constants, budget, seed).through(self.procedure);
                if seed % 2 == 1 {
                    samples.reverse();
                }
                for Sample { head, state } in samples {
                    let is_wanted = seed < WHOLE_RUNS || taken[head] < SAMPLES_OF_LATER_RUN;
                    if is_wanted && seen.insert((head, point(&self.vocabularies[head], &state, formulas))) {
                        taken[head] += 1;
                        self.samples[head].push(state);
                    }
                }
                if budget.is_spent() || self.samples.iter().all(|it| it.len() >= MOST_SAMPLES) {
                    break;
                }
            }
        });
    }

    /// The nonlinear equalities that all samples satisfy. Few variables allow a high degree, and give the simplest
    /// equalities, so beside all variables it tries each pair, and those that one variable is computed from.
    pub fn polynomials(&mut self, head: usize, degree: usize) -> Vec<FormulaId> {
        if let Some(found) = self.polynomials.get(&[head, degree]) {
            return found.clone();
        }
        let (vocabulary, formulas) = (&self.vocabularies[head], &mut self.symbols.formulas);
        let states = self.samples[head].iter().take(MOST_SAMPLES);
        let points = states
            .map(|it| residues(&point(vocabulary, it, formulas)))
            .collect_vec();
        let count = vocabulary.variables.len();
        let pairs = (vocabulary.unchanged..count)
            .array_combinations()
            .map(|[first, second]| vec![first, second]);
        let groups = pairs
            .chain([(0..count).collect()])
            .chain(vocabulary.dependencies.iter().cloned().sorted_by_key(Vec::len));
        let mut candidates = Vec::new();
        self.budget.lend(limits::INVARIANT_WORK / 5, |budget| {
            for group in groups.unique().filter(|it| it.len() > 1 || count == 1) {
                // Most pairs have no equality, and a few points from many runs show that.
                let spread = points
                    .iter()
                    .step_by(if group.len() == 2 { points.len() / 64 + 1 } else { 1 });
                let degree = if group.len() == 2 {
                    limits::INVARIANT_DEGREE
                } else {
                    degree
                };
                let mut found = equalities(&spread.cloned().collect_vec(), &group, degree, budget);
                found.retain(|it| is_plausible(it) && (group.len() > 2 || count == 2 || it.is_solved()));
                candidates.extend(found.iter().map(|it| it.formula(&vocabulary.variables, formulas)));
            }
        });
        let mut kept = self
            .known
            .iter()
            .filter(|it| it.head == head)
            .map(|it| it.formula)
            .collect_vec();
        let linear = kept.len();
        for candidate in candidates
            .into_iter()
            .unique()
            .sorted_by_key(|&it| self.symbols.formulas.size(it))
        {
            let premise = self.symbols.formulas.all(&kept);
            let budget = self.budget;
            if budget.lend(CHECK_WORK / 4, |part| self.decide(premise, candidate, part)) != Decision::Valid {
                kept.push(candidate);
            }
        }
        self.polynomials.insert([head, degree], kept[linear..].to_vec());
        kept.split_off(linear)
    }

    fn decide(&mut self, premise: FormulaId, conclusion: FormulaId, budget: &Budget) -> Decision {
        base::cancel::checkpoint();
        let formulas = &mut self.symbols.formulas;
        let goal = formulas.implies(premise, conclusion);
        if let Some(known) = self.decisions.get(&goal) {
            return known.clone();
        }
        budget.spend(2 * formulas.size(goal));
        let decision = budget.lend(CHECK_WORK, |part| decide_roughly(formulas, goal, part));
        if !budget.is_spent() {
            self.decisions.insert(goal, decision.clone());
        }
        decision
    }

    /// Whether the facts make the conclusion hold at the end of a path.
    pub fn implies(&mut self, facts: &[Fact], premise: &Premise, conclusion: FormulaId) -> bool {
        let premise = self.clauses.assuming(premise, facts, &mut self.symbols.formulas);
        self.decide(premise, conclusion, self.budget) == Decision::Valid
    }

    /// The facts without products. It is much easier to reason from those.
    pub fn linear(&self, facts: &[Fact]) -> Vec<Fact> {
        facts
            .iter()
            .copied()
            .filter(|it| is_linear(&self.symbols.formulas, it.formula))
            .collect()
    }

    pub fn check_claims(&mut self) {
        let (clauses, known, linear) = (self.clauses, self.known.clone(), self.linear(&self.known));
        for claim in std::mem::take(&mut self.open) {
            let mut holds = true;
            for goal in clauses.goals.iter().filter(|it| it.claim == claim) {
                let parts = self.symbols.formulas.conjuncts(goal.conclusion);
                let mut follows =
                    |part| self.implies(&known, &goal.premise, part) || self.implies(&linear, &goal.premise, part);
                holds = holds && parts.into_iter().all(&mut follows);
            }
            if holds { &mut self.proved } else { &mut self.open }.push(claim);
        }
    }

    /// New facts that are inductive together with the known ones. There is a template for each loop, or for none.
    pub fn inductive_part(&mut self, mut fixed: Vec<Fact>, mut templates: Vec<Template>, budget: &Budget) -> Vec<Fact> {
        let formulas = &self.symbols.formulas;
        fixed.retain(|&fact| {
            !self.known.contains(&fact) && !self.samples[fact.head].iter().any(|it| self.breaks(it, fact, budget))
        });
        for (template, samples) in templates.iter_mut().zip(&self.samples) {
            template.add(samples.iter(), formulas, budget);
        }
        let trusted = if templates.is_empty() {
            self.known.clone()
        } else {
            self.linear(&self.known)
        };
        let mut dropped: FxHashSet<Fact> = self.known.iter().copied().collect();
        let (clauses, mut next, mut passed) = (self.clauses, 0, 0);
        let mut guesses = self.guesses(&fixed, &templates, &dropped);
        while passed < clauses.steps.len() {
            if budget.is_spent() {
                return Vec::new();
            }
            let step = &clauses.steps[next];
            let (broken, state) = self.broken_by(step, &trusted, &guesses, budget);
            if broken.is_empty() {
                (next, passed) = ((next + 1) % clauses.steps.len(), passed + 1);
                continue;
            }
            dropped.extend(broken);
            if let Some(state) = state {
                dropped.extend(self.follow(step.head, state, &fixed, &mut templates, budget));
            }
            (guesses, passed) = (self.guesses(&fixed, &templates, &dropped), 0);
        }
        guesses
    }

    fn guesses(&mut self, fixed: &[Fact], templates: &[Template], dropped: &FxHashSet<Fact>) -> Vec<Fact> {
        let mut guesses = fixed.to_vec();
        for (head, template) in templates.iter().enumerate() {
            guesses.extend(
                template
                    .facts(&mut self.symbols.formulas)
                    .into_iter()
                    .map(|formula| Fact { head, formula }),
            );
        }
        guesses
            .into_iter()
            .unique()
            .filter(|it| !dropped.contains(it))
            .collect()
    }

    /// The guesses that are not shown to hold after the step, and a state that breaks them if one was found.
    fn broken_by(
        &mut self,
        step: &Step,
        trusted: &[Fact],
        guesses: &[Fact],
        budget: &Budget,
    ) -> (Vec<Fact>, Option<Model>) {
        let premise = if self.is_rough {
            &step.rough_premise
        } else {
            &step.premise
        };
        let premise = self
            .clauses
            .assuming(premise, &[trusted, guesses].concat(), &mut self.symbols.formulas);
        let own = guesses.iter().copied().filter(|it| it.head == step.head).collect_vec();
        let linear = self.linear(&own);
        let mut groups = own
            .iter()
            .filter(|it| !linear.contains(it))
            .map(|&it| vec![it])
            .collect_vec();
        groups.push(linear);
        let mut undecided = Vec::new();
        while let Some(group) = groups.pop() {
            let formulas = &mut self.symbols.formulas;
            let conjunction = formulas.all(&group.iter().map(|it| it.formula).collect_vec());
            let conclusion = formulas.substitute(conjunction, &step.values);
            let state = match self.decide(premise, conclusion, budget) {
                Decision::Valid => continue,
                Decision::Invalid(model) => self.state_after(step, &model, budget),
                Decision::Unknown(_) => None,
            };
            let broken = own
                .iter()
                .filter(|&&it| state.as_ref().is_some_and(|state| self.breaks(state, it, budget)));
            let broken = broken.copied().collect_vec();
            if !broken.is_empty() {
                return ([broken, undecided].concat(), state);
            } else if group.len() > 1 && !budget.is_spent() {
                groups.extend(group.chunks(group.len().div_ceil(2)).map(<[Fact]>::to_vec));
            } else {
                undecided.extend(group);
            }
        }
        (undecided, None)
    }

    fn state_after(&self, step: &Step, model: &Model, budget: &Budget) -> Option<Model> {
        let mut state = Model::default();
        for &variable in &self.clauses.variables {
            state.set(
                variable,
                evaluate_within(&self.symbols.formulas, step.values[&variable], model, budget)?,
            );
        }
        Some(state)
    }

    /// An inductive invariant that allows a state allows all that a run reaches from it. Adds those to the templates,
    /// and gives the fixed guesses that they break.
    fn follow(
        &self,
        head: usize,
        state: Model,
        fixed: &[Fact],
        templates: &mut [Template],
        budget: &Budget,
    ) -> Vec<Fact> {
        let (formulas, constants) = (&self.symbols.formulas, &self.vocabularies[head].constants);
        let run = Run::new(self.clauses, formulas, constants, budget, self.decisions.len() as u64);
        let samples = run.onward(loops(self.procedure)[head], state);
        let states_at = |head: usize| samples.iter().filter(move |it| it.head == head).map(|it| &it.state);
        for (head, template) in templates.iter_mut().enumerate() {
            template.add(states_at(head), formulas, budget);
        }
        let is_broken = |&fact: &Fact| states_at(fact.head).any(|state| self.breaks(state, fact, budget));
        fixed.iter().copied().filter(is_broken).collect()
    }

    fn breaks(&self, state: &Model, fact: Fact, budget: &Budget) -> bool {
        let value = budget.lend(CHECK_WORK / 200, |part| {
            evaluate_within(&self.symbols.formulas, fact.formula, state, part)
        });
        value == Some(Value::Truth(false))
    }
}

fn point(vocabulary: &Vocabulary, state: &Model, formulas: &logic::Formulas) -> Vec<num_bigint::BigInt> {
    let value = |&variable: &FormulaId| match formulas[variable] {
        logic::Formula::Symbol(symbol) if let Some(Value::Integer(number)) = state.get(symbol) => number.clone(),
        _ => num_bigint::BigInt::ZERO,
    };
    vocabulary.variables.iter().map(value).collect()
}

/// Whether it is nonlinear, and simple enough to be more than an accident.
fn is_plausible(equality: &Equality) -> bool {
    let is_small =
        |term: &super::equalities::Term| term.coefficient.bits() <= if term.monomial.len() > 1 { 10 } else { 32 };
    equality.degree() > 1 && equality.0.len() <= 14 && equality.0.iter().all(is_small)
}
