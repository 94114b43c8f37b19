//! Writes a table in LaTeX so that it fits the width of the text and can break across pages.
//!
//! A `tabular` does neither, and the packages that help may be missing. So each row is a `tabular` of its own, and all
//! have the same columns. Each column gets a least width and a share of the remaining room, which TeX computes. Columns
//! that do not fit follow in another table below, which repeats the first column. All widths here are in ems.

use std::fmt::Write;

use itertools::Itertools;

use super::words::{self, LatexWord, WIDEST_WORD};
use super::{Piece, mathematics, width_of};
use crate::report::{Cell, Grid};

/// The text of LaTeX's `article` is this wide at least, at any size of type.
const USUAL_TEXT_WIDTH: f64 = 32.0;
/// The `\quad` between two columns.
const GAP: f64 = 1.0;
/// A page cannot break inside a row, so a cell of more lines than about this goes on in the next row.
const MOST_LINES: f64 = 10.0;

struct Column {
    index: usize,
    /// The width that its longest cell needs to stay on one line.
    natural: f64,
    /// The width below which it is not squeezed.
    least: f64,
}

/// Columns that stand side by side. Where not all fit, the rest follow below, each band with the first column again.
struct Band<'a> {
    columns: Vec<&'a Column>,
    medium: Medium,
}

#[derive(Clone, Copy)]
pub(super) struct Medium {
    /// That of the text, at least.
    pub width: f64,
    pub sets_mathematics: bool,
}

/// A band in LaTeX, in parts that can be spread over several slides.
pub(super) struct WrittenBand {
    /// It opens a group, and has the header.
    pub opening: Piece,
    /// One for each row of the grid.
    pub rows: Vec<Piece>,
}

pub(super) const CLOSING: &str = r"\medskip}";

pub(super) fn table(grid: &Grid) -> String {
    let bands = written_bands(
        grid,
        Medium {
            width: USUAL_TEXT_WIDTH,
            sets_mathematics: false,
        },
    );
    let whole = |band: &WrittenBand| {
        std::iter::once(&band.opening)
            .chain(&band.rows)
            .map(|it| &it.latex)
            .join("")
            + CLOSING
    };
    bands.iter().map(whole).join("\n\n")
}

/// The width that the table needs if no cell is broken.
pub(super) fn natural_width(grid: &Grid) -> f64 {
    (0..grid.header.len())
        .map(|index| measure(grid, index).natural + GAP)
        .sum()
}

pub(super) fn written_bands(grid: &Grid, medium: Medium) -> Vec<WrittenBand> {
    let columns = (0..grid.header.len()).map(|index| measure(grid, index)).collect_vec();
    bands(&columns, medium).iter().map(|band| band.write(grid)).collect()
}

fn measure(grid: &Grid, index: usize) -> Column {
    /// One huge set must not take all the room from the other columns.
    const WIDEST_COLUMN: f64 = 50.0;
    let widths = std::iter::once(&grid.header)
        .chain(&grid.rows)
        .map(|row| width_of(&row[index]));
    let natural = widths.fold(0.0, f64::max).min(WIDEST_COLUMN);
    Column {
        index,
        natural,
        least: natural.min(WIDEST_WORD),
    }
}

fn bands(columns: &[Column], medium: Medium) -> Vec<Band<'_>> {
    let Some((first, others)) = columns.split_first() else {
        return Vec::new();
    };
    let mut bands = Vec::new();
    let mut band = Band {
        columns: vec![first],
        medium,
    };
    for column in others {
        if band.least_width() + GAP + column.least > medium.width {
            bands.push(band);
            band = Band {
                columns: vec![first],
                medium,
            };
        }
        band.columns.push(column);
    }
    bands.push(band);
    bands
}

