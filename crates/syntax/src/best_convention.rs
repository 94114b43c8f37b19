//! Parses a file under the [`Convention`] that fits it best. What an `end` closes cannot be told from the lines near
//! it:
//!
//! ```text
//! while a do if b then x := 1 end          one `end`: it closes the loop or the branch
//! while a do if b then x := 1 end end      two: loops and branches both have one
//! ```
//!
//! So this file counts keywords to list the candidates, the likeliest first, and parses under the first. If the file
//! *balances*, that is, no closer is missing or left over, and the closers line up with their headers, that is the
//! answer. Otherwise it parses under the others too, and keeps the result of the least `cost`. The rules are in
//! `docs/language.md`.

use itertools::iproduct;

use crate::Kind::{self, *};
use crate::convention::{Closers, Convention, LeadingGroup};
use crate::lexer::Lexed;
use crate::parser::{self, Parsed};

/// A candidate is dropped if it leaves this many more `end`s unmatched than the likeliest one does.
const MOST_EXTRA_MISMATCH: i32 = 20;

pub(crate) fn parse(text: &str, lexed: &Lexed, counts: &TokenCounts) -> Parsed {
    let usual = parse_under_best(text, lexed, &counts.candidates());
    if usual.mistakes.failures == 0 && usual.mistakes.unbalanced == 0 {
        return usual;
    }
    // A rare convention has to explain the whole file, or it would hide a closer that is missing or left over.
    let rare = counts
        .rare_conventions()
        .into_iter()
        .map(|candidates| parse_under_best(text, lexed, &candidates));
    let fitting = rare
        .into_iter()
        .find(|it| it.mistakes.failures == 0 && it.mistakes.unbalanced == 0 && it.misaligned == 0);
    fitting.map_or(usual, |parsed| Parsed {
        is_local: false,
        ..parsed
    })
}

fn parse_under_best(text: &str, lexed: &Lexed, candidates: &[Convention]) -> Parsed {
    let mut best = parser::parse(text, lexed, candidates[0]);
    let groups = [
        LeadingGroup::EndsBody,
        LeadingGroup::EndsBodyUnlessIndented,
        LeadingGroup::IsFirstStatement,
    ];
    let (mut met_leading_group, mut met_else_if) = (best.met_leading_group, best.met_else_if);
    for (else_if_shares_closer, trusts_indentation, leading_group, &convention) in
        iproduct!([false, true], [false, true], groups, candidates).skip(1)
    {
        // Once the file balances, another candidate is tried only to line the closers up better.
        let may_align_better = !trusts_indentation && leading_group == LeadingGroup::EndsBody && candidates.len() > 1;
        if best.mistakes.unbalanced == 0 && (best.misaligned == 0 || !may_align_better) {
            continue;
        }
        // An option changes nothing in a file that lacks the construct that it is about.
        if (leading_group == LeadingGroup::EndsBody || met_leading_group) && (!else_if_shares_closer || met_else_if) {
            let parsed = parser::parse(
                text,
                lexed,
                Convention {
                    else_if_shares_closer,
                    leading_group,
                    trusts_indentation,
                    ..convention
                },
            );
            met_leading_group |= parsed.met_leading_group;
            met_else_if |= parsed.met_else_if;
            if cost(&parsed) < cost(&best) {
                best = parsed;
            }
        }
    }
    best
}

/// Compared from first to last. A tie goes to the convention that trusts indentation, which keeps an error to its own
/// lines.
fn cost(parsed: &Parsed) -> impl Ord + use<> {
    let mistakes = &parsed.mistakes;
    (
        mistakes.unbalanced,
        mistakes.failures,
        mistakes.structure_in_doubt,
        parsed.misaligned,
        !parsed.convention.trusts_indentation,
    )
}

/// How many tokens of each kind a text has.
#[derive(Clone, Debug)]
pub(crate) struct TokenCounts([i32; crate::kind::ALL.len()]);

impl TokenCounts {
    pub fn of(lexed: &Lexed) -> Self {
        let mut counts = Self([0; _]);
        for token in &lexed.tokens {
            counts.0[if token.word == Is { Is } else { token.kind } as usize] += 1;
        }
        counts
    }

    /// The counts of the file after one part of it has been replaced by another.
    pub fn replacing(&self, old: &Self, new: &Self) -> Self {
        Self(std::array::from_fn(|kind| self.0[kind] - old.0[kind] + new.0[kind]))
    }

