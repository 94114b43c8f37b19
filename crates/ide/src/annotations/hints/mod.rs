//! Inlay hints: each block in brackets with its label, as in a textbook, and then its IN or OUT set of one analysis. A
//! setting can put the weakest precondition or the SSA form in the place of the set.
//!
//! ```text
//! [x := 1]¹;  live: {x}
//! [print x]²  live: ∅
//! ```
//!
//! Only the sets in the range that the editor shows are turned into text. `alignment` then pads them into a column.

mod alignment;
mod hint;

use analysis::analyses::{AnalysisId, LiveVariables, id_of};
use analysis::dataflow::Side;
use base::text::{TextRange, TextSize, abbreviate, line_end, offset, superscript};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use syntax::{Kind, Label, SyntaxNode};
use verifier::Preconditions;

pub use hint::{Hint, HintKind};

use crate::cursor::{blocks_in, token_at};
use crate::db::Document;
use crate::exercises::{Topic, Withheld};
use crate::report::{preconditions, sets, ssa, trouble, wording, written_range};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HintSettings {
    pub analysis: Option<AnalysisId>,
    pub side: Side,
    pub labels: bool,
    /// What takes the place of the sets.
    pub other: Option<OtherHint>,
}

/// The choices of hints that are no analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OtherHint {
    Preconditions,
    Ssa,
}

impl OtherHint {
    pub(crate) const ALL: [Self; 2] = [Self::Preconditions, Self::Ssa];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Preconditions => "wp",
            Self::Ssa => "ssa",
        }
    }

    fn hint(self, at: TextSize, text: &str) -> Hint {
        Hint {
            at,
            text: format!("{}: {}", self.name(), abbreviate(text, 2 * WIDTH)),
            kind: HintKind::Fact,
            padding: 0,
        }
    }
}

impl Default for HintSettings {
    fn default() -> Self {
        Self {
            analysis: Some(id_of::<LiveVariables>()),
            side: Side::Out,
            labels: true,
            other: None,
        }
    }
}

/// The analysis that the settings name. If they name none that the document has, it is the last one that the
/// program's own comments load, and otherwise live variables. `None` if the named one is broken.
pub(crate) fn hinted_analysis(document: &Document, name: Option<&str>) -> Option<AnalysisId> {
    let analyses = document.analyses();
    let works = |&id: &AnalysisId| trouble::check(document, id).is_ok();
    if let Some(named) = name.and_then(|name| analyses.named(name)) {
        return Some(named).filter(works);
    }
    let is_own = |&id: &AnalysisId| analyses[id].naming.as_ref().is_some_and(|naming| naming.is_in_comment);
    analyses
        .offered()
        .filter(is_own)
        .last()
        .filter(works)
        .or(Some(id_of::<LiveVariables>()))
}

/// The most columns that a set takes.
const WIDTH: usize = 44;

/// `ticks` are the places after which the editor shows a ✓, in order.
pub fn hints(document: &Document, range: TextRange, settings: HintSettings, ticks: &[TextSize]) -> Vec<Hint> {
    let mut hints = unaligned(document, alignment::whole_paragraphs(document, range), range, settings);
    alignment::align(document, &mut hints, ticks);
    hints.retain(|hint| range.contains_inclusive(hint.at));
    hints
}

