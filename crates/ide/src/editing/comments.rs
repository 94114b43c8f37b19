//! Keeps comments in their places during an edit, and checks afterwards that none was lost by accident.
//!
//! An ordinary comment stays when the code around it goes, unless the edit asks to drop it. A `while: allow` or
//! `while: expect` comment is about a block: it goes when the block goes, follows the block to another line, and gets
//! the block's new label.

use base::text::{
    Edit, Edits, Shift, TextRange, TextSize, indentation, is_blank, line_break, line_end, line_start, offset, span,
};
use rustc_hash::FxHashSet;
use semantics::ir::{Block, Point};
use syntax::Label;
use syntax::settings::{Directive, DirectiveKind};
use syntax::spellings::BLOCK_COMMENTS;

use super::Rewrite;
use crate::cursor::blocks_in;
use crate::db::Document;
use crate::{diagnostic, exercises, report};

/// The blocks that an `allow` or an `expect` is about.
fn blocks_of(document: &Document, directive: &Directive) -> Vec<Block> {
    match directive.kind {
        DirectiveKind::Allow => {
            let (text, at) = (document.text(), document.subject_of(directive).into());
            blocks_in(document, span(line_start(text, at), line_end(text, at)))
        }
        DirectiveKind::Expect { side: None, .. } => {
            Vec::from_iter(exercises::read(document, directive).and_then(|it| it.ok()?.question.block))
        }
        DirectiveKind::Expect { .. } => Vec::from_iter(exercises::block_of(document, directive)),
        DirectiveKind::Setting { .. } | DirectiveKind::Spell { .. } | DirectiveKind::Use | DirectiveKind::Malformed => {
            Vec::new()
        }
    }
}

/// What a rewrite does to a block.
#[derive(PartialEq)]
enum BlockChange {
    /// It is where it was, or new code stands in its place.
    Stays,
    /// It is written again, with the comments around it.
    Moves,
    Goes,
}

impl Rewrite<'_> {
    /// Marks the comments in a range for removal. A setting, a spelling or a `use` is about the whole file, and stays.
    pub fn drop_comments(&mut self, range: TextRange) {
        let directives = self.document.directives();
        let is_setting = |it: &&Directive| {
            matches!(
                it.kind,
                DirectiveKind::Setting { .. } | DirectiveKind::Spell { .. } | DirectiveKind::Use
            )
        };
        for &comment in self.document.comments_in(range) {
            if !directives
                .iter()
                .filter(is_setting)
                .any(|setting| setting.comment == comment)
            {
                self.dropped_comments.insert(comment);
            }
        }
    }

    /// Marks each `while:` comment for removal whose blocks are all removed.
    pub(super) fn drop_comments_of_removed_blocks(&mut self) {
        for directive in self.document.directives() {
            let blocks = blocks_of(self.document, directive);
            if !blocks.is_empty() && blocks.iter().all(|&block| self.change_of(block) == BlockChange::Goes) {
                self.drop_comments(directive.comment);
            }
        }
    }

    fn change_of(&self, block: Block) -> BlockChange {
        let range = self.document.range_of(block);
        let around = self.tree.covering_element(range).ancestors();
        let mut replacements = around.filter_map(|it| self.changes.get(&it.text_range())?.replacement.as_ref());
        match replacements.next().map(|code| (code.is_empty(), code.kept)) {
            Some((_, Some(kept))) if kept.contains_range(range) => BlockChange::Moves,
            Some((true, _) | (_, Some(_))) => BlockChange::Goes,
            _ => BlockChange::Stays,
        }
    }

    /// Edits to the new text, which remove the marked comments and make the others follow their blocks.
    pub(super) fn update_comments(&self, shift: &Shift, new: &Document) -> Edits {
        let moved = |range: TextRange| {
            shift
                .keeps(range)
                .then(|| TextRange::at(shift.of(range.start()), range.len()))
        };
        let mut edits: Vec<Edit> = self
            .dropped_comments
            .iter()
            .filter_map(|&it| Some(remove_comment(new.text(), moved(it)?)))
            .collect();
        for directive in self
            .document
            .directives()
            .iter()
            .filter(|it| !self.dropped_comments.contains(&it.comment))
        {
            let mut blocks = blocks_of(self.document, directive);
            blocks.retain(|&block| self.change_of(block) == BlockChange::Stays);
            let in_new_text = moved(directive.range).and_then(|range| {
                let directives = new.directives();
                directives
                    .binary_search_by_key(&range.start(), |it| it.range.start())
                    .ok()
                    .map(|it| &directives[it])
            });
            if let Some((&block, directive)) = blocks.first().zip(in_new_text) {
                edits.extend(follow_block(new, directive, shift, self.document.range_of(block)));
            }
        }
        edits.into_iter().collect()
    }
}