    /// Whether `parse` tries this convention first, and stops there if the file balances.
    pub fn is_only_one_tried(&self, convention: Convention, misaligned: usize) -> bool {
        let candidates = self.candidates();
        candidates[0] == convention && (misaligned == 0 || candidates.len() == 1)
    }

    /// Whether every candidate has the same closers as this convention, so that they parse alike except at the choice
    /// points. Bodies that have `od` or `fi` may differ on `end`, since an `end` after such a body is a choice point.
    pub fn all_have_closers_of(&self, convention: Convention) -> bool {
        let main_closer = |it: Closers| (it.own, it.end && !it.own);
        let closers = |it: Convention| (main_closer(it.loops), main_closer(it.branches), it.scopes_end);
        self.candidates()
            .into_iter()
            .all(|it| closers(it) == closers(convention))
    }

    /// Only then can a misaligned closer make another convention win.
    pub fn has_several_candidates(&self) -> bool {
        self.candidates().len() > 1
    }

    /// The candidates of each rare convention that would explain why there are too few or too many closers.
    pub fn rare_conventions(&self) -> Vec<Vec<Convention>> {
        let count = |kind| self.count(kind);
        let mut rare = Vec::new();
        if count(OpenBrace) != count(CloseBrace) || count(OpenParen) != count(CloseParen) {
            return rare;
        }
        let mut add_if_balanced = |kind: Kind, fewer: i32, rare_part: fn(Convention) -> Convention| {
            let mut without = self.clone();
            without.0[kind as usize] -= fewer;
            let (candidates, closers) = (without.candidates(), without.0[EndWhile as usize]);
            if without.mismatch(&candidates[0]) == 0 && (closers == 0 || closers >= count(While)) {
                rare.push(candidates.into_iter().map(rare_part).collect());
            }
        };
        if count(Is) > 0 && count(Proc) > 0 {
            add_if_balanced(Proc, count(Proc), |it| Convention {
                procedures_are_open: true,
                ..it
            });
        }
        for closer in [EndWhile, End]
            .into_iter()
            .filter(|&it| count(Until) > 0 && count(it) >= count(Until))
        {
            add_if_balanced(closer, count(Until), |it| Convention {
                until_has_closer: true,
                ..it
            });
        }
        rare
    }

    pub fn count(&self, kind: Kind) -> i32 {
        self.0[kind as usize]
    }

    /// A header that has lost its keyword still has a body to close.
    fn loop_count(&self) -> i32 {
        let counted_loops = self.count(For) + self.count(LoopWord) + (self.count(Repeat) - self.count(Until)).max(0);
        (self.count(While) + counted_loops).max(self.count(Do))
    }

    fn branch_count(&self) -> i32 {
        self.count(If).max(self.count(Then) - self.count(ElseIf))
    }

    /// How many `end`s are missing or left over under a convention.
    fn mismatch(&self, convention: &Convention) -> i32 {
        let count = |kind| self.count(kind);
        let for_scopes = if convention.scopes_end { count(In) } else { 0 };
        let for_loops = if convention.loops.end {
            self.loop_count() - count(EndWhile)
        } else {
            0
        };
        let for_branches = if convention.branches.end {
            self.branch_count() - count(EndIf)
        } else {
            0
        };
        let surplus = count(End) - count(Begin) - count(Program) - for_loops - for_branches - for_scopes;
        // A procedure may or may not take an `end`, so any surplus up to their number is as good as none.
        (surplus - surplus.clamp(0, count(Proc))).abs()
    }

    /// The possible choices of what `end` closes, sorted by how many `end`s each leaves missing or over.
    fn candidates(&self) -> Vec<Convention> {
        let count = |kind| self.count(kind);
        let options = |headers: i32, closer: Kind| {
            let ends: &[bool] = if count(End) > 0 && headers > 0 {
                &[false, true]
            } else {
                &[false]
            };
            ends.iter().map(move |&end| Closers {
                own: count(closer) > 0,
                end,
            })
        };
        let mut candidates: Vec<_> = iproduct!(
            options(self.loop_count(), EndWhile),
            options(self.branch_count(), EndIf),
            options(count(In), End)
        )
        .map(|(loops, branches, scopes)| Convention {
            loops,
            branches,
            scopes_end: scopes.end,
            ..Convention::default()
        })
        .collect();
        let mismatch = |convention: &Convention| self.mismatch(convention);
        candidates.sort_by_key(mismatch);
        let least = mismatch(&candidates[0]);
        candidates.retain(|convention| mismatch(convention) <= least + MOST_EXTRA_MISMATCH);
        candidates
    }
}
