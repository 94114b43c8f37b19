//! Widening and narrowing, for a forward analysis whose lattice has chains that never end.
//!
//! ```text
//! going up:    X := X ∇ F(X)   until nothing grows
//! going down:  X := X Δ F(X)   until nothing shrinks
//! ```
//!
//! The operators ∇ and Δ are the analysis's own, and `loops.rs` says where they apply. This file has the settings, and
//! collects the *thresholds*: constants of the program, at which a growing bound stops before it goes to infinity. It
//! also counts the steps at each widening point: first come some joins, then widening with thresholds, and then
//! without. See Cousot and Cousot, "Abstract interpretation" (1977).

use std::sync::Arc;

use base::cancel::Ticker;
use base::limits;
use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashSet;
use semantics::ir::{Expr, ExprId, Point, Program, Site};

use super::Analysis;

/// The numbers at which a growing bound stops before it goes to infinity, ascending.
pub(crate) type Thresholds = Arc<[BigInt]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The textbook's operators, and one way up and down for a whole procedure.
    Plain,
    /// Bounds stop at thresholds. A loop widens only what comes around it, and is narrowed before the next one starts.
    Thresholds,
}

/// The settings for widening and narrowing.
#[derive(Clone, Debug)]
pub struct Widening {
    pub method: Method,
    /// Otherwise only the heads of loops widen.
    pub at_every_block: bool,
    /// How often a state grows by a join before it is widened.
    pub delay: u32,
    /// How often a state may be narrowed. `None` is until it is stable, within the limit.
    pub narrowings: Option<u32>,
    /// How often a state is widened with thresholds before it does without.
    pub threshold_steps: u32,
    /// The further delay for the first and the last state of a procedure, which are never narrowed.
    pub call_delay: u32,
    /// How many first states of a recursive procedure are kept apart.
    pub recursive_contexts: usize,
    /// The thresholds of the whole program, unless there are too many to try them all at each loop.
    everywhere: Option<Thresholds>,
}

/// A place where a limit has cost precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Loss {
    pub kind: LossKind,
    pub point: Point,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum LossKind {
    ThresholdSteps,
    NarrowingSteps,
    LargeNumber,
    /// There are too many variables to relate them all.
    Relations,
}

impl Widening {
    pub fn new(program: &Program, method: Method) -> Self {
        let everywhere = match method {
            Method::Plain => Thresholds::default(),
            Method::Thresholds => constants_of(program.sites()),
        };
        Self {
            method,
            at_every_block: false,
            delay: 0,
            narrowings: None,
            threshold_steps: limits::THRESHOLD_STEPS,
            call_delay: 8,
            recursive_contexts: limits::ENTRY_STATES,
            everywhere: (everywhere.len() <= limits::THRESHOLDS).then_some(everywhere),
        }
    }

    /// The thresholds for a loop or a procedure, given its nodes.
    pub fn thresholds<'a>(&self, sites: impl Iterator<Item = Site<'a>>) -> Thresholds {
        self.everywhere.clone().unwrap_or_else(|| constants_of(sites))
    }
}

/// Zero and the numbers as they are written. One in a comparison brings its neighbours: `x < 10` is also `x <= 9`.
fn constants_of<'a>(sites: impl Iterator<Item = Site<'a>>) -> Thresholds {
    let (mut constants, mut ticker) = (FxHashSet::from_iter([BigInt::ZERO]), Ticker::default());
    for site in sites {
        ticker.tick();
        let body = site.body();
        let written = |expr: ExprId| body.literal(expr);
        for expr in site.node.exprs() {
            constants.extend(written(expr));
            if let Expr::Binary(left, operator, right) = body[expr]
                && !operator.is_arithmetic()
            {
                for number in [left, right].into_iter().filter_map(written) {
                    constants.extend([&number - 1, number + 1]);
                }
            }
        }
    }
    constants.into_iter().sorted_unstable().collect()
}

/// Widens and narrows the state at one point, and counts how often it has.
#[derive(Clone, Debug)]
pub(super) struct Widener {
    pub thresholds: Thresholds,
    /// How many joins it does in addition to [`Widening::delay`].
    extra_delay: u32,
    growths: u32,
    narrowings: u32,
    /// The solver has taken too long, so the thresholds are not used any more.
    pub skips_thresholds: bool,
    pub loss: Option<LossKind>,
}

impl Widener {
    pub fn new(thresholds: Thresholds, extra_delay: u32) -> Self {
        Self {
            thresholds,
            extra_delay,
            growths: 0,
            narrowings: 0,
            skips_thresholds: false,
            loss: None,
        }
    }

    /// How often it has grown by widening, and not by a join.
    pub fn widenings(&self, how: &Widening) -> u32 {
        self.growths.saturating_sub(how.delay)
    }

    /// An upper bound of both states: their join during the delay, and `old ∇ new` after it.
    pub fn raise<A: Analysis>(&mut self, analysis: &A, how: &Widening, old: &A::State, new: &A::State) -> A::State {
        if analysis.is_unreachable(old) {
            return new.clone();
        }
        let widenings = self.growths.checked_sub(how.delay.saturating_add(self.extra_delay));
        let gives_up = widenings.is_some_and(|count| count >= how.threshold_steps || self.skips_thresholds);
        let raised = match widenings {
            None => analysis.join(old, new),
            Some(_) if gives_up => analysis.widen(old, new, &[]),
            Some(_) => analysis.widen(old, new, &self.thresholds),
        };
        if raised != *old {
            self.growths += 1;
            if gives_up && !self.thresholds.is_empty() {
                self.loss = Some(LossKind::ThresholdSteps);
            }
        }
        raised
    }

    /// The next state before a block, given what enters its loop and what comes around it.
    pub fn pass<A: Analysis>(
        &mut self,
        analysis: &A,
        how: &Widening,
        old: &A::State,
        entering: &A::State,
        around: &A::State,
    ) -> A::State {
        // If what enters is only joined, an inner loop leaves alone the variables that only an outer one changes.
        if how.method == Method::Thresholds && !how.at_every_block {
            self.raise(analysis, how, &analysis.join(old, entering), around)
        } else {
            self.raise(analysis, how, old, &analysis.join(entering, around))
        }
    }

    /// `old Δ new`, or `old` once the limit on narrowings is reached.
    pub fn lower<A: Analysis>(&mut self, analysis: &A, how: &Widening, old: &A::State, new: &A::State) -> A::State {
        let lowered = analysis.narrow(old, new, how.method);
        if lowered == *old {
            return lowered;
        }
        if self.narrowings < how.narrowings.unwrap_or(limits::NARROWING_STEPS) {
            self.narrowings += 1;
            return lowered;
        }
        if how.narrowings.is_none() {
            self.loss.get_or_insert(LossKind::NarrowingSteps);
        }
        old.clone()
    }
}
