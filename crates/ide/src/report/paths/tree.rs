//! Draws the paths of symbolic execution as a tree. Each line lists the labels of the blocks up to the next test or the
//! path's end. Paths that start alike share those lines.
//!
//! ```text
//! 1 [x > 0]
//! ├─ true: 2, path 1 (ends)
//! └─ false: 3, path 2 (ends)
//! ```

use base::text::abbreviate;
use derivations::paths::Path;
use itertools::Itertools;

use super::status_name;
use crate::db::Document;
use crate::report::{block_text, label};

/// The lines from the root to the end of one path.
fn lines_of(document: &Document, path: &Path, number: usize) -> Vec<String> {
    let (mut lines, mut edge, mut labels) = (Vec::new(), String::new(), Vec::new());
    for row in &path.rows {
        labels.extend((!row.is_resumed || row.outcome.is_some()).then(|| label(document, row.block)));
        if let Some(outcome) = row.outcome {
            let test = abbreviate(&block_text(document, row.block), 40);
            lines.push(format!("{edge}{} [{test}]", labels.drain(..).join(", ")));
            edge = format!("{outcome}: ");
        }
    }
    let labels = labels.iter().map(|it| format!("{it}, ")).join("");
    lines.push(format!("{edge}{labels}path {number} ({})", status_name(&path.status)));
    lines
}

pub(super) fn tree(document: &Document, paths: &[Path]) -> String {
    let (mut nodes, mut previous) = (Vec::new(), Vec::new());
    for (index, path) in paths.iter().enumerate() {
        let lines = lines_of(document, path, index + 1);
        let shared = lines
            .iter()
            .zip(&previous)
            .take_while(|(own, other)| own == other)
            .count();
        nodes.extend(lines.iter().cloned().enumerate().skip(shared));
        previous = lines;
    }
    // From the bottom up, it is known at which depths a later sibling needs a stroke.
    let (mut drawn, mut has_later) = (Vec::new(), Vec::<bool>::new());
    for (depth, text) in nodes.into_iter().rev() {
        has_later.resize(depth + 1, false);
        let stroke = |level: usize| match (level == depth, has_later[level]) {
            (true, true) => "├─ ",
            (true, false) => "└─ ",
            (false, true) => "│  ",
            (false, false) => "   ",
        };
        drawn.push((1..=depth).map(stroke).join("") + &text);
        has_later[depth] = true;
    }
    drawn.iter().rev().join("\n")
}
