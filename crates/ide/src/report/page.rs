//! A page of headings, sentences, tables and proof trees, which can be written as text, Markdown or LaTeX.

use itertools::Itertools;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::proof_tree::ProofTree;
use super::{Cell, Grid, fitting, markup};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Markdown,
    /// Only the command line writes it, and its tables of letters would make the playground's download larger.
    #[cfg(not(target_family = "wasm"))]
    Latex,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
enum PagePart {
    Heading(String),
    /// What stands between backticks in it is code.
    Sentence(String),
    Code(String),
    /// Whole lines of code.
    Listing(String),
    Grid(Grid),
    Tree(ProofTree),
}

/// The width of a tree where no window gives one.
const TREE_COLUMNS: usize = 100;

#[derive(Clone, Debug, Default, Serialize)]
pub struct Page(Vec<PagePart>);

impl FromIterator<Page> for Page {
    fn from_iter<I: IntoIterator<Item = Page>>(pages: I) -> Self {
        Self(pages.into_iter().flat_map(|page| page.0).collect())
    }
}

impl Page {
    /// A page with only the text of a program on it.
    pub fn of_program(text: &str) -> Self {
        Self(vec![PagePart::Listing(
            text.replace("\r\n", "\n").replace('\r', "\n").trim_end().to_owned(),
        )])
    }

    pub fn heading(&mut self, text: impl Into<String>) {
        self.0.push(PagePart::Heading(text.into()));
    }

    pub fn sentence(&mut self, text: impl Into<String>) {
        self.0.push(PagePart::Sentence(text.into()));
    }

    /// A piece of the program, after a few words that introduce it.
    pub fn code(&mut self, text: impl Into<String>) {
        self.0.push(PagePart::Code(text.into()));
    }

    pub fn listing(&mut self, text: impl Into<String>) {
        self.0.push(PagePart::Listing(text.into()));
    }

    pub fn grid(&mut self, grid: Grid) {
        self.0.push(PagePart::Grid(grid));
    }

    pub(super) fn tree(&mut self, tree: ProofTree) {
        self.0.push(PagePart::Tree(tree));
    }

    pub fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// As text, with no table or tree wider than a window of so many columns.
    pub fn text_within(self, width: Option<usize>) -> String {
        let fitted = |part| match (part, width) {
            (PagePart::Grid(grid), Some(width)) => grid.within(width).into_iter().map(PagePart::Grid).collect(),
            (PagePart::Tree(tree), Some(width)) => vec![PagePart::Listing(tree.text(width))],
            (other, _) => vec![other],
        };
        Self(self.0.into_iter().flat_map(fitted).collect()).write(Format::Text)
    }

    pub fn write(&self, format: Format) -> String {
        let mut page = String::new();
        for (index, part) in self.0.iter().enumerate() {
            let text = match (part, format) {
                (PagePart::Heading(text), Format::Text) => markup::terminal(text),
                (PagePart::Heading(text), Format::Markdown) => format!("**{}**", prose(text, format)),
                #[cfg(not(target_family = "wasm"))]
                (PagePart::Heading(text), Format::Latex) => {
                    format!(r"\noindent\textbf{{{}}}\par\nopagebreak", prose(text, format))
                }
                #[cfg(not(target_family = "wasm"))]
                (PagePart::Sentence(text), Format::Latex) => format!(r"\noindent {}", prose(text, format)),
                (PagePart::Sentence(text), _) => prose(text, format),
                (PagePart::Code(text), _) => Cell::Code(text.clone()).write(format),
                (PagePart::Listing(text), Format::Text) => markup::terminal(text),
                (PagePart::Listing(text), Format::Markdown) => markup::markdown_listing(text),
                #[cfg(not(target_family = "wasm"))]
                (PagePart::Listing(text), Format::Latex) => super::latex::listing(text),
                (PagePart::Grid(grid), _) => grid.write(format),
                (PagePart::Tree(tree), Format::Text) => markup::terminal(&tree.text(TREE_COLUMNS)),
                (PagePart::Tree(tree), Format::Markdown) => markup::markdown_listing(&tree.text(TREE_COLUMNS)),
                #[cfg(not(target_family = "wasm"))]
                (PagePart::Tree(tree), Format::Latex) => super::latex::tree(tree),
            };
            page.push_str(match (index, part) {
                (0, _) => "",
                (_, PagePart::Code(_)) => " ",
                _ => "\n\n",
            });
            page.push_str(&text);
        }
        page + "\n"
    }
}

fn prose(text: &str, format: Format) -> String {
    if format == Format::Text {
        return markup::terminal(text);
    }
    let (mut written, mut rest) = (String::new(), text);
    while let Some((words, code, after)) = rest.splitn(3, '`').collect_tuple() {
        written += &Cell::from(words).write(format);
        written += &Cell::Code(code.to_owned()).write(format);
        rest = after;
    }
    // A backtick that has no partner is only a character.
    written + &Cell::from(rest).write(format)
}

impl Cell {
    fn write(&self, format: Format) -> String {
        match (self, format) {
            (Self::Plain(text) | Self::Code(text), Format::Text) => markup::terminal(text),
            (Self::Code(text), _) if text.is_empty() => String::new(),
            (Self::Plain(text), Format::Markdown) => markup::markdown(text),
            (Self::Code(text), Format::Markdown) => markup::markdown_code(text),
            #[cfg(not(target_family = "wasm"))]
            (_, Format::Latex) => super::latex::text(self),
        }
    }
}

/// One long cell does not push every other row that far apart.
const WIDEST_PADDING: usize = 100;

impl Grid {
    pub(super) fn has_header(&self) -> bool {
        self.header.iter().any(|cell| !cell.write(Format::Text).is_empty())
    }

    fn write(&self, format: Format) -> String {
        match format {
            Format::Text => self.text(),
            Format::Markdown => self.markdown(),
            #[cfg(not(target_family = "wasm"))]
            Format::Latex => super::latex::table(self),
        }
    }

    fn within(&self, width: usize) -> Vec<Self> {
        let rows = std::iter::once(&self.header).chain(&self.rows);
        let rows = rows
            .map(|row| row.iter().map(|cell| cell.write(Format::Text)).collect())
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
        let rows = self.padded(|cell| cell.write(Format::Text));
        let first = if self.has_header() { 0 } else { 1 };
        rows[first..]
            .iter()
            .map(|row| row.join("  ").trim_end().to_owned())
            .join("\n")
    }

    fn markdown(&self) -> String {
        let rows = self.padded(|cell| match cell {
            Cell::Plain(text) => markup::markdown(text),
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