/// Moves or relabels a comment of the new text, so that it is about the block whose old range was `block`.
fn follow_block(new: &Document, directive: &Directive, shift: &Shift, block: TextRange) -> Vec<Edit> {
    let (text, start) = (new.text(), shift.of(block.start()));
    if let DirectiveKind::Expect { label: Some(label), .. } = directive.kind {
        let is_number = matches!(Label::new(&text[label]), Label::Number(_));
        let now = blocks_in(new, TextRange::empty(start))
            .pop()
            .filter(|_| is_number)
            .map(|it| report::label(new, it));
        return Vec::from_iter(
            now.filter(|now| *now != text[label])
                .map(|now| Edit::replace(label, now)),
        );
    }
    let line_of = |at: TextSize| line_start(text, at.into());
    let whole = TextRange::new(shift.before_insertions(block.start()), shift.of(block.end()).max(start));
    if line_of(whole.start()) == line_of(whole.end()) && line_of(start) == line_of(new.subject_of(directive)) {
        return Vec::new();
    }
    let mut lines = FxHashSet::from_iter([line_of(start)]);
    // A read that was silenced may have moved into a new statement.
    if text[directive.value].contains(diagnostic::Code::PossiblyUninitialized.name()) {
        let reads = new.uninitialized_reads().iter();
        let reads = reads.map(|(procedure, read)| {
            new.range_of(Point {
                procedure: *procedure,
                node: read.node,
            })
        });
        lines.extend(
            reads
                .filter(|&read| whole.contains_range(read))
                .map(|read| line_of(read.start())),
        );
    }
    let is_in_place = lines.remove(&line_of(new.subject_of(directive)));
    let above = |line| comment_above(text, offset(line), &text[directive.comment]);
    let mut edits: Vec<Edit> = lines.into_iter().map(above).collect();
    if !is_in_place {
        edits.push(remove_comment(text, directive.comment));
    }
    edits
}

/// Puts a comment on a line of its own, above the line of `at`.
pub(crate) fn comment_above(text: &str, at: TextSize, comment: &str) -> Edit {
    let (line, newline) = (line_start(text, at.into()), base::text::usual_line_break(text));
    Edit::insert(offset(line), format!("{}{comment}{newline}", indentation(text, line)))
}

/// Takes a comment out, with its line if it has one to itself.
pub(crate) fn remove_comment(text: &str, comment: TextRange) -> Edit {
    let (start, end) = (usize::from(comment.start()), usize::from(comment.end()));
    let (first, last) = (line_start(text, start), line_end(text, end));
    let (before, after) = (
        text[first..start].trim_end_matches(is_blank),
        text[end..last].trim_start_matches(is_blank),
    );
    Edit::delete(match (before.is_empty(), after.is_empty()) {
        (true, true) => span(first, last + line_break(&text[last..]).map_or(0, str::len)),
        (true, false) => span(start, last - after.len()),
        (false, _) => span(first + before.len(), end),
    })
}

/// Whether the new text has lost no comment that was to stay, and has turned no code into a comment.
pub(super) fn are_intact(old: &Document, dropped: usize, new: &Document) -> bool {
    fn first_line(document: &Document, comment: TextRange) -> &str {
        document.text()[comment]
            .split(['\n', '\r'])
            .next()
            .unwrap_or("")
            .trim_end()
    }
    let known: FxHashSet<&str> = old
        .parse()
        .comments
        .iter()
        .map(|&comment| first_line(old, comment))
        .collect();
    new.parse().comments.len() + dropped >= old.parse().comments.len()
        && new
            .parse()
            .comments
            .iter()
            .all(|&comment| known.contains(first_line(new, comment)))
}

/// The comments in a range that is replaced, as text to put before the replacement. Those in `kept` are left out,
/// because the replacement has a copy of them.
pub(super) fn to_keep(rewrite: &Rewrite, range: TextRange, kept: Option<TextRange>, line_break: &str) -> String {
    let is_lost = |comment: &&TextRange| {
        kept.is_none_or(|kept| !kept.contains_range(**comment)) && !rewrite.dropped_comments.contains(comment)
    };
    let lost = rewrite
        .document
        .comments_in(range)
        .iter()
        .filter(is_lost)
        .map(|&it| &rewrite.document.text()[it]);
    let is_block = |comment: &str| BLOCK_COMMENTS.iter().any(|(opening, _)| comment.starts_with(opening));
    lost.flat_map(|comment| [comment, if is_block(comment) { " " } else { line_break }])
        .collect()
}
