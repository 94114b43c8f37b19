//! A program, and what its settings mean for an analysis.

use std::sync::{Arc, OnceLock};

use base::collections::Set;
use semantics::ir::{Action, Expr, Program, Site, Var};
use syntax::settings::{ContextSetting, Settings, WidenAt, WideningSetting};

use super::Expressions;
use crate::dataflow::contexts::Sensitivity;
use crate::dataflow::{Method, Widening};

/// What an analysis of values does along the edges of a test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tests {
    Ignore,
    /// Nothing flows along an edge that cannot be taken.
    Prune,
    /// Only the part of a state flows that takes the edge. The same goes for `assume` and `assert`.
    Refine,
}

impl Tests {
    pub fn have_effect_at(self, site: Site) -> bool {
        self != Self::Ignore && matches!(*site.action(), Action::Test(it) if site.body()[it] != Expr::Choice)
    }
}

/// The program to analyze, and how.
pub struct Subject {
    pub program: Arc<Program>,
    pub settings: Settings,
    /// The variables that are live when the program ends.
    pub live_at_exit: Set<Var>,
    expressions: OnceLock<Arc<Expressions>>,
}

impl Subject {
    pub fn new(program: Arc<Program>, settings: Settings, live_at_exit: Set<Var>) -> Self {
        Self {
            program,
            settings,
            live_at_exit,
            expressions: OnceLock::new(),
        }
    }

    pub fn expressions(&self) -> Arc<Expressions> {
        let with_conditions = self.settings.track_conditions.unwrap_or(false);
        self.expressions
            .get_or_init(|| Arc::new(Expressions::new(&self.program, with_conditions)))
            .clone()
    }

    /// Under `starts-at-zero`, all globals but the inputs.
    pub fn zeros(&self) -> Set<Var> {
        if self.settings.starts_at_zero != Some(true) {
            return Set::default();
        }
        let inputs: Set<Var> = self
            .settings
            .inputs
            .iter()
            .flatten()
            .filter_map(|it| self.program.names.find(None, it))
            .collect();
        self.program
            .globals
            .difference(&inputs)
            .difference(&self.program.specified.inputs)
    }

    pub fn sensitivity(&self) -> Sensitivity {
        match self.settings.context.unwrap_or_default() {
            ContextSetting::Functional => Sensitivity::FirstStates,
            ContextSetting::CallStrings(depth) => Sensitivity::CallStrings(depth),
        }
    }

    pub fn tests(&self, refines_by_default: bool) -> Tests {
        if self.settings.refine_tests.unwrap_or(refines_by_default) {
            Tests::Refine
        } else if self.settings.prune_branches.unwrap_or(true) {
            Tests::Prune
        } else {
            Tests::Ignore
        }
    }

    pub fn widening(&self) -> Widening {
        let method = match self.settings.widening {
            Some(WideningSetting::Plain) => Method::Plain,
            Some(WideningSetting::Thresholds) | None => Method::Thresholds,
        };
        let mut widening = Widening::new(&self.program, method);
        widening.at_every_block = self.settings.widen_at == Some(WidenAt::EveryBlock);
        widening.delay = self.settings.widening_delay.unwrap_or(0);
        widening.narrowings = self.settings.narrowing.flatten();
        widening
    }

    /// To widen at every block, the solver has to keep a state before each.
    pub(super) fn cut_at_blocks(&self) -> Self {
        Self::new(
            self.program.cut_at_blocks().into(),
            self.settings.clone(),
            self.live_at_exit.clone(),
        )
    }
}
