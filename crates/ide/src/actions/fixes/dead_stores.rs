//! Removes the assignments that `diagnostics/dead_stores.rs` reports, one at a time or all at once.
//!
//! ```text
//! x := 2;          x := 1;
//! x := 1;     ⇒    print x
//! print x
//! ```
//!
//! An assignment stays if it takes input or may stop the run. A call in it stays as a statement, unless it has no
//! effect and surely returns. One removal can make another assignment dead, so "remove all" repeats until nothing
//! changes.

use analysis::analyses::checks::findings::{DeadStore, WhyDead};
use analysis::analyses::checks::functions::is_harmless;
use analysis::analyses::{LiveVariables, StronglyLiveVariables};
use analysis::dataflow::Analysis;
use analysis::dataflow::contexts::{self, Sensitivity};
use base::collections::Id;
use base::text::{Edit, Edits, TextRange, abbreviate};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use semantics::ir::{self, Block, Embedding, Expr, Place, Site, Var};
use syntax::{AmbiguityKind, Element, Kind, ast};

use super::quick_fix;
use crate::actions::action::CodeAction;
use crate::db::Document;
use crate::diagnostics::{self, Allowances, Code, Diagnostic, loop_missing_update};
use crate::editing::{self, NewCode, Rewrite};
use crate::readings;

pub(super) fn fix(document: &Document, diagnostic: &Diagnostic) -> Option<CodeAction> {
    let block = diagnostic.block?;
    let title = format!(
        "Remove the dead assignment `{}`",
        abbreviate(&document.code_in(document.range_of(block)), 40)
    );
    Some(quick_fix(
        title,
        removable(document, document.program().site(block)).and_then(|_| remove(document, [block])),
    ))
}

/// Removes all faint assignments together, since removing one would leave those that read it without a value.
pub(super) fn fix_faint(document: &Document, diagnostic: &Diagnostic) -> Option<CodeAction> {
    let block = diagnostic.block?;
    let edits = removable(document, document.program().site(block)).and_then(|_| {
        let useless = useless(document);
        if !useless.contains(&block) {
            return Err("a call still evaluates it, as an argument".to_owned());
        }
        if in_every_reading(document, self::useless).len() < useless.len() {
            return Err("one of them is needed if the file is read in another way".to_owned());
        }
        remove(document, useless)
    });
    Some(quick_fix("Remove all faint and dead assignments", edits))
}

/// The variable that a block assigns, or why the block has to stay even if that value is not needed.
fn removable(document: &Document, site: Site) -> Result<Var, String> {
    let (&ir::Action::Assign(Place::Variable(target), _), Some(block), true) =
        (site.action(), site.block(), site.ends_block())
    else {
        return Err("it takes input, which the next read would get instead".to_owned());
    };
    if site.body().is_temporary(target)
        || document.located(block.procedure).map.embedding(site.id) == Some(Embedding::Control)
    {
        return Err("it is a part of a loop's header, a `return` or a simultaneous assignment".to_owned());
    }
    if document.program().specified.unseen_reads.contains(target) {
        return Err("a specification may read it".to_owned());
    }
    let keeps_calls = keeps_calls(document, block);
    if keeps_calls && document.located(block.procedure).map.embedding(site.id) == Some(Embedding::Declaration) {
        return Err("its call has to stay, and cannot stand inside this declaration".to_owned());
    }
    // The arguments of a call that stays are still evaluated.
    let is_dropped = |site: &Site| !keeps_calls || site.action().call().is_none();
    let dropped = site.procedure.sites_of(block).filter(is_dropped).collect_vec();
    if keeps_calls && dropped.iter().any(|site| matches!(site.action(), ir::Action::Test(_))) {
        return Err("a call after `and`, `or` or `?` has to be skipped just as often as now".to_owned());
    }
    match dropped.into_iter().find(|site| site.may_fail_or_choose()) {
        Some(site) => Err(why_it_stays(site).to_owned()),
        None => Ok(target),
    }
}

