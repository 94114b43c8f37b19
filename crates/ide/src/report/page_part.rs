//! The parts of a page, and how each is written as text and as Markdown.

use itertools::Itertools;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::proof_tree::ProofTree;
use super::{Cell, Grid, fitting, markup};

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum PagePart {
    /// A heading that says what the whole report is.
    #[serde(rename = "heading")]
    Caption(String),
    Heading(String),
    /// What stands between backticks in it is code.
    Sentence(String),
    Code(String),
    /// Whole lines of code.
    Listing(String),
    Grid(Grid),
    /// A table that slides reveal step by step. A row whose first cell is empty belongs to the step above it.
    #[serde(rename = "grid")]
    Steps(Grid),
    Tree(ProofTree),
}

/// The width of a tree where no window gives one.
const TREE_COLUMNS: usize = 100;

impl PagePart {
    pub(super) fn text(&self) -> String {
        match self {
            Self::Caption(text)
            | Self::Heading(text)
            | Self::Sentence(text)
            | Self::Code(text)
            | Self::Listing(text) => markup::terminal(text),
            Self::Grid(grid) | Self::Steps(grid) => grid.text(),
            Self::Tree(tree) => markup::terminal(&tree.text(TREE_COLUMNS)),
        }
    }

    pub(super) fn markdown(&self) -> String {
        match self {
            Self::Caption(text) | Self::Heading(text) => format!("**{}**", prose(text, Cell::markdown)),
            Self::Sentence(text) => prose(text, Cell::markdown),
            Self::Code(text) => Cell::Code(text.clone()).markdown(),
            Self::Listing(text) => markup::markdown_listing(text),
            Self::Grid(grid) | Self::Steps(grid) => grid.markdown(),
            Self::Tree(tree) => markup::markdown_listing(&tree.text(TREE_COLUMNS)),
        }
    }
}

/// Writes a sentence, in which code stands between backticks.
pub(super) fn prose(text: &str, write: fn(&Cell) -> String) -> String {
    let (mut written, mut rest) = (String::new(), text);
    while let Some((words, code, after)) = rest.splitn(3, '`').collect_tuple() {
        written += &write(&Cell::from(words));
        written += &write(&Cell::Code(code.to_owned()));
        rest = after;
    }
    // A backtick that has no partner is only a character.
    written + &write(&Cell::from(rest))
}

impl Cell {
    fn for_terminal(&self) -> String {
        markup::terminal(self.text())
    }

    fn markdown(&self) -> String {
        match self {
            Self::Code(text) if text.is_empty() => String::new(),
            Self::Code(text) => markup::markdown_code(text),
            Self::Plain(text) | Self::Math(text) => markup::markdown(text),
        }
    }
}

/// One long cell does not push every other row that far apart.
const WIDEST_PADDING: usize = 100;

impl Grid {
    pub(super) fn has_header(&self) -> bool {
        self.header.iter().any(|cell| !cell.text().is_empty())
    }

    pub(super) fn within(&self, width: usize) -> Vec<Self> {
        let rows = std::iter::once(&self.header).chain(&self.rows);
        let rows = rows
            .map(|row| row.iter().map(Cell::for_terminal).collect())
            .collect_vec();
        let grid = |lines: Vec<Vec<String>>| {
            let mut lines = lines.into_iter().map(|line| line.into_iter().map(Cell::from).collect());
            Self {
                header: lines.next().unwrap_or_default(),
                rows: lines.collect(),
            }
        };
        fitting::fit(&rows, width).into_iter().map(grid).collect()
    }

    fn text(&self) -> String {
        let rows = self.padded(Cell::for_terminal);
        let first = if self.has_header() { 0 } else { 1 };
        rows[first..]
            .iter()
            .map(|row| row.join("  ").trim_end().to_owned())
            .join("\n")
    }

    fn markdown(&self) -> String {
        let rows = self.padded(|cell| match cell {
            Cell::Plain(text) | Cell::Math(text) => markup::markdown(text),
            Cell::Code(text) => markup::markdown_code_in_cell(text),
        });
        let mut lines = rows.iter().map(|row| format!("| {} |", row.join(" | "))).collect_vec();
        let rule = rows[0]
            .iter()
            .map(|heading| format!(":{}", "-".repeat(heading.width() + 1)))
            .join("|");
        lines.insert(1, format!("|{rule}|"));
        lines.join("\n")
    }

    /// The header and the rows, with the cells of each column equally wide.
    fn padded(&self, write: impl Fn(&Cell) -> String) -> Vec<Vec<String>> {
        let rows = std::iter::once(&self.header).chain(&self.rows);
        let mut rows = rows.map(|row| row.iter().map(&write).collect_vec()).collect_vec();
        for column in 0..self.header.len() {
            let width = rows
                .iter()
                .map(|row| row[column].width())
                .max()
                .unwrap_or(0)
                .min(WIDEST_PADDING);
            for row in &mut rows {
                let padding = " ".repeat(width.saturating_sub(row[column].width()));
                row[column] += &padding;
            }
        }
        rows
    }
}
