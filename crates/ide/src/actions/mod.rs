//! The code actions for a range of the text: the quick fixes of its diagnostics, the refactorings of its blocks, and
//! the actions on the whole file. Each comes with its edits, or with the reason why it is not safe.

pub mod action;
pub mod fixes;
mod invariants;
mod proof_outline;
pub mod refactorings;
pub mod slices;
pub mod splitting;

use analysis::analyses::{AnalysisId, LiveVariables, id_of};
use base::text::{Edits, TextRange, TextSize};
use syntax::{Indent, Style};

use crate::cursor::block_near;
use crate::db::Document;
use crate::diagnostics::{self, Code};
use crate::editing::setting_at_top;
use crate::exercises::{self, Topic, Withheld};
use crate::report::{self, wording};
use action::{ActionKind, CodeAction, Effect};

/// A selection over a whole file gets the actions of its first few diagnostics.
const MOST_DIAGNOSTICS: usize = 50;
/// In a longer file, actions on the whole file are computed only when they are asked for by kind.
const SHORT_FILE_BYTES: usize = 64 << 10;

const MOST_EXERCISE_BLOCKS: usize = 200;

/// The kinds that an editor gets when it asks by itself, as it does after each key. `None` is all of them.
///
/// In a long program, finding the refactorings takes most analyses, so they wait until the user opens the menu.
pub fn kinds_unasked(document: &Document, has_diagnostics: bool) -> Option<Vec<String>> {
    let kinds = [
        has_diagnostics.then_some(ActionKind::QuickFix),
        Some(ActionKind::Explain),
    ];
    document
        .is_long()
        .then(|| kinds.iter().flatten().map(|kind| kind.name().to_owned()).collect())
}

/// Which actions a client asks for.
#[derive(Clone, Copy, Default)]
pub struct ActionFilter<'a> {
    /// Kinds such as `quickfix` or `source`, if it wants no others.
    pub only: Option<&'a [String]>,
    /// The editor asks by itself, as it does when it saves a file.
    pub is_automatic: bool,
    /// The analysis that the inlay hints show.
    pub hinted: Option<AnalysisId>,
}

pub fn actions(document: &Document, range: TextRange, wanted: ActionFilter) -> Vec<CodeAction> {
    let mut actions = of_wanted_kinds(document, range, wanted);
    if let Some(cause) = diagnostics::unread_settings(document) {
        for action in &mut actions {
            let silences_mistake = action.fixes.as_ref().is_some_and(|it| it.code == Code::BadDirective);
            if matches!(action.effect, Effect::Edit(_)) && !silences_mistake {
                (action.effect, action.is_preferred) = (Effect::Disabled(cause.clone()), false);
            }
        }
    }
    actions
}

