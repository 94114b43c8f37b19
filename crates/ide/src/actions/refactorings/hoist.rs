//! Code hoisting: computes a very busy expression once, before the test after which every path needs it.
//!
//! ```text
//! if c then x := b - a            t := b - a;
//! else y := (b - a) * 2     ⇒     if c then x := t
//!                                 else y := t * 2
//! ```
//!
//! A search forward from the test finds the first use on each path. A search back from those checks that no way to them
//! avoids the test or changes an operand.

use analysis::analyses::VeryBusyExpressions;
use analysis::analyses::checks::findings::UninitializedRead;
use analysis::dataflow::Direction;
use base::text::abbreviate;
use itertools::Itertools;
use semantics::ir::{Action, NodeId, Place, ProcId, Site};
use syntax::{Element, Kind, SyntaxNode};

use super::paths::{self, AtNode, MovedExpression, PathEnds};
use super::{Change, Offer};
use crate::editing::Rewrite;

pub(super) fn offers<'a>(reader: &Rewrite<'a>, sites: &[Site<'a>]) -> Vec<Offer<'a>> {
    let tests = sites
        .iter()
        .copied()
        .filter(|site| matches!(site.action(), Action::Test(_)) && site.ends_block())
        .collect_vec();
    if tests.is_empty() {
        return Vec::new();
    }
    let solved = reader.document.checked::<VeryBusyExpressions>();
    let expressions = solved.subject.expressions();
    let mut offers = Vec::new();
    for (test, states) in solved.at_each(&tests) {
        let Some(statement) = reader.statement(test.point()) else {
            continue;
        };
        let in_test: Vec<_> = expressions.evaluated(test).collect();
        let inside = reader
            .document
            .located(test.body().id)
            .blocks_in(statement.text_range())
            .flat_map(|block| test.procedure.sites_of(block));
        let busy = inside
            .flat_map(|site| site.node.exprs().map(move |expr| (site, expr)))
            .filter_map(|(site, expr)| {
                let term = expressions.term(site.body().id, expr)?;
                (states.exit.contains(term) && !in_test.contains(&term)).then_some((term, site, expr))
            });
        let busy = busy
            .unique_by(|&(term, ..)| term)
            .filter_map(|(_, site, expr)| MovedExpression::new(reader, site, expr));
        for moved in busy.sorted_by_key(|moved| std::cmp::Reverse(moved.text.len())) {
            let title = format!("Compute `{}` once, before this test", abbreviate(&moved.text, 40));
            offers.extend(
                hoist(reader, moved, test)
                    .transpose()
                    .map(|change| Offer { title, change }),
            );
        }
    }
    offers
}

/// `None` if all paths share one computation, so that there is nothing to save.
fn hoist<'a>(reader: &Rewrite<'a>, moved: MovedExpression<'a>, test: Site<'a>) -> Result<Option<Change<'a>>, String> {
    let cfg = &test.procedure.cfg;
    let forward = |site: Site| {
        if moved.is_computed_by(reader, site) {
            AtNode::Stop
        } else {
            moved.pass_unless_changed(site)
        }
    };
    let found = paths::search(test, test.node.next.nodes(), Direction::Forward, forward);
    let PathEnds {
        stops: uses,
        passed: between,
    } = found.ok_or("on some path it is computed only in another procedure, or on the right of `and` or `or`")?;
    if uses.len() < 2 {
        return Ok(None);
    }
    // If the expression can fail, only `skip` and tests without a back edge may come before it: they print nothing and
    // end.
    let is_harmless = |site: &Site| {
        matches!(site.action(), Action::Skip | Action::Test(_)) && site.node.next.nodes().all(|next| next > site.id)
    };
    if moved.may_fail && !between.iter().all(is_harmless) {
        return Err("it may fail, and would then stop the run before what now comes first".to_owned());
    }
    let lacks_operand = |(procedure, read): &(ProcId, UninitializedRead)| {
        *procedure == test.body().id && moved.reads(read.variable) && uses.iter().any(|site| site.id == read.node)
    };
    let may_stop = |site: &Site| {
        let is_plain = matches!(
            site.action(),
            Action::Skip | Action::Test(_) | Action::Assign(Place::Variable(_), _) | Action::Output(_)
        );
        !is_plain
            || site.node.exprs().any(|expr| site.procedure.may_fail(expr))
            || site.node.next.nodes().any(|next| next <= site.id)
    };
    if between.iter().chain([&test]).any(may_stop) && reader.document.uninitialized_reads().iter().any(lacks_operand) {
        return Err("an operand may have no value, and a run that stops on the way would then read it too".to_owned());
    }
    if !test.starts_block() {
        return Err("the test has a call in it, which would have to come first".to_owned());
    }
    let is_plain =
        |statement: SyntaxNode| paths::is_while(&statement) || Element::from(&statement).child(Kind::If).is_some();
    let reason = if reader.statement(test.point()).is_some_and(is_plain) {
        "a jump leads to the test, past the new assignment"
    } else {
        "no statement can stand right before this test"
    };
    let statement = paths::statement_before(reader, test).ok_or(reason)?;

    let returns_to_test = |&node: &NodeId| {
        statement.kind() == Kind::Loop
            && statement
                .text_range()
                .contains_range(reader.document.located(test.body().id).node(node))
    };
    let before_uses = uses
        .iter()
        .flat_map(|site| cfg.onward_nodes(site.id, Direction::Backward));
    let starts = before_uses.chain(
        cfg.onward_nodes(test.id, Direction::Backward)
            .into_iter()
            .filter(returns_to_test),
    );
    let backward = |site: Site| {
        if site.id == test.id {
            AtNode::Stop
        } else {
            moved.pass_unless_changed(site)
        }
    };
    paths::search(test, starts, Direction::Backward, backward)
        .ok_or("one of its uses can be reached with another value")?;

    reader.check_names(test.body().id, &moved.text)?;
    let ranges = uses
        .iter()
        .chain([&test])
        .map(|site| reader.document.range_of(site.point()))
        .collect();
    Ok(Some(Change::new(ranges, move |rewrite| {
        let variable = rewrite.fresh_variable(test.body().id, "t");
        rewrite.insert_before(&statement, moved.assigned_to(rewrite, &variable));
        for &site in &uses {
            moved.replace_in(rewrite, site, &variable);
        }
        Ok(())
    })))
}
