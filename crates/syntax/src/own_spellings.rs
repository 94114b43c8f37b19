//! A course's own notation: further spellings of tokens, its comments, text to ignore, and procedures that it provides.
//!
//! All of it acts on tokens. So the tree still prints as the text, and an edit keeps the course's spelling.

use base::text::{TextRange, is_blank, range_in, span};
use itertools::Itertools;
use regex_lite::{Regex, RegexBuilder};
use smol_str::SmolStr;

use crate::Kind;
use crate::spellings::{self, QUOTES, continues_word, is_word};

/// One search takes time in proportion to the line, so a bound on the searches in a line keeps lexing linear.
const MOST_MATCHES_IN_LINE: usize = 16;
/// In bytes, once it is compiled.
const LARGEST_PATTERN: usize = 16 << 10;

/// Of two entries for one text, the first counts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spellings {
    tokens: Vec<OwnSpelling>,
    comments: Vec<OwnComment>,
    ignored: Vec<Pattern>,
    external: Vec<SmolStr>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct OwnSpelling {
    /// In lower case, with one space between its words.
    written: SmolStr,
    /// One token, or several with spaces between them.
    known: SmolStr,
}

impl OwnSpelling {
    fn kinds(&self) -> impl Iterator<Item = Option<Kind>> {
        self.known.split(' ').map(spellings::kind_of)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct OwnComment {
    pub opener: SmolStr,
    /// Empty for the end of the line.
    pub closer: SmolStr,
}

#[derive(Clone, Debug)]
struct Pattern(Regex);

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_str() == other.0.as_str()
    }
}

impl Eq for Pattern {}

fn normalized(text: &str) -> SmolStr {
    text.to_lowercase()
        .split(is_blank)
        .filter(|it| !it.is_empty())
        .join(" ")
        .into()
}

/// The length of the normalized phrase at the start of the text, where it can have capitals and wider spaces.
fn length_of(phrase: &str, text: &str) -> Option<usize> {
    let (mut wanted, mut rest) = (phrase.chars().peekable(), text);
    while let Some(&next) = wanted.peek() {
        let found = rest.chars().next()?;
        if next == ' ' && matches!(found, ' ' | '\t') {
            wanted.next();
            rest = rest.trim_start_matches([' ', '\t']);
        } else if found.to_lowercase().all(|it| wanted.next() == Some(it)) {
            rest = &rest[found.len_utf8()..];
        } else {
            return None;
        }
    }
    let cuts_word = phrase.ends_with(continues_word) && !phrase.ends_with('\'') && rest.starts_with(continues_word);
    (!cuts_word).then_some(text.len() - rest.len())
}

impl Spellings {
    /// Makes `written` a further spelling of one or more keywords and operators.
    pub fn add(&mut self, written: &str, known: &str) -> Result<(), String> {
        let is_quote = |it: char| QUOTES.iter().any(|quotes| quotes.0 == it);
        if written.trim().is_empty()
            || written.starts_with(|it: char| it.is_numeric() || is_quote(it))
            || written.contains(['\n', '\r'])
        {
            return Err(format!(
                "`{written}` cannot be a spelling: it has to be words or signs on one line"
            ));
        }
        // In a file `<-` is two tokens, so only the arrow can stand for it.
        let tokens = known
            .split_whitespace()
            .map(|it| if it == "<-" { "←" } else { it })
            .collect_vec();
        if let Some(unknown) = tokens
            .iter()
            .find(|it| spellings::meaning(it).is_none())
            .or(tokens.is_empty().then_some(&known))
        {
            return Err(format!(
                "`{unknown}` is not a keyword or an operator that while-lsp knows"
            ));
        }
        self.tokens.insert(
            0,
            OwnSpelling {
                written: normalized(written),
                known: tokens.join(" ").into(),
            },
        );
        Ok(())
    }

    pub fn add_comment(&mut self, opener: &str, closer: &str) -> Result<(), String> {
        let (opener, closer) = (normalized(opener), closer.trim());
        if opener.is_empty() || opener.starts_with(|it: char| it.is_numeric()) {
            return Err("a comment has to start with a sign or a word".to_owned());
        }
        self.comments.insert(
            0,
            OwnComment {
                opener,
                closer: closer.into(),
            },
        );
        Ok(())
    }

    /// Makes a comment of each match of a regular expression. A match never leaves its line.
    pub fn add_ignored(&mut self, pattern: &str) -> Result<(), String> {
        let regex = RegexBuilder::new(pattern).size_limit(LARGEST_PATTERN).build();
        let regex = regex.map_err(|cause| format!("this is no regular expression that can be used: {cause}"))?;
        if regex.is_match("") {
            return Err("this pattern matches an empty text; use `+` in the place of `*`".to_owned());
        } else if pattern.replace(r"\\", "").replace(r"[^\n]", "").contains(r"\n") || pattern.contains('\n') {
            return Err("a pattern is matched with one line at a time; `comments` can skip several lines".to_owned());
        }
        self.ignored.push(Pattern(regex));
        Ok(())
    }

    pub fn add_external(&mut self, name: &str) -> Result<(), String> {
        if !is_word(name) || spellings::keyword(name).is_some() {
            return Err(format!("`{name}` cannot be the name of a procedure"));
        }
        self.external.push(name.into());
        Ok(())
    }

