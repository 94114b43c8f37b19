//! Go to definition, find references and highlights.
//!
//! For a variable, the first two use reaching definitions: from a read they lead to the assignments that reach it, and
//! from an assignment to the reads that it reaches. For other names they list the occurrences of the symbol.

pub mod call_hierarchy;
pub mod rename;
pub mod structure;

use analysis::analyses::ReachingDefinitions;
use base::text::{TextRange, TextSize};
use itertools::Itertools;
use semantics::ir::{Block, Expr, Site, Var};

use crate::cursor::block_at;
use crate::db::{Document, Located};
use crate::occurrences::{self, Occurrence, Symbol};
pub use semantics::hir::Role;

/// For a read of a variable, the assignments that reach it. For any other name, where it is defined.
pub fn definitions(document: &Document, at: TextSize) -> Vec<TextRange> {
    let Some(Occurrence { symbol, range, role }) = occurrences::at(document, at) else {
        return Vec::new();
    };
    if let Some(binder) = occurrences::binder(document, range) {
        return vec![binder];
    }
    let all = occurrences::of(document, &symbol);
    let with_role = |role| all.iter().filter(|it| it.role == role).map(|it| it.range).collect_vec();
    let declared = with_role(Role::Definition);
    let (Symbol::Variable(variable), Some(block)) = (&symbol, block_at(document, at)) else {
        return if declared.is_empty() {
            with_role(Role::Write)
        } else {
            declared
        };
    };
    let located = document.located(block.procedure);
    let is_read = located
        .procedure
        .sites_of(block)
        .flat_map(|site| site.node.exprs())
        .any(|expr| located.expr(expr) == range);
    if role == Role::Write && !is_read {
        return vec![range];
    }
    let reaching = document.checked::<ReachingDefinitions>();
    let origins = reaching.analysis.origins(&reaching.at_block(block).entry, *variable);
    let assigned = origins
        .into_iter()
        .flatten()
        .map(|origin| place_of(document, origin, *variable, &all));
    let assigned = assigned.sorted_by_key(|range| range.start()).collect_vec();
    if assigned.is_empty() { declared } else { assigned }
}

/// Where a block gives a variable its value: at the name, at the argument for a parameter, or else the whole block.
fn place_of(document: &Document, block: Block, variable: Var, all: &[Occurrence]) -> TextRange {
    let (whole, procedure) = (document.range_of(block), &document.program()[block.procedure]);
    let inside = all[all.partition_point(|it| it.range.start() < whole.start())..]
        .iter()
        .take_while(|it| whole.contains_range(it.range));
    let argument = procedure
        .calls_in(block)
        .flat_map(|(_, call)| &call.arguments)
        .filter(|it| it.parameter == variable)
        .exactly_one()
        .ok();
    let named = inside.filter(|it| it.role == Role::Write).map(|it| it.range).last();
    named
        .or(argument.map(|argument| document.located(block.procedure).expr(argument.value)))
        .unwrap_or(whole)
}

/// On an assignment, the reads that it reaches. Elsewhere, all uses.
pub fn references(document: &Document, at: TextSize, with_definitions: bool) -> Vec<TextRange> {
    let Some(occurrence @ Occurrence { symbol, range, role }) = occurrences::at(document, at) else {
        return Vec::new();
    };
    let (Symbol::Variable(variable), Role::Write, Some(block)) = (&symbol, role, block_at(document, at)) else {
        let all = occurrences::like(document, &occurrence).into_iter();
        return all
            .filter(|it| with_definitions || it.role != Role::Definition)
            .map(|it| it.range)
            .collect();
    };
    let reaching = document.checked::<ReachingDefinitions>();
    let mut found = Vec::from_iter(with_definitions.then_some(range));
    for located in document.procedures() {
        found.extend(reads_in_annotations(document, located, symbol));
        reaching
            .results
            .for_each_before(&reaching.analysis, located.procedure, |site, before| {
                if site.reads().contains(variable)
                    && reaching.analysis.origins(before, *variable).contains(&Some(block))
                {
                    // A read that a header implies has no place of its own, and one under a quantifier only a start.
                    let place = |expr| {
                        let name_there = || {
                            occurrences::at(document, located.expr(expr).start())
                                .filter(|it| it.symbol == symbol && it.range.start() == located.expr(expr).start())
                        };
                        Some(located.expr(expr))
                            .filter(|it| !it.is_empty())
                            .or_else(|| name_there().map(|it| it.range))
                            .unwrap_or(located.node(site.id))
                    };
                    found.extend(reads(site, *variable).map(place));
                }
            });
    }
    found.into_iter().sorted_by_key(|range| range.start()).dedup().collect()
}

/// The reads in assertions in braces and in variants. No analysis sees them, so any assignment may reach them.
fn reads_in_annotations(document: &Document, located: Located, symbol: Symbol) -> Vec<TextRange> {
    let mut found = Vec::new();
    for (id, _) in located.tree.checks().filter(|(_, check)| !check.is_block()) {
        let range = located.statement(id);
        let reads = occurrences::matching(document, range, |it| {
            it.symbol == symbol && range.contains_range(it.range)
        });
        found.extend(reads.into_iter().map(|it| it.range));
    }
    found
}

fn reads(site: Site<'_>, variable: Var) -> impl Iterator<Item = semantics::ir::ExprId> {
    let is_loaded = site.hidden_reads().contains(variable);
    site.node.exprs().filter(move |&expr| match site.body()[expr] {
        Expr::Load(_) => is_loaded,
        other => other == Expr::Variable(variable),
    })
}

pub fn highlights(document: &Document, at: TextSize) -> Vec<(TextRange, Role)> {
    let all = occurrences::at(document, at).map(|occurrence| occurrences::like(document, &occurrence));
    all.into_iter()
        .flatten()
        .map(|occurrence| (occurrence.range, occurrence.role))
        .collect()
}
