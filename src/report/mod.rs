//! Results as data, and their text, Markdown, LaTeX, DOT and JSON forms.

mod document;
pub(crate) mod equations;
pub(crate) mod explanation;
mod graph;
pub(crate) mod graphs;
mod latex;
mod lattice;
pub(crate) mod markup;
mod mermaid;
pub(crate) mod registers;
pub(crate) mod run;
pub(crate) mod sets;
pub(crate) mod summary;
pub(crate) mod table;
pub(crate) mod trace;

use serde::Serialize;

pub(crate) use document::{Cell, Format, Grid, Page};

use crate::analyses::Facts;
use crate::db::Document;
use crate::ir::Point;
use crate::limits;

/// The source text of a block, on one line.
pub(crate) fn block_text(document: &Document, block: Point) -> String {
    document.code_in(document.range_of(block))
}

pub(crate) fn label(document: &Document, block: Point) -> String {
    document.labels().of(block).map_or_else(String::new, |label| label.to_string())
}

/// How JSON names a block.
#[derive(Serialize)]
pub(crate) struct Block {
    #[serde(skip)]
    pub point: Point,
    pub label: String,
    pub procedure: String,
    pub line: u32,
    pub text: String,
}

impl Block {
    /// `None` for a node that is no block.
    pub fn at(document: &Document, point: Point) -> Option<Self> {
        Some(Self {
            point,
            label: document.labels().of(point)?.to_string(),
            procedure: document.program().names.of_procedure(point.procedure).into(),
            line: document.line_of(point),
            text: block_text(document, point),
        })
    }
}

/// Counts what a table holds, so that one too large for memory ends in a message.
#[derive(Default)]
struct Budget(usize);

impl Budget {
    fn spend<'a>(&mut self, sets: impl IntoIterator<Item = &'a Facts>) -> Result<(), String> {
        self.0 += sets
            .into_iter()
            .map(|facts| 2 + facts.iter().flatten().map(|fact| 1 + fact.len() / 32).sum::<usize>())
            .sum::<usize>();
        let message =
            || format!("a table or a trace can have about {} facts, and this one has more", limits::TABLE_FACTS);
        if self.0 > limits::TABLE_FACTS { Err(message()) } else { Ok(()) }
    }
}
