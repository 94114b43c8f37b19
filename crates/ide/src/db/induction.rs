//! Tries Hoare logic on the claims that the prover could not decide, such as that an assertion holds or that a divisor
//! is not 0. It first uses the author's annotations, and then lets the verifier infer loop invariants. It also gives
//! the inferred invariants that an editor shows.
//!
//! A claim of the prover is at a node of the graph, and one of the verifier at a piece of the tree. Their places in the
//! text tell which belong together.

use base::collections::Id;
use base::limits;
use itertools::Itertools;
use prover::{Evidence, Judged, LoopInvariant, Verdict, WhyUnknown};
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::hir::{Operator, ProcId, Term, TermId};
use verifier::{Claim, ClaimKind, FoundInvariant, Inferred, Place, Question, Source, Subject};

use super::program::{located, program, trees};
use super::source::settings;
use super::verification::{has_specifications, verification};
use super::{Db, Input, Located};

/// How often it starts again with fewer claims.
const MOST_ROUNDS: usize = 3;

pub(super) fn prove_further(db: &dyn Db, input: Input, judged: &mut [Judged]) {
    let is_open = |it: &Judged| matches!(it.verdict, Verdict::Unknown(why) if why != WhyUnknown::UnknownSize);
    if !judged.iter().any(is_open) || !is_small(db, input) {
        return;
    }
    let counterparts = counterparts(db, input, judged);
    let mut wanted = judged
        .iter()
        .positions(is_open)
        .filter(|&it| !counterparts[it].is_empty())
        .collect_vec();
    let verified = verified(db, input);
    for index in wanted.extract_if(.., |it| counterparts[*it].iter().all(|claim| verified.contains(claim))) {
        judged[index].verdict = Verdict::Proved(Evidence::Induction(Vec::new()));
    }
    // The proof of one wanted claim may rely on the others. So it counts only if all of them are proved.
    for _ in 0..MOST_ROUNDS {
        if wanted.is_empty() {
            return;
        }
        let inferred = infer(db, input, judged, &counterparts, &wanted, false);
        let is_proved = |&index: &usize| counterparts[index].iter().all(|it| inferred.proved.contains(it));
        if wanted.iter().all(is_proved) {
            for index in wanted {
                let invariants = of_procedure(&inferred, judged[index].claim.point.procedure);
                judged[index].verdict = Verdict::Proved(Evidence::Induction(invariants));
            }
            return;
        }
        wanted.retain(is_proved);
    }
}

pub(super) fn invariants(db: &dyn Db, input: Input, judged: &[Judged]) -> Vec<FoundInvariant> {
    if !is_small(db, input) {
        return Vec::new();
    }
    let proved = judged.iter().positions(is_sure);
    infer(
        db,
        input,
        judged,
        &counterparts(db, input, judged),
        &proved.collect_vec(),
        true,
    )
    .invariants
}

fn is_sure(judged: &Judged) -> bool {
    let is_vacuous = matches!(
        judged.verdict,
        Verdict::Proved(Evidence::Unreachable { stopper: Some(_) })
    );
    matches!(judged.verdict, Verdict::Proved(_)) && judged.rests_on.is_empty() && !is_vacuous
}

fn is_small(db: &dyn Db, input: Input) -> bool {
    program(db, input).sites().nth(limits::PROOF_NODES).is_none()
}

/// All claims of a file whose annotations make a proof, and otherwise none.
fn verified(db: &dyn Db, input: Input) -> FxHashSet<Claim> {
    let mut claims = FxHashMap::default();
    let conditions = has_specifications(db, input).then(|| &verification(db, input).conditions);
    for condition in conditions.into_iter().flatten() {
        let (kind, is_valid) = (condition.claim.kind, condition.verdict.is_valid());
        if !is_valid && !kind.is_about_termination() && !kind.is_about_safety() {
            return FxHashSet::default();
        }
        *claims.entry(condition.claim.in_a_run()).or_insert(true) &= is_valid;
    }
    claims.retain(|_, is_valid| *is_valid);
    claims.into_keys().collect()
}

fn infer(
    db: &dyn Db,
    input: Input,
    judged: &[Judged],
    counterparts: &[Vec<Claim>],
    wanted: &[usize],
    is_shown: bool,
) -> Inferred {
    let is_trusted = |&index: &usize| wanted.contains(&index) || is_sure(&judged[index]);
    let (trusted, doubted): (Vec<_>, Vec<_>) = (0..judged.len()).partition(is_trusted);
    let places = |indices: Vec<usize>| -> FxHashSet<Place> {
        indices
            .into_iter()
            .flat_map(|it| &counterparts[it])
            .map(|it| it.place)
            .collect()
    };
    let trusted = &places(trusted) - &places(doubted);
    let question = Question {
        claims: &wanted.iter().flat_map(|&it| counterparts[it].clone()).collect_vec(),
        frame: !is_shown || settings(db, input).frame != Some(false),
        is_about_all_loops: is_shown,
    };
    let subject = Subject::new(program(db, input), trees(db, input).collect());
    verifier::infer(&subject.trusting(&trusted), question)
}

fn of_procedure(inferred: &Inferred, procedure: ProcId) -> Vec<LoopInvariant> {
    let mut invariants = Vec::new();
    for found in inferred.invariants.iter().filter(|it| it.place.procedure == procedure) {
        if let Source::Statement(statement) = found.place.source {
            let formula = found.formula.clone();
            invariants.push(LoopInvariant { statement, formula });
        }
    }
    invariants
}

/// For each claim of the prover, those of the verifier that imply it together. There are none if it has no such.
fn counterparts(db: &dyn Db, input: Input, judged: &[Judged]) -> Vec<Vec<Claim>> {
    let of_claim = |it: &Judged| counterparts_of(&it.claim, located(db, input, it.claim.point.procedure));
    judged.iter().map(of_claim).collect()
}

fn counterparts_of(
    claim: &prover::Claim,
    Located {
        tree, tree_map, map, ..
    }: Located,
) -> Vec<Claim> {
    let at = |kind, source| Claim {
        kind,
        place: Place {
            procedure: tree.id,
            source,
        },
    };
    let node = claim.point.node;
    if claim.kind == prover::ClaimKind::Assertion {
        let checks = tree
            .checks()
            .filter(|&(it, _)| tree_map.statement(it) == map.node(node));
        return checks
            .map(|(it, _)| at(ClaimKind::Assertion, Source::Statement(it)))
            .collect();
    }
    let mut claims = Vec::new();
    for (index, term) in tree.terms.iter().enumerate() {
        let id = TermId::from_index(index);
        let kind = match (&claim.kind, term) {
            (&prover::ClaimKind::Division { whole }, Term::Binary(_, operator, _))
                if operator.divides() && tree_map.term(id) == map.expr(whole) =>
            {
                ClaimKind::Divisor
            }
            (&prover::ClaimKind::Power { whole }, Term::Binary(_, Operator::Power, _))
                if tree_map.term(id) == map.expr(whole) =>
            {
                ClaimKind::Exponent
            }
            (prover::ClaimKind::Index { .. }, Term::Cell(_, index)) if tree_map.term(index) == map.expr(claim.expr) => {
                ClaimKind::Index
            }
            (prover::ClaimKind::Precondition { requires }, Term::Call(call))
                if tree.terms[call].callee == requires.procedure
                    && tree_map
                        .statement(map.statement(node))
                        .contains_range(tree_map.term(id)) =>
            {
                ClaimKind::Requires(requires.procedure)
            }
            _ => continue,
        };
        claims.push(at(kind, Source::Term(id)));
    }
    claims
}
