//! Makes the text edit that adds an `else` with one statement to an `if` that has none. It copies the layout of the
//! `then` part: on one line or several, and with the same brackets, or before the same closing word such as `fi`.

use base::text::{Edit, TextRange, indentation, line_start};
use syntax::{Element, Kind, Semicolons, SyntaxNode};

use super::{NewCode, Rewrite, removal};

pub(super) fn new_else(rewrite: &Rewrite, branch: &SyntaxNode, code: &NewCode) -> Option<Edit> {
    let (text, style, branch) = (rewrite.document.text(), &rewrite.style, Element::from(branch));
    let (body, last) = (branch.child(Kind::Body)?, branch.children().last()?);
    let margin = indentation(text, branch.range().start().into());
    let is_on_one_line = line_start(text, last.range().end().into()) <= branch.range().start().into();
    let (outer, inner) = match is_on_one_line {
        true => (" ".to_owned(), " ".to_owned()),
        false => (
            format!("{}{margin}", style.newline),
            format!("{}{margin}{}", style.newline, style.indent),
        ),
    };
    let ends_each = style.semicolons == Semicolons::AfterEach;
    let (word, statement) = (style.word(Kind::Else), &code.fragments.first()?.text);
    let semicolon = if ends_each { ";" } else { "" };
    if last.kind() != Kind::Body {
        let closer = branch
            .children()
            .find(|it| it.range().start() >= body.range().end() && it.kind().is_closer())?;
        return Some(Edit::insert(
            closer.range().start(),
            format!("{word}{inner}{statement}{semicolon}{outer}"),
        ));
    }
    let end = body.range().end();
    Some(
        match body
            .children()
            .last()
            .filter(|it| it.kind() == Kind::Group && it.range() == body.range())
        {
            Some(group) => {
                let (open, close) = (group.children().next()?.text(), group.children().last()?.text());
                let (inner, outer) = if is_on_one_line && open == "(" {
                    ("", "")
                } else {
                    (inner.as_str(), outer.as_str())
                };
                Edit::insert(
                    end,
                    format!(" {word} {open}{inner}{statement}{semicolon}{outer}{close}"),
                )
            }
            None => {
                let after = removal::semicolon_after(rewrite, end)
                    .filter(|_| ends_each)
                    .map(TextRange::end);
                let semicolon = if after.is_some() || text[..end.into()].ends_with(';') {
                    ";"
                } else {
                    ""
                };
                Edit::insert(
                    after.unwrap_or(end),
                    format!("{outer}{word}{inner}{statement}{semicolon}"),
                )
            }
        },
    )
}
