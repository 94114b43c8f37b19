//! Two questions about a function. Can it end without a value? A search of its graph looks for such a path. Can a call
//! of it be dropped? Only if it and its callees have no effect, no loop, no recursion and nothing that may fail.

use rustc_hash::FxHashSet;
use semantics::ir::{Action, EdgeKind, NodeId, Place, ProcId, Procedure, Program, Site};

use crate::analyses::Constants;

/// The last node of a path through the procedure that returns no value, if there is such a path.
pub fn end_without_value(program: &Program, procedure: &Procedure) -> Option<NodeId> {
    let body = &procedure.body;
    let (mut pending, mut seen) = (vec![NodeId::ENTRY], FxHashSet::default());
    while let Some(site) = pending.pop().map(|node| procedure.site(node)) {
        let gives_value = body
            .returned
            .is_some_and(|returned| site.action().place() == Some(Place::Variable(returned)));
        let never_returns = site
            .action()
            .call()
            .is_some_and(|call| !program.footprint(call.callee).returns);
        if gives_value || never_returns {
            continue;
        }
        // `while true` is left only by a jump, and `assert false` not at all.
        let outcome = match *site.action() {
            Action::Test(it) | Action::Assert(it) | Action::Assume(it) => {
                Constants::PLAIN.truth(body, it, &Default::default())
            }
            _ => None,
        };
        for edge in site
            .node
            .next
            .edges()
            .filter(|edge| outcome != Some(edge.kind == EdgeKind::IfFalse))
        {
            if edge.to == body.exit() {
                return Some(site.id);
            }
            if seen.insert(edge.to) {
                pending.push(edge.to);
            }
        }
    }
    None
}

/// Whether a call surely returns, and has no effect but its value.
pub fn is_harmless(program: &Program, callee: ProcId) -> bool {
    let is_plain = |id: ProcId| {
        let may_fail_in_braces = program[id].body.specifications.is_some();
        !program.calls.is_recursive(id) && !may_fail_in_braces && program[id].sites().all(only_calculates)
    };
    program.footprint(callee).assigns.is_empty() && program.calls.reachable_from(callee).into_iter().all(is_plain)
}

fn only_calculates(site: Site) -> bool {
    let is_quiet = match *site.action() {
        Action::Entry | Action::Exit | Action::Skip | Action::Jump | Action::Test(_) | Action::Call(_) => true,
        Action::Assign(Place::Variable(_), _) => true,
        Action::Assign(Place::Cell(array, _), _) => {
            site.body()[array].is_local && site.procedure.indirect.pointers.is_empty()
        }
        _ => false,
    };
    is_quiet && site.node.next.nodes().all(|next| next > site.id) && !site.may_fail_or_choose()
}
