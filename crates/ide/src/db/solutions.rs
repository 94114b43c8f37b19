//! Queries that solve the dataflow analyses and cache their solutions.
//!
//! Three analyses are needed after every edit: live, maybe unassigned and maybe assigned variables. They are cached for
//! each procedure, which is solved again only if it, its boundary value or a callee's summary has changed. Every other
//! analysis is solved for the whole program, when something asks for it.
//!
//! An analysis can have two solutions: one as the tables show it, and one for warnings and edits (see `Purpose`).

use std::any::Any;
use std::cell::RefCell;
use std::sync::Arc;

use super::program::{procedure, program};
use super::source::settings;
use super::units::{Unit, units};
use super::{Db, Document, Input};

use analysis::analyses::checks::{MaybeAssigned, MaybeUnassigned};
use analysis::analyses::support::{Explainable, Fixpoint, Scopes, Solved, Subject, with_summaries};
use analysis::analyses::{AnalysisId, LiveVariables, ReachingDefinitions, Scope, id_of};
use analysis::dataflow::summaries::{self, Functional, Task};
use analysis::dataflow::{GenKill, Solution};
use base::collections::Set;
use semantics::ir::{Block, ProcId, Var};
use syntax::settings::{LiveAtExit, Settings};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Question {
    Live,
    Unassigned,
    Assigned,
}

/// With only one revision, a new job could take the place of one that this revision has yet to ask for.
#[salsa::interned(revisions = 2)]
pub(super) struct Job<'db> {
    #[returns(copy)]
    pub unit: Unit<'db>,
    #[returns(copy)]
    pub question: Question,
    pub task: Task<Set<Var>>,
    /// What is live after a `halt`. Empty if the procedure has none.
    pub at_stop: Set<Var>,
}

/// The boundary value is part of the task, so the analyses need none of their own here.
#[salsa::tracked(no_eq)]
pub(super) fn solution<'db>(db: &'db dyn Db, job: Job<'db>) -> Arc<Solution<Set<Var>>> {
    let (procedure, task) = (procedure(db, job.unit(db)), job.task(db));
    Arc::new(match job.question(db) {
        Question::Live => task.solve(
            &LiveVariables {
                live_at_exit: job.at_stop(db).clone(),
            },
            procedure,
        ),
        Question::Unassigned => task.solve(&MaybeUnassigned::default(), procedure),
        Question::Assigned => task.solve(&MaybeAssigned, procedure),
    })
}

/// The solution of the whole program, and the job that holds each procedure's part of it.
pub(super) struct ByJobs<'db> {
    pub whole: Functional<Set<Var>>,
    pub jobs: Vec<Job<'db>>,
}

pub(super) fn solve_by_jobs<'db>(
    db: &'db dyn Db,
    question: Question,
    analysis: &impl GenKill<Element = Var>,
) -> ByJobs<'db> {
    let input = Input::get(db);
    let (program, units) = (program(db, input), units(db, input));
    let last_jobs = RefCell::new(vec![None; units.len()]);
    let whole = summaries::solve(analysis, program, &|procedure, task| {
        let index = program.calls.position(procedure.id());
        let at_stop = if procedure.body.stops.is_empty() {
            Set::default()
        } else {
            analysis.set_at_stop(procedure)
        };
        let job = Job::new(db, units[index], question, task, at_stop);
        last_jobs.borrow_mut()[index] = Some(job);
        solution(db, job).clone()
    });
    ByJobs {
        whole,
        jobs: last_jobs.into_inner().into_iter().flatten().collect(),
    }
}

/// The variables that `live-at-exit` names, if it is set.
fn live_at_exit(db: &dyn Db, input: Input) -> Option<Set<Var>> {
    Some(match settings(db, input).live_at_exit.as_ref()? {
        LiveAtExit::All => program(db, input).lasting_globals(),
        LiveAtExit::Only(names) => names.iter().map(|name| db.names().variable(None, name)).collect(),
    })
}

