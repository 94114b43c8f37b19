//! Finds the loops of a procedure, which tell where and in what order the solver widens.
//!
//! A loop's *head* is the target of an edge that leads back in reverse postorder. Every cycle has one, even if jumps
//! make it. A *stage* is a stretch of that order that is widened and narrowed before the next one starts. With
//! thresholds, a stage ends after each outermost loop but the last, so the next loop starts from a narrowed state:
//!
//! ```text
//! x := 0; while x < 9 do x := x + 1 od;      stage 1, which ends with x = 9
//! while y < x do y := y + 1 od; print y      stage 2
//! ```

use std::ops::Range;

use super::widening::{Method, Thresholds, Widener, Widening};

use base::collections::Id;
use semantics::ir::{BasicBlock, Block, Cfg, Direction, Procedure};

pub(super) struct Loops {
    /// For each basic block that is a head, the position of the last one that leads back to it.
    ends: Vec<Option<u32>>,
    /// The positions of each loop that is inside no other, with its thresholds.
    outermost: Vec<(Range<usize>, Thresholds)>,
    /// The thresholds of the blocks that are in no loop.
    elsewhere: Thresholds,
    pub stages: Vec<Range<usize>>,
}

impl Loops {
    pub fn new(procedure: &Procedure, how: &Widening) -> Self {
        let cfg = &*procedure.cfg;
        let order = &cfg.order(Direction::Forward).blocks;
        let mut ends = vec![None; order.len()];
        let mut spans: Vec<Range<usize>> = Vec::new();
        for (start, &head) in order.iter().enumerate() {
            let sources = cfg.onward(head, Direction::Backward).iter();
            let back = sources.filter(|&&source| cfg.leads_back(source, head));
            let Some(end) = back.map(|&source| cfg.position(source)).max() else {
                continue;
            };
            ends[head.index()] = Some(end as u32);
            match spans.last_mut() {
                Some(outer) if outer.contains(&start) => outer.end = outer.end.max(end + 1),
                _ => spans.push(start..end + 1),
            }
        }

        let mut stages = Vec::new();
        let mut start = 0;
        if how.method == Method::Thresholds {
            for span in &spans[..spans.len().saturating_sub(1)] {
                stages.push(start..span.end);
                start = span.end;
            }
        }
        stages.push(start..order.len());

        let with_thresholds = |span: Range<usize>| {
            let nodes = order[span.clone()]
                .iter()
                .flat_map(|&block| cfg.nodes(block, Direction::Forward));
            (span, how.thresholds(nodes.map(|node| procedure.site(node))))
        };
        Self {
            ends,
            outermost: spans.into_iter().map(with_thresholds).collect(),
            elsewhere: how.thresholds(std::iter::empty()),
            stages,
        }
    }

    /// `None` unless the block is a head.
    pub fn end_of(&self, head: BasicBlock) -> Option<u32> {
        self.ends[head.index()]
    }

    pub fn stage_of(&self, cfg: &Cfg, block: BasicBlock) -> usize {
        self.stages.partition_point(|stage| stage.end <= cfg.position(block))
    }

    /// `None` if the state before this basic block is not widened.
    pub fn widener(&self, procedure: &Procedure, block: BasicBlock, how: &Widening) -> Option<Widener> {
        let starts_block = || procedure.site(procedure.cfg.first(block)).starts_block();
        if self.end_of(block).is_none() && !(how.at_every_block && starts_block()) {
            return None;
        }
        let at = procedure.cfg.position(block);
        let around = self
            .outermost
            .get(self.outermost.partition_point(|(span, _)| span.end <= at));
        let thresholds = match around {
            Some((span, thresholds)) if span.contains(&at) => thresholds,
            _ => &self.elsewhere,
        };
        Some(Widener::new(thresholds.clone(), 0))
    }
}

pub struct WideningPoint {
    pub block: Block,
    pub thresholds: Thresholds,
}

/// In text order.
pub fn widening_points(procedure: &Procedure, how: &Widening) -> Vec<WideningPoint> {
    let loops = Loops::new(procedure, how);
    let point = |block| {
        let widener = loops.widener(procedure, block, how)?;
        Some(WideningPoint {
            block: procedure.site(procedure.cfg.first(block)).block()?,
            thresholds: widener.thresholds,
        })
    };
    procedure.cfg.blocks().filter_map(point).collect()
}