fn why_it_stays(site: Site) -> &'static str {
    let reason = site.node.exprs().find_map(|expr| match site.body()[expr] {
        Expr::Read => Some("it takes input, which the next read would get instead"),
        Expr::Any | Expr::Between(..) => Some("it draws a number, which the next draw would get instead"),
        Expr::Load(_) => Some("it follows a pointer, which may fail"),
        Expr::Binary(_, operator, _) if operator.divides() => Some("it divides, which may fail"),
        Expr::Binary(..) if site.body().critical_operand(expr).is_some() => Some("its exponent may be negative"),
        _ => None,
    });
    reason.unwrap_or("it may calculate with a pointer, which fails")
}

/// Whether one of the block's calls has an effect, or may not return. Then all of them stay.
fn keeps_calls(document: &Document, block: Block) -> bool {
    let (program, procedure) = (document.program(), &document.program()[block.procedure]);
    procedure
        .calls_in(block)
        .any(|(site, call)| call.results.len() > 1 || site.may_fail_or_choose() || !is_harmless(program, call.callee))
}

/// The outermost calls of the file's own procedures, as statements.
fn calls_in(document: &Document, element: Element) -> NewCode {
    let is_defined = |name: Element| document.procedure_named(name.text()).is_some();
    if element.kind() == Kind::CallExpression && element.children().next().is_some_and(is_defined) {
        return NewCode::simple(document.code_in(element.range()));
    }
    element.children().map(|child| calls_in(document, child)).collect()
}

pub(crate) fn remove(document: &Document, blocks: impl IntoIterator<Item = Block>) -> Result<Edits, String> {
    let mut rewrite = Rewrite::new(document);
    for block in blocks {
        let statement = rewrite.statement(block).ok_or(editing::UNSAFE_LAYOUT)?;
        let calls = if keeps_calls(document, block) {
            calls_in(document, Element::from(&statement))
        } else {
            Default::default()
        };
        if statement.kind() != Kind::Declaration {
            rewrite.replace(&statement, calls);
            continue;
        }
        if !calls.is_empty() {
            rewrite.insert_before(&statement, calls);
        }
        // The name stays declared.
        let declarator = ast::declarators(Element::from(&statement))
            .find(|it| document.range_of(block).contains_range(it.element.range()));
        let declarator = declarator.ok_or(editing::UNSAFE_LAYOUT)?.element;
        let kept = declarator
            .children()
            .take_while(|child| !child.kind().is_assignment_operator())
            .last();
        let value = TextRange::new(
            kept.map_or(declarator.range().end(), |it| it.range().end()),
            declarator.range().end(),
        );
        rewrite.edit(Edit::replace(value, rewrite.comments_after(value)));
    }
    rewrite.finish()
}

/// The removable assignments that are dead or faint. An argument counts as needed even if the callee ignores it.
pub(crate) fn useless(document: &Document) -> Vec<Block> {
    let analysis = StronglyLiveVariables::for_removal(document.program(), document.results().clone());
    let results = contexts::solve(&analysis, document.program(), Sensitivity::FirstStates);
    let mut blocks = Vec::new();
    for procedure in &document.program().procedures {
        results.for_each_before(&analysis, procedure, |site, needed_after| {
            if removable(document, site).is_ok_and(|target| !needed_after.contains(target)) {
                blocks.extend(site.block());
            }
        });
    }
    blocks
}

/// The blocks that `find` gives in every reading of the file, less those that seem to be a loop's missing update.
pub(crate) fn in_every_reading(document: &Document, find: fn(&Document) -> Vec<Block>) -> Vec<Block> {
    let mut blocks = find(document);
    blocks.retain(|&block| loop_missing_update(document, block.into()).is_none());
    // Removing the first statement of an ambiguous body would move the second into it in the other reading too.
    for note in &document.parse().ambiguities {
        if let AmbiguityKind::Body { is_inside: true, .. } = note.kind {
            let before = TextRange::new(note.cause.end(), note.range.start());
            blocks.retain(|&block| !before.contains_range(document.range_of(block)));
        }
    }
    let mut others = readings::other_programs(document);
    while !blocks.is_empty()
        && let Some(other) = others.next()
    {
        let found: FxHashSet<_> = find(&other.document)
            .into_iter()
            .map(|it| other.document.range_of(it).start())
            .collect();
        blocks.retain(|&block| found.contains(&other.shift.of(document.range_of(block).start())));
    }
    blocks
}

