//! Puts each statement on a line of its own with the formatter, and then repairs the comments that apply to a line.
//! A `while: allow` is copied above each line where its diagnostic would come back. A `while: expect` without a label
//! moves with its block.

use base::text::{Edit, Edits, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::settings::DirectiveKind;
use syntax::{Breaks, Indent};

use crate::db::Document;
use crate::editing::{comment_above, remove_comment};
use crate::{diagnostics, exercises};

/// The new text, or why the file has to stay as it is.
pub fn split_lines(old: &Document, indent: Indent) -> Result<String, String> {
    let text = syntax::format(old.text(), old.parse(), indent, Breaks::AtEachStatement)?;
    if old.directives().is_empty() {
        return Ok(text);
    }
    let new = old.with_text(text);
    let edits: Edits = repeated_allowances(old, &new)
        .into_iter()
        .chain(moved_answers(old, &new))
        .collect();
    Ok(edits.apply(new.text()))
}

/// Copies each `allow` above the new lines on which its diagnostic would reappear.
fn repeated_allowances(old: &Document, new: &Document) -> Vec<Edit> {
    let mut by_line: FxHashMap<u32, Vec<_>> = FxHashMap::default();
    for directive in old
        .directives()
        .iter()
        .filter(|directive| directive.kind == DirectiveKind::Allow)
    {
        by_line
            .entry(old.line_number(old.subject_of(directive)))
            .or_default()
            .push(directive);
    }
    if by_line.is_empty() {
        return Vec::new();
    }
    // Both texts have the same tokens.
    let starts = |document: &Document| document.parse().root().tokens().map(|it| it.range().start()).collect();
    let old_starts: Vec<TextSize> = starts(old);
    let new_starts: Vec<TextSize> = starts(new);
    let (mut edits, mut done) = (Vec::new(), FxHashSet::default());
    for diagnostic in diagnostics::all(new) {
        let at = diagnostic.range.start();
        let Some(&was_at) = new_starts
            .binary_search(&at)
            .ok()
            .and_then(|index| old_starts.get(index))
        else {
            continue;
        };
        let mut directives = by_line.get(&old.line_number(was_at)).into_iter().flatten();
        if let Some(directive) = directives.find(|it| old.text()[it.value].contains(diagnostic.code.name()))
            && done.insert((new.line_number(at), directive.comment))
        {
            edits.push(comment_above(new.text(), at, &old.text()[directive.comment]));
        }
    }
    edits
}

/// An `expect` without a label is about the first block of its line.
fn moved_answers(old: &Document, new: &Document) -> Vec<Edit> {
    let (mut edits, mut done) = (Vec::new(), FxHashSet::default());
    for (before, after) in old.directives().iter().zip(new.directives()) {
        if matches!(before.kind, DirectiveKind::Expect { label: None, .. })
            && let Ok(block) = exercises::block_of(old, before)
            && exercises::block_of(new, after) != Ok(block)
            && done.insert(after.comment)
        {
            edits.push(comment_above(
                new.text(),
                new.range_of(block).start(),
                &new.text()[after.comment],
            ));
            edits.push(remove_comment(new.text(), after.comment));
        }
    }
    edits
}
