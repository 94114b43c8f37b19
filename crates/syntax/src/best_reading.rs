//! Finds out how a file closes its bodies, by looking for the reading under which it balances.

use itertools::iproduct;

use crate::Kind::{self, *};
use crate::lexer::Lexed;
use crate::parser::{self, Parsed};
use crate::reading::{Closers, LeadingGroup, Reading};

/// A reading that leaves this many more `end`s without a partner than the likeliest one is not tried.
const HOPELESS_MISFIT: i32 = 20;

pub(crate) fn parse(text: &str, lexed: &Lexed, census: &Census) -> Parsed {
    let readings = census.readings();
    let mut best = parser::parse(text, lexed, readings[0]);
    let groups = [
        LeadingGroup::EndsBody,
        LeadingGroup::EndsBodyUnlessIndented,
        LeadingGroup::IsFirstStatement,
    ];
    let (mut met_leading_group, mut met_else_if) = (best.met_leading_group, best.met_else_if);
    for (chains_share_closer, trusts_indentation, leading_group, &reading) in
        iproduct!([false, true], [false, true], groups, &readings).skip(1)
    {
        // Among readings that balance, the one whose closers line up with their headers is meant.
        let is_plain = !trusts_indentation && leading_group == LeadingGroup::EndsBody && readings.len() > 1;
        if best.mistakes.unbalanced == 0 && (best.misaligned == 0 || !is_plain) {
            continue;
        }
        if (leading_group == LeadingGroup::EndsBody || met_leading_group) && (!chains_share_closer || met_else_if) {
            let parsed = parser::parse(
                text,
                lexed,
                Reading {
                    chains_share_closer,
                    leading_group,
                    trusts_indentation,
                    ..reading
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

/// Of two readings that are equally bad, the one that goes by indentation keeps a mistake to its own lines.
fn cost(parsed: &Parsed) -> impl Ord + use<> {
    let mistakes = &parsed.mistakes;
    (
        mistakes.unbalanced,
        mistakes.failures,
        mistakes.structure_in_doubt,
        parsed.misaligned,
        !parsed.reading.trusts_indentation,
    )
}

/// How many tokens of each kind a text has.
#[derive(Clone, Debug)]
pub(crate) struct Census([i32; crate::kind::ALL.len()]);

impl Census {
    pub fn of(lexed: &Lexed) -> Self {
        let mut census = Self([0; _]);
        for token in &lexed.tokens {
            census.0[token.kind as usize] += 1;
        }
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

    /// Whether the readings that are tried differ from this one only at the forks of a file.
    /// Where bodies have a closer of their own, an `end` after one is a fork.
    pub fn settles_closers(&self, reading: Reading) -> bool {
        let usual = |it: Closers| (it.own, it.end && !it.own);
        let closers = |it: Reading| (usual(it.loops), usual(it.branches), it.scopes_end);
        self.readings().into_iter().all(|it| closers(it) == closers(reading))
    }

    /// Whether a closer that is out of line can make another reading the best.
    pub fn minds_alignment(&self) -> bool {
        self.readings().len() > 1
    }

    /// What `end` might close, the likeliest first.
    fn readings(&self) -> Vec<Reading> {
        let count = |kind: Kind| self.0[kind as usize];
        // A header that has lost its keyword still has a body to close.
        let counted_loops = count(For) + count(LoopWord) + (count(Repeat) - count(Until)).max(0);
        let loop_count = (count(While) + counted_loops).max(count(Do));
        let branch_count = count(If).max(count(Then) - count(ElseIf));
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
        let mut readings: Vec<_> = iproduct!(
            options(loop_count, EndWhile),
            options(branch_count, EndIf),
            options(count(In), End)
        )
        .map(|(loops, branches, scopes)| Reading {
            loops,
            branches,
            scopes_end: scopes.end,
            ..Reading::default()
        })
        .collect();
        let misfit = |reading: &Reading| {
            let for_scopes = if reading.scopes_end { count(In) } else { 0 };
            let for_loops = if reading.loops.end {
                loop_count - count(EndWhile)
            } else {
                0
            };
            let for_branches = if reading.branches.end {
                branch_count - count(EndIf)
            } else {
                0
            };
            let surplus = count(End) - count(Begin) - count(Program) - for_loops - for_branches - for_scopes;
            // A procedure may or may not take an `end`, so any surplus up to their number is as good as none.
            (surplus - surplus.clamp(0, count(Proc))).abs()
        };
        readings.sort_by_key(misfit);
        let least = misfit(&readings[0]);
        readings.retain(|reading| misfit(reading) <= least + HOPELESS_MISFIT);
        readings
    }
}
