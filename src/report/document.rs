//! A page of headings, sentences and tables, which can be written as text, Markdown or LaTeX.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::markup;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Text,
    Markdown,
    Latex,
}

#[derive(Clone, Debug)]
pub(crate) enum Cell {
    Plain(String),
    Code(String),
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::Plain(text.into())
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Grid {
    pub header: Vec<Cell>,
    pub rows: Vec<Vec<Cell>>,
}

#[derive(Clone, Debug)]
enum Part {
    Heading(String),
    /// What stands between backticks in it is code.
    Sentence(String),
    Code(String),
    Grid(Grid),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Page(Vec<Part>);

impl FromIterator<Page> for Page {
    fn from_iter<I: IntoIterator<Item = Page>>(pages: I) -> Self {
        Self(pages.into_iter().flat_map(|page| page.0).collect())
    }
}

impl Page {
    pub fn heading(&mut self, text: impl Into<String>) {
        self.0.push(Part::Heading(text.into()));
    }

    pub fn sentence(&mut self, text: impl Into<String>) {
        self.0.push(Part::Sentence(text.into()));
    }

    /// A piece of the program, after a few words that introduce it.
    pub fn code(&mut self, text: impl Into<String>) {
        self.0.push(Part::Code(text.into()));
    }

    pub fn grid(&mut self, grid: Grid) {
        self.0.push(Part::Grid(grid));
    }

    pub fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn write(&self, format: Format) -> String {
        let mut page = String::new();
        for (index, part) in self.0.iter().enumerate() {
            let text = match (part, format) {
                (Part::Heading(text), Format::Text) => markup::terminal(text),
                (Part::Heading(text), Format::Markdown) => format!("**{}**", prose(text, format)),
                (Part::Heading(text), Format::Latex) => format!(r"\noindent\textbf{{{}}}", prose(text, format)),
                (Part::Sentence(text), Format::Latex) => format!(r"\noindent {}", prose(text, format)),
                (Part::Sentence(text), _) => prose(text, format),
                (Part::Code(text), _) => Cell::Code(text.clone()).write(format),
                (Part::Grid(grid), _) => grid.write(format),
            };
            page.push_str(match (index, part) {
                (0, _) => "",
                (_, Part::Code(_)) => " ",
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
    let cell = |(index, piece): (usize, &str)| if index % 2 == 0 { piece.into() } else { Cell::Code(piece.to_owned()) };
    text.split('`').enumerate().map(|piece| cell(piece).write(format)).collect()
}

impl Cell {
    fn write(&self, format: Format) -> String {
        match (self, format) {
            (Self::Plain(text) | Self::Code(text), Format::Text) => markup::terminal(text),
            (Self::Code(text), _) if text.is_empty() => String::new(),
            (Self::Plain(text), Format::Markdown) => markup::markdown(text),
            (Self::Code(text), Format::Markdown) => markup::markdown_code(text),
            (Self::Plain(text), Format::Latex) => markup::latex(text),
            (Self::Code(text), Format::Latex) => format!(r"\texttt{{{}}}", markup::latex(text)),
        }
    }
}

/// One long cell does not push every other row that far apart.
const WIDEST_PADDING: usize = 100;

impl Grid {
    pub fn new(header: impl IntoIterator<Item = impl Into<Cell>>) -> Self {
        Self { header: header.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    /// Columns are padded in every format, so that the source reads well too.
    fn write(&self, format: Format) -> String {
        let cell = |cell: &Cell| match (cell, format) {
            (Cell::Code(_), Format::Markdown) => cell.write(format).replace('|', r"\|"),
            _ => cell.write(format),
        };
        let has_header = self.header.iter().any(|cell| !cell.write(Format::Text).is_empty());
        let header = std::iter::once(&self.header).filter(|_| has_header || format == Format::Markdown);
        let rows = header.chain(&self.rows).map(|row| row.iter().map(cell).collect_vec()).collect_vec();
        let widest = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0).min(WIDEST_PADDING);
        let widths = (0..self.header.len()).map(widest).collect_vec();
        let pad =
            |(text, &width): (&String, &usize)| format!("{text}{}", " ".repeat(width.saturating_sub(text.width())));
        let padded = |row: &Vec<String>, between: &str| row.iter().zip(&widths).map(pad).join(between);
        let mut lines = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            lines.push(match format {
                Format::Text => padded(row, "  ").trim_end().to_owned(),
                Format::Markdown => format!("| {} |", padded(row, " | ")),
                Format::Latex => format!(r"{} \\", padded(row, " & ")),
            });
            match format {
                Format::Markdown if index == 0 => {
                    lines.push(format!("|{}|", widths.iter().map(|it| format!(":{}", "-".repeat(it + 1))).join("|")))
                }
                Format::Latex if index == 0 && has_header => lines.push(r"\hline".to_owned()),
                _ => {}
            }
        }
        match format {
            Format::Latex => {
                format!(
                    "\\noindent\\begin{{tabular}}{{{}}}\n{}\n\\end{{tabular}}",
                    "l".repeat(widths.len()),
                    lines.join("\n")
                )
            }
            _ => lines.join("\n"),
        }
    }
}
