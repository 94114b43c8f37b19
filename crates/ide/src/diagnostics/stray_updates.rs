//! Finds a dead assignment that the author likely meant to be inside the loop before it.
//!
//! ```text
//! while x > 0 do print x;
//! x := x - 1
//! ```
//!
//! It looks for a loop with no `od` or braces, whose test reads the variable and whose body changes nothing that the
//! test reads. The warning then mentions the loop, and "fix all" leaves the assignment alone.

use base::collections::Id;
use semantics::ir::{Action, Direction, NodeId, Point, Site};
use syntax::{Element, Kind};

use crate::db::Document;

/// The test of the loop that this assignment seems to belong in.
pub(crate) fn loop_missing_update(document: &Document, block: Point) -> Option<Point> {
    const MOST_NODES_BETWEEN: usize = 64;
    let procedure = &document.program()[block.procedure];
    let target = procedure.site(block.node).action().assigned().next()?;
    let site_at = |index| procedure.site(NodeId::from_index(index));
    for test in (0..block.node.index()).rev().take(MOST_NODES_BETWEEN).map(site_at) {
        if matches!(test.action(), Action::Test(_))
            && test.named_reads().any(|it| it == target)
            && has_back_edge(test)
            && let Some(end) = end_of_open_loop(document, test)
        {
            let start_of = |point| document.range_of(point).start();
            let between = (test.id.index() + 1..block.node.index()).map(site_at);
            let mut body = between.filter(|inner| start_of(inner.point()) < end);
            let is_stuck = !body.any(|inner| test.reads().any(|it| document.program().may_change(inner).contains(it)));
            return (is_stuck && end <= start_of(block)).then_some(test.point());
        }
    }
    None
}

/// This rules out most tests before the slower look at the tree.
fn has_back_edge(test: Site) -> bool {
    test.procedure
        .cfg
        .onward_nodes(test.id, Direction::Backward)
        .iter()
        .any(|&source| source >= test.id)
}

fn end_of_open_loop(document: &Document, test: Site) -> Option<base::text::TextSize> {
    let mut around = document
        .parse()
        .tree()
        .covering_element(document.range_of(test.point()))
        .ancestors();
    let owner = around.find(|node| matches!(node.kind(), Kind::Loop | Kind::Branch))?;
    let body = Element::from(&owner)
        .children()
        .last()
        .filter(|last| last.kind() == Kind::Body)?;
    let is_open = body.children().last().is_some_and(|last| last.kind() != Kind::Group);
    (owner.kind() == Kind::Loop && is_open).then(|| owner.text_range().end())
}
