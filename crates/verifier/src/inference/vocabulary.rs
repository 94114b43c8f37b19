//! What the text of a program suggests about the invariant of one loop: its variables, the terms that are worth a
//! bound, the tests that may separate phases, and whole formulas.
//!
//! The formulas come from the claims after the loop. An invariant is often such a claim with a counter in the place of
//! its limit (Gries, *The Science of Programming*, "replacing a constant by a variable"):
//!
//! ```text
//! while i < n do … od;  assert r = fact(n)        suggests   r = fact(i),  r = fact(i - 1),  r = fact(i + 1)
//! ```

use itertools::Itertools;
use logic::{Formula, FormulaId, Formulas, Operation, Relation, Sort, Substitution, SymbolId, collect_terms, simplify};
use num_bigint::BigInt;

use super::clauses::{Clauses, loops};
use crate::commands::{Command, Loop, Procedure, mentions, modified, visit_all};

const MOST_VARIABLES: usize = 16;
const MOST_TERMS: usize = 12;
const MOST_GUESSES: usize = 60;
/// The operators in one guess.
const LARGEST_GUESS: usize = 80;

#[derive(Default)]
pub(super) struct Vocabulary {
    /// The integer variables. Those that the loop leaves alone come first.
    pub variables: Vec<FormulaId>,
    /// How many those are.
    pub unchanged: usize,
    /// Whether the frame already says all that is known of them.
    pub has_frame: bool,
    /// For each variable that changes, the positions of those that its value is computed from, with its own.
    pub dependencies: Vec<Vec<usize>>,
    /// The comparisons in the loop's own test.
    pub tests: Vec<FormulaId>,
    /// The linear terms that the program compares, such as `2 * i - n`.
    pub terms: Vec<FormulaId>,
    pub predicates: Vec<FormulaId>,
    pub guesses: Vec<FormulaId>,
    /// Guesses such as `i >= n => s = n * n`.
    pub exits: Vec<FormulaId>,
    /// The terms that are a side of a comparison.
    pub compared: Vec<FormulaId>,
    /// The numbers in the procedure, their negations and 0, in ascending order.
    pub constants: Vec<BigInt>,
}

impl Vocabulary {
    pub fn new(procedure: &Procedure, head: usize, clauses: &Clauses, formulas: &mut Formulas) -> Self {
        let repetition = loops(procedure)[head];
        let changed = [modified(&repetition.before_head), modified(&repetition.after_head)].concat();
        let mut symbols = variables_at(procedure, repetition, formulas);
        symbols.retain(|it| clauses.variables.contains(it) && formulas[*it].sort == Sort::Integer);
        symbols.sort_by_key(|it| changed.contains(it));
        symbols.drain(..symbols.len().saturating_sub(MOST_VARIABLES));
        let mut vocabulary = Self {
            variables: symbols.iter().map(|&it| formulas.symbol(it)).collect(),
            unchanged: symbols.iter().filter(|it| !changed.contains(it)).count(),
            has_frame: clauses.has_frame,
            ..Self::default()
        };
        for &symbol in &symbols[vocabulary.unchanged..] {
            let sources = sources_of(symbol, procedure, formulas);
            vocabulary
                .dependencies
                .push(symbols.iter().positions(|it| sources.contains(it)).collect());
        }
        vocabulary.add_tests(repetition, formulas);
        vocabulary.add_steps(head, clauses, formulas);
        vocabulary.add_copied_tests(repetition, formulas);
        vocabulary.add_claims(head, clauses, formulas);
        vocabulary.add_first_round(head, clauses, formulas);
        vocabulary.add_text(procedure, formulas);
        vocabulary.tidy(&clauses.variables, formulas);
        vocabulary
    }

    /// The variables in the loop's test that change.
    pub fn counters(&self, formulas: &Formulas) -> Vec<FormulaId> {
        let parts = self.tests.iter().flat_map(|&it| formulas.parts(it));
        parts
            .filter(|it| self.variables[self.unchanged..].contains(it))
            .unique()
            .collect()
    }