/// The variables whose final values the program shows.
#[salsa::tracked]
pub(super) fn results(db: &dyn Db, input: Input) -> Set<Var> {
    let program = program(db, input);
    live_at_exit(db, input).unwrap_or_else(|| {
        if program.has_output {
            Set::default()
        } else {
            program.lasting_globals()
        }
    })
}

/// Who an analysis is for. They assume different things where the settings are silent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Purpose {
    /// Nothing is live at the exit.
    Tables,
    /// The program's results are live at the exit, calls are analyzed as precisely as we can, and no
    /// edit rests on what a test refines.
    Checks,
}

#[salsa::tracked(no_eq)]
fn subject(db: &dyn Db, input: Input, purpose: Purpose) -> Arc<Subject> {
    let (program, settings) = (program(db, input).clone(), settings(db, input).clone());
    Arc::new(match purpose {
        Purpose::Tables => Subject::new(program, settings, live_at_exit(db, input).unwrap_or_default()),
        Purpose::Checks => Subject::new(
            program,
            Settings {
                context: None,
                refine_tests: None,
                ..settings
            },
            results(db, input).clone(),
        ),
    })
}

#[salsa::tracked(no_eq)]
fn solved(db: &dyn Db, input: Input, id: AnalysisId, purpose: Purpose) -> Arc<dyn Solved> {
    let entry = &input.analyses(db)[id];
    let (for_tables, subject) = (subject(db, input, Purpose::Tables), subject(db, input, purpose).clone());
    let is_as_in_tables = subject.sensitivity() == for_tables.sensitivity()
        && subject.settings.refine_tests == for_tables.settings.refine_tests
        && (!entry.needs_results || subject.live_at_exit == for_tables.live_at_exit);
    if purpose == Purpose::Checks && is_as_in_tables {
        return solved(db, input, id, Purpose::Tables).clone();
    }
    if id != id_of::<LiveVariables>() {
        return entry.solve(subject);
    }
    let analysis = LiveVariables::new(&subject);
    let solving = with_summaries(&analysis, &subject, solve_by_jobs(db, Question::Live, &analysis).whole);
    Arc::new(Fixpoint::new(analysis, subject, solving))
}

impl Document {
    /// The variables whose final values the program shows.
    pub fn results(&self) -> &Set<Var> {
        results(self, self.input())
    }

    /// An analysis as the tables show it.
    pub fn solved(&self, id: AnalysisId) -> &dyn Solved {
        &**solved(self, self.input(), id, Purpose::Tables)
    }

    /// The blocks whose definitions of a variable reach a block, as in the table. `None` is the `?`.
    pub fn origins(&self, variable: Var, block: Block) -> Vec<Option<Block>> {
        let subject = subject(self, self.input(), Purpose::Tables);
        let analysis = ReachingDefinitions::of(subject, Some(variable));
        let solving = analysis.solve(subject);
        let reaching = Fixpoint::new(analysis, subject.clone(), solving);
        reaching.analysis.origins(&reaching.at_block(block).entry, variable)
    }

    /// An analysis as the tables show it, with its own types.
    pub fn shown<A: Explainable>(&self) -> &Fixpoint<A> {
        self.typed(Purpose::Tables)
    }

    /// An analysis as warnings and rewrites need it.
    pub fn checked<A: Explainable>(&self) -> &Fixpoint<A> {
        self.typed(Purpose::Checks)
    }

    fn typed<A: Explainable>(&self, purpose: Purpose) -> &Fixpoint<A> {
        let solved: &dyn Any = &**solved(self, self.input(), id_of::<A>(), purpose);
        solved
            .downcast_ref()
            .expect("the entry of an analysis solves that analysis")
    }

    pub fn scopes(&self) -> Scopes<'_> {
        self.program()
            .procedures
            .iter()
            .map(|procedure| (procedure.id(), self.scope(procedure.id())))
            .collect()
    }

    pub fn scope(&self, procedure: ProcId) -> Scope<'_> {
        Scope::new(self.program(), self.labels(), procedure)
    }
}
