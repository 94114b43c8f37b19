//! Reports what constant propagation proves: that no run reaches some blocks, or that a divisor is always zero.
//!
//! ```text
//! n := 0; if n > 0 then print 1; print 5 / n        `print 1` is unreachable, and `5 / n` divides by zero
//! ```
//!
//! A block is unreachable if its state is ⊥. Such blocks in a row get one diagnostic.

use std::cell::LazyCell;
use std::ops::RangeInclusive;

use analysis::analyses::support::{Knowledge, Values};
use analysis::analyses::{ConstantPropagation, Constants};
use analysis::dataflow::contexts::{self, Sensitivity};
use base::text::{TextRange, abbreviate};
use num_bigint::BigInt;
use rustc_hash::FxHashSet;
use semantics::ir::{Block, Body, Expr, ExprId, Point, Site};
use syntax::Kind;

use super::{Code, Diagnostic};
use crate::db::{Document, Located};

type Known = Knowledge<BigInt>;

pub(super) fn unreachable_code(document: &Document) -> Vec<Diagnostic> {
    let solved = document.checked::<ConstantPropagation>();
    let mut diagnostics = Vec::new();
    for located in document.procedures() {
        let mut stretches: Vec<RangeInclusive<Block>> = Vec::new();
        let mut continues = false;
        solved
            .results
            .for_each_before(&solved.analysis, located.procedure, |site, before| {
                // Only a block's first node counts, since later ones can be skipped. An implied block, such as the step
                // of a `for`, starts no stretch.
                let Some(block) = site.block().filter(|_| site.starts_block()) else {
                    return;
                };
                if before.is_none() && !continues && located.map.implied(Point::from(block).node).is_some() {
                    return;
                }
                match stretches.last_mut() {
                    _ if before.is_some() => {}
                    Some(stretch) if continues => *stretch = *stretch.start()..=block,
                    _ => stretches.push(block..=block),
                }
                continues = before.is_none();
            });
        diagnostics.extend(
            stretches
                .into_iter()
                .map(|stretch| unreachable(document, located, stretch)),
        );
    }
    diagnostics
}

pub(super) fn divisions_by_zero(document: &Document) -> Vec<Diagnostic> {
    let solved = document.checked::<ConstantPropagation>();
    let divides = |body: &Body| {
        body.exprs
            .iter()
            .any(|it| matches!(it, Expr::Binary(_, operator, _) if operator.divides()))
    };
    // The textbook's analysis also follows branches that no run takes, so a more precise one confirms each finding.
    let absorbing = Values::heeding_guards(Constants::ABSORBING, document.program().clone());
    let precise_results = LazyCell::new(|| contexts::solve(&absorbing, document.program(), Sensitivity::FirstStates));
    let mut diagnostics = Vec::new();
    for located in document.procedures().filter(|located| divides(&located.procedure.body)) {
        let mut suspects = FxHashSet::default();
        solved
            .results
            .for_each_before(&solved.analysis, located.procedure, |site, before| {
                if before
                    .as_ref()
                    .is_some_and(|known| division_by_zero(document, located, site, known).is_some())
                {
                    suspects.insert(site.id);
                }
            });
        if suspects.is_empty() {
            continue;
        }
        precise_results.for_each_before(&absorbing, located.procedure, |site, before| {
            if let Some(known) = before.as_ref().filter(|_| suspects.contains(&site.id)) {
                diagnostics.extend(division_by_zero(document, located, site, known));
            }
        });
    }
    diagnostics
}

fn unreachable(document: &Document, located: Located, stretch: RangeInclusive<Block>) -> Diagnostic {
    let (first, last) = (*stretch.start(), *stretch.end());
    let blocks = located.block(first).cover(located.block(last));
    // If no block of a branch or a loop is reachable, the range takes in its keywords too.
    let is_covered = |range: TextRange| located.blocks_in(range).all(|block| stretch.contains(&block));
    let tree = document.parse().tree();
    let widen = |block| {
        let ancestors = tree.covering_element(located.block(block)).ancestors();
        let statements = ancestors.filter(|it| matches!(it.kind(), Kind::Branch | Kind::Loop | Kind::Bracketed));
        statements
            .map(|it| it.text_range())
            .take_while(|&range| is_covered(range))
            .last()
            .unwrap_or(blocks)
    };
    let range = blocks.cover(widen(first)).cover(widen(last));
    Diagnostic::new(Code::Unreachable, range, "no run gets here").about(None, document.program().site(first))
}

fn division_by_zero(document: &Document, located: Located, site: Site, known: &Known) -> Option<Diagnostic> {
    let body = site.body();
    let is_zero = |divisor| Constants::PLAIN.truth(body, divisor, known) == Some(false);
    let (division, divisor) = site.node.exprs().find_map(|expr| match body[expr] {
        Expr::Binary(_, operator, divisor) if operator.divides() && is_zero(divisor) => {
            (!is_skipped(site, expr, known)).then_some((expr, divisor))
        }
        _ => None,
    })?;
    let message = match body[divisor] {
        Expr::Number(_) => "this divides by zero".to_owned(),
        _ => format!(
            "this divides by zero: `{}` is always 0 here",
            abbreviate(&document.code_in(located.expr(divisor)), 30)
        ),
    };
    Some(
        Diagnostic::new(Code::DivisionByZero, located.expr(division), message)
            .about(body[divisor].variable().filter(|&it| !body.is_temporary(it)), site),
    )
}

/// Whether an `and` or an `or` never gets to this expression.
fn is_skipped(site: Site, expr: ExprId, known: &Known) -> bool {
    site.guards_of(expr)
        .any(|guard| Constants::ABSORBING.truth(site.body(), guard.condition, known) == Some(!guard.truth))
}
