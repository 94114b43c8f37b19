//! Reads the S-expressions that a solver prints, such as `(define-fun $x () Int (- 3))`.

use base::limits;

#[derive(Debug, PartialEq)]
pub(super) enum Expression<'a> {
    /// A name, a number or a string, without its quotes.
    Word(&'a str),
    List(Vec<Expression<'a>>),
}

/// `None` if brackets or quotes do not match, or are too deep.
pub(super) fn parse(text: &str) -> Option<Vec<Expression<'_>>> {
    let (mut outer, mut current, mut rest) = (Vec::new(), Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        rest = match first {
            '(' if outer.len() == limits::FORMULA_DEPTH => return None,
            '(' => {
                outer.push(std::mem::take(&mut current));
                after
            }
            ')' => {
                let list = std::mem::replace(&mut current, outer.pop()?);
                current.push(Expression::List(list));
                after
            }
            ';' => after.split_once('\n').map_or("", |(_, next_line)| next_line),
            '"' | '|' => {
                let (word, after) = after.split_once(first)?;
                current.push(Expression::Word(word));
                after
            }
            _ => {
                let end = rest.find(|it: char| it.is_whitespace() || "();\"|".contains(it));
                let (word, after) = rest.split_at(end.unwrap_or(rest.len()));
                current.push(Expression::Word(word));
                after
            }
        }
        .trim_start();
    }
    outer.is_empty().then_some(current)
}

impl<'a> Expression<'a> {
    pub fn word(&self) -> Option<&'a str> {
        match self {
            Self::Word(word) => Some(word),
            Self::List(_) => None,
        }
    }

    /// A word has none.
    pub fn items(&self) -> &[Self] {
        match self {
            Self::Word(_) => &[],
            Self::List(items) => items,
        }
    }
}
