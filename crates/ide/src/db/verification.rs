//! Queries that verify the file by Hoare logic: they give its verification conditions, each with a verdict. All
//! conditions are generated again after an edit, but answers are remembered, so only new formulas have to be decided.
//!
//! No query waits for an SMT solver. The caller asks one with `consult`, and then calls `accept_replies`.

use base::text::TextRange;
use salsa::Setter as _;
use syntax::settings::SmtSetting;
use verifier::{Memory, Options, Oracle, Place, Solver, Source, Subject, Verdict, Verification, WhyUnknown};

use super::program::{program, trees};
use super::source::settings;
use super::{Db, Document, Input};

#[salsa::tracked(returns(copy))]
pub(super) fn has_specifications(db: &dyn Db, input: Input) -> bool {
    trees(db, input).any(|tree| tree.has_specifications)
}

#[salsa::tracked(no_eq)]
pub(super) fn verification(db: &dyn Db, input: Input) -> Verification {
    input.solver_replies(db);
    verify(db, input, None, false)
}

fn oracle<'a>(setting: Option<SmtSetting>, memory: &'a Memory, solver: Option<&'a dyn Solver>) -> Oracle<'a> {
    let choice = Some(setting.unwrap_or_default())
        .filter(|&it| it != SmtSetting::Off)
        .map(SmtSetting::name);
    Oracle { memory, choice, solver }
}

fn verify(db: &dyn Db, input: Input, solver: Option<&dyn Solver>, scripts: bool) -> Verification {
    let (settings, memory) = (settings(db, input), db.previous().results().answers.clone());
    let options = Options {
        frame: settings.frame != Some(false),
        scripts,
    };
    verifier::verify(
        &Subject::new(program(db, input), trees(db, input).collect()),
        options,
        oracle(settings.smt, &memory, solver),
    )
}

impl Document {
    /// Whether it has an annotation other than `assert` and `assume`. Only then does an editor show conditions.
    pub fn has_specifications(&self) -> bool {
        has_specifications(self, self.input())
    }

    pub fn verification(&self) -> &Verification {
        verification(self, self.input())
    }

    /// The same, with each condition in SMT-LIB too.
    pub fn verification_with_scripts(&self) -> Verification {
        verify(self, self.input(), None, true)
    }

    pub(crate) fn oracle<'a>(&self, memory: &'a Memory, solver: Option<&'a dyn Solver>) -> Oracle<'a> {
        oracle(self.settings().smt, memory, solver)
    }

    pub(crate) fn verified_subject(&self) -> Subject<'_> {
        Subject::new(self.program(), self.trees().collect())
    }

    /// Whether a solver could decide a condition that is unknown so far.
    pub fn has_work_for_solver(&self) -> bool {
        let is_undecided = |verdict: &Verdict| matches!(verdict, Verdict::Unknown(WhyUnknown::Undecided { .. }));
        self.settings().smt != Some(SmtSetting::Off)
            && self
                .verification()
                .conditions
                .iter()
                .any(|it| is_undecided(&it.verdict))
    }

    /// Asks the solver about the conditions that are unknown. Tells whether `accept_replies` would change anything.
    pub fn consult(&self, solver: &dyn Solver) -> bool {
        self.has_work_for_solver() && verify(self, self.input(), Some(solver), false) != *self.verification()
    }

    pub fn accept_replies(&mut self) {
        let replies = self.formulas_decided();
        self.input().set_solver_replies(self).to(replies);
    }

    /// How many formulas have been decided for this document, in all its versions.
    pub(crate) fn formulas_decided(&self) -> usize {
        self.previous.results().answers.additions()
    }

    pub(crate) fn range_of_place(&self, place: Place) -> TextRange {
        let located = self.located(place.procedure);
        located.in_file(match place.source {
            Source::Statement(statement) => located.tree_map.statement(statement),
            Source::Term(term) => located.tree_map.term(term),
        })
    }
}
