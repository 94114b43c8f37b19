//! The action that writes the invariants and variants which the verifier has inferred into their loops, as `inv` and
//! `decreases`. One invariant may rest on another, so all those of a procedure are written at once.
//!
//! It tries them in the loop's header and before the loop, with variants and then without. It verifies each new text,
//! and takes the first in which the procedure's verification conditions are valid, apart from those on divisors,
//! exponents and indices.

use base::text::{Edit, Edits, TextRange, TextSize, abbreviate, indentation, is_blank, line_start};
use itertools::Itertools;
use semantics::hir::{LoopForm, Statement};
use syntax::{Kind, Style};
use verifier::{Condition, FoundInvariant, Source};

use super::action::{ActionKind, CodeAction};
use super::proof_outline::depths;
use crate::annotations::invariants;
use crate::db::Document;
use crate::errors::errors;

#[derive(Clone, Copy)]
struct Layout {
    /// `verify` asks a little more of a variant: it may not be negative even in a round that leaves the loop.
    has_variants: bool,
    /// Otherwise the annotations are statements before the loop.
    is_in_header: bool,
}

pub(super) fn action(document: &Document, at: TextSize) -> Option<CodeAction> {
    let is_new = |it: &&FoundInvariant| it.addition.is_some() || it.variant.is_some();
    let here = Some(invariants::at(document, at)?).filter(is_new)?;
    let all = document.invariants().iter().filter(is_new);
    let all = all
        .filter(|it| it.place.procedure == here.place.procedure)
        .collect_vec();
    let title = match (&here.addition, &here.variant) {
        _ if all.len() > 1 => format!("Insert the invariants of {} loops", all.len()),
        (Some(invariant), _) => format!("Insert the invariant `{}`", abbreviate(invariant, 60)),
        (None, variant) => format!("Insert the variant `{}`", abbreviate(variant.as_ref()?, 60)),
    };
    let layouts = [[true, true], [true, false], [false, true], [false, false]];
    let mut layouts = layouts.into_iter().map(|[has_variants, is_in_header]| Layout {
        has_variants,
        is_in_header,
    });
    let edits = layouts.find_map(|it| checked_edits(document, &all, it));
    let edits = edits.ok_or_else(|| "it would not be enough for `verify` to pass".to_owned());
    Some(CodeAction::new(ActionKind::Rewrite, title, edits))
}

fn checked_edits(old: &Document, all: &[&FoundInvariant], layout: Layout) -> Option<Edits> {
    let edits: Edits = all.iter().filter_map(|it| insertion(old, it, layout)).collect();
    let new = old.with_text(edits.apply(old.text()));
    if edits.is_empty() || !errors(&new).is_empty() || depths(old) != depths(&new) {
        return None;
    }
    let is_open = |it: &Condition| {
        it.claim.place.procedure == all[0].place.procedure && !it.verdict.is_valid() && !it.claim.kind.is_about_safety()
    };
    (!new.verification().conditions.iter().any(is_open)).then_some(edits)
}

fn insertion(document: &Document, found: &FoundInvariant, layout: Layout) -> Option<Edit> {
    let (text, located) = (document.text(), document.located(found.place.procedure));
    let Source::Statement(statement) = found.place.source else {
        return None;
    };
    let Statement::Loop(id) = located.tree[statement] else {
        return None;
    };
    let mut clauses = found.addition.iter().map(|it| format!("inv {it}")).collect_vec();
    clauses.extend(
        found
            .variant
            .iter()
            .filter(|_| layout.has_variants)
            .map(|it| format!("decreases {it}")),
    );
    let whole = document.range_of_place(found.place);
    let style = Style::of(text, document.parse());
    let margin = format!("{}{}", style.newline, indentation(text, whole.start().into()));
    let starts_line = text[line_start(text, whole.start().into())..whole.start().into()]
        .chars()
        .all(is_blank);
    let has_lines = starts_line && text[whole].contains(['\n', '\r']);
    if clauses.is_empty() {
        return None;
    } else if !layout.is_in_header || matches!(located.tree[id].form, LoopForm::TestLast { .. }) {
        let end = if has_lines {
            format!("{}{margin}", style.line_separator())
        } else {
            "; ".to_owned()
        };
        return Some(Edit::insert(
            whole.start(),
            clauses.iter().map(|it| format!("{it}{end}")).join(""),
        ));
    }
    let body = located.statement(located.tree[id].body);
    let before_body = document.parse().tree().token_at_offset(body.start()).left_biased();
    let mut header = std::iter::successors(before_body, |it| it.prev_token()).filter(|it| !it.kind().is_trivia());
    let mut opener = body.start();
    let end = loop {
        let last = header.next()?;
        if !matches!(last.kind(), Kind::Do | Kind::Times | Kind::OpenBrace | Kind::Begin) {
            break last.text_range().end();
        }
        opener = last.text_range().start();
    };
    let (gap, rest) = (TextRange::new(end, opener), &text[opener.into()..]);
    let is_word_or_brace = rest.starts_with('{') || (opener < body.start() && !rest.starts_with(':'));
    if has_lines && is_word_or_brace && text[gap].trim().is_empty() {
        let lines = clauses
            .iter()
            .map(|it| format!("{margin}{}{it}", style.indent))
            .join("");
        return Some(Edit::replace(gap, lines + &margin));
    }
    let space = if gap.is_empty() && !rest.starts_with(':') {
        " "
    } else {
        ""
    };
    Some(Edit::insert(end, format!(" {}{space}", clauses.join(" "))))
}