    fn add_tests(&mut self, repetition: &Loop, formulas: &Formulas) {
        for commands in [&repetition.before_head, &repetition.after_head] {
            visit_all(commands, &mut |command| {
                if let Command::If {
                    condition: Some(condition),
                    ..
                } = command
                {
                    self.predicates.extend(comparisons(formulas, *condition));
                }
            });
        }
        let own_test = repetition.after_head.iter().rev().find_map(|command| match command {
            Command::If { condition, .. } => Some(*condition),
            _ => None,
        });
        self.tests = own_test
            .flatten()
            .map(|it| comparisons(formulas, it))
            .unwrap_or_default();
        self.predicates.retain(|it| !self.tests.contains(it));
    }

    /// A counter that moves by `k` keeps its remainder by `k`, and may stop right at the limit in its test.
    fn add_steps(&mut self, head: usize, clauses: &Clauses, formulas: &mut Formulas) {
        for &test in &self.tests {
            if let Formula::Comparison(left, relation @ (Relation::Less | Relation::Greater), right) = formulas[test] {
                let weaker = if relation == Relation::Less {
                    Relation::LessEqual
                } else {
                    Relation::GreaterEqual
                };
                self.guesses.push(formulas.compare(left, weaker, right));
            }
        }
        let (zero, (unchanged, changed)) = (formulas.number(0), self.variables.split_at(self.unchanged));
        let at_head = |formulas: &mut Formulas, variable| formulas.substitute(variable, &clauses.heads[head].values);
        for (&counter, &amount) in itertools::iproduct!(changed, unchanged) {
            let (old, step) = (at_head(formulas, counter), at_head(formulas, amount));
            let moved = [Operation::Add, Operation::Subtract].map(|it| formulas.arithmetic(old, it, step));
            let mut rounds = clauses.steps.iter().filter(|it| it.head == head && it.is_round);
            if !rounds.any(|it| moved.contains(&formulas.substitute(counter, &it.values))) {
                continue;
            }
            let distances = unchanged
                .iter()
                .filter(|&&it| it != amount)
                .map(|&it| formulas.arithmetic(it, Operation::Subtract, counter));
            for distance in [counter].into_iter().chain(distances.collect_vec()) {
                let remainder = formulas.arithmetic(distance, Operation::Remainder, amount);
                let [divides, is_zero] = [remainder, amount].map(|it| formulas.compare(it, Relation::Equal, zero));
                self.guesses.extend([divides, formulas.or(is_zero, divides)]);
            }
        }
    }

    /// After `if m * m <= n then low := m`, what was tested of `m` holds of `low`.
    fn add_copied_tests(&mut self, repetition: &Loop, formulas: &mut Formulas) {
        visit_all(&repetition.after_head, &mut |command| {
            let Command::Assign(pairs) = command else { return };
            for &(target, value) in pairs {
                let Formula::Symbol(source) = formulas[value] else {
                    continue;
                };
                let renaming = Substitution::from_iter([(source, formulas.symbol(target))]);
                for &test in &self.predicates {
                    let copy = formulas.substitute(test, &renaming);
                    if copy != test {
                        self.guesses.extend([copy, formulas.not(copy)]);
                    }
                }
            }
        });
    }

    fn add_claims(&mut self, head: usize, clauses: &Clauses, formulas: &mut Formulas) {
        let mut to_variables = Substitution::default();
        for &variable in clauses.variables.iter().rev() {
            if let Some(&Formula::Symbol(value)) = clauses.heads[head].values.get(&variable).map(|&it| &formulas[it]) {
                to_variables.insert(value, formulas.symbol(variable));
            }
        }
        for goal in clauses.goals.iter().filter(|it| it.premise.head == Some(head)) {
            let conditions = goal
                .premise
                .conditions
                .iter()
                .map(|&it| formulas.substitute(it, &to_variables));
            let (conditions, claim) = (
                conditions.collect_vec(),
                formulas.substitute(goal.conclusion, &to_variables),
            );
            for &condition in conditions.iter().skip(1) {
                self.predicates.extend(comparisons(formulas, condition));
            }
            for conjunct in formulas.conjuncts(claim) {
                self.guesses.push(conjunct);
                self.add_variations(conjunct, formulas);
                if matches!(formulas[conjunct], Formula::Or(..) | Formula::Implies(..)) {
                    self.predicates.extend(comparisons(formulas, conjunct));
                }
                // The first condition is the loop's test.
                for skipped in (0..conditions.len().min(2)).rev() {
                    let premise = formulas.all(&conditions[skipped..]);
                    self.exits.push(formulas.implies(premise, conjunct));
                }
            }
        }
    }

