//! Merges the warnings about uninitialized variables, so that the user sees only the first reads.
//!
//! ```text
//! print x; print x        one warning, which ends in "(and 1 later read)"
//! ```
//!
//! A read is a *repeat* if every path on which it has no value has passed another reported read. An analysis of the
//! variables that are neither assigned nor read yet tells which. A repeat is listed under the nearest first read above
//! it. Several globals that are read before anything assigns them, as inputs would be, also share one warning.

use analysis::analyses::checks::UnassignedAndUnread;
use analysis::dataflow::summaries;
use base::text::{count, listing};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::ir::{Block, Var};
use syntax::Label;

use super::{Code, Diagnostic, Severity};
use crate::db::Document;

fn read_of(diagnostic: &Diagnostic) -> Option<(Block, Var)> {
    diagnostic
        .block
        .zip(diagnostic.variable)
        .filter(|_| diagnostic.code == Code::PossiblyUninitialized)
}

/// The diagnostics as editors and the text of `check` show them. A warning is never listed under a hint.
pub fn grouped(document: &Document, diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let (hints, others) = diagnostics.into_iter().partition(|it| it.severity == Severity::Hint);
    let mut all = grouped_alike(document, with_first_values_as_one(document, others));
    all.append(&mut grouped_alike(document, hints));
    all.sort_by(super::order);
    all
}

/// A program that reads several variables before it assigns them takes them as inputs or as 0, which is one mistake at most.
fn with_first_values_as_one(document: &Document, diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    const MOST_NAMED: usize = 12;
    let (mut reads, mut others): (Vec<_>, Vec<_>) = diagnostics.into_iter().partition(|it| it.is_first_value);
    reads.sort_by(super::order);
    let firsts = reads.iter().unique_by(|it| it.variable).collect_vec();
    // A program with numbered blocks is a textbook's example, and there each `(x,?)` is the lesson.
    let is_numbered = || {
        document.procedures().any(|it| {
            it.map
                .labels
                .iter()
                .any(|label| matches!(label.label, Label::Number(_)))
        })
    };
    if firsts.len() < 2 || is_numbered() {
        others.append(&mut reads);
        return others;
    }
    let name = |it: &Diagnostic| {
        it.variable
            .map(|it| format!("`{}`", document.program().names.of(it)))
            .unwrap_or_default()
    };
    let more = (firsts.len() > MOST_NAMED).then(|| format!("{} more", firsts.len() - MOST_NAMED));
    let names = listing(firsts.iter().take(MOST_NAMED).map(|it| name(it)).chain(more), "and");
    // A later read that only some paths reach without a value has the same cause.
    let variables: FxHashSet<_> = firsts.iter().map(|it| it.variable).collect();
    others.retain(|it| it.code != Code::PossiblyUninitialized || !variables.contains(&it.variable));
    others.push(Diagnostic {
        message: format!(
            "{names} are read before anything assigns them; they may be meant as inputs, or to start at 0"
        ),
        related: firsts[1..]
            .iter()
            .take(MOST_NAMED)
            .map(|it| (it.range, format!("{} is read here", name(it))))
            .collect(),
        ..firsts[0].clone()
    });
    others
}

/// Groups diagnostics that are all hints, or of which none is.
fn grouped_alike(document: &Document, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    const MOST_LISTED: usize = 20;
    diagnostics.sort_by(super::order);
    let is_repeat = repeats(document, &diagnostics);
    if !is_repeat.contains(&true) {
        return diagnostics;
    }
    let (later, mut first): (Vec<_>, Vec<_>) = diagnostics.into_iter().zip(is_repeat).partition(|&(_, it)| it);
    let leaders = first
        .iter()
        .enumerate()
        .filter_map(|(index, (it, _))| Some((read_of(it)?.1, index)))
        .into_group_map();
    let mut followers: FxHashMap<usize, Vec<Diagnostic>> = FxHashMap::default();
    for (repeat, _) in later {
        match repeat.variable.and_then(|variable| leaders.get(&variable)) {
            Some(leaders) => {
                let before = leaders.partition_point(|&index| first[index].0.range.start() < repeat.range.start());
                followers
                    .entry(leaders[before.saturating_sub(1)])
                    .or_default()
                    .push(repeat);
            }
            None => first.push((repeat, false)),
        }
    }
    for (index, repeats) in followers {
        let leader = &mut first[index].0;
        leader.message += &format!(" (and {})", count(repeats.len(), "later read"));
        let places = repeats.iter().take(MOST_LISTED);
        leader
            .related
            .extend(places.map(|repeat| (repeat.range, "it is read here too".to_owned())));
    }
    first.into_iter().map(|(diagnostic, _)| diagnostic).collect()
}

/// Whether each diagnostic is a read that can only follow another of them.
fn repeats(document: &Document, diagnostics: &[Diagnostic]) -> Vec<bool> {
    let reads = diagnostics.iter().filter_map(read_of).collect_vec();
    if reads.iter().map(|&(_, variable)| variable).all_unique() {
        return Vec::new();
    }
    let (program, analysis) = (document.program(), UnassignedAndUnread::new(&reads));
    let results = summaries::solve_afresh(&analysis, program).results;
    let mut readers = FxHashMap::default();
    let mut is_repeat = |(block, variable): (Block, Var)| {
        let states = readers
            .entry(block.procedure)
            .or_insert_with(|| results.reader(&analysis, &program[block.procedure]));
        !states.block(block).entry.contains(variable)
    };
    diagnostics
        .iter()
        .map(|diagnostic| read_of(diagnostic).is_some_and(&mut is_repeat))
        .collect()
}