/// Outside `shown`, only the place of a set matters, so its text is left out.
fn unaligned(document: &Document, range: TextRange, shown: TextRange, settings: HintSettings) -> Vec<Hint> {
    let (tree, blocks) = (document.parse().tree(), blocks_in(document, range));
    // The sets would give away the answers of an exercise.
    let withheld = Withheld::of(document);
    let analysis = settings.analysis.filter(|&it| !withheld.has_analysis(it));
    let shows_preconditions = settings.other == Some(OtherHint::Preconditions) && !withheld.has(Topic::Precondition);
    let subject = (shows_preconditions && !document.is_long()).then(|| document.verified_subject());
    let (mut hints, mut preconditions) = (Vec::new(), subject.as_ref().map(Preconditions::new));
    for (procedure, blocks) in &blocks.iter().chunk_by(|block| block.procedure) {
        let (located, scope) = (document.located(procedure), document.scope(procedure));
        let blocks = blocks.copied().collect_vec();
        if settings.labels {
            let numbers = located
                .map
                .labels
                .iter()
                .filter(|written| matches!(written.label, Label::Number(_)));
            let written: FxHashSet<_> = numbers
                .filter_map(|written| located.procedure.site(written.node?).block())
                .collect();
            for &block in blocks.iter().filter(|block| !written.contains(block)) {
                let range = written_range(document, block.into());
                let label = format!("]{}", superscript(document.labels().of(block)));
                hints.push(Hint {
                    at: range.start(),
                    text: "[".to_owned(),
                    kind: HintKind::Bracket,
                    padding: 0,
                });
                hints.push(Hint {
                    at: range.end(),
                    text: label,
                    kind: HintKind::Label,
                    padding: 0,
                });
            }
        }
        if let Some(preconditions) = &mut preconditions {
            for &block in &blocks {
                let at = place_after(&tree, located.block(block).end());
                // In `while b inv I do`, the hint would repeat the invariant and push it out of sight.
                if !is_before_specification(&tree, at)
                    && let Some(formula) =
                        preconditions::brief(document, preconditions, block, shown.contains_inclusive(at))
                {
                    hints.push(OtherHint::Preconditions.hint(at, &formula));
                }
            }
        }
        if settings.other == Some(OtherHint::Ssa) {
            let wanted: FxHashSet<_> = blocks.iter().copied().collect();
            for numbered in ssa::numbered_blocks(document, procedure, false, |it| wanted.contains(&it)) {
                let at = place_after(&tree, located.block(numbered.block).end());
                hints.push(OtherHint::Ssa.hint(at, &numbered.with_phis()));
            }
        }
        let Some(analysis) = analysis.filter(|_| settings.other.is_none()) else {
            continue;
        };
        let heading = wording(document.analyses(), analysis).heading;
        let before = if settings.side == Side::In { " before" } else { "" };
        let mut wanted = Vec::new();
        for &block in &blocks {
            let at = place_after(&tree, written_range(document, block.into()).end());
            if shown.contains_inclusive(at) {
                wanted.push((block, hints.len()));
            }
            hints.push(Hint {
                at,
                text: String::new(),
                kind: HintKind::Fact,
                padding: 0,
            });
        }
        if wanted.is_empty() {
            continue;
        }
        let (blocks, mut text) = (wanted.iter().map(|&(block, _)| block).collect_vec(), String::new());
        let sets = document.solved(analysis).changing_sets(&scope, &blocks, settings.side);
        for (&(_, index), set) in wanted.iter().zip(sets) {
            match set {
                Some(None) => text = sets::UNREACHABLE.to_owned(),
                Some(facts) => text = format!("{heading}{before}: {}", sets::brief(&facts, WIDTH)),
                None => {}
            }
            hints[index].text = text.clone();
        }
    }
    hints.sort_by_key(|hint| (hint.at, hint.kind));
    hints
}

fn is_before_specification(tree: &SyntaxNode, at: TextSize) -> bool {
    let space = token_at(tree, at).filter(|it| it.kind() == Kind::Whitespace && !it.text().contains(['\n', '\r']));
    space
        .and_then(|it| it.next_sibling_or_token())
        .is_some_and(|it| it.kind() == Kind::Check)
}

/// The end of the line's code if only punctuation follows the block. Otherwise, just after its label and its `;`.
fn place_after(tree: &SyntaxNode, end: TextSize) -> TextSize {
    let (mut near, mut far, mut at) = (end, end, end);
    while let Some(token) = token_at(tree, at) {
        at = token.text_range().end();
        let is_tag = token.parent().is_some_and(|parent| parent.kind() == Kind::Tag);
        match token.kind() {
            Kind::Comment => break,
            // Whoever is typing has the cursor after the last space, and the hint should not come before that.
            Kind::Whitespace if token.text().contains(['\n', '\r']) || at == tree.text_range().end() => {
                return token.text_range().start() + offset(line_end(token.text(), 0));
            }
            Kind::Whitespace => {}
            kind if is_tag || matches!(kind, Kind::CloseBracket | Kind::CloseParen | Kind::Semicolon) => {
                near = if near == far { at } else { near };
                far = at;
            }
            kind if kind.is_closer()
                || matches!(
                    kind,
                    Kind::Then | Kind::Do | Kind::In | Kind::Times | Kind::OpenBrace | Kind::OpenParen | Kind::Begin
                ) =>
            {
                far = at
            }
            _ => return near,
        }
    }
    far
}