    /// Why the entries of `new` cannot stand beside these, which come from the same source.
    pub fn contradiction(&self, new: &Self) -> Option<String> {
        for own in &new.tokens {
            if let Some(other) = self
                .tokens
                .iter()
                .find(|it| it.written == own.written && !it.kinds().eq(own.kinds()))
            {
                return Some(format!("`{}` is already spelled `{}`", own.written, other.known));
            }
        }
        for own in &new.comments {
            if self
                .comments
                .iter()
                .any(|it| it.opener == own.opener && it.closer != own.closer)
            {
                return Some(format!("`{}` already starts a comment with another end", own.opener));
            }
        }
        self.hides(new).or_else(|| new.hides(self))
    }

    /// Why an entry of `other` could never take effect.
    fn hides(&self, other: &Self) -> Option<String> {
        for text in other.tokens.iter().map(|it| &it.written).chain(&other.external) {
            if self.comment_at(text).is_some() {
                return Some(format!("`{text}` cannot both start a comment and be code"));
            } else if self.ignored_in(text).contains(&span(0, text.len())) {
                return Some(format!("`{text}` cannot both be ignored and be code"));
            }
        }
        let spelled = other.external.iter().find(|it| self.known(it) != it.as_str())?;
        Some(format!(
            "`{spelled}` cannot be both a keyword and an external procedure"
        ))
    }

    /// These entries, and those of a weaker source.
    pub fn or(mut self, weaker: Self) -> Self {
        self.tokens.extend(weaker.tokens);
        self.comments.extend(weaker.comments);
        self.ignored.extend(weaker.ignored);
        self.external.extend(weaker.external);
        self
    }

    /// Whether a spelling stands for several tokens.
    pub fn has_several_for_one(&self) -> bool {
        self.tokens.iter().any(|it| it.known.contains(' '))
    }

    pub fn is_external(&self, name: &str) -> bool {
        self.external.iter().any(|it| it == name)
    }

    /// What a word or a phrase stands for, which is itself unless it is one of these.
    #[inline]
    pub fn known<'a>(&'a self, text: &'a str) -> &'a str {
        let own = self
            .tokens
            .iter()
            .find(|it| length_of(&it.written, text) == Some(text.len()));
        own.map_or(text, |it| &it.known)
    }

    /// How the course writes a token, if it has a way of its own.
    pub(crate) fn written(&self, kind: Kind) -> Option<&str> {
        self.tokens
            .iter()
            .map(|it| it.written.as_str())
            .rfind(|it| spellings::kind_of(self.known(it)) == Some(kind))
    }

    /// For each byte, whether a spelling or a comment can start with it. The lexer skips the search at any other.
    pub(crate) fn first_bytes(&self) -> [bool; 256] {
        let mut table = [false; 256];
        for text in self
            .tokens
            .iter()
            .map(|it| &it.written)
            .chain(self.comments.iter().map(|it| &it.opener))
        {
            let capital = text.to_uppercase();
            for first in [text.bytes().next(), capital.bytes().next()].into_iter().flatten() {
                table[usize::from(first)] = true;
            }
        }
        table
    }

    /// The longest spelling that the text starts with, unless a built-in sign is longer. Gives its length and its meaning.
    pub(crate) fn token_at(&self, text: &str) -> Option<(usize, &str)> {
        let found = self
            .tokens
            .iter()
            .rev()
            .filter_map(|it| Some((length_of(&it.written, text)?, it.known.as_str())));
        let (length, known) = found.max_by_key(|&(length, _)| length)?;
        spellings::symbol(text.as_bytes())
            .is_none_or(|(_, built_in)| built_in <= length)
            .then_some((length, known))
    }

    /// The opener and the closer of each comment that has both.
    pub(crate) fn block_comments(&self) -> impl Iterator<Item = (&str, &str)> {
        self.comments
            .iter()
            .filter(|it| !it.closer.is_empty())
            .map(|it| (it.opener.as_str(), it.closer.as_str()))
    }

    /// The comment that starts the text, with the length of its opener. If `!` starts one, `!=` is still an operator.
    pub(crate) fn comment_at(&self, text: &str) -> Option<(usize, &OwnComment)> {
        let found = self
            .comments
            .iter()
            .rev()
            .filter_map(|it| Some((length_of(&it.opener, text)?, it)));
        let (length, comment) = found.max_by_key(|&(length, _)| length)?;
        let is_operator = |(kind, built_in): (Kind, usize)| built_in > length && kind.is_binary_operator();
        (!spellings::symbol(text.as_bytes()).is_some_and(is_operator)).then_some((length, comment))
    }

    /// The matches of the patterns in text order, without white space at their ends.
    pub(crate) fn ignored_in(&self, text: &str) -> Vec<TextRange> {
        let mut found = Vec::new();
        for Pattern(regex) in &self.ignored {
            for line in text.split(['\n', '\r']) {
                let matches = regex
                    .find_iter(line)
                    .take(MOST_MATCHES_IN_LINE)
                    .map(|it| it.as_str().trim_matches(is_blank));
                found.extend(matches.filter(|it| !it.is_empty()).map(|it| range_in(text, it)));
            }
        }
        found.sort_by_key(|it| (it.start(), std::cmp::Reverse(it.end())));
        found
    }
}
