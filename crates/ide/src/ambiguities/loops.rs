//! Finds the `for` loops whose number of rounds depends on whether the bound is evaluated once or before each round.
//!
//! ```text
//! n := 3; for i := 1 to n do n := n - 1        two rounds as in C, and three as in Pascal
//! ```
//!
//! It collects all that the body may change, and reports the loop if that includes the counter or something that the
//! bound or the step reads.

use base::collections::{Id, Set};
use base::text::TextRange;
use semantics::ir::{Action, CountedLoop, Expr, NodeId, Place, Point, Site, Var};

use crate::db::{Document, Located};

pub(crate) struct AmbiguousLoop {
    /// The `to b`.
    pub bound: TextRange,
    pub counter: Var,
    pub changes_bound: bool,
    pub changes_counter: bool,
    pub test: Point,
    pub step: Point,
}

/// In text order. A file with a statement that cannot be read has none.
pub(crate) fn ambiguous_loops(document: &Document) -> Vec<AmbiguousLoop> {
    if document.source_maps().all(|(.., map)| map.counted_loops.is_empty()) || document.program().has_unreadable {
        return Vec::new();
    }
    let mut loops = Vec::new();
    for located in document.procedures() {
        loops.extend(
            located
                .map
                .counted_loops
                .iter()
                .filter_map(|counted| ambiguity_of(document, located, counted)),
        );
    }
    loops.sort_by_key(|ambiguous| ambiguous.bound.start());
    loops
}

fn ambiguity_of(document: &Document, located: Located, counted: &CountedLoop) -> Option<AmbiguousLoop> {
    let (program, procedure) = (document.program(), located.procedure);
    let (test, step) = (procedure.site(counted.test), procedure.site(counted.step));
    let (mut changed, mut stores) = (Set::default(), Vec::new());
    for site in (counted.step.index() + 1..counted.end.index()).map(|index| procedure.site(NodeId::from_index(index))) {
        changed = changed.union(&program.may_change(site));
        if site.action().call().is_some() || matches!(site.action().place(), Some(Place::Cell(..))) {
            stores.push(site);
        }
    }
    let changes_counter = changed.contains(counted.counter);
    // A bound that names the counter changes in every round. The reads that the loop implies have no text.
    let reads_counter = |site: Site| {
        site.node
            .exprs()
            .any(|it| site.body()[it] == Expr::Variable(counted.counter) && !located.expr(it).is_empty())
    };
    changed.remove(counted.counter);
    let mut header = procedure
        .sites_of(test.block()?)
        .chain(procedure.sites_of(step.block()?));
    let changes_bound = header.any(|site| reads_counter(site) || may_differ(document, site, &changed, &stores));
    (changes_bound || changes_counter).then(|| AmbiguousLoop {
        bound: located.node(counted.test),
        counter: counted.counter,
        changes_bound,
        changes_counter,
        test: test.point(),
        step: step.point(),
    })
}

/// Whether a node of the header can compute another value in the next round. The body may change the variables in
/// `changed`, and may write to arrays at `stores`.
fn may_differ(document: &Document, site: Site, changed: &Set<Var>, stores: &[Site]) -> bool {
    let program = document.program();
    let fills = |store: &Site, array| match store.action().call() {
        Some(call) => program
            .calls
            .reachable_from(call.callee)
            .into_iter()
            .any(|id| !program[id].body.arrays.is_empty()),
        None => matches!(store.action().place(), Some(Place::Cell(filled, _)) if filled == array),
    };
    let is_new = |expr| match site.body()[expr] {
        Expr::Read | Expr::Any | Expr::Between(..) => true,
        Expr::Cell(array, _) => stores.iter().any(|store| fills(store, array)),
        _ => false,
    };
    let callee_differs = site.action().call().is_some_and(|call| {
        let callees = program.calls.reachable_from(call.callee);
        let mut sites = callees.into_iter().flat_map(|id| program[id].sites());
        !program.footprint(call.callee).assigns.is_empty()
            || sites.any(|it| {
                has_effect(it)
                    || it.reads().any(|read| read.is_global() && changed.contains(read))
                    || !stores.is_empty() && !it.body().arrays.is_empty()
            })
    });
    callee_differs || site.reads().any(|variable| changed.contains(variable)) || site.node.exprs().any(is_new)
}

fn has_effect(site: Site) -> bool {
    let is_drawn = |expr| {
        matches!(
            site.body()[expr],
            Expr::Read | Expr::Any | Expr::Between(..) | Expr::Choice
        )
    };
    matches!(site.action(), Action::Input(_) | Action::Output(_) | Action::PrintState)
        || site.node.exprs().any(is_drawn)
}