fn of_wanted_kinds(document: &Document, range: TextRange, wanted: ActionFilter) -> Vec<CodeAction> {
    let ActionFilter { only, hinted, .. } = wanted;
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
        let mut touched = diagnostics::touching(document, range);
        if touched.is_empty() && range.is_empty() && !wanted.is_automatic {
            // A click beside `x := 1;` puts the cursor after the `;`.
            let before = document.text()[..range.start().into()].trim_end_matches([' ', '\t']);
            if let Some(statement) = before.strip_suffix(';') {
                touched = diagnostics::touching(document, TextRange::empty(base::text::TextSize::of(statement)));
            }
        }
        for diagnostic in touched.into_iter().take(MOST_DIAGNOSTICS) {
            let fixes = fixes::of(document, &diagnostic).into_iter();
            actions.extend(fixes.map(|fix| CodeAction {
                fixes: Some(diagnostic.clone()),
                ..fix
            }));
        }
    }
    if is_wanted(ActionKind::Rewrite) || is_wanted(ActionKind::Inline) {
        actions.extend(
            refactorings::actions(document, range)
                .into_iter()
                .filter(|action| is_wanted(action.kind)),
        );
    }
    let withheld = Withheld::of(document);
    if is_wanted(ActionKind::Rewrite) && !wanted.is_automatic && !withheld.has(Topic::Precondition) {
        actions.extend(invariants::action(document, range.start()));
        actions.extend(proof_outline::action(document));
    }
    if is_wanted_for_file(ActionKind::FixAll) {
        actions.extend(fix_all(document, wanted.is_automatic));
    }
    if is_wanted_for_file(ActionKind::SplitLines) {
        actions.extend(split_lines(document));
    }
    let analysis = hinted.unwrap_or(id_of::<LiveVariables>());
    let is_valid = || diagnostics::errors(document).is_empty();
    if let Some(block) = block_near(document, range.start()).filter(|_| is_wanted(ActionKind::Explain) && is_valid()) {
        let title = format!(
            "Explain a fact at block {}: {}",
            report::label(document, block),
            wording(document.analyses(), analysis).title.to_lowercase()
        );
        if !withheld.has_analysis(analysis) {
            actions.push(CodeAction::new(ActionKind::Explain, title, Effect::Explain(block)));
        }
        if !wanted.is_automatic && !withheld.has(Topic::Slice) {
            for (title, is_forward) in [("Show what affects this", false), ("Show what this affects", true)] {
                actions.push(CodeAction::new(
                    ActionKind::Explain,
                    title,
                    Effect::Slice { block, is_forward },
                ));
            }
        }
    }
    if is_wanted(ActionKind::Explain) && !withheld.is_empty() {
        let edit = setting_at_top(&Style::of(document.text(), document.parse()), "show-answers", "on");
        let title = "Show the hints that would give answers away";
        actions.push(CodeAction::new(
            ActionKind::Explain,
            title,
            Ok([edit].into_iter().collect()),
        ));
    }
    if is_wanted(ActionKind::Exercise) && document.labels().blocks.len() <= MOST_EXERCISE_BLOCKS && is_valid() {
        actions.extend(exercise_actions(document, analysis));
    }
    actions
}

/// On saving, only overwritten values go: the author may be about to write the code that reads the others.
fn fix_all(document: &Document, is_automatic: bool) -> Option<CodeAction> {
    let (title, fixed) = if is_automatic {
        (
            "Remove all overwritten assignments",
            fixes::remove_all_overwritten(document),
        )
    } else {
        ("Remove all dead assignments", fixes::remove_all_dead(document))
    };
    let edits = Edits::between(document.text(), &fixed);
    (!edits.is_empty()).then(|| CodeAction::new(ActionKind::FixAll, title, Ok(edits)))
}

/// Offered only where it would break a line, since the rest of what it does is formatting.
fn split_lines(document: &Document) -> Option<CodeAction> {
    let (text, parse) = (document.text(), document.parse());
    let indent = match Style::of(text, parse).indent {
        step if step.contains('\t') => Indent::Tab,
        step => Indent::Spaces(step.len() as u32),
    };
    let split = splitting::split_lines(document, indent).ok()?;
    let lines = |text: &str| text.split(['\n', '\r']).filter(|line| !line.trim().is_empty()).count();
    let title = "Put each statement on a line of its own";
    (lines(&split) > lines(text))
        .then(|| CodeAction::new(ActionKind::SplitLines, title, Ok(Edits::between(text, &split))))
}

fn exercise_actions(document: &Document, analysis: AnalysisId) -> impl Iterator<Item = CodeAction> {
    let (name, filled) = (
        wording(document.analyses(), analysis).title.to_lowercase(),
        exercises::solve(document, TextRange::up_to(TextSize::of(document.text()))),
    );
    let solution = match filled.is_empty() {
        true => (
            format!("Insert the solution: {name}"),
            exercises::pose(document, analysis, true),
        ),
        false => ("Insert the solution of every exercise".to_owned(), filled),
    };
    let both = [
        (
            format!("Insert a blank exercise: {name}"),
            exercises::pose(document, analysis, false),
        ),
        solution,
    ];
    both.into_iter()
        .filter(|(_, edits)| !edits.is_empty())
        .map(|(title, edits)| CodeAction::new(ActionKind::Exercise, title, Ok(edits)))
}
