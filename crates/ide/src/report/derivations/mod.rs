//! Shows a derivation in natural, structural or axiomatic semantics, which the crate `derivations` has built.
//!
//! Its page has the tree or the sequence, a legend of the short names (such as `S₁`) that stand for long statements,
//! states and formulas, and remarks on how it ends. Its JSON writes all of these out in full. That can be large, so the
//! trait `Derived` gives it one judgement at a time.

mod legend;
mod operational;
mod phrases;
mod states;
mod triples;

use base::text::TextRange;
use derivations::At;
pub use derivations::Unfolding;
use serde::Serialize;

pub use operational::{Operational, natural, structural};
pub(super) use states::variable_name;
pub use triples::{Axiomatic, axiomatic};

use super::Page;
use crate::db::Document;

/// A tree has names for what is wider than this.
const WIDEST_IN_TREE: usize = 28;

/// What both kinds of tree, and a sequence, tell a front.
pub trait Derived {
    type Row: Serialize;

    /// The page, and the places in the file that its inferences point to.
    fn page(&mut self) -> (Page, Vec<TextRange>);
    /// The sentences at the end of the page.
    fn remarks(&mut self) -> Vec<String>;
    /// False if the run has not ended, or a side condition is not known to be valid.
    fn is_complete(&self) -> bool;

    /// The rows of a sequence have no premises.
    fn shape(&self) -> Shape;
    fn row(&mut self, index: usize) -> Self::Row;
    fn premises(&self, index: usize) -> Vec<usize>;
}

pub enum Shape {
    Tree { root: usize },
    Sequence { length: usize },
}

fn no_rule_for_goto(document: &Document, At { procedure, id }: At<semantics::hir::StatementId>) -> String {
    let located = document.located(procedure);
    let line = document.line_number(located.statement(id).start());
    format!(
        "the rules do not cover the `goto` on line {line}; `while-lsp run --trace` shows the steps of such a program"
    )
}

fn finish(page: &mut Page, legend: Vec<String>, remarks: Vec<String>) {
    if !legend.is_empty() {
        page.sentence("where");
        page.listing(legend.join("\n"));
    }
    remarks.into_iter().for_each(|it| page.sentence(it));
}

/// Adds the range, and gives its position.
fn place(places: &mut Vec<TextRange>, range: Option<TextRange>) -> Option<usize> {
    places.push(range?);
    Some(places.len() - 1)
}
