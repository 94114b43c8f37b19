//! The verification conditions of a procedure whose invariants are unknown, as *constrained Horn clauses*:
//!
//! ```text
//! i := 0; while i < n do i := i + 1 od; assert i >= n       I(0, n)
//!                                                           I(i, n) and i < n   =>  I(i + 1, n)
//!                                                           I(i, n) and i >= n  =>  i >= n
//! ```
//!
//! See Bjørner, Gurfinkel, McMillan and Rybalchenko, "Horn clause solvers for program verification".

use base::limits;
use itertools::Itertools;
use logic::{Formula, FormulaId, Formulas, FunctionId, Operation, Sort, Substitution, SymbolId};
use rustc_hash::FxHashMap;
use semantics::hir::StatementId;

use crate::claims::{Claim, ClaimKind, Origin, Place, Source};
use crate::commands::{Command, Invariant, Loop, Procedure, mentions, visit_all};
use crate::execution::execute;
use crate::symbols::{Meaning, Symbols};

/// Each path is a clause of its own. Further ones are merged.
const MOST_PATHS: usize = 16;

/// A conjunct of the invariant of a loop. The loops are numbered in text order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Fact {
    pub head: usize,
    pub formula: FormulaId,
}

pub(super) struct Head {
    pub statement: StatementId,
    /// The conjuncts of the author's invariants, which are only guesses too.
    pub written: Vec<FormulaId>,
    /// The values of the variables when a round starts.
    pub values: Substitution,
    /// What is known then. `None` if no path leads on from here.
    pub start: Option<Premise>,
    unknown: FunctionId,
}

/// What holds on one path.
pub(super) struct Premise {
    /// The loop that it starts from.
    pub head: Option<usize>,
    /// The tests and assumptions on it.
    pub conditions: Vec<FormulaId>,
    whole: FormulaId,
}

/// A path to the head of a loop.
pub(super) struct Step {
    pub premise: Premise,
    /// The same without its tests of remainders, if there are so many that it is hard to find numbers which pass them.
    pub rough_premise: Premise,
    pub head: usize,
    pub values: Substitution,
    /// It ends a round of that loop.
    pub is_round: bool,
}

/// A path to a claim.
pub(super) struct Goal {
    pub premise: Premise,
    pub claim: Claim,
    pub conclusion: FormulaId,
}

pub(super) struct Clauses {
    /// The parameters of each unknown invariant.
    pub variables: Vec<SymbolId>,
    pub heads: Vec<Head>,
    pub steps: Vec<Step>,
    pub goals: Vec<Goal>,
    pub has_frame: bool,
}

impl Clauses {
    /// `None` if the procedure is too large, or has a loop that is made of jumps.
    pub fn new(procedure: &mut Procedure, claims: &[Claim], has_frame: bool, symbols: &mut Symbols) -> Option<Self> {
        let all = [
            mentions(&procedure.precondition, &symbols.formulas),
            mentions(&procedure.body, &symbols.formulas),
        ];
        let has_name = |&it: &SymbolId| matches!(symbols.meaning(it), Some(Meaning::Variable(_) | Meaning::Old(_)));
        let invariants = loops(procedure).into_iter().flat_map(|it| &it.invariants);
        let in_invariants = invariants.flat_map(|it| symbols.formulas.free_symbols(it.assumed));
        let variables = all
            .iter()
            .flatten()
            .map(|it| it.symbol)
            .chain(in_invariants)
            .filter(has_name);
        let mut clauses = Self {
            variables: variables.unique().collect(),
            heads: Vec::new(),
            steps: Vec::new(),
            goals: Vec::new(),
            has_frame,
        };
        if procedure.is_unstructured || all[1].len() * clauses.variables.len() > limits::INVARIANT_SIZE {
            return None;
        }
        clauses.add_unknowns(&mut procedure.body, &mut symbols.formulas);
        for obligation in execute(procedure, symbols, false, MOST_PATHS) {
            obligation.formula?;
            let (claim, start) = (obligation.claim.in_a_run(), &obligation.start);
            let frame = if has_frame { &start.frame[..] } else { &[] };
            for ending in obligation.endings {
                let rough = without_many_remainders(&ending.facts, &symbols.formulas);
                let premise = clauses.premise(frame, ending.facts, &mut symbols.formulas);
                if let Some((head, values)) = clauses.as_unknown(ending.goal, &symbols.formulas) {
                    let is_round = obligation.claim.kind == ClaimKind::Preserved;
                    let rough_premise = clauses.premise(frame, rough, &mut symbols.formulas);
                    clauses.steps.push(Step {
                        premise,
                        rough_premise,
                        head,
                        values,
                        is_round,
                    });
                } else if claims.contains(&claim) {
                    let conclusion = ending.goal;
                    clauses.goals.push(Goal {
                        premise,
                        claim,
                        conclusion,
                    });
                }
            }
        }
        Some(clauses)
    }

