//! Finds out how a file closes its bodies, by looking for the reading under which it balances.

use itertools::iproduct;

use super::Kind::{self, *};
use super::lexer::Lexed;
use super::parser::{self, Parsed};

/// The conventions of one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reading {
    pub loops: Closers,
    pub branches: Closers,
    pub(super) leading_group: LeadingGroup,
    /// In a file that does not balance, indentation tells which closer is missing.
    pub(super) trusts_indentation: bool,
}

/// What closes the loops, or the branches, of a file. With neither, their bodies are open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Closers {
    /// A word of their own, such as `od` or `fi`.
    pub own: bool,
    pub end: bool,
}

impl Closers {
    pub fn any(self) -> bool {
        self.own || self.end
    }
}

/// What a group does at the start of a body that could have a closer, when no closer follows the group.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum LeadingGroup {
    #[default]
    EndsBody,
    EndsBodyUnlessIndented,
    IsFirstStatement,
}

pub(super) fn parse_in_best_reading(text: &str, lexed: &Lexed, census: &Census) -> Parsed {
    let readings = census.readings();
    let mut best = parser::parse(text, lexed, readings[0]);
    let groups = [LeadingGroup::EndsBody, LeadingGroup::EndsBodyUnlessIndented, LeadingGroup::IsFirstStatement];
    let mut met_leading_group = best.met_leading_group;
    for (trusts_indentation, leading_group, &reading) in iproduct!([false, true], groups, &readings).skip(1) {
        let is_plain = !trusts_indentation && leading_group == LeadingGroup::EndsBody;
        if best.unbalanced == 0 && (best.misaligned == 0 || !is_plain) {
            break;
        }
        if leading_group == LeadingGroup::EndsBody || met_leading_group {
            let parsed = parser::parse(text, lexed, Reading { leading_group, trusts_indentation, ..reading });
            met_leading_group |= parsed.met_leading_group;
            if cost(&parsed) < cost(&best) {
                best = parsed;
            }
        }
    }
    best
}

fn cost(parsed: &Parsed) -> impl Ord + use<> {
    (parsed.unbalanced, parsed.failures, parsed.structure_in_doubt, parsed.misaligned)
}

/// How many tokens of each kind a text has.
#[derive(Clone, Debug)]
pub(super) struct Census([i32; Kind::EndOfFile as usize + 1]);

impl Census {
    pub fn of(lexed: &Lexed) -> Self {
        let mut census = Self([0; _]);
        lexed.tokens.iter().for_each(|token| census.0[token.kind as usize] += 1);
        census
    }

    pub fn replacing(&self, old: &Self, new: &Self) -> Self {
        Self(std::array::from_fn(|kind| self.0[kind] - old.0[kind] + new.0[kind]))
    }

    /// Whether a file that balances under this reading is tried under no other.
    pub fn settles(&self, reading: Reading, misaligned: usize) -> bool {
        let readings = self.readings();
        readings[0] == reading && (misaligned == 0 || readings.len() == 1)
    }

    /// What `end` might close, the likeliest first.
    fn readings(&self) -> Vec<Reading> {
        let mut counts = self.0;
        // A header that has lost its keyword still has a body to close.
        counts[While as usize] = counts[While as usize].max(counts[Do as usize]);
        counts[If as usize] = counts[If as usize].max(counts[Then as usize]);
        let count = |kind: Kind| counts[kind as usize];
        let options = |opener: Kind, closer: Kind| {
            let unclosed = count(opener) - count(closer);
            let own = count(closer) > 0;
            let by_end = (count(End) > 0 && count(opener) > 0).then_some((Closers { own, end: true }, unclosed));
            std::iter::once((Closers { own, end: false }, 0)).chain(by_end)
        };
        let spare_ends = count(End) - count(Begin) - count(Program);
        let mut readings: Vec<_> = iproduct!(options(While, EndWhile), options(If, EndIf)).collect();
        // A procedure may or may not take an `end`, so any surplus up to their number is as good as none.
        readings.sort_by_key(|((_, loops), (_, branches))| {
            let surplus = spare_ends - loops - branches;
            (surplus - surplus.clamp(0, count(Proc))).abs()
        });
        readings
            .into_iter()
            .map(|((loops, _), (branches, _))| Reading { loops, branches, ..Reading::default() })
            .collect()
    }
}
