//! The further spellings that a course or a file adds with `spell`.

use base::text::is_blank;
use smol_str::SmolStr;

use crate::spellings::{self, QUOTES, is_word};

/// Of two entries for one word, the first counts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spellings(Vec<OwnSpelling>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct OwnSpelling {
    /// A word in lower case, or a run of signs.
    written: SmolStr,
    known: SmolStr,
}

impl Spellings {
    /// Makes `written` a further spelling of a keyword or an operator.
    pub fn add(&mut self, written: &str, known: &str) -> Result<(), String> {
        let is_sign = |it: char| !it.is_alphanumeric() && !is_blank(it) && QUOTES.iter().all(|quotes| quotes.0 != it);
        if written.is_empty() || !(is_word(written) || written.chars().all(is_sign)) {
            return Err(format!(
                "`{written}` cannot be a spelling: it has to be one word, or only signs"
            ));
        }
        // In a file `<-` is two tokens, so only the arrow can stand for it.
        let known = if known == "<-" { "←" } else { known };
        if spellings::meaning(known).is_none() {
            return Err(format!(
                "`{known}` is not a keyword or an operator that while-lsp knows"
            ));
        }
        self.0.insert(
            0,
            OwnSpelling {
                written: written.to_lowercase().into(),
                known: known.into(),
            },
        );
        Ok(())
    }

    /// These spellings, and those of a weaker source.
    pub fn or(mut self, weaker: Self) -> Self {
        self.0.extend(weaker.0);
        self
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// What a word stands for, which is itself unless it is one of these.
    #[inline]
    pub fn known<'a>(&'a self, word: &'a str) -> &'a str {
        let lower = || word.chars().flat_map(char::to_lowercase);
        self.0
            .iter()
            .find(|it| it.written.chars().eq(lower()))
            .map_or(word, |it| &it.known)
    }

    /// The longest of the signs that the text starts with, unless a built-in one is longer.
    pub(crate) fn sign_at<'t>(&self, text: &'t str) -> Option<&'t str> {
        let signs = self
            .0
            .iter()
            .filter(|it| !is_word(&it.written) && text.starts_with(it.written.as_str()));
        let length = signs.map(|it| it.written.len()).max()?;
        let is_longest = spellings::symbol(text.as_bytes()).is_none_or(|(_, built_in)| built_in <= length);
        is_longest.then(|| &text[..length])
    }
}
