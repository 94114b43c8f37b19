//! Deletes statements from a sequence, each with one `;`, and with its line if that becomes empty. Comments stay.
//!
//! ```text
//! a := 1; b := 2      without `b := 2`      ⇒      a := 1
//! ```

use base::text::{Edit, TextRange, TextSize, indentation, is_blank, line_break, line_end, span};
use itertools::Itertools;
use syntax::{Kind, SyntaxNode};

use super::{Rewrite, comments};
use crate::cursor::token_at;

/// The `;` that is the next token after `at`, if one is.
pub(super) fn semicolon_after(rewrite: &Rewrite, mut at: TextSize) -> Option<TextRange> {
    loop {
        let token = token_at(&rewrite.tree, at)?;
        if !token.kind().is_trivia() {
            return (token.kind() == Kind::Semicolon).then(|| token.text_range());
        }
        at = token.text_range().end();
    }
}

/// The edits that delete the `statements` for which `is_removed` holds. At least one has to stay.
pub(super) fn edits(
    rewrite: &Rewrite,
    sequence: &SyntaxNode,
    statements: &[TextRange],
    is_removed: impl Fn(TextRange) -> bool,
) -> Vec<Edit> {
    let text = rewrite.document.text();
    let Some(last_kept) = statements.iter().rposition(|&range| !is_removed(range)) else {
        return Vec::new();
    };
    let kept_semicolon = semicolon_after(rewrite, statements[last_kept].end());
    // In C, no `;` follows a final `}`. The `;` of the statement that becomes the last has to stay then.
    let ends_each_statement = statements
        .last()
        .is_some_and(|&last| text[last].ends_with('}') && rewrite.style.is_c_like);
    let mut edits = Vec::new();
    let mut deleted = Vec::new();
    for (index, &range) in statements.iter().enumerate().filter(|&(_, &range)| is_removed(range)) {
        let is_last = index + 1 == statements.len();
        let own = semicolon_after(rewrite, range.end());
        if is_last && own.is_none() && !ends_each_statement {
            edits.extend(kept_semicolon.map(Edit::delete));
        }
        // After an open body, the `;` also separates the whole statement from the next one.
        let is_spare = |&own: &TextRange| {
            kept_semicolon.is_some() || sequence.text_range().contains_range(own) || ends_line(rewrite, own)
        };
        let own = own.filter(is_spare);
        match own {
            Some(own) if text[TextRange::new(range.end(), own.start())].chars().all(is_blank) => {
                deleted.push(range.cover(own))
            }
            _ => {
                edits.extend(own.map(Edit::delete));
                deleted.push(range);
            }
        }
    }
    let is_space = |between: TextRange| text[between].chars().all(is_inline_blank);
    let joined =
        deleted.into_iter().coalesce(
            |left, right| match is_space(TextRange::new(left.end(), right.start())) {
                true => Ok(left.cover(right)),
                false => Err((left, right)),
            },
        );
    edits.extend(joined.map(|range| delete(rewrite, range, range.start() > statements[last_kept].start())));
    edits
}

/// Whether nothing but comments follows on the line.
fn ends_line(rewrite: &Rewrite, token: TextRange) -> bool {
    let end = line_end(rewrite.document.text(), token.end().into());
    rewrite.document.code_in(span(token.end().into(), end)).is_empty()
}

fn is_inline_blank(character: char) -> bool {
    is_blank(character) && character != '\n' && character != '\r'
}

/// Deletes the range with the blanks on one side of it. `is_at_end` is set if no statement stays after it.
fn delete(rewrite: &Rewrite, range: TextRange, is_at_end: bool) -> Edit {
    let text = rewrite.document.text();
    let (start, end) = (usize::from(range.start()), usize::from(range.end()));
    let (before, after) = (
        text[..start].trim_end_matches(is_inline_blank),
        text[end..].trim_start_matches(is_inline_blank),
    );
    let (space_start, space_end) = (before.len(), text.len() - after.len());
    let starts_line = before.is_empty() || before.ends_with(['\n', '\r']);
    let ends_line = after.is_empty() || line_break(after).is_some();

    let has_comments = !comments::to_keep(rewrite, range, None, "").is_empty();
    if has_comments {
        let line_break = format!("{}{}", rewrite.style.newline, indentation(text, start));
        let comments = comments::to_keep(rewrite, range, None, &line_break);
        return Edit::replace(
            span(start, space_end),
            if ends_line { comments.trim_end() } else { &comments },
        );
    }
    let previous_end = before.trim_end_matches(is_blank).len();
    let follows_code = token_at(&rewrite.tree, base::text::offset(previous_end.saturating_sub(1)))
        .is_some_and(|it| it.kind() != Kind::Comment);
    Edit::delete(match (starts_line, ends_line) {
        (true, true) => match line_break(after) {
            Some(line_break) => span(space_start, space_end + line_break.len()),
            None => span(
                before
                    .strip_suffix("\r\n")
                    .map_or(space_start.saturating_sub(1), str::len),
                space_end,
            ),
        },
        (true, false) if is_at_end && after.starts_with(')') && follows_code => span(previous_end, end),
        (true, false) => span(start, space_end),
        (false, _) if is_at_end || ends_line => span(space_start, end),
        (false, _) => span(start, space_end),
    })
}
