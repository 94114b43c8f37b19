//! Finds the counted loops whose rounds depend on when the bound and the counter are read.
//!
//! ```text
//! n := 3; for i := 1 to n do n := n - 1        two rounds as in C, and three as in Pascal
//! ```

use base::collections::{Id, Set};
use base::text::{Edit, Edits, TextRange};
use semantics::ir::{Action, CountedLoop, Expr, NodeId, Place, Point, Site, Var};
use syntax::ast::{self, LoopForm, Statement};
use syntax::{Element, Kind};

use super::Reading;
use crate::db::{Document, Located};
use crate::editing::{Code, Rewrite, statements_of};
use crate::report::{block_text, expression_text};

pub(crate) struct LoopDoubt {
    /// The `to b`.
    pub bound: TextRange,
    pub counter: Var,
    pub changes_bound: bool,
    pub changes_counter: bool,
    test: Point,
    step: Point,
}

/// In text order. With an error in the file they would mean little.
pub(crate) fn loop_doubts(document: &Document) -> Vec<LoopDoubt> {
    if document.source_maps().all(|(.., map)| map.counted_loops.is_empty()) || document.program().has_unreadable {
        return Vec::new();
    }
    let mut doubts = Vec::new();
    for located in document.procedures() {
        doubts.extend(
            located
                .map
                .counted_loops
                .iter()
                .filter_map(|counted| doubt_about(document, located, counted)),
        );
    }
    doubts.sort_by_key(|doubt| doubt.bound.start());
    doubts
}

fn doubt_about(document: &Document, located: Located, counted: &CountedLoop) -> Option<LoopDoubt> {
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
    // The loop's own test and step read the counter, but a bound that reads it changes with every round.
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
    (changes_bound || changes_counter).then(|| LoopDoubt {
        bound: located.node(counted.test),
        counter: counted.counter,
        changes_bound,
        changes_counter,
        test: test.point(),
        step: step.point(),
    })
}

/// Whether a node of the header can compute something else in the next round. `stores` may fill cells.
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

/// The current reading comes first.
pub(crate) fn loop_readings(document: &Document, doubt: &LoopDoubt) -> Vec<Reading> {
    let mut readings = Vec::new();
    readings
        .extend(written_out(document, doubt).map(|edits| Reading::current("Write the test and the step out", edits)));
    readings.extend(
        fixed_on_entry(document, doubt).map(|edits| Reading::other("Fix the rounds when the loop starts", edits)),
    );
    readings
}

/// `for (i := a; i <= b; i := i + 1)`
fn written_out(document: &Document, doubt: &LoopDoubt) -> Option<Edits> {
    let mut rewrite = Rewrite::new(document);
    let statement = rewrite.statement(doubt.test)?;
    let Statement::Loop {
        form: LoopForm::Counted { start, bound, stride },
        ..
    } = Statement::cast((&statement).into())?
    else {
        return None;
    };
    let Action::Assign(_, value) = *document.program().site(doubt.step).action() else {
        return None;
    };
    // The text would evaluate an operand twice, or have the `|k|` that WHILE cannot write.
    let has_temporaries = |point| !document.program().site(point).starts_block();
    let has_literal_step = stride.is_none_or(|it| ast::expressions(it).all(is_literal));
    if !has_literal_step && (has_temporaries(doubt.test) || has_temporaries(doubt.step)) {
        return None;
    }
    let step = rewrite.style.assignment(
        ast::counter(start)?.text(),
        &expression_text(document, doubt.step.procedure, value),
    );
    let (open, close) = if Element::from(&statement).child(Kind::OpenParen).is_some() {
        ("", "")
    } else {
        ("(", ")")
    };
    let old = TextRange::new(start.range().end(), stride.unwrap_or(bound).range().end());
    let new = format!("; {}; {step}{close}", block_text(document, doubt.test));
    // An inner counter is `i#2` in facts, and plain `i` in code.
    let full_name = document.program().names.of(doubt.counter);
    rewrite.edit(Edit::insert(start.range().start(), open));
    rewrite.edit(Edit::replace(
        old,
        new.replace(full_name.as_str(), ast::counter(start)?.text()) + &rewrite.comments_after(old),
    ));
    rewrite.is_outermost = true;
    rewrite.finish().ok()
}

fn is_literal(value: Element) -> bool {
    value
        .tokens()
        .all(|token| matches!(token.kind(), Kind::Number | Kind::Minus))
}

/// `last := b; for round := a to last do (i := round; …)`, or the half of it that is needed
fn fixed_on_entry(document: &Document, doubt: &LoopDoubt) -> Option<Edits> {
    let mut rewrite = Rewrite::new(document);
    let statement = rewrite.statement(doubt.test)?;
    let Statement::Loop {
        form: LoopForm::Counted { start, bound, stride },
        body,
    } = Statement::cast((&statement).into())?
    else {
        return None;
    };
    for (part, stem) in [(Some(bound), "last"), (stride, "stride")] {
        let value = part.and_then(|part| ast::expressions(part).next());
        if let Some(value) = value.filter(|&it| doubt.changes_bound && !is_literal(it)) {
            let name = rewrite.fresh_variable(doubt.test.procedure, stem);
            rewrite.insert_before(
                &statement,
                Code::simple(rewrite.style.assignment(&name, &document.code_in(value.range()))),
            );
            rewrite.edit(Edit::replace(value.range(), name));
        }
    }
    if doubt.changes_counter {
        let (counter, first) = (ast::counter(start)?, *statements_of(body).first()?);
        let first = statement
            .descendants()
            .find(|it| it.text_range() == first.range() && it.kind() == first.kind())?;
        let name = rewrite.fresh_variable(doubt.test.procedure, "round");
        rewrite.insert_before(&first, Code::simple(rewrite.style.assignment(counter.text(), &name)));
        rewrite.edit(Edit::replace(counter.range(), name));
    }
    rewrite.finish().ok()
}
