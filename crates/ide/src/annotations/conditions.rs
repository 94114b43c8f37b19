//! Groups the verification conditions by the annotation that they belong to, such as an invariant or a postcondition.
//! `ticks.rs` uses the groups to decide which annotations get a ✓. Hovering over an annotation shows its conditions,
//! each with its formula and its verdict, those that are not proved first.

use base::text::{TextRange, TextSize, abbreviate, listing};
use itertools::Itertools;
use verifier::{Condition, Remark, Source, Verdict};

use crate::db::Document;
use crate::errors::errors;
use crate::report::{Page, conditions};

/// A hover shows this many conditions, and this many characters of each.
const MOST_CONDITIONS: usize = 6;
const MOST_CHARACTERS: usize = 600;

pub(super) struct Annotation<'a> {
    pub range: TextRange,
    /// It is no plain `assert`.
    pub is_specification: bool,
    conditions: Vec<&'a Condition>,
}

/// Those that have conditions, in text order.
pub(super) fn annotations(document: &Document) -> Vec<Annotation<'_>> {
    let by_place = document
        .verification()
        .conditions
        .iter()
        .into_group_map_by(|it| it.claim.place);
    let mut annotations = Vec::new();
    for (place, conditions) in by_place {
        if let Source::Statement(statement) = place.source
            && let Some(check) = document.located(place.procedure).tree.check(statement)
        {
            annotations.push(Annotation {
                range: document.range_of_place(place),
                is_specification: check.is_specification(),
                conditions,
            });
        }
    }
    annotations.sort_by_key(|it| it.range.start());
    annotations
}

impl Annotation<'_> {
    pub fn is_valid(&self) -> bool {
        self.conditions.iter().all(|it| it.verdict.is_valid())
    }

    pub fn is_invalid(&self) -> bool {
        self.conditions
            .iter()
            .any(|it| matches!(it.verdict, Verdict::Invalid(_)))
    }

    pub fn summary(&self, document: &Document) -> String {
        let claims = self
            .conditions
            .iter()
            .map(|it| conditions::claim(document, it))
            .unique();
        format!("Verified: {}.", listing(claims, "and"))
    }
}

/// The conditions of the annotation under the cursor, and the remarks on it or on the function that is named there.
pub(super) fn hover(document: &Document, at: TextSize) -> Option<(TextRange, Page)> {
    if !document.has_specifications() || !errors(document).is_empty() {
        return None;
    }
    let located = document.procedure_at(at);
    let checks = located.tree.checks().map(|(it, _)| located.statement(it));
    let range = checks.chain(located.name).find(|it| it.contains_inclusive(at))?;
    let mut page = Page::default();
    let own = annotations(document)
        .into_iter()
        .filter(|it| it.range == range)
        .flat_map(|it| it.conditions);
    let own = own.sorted_by_key(|it| it.verdict.is_valid()).collect_vec();
    for condition in own.iter().take(MOST_CONDITIONS) {
        let verdict = if condition.verdict.is_valid() {
            "✓"
        } else {
            conditions::verdict(&condition.verdict)
        };
        page.heading(format!("{}: {verdict}", conditions::kind(condition.claim.kind)));
        page.code(abbreviate(
            condition.formula.as_deref().unwrap_or_default(),
            MOST_CHARACTERS,
        ));
        page.sentence(conditions::capitalized(&conditions::message(document, condition)));
    }
    if own.len() > MOST_CONDITIONS {
        page.sentence(format!("And {} more conditions.", own.len() - MOST_CONDITIONS));
    }
    for remark in &document.verification().remarks {
        let is_here = match *remark {
            Remark::Unsatisfiable { place, .. } => document.range_of_place(place) == range,
            Remark::PartialFunction { function, .. } => document.located(function).name == Some(range),
        };
        if is_here {
            page.sentence(conditions::capitalized(&conditions::remark(document, remark)));
        }
    }
    (!page.is_empty()).then_some((range, page))
}
