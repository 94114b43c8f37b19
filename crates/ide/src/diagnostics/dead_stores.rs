//! Reports assignments whose value is of no use.
//!
//! ```text
//! x := 1; x := 2; print x            dead-assignment: no run reads the value, and it is not a result
//! x := 1; y := x; y := 0; print y    faint-assignment: only useless assignments read the `x`
//! x := 1                             unused-result: nothing reads it, but it may be a result of the program
//! ```
//!
//! An assignment is dead if its variable is not live after it, and faint if it is not strongly live. This file words
//! those findings. The fixes are in `actions/fixes/dead_stores.rs`.

use std::cell::LazyCell;

use analysis::analyses::StronglyLiveVariables;
use analysis::analyses::checks::findings::{DeadStore, WhyDead};
use base::text::{TextRange, listing};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use semantics::hir::{Statement, Term};
use semantics::ir::{Action, Passing, Place, Point, ProcId, Site, Var};

use super::{Code, Diagnostic, Severity, loop_missing_update};
use crate::db::Document;

const SHOWN_CAUSES: usize = 4;
/// Looking for a loop before each of thousands of warnings would delay them all.
const MOST_LOOP_HINTS: usize = 100;

pub(super) fn dead_assignments(document: &Document) -> impl Iterator<Item = Diagnostic> {
    // Then the course's grammar may well demand a value.
    let is_bare = |it: &Statement| matches!(it, Statement::Declare { value: None, .. });
    let all_have_values = LazyCell::new(move || !document.trees().any(|tree| tree.statements().any(is_bare)));
    document
        .dead_stores()
        .iter()
        .enumerate()
        .map(move |(index, (procedure, store))| {
            let cause = |&node| Point {
                procedure: *procedure,
                node,
            };
            let causes = store
                .fate
                .iter()
                .flat_map(|fate| &fate.overwritten_at)
                .take(SHOWN_CAUSES)
                .map(cause)
                .collect_vec();
            let name = document.program().names.of(store.variable);
            let mut fate = fate(document, *procedure, store, &causes);
            // If the file has an ambiguous construct, its note says the same and has fixes.
            if index < MOST_LOOP_HINTS
                && document.parse().ambiguities.is_empty()
                && let Some(test) = loop_missing_update(document, cause(&store.node))
            {
                let line = document.line_of(test);
                fate +=
                    &format!("; it is read as following the loop on line {line}, whose body never assigns `{name}`");
            }
            if may_be_for_caller(document, *procedure, store) {
                fate += "; a parameter is a copy, unless it is marked `var` or the setting `parameters` is `reference`";
            }
            let mut diagnostic = diagnostic(document, Code::DeadAssignment, *procedure, store, &fate);
            if is_filler(document, cause(&store.node)) && *all_have_values {
                diagnostic.severity = Severity::Hint;
            }
            let related = causes
                .iter()
                .map(|&it| (document.range_of(it), format!("`{name}` is overwritten here")))
                .collect();
            Diagnostic { related, ..diagnostic }
        })
}

/// Whether it is like `int n := 0`, where the value only fills the declaration.
fn is_filler(document: &Document, point: Point) -> bool {
    let located = document.located(point.procedure);
    let Statement::Declare { value: Some(value), .. } = located.tree[located.map.statement(point.node)] else {
        return false;
    };
    match located.tree[value] {
        Term::Number(number) => located.tree.terms[number] == 0.into(),
        other => other == Term::Boolean(false),
    }
}

/// Whether it leaves a value in a parameter, which the caller would get in a course that passes by reference.
pub(crate) fn may_be_for_caller(document: &Document, procedure: ProcId, store: &DeadStore) -> bool {
    let body = &document.program()[procedure].body;
    document.settings().parameters.is_none()
        && body.parameters(Passing::Value).contains(store.variable)
        && store.fate.as_ref().is_some_and(|it| it.reaches_exit)
        && body.returned.is_none()
        && body
            .parameters
            .iter()
            .all(|it| it.passing == Passing::Value && !it.is_reference)
}

