//! Explains a fact of an analysis over sets.
//!
//! If one path is enough to cause the answer, as for "`x` is live" or "`a+b` is not available", it shows a shortest
//! such path. If the answer needs all paths, as for the opposites, it lists the blocks at which they decide it.

use analysis::dataflow::Direction;
use analysis::dataflow::origins::Origin;
use base::text::{abbreviate, listing};
use itertools::Itertools;
use semantics::ir::{Block, Point};

use super::Explainer;
use crate::report::label;
use crate::report::wording::Wording;

impl Explainer<'_> {
    /// The block to name as a cause. `None` for the boundary value, which includes a `halt` that reads nothing.
    fn cause_at(&self, point: Point) -> Option<Block> {
        let site = self.document.program().site(point);
        site.block()
            .filter(|_| !site.action().is_stop() || site.node.exprs().next().is_some())
    }

    pub(super) fn witness(&mut self, words: &Wording, origin: Option<Origin>) {
        let Some(Origin {
            point,
            mut path,
            is_direct,
            ..
        }) = origin
        else {
            self.say(
                "No path on which calls and returns match makes it so. It comes from merging the calls of a procedure.",
            );
            return;
        };
        let is_forward = self.solved.direction() == Direction::Forward;
        if is_forward {
            path.reverse();
        }
        let subject = if is_direct {
            "It"
        } else {
            "That follows from a fact which"
        };
        let cause = match self.cause_at(point) {
            Some(block) => {
                self.causes.push(block);
                format!("{subject} {} on {}", words.raised, self.place(block))
            }
            None => format!("{subject} {}", words.up_at_boundary),
        };
        let labels = abbreviate(&path.iter().map(|&block| label(self.document, block)).join(" → "), 300);
        let lines = || path.iter().map(|&block| self.document.line_of(block));
        let lines = match lines().all_equal_value() {
            Ok(only) => format!("all on line {only}"),
            Err(_) => format!("lines {}", abbreviate(&lines().join(", "), 300)),
        };
        let way = format!(
            "{} {labels} ({lines})",
            if is_forward {
                "which leads here by"
            } else {
                "reached by"
            }
        );
        self.say(match (path.len() > 1, is_direct) {
            (false, _) => format!("{cause}."),
            (true, false) => format!("{cause}, {way}."),
            (true, true) => format!("{cause}, {way}, and {}.", words.meanwhile),
        });
        self.path = path;
    }

    pub(super) fn every_path(&mut self, words: &Wording, origins: &[Origin]) {
        let blocks = origins.iter().filter_map(|origin| self.cause_at(origin.point));
        self.causes = blocks
            .sorted_by_key(|&block| self.document.range_of(block).start())
            .dedup()
            .collect();
        let meets_boundary = origins.iter().any(|origin| self.cause_at(origin.point).is_none());
        let places = listing(self.causes.iter().map(|&block| self.place(block)), "or");
        let paths = if self.solved.direction() == Direction::Forward {
            "to here"
        } else {
            "from here"
        };
        let Wording {
            lowered,
            down_at_boundary,
            ..
        } = words;
        self.say(match (self.causes.is_empty(), meets_boundary) {
            (true, false) => {
                format!(
                    "No path {paths} has anything to say about it, so it keeps the value that the solver starts from."
                )
            }
            (true, true) => format!("It {down_at_boundary}, and no block on any path {paths} changes that."),
            (false, false) => format!("On every path {paths} it {lowered}, on {places}."),
            (false, true) => {
                format!("On some paths {paths} it {lowered}, on {places}. On the others it {down_at_boundary}.")
            }
        });
    }
}
