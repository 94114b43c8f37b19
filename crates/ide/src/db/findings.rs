//! Queries that find dead assignments, from live variables, and uninitialized reads, from an analysis of the variables
//! that may be unassigned. Each procedure's findings are cached without text offsets, so they survive edits elsewhere.
//!
//! Other queries here tell what a call reads or leaves unassigned, and where an array is used as a whole.

use super::program::{procedure, program};
use super::solutions::{Job, Question, results, solution, solve_by_jobs};
use super::source::settings;
use super::{Db, Document, Input};

use analysis::analyses::LiveVariables;
use analysis::analyses::checks::findings::{self, DeadStore, UninitializedRead};
use analysis::analyses::checks::whole_arrays::{self, WholeArray};
use analysis::analyses::checks::{MaybeAssigned, MaybeUnassigned};
use analysis::dataflow::summaries::{Summaries, Task};
use analysis::dataflow::{Analysis, GenKill, Results};
use base::collections::Set;
use semantics::ir::{ProcId, Var};

#[salsa::tracked]
fn dead_in<'db>(db: &'db dyn Db, job: Job<'db>) -> Vec<DeadStore> {
    let analysis = LiveVariables {
        live_at_exit: job.at_stop(db).clone(),
    };
    findings::dead_stores(&analysis, procedure(db, job.unit(db)), job.task(db), solution(db, job))
}

#[salsa::tracked]
fn uninitialized_in<'db>(db: &'db dyn Db, job: Job<'db>) -> Vec<UninitializedRead> {
    findings::uninitialized_reads(procedure(db, job.unit(db)), job.task(db), solution(db, job))
}

fn of_each<'db, T: Clone + 'db>(
    db: &'db dyn Db,
    jobs: Vec<Job<'db>>,
    query: impl Fn(&'db dyn Db, Job<'db>) -> &'db Vec<T>,
) -> Vec<(ProcId, T)> {
    let found = jobs
        .into_iter()
        .flat_map(|job| query(db, job).iter().map(move |it| (job.unit(db).id(db), it.clone())));
    found.collect()
}

#[salsa::tracked(no_eq)]
fn dead_stores(db: &dyn Db, input: Input, results_are_live: bool) -> Vec<(ProcId, DeadStore)> {
    let live_at_exit = if results_are_live {
        results(db, input).clone()
    } else {
        Set::default()
    };
    let jobs = solve_by_jobs(db, Question::Live, &LiveVariables { live_at_exit }).jobs;
    let mut stores = of_each(db, jobs, dead_in);
    stores.retain(|(_, store)| !program(db, input).specified.unseen_reads.contains(store.variable));
    stores
}

#[salsa::tracked(no_eq)]
pub(super) fn uninitialized_reads(db: &dyn Db, input: Input) -> Vec<(ProcId, UninitializedRead)> {
    let inputs = settings(db, input)
        .inputs
        .iter()
        .flatten()
        .map(|name| db.names().variable(None, name))
        .collect();
    let jobs = solve_by_jobs(db, Question::Unassigned, &MaybeUnassigned { inputs }).jobs;
    let mut reads = of_each(db, jobs, uninitialized_in);
    reads.retain(|(_, read)| !program(db, input).specified.inputs.contains(read.variable));
    reads
}

#[salsa::tracked(no_eq)]
fn maybe_assigned(db: &dyn Db, _: Input) -> Results<Set<Var>> {
    solve_by_jobs(db, Question::Assigned, &MaybeAssigned).whole.results
}

#[salsa::tracked(no_eq)]
fn summaries(db: &dyn Db, input: Input, question: Question) -> Summaries<Set<Var>> {
    match question {
        Question::Live => {
            solve_by_jobs(
                db,
                question,
                &LiveVariables {
                    live_at_exit: results(db, input).clone(),
                },
            )
            .whole
            .summaries
        }
        Question::Unassigned => solve_by_jobs(db, question, &MaybeUnassigned::default()).whole.summaries,
        Question::Assigned => solve_by_jobs(db, question, &MaybeAssigned).whole.summaries,
    }
}

#[salsa::tracked(no_eq)]
fn arrays_as_values(db: &dyn Db, input: Input) -> Vec<WholeArray> {
    whole_arrays::whole_arrays(program(db, input))
}

impl Document {
    pub fn whole_arrays(&self) -> &[WholeArray] {
        arrays_as_values(self, self.input())
    }

    /// The values that are never read and are not results.
    pub fn dead_stores(&self) -> &[(ProcId, DeadStore)] {
        dead_stores(self, self.input(), true)
    }

    /// The values that are never read, results or not.
    pub fn unread_stores(&self) -> &[(ProcId, DeadStore)] {
        dead_stores(self, self.input(), false)
    }

    pub fn uninitialized_reads(&self) -> &[(ProcId, UninitializedRead)] {
        uninitialized_reads(self, self.input())
    }

    /// What a call of the procedure reads before it assigns it, if `live_at_exit` is read afterwards.
    pub fn read_by(&self, procedure: ProcId, live_at_exit: Set<Var>) -> Set<Var> {
        self.through(procedure, Question::Live, &LiveVariables::default(), live_at_exit)
    }

    /// What a call of the procedure can leave unassigned, among its locals and the given globals.
    pub fn unassigned_by(&self, procedure: ProcId, globals: Set<Var>) -> Set<Var> {
        self.through(procedure, Question::Unassigned, &MaybeUnassigned::default(), globals)
    }

    fn through<A: GenKill<Element = Var>>(
        &self,
        id: ProcId,
        question: Question,
        analysis: &A,
        first: Set<Var>,
    ) -> Set<Var> {
        let task = Task::new(self.program(), id, first, summaries(self, self.input(), question));
        task.solve(analysis, &self.program()[id])
            .last(analysis.direction())
            .clone()
    }

    /// The variables that some path to each node assigns.
    pub fn maybe_assigned(&self) -> &Results<Set<Var>> {
        maybe_assigned(self, self.input())
    }
}
