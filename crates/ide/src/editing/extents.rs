//! Finds how much of the syntax tree an edit has to take: a statement together with its labels, the statements of a
//! body, or the text range of a body together with the comments before and after its statements.

use base::text::{TextRange, TextSize, indentation, is_blank, width};
use itertools::Itertools;
use syntax::ast::Statement;
use syntax::{Element, Kind, SyntaxNode};

use crate::db::Document;

/// The statement with the brackets of its label, if it has any.
pub(crate) fn with_brackets(statement: &SyntaxNode) -> SyntaxNode {
    outermost(statement, &[Kind::Bracketed])
}

/// The statement with all its labels, which is the node that its sequence holds.
pub(crate) fn with_labels(statement: &SyntaxNode) -> SyntaxNode {
    outermost(statement, &[Kind::Bracketed, Kind::Labelled])
}

fn outermost(statement: &SyntaxNode, wrappers: &[Kind]) -> SyntaxNode {
    statement
        .ancestors()
        .skip(1)
        .take_while(|node| wrappers.contains(&node.kind()))
        .last()
        .unwrap_or(statement.clone())
}

/// The statements of a body. Of a body that is one group, those of the group.
pub(crate) fn statements_of(body: Element<'_>) -> Vec<Element<'_>> {
    let statements: Vec<_> = body
        .children()
        .filter(|&child| Statement::cast(child).is_some())
        .collect();
    match statements[..] {
        [only] if only.kind() == Kind::Group => only.child(Kind::Body).map(statements_of).unwrap_or_default(),
        _ => statements,
    }
}

/// All that lies between the opener of a body and its closer, with the comments before and after its statements.
/// An open body has the comments that end its last line or are indented like it.
pub(crate) fn inside_of(document: &Document, body: &SyntaxNode) -> TextRange {
    let only = body
        .children()
        .exactly_one()
        .ok()
        .filter(|only| only.kind() == Kind::Group);
    if let Some(inner) = only.and_then(|group| group.children().find(|child| child.kind() == Kind::Body)) {
        return inside_of(document, &inner);
    }
    let (text, own) = (document.text(), body.text_range());
    let mut before = std::iter::successors(body.prev_sibling_or_token(), |it| it.prev_sibling_or_token());
    let start = before
        .find(|it| !it.kind().is_trivia())
        .map_or(own.start(), |opener| opener.text_range().end());
    let mut after = std::iter::successors(body.next_sibling_or_token(), |it| it.next_sibling_or_token());
    if let Some(closer) = after
        .find(|it| !it.kind().is_trivia())
        .filter(|it| it.kind() != Kind::Else)
    {
        return TextRange::new(start, closer.text_range().start());
    }
    let depth_of = |at: TextSize| width(indentation(text, at.into()));
    let header_depth = depth_of(start);
    let mut end = own.end();
    for &comment in document.comments_in(TextRange::new(end, TextSize::of(text))) {
        let is_next = text[TextRange::new(end, comment.start())]
            .chars()
            .all(|it| is_blank(it) || it == ';');
        if !is_next || depth_of(comment.start()) <= header_depth {
            break;
        }
        end = comment.end();
    }
    TextRange::new(start, end)
}