/// What becomes of the value, in words that continue "the value assigned to `x`". `causes` overwrite it.
fn fate(document: &Document, procedure: ProcId, store: &DeadStore, causes: &[Point]) -> String {
    let Some(WhyDead {
        overwritten_at,
        reaches_exit,
    }) = store.fate.as_ref().filter(|_| !causes.is_empty())
    else {
        return "is never read".to_owned();
    };
    let mut lines = causes
        .iter()
        .map(|&cause| document.line_of(cause).to_string())
        .dedup()
        .collect_vec();
    if overwritten_at.len() > causes.len() {
        lines.push("others".to_owned());
    }
    let place = match overwritten_at[..] {
        [only] if only == store.node => "in the next round of its loop".to_owned(),
        [only] if document.program()[procedure].body[only].action.call().is_some() => {
            format!("by the call on line {}", lines[0])
        }
        _ => format!("on line {}", listing(lines, "or")),
    };
    let end = match procedure {
        ProcId::TOP_LEVEL => "the program ends".to_owned(),
        _ => format!("`{}` returns", document.program().names.of_procedure(procedure)),
    };
    match reaches_exit {
        false => format!("is overwritten {place} before it is read"),
        true => format!("is never read: it is overwritten {place}, or is still unread when {end}"),
    }
}

fn diagnostic(document: &Document, code: Code, procedure: ProcId, store: &DeadStore, fate: &str) -> Diagnostic {
    let site = document.program()[procedure].site(store.node);
    let name = document.program().names.of(store.variable);
    let is_input = matches!(site.action(), Action::Input(_));
    let message = format!(
        "the value {} `{name}` {fate}",
        if is_input { "that is input to" } else { "assigned to" }
    );
    Diagnostic::new(code, range(document, site, store.variable), message).about(Some(store.variable), site)
}

/// The whole block. In `read x, y`, only the name.
fn range(document: &Document, site: Site, variable: Var) -> TextRange {
    let whole = document.range_of(site.point());
    let sites = site
        .block()
        .into_iter()
        .flat_map(|block| site.procedure.sites_of(block))
        .collect_vec();
    if sites.len() <= 1 || !matches!(site.action(), Action::Input(_)) {
        return whole;
    }
    let name = document.program().names.written(variable);
    let earlier = sites
        .iter()
        .filter(|other| other.id < site.id && other.assigns().contains(variable))
        .count();
    let statement = document.parse().tree().covering_element(whole).into_node();
    let targets = statement
        .iter()
        .flat_map(|it| it.children_with_tokens())
        .filter_map(|child| child.into_token());
    targets
        .filter(|token| token.text() == name)
        .nth(earlier)
        .map_or(whole, |token| token.text_range())
}

pub(super) fn unused_results(document: &Document) -> Vec<Diagnostic> {
    if document.settings().live_at_exit.is_some() || document.results().is_empty() {
        return Vec::new();
    }
    let dead = keys(document.dead_stores());
    let unused = document
        .unread_stores()
        .iter()
        .filter(|(procedure, it)| !dead.contains(&(*procedure, it.node, it.variable)));
    let fate = "is never read, but may be a result of the program";
    unused
        .map(|(procedure, store)| diagnostic(document, Code::UnusedResult, *procedure, store, fate))
        .collect()
}

fn keys(stores: &[(ProcId, DeadStore)]) -> FxHashSet<(ProcId, semantics::ir::NodeId, Var)> {
    stores
        .iter()
        .map(|(procedure, store)| (*procedure, store.node, store.variable))
        .collect()
}

pub(super) fn faint_assignments(document: &Document) -> Vec<Diagnostic> {
    // The analysis does not see what such a specification needs, nor what that is computed from.
    if !document.program().specified.unseen_reads.is_empty() {
        return Vec::new();
    }
    let (solved, dead) = (
        document.checked::<StronglyLiveVariables>(),
        keys(document.dead_stores()),
    );
    let mut faint = Vec::new();
    for procedure in &document.program().procedures {
        solved
            .results
            .for_each_before(&solved.analysis, procedure, |site, needed_after| {
                if let Action::Assign(Place::Variable(variable), _) = *site.action()
                    && !needed_after.contains(variable)
                    && !site.body().is_temporary(variable)
                    && !dead.contains(&(procedure.id(), site.id, variable))
                {
                    let store = DeadStore {
                        node: site.id,
                        variable,
                        fate: None,
                    };
                    let fate = "is read only to compute values that are never used";
                    faint.push(diagnostic(
                        document,
                        Code::FaintAssignment,
                        procedure.id(),
                        &store,
                        fate,
                    ));
                }
            });
    }
    faint
}
