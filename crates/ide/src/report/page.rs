//! A page of headings, sentences, tables and proof trees, which can be written as text, Markdown, LaTeX or slides.

use serde::Serialize;

use super::Grid;
use super::page_part::PagePart;
use super::proof_tree::ProofTree;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Markdown,
    /// Only the command line writes it, and its tables of letters would make the playground's download larger.
    #[cfg(not(target_family = "wasm"))]
    Latex,
    /// Frames for LaTeX's class `beamer`.
    #[cfg(not(target_family = "wasm"))]
    Beamer,
}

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

    pub(super) fn caption(&mut self, text: impl Into<String>) {
        self.0.push(PagePart::Caption(text.into()));
    }

    pub fn without_captions(mut self) -> Self {
        self.0.retain(|part| !matches!(part, PagePart::Caption(_)));
        self
    }

    pub(super) fn steps(&mut self, grid: Grid) {
        self.0.push(PagePart::Steps(grid));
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
            (PagePart::Grid(grid) | PagePart::Steps(grid), Some(width)) => {
                grid.within(width).into_iter().map(PagePart::Grid).collect()
            }
            (PagePart::Tree(tree), Some(width)) => vec![PagePart::Listing(tree.text(width))],
            (other, _) => vec![other],
        };
        Self(self.0.into_iter().flat_map(fitted).collect()).write(Format::Text)
    }

    pub fn write(&self, format: Format) -> String {
        let write: fn(&PagePart) -> String = match format {
            Format::Text => PagePart::text,
            Format::Markdown => PagePart::markdown,
            #[cfg(not(target_family = "wasm"))]
            Format::Latex => super::latex::part,
            #[cfg(not(target_family = "wasm"))]
            Format::Beamer => return super::latex::frames(&self.0),
        };
        let mut page = String::new();
        for (index, part) in self.0.iter().enumerate() {
            page.push_str(match (index, part) {
                (0, _) => "",
                (_, PagePart::Code(_)) => " ",
                _ => "\n\n",
            });
            page.push_str(&write(part));
        }
        page + "\n"
    }
}
