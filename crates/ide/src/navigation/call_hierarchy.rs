//! The callers and the callees of a procedure, from the call graph, each with the places of the calls.

use base::text::{TextRange, TextSize};
use itertools::Itertools;
use semantics::ir::{Point, ProcId};

use crate::db::Document;
use crate::occurrences::{self, Symbol};
use crate::report::summary::signature;

#[derive(Debug, PartialEq, Eq)]
pub struct ProcedureItem {
    pub name: String,
    pub detail: String,
    pub range: TextRange,
    /// Empty for the top level.
    pub name_range: TextRange,
}

fn item(document: &Document, procedure: ProcId) -> ProcedureItem {
    let located = document.located(procedure);
    let Some(name_range) = located.name else {
        return ProcedureItem {
            name: "main".to_owned(),
            detail: "top level".to_owned(),
            range: document.located(ProcId::TOP_LEVEL).range,
            name_range: TextRange::default(),
        };
    };
    let recursive = if document.program().calls.is_recursive(procedure) {
        ", recursive"
    } else {
        ""
    };
    let detail = signature(document, procedure).0 + recursive;
    ProcedureItem {
        name: document.text()[name_range].to_owned(),
        detail,
        range: located.range,
        name_range,
    }
}

/// The procedure whose name is at the cursor, or else the one around it.
pub fn prepare(document: &Document, at: TextSize) -> ProcedureItem {
    match occurrences::at(document, at).map(|occurrence| occurrence.symbol) {
        Some(Symbol::Procedure(procedure)) => item(document, procedure),
        _ => item(document, document.procedure_at(at).id()),
    }
}

fn procedure_of(document: &Document, name_range: TextRange) -> ProcId {
    if name_range.is_empty() {
        ProcId::TOP_LEVEL
    } else {
        document.procedure_at(name_range.start()).id()
    }
}

fn calls(document: &Document, caller: ProcId, callee: ProcId) -> Vec<TextRange> {
    let calls = document.program()[caller]
        .body
        .calls()
        .filter(|(_, call)| call.callee == callee && !call.is_implicit);
    calls
        .map(|(node, _)| {
            document.range_of(Point {
                procedure: caller,
                node,
            })
        })
        .dedup()
        .collect()
}

pub fn incoming(document: &Document, name_range: TextRange) -> Vec<(ProcedureItem, Vec<TextRange>)> {
    let callee = procedure_of(document, name_range);
    let callers = document
        .program()
        .calls
        .callers(callee)
        .iter()
        .map(|&caller| (caller, calls(document, caller, callee)));
    with_items(document, callers.collect_vec())
}

pub fn outgoing(document: &Document, name_range: TextRange) -> Vec<(ProcedureItem, Vec<TextRange>)> {
    let caller = procedure_of(document, name_range);
    let callees = document
        .program()
        .calls
        .callees(caller)
        .iter()
        .map(|&callee| (callee, calls(document, caller, callee)));
    with_items(document, callees.collect_vec())
}

fn with_items(document: &Document, calls: Vec<(ProcId, Vec<TextRange>)>) -> Vec<(ProcedureItem, Vec<TextRange>)> {
    calls
        .into_iter()
        .filter(|(_, ranges)| !ranges.is_empty())
        .map(|(id, ranges)| (item(document, id), ranges))
        .collect()
}
