//! Computes the order in which the solver of a trace (`trace.rs`) visits the blocks: by label, as the user lists them,
//! or in reverse postorder. That last order comes from a depth-first search in the direction of the analysis.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use semantics::ir::{Block, Direction};

use super::typed::block_labelled;
use crate::db::Document;

/// `order` is `labels`, `reverse-postorder`, or a list of labels. Those that a list leaves out follow it.
pub(super) fn ordered(document: &Document, direction: Direction, order: &str) -> Result<Vec<Block>, String> {
    let by_label = document
        .labels()
        .blocks
        .iter()
        .copied()
        .sorted_by_key(|&it| document.labels().of(it))
        .collect_vec();
    let mut first = Vec::new();
    match order {
        "labels" => {}
        "reverse-postorder" | "rpo" => first = reverse_postorder(document, direction, &by_label),
        _ if order.starts_with(|it: char| it.is_ascii_digit()) => {
            for label in order.split([',', ' ']).filter(|it| !it.is_empty()) {
                first.push(block_labelled(document, label)?);
            }
            if let Some(&again) = first.iter().duplicates().next() {
                return Err(format!("the order has label {} twice", super::label(document, again)));
            }
        }
        _ => {
            return Err(format!(
                "an order is `labels`, `reverse-postorder` or a list such as `3,1,2`, not `{order}`"
            ));
        }
    }
    Ok(first.into_iter().chain(by_label).unique().collect())
}

/// That of a depth-first search from the extremal labels, in the direction of the analysis. Of two branches, the one with
/// the lower label comes first going forwards, and last going backwards.
fn reverse_postorder(document: &Document, direction: Direction, by_label: &[Block]) -> Vec<Block> {
    let program = document.program();
    let neighbours = |block: Block, direction| program[block.procedure].onward_sites(block, direction);
    let is_extremal = |&block: &Block| {
        let is_stop = direction == Direction::Backward && program.site(block).action().is_stop();
        is_stop
            || neighbours(block, direction.reversed())
                .iter()
                .any(|it| it.block().is_none())
    };
    let in_order = |blocks: Vec<Block>| {
        let mut blocks = blocks
            .into_iter()
            .sorted_by_key(|&it| document.labels().of(it))
            .collect_vec();
        if direction == Direction::Backward {
            blocks.reverse();
        }
        blocks
    };
    enum Visit {
        Enter(Block),
        Leave(Block),
    }
    let starts = in_order(by_label.iter().copied().filter(is_extremal).collect());
    let mut stack = starts.into_iter().map(Visit::Enter).collect_vec();
    let (mut seen, mut postorder) = (FxHashSet::default(), Vec::new());
    while let Some(visit) = stack.pop() {
        match visit {
            Visit::Leave(block) => postorder.push(block),
            Visit::Enter(block) if seen.insert(block) => {
                stack.push(Visit::Leave(block));
                let onward = neighbours(block, direction)
                    .iter()
                    .filter_map(|it| it.block())
                    .collect();
                stack.extend(in_order(onward).into_iter().map(Visit::Enter));
            }
            Visit::Enter(_) => {}
        }
    }
    postorder.reverse();
    postorder
}