/// The text without its dead assignments, and without those that become dead as a result. Silenced ones stay.
pub fn remove_all_dead(document: &Document) -> String {
    repeat_removal(document, usize::MAX, remove_dead_once)
}

/// The same, but only for those that another assignment overwrites on every path.
pub(crate) fn remove_all_overwritten(document: &Document) -> String {
    // In `a := 1; b := a; c := b`, each assignment takes a round of its own, and an editor is waiting to save.
    const MOST_ROUNDS: usize = 16;
    repeat_removal(document, MOST_ROUNDS, |document| remove_found(document, overwritten))
}

fn repeat_removal(document: &Document, most_rounds: usize, remove: fn(&Document) -> Option<Edits>) -> String {
    if !diagnostics::errors(document).is_empty() {
        return document.text().to_owned();
    }
    let round = |document: &Document| {
        base::cancel::checkpoint();
        Some(document.with_text(remove(document)?.apply(document.text())))
    };
    let last = std::iter::successors(round(document), round).take(most_rounds).last();
    last.as_ref().unwrap_or(document).text().to_owned()
}

/// `None` if nothing can go.
pub(crate) fn remove_dead_once(document: &Document) -> Option<Edits> {
    if !document.parse().errors.is_empty() || document.dead_stores().is_empty() {
        return None;
    }
    // `chains` gives assignments that can only go together, and another reading may need one of them.
    let at_once = if readings::has_other_programs(document) {
        None
    } else {
        remove(document, chains(document)).ok()
    };
    let edits = at_once.or_else(|| remove_found(document, dead));
    edits.filter(|edits| !edits.is_empty())
}

fn remove_found(document: &Document, find: fn(&Document) -> Vec<Block>) -> Option<Edits> {
    let remove_some = |blocks: &[&Block]| remove(document, blocks.iter().map(|&&block| block));
    editing::as_many_as_possible(&in_every_reading(document, find), &remove_some).filter(|edits| !edits.is_empty())
}

fn dead(document: &Document) -> Vec<Block> {
    dead_where(document, |_| true)
}

fn overwritten(document: &Document) -> Vec<Block> {
    dead_where(document, |store| {
        let is_final = |fate: &WhyDead| fate.reaches_exit || fate.overwritten_at.iter().all(|&node| node == store.node);
        store.fate.as_ref().is_some_and(|fate| !is_final(fate))
    })
}

fn dead_where(document: &Document, is_wanted: fn(&DeadStore) -> bool) -> Vec<Block> {
    let allowances = Allowances::of(document);
    let blocks = document
        .dead_stores()
        .iter()
        .filter(|(_, store)| is_wanted(store))
        .filter_map(|(id, store)| document.program()[*id].site(store.node).block());
    let can_go = |&block: &Block| {
        removable(document, document.program().site(block)).is_ok()
            && !allowances.allows(Code::DeadAssignment, document.range_of(block).start())
    };
    blocks.filter(can_go).collect()
}

/// The dead assignments, and those that die with them in the same basic block. It goes backwards through each such
/// block and skips the reads of what it removes, so that `a := 1; b := a; c := b` takes one round and not three.
fn chains(document: &Document) -> Vec<Block> {
    let (program, solved) = (document.program(), document.checked::<LiveVariables>());
    let allowances = Allowances::of(document);
    let basic_blocks = document
        .dead_stores()
        .iter()
        .map(|(id, store)| (*id, program[*id].cfg.containing(store.node)));
    let mut dead = Vec::new();
    for (id, (first, last)) in basic_blocks
        .dedup()
        .map(|(id, block)| (id, program[id].cfg.uncut(block)))
        .dedup()
    {
        let procedure = &program[id];
        let mut live = solved.at(procedure.site(last)).exit;
        for site in (first.index()..=last.index())
            .rev()
            .map(|node| procedure.site(Id::from_index(node)))
        {
            let is_dead = removable(document, site).is_ok_and(|target| !live.contains(target));
            let is_spared = || {
                allowances.allows(Code::DeadAssignment, document.range_of(site.point()).start())
                    || loop_missing_update(document, site.point()).is_some()
            };
            if is_dead && !is_spared() {
                dead.extend(site.block());
            } else if site.action().call().is_some() {
                live = solved.at(site).entry;
            } else {
                solved.analysis.transfer(site, &mut live);
            }
        }
    }
    dead
}
