//! The code actions at a place.

use super::diagnostics::{self, Diagnostic};
use super::{fixes, refactorings};
use crate::db::Document;
use crate::text::{Edits, TextRange};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ActionKind {
    QuickFix,
    Rewrite,
    Inline,
    FixAll,
}

impl ActionKind {
    pub const ALL: [Self; 4] = [Self::QuickFix, Self::Rewrite, Self::Inline, Self::FixAll];

    pub fn name(self) -> &'static str {
        match self {
            Self::QuickFix => "quickfix",
            Self::Rewrite => "refactor.rewrite",
            Self::Inline => "refactor.inline",
            Self::FixAll => "source.fixAll.while",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    Edit(Edits),
    /// A user would expect the action here, and this is why it is not safe.
    Disabled(String),
}

impl From<Result<Edits, String>> for Effect {
    fn from(edits: Result<Edits, String>) -> Self {
        edits.map_or_else(Self::Disabled, Self::Edit)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Action {
    pub title: String,
    pub kind: ActionKind,
    pub effect: Effect,
    pub is_preferred: bool,
    pub fixes: Option<Diagnostic>,
}

impl Action {
    pub(super) fn new(kind: ActionKind, title: impl Into<String>, effect: impl Into<Effect>) -> Self {
        Self { title: title.into(), kind, effect: effect.into(), is_preferred: false, fixes: None }
    }
}

/// A selection over a whole file gets the actions of its first few diagnostics.
const MOST_DIAGNOSTICS: usize = 50;
/// In a longer file, actions on the whole file are computed only when they are asked for by kind.
const SHORT_FILE_BYTES: usize = 64 << 10;

/// `only` holds kinds such as `quickfix` or `source`, if the client wants no others.
pub(crate) fn actions(document: &Document, range: TextRange, only: Option<&[String]>) -> Vec<Action> {
    let is_within = |kind: ActionKind, wanted: &String| {
        kind.name()
            .strip_prefix(wanted)
            .is_some_and(|rest| rest.is_empty() || wanted.is_empty() || rest.starts_with('.'))
    };
    let is_named = |kind| only.is_some_and(|only| only.iter().any(|wanted| is_within(kind, wanted)));
    let is_wanted = |kind| only.is_none() || is_named(kind);
    let is_wanted_for_file = |kind| is_named(kind) || (only.is_none() && document.text().len() < SHORT_FILE_BYTES);

    let mut actions = Vec::new();
    if is_wanted(ActionKind::QuickFix) {
        let here =
            diagnostics::all(document).into_iter().filter(|diagnostic| diagnostic.range.intersect(range).is_some());
        for diagnostic in here.take(MOST_DIAGNOSTICS) {
            let fixes = fixes::of(document, &diagnostic).into_iter();
            actions.extend(fixes.map(|fix| Action { fixes: Some(diagnostic.clone()), ..fix }));
        }
    }
    if is_wanted(ActionKind::Rewrite) || is_wanted(ActionKind::Inline) {
        actions.extend(refactorings::actions(document, range).into_iter().filter(|action| is_wanted(action.kind)));
    }
    if is_wanted_for_file(ActionKind::FixAll) {
        let edits = Edits::between(document.text(), &fixes::remove_all_dead(document));
        actions.extend(
            (!edits.is_empty()).then(|| Action::new(ActionKind::FixAll, "Remove all dead assignments", Ok(edits))),
        );
    }
    actions
}
