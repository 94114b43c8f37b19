//! Results as data, and their text, Markdown, LaTeX, DOT and JSON forms.

mod code;
pub(crate) mod equations;
mod evidence;
pub(crate) mod explanation;
mod facts;
mod fitting;
mod flow_graph;
mod graph;
pub(crate) mod graphs;
mod grid;
mod latex;
mod lattice;
pub(crate) mod markup;
mod mermaid;
mod page;
pub(crate) mod precision;
mod registers;
mod rules;
pub(crate) mod run;
pub(crate) mod sets;
pub(crate) mod summary;
pub(crate) mod table;
pub(crate) mod trace;
pub(crate) mod trouble;
pub(crate) mod typed;
pub(crate) mod verdicts;
mod wording;

use serde::Serialize;

pub(crate) use code::{block_text, expression_text};
pub(crate) use grid::{Cell, Grid};
pub(crate) use page::{Format, Page};
pub(crate) use wording::{find_analysis, wording};

use crate::db::Document;
pub(crate) use crate::interpreter::choices;
use crate::ir::Block;

pub(crate) fn label(document: &Document, block: Block) -> String {
    document.labels().of(block).to_string()
}

/// How JSON names a block.
#[derive(Serialize)]
pub(crate) struct NamedBlock {
    #[serde(skip)]
    pub id: Block,
    pub label: String,
    pub procedure: String,
    pub line: u32,
    pub text: String,
}

impl NamedBlock {
    pub fn new(document: &Document, block: Block) -> Self {
        Self {
            id: block,
            label: label(document, block),
            procedure: document.program().names.of_procedure(block.procedure).into(),
            line: document.line_of(block),
            text: block_text(document, block),
        }
    }
}