    fn add_variations(&mut self, claim: FormulaId, formulas: &mut Formulas) {
        let (one, counters) = (formulas.number(1), self.counters(formulas));
        for limit in formulas.free_symbols(claim) {
            if !self.variables[..self.unchanged].contains(&formulas.symbol(limit)) {
                continue;
            }
            for &counter in &counters {
                let neighbours = [Operation::Subtract, Operation::Add].map(|it| formulas.arithmetic(counter, it, one));
                for value in [counter].into_iter().chain(neighbours) {
                    let variation = formulas.substitute(claim, &Substitution::from_iter([(limit, value)]));
                    self.guesses.push(simplify(formulas, variation));
                }
            }
        }
    }

    /// Before the first round, things are often different: `i = 0 or i <= n`.
    fn add_first_round(&mut self, head: usize, clauses: &Clauses, formulas: &mut Formulas) {
        self.predicates.extend(&self.tests);
        let entry = clauses.steps.iter().find(|it| it.head == head && !it.is_round);
        let mut counters = self.counters(formulas);
        counters.extend(&self.variables[self.unchanged..]);
        for counter in counters {
            if let Some(first) = entry.map(|it| formulas.substitute(counter, &it.values))
                && matches!(formulas[first], Formula::Number(_))
            {
                self.predicates.push(formulas.compare(counter, Relation::Equal, first));
                break;
            }
        }
    }

    /// The numbers, comparisons and assumptions of the whole procedure.
    fn add_text(&mut self, procedure: &Procedure, formulas: &mut Formulas) {
        let mut written = self.tests.clone();
        for commands in [&procedure.precondition, &procedure.body] {
            visit_all(commands, &mut |command| {
                written.extend(command.formulas());
                if let Command::Assume(assumption) = command {
                    self.guesses.extend(formulas.conjuncts(*assumption));
                }
            });
        }
        self.constants.push(BigInt::ZERO);
        for part in written
            .into_iter()
            .flat_map(|it| formulas.parts(it))
            .unique()
            .collect_vec()
        {
            match formulas[part] {
                Formula::Number(ref number) => self.constants.extend([number.clone(), -number]),
                Formula::Comparison(left, _, right) if formulas.sort(left) == Sort::Integer => {
                    self.add_comparison(left, right, formulas);
                }
                _ => {}
            }
        }
        let zero = formulas.number(0);
        for &variable in &self.variables[self.unchanged..] {
            self.guesses
                .push(formulas.compare(variable, Relation::GreaterEqual, zero));
        }
    }

    fn add_comparison(&mut self, left: FormulaId, right: FormulaId, formulas: &mut Formulas) {
        self.compared.extend([left, right]);
        let term = match (&formulas[left], &formulas[right]) {
            (Formula::Number(_), _) => right,
            (_, Formula::Number(_)) => left,
            _ => formulas.arithmetic(left, Operation::Subtract, right),
        };
        if !is_linear(formulas, term) {
            let relations = [Relation::LessEqual, Relation::GreaterEqual];
            self.guesses
                .extend(relations.map(|it| formulas.compare(left, it, right)));
        } else if !matches!(formulas[term], Formula::Arithmetic(_, Operation::Remainder, _)) {
            self.terms.push(term);
        }
    }

