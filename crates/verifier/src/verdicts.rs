//! Gives each verification condition its verdict.
//!
//! The textbook's formula is tried first. If that is not valid, the *frame* is added: what was known before a loop
//! about the variables that it leaves alone, as in Dafny. A condition that needs it names the facts that it needs,
//! which a textbook proof would add to the invariant.
//!
//! ```text
//! { k > 0 }  s := 0;  while s < 9 inv s >= 0 do s := s + k od        preserved only with k > 0
//! ```

use base::limits;
use itertools::Itertools;
use logic::{Decision, Formula, FormulaId, Formulas, GaveUp, Naming, smtlib};
use semantics::hir::ProcId;

use crate::claims::{Claim, ClaimKind, Obstacle, Origin, Place};
use crate::counterexamples::Counterexample;
use crate::execution::{Obligation, obligations, with_premises};
use crate::oracle::{Answer, Oracle};
use crate::remarks::{Remark, remarks};
use crate::subject::Subject;
use crate::subsets::small_subset;
use crate::symbols::Symbols;
use crate::translation::translate;

#[derive(Clone, Copy)]
pub struct Options {
    /// Whether facts are carried past loops.
    pub frame: bool,
    /// Whether each condition gets its `script`.
    pub scripts: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Verification {
    pub conditions: Vec<Condition>,
    pub remarks: Vec<Remark>,
    /// The loops, backward jumps and recursive calls that no variant is about.
    pub without_variant: Vec<Place>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition {
    pub claim: Claim,
    pub origin: Origin,
    /// `None` if it is too large to write.
    pub formula: Option<String>,
    /// Whether the formula has values of a variable at other times, whose names have primes.
    pub has_primes: bool,
    pub verdict: Verdict,
    /// The solver, unless the built-in procedure has decided.
    pub by: Option<&'static str>,
    /// The formula in SMT-LIB, with the whole frame.
    pub script: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Valid,
    /// It is valid only with the frame. The facts that it needs are given if an invariant could state them.
    Framed(Option<String>),
    Invalid(Counterexample),
    Unknown(WhyUnknown),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum WhyUnknown {
    Undecided {
        built_in: GaveUp,
        /// A clause on why the solver has not decided either.
        of_solver: Option<String>,
        /// The functions in the formula that are not shown to end everywhere.
        partial_functions: Vec<ProcId>,
    },
    Obstacle(Obstacle),
    /// Past `limits::CONDITION_OPERATORS`.
    TooLarge,
    /// Past `limits::UNDECIDED_CONDITIONS`.
    TooManyUndecided,
}

impl Verdict {
    pub fn is_valid(&self) -> bool {
        matches!(self, Self::Valid | Self::Framed(_))
    }
}

pub fn verify(subject: &Subject, options: Options, oracle: Oracle) -> Verification {
    let mut translated = translate(subject);
    let formulas = &translated.symbols.formulas;
    let is_partial =
        |&(_, &function): &(_, &logic::FunctionId)| formulas[formulas[function].domain] != Formula::Truth(true);
    let mut judge = Judge {
        partial_functions: translated
            .functions
            .iter()
            .filter(is_partial)
            .map(|(&id, &it)| (it, id))
            .sorted()
            .collect(),
        symbols: &mut translated.symbols,
        options,
        oracle,
        undecided: 0,
    };
    let mut conditions = Vec::new();
    for procedure in &translated.procedures {
        for obligation in obligations(procedure, judge.symbols) {
            conditions.push(judge.condition(&obligation));
        }
    }
    Verification {
        conditions,
        remarks: remarks(subject, &mut translated, oracle),
        without_variant: translated.without_variant,
    }
}

struct Judge<'a> {
    symbols: &'a mut Symbols,
    options: Options,
    oracle: Oracle<'a>,
    partial_functions: Vec<(logic::FunctionId, ProcId)>,
    undecided: usize,
}

impl Judge<'_> {
    fn condition(&mut self, obligation: &Obligation) -> Condition {
        let mut condition = Condition {
            claim: obligation.claim,
            origin: obligation.start.origin,
            formula: None,
            has_primes: false,
            verdict: Verdict::Unknown(WhyUnknown::TooLarge),
            by: None,
            script: None,
        };
        let Some(plain) = obligation.formula else {
            return condition;
        };
        let frame = self.frame(obligation);
        let whole = with_premises(&mut self.symbols.formulas, &frame, plain);
        let (mut shown, mut naming) = (plain, self.naming(obligation, whole));
        if self.undecided < limits::UNDECIDED_CONDITIONS {
            let (answer, needed) = self.decide(plain, &frame);
            shown = with_premises(&mut self.symbols.formulas, &needed, plain);
            condition.by = answer.by;
            condition.verdict = match (answer.decision, obligation.obstacle) {
                (Decision::Valid, _) => self.valid(obligation, &needed, &mut naming),
                (_, Some(obstacle)) => Verdict::Unknown(WhyUnknown::Obstacle(obstacle)),
                (Decision::Invalid(model), None) => Verdict::Invalid(Counterexample::new(
                    obligation,
                    plain,
                    &model,
                    &mut naming,
                    self.symbols,
                )),
                (Decision::Unknown(built_in), None) => self.unknown(plain, built_in, answer.of_solver),
            };
        } else {
            condition.verdict = Verdict::Unknown(WhyUnknown::TooManyUndecided);
        }
        let formulas = &self.symbols.formulas;
        if formulas.check_size(shown).is_ok() {
            condition.formula = Some(formulas.text(shown, &mut naming));
            let mut free = formulas.free_symbols(shown).into_iter();
            condition.has_primes = free.any(|it| naming.name(formulas, it) != formulas[it].name);
        }
        if self.options.scripts && formulas.check_size(whole).is_ok() {
            condition.script = Some(smtlib::script(formulas, whole));
        }
        condition
    }

    /// With `frame = off` there is none, except for a variant. The textbook keeps its old value in a logical variable,
    /// which the invariant of an inner loop would mention, and ours has no name.
    fn frame(&self, obligation: &Obligation) -> Vec<FormulaId> {
        if self.options.frame || obligation.claim.kind == ClaimKind::Decreases {
            obligation.start.frame.iter().copied().unique().collect()
        } else {
            Vec::new()
        }
    }

    /// Gives the facts of the frame that a valid formula needs.
    fn decide(&mut self, plain: FormulaId, frame: &[FormulaId]) -> (Answer, Vec<FormulaId>) {
        let (formulas, oracle) = (&mut self.symbols.formulas, self.oracle);
        let without_frame = oracle.built_in(formulas, plain);
        if frame.is_empty() || without_frame == Decision::Valid {
            return (oracle.decide(formulas, plain), Vec::new());
        }
        let whole = with_premises(formulas, frame, plain);
        let answer = oracle.decide(formulas, whole);
        if answer.decision == Decision::Valid && answer.by.is_none() {
            return (answer, needed_facts(formulas, oracle, frame, plain));
        }
        // The frame may be what makes the formula hard.
        if matches!(without_frame, Decision::Unknown(_)) && !matches!(answer.decision, Decision::Invalid(_)) {
            let alone = oracle.decide(formulas, plain);
            if alone.decision == Decision::Valid {
                return (alone, Vec::new());
            }
        }
        let needed = if answer.decision == Decision::Valid {
            frame.to_vec()
        } else {
            Vec::new()
        };
        (answer, needed)
    }

    /// The values that the variables have at the start of the paths get the variables' own names.
    fn naming(&mut self, obligation: &Obligation, formula: FormulaId) -> Naming {
        let (mut naming, formulas) = (Naming::default(), &self.symbols.formulas);
        let free = obligation
            .formula
            .into_iter()
            .chain([formula])
            .flat_map(|it| formulas.free_symbols(it));
        for symbol in free.collect_vec() {
            // What `read x` gives can be called `x` too, unless the formula has an earlier value of `x`.
            let present = self.symbols.present_value(symbol, &obligation.start.values);
            if let Some(present) = present.filter(|&it| symbol <= it) {
                naming.name(formulas, present);
            }
        }
        naming
    }

    fn valid(&mut self, obligation: &Obligation, needed: &[FormulaId], naming: &mut Naming) -> Verdict {
        if needed.is_empty() {
            return Verdict::Valid;
        }
        let facts = self.symbols.formulas.all(needed);
        let is_present = |symbol| self.symbols.present_value(symbol, &obligation.start.values) == Some(symbol);
        let formulas = &self.symbols.formulas;
        if formulas.check_size(facts).is_ok() && formulas.free_symbols(facts).into_iter().all(is_present) {
            Verdict::Framed(Some(formulas.text(facts, naming)))
        } else if self.options.frame {
            Verdict::Framed(None)
        } else {
            Verdict::Valid
        }
    }

    fn unknown(&mut self, formula: FormulaId, built_in: GaveUp, of_solver: Option<String>) -> Verdict {
        let formulas = &self.symbols.formulas;
        self.undecided += usize::from(formulas.check_size(formula).is_ok());
        let applied = formulas.functions_in(formula);
        let partial = self
            .partial_functions
            .iter()
            .filter(|(function, _)| applied.contains(function));
        Verdict::Unknown(WhyUnknown::Undecided {
            built_in,
            of_solver,
            partial_functions: partial.map(|&(_, id)| id).collect(),
        })
    }
}

fn needed_facts(formulas: &mut Formulas, oracle: Oracle, frame: &[FormulaId], goal: FormulaId) -> Vec<FormulaId> {
    small_subset(frame, limits::FRAME_TRIALS, |fewer| {
        let trial = with_premises(formulas, fewer, goal);
        oracle.is_evident(formulas, trial)
    })
}