    fn add_unknowns(&mut self, commands: &mut [Command], formulas: &mut Formulas) {
        for command in commands {
            match command {
                Command::If { then, otherwise, .. } => {
                    self.add_unknowns(then, formulas);
                    self.add_unknowns(otherwise, formulas);
                }
                Command::Loop(repetition) => {
                    self.replace_invariants(repetition, formulas);
                    self.add_unknowns(&mut repetition.before_head, formulas);
                    self.add_unknowns(&mut repetition.after_head, formulas);
                }
                _ => {}
            }
        }
    }

    /// The author's invariants become claims, on which nothing relies.
    fn replace_invariants(&mut self, repetition: &mut Loop, formulas: &mut Formulas) {
        let (Origin::Head { statement, .. }, Some(first)) = (repetition.origin, repetition.invariants.first()) else {
            return;
        };
        let unknown = formulas.declare("invariant".into(), self.variables.clone(), 0, Sort::Truth);
        let arguments = self.variables.iter().map(|&it| formulas.symbol(it)).collect();
        let application = formulas.add(Formula::Apply(unknown, arguments));
        let replacement = Invariant {
            place: Place {
                source: Source::Statement(statement),
                ..first.place
            },
            asserted: application,
            assumed: application,
            obstacle: None,
        };
        let mut written = Vec::new();
        for Invariant {
            place,
            asserted,
            assumed,
            ..
        } in std::mem::replace(&mut repetition.invariants, vec![replacement])
        {
            written.extend(formulas.conjuncts(assumed));
            let kind = ClaimKind::Initially;
            repetition
                .after_head
                .insert(0, Command::Assert(Claim { kind, place }, asserted));
        }
        let values = Substitution::default();
        self.heads.push(Head {
            statement,
            written,
            values,
            start: None,
            unknown,
        });
    }

    fn premise(&mut self, frame: &[FormulaId], mut conditions: Vec<FormulaId>, formulas: &mut Formulas) -> Premise {
        let whole = formulas.all(&[frame, &conditions].concat());
        let start = conditions.first().and_then(|&it| self.as_unknown(it, formulas));
        let head = start.map(|(head, values)| {
            let whole = formulas.all(&[frame, &[conditions.remove(0)]].concat());
            self.heads[head].start = Some(Premise {
                head: Some(head),
                conditions: Vec::new(),
                whole,
            });
            self.heads[head].values = values;
            head
        });
        Premise {
            head,
            conditions,
            whole,
        }
    }

    /// The loop and the values of the variables, if the formula is the unknown invariant of a loop.
    fn as_unknown(&self, formula: FormulaId, formulas: &Formulas) -> Option<(usize, Substitution)> {
        let Formula::Apply(function, arguments) = &formulas[formula] else {
            return None;
        };
        let head = self.heads.iter().position(|it| it.unknown == *function)?;
        Some((
            head,
            self.variables.iter().copied().zip(arguments.iter().copied()).collect(),
        ))
    }

    /// The premise as a formula, with the facts in the place of the unknown invariants.
    pub fn assuming(&self, premise: &Premise, facts: &[Fact], formulas: &mut Formulas) -> FormulaId {
        self.fill(premise.whole, facts, formulas, &mut FxHashMap::default())
    }

    fn fill(
        &self,
        formula: FormulaId,
        facts: &[Fact],
        formulas: &mut Formulas,
        done: &mut FxHashMap<FormulaId, FormulaId>,
    ) -> FormulaId {
        if let Some(&known) = done.get(&formula) {
            return known;
        }
        let filled = if let Some((head, values)) = self.as_unknown(formula, formulas) {
            let own = facts.iter().filter(|it| it.head == head).map(|it| it.formula);
            let invariant = formulas.all(&own.collect_vec());
            formulas.substitute(invariant, &values)
        } else if let whole @ (Formula::And(..) | Formula::Or(..)) = formulas[formula].clone() {
            let new = whole.map(|operand| self.fill(operand, facts, formulas, done));
            formulas.add(new)
        } else {
            formula
        };
        done.insert(formula, filled);
        filled
    }
}

fn without_many_remainders(conditions: &[FormulaId], formulas: &Formulas) -> Vec<FormulaId> {
    let tests_remainder = |&condition: &FormulaId| match formulas[condition] {
        Formula::Comparison(left, ..) => matches!(formulas[left], Formula::Arithmetic(_, Operation::Remainder, _)),
        _ => false,
    };
    let are_many = conditions.iter().copied().filter(tests_remainder).unique().count() > 2;
    conditions
        .iter()
        .copied()
        .filter(|it| !are_many || !tests_remainder(it))
        .collect()
}

/// The loops of a procedure, in the order of their heads.
pub(super) fn loops(procedure: &Procedure) -> Vec<&Loop> {
    let mut loops = Vec::new();
    visit_all(&procedure.body, &mut |command| {
        if let Command::Loop(repetition) = command {
            loops.push(&**repetition);
        }
    });
    loops
}
