//! Puts the results of analyses, proofs and runs into words, tables and graphs. Users' text is escaped only here.
//!
//! Most reports, such as `table`, `equations` and `trace`, are first a plain struct, which is also their JSON. The
//! struct then becomes a `Page`, which is written as text, Markdown, LaTeX or slides. A drawing is a `Graph`, which is
//! written as DOT, Mermaid or TikZ.

mod code;
pub mod conditions;
mod counterexamples;
pub mod derivations;
pub mod dominance;
pub mod equations;
mod evidence;
pub mod explanation;
mod fitting;
mod flow_graph;
pub(crate) mod flows;
mod graph;
pub mod graphs;
mod grid;
pub mod invariants;
mod labelled;
#[cfg(not(target_family = "wasm"))]
mod latex;
mod lattice;
pub mod markup;
mod mermaid;
mod page;
mod page_part;
pub mod paths;
pub(crate) mod precision;
pub mod preconditions;
pub(crate) mod proof_outline;
mod proof_tree;
mod registers;
mod rules;
pub mod run;
mod set_names;
pub mod sets;
mod solver_order;
pub mod ssa;
pub mod summary;
pub mod table;
pub mod trace;
pub mod trouble;
pub mod typed;
mod variable_columns;
pub mod verdicts;
mod wording;

use semantics::ir::Block;
use serde::Serialize;

pub use code::block_text;
pub(crate) use code::{expression_text, written_range};
pub use grid::Cell;
pub(crate) use grid::Grid;
pub use labelled::with_labels;
pub use page::{Format, Page};
pub use set_names::SideNames;
pub use variable_columns::VariableColumns;
pub use wording::{find_analysis, wording};

use crate::db::Document;
pub use semantics::interpreter::choices;

pub fn label(document: &Document, block: Block) -> String {
    document.labels().of(block).to_string()
}

/// How JSON names a block.
#[derive(Serialize)]
pub struct NamedBlock {
    #[serde(skip)]
    pub id: Block,
    pub label: String,
    pub procedure: String,
    pub line: u32,
    pub text: String,
}

/// The procedures that a block calls, if it calls any.
pub fn callees_in(document: &Document, block: Block) -> Option<Vec<String>> {
    let (program, procedure) = (document.program(), &document.program()[block.procedure]);
    let own = procedure
        .body
        .calls()
        .filter(|&(node, _)| procedure.site(node).block() == Some(block));
    let names: Vec<String> = own
        .map(|(_, call)| program.names.of_procedure(call.callee).into())
        .collect();
    (!names.is_empty()).then_some(names)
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