    /// Leaves out what is there twice, and what an invariant could not say.
    fn tidy(&mut self, nameable: &[SymbolId], formulas: &mut Formulas) {
        let is_about_loop = |formulas: &Formulas, formula: FormulaId| {
            let is_foreign = |&it: &FormulaId| match formulas[it] {
                Formula::Symbol(symbol) => formulas[symbol].sort != Sort::Integer || !self.variables.contains(&it),
                _ => false,
            };
            let parts = formulas.parts(formula);
            !parts.iter().any(is_foreign) && parts.iter().any(|it| self.variables.contains(it))
        };
        let terms = self
            .terms
            .iter()
            .filter(|&it| !self.variables.contains(it) && is_about_loop(formulas, *it));
        self.terms = terms.copied().unique().take(MOST_TERMS).collect();
        let mut predicates = Vec::new();
        for &predicate in &self.predicates {
            let is_new = !predicates.contains(&predicate) && !predicates.contains(&formulas.not(predicate));
            if is_new && is_linear(formulas, predicate) && is_about_loop(formulas, predicate) {
                predicates.push(predicate);
            }
        }
        self.predicates = predicates;
        for guess in &mut self.guesses {
            if let Formula::Comparison(left, relation, right) = formulas[*guess]
                && is_linear(formulas, *guess)
            {
                *guess = collect_terms(formulas, left, relation, right);
            }
        }
        let in_frame = &self.variables[..if self.has_frame { self.unchanged } else { 0 }];
        let can_be_said = |&it: &FormulaId| {
            let symbols = formulas.free_symbols(it);
            let is_in_frame = |&symbol: &SymbolId| in_frame.iter().any(|&it| formulas[it] == Formula::Symbol(symbol));
            formulas.size(it) <= LARGEST_GUESS
                && !symbols.iter().all(is_in_frame)
                && symbols.iter().all(|it| nameable.contains(it))
        };
        for guesses in [&mut self.guesses, &mut self.exits] {
            *guesses = guesses
                .iter()
                .copied()
                .unique()
                .filter(can_be_said)
                .take(MOST_GUESSES)
                .collect();
        }
        self.constants.sort();
        self.constants.dedup();
    }
}

/// Those that have been mentioned when the loop ends, apart from those that only hold a value within a round.
fn variables_at(procedure: &Procedure, repetition: &Loop, formulas: &Formulas) -> Vec<SymbolId> {
    let (mut all, mut start) = (mentions(&procedure.precondition, formulas), 0);
    visit_all(&procedure.body, &mut |command| {
        if matches!(command, Command::Loop(it) if std::ptr::eq(&**it, repetition)) {
            start = all.len();
        }
        all.extend(command.mentions(formulas));
    });
    let end =
        start + mentions(&repetition.before_head, formulas).len() + mentions(&repetition.after_head, formulas).len();
    let mut variables = Vec::new();
    for (position, first) in all[..end].iter().enumerate().unique_by(|(_, it)| it.symbol) {
        if position < start || !first.is_write || all[end..].iter().any(|it| it.symbol == first.symbol) {
            variables.push(first.symbol);
        }
    }
    variables
}

/// The variable, and all from which values flow into it.
fn sources_of(variable: SymbolId, procedure: &Procedure, formulas: &Formulas) -> Vec<SymbolId> {
    let (mut sources, mut followed) = (vec![variable], 0);
    while let Some(&target) = sources.get(followed) {
        followed += 1;
        visit_all(&procedure.body, &mut |command| {
            let Command::Assign(pairs) = command else { return };
            for &(_, value) in pairs.iter().filter(|(assigned, _)| *assigned == target) {
                sources.extend(formulas.free_symbols(value));
            }
        });
        sources = sources.into_iter().unique().collect();
    }
    sources
}

fn comparisons(formulas: &Formulas, formula: FormulaId) -> Vec<FormulaId> {
    let mut parts = formulas.parts(formula);
    parts.retain(|&it| matches!(formulas[it], Formula::Comparison(..)));
    parts
}

/// Whether it has no quantifier, array or function, and multiplies and divides only by numbers.
pub(super) fn is_linear(formulas: &Formulas, formula: FormulaId) -> bool {
    let is_number = |it| matches!(formulas[it], Formula::Number(_));
    formulas.parts(formula).into_iter().all(|part| match formulas[part] {
        Formula::Arithmetic(left, Operation::Multiply, right) => is_number(left) || is_number(right),
        Formula::Arithmetic(_, Operation::Divide | Operation::Remainder, divisor) => is_number(divisor),
        Formula::Arithmetic(_, Operation::Power, _) => false,
        Formula::Quantified(..) | Formula::Select(..) | Formula::Apply(..) => false,
        _ => true,
    })
}
