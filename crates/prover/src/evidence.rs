//! Picks the facts that the user is shown as the reason why a claim holds.
//!
//! A state is a disjunction of *cases*, each a polyhedron with congruences, and says much more than a claim needs. So
//! each case is projected onto the claim's own variables and nonlinear parts, its *atoms*. The cases are replaced by
//! their hull if that still implies the claim, and if a single case has many constraints, those that the claim does not
//! need are dropped.
//!
//! ```text
//! state:   i = n,  even = 2 * i,  i ≥ 0      claim:   even = 2 * n      evidence:   even = 2 * n,  n ≥ 0
//! ```

use analysis::analyses::support::{Interval, Knowledge};
use itertools::Itertools;
use semantics::hir::StatementId;
use semantics::ir::{Expr, ExprId, Operator, Point, Site, Size, Var};

use crate::case::Case;
use crate::cases::CaseAnalysis;
use crate::claims::{Claim, ClaimKind};
use crate::dimensions::Version;
use crate::polyhedra::{Constraint, Dim, LinearForm};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// No run gets to the claim. `stopper` is an `assume`, an `assert` or a call on the way that no run gets past.
    Unreachable { stopper: Option<Point> },
    /// The program takes no input and makes no choice, and its run has been tried.
    OnlyRun,
    /// The intervals of the claim's variables.
    Ranges(Vec<(Atom, Interval)>),
    /// In every run, all the relations of one of these hold.
    Cases(Vec<Vec<AtomRelation>>),
    /// It follows by the rules of Hoare logic from the annotations, and from these invariants that have been found.
    Induction(Vec<LoopInvariant>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoopInvariant {
    /// The loop, which is in the claim's procedure.
    pub statement: StatementId,
    pub formula: String,
}

/// What the evidence speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Atom {
    /// A part of the claim.
    Expr(ExprId),
    /// The size of an array.
    Variable(Var),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AtomRelation {
    /// The sum of the terms and the constant is zero, or not negative.
    Linear {
        terms: Vec<(Atom, i64)>,
        constant: i64,
        is_equality: bool,
    },
    Congruence {
        atom: Atom,
        modulus: i64,
        rest: i64,
    },
}

/// The variables of a claim, each once.
fn variables(site: Site, claim: &Claim) -> Vec<(Atom, Var)> {
    let named = site
        .body()
        .parts(claim.expr)
        .filter_map(|part| Some((Atom::Expr(part), site.body()[part].variable()?)));
    let size = match claim.kind {
        ClaimKind::Index {
            size: Size::Variable(size),
        } => Some((Atom::Variable(size), size)),
        _ => None,
    };
    named.chain(size).unique_by(|&(_, variable)| variable).collect()
}

pub(crate) fn from_intervals(site: Site, claim: &Claim, known: &Knowledge<Interval>) -> Evidence {
    let range = |(atom, variable)| Some((atom, known.get(variable)?.clone()));
    Evidence::Ranges(variables(site, claim).into_iter().filter_map(range).collect())
}

/// `shows_claim` tells whether the claim follows from a state.
pub(crate) fn from_cases(
    analysis: &CaseAnalysis,
    site: Site,
    claim: &Claim,
    state: Vec<Case>,
    shows_claim: impl Fn(Vec<Case>) -> bool,
) -> Evidence {
    let (body, dimensions) = (site.body(), &analysis.preanalysis.dimensions);
    let mut atoms = variables(site, claim)
        .into_iter()
        .map(|(atom, it)| (dimensions.current(it), atom))
        .collect_vec();
    for part in body.parts(claim.expr) {
        if let Expr::Old(variable) = body[part] {
            atoms.push((dimensions.variable(variable, Version::Initial), Atom::Expr(part)));
        }
    }
    let is_nonlinear = |&part: &ExprId| match body[part] {
        Expr::Binary(left, Operator::Multiply, right) => body.literal(left).or(body.literal(right)).is_none(),
        Expr::Binary(_, operator, _) => operator.divides() || operator == Operator::Power,
        Expr::Absolute(_) | Expr::Minimum(..) | Expr::Maximum(..) => true,
        other => matches!(other, Expr::Cell(..) | Expr::Load(_)),
    };
    let terms = body.parts(claim.expr).filter(is_nonlinear).collect_vec();
    atoms.extend(
        terms
            .iter()
            .map(|&term| (dimensions.expr(body, term), Atom::Expr(term))),
    );
    let atom_of = |dim: Dim| atoms.iter().find(|(own, _)| *own == dim).map(|&(_, atom)| atom);

    let about_atoms = |mut case: Case| {
        for &term in &terms {
            // Equates each nonlinear part with its dimension, unless `and` or `or` may skip it: then it may have no
            // value.
            let mut evaluated = case.clone();
            let value = analysis.value(body, term, &mut evaluated);
            let equality = value.and_then(|it| it.minus(&LinearForm::of(dimensions.expr(body, term))));
            let is_always_evaluated = site.guards_of(term).next().is_none();
            if let Some(named) = equality
                .and_then(|it| evaluated.requiring([Constraint::zero(it)], analysis.budget))
                .filter(|_| is_always_evaluated)
            {
                case = named;
            }
        }
        case.forget(|dim| atom_of(dim).is_none(), analysis.budget);
        rounded(&case, case.polyhedron.constraints(), analysis).unwrap_or(case)
    };
    let mut cases: Vec<Case> = Vec::new();
    for case in state.into_iter().map(about_atoms) {
        if !cases.iter().any(|known| known.covers(&case, analysis.budget)) {
            cases.retain(|known| !case.covers(known, analysis.budget));
            cases.push(case);
        }
    }
    let hull = cases
        .iter()
        .cloned()
        .reduce(|all, case| all.join(&case, analysis.budget));
    if let Some(hull) = hull.filter(|hull| cases.len() > 1 && shows_claim(vec![hull.clone()])) {
        cases = vec![hull];
    }
    if let [only] = &mut cases[..] {
        shorten(only, analysis, shows_claim);
    }
    Evidence::Cases(cases.iter().map(|case| relations(case, &atom_of)).collect())
}

/// The case with only these constraints, tightened by its congruences. `None` if that leaves no point.
fn rounded<'a>(
    case: &Case,
    constraints: impl Iterator<Item = &'a Constraint>,
    analysis: &CaseAnalysis,
) -> Option<Case> {
    let empty = Case {
        congruences: case.congruences.clone(),
        ..Case::default()
    };
    empty.requiring(constraints.cloned(), analysis.budget)
}

