//! Writes out either reading of a text that has two.
//!
//! ```text
//! while b do S1; S2      ⇒      while b do (S1); S2      or      while b do (S1; S2)
//! a or b and c           ⇒      a or (b and c)           or      (a or b) and c
//! ```

use super::quick_fix;
use crate::db::Document;
use crate::ide::actions::Action;
use crate::ide::diagnostics::Diagnostic;
use crate::ide::token_at;
use crate::syntax::ast::{Expression, Statement};
use crate::syntax::{Ambiguity, Element, Kind, Semicolons, Style, SyntaxNode};
use crate::text::{Edit, Edits, TextRange, abbreviate, indentation, line_start, offset, span};

pub(super) fn fixes(document: &Document, diagnostic: &Diagnostic) -> Vec<Action> {
    let tree = document.parse().tree();
    let fixes = document.parse().ambiguities.iter().find_map(|ambiguity| match *ambiguity {
        Ambiguity::Body { opener, next, is_inside } if next == diagnostic.range => {
            body(document, &tree, opener, next, is_inside)
        }
        Ambiguity::AndOr { conjunction } if conjunction == diagnostic.range => and_or(document, &tree, conjunction),
        _ => None,
    });
    fixes.unwrap_or_default()
}

fn enclose(range: TextRange, (open, close): &(String, String)) -> [Edit; 2] {
    let pad = if close == ")" { "" } else { " " };
    [Edit::insert(range.start(), format!("{open}{pad}")), Edit::insert(range.end(), format!("{pad}{close}"))]
}

fn and_or(document: &Document, tree: &SyntaxNode, conjunction: TextRange) -> Option<Vec<Action>> {
    let inner = tree.covering_element(conjunction).into_node()?;
    let outer = inner.parent()?.text_range();
    let Expression::Binary(left, _, right) = Expression::cast((&inner).into())? else { return None };
    let other = if outer.start() == conjunction.start() {
        right.range().cover_offset(outer.end())
    } else {
        left.range().cover_offset(outer.start())
    };
    let fix = |range: TextRange, note: &str| {
        let title = format!("Write `({})`{note}", abbreviate(&document.text()[range], 40));
        quick_fix(title, Ok(enclose(range, &("(".to_owned(), ")".to_owned())).into_iter().collect()))
    };
    Some(vec![fix(conjunction, ", as it is read now"), fix(other, ", which changes the meaning")])
}

fn body(
    document: &Document,
    tree: &SyntaxNode,
    opener: TextRange,
    next: TextRange,
    is_inside: bool,
) -> Option<Vec<Action>> {
    let (text, style) = (document.text(), Style::of(document.text(), document.parse()));
    let owner =
        token_at(tree, opener.start())?.parent_ancestors().find(|it| matches!(it.kind(), Kind::Branch | Kind::Loop))?;
    let body = owner.children().find(|it| it.kind() == Kind::Body && it.text_range().start() >= opener.end())?;
    let statements = |sequence: &SyntaxNode| -> Vec<TextRange> {
        Element::from(sequence).children().filter(|&it| Statement::cast(it).is_some()).map(Element::range).collect()
    };
    let (own, group) = (statements(&body), style.group());
    let (first, last) = (*own.first()?, *own.last()?);

    // Where each statement ends in `;`, that goes inside the braces too.
    let with_end = |range: TextRange| {
        let is_terminated = style.semicolons == Semicolons::AfterEach && text[range.end().into()..].starts_with(';');
        TextRange::new(range.start(), range.end() + offset(usize::from(is_terminated && group.1 != ")")))
    };
    let mut outside = enclose(with_end(first), &group).to_vec();
    let inside = if is_inside {
        // The statements that leave the body lose their indentation.
        let (margin, depth) = (indentation(text, opener.start().into()), indentation(text, next.start().into()));
        let lines =
            text[next.cover(last)].match_indices(['\n', '\r']).map(|(at, _)| usize::from(next.start()) + at + 1);
        let lines =
            lines.chain([line_start(text, next.start().into())]).filter(|&start| text[start..].starts_with(depth));
        outside.extend(
            lines
                .filter(|_| depth.len() > margin.len())
                .map(|start| Edit::replace(span(start, start + depth.len()), margin)),
        );
        first.cover(last)
    } else {
        let sequence =
            token_at(tree, next.start())?.parent_ancestors().find(|it| it.text_range().start() < next.start())?;
        let on_line = |it: &TextRange| {
            it.start() >= next.start() && document.line_number(it.start()) == document.line_number(next.start())
        };
        first.cover(statements(&sequence).into_iter().rfind(on_line)?)
    };
    let fix = |title: &str, is_current: bool, edits: Edits| {
        let is_valid = crate::syntax::parse(&edits.apply(text)).errors.is_empty();
        let note = if is_current { "as it is read now" } else { "which changes the meaning" };
        is_valid.then(|| quick_fix(format!("{title}, {note}"), Ok(edits)))
    };
    let mut fixes = [
        fix("End the body before this statement", !is_inside, outside.into_iter().collect()),
        fix("Group this statement with the body", is_inside, enclose(with_end(inside), &group).into_iter().collect()),
    ];
    fixes.rotate_left(usize::from(is_inside));
    Some(fixes.into_iter().flatten().collect())
}
