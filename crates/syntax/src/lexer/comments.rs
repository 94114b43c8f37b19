//! Lexes comments: the built-in kinds, those that the setting `comments` adds, and text that matches a pattern of the
//! setting `ignore`. `--`, `(*` and `{-` can also be code. The characters around them decide which they are.

use base::text::{is_blank, line_end, line_start, span};

use super::{Lexer, UnclosedComment};
use crate::spellings::{BLOCK_COMMENTS, LINE_COMMENTS, continues_word};

impl<'a> Lexer<'a> {
    /// Takes the comment that starts here, if one does.
    pub(super) fn eat_comment(&mut self) -> bool {
        let rest = self.rest();
        let end = if let Some(&marker) = LINE_COMMENTS.iter().find(|&&marker| rest.starts_with(marker)) {
            if marker == "--" && !self.dashes_stand_alone() {
                return false;
            }
            line_end(self.text, self.at)
        } else if let Some(&(opening, closing)) = BLOCK_COMMENTS.iter().find(|(opening, _)| rest.starts_with(opening)) {
            let inside = &rest[opening.len()..];
            if (opening == "(*" && !is_parenthesized_comment(inside))
                || (opening == "{-" && is_negative_in_braces(inside))
            {
                return false;
            }
            let length = self.nested_length(opening, closing);
            self.end_of_block(opening.len(), length, closing)
        } else {
            return false;
        };
        self.push_comment(end);
        true
    }

    /// Takes the course's own comment, if one starts here.
    pub(super) fn eat_own_comment(&mut self) -> bool {
        let Some((opener, comment)) = self.own_spellings.comment_at(self.rest()) else {
            return false;
        };
        let end = match comment.closer.as_str() {
            "" => line_end(self.text, self.at),
            closer => self.end_of_block(opener, self.rest()[opener..].find(closer), closer),
        };
        self.push_comment(end);
        true
    }

    /// Takes the text that a pattern of `ignore` matches here. A match that starts inside a token does not count.
    pub(super) fn eat_ignored(&mut self) -> bool {
        while self.ignored.pop_if(|it| usize::from(it.start()) < self.at).is_some() {}
        let Some(range) = self.ignored.pop_if(|it| usize::from(it.start()) == self.at) else {
            return false;
        };
        self.push_comment(range.end().into());
        true
    }

    fn push_comment(&mut self, end: usize) {
        self.lexed.comments.push(span(self.at, end));
        self.at = end;
    }

    /// `inside` is the length between the opener and the closer, if there is a closer.
    fn end_of_block(&mut self, opener: usize, inside: Option<usize>, closer: &str) -> usize {
        if inside.is_none() {
            self.lexed.unclosed_comment = Some(UnclosedComment {
                opener: span(self.at, self.at + opener),
                closer: closer.into(),
            });
        }
        let end = inside.map_or(self.text.len(), |length| self.at + opener + length + closer.len());
        self.on_new_line |= self.text[self.at..end].contains(['\n', '\r']);
        end
    }

    /// The length of the inside of the comment that starts here. Comments nest if a closer is left for each opener, which
    /// would otherwise stand in the code.
    fn nested_length(&mut self, opening: &str, closing: &str) -> Option<usize> {
        let inside = &self.text[self.at + opening.len()..];
        let first = inside.find(closing)?;
        if !self.may_nest || !inside[..first].contains(opening) {
            return Some(first);
        }
        self.lexed.has_distant_words = true;
        let (mut depth, mut from) = (1, 0);
        while let Some(end) = inside[from..].find(closing).map(|length| from + length) {
            let last_line = &inside[from + line_start(&inside[from..end], end - from)..end];
            // Without nesting, this closer would be in a string or another comment, and so do no harm.
            let is_hidden = from > 0 && (last_line.contains("//") || last_line.matches('"').count() % 2 == 1);
            if !is_hidden {
                depth = depth + inside[from..end].matches(opening).count() - 1;
            }
            if depth == 0 {
                return Some(end);
            }
            from = end + closing.len();
        }
        // Searching again from each later comment would take quadratic time.
        self.may_nest = false;
        Some(first)
    }

    fn dashes_stand_alone(&self) -> bool {
        // A whole row of dashes may rule off a part of the file.
        let dashes = if self.on_new_line {
            self.length_while(|c| c == '-')
        } else {
            2
        };
        let before = self.text[..self.at].chars().next_back();
        before.is_none_or(is_blank) && self.rest().chars().nth(dashes).is_none_or(is_blank)
    }
}

/// Whether `{-` starts an assertion such as `{-1 < x}`, given the text after it.
fn is_negative_in_braces(inside: &str) -> bool {
    let Some(end) = inside.find(['{', '}', '\n', '\r']) else {
        return false;
    };
    let is_closed = inside[end..].starts_with('}') && !inside[..end].ends_with('-');
    is_closed
        && inside.starts_with(|it| it == '(' || continues_word(it))
        && inside[..end].contains(['<', '=', '>', '≤', '≥', '≠'])
}

/// Whether `(*` starts a comment, given the text after it.
fn is_parenthesized_comment(inside: &str) -> bool {
    let after_stars = inside.trim_start_matches('*');
    if after_stars.chars().next().is_none_or(is_blank) {
        return true;
    }
    if after_stars.len() == inside.len() && inside.trim_start_matches(continues_word).starts_with(')') {
        return false;
    }
    let mut pairs = inside.as_bytes().windows(2);
    pairs.find(|pair| matches!(*pair, b"*)" | b"(*" | [b'\n' | b'\r', _])) == Some(b"*)")
}
