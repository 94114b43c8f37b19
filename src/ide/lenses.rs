//! Code lenses.

use crate::db::Document;
use crate::text::TextRange;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Lens {
    Run,
}

pub(crate) fn lenses(document: &Document) -> Vec<(TextRange, Lens)> {
    let top_level = document.procedures().next();
    let start = top_level.and_then(|top_level| {
        let first = top_level.procedure.body.blocks().next().map(|node| top_level.node(node));
        first.or_else(|| document.located(top_level.procedure.body.calls().next()?.1.callee).name)
    });
    start.map(|range| (range, Lens::Run)).into_iter().collect()
}
