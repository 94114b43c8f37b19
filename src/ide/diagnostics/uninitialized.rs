//! Reads that `(x,?)` reaches. Without this warning, every path to a read assigns the variable.

use itertools::Itertools;

use super::{Code, Diagnostic};
use crate::analyses::MaybeAssigned;
use crate::analyses::findings::UninitializedRead;
use crate::collections::Id;
use crate::db::Document;
use crate::ir::{Expr, Point, ProcId};

pub(super) fn check(document: &Document) -> Vec<Diagnostic> {
    let program = document.program();
    let block_of =
        |(procedure, read): &&(ProcId, UninitializedRead)| (*procedure, program[*procedure].cfg.containing(read.node));
    let mut diagnostics = Vec::new();
    for ((procedure, block), reads) in &document.uninitialized_reads().iter().chunk_by(block_of) {
        // Most reads have an assignment in sight, and then this analysis never runs.
        let states =
            std::cell::LazyCell::new(|| document.maybe_assigned().block(&MaybeAssigned, &program[procedure], block));
        for (_, read) in reads {
            let index = read.node.index() - program[procedure].cfg.first(block).index();
            let is_ever_assigned = read.assignment.is_some() || states[index].entry.0.contains(read.variable);
            diagnostics.push(diagnostic(document, procedure, read, is_ever_assigned));
        }
    }
    diagnostics
}

fn diagnostic(document: &Document, procedure: ProcId, read: &UninitializedRead, is_ever_assigned: bool) -> Diagnostic {
    let (located, name) = (document.located(procedure), document.program().names.of(read.variable));
    let (site, body) = (located.procedure.site(read.node), &located.procedure.body);
    let named = site.node.exprs().find(|&expr| body[expr] == Expr::Variable(read.variable));
    let loaded = || site.node.exprs().find(|&expr| matches!(body[expr], Expr::Load(_)));
    let range = named.or_else(loaded).map_or(located.node(read.node), |expr| located.expr(expr));

    let line = |node| document.line_number(located.node(node).start());
    let subject =
        if named.is_some() { format!("`{name}`") } else { format!("`{name}`, which this pointer may point to,") };
    let message = match (is_ever_assigned, read.assignment, read.test) {
        (false, ..) => format!("{subject} has no value here: no path assigns it before this read"),
        (_, Some(assignment), Some(test)) if line(test) == line(assignment) => format!(
            "{subject} may have no value here: only some paths assign it, since the test on line {} can skip the assignment",
            line(test)
        ),
        (_, Some(assignment), Some(test)) => format!(
            "{subject} may have no value here: only some paths assign it, since the test on line {} can skip line {}",
            line(test),
            line(assignment)
        ),
        (_, Some(assignment), _) => format!(
            "{subject} may have no value here: only some paths assign it, and a run can get here before line {}",
            line(assignment)
        ),
        _ => format!("{subject} may have no value here: only some paths are sure to assign it"),
    };
    let test = read.test.map(|it| (located.node(it), "this test can skip the assignment".to_owned()));
    let assignment = read.assignment.map(|node| (located.node(node), format!("`{name}` is assigned here")));
    let diagnostic = Diagnostic::new(Code::PossiblyUninitialized, range, message);
    Diagnostic { related: test.into_iter().chain(assignment).collect(), ..diagnostic }
        .about(Some(read.variable), Point { procedure, node: read.node })
}
