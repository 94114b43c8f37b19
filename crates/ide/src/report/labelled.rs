//! Prints the program as a textbook does, with each block in brackets and its label raised: `[x := 1]¹`. It copies the
//! source text and inserts these at the ends of each block. A block that has brackets and a number already keeps them.

use base::text::{TextRange, TextSize, superscript};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use syntax::{Kind, Label, SyntaxNode, SyntaxToken};

use super::written_range;
use crate::db::Document;

/// At one place, an inner block ends before an outer one, and both before the next starts.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Close {
        length: TextSize,
        label: u32,
    },
    Open,
    /// The text up to here is left out.
    Skip(TextSize),
}

pub fn with_labels(document: &Document) -> String {
    let (text, tree) = (document.text(), document.parse().tree());
    let mut marks = Vec::new();
    let mut numbered = FxHashSet::default();
    for located in document.procedures() {
        for written in located
            .map
            .labels
            .iter()
            .filter(|it| matches!(it.label, Label::Number(_)))
        {
            let Some(block) = written.node.and_then(|node| located.procedure.site(node).block()) else {
                continue;
            };
            let is_own = written.label == Label::Number(document.labels().of(block));
            match number_in_front(&tree, located.in_file(written.range)) {
                Some(range) if is_own => marks.push((range.start(), Mark::Skip(range.end()))),
                None if is_own => _ = numbered.insert(block),
                _ => {}
            }
        }
    }
    for &block in document.labels().blocks.iter().filter(|it| !numbered.contains(it)) {
        let range = written_range(document, block.into());
        marks.push((range.start(), Mark::Open));
        marks.push((
            range.end(),
            Mark::Close {
                length: range.len(),
                label: document.labels().of(block),
            },
        ));
    }
    // The blocks that have brackets and a number already keep them, with the number raised.
    let tags = tree
        .descendants()
        .filter(|it| it.kind() == Kind::Tag)
        .filter_map(|tag| raised_tag(&tag))
        .collect_vec();
    marks.extend(tags.iter().map(|(range, _)| (range.start(), Mark::Skip(range.end()))));

    let (mut printed, mut done) = (String::new(), TextSize::default());
    for (at, mark) in marks.into_iter().sorted() {
        printed += &text[TextRange::new(done, at.max(done))];
        done = done.max(at);
        match mark {
            Mark::Open => printed.push('['),
            Mark::Close { label, .. } => printed += &format!("]{}", superscript(label)),
            Mark::Skip(end) => {
                if let Ok(index) = tags.binary_search_by_key(&at, |(range, _)| range.start()) {
                    printed += &superscript(tags[index].1);
                }
                done = end;
            }
        }
    }
    printed + &text[usize::from(done)..]
}

/// All of the `3: ` whose number has this range. `None` if the number stands after brackets.
fn number_in_front(tree: &SyntaxNode, number: TextRange) -> Option<TextRange> {
    let token = tree.token_at_offset(number.start()).right_biased()?;
    if token.parent_ancestors().any(|it| it.kind() == Kind::Tag) {
        return None;
    }
    let mut after =
        std::iter::successors(token.next_token(), SyntaxToken::next_token).filter(|it| it.kind() != Kind::Whitespace);
    Some(TextRange::new(number.start(), after.nth(1)?.text_range().start()))
}

/// The range and the number of a tag that is one number, such as `^{3}`.
fn raised_tag(tag: &SyntaxNode) -> Option<(TextRange, u32)> {
    let tokens = tag.descendants_with_tokens().filter_map(|it| it.into_token());
    let name = tokens.filter(|it| it.kind() == Kind::LabelName).exactly_one().ok()?;
    Some((tag.text_range(), name.text().parse().ok()?))
}