impl Band<'_> {
    fn least_width(&self) -> f64 {
        self.columns.iter().map(|column| column.least + GAP).sum::<f64>() - GAP
    }

    /// How much wider than its least width the band would like to be.
    fn wanted_room(&self) -> f64 {
        self.columns.iter().map(|column| column.natural - column.least).sum()
    }

    /// The column's share of the room that the text has beyond the band's least width.
    fn share(&self, column: &Column) -> f64 {
        if column.natural > column.least {
            (column.natural - column.least) / self.wanted_room()
        } else {
            0.0
        }
    }

    fn write(&self, grid: &Grid) -> WrittenBand {
        let mut opening = Piece {
            latex: self.opening(),
            lines: 0.5,
        };
        if grid.has_header() {
            let header = self.rows(&grid.header).join(r"\tabularnewline ");
            _ = writeln!(opening.latex, r"\whilerow{{{header}\tabularnewline\hline}}\nopagebreak");
            opening.lines += self.lines(&grid.header);
        }
        let row = |cells: &Vec<Cell>| Piece {
            latex: self
                .rows(cells)
                .iter()
                .map(|row| format!("\\whilerow{{{row}}}\n"))
                .join(""),
            lines: self.lines(cells),
        };
        WrittenBand {
            opening,
            rows: grid.rows.iter().map(row).collect(),
        }
    }

    fn width_for(&self, column: &Column) -> f64 {
        let room = (self.medium.width - self.least_width()).min(self.wanted_room());
        column.least + self.share(column) * room
    }

    fn lines(&self, cells: &[Cell]) -> f64 {
        let lines = |column: &&Column| (width_of(&cells[column.index]) / (self.width_for(column) + 0.01)).ceil();
        self.columns.iter().map(lines).fold(1.0, f64::max)
    }

    /// Opens a group, and defines `\whilerow` in it.
    fn opening(&self) -> String {
        // Inside `\resizebox` or `\fbox`, the rows need a `\vbox` to stand below one another.
        let mut latex = String::from("\\par\\ifhmode\\vbox\\fi{%\n");
        // A `p` column calls `\sloppy` at the start of each cell.
        latex +=
            "\\parskip=0pt plus 1pt \\lineskip=0pt \\hyphenpenalty=10000 \\frenchspacing \\let\\sloppy\\raggedright\n";
        // The margin makes up for rounding.
        let (least, wanted) = (self.least_width() + 0.1, self.wanted_room());
        for smaller in [r"\footnotesize", r"\scriptsize", r"\tiny"] {
            _ = write!(latex, r"\ifdim\linewidth<{least:.2}em {smaller}\fi");
        }
        // `\dimen8` is the room that the columns share.
        _ = writeln!(latex, "\n\\dimen8=\\linewidth \\advance\\dimen8 by -{least:.2}em");
        _ = writeln!(latex, r"\ifdim\dimen8>{wanted:.2}em \dimen8={wanted:.2}em \fi");
        let column = |column: &&Column| match self.share(column) {
            0.0 => format!("p{{{:.2}em}}", column.least),
            share => format!(r"p{{\dimexpr{:.2}em+{share:.4}\dimen8\relax}}", column.least),
        };
        let columns = self.columns.iter().map(column).join(r"@{\quad}");
        _ = writeln!(
            latex,
            r"\def\whilerow#1{{\noindent\begin{{tabular}}[t]{{@{{}}{columns}@{{}}}}#1\end{{tabular}}\par}}"
        );
        latex
    }

    /// The band's part of one row of the grid. That takes several rows if a cell is tall.
    fn rows(&self, cells: &[Cell]) -> Vec<String> {
        let parts_in = |column: &&Column| match &cells[column.index] {
            Cell::Math(text) if self.medium.sets_mathematics => vec![mathematics::formula(text)],
            cell => parts(cell, self.width_for(column)),
        };
        let columns = self.columns.iter().map(parts_in).collect_vec();
        let height = columns.iter().map(Vec::len).max().unwrap_or(0);
        let row = |index: usize| {
            columns
                .iter()
                .map(|parts| parts.get(index).map_or("", String::as_str))
                .join(" & ")
        };
        (0..height).map(row).collect()
    }
}

/// The cell in parts of about `MOST_LINES` lines of the given width.
fn parts(cell: &Cell, line_width: f64) -> Vec<String> {
    let words = words::split(cell);
    let mut parts = Vec::new();
    let (mut start, mut lines) = (0, 0.0);
    for (index, LatexWord { latex, width, space }) in words.iter().enumerate() {
        lines += (space + width) / line_width;
        // A part ends after a fact, unless that is a long way off.
        let is_full = lines
            > if latex.ends_with(',') {
                MOST_LINES
            } else {
                1.5 * MOST_LINES
            };
        if is_full || index + 1 == words.len() {
            parts.push(words::join(cell, &words[start..=index]));
            (start, lines) = (index + 1, 0.0);
        }
    }
    parts
}