/// Drops constraints that the claim does not need, until few are left. Inequalities with large coefficients go first.
fn shorten(case: &mut Case, analysis: &CaseAnalysis, shows_claim: impl Fn(Vec<Case>) -> bool) {
    const FEW: usize = 3;
    let size = |it: &Constraint| {
        (
            !it.is_equality,
            it.form.terms.iter().map(|term| term.coefficient.unsigned_abs()).max(),
        )
    };
    let mut kept = case.polyhedron.constraints().cloned().sorted_by_key(size).collect_vec();
    for index in (0..kept.len()).rev() {
        let others = kept[..index].iter().chain(&kept[index + 1..]);
        let shorter = (kept.len() > FEW).then(|| rounded(case, others, analysis)).flatten();
        if let Some(shorter) = shorter.filter(|shorter| shows_claim(vec![shorter.clone()])) {
            *case = shorter;
            kept.remove(index);
        }
    }
}

fn relations(case: &Case, atom_of: &dyn Fn(Dim) -> Option<Atom>) -> Vec<AtomRelation> {
    let mut relations = Vec::new();
    // Equalities come first, and a lower bound before the upper one.
    let reading_order = |it: &&Constraint| {
        (
            !it.is_equality,
            it.form.dims().collect_vec(),
            -it.form.terms[0].coefficient,
        )
    };
    for Constraint { form, is_equality } in case.polyhedron.constraints().sorted_by_key(reading_order) {
        let terms = form
            .terms
            .iter()
            .filter_map(|term| Some((atom_of(term.dim)?, term.coefficient)));
        relations.push(AtomRelation::Linear {
            terms: terms.collect(),
            constant: form.constant,
            is_equality: *is_equality,
        });
    }
    let is_determined = |dim| {
        case.polyhedron
            .constraints()
            .any(|it| it.is_equality && it.form.dims().last() == Some(dim))
    };
    for (dim, congruence) in case
        .congruences
        .iter()
        .filter(|&(dim, it)| it.modulus > 1 && !is_determined(dim))
    {
        relations.extend(atom_of(dim).map(|atom| AtomRelation::Congruence {
            atom,
            modulus: congruence.modulus,
            rest: congruence.rest,
        }));
    }
    relations
}
