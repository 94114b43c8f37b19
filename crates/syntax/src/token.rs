//! A token, and the short patterns of tokens that several stages look for.

use crate::Kind::{self, *};
use crate::kind::{CLOSING_BRACKETS, OPENING_BRACKETS, QUANTIFIERS, SPECIFICATION_WORDS};

use base::text::TextRange;

/// The most tokens that a search for a bracket's partner, or a like search, looks at. That keeps parsing linear.
pub(crate) const LOOKAHEAD: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub kind: Kind,
    /// The same as `kind`, except that for a contextual word such as `val` it is the keyword that the word spells.
    pub word: Kind,
    /// Made of letters, so that it could be a name.
    pub is_word: bool,
    /// The number of its line, among the lines that have tokens.
    pub line: u32,
    pub range: TextRange,
}

impl Token {
    pub fn touches(self, next: Self) -> bool {
        self.range.end() == next.range.start()
    }
}

/// Whether the tokens start with `name:`, `1:` or `1.`.
pub(crate) fn is_label(tokens: &[Token]) -> bool {
    let [name, mark, ..] = tokens else { return false };
    match mark.kind {
        Colon => {
            name.kind == Number
                || (name.is_word && !matches!(name.kind, Then | Else | Do) && !SPECIFICATION_WORDS.contains(name.kind))
        }
        Dot => name.kind == Number,
        _ => false,
    }
}

/// Whether the tokens start with `∀` or `forall i`. In `1 to exists step 2`, the word is a variable.
#[inline]
pub(crate) fn is_quantifier(tokens: &[Token]) -> bool {
    match tokens {
        [first, ..] if first.kind != Name => QUANTIFIERS.contains(first.kind),
        [word, name, rest @ ..] if QUANTIFIERS.contains(word.word) => {
            let has_separator = rest.first().is_some_and(|it| matches!(it.kind, Dot | Comma | Colon));
            name.kind == Name && name.line == word.line && (name.word == Name || has_separator)
        }
        _ => false,
    }
}

/// Whether the tokens start with `:=` in any of its spellings. `<-` is two tokens.
pub(crate) fn is_assignment_operator(tokens: &[Token]) -> bool {
    match tokens {
        [less, minus, ..] if less.kind == Less => minus.kind == Minus && less.touches(*minus),
        _ => tokens.first().is_some_and(|first| first.kind.is_assignment_operator()),
    }
}

/// Whether the tokens start with `x :=` or `A[i] :=`.
pub(crate) fn is_assigned(tokens: &[Token]) -> bool {
    let [word, next, ..] = tokens else { return false };
    // `if [0, 9] = x` compares.
    if next.kind == OpenBracket && !word.touches(*next) && items_in_brackets(&tokens[1..]) == Some(2) {
        return false;
    }
    let index = if next.kind == OpenBracket {
        bracketed_length(&tokens[1..])
    } else {
        Some(0)
    };
    word.is_word && word.line == next.line && index.is_some_and(|length| is_assignment_operator(&tokens[1 + length..]))
}

/// How many tokens the `++` or `--` at the start has, if there is one.
pub(crate) fn step_length(tokens: &[Token]) -> Option<usize> {
    match tokens {
        [first, ..] if first.kind == Increment => Some(1),
        [first, second, ..] if (first.kind, second.kind) == (Minus, Minus) && first.touches(*second) => Some(2),
        _ => None,
    }
}

/// Whether the tokens start with `x++` or `A[i]--`, and no operand comes right after that.
pub(crate) fn is_stepped(tokens: &[Token]) -> bool {
    let [word, next, ..] = tokens else { return false };
    let index = if next.kind == OpenBracket {
        bracketed_length(&tokens[1..])
    } else {
        Some(0)
    };
    let Some(rest) = index
        .map(|length| &tokens[1 + length..])
        .filter(|rest| word.is_word && rest.first().is_some_and(|it| it.line == word.line))
    else {
        return false;
    };
    step_length(rest).is_some_and(|length| {
        let is_target = |after: &Token| (after.is_word || after.kind == Star) && rest[length - 1].touches(*after);
        !rest.get(length).is_some_and(is_target)
    })
}

/// The number of tokens from an opening bracket to its partner.
pub(crate) fn bracketed_length(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    let last = tokens.iter().take(LOOKAHEAD).position(|token| {
        depth += i32::from(OPENING_BRACKETS.contains(token.kind)) - i32::from(CLOSING_BRACKETS.contains(token.kind));
        depth == 0
    });
    last.map(|last| last + 1)
}

/// The number of tokens in the `(…)` that the tokens start with.
pub(crate) fn parenthesized_length(tokens: &[Token]) -> Option<usize> {
    if tokens.first()?.kind == OpenParen {
        bracketed_length(tokens)
    } else {
        None
    }
}

/// How many items the brackets at the start hold, with `,` or `;` between them.
pub(crate) fn items_in_brackets(tokens: &[Token]) -> Option<usize> {
    let (mut depth, mut items) = (0, 1);
    for pair in tokens[..bracketed_length(tokens)?].windows(2) {
        depth +=
            i32::from(OPENING_BRACKETS.contains(pair[0].kind)) - i32::from(CLOSING_BRACKETS.contains(pair[0].kind));
        items += usize::from(
            depth == 1 && matches!(pair[0].kind, Comma | Semicolon) && !CLOSING_BRACKETS.contains(pair[1].kind),
        );
    }
    Some(items)
}
