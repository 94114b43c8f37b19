//! The queries that run the prover on the whole file. They give a verdict for each assertion, division and index, and
//! the invariants of loops. They also tell which warnings about an uninitialized read or a missing `return` lie only on
//! infeasible paths, and find inputs on which such a read does happen.
//!
//! The first diagnostics after an edit wait for the prover only in a short file, to learn whether a new warning about
//! such a read or return is just a hint.

use analysis::analyses::checks::findings::UninitializedRead;
use analysis::analyses::checks::functions::end_without_value;
use itertools::Itertools;
use prover::{Barrier, Judged, Read, Witness};
use rustc_hash::FxHashMap;
use semantics::ir::{ByScope, Point, ProcId};
use verifier::FoundInvariant;

use super::findings::uninitialized_reads;
use super::induction;
use super::program::program;
use super::source::settings;
use super::{Db, Document, Input};

/// In an order that does not depend on the numbers of the variables.
fn suspect_reads(db: &dyn Db, input: Input) -> Vec<Read> {
    let read = |&(procedure, ref read): &(ProcId, UninitializedRead)| Read {
        point: Point {
            procedure,
            node: read.node,
        },
        variable: read.variable,
    };
    let calls = &program(db, input).calls;
    let place = |read: &Read| {
        (
            calls.position(read.point.procedure),
            read.point.node,
            db.names().of(read.variable),
        )
    };
    uninitialized_reads(db, input)
        .iter()
        .map(read)
        .sorted_by_cached_key(place)
        .collect()
}

/// The globals that the setting `inputs` names, and those that the specifications make inputs.
fn named_inputs(db: &dyn Db, input: Input) -> Vec<String> {
    let names = settings(db, input).inputs.iter().flatten();
    let known = names.filter(|name| program(db, input).resolve(ProcId::TOP_LEVEL, name).is_some());
    let specified = program(db, input).specified.inputs.globals();
    let all = known.cloned().chain(specified.iter().map(|it| db.names().of(it)));
    all.map(String::from).sorted().dedup().collect()
}

#[salsa::tracked(no_eq)]
fn verdicts(db: &dyn Db, input: Input) -> Vec<Judged> {
    let lasting = program(db, input).lasting_globals();
    let unassigned = suspect_reads(db, input).into_iter().map(|read| read.variable);
    let names = unassigned
        .filter(|&it| lasting.contains(it) && settings(db, input).starts_at_zero != Some(true))
        .map(|it| db.names().of(it).to_string());
    prover::judge(
        program(db, input),
        names.chain(named_inputs(db, input)).sorted().dedup().collect(),
        |judged| induction::prove_further(db, input, judged),
    )
}

#[salsa::tracked(no_eq)]
fn invariants(db: &dyn Db, input: Input) -> Vec<FoundInvariant> {
    induction::invariants(db, input, verdicts(db, input))
}

#[salsa::tracked(no_eq)]
fn harmless_reads(db: &dyn Db, input: Input) -> FxHashMap<Read, Barrier> {
    prover::harmless_reads(program(db, input), &suspect_reads(db, input), named_inputs(db, input))
}

#[salsa::tracked(no_eq)]
fn witnesses_of_reads(db: &dyn Db, input: Input) -> FxHashMap<Read, Witness> {
    let mut reads = suspect_reads(db, input);
    reads.retain(|read| !harmless_reads(db, input).contains_key(read));
    prover::witnesses_of_reads(program(db, input), &reads, named_inputs(db, input))
}

/// A function that ends without a value is one whose exit reads the returned value before it has been assigned.
#[salsa::tracked(no_eq)]
fn harmless_ends(db: &dyn Db, input: Input) -> FxHashMap<ProcId, Barrier> {
    let program = program(db, input);
    let mut reads = Vec::new();
    for procedure in &program.procedures {
        if let Some(variable) = procedure.body.returned
            && end_without_value(program, procedure).is_some()
        {
            let point = procedure.site(procedure.body.exit()).point();
            reads.push(Read { point, variable });
        }
    }
    let barriers = prover::harmless_reads(program, &reads, named_inputs(db, input));
    barriers
        .into_iter()
        .map(|(read, barrier)| (read.point.procedure, barrier))
        .collect()
}

impl Document {
    /// The variables whose values an editor asks for before a run: first those of the setting, and then those that the
    /// specifications make inputs and that the code has.
    pub fn inputs_to_ask_for(&self) -> Vec<String> {
        let specified = &self.program().specified;
        let in_code = specified.inputs.globals().difference(&specified.logical);
        let in_code = in_code.iter().map(|it| self.names.of(it)).sorted();
        let named = self.settings().inputs.iter().flatten().cloned();
        named.chain(in_code).map(String::from).unique().collect()
    }

    /// The functions with a path that returns no value, which no run takes.
    pub fn harmless_ends(&self) -> &FxHashMap<ProcId, Barrier> {
        harmless_ends(self, self.input())
    }

    /// For each assertion, each call with a precondition, each division and power, and each index into an array that has a size.
    pub fn verdicts(&self) -> &[Judged] {
        verdicts(self, self.input())
    }

    /// For each loop of which something is found: what the proofs need, or else what there is to say.
    pub fn invariants(&self) -> &[FoundInvariant] {
        invariants(self, self.input())
    }

    /// The uninitialized reads that no run performs.
    pub fn harmless_reads(&self) -> &FxHashMap<Read, Barrier> {
        harmless_reads(self, self.input())
    }

    pub fn witnesses_of_reads(&self) -> &FxHashMap<Read, Witness> {
        witnesses_of_reads(self, self.input())
    }
}
