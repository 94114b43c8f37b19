//! Assignments that seem to have slipped out of the loop before them.
//!
//! ```text
//! while x > 0 do print x;
//! x := x - 1
//! ```
//!
//! The layout has one reading, under which the update is dead. But it is all that could end the loop.

use crate::collections::Id;
use crate::db::Document;
use crate::ir::{Action, NodeId, Point, Site};
use crate::syntax::{Element, Kind};

/// The test of the loop that reads what this block assigns, and whose open body assigns nothing that it reads.
pub(crate) fn loop_in_need_of(document: &Document, block: Point) -> Option<Point> {
    const MOST_NODES_BETWEEN: usize = 64;
    let procedure = &document.program()[block.procedure];
    let target = procedure.site(block.node).action().assigned().next()?;
    let earlier = (0..block.node.index()).rev().take(MOST_NODES_BETWEEN);
    let mut between: Vec<Site> = Vec::new();
    for site in earlier.map(|index| procedure.site(NodeId::from_index(index))) {
        let is_candidate = matches!(site.action(), Action::Test(_)) && site.named_reads().any(|it| it == target);
        if is_candidate && let Some(end) = end_of_open_loop(document, site) {
            let start_of = |point| document.range_of(point).start();
            let mut body = between.iter().filter(|inner| start_of(inner.point()) < end);
            let is_stuck = !body.any(|&inner| changes_test(document, inner, site));
            return (is_stuck && end <= start_of(block)).then_some(site.point());
        }
        between.push(site);
    }
    None
}

fn end_of_open_loop(document: &Document, test: Site) -> Option<crate::text::TextSize> {
    let mut around = document.parse().tree().covering_element(document.range_of(test.point())).ancestors();
    let owner = around.find(|node| matches!(node.kind(), Kind::Loop | Kind::Branch))?;
    let body = Element::from(&owner).children().last().filter(|last| last.kind() == Kind::Body)?;
    let is_open = body.children().last().is_some_and(|last| last.kind() != Kind::Group);
    (owner.kind() == Kind::Loop && is_open).then(|| owner.text_range().end())
}

fn changes_test(document: &Document, site: Site, test: Site) -> bool {
    let mut assigned = site.may_assign();
    if let Some(call) = site.action().call() {
        assigned = assigned.union(&document.program().footprint(call.callee).assigns);
    }
    test.reads().any(|variable| assigned.contains(variable))
}
