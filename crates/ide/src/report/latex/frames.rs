//! Spreads a page over slides, which are frames of LaTeX's class Beamer.
//!
//! Each frame is filled until the estimated height of the next piece does not fit. The estimates can be wrong, and the
//! theme is not known, so TeX then measures each frame's body and shrinks it if it must.

use base::text::abbreviate;
use itertools::Itertools;

use super::table::{self, Medium};
use super::{Piece, listing, part, shrunk_to_fit, text, tree, width_of};
use crate::report::page_part::{PagePart, prose};
use crate::report::{Cell, Grid};

/// The room under the title of a frame of 4:3, in ems and lines of `\footnotesize`.
const FRAME_WIDTH: f64 = 35.0;
const FRAME_LINES: f64 = 17.0;
/// A body of this width is shrunk to about `\scriptsize`. A wider table has its cells broken instead.
const WIDEST_BODY: f64 = 43.0;
/// Of the frame's height. The rest is for a title of up to three lines.
const BODY_HEIGHT: f64 = 0.74;

#[derive(Default)]
struct Slides {
    written: Vec<String>,
    title: String,
    /// The frame that is being filled, its width and its height.
    body: String,
    width: f64,
    lines: f64,
}

pub(in crate::report) fn frames(parts: &[PagePart]) -> String {
    let mut slides = Slides::default();
    let headings = parts
        .iter()
        .filter(|it| matches!(it, PagePart::Caption(_) | PagePart::Heading(_)))
        .count();
    for (index, next) in parts.iter().enumerate() {
        let is_after_heading = matches!(parts[..index].last(), Some(PagePart::Heading(_)));
        match next {
            PagePart::Caption(title) => slides.start(title),
            PagePart::Heading(title) if headings == 1 && index == 0 => slides.start(title),
            PagePart::Heading(words) => {
                // It must not be the last thing on its frame.
                slides.make_room(7.0, FRAME_WIDTH);
                slides.add_text(part(next), &Cell::from(words));
            }
            PagePart::Sentence(words) | PagePart::Code(words) => {
                slides.add_text(part(next) + r"\par\smallskip", &Cell::from(words))
            }
            PagePart::Listing(code) => slides.add_listing(code),
            PagePart::Grid(grid) | PagePart::Steps(grid) => {
                slides.add_table(grid, matches!(next, PagePart::Steps(_)), is_after_heading)
            }
            PagePart::Tree(whole) => {
                slides.written.push(tree::NEEDS.to_owned());
                tree::parts(whole)
                    .into_iter()
                    .for_each(|piece| slides.add(piece, WIDEST_BODY));
            }
        }
    }
    slides.end_frame();
    slides.written.join("\n\n") + "\n"
}

/// A wider body is shrunk more, so it can have more lines.
fn lines_at(width: f64) -> f64 {
    FRAME_LINES * width.max(FRAME_WIDTH) / FRAME_WIDTH
}

impl Slides {
    fn start(&mut self, title: &str) {
        self.end_frame();
        title.clone_into(&mut self.title);
    }

    fn has_room(&self, lines: f64, width: f64) -> bool {
        self.lines + lines <= lines_at(self.width.max(width))
    }

    fn make_room(&mut self, lines: f64, width: f64) {
        if !self.has_room(lines, width) {
            self.end_frame();
        }
    }

    fn push(&mut self, latex: &str, lines: f64, width: f64) {
        self.body += latex;
        self.lines += lines;
        self.width = self.width.max(width);
    }

    fn add(&mut self, piece: Piece, width: f64) {
        self.make_room(piece.lines, width);
        self.push(&(piece.latex + "\n"), piece.lines, width);
    }

    fn add_text(&mut self, latex: String, words: &Cell) {
        self.add(
            Piece {
                latex,
                lines: (width_of(words) / FRAME_WIDTH).ceil() + 0.3,
            },
            FRAME_WIDTH,
        );
    }

    fn add_listing(&mut self, code: &str) {
        let width_of_line = |line: &str| width_of(&Cell::Code(line.to_owned()));
        let width = code
            .lines()
            .map(width_of_line)
            .fold(FRAME_WIDTH, f64::max)
            .min(WIDEST_BODY);
        for line in code.lines().filter(|it| !it.trim().is_empty()) {
            self.add(
                Piece {
                    latex: listing(line),
                    lines: (width_of_line(line) / width).ceil(),
                },
                width,
            );
        }
    }

    /// A table starts a new frame if it does not fit the rest of this one. One that is cut repeats its header.
    fn add_table(&mut self, grid: &Grid, is_revealed: bool, is_after_heading: bool) {
        let width = table::natural_width(grid).clamp(FRAME_WIDTH, WIDEST_BODY);
        for mut band in table::written_bands(
            grid,
            Medium {
                width,
                sets_mathematics: true,
            },
        ) {
            band.opening.latex += "\\vskip1.5pt\n";
            if self.lines > 3.0 && !is_after_heading {
                self.make_room(
                    band.opening.lines + band.rows.iter().map(|it| it.lines).sum::<f64>(),
                    width,
                );
            }
            self.push(&band.opening.latex, band.opening.lines, width);
            let (mut rows_here, mut overlay) = (0, 0);
            for (row, cells) in band.rows.iter().zip(&grid.rows) {
                if rows_here > 0 && !self.has_room(row.lines, width) {
                    self.body += table::CLOSING;
                    self.end_frame();
                    self.push(&band.opening.latex, band.opening.lines, width);
                    (rows_here, overlay) = (0, 0);
                }
                if rows_here == 0 || !cells[0].text().is_empty() {
                    overlay += 1;
                }
                rows_here += 1;
                if is_revealed {
                    self.push(
                        &format!("\\uncover<{overlay}->{{%\n{}}}\n", row.latex.trim_end()),
                        row.lines,
                        width,
                    );
                } else {
                    self.push(&row.latex, row.lines, width);
                }
            }
            self.body += table::CLOSING;
            self.body += "\n";
        }
    }

    fn end_frame(&mut self) {
        if self.body.is_empty() {
            return;
        }
        let (title, subtitle) = self.title.split_once(": ").unwrap_or((&self.title, ""));
        let titles = [
            ("frametitle", abbreviate(title, 60)),
            ("framesubtitle", abbreviate(subtitle, 170)),
        ];
        let mut titles = titles
            .iter()
            .filter(|(_, it)| !it.is_empty())
            .map(|(command, it)| format!("\\{command}{{{}}}\n", prose(it, text)));
        let (body, width) = (std::mem::take(&mut self.body), self.width.max(FRAME_WIDTH));
        let page = format!(
            "\\footnotesize\\begin{{minipage}}{{{width:.1}em}}\\raggedright\n{}\n\\end{{minipage}}",
            body.trim_end()
        );
        // Only a fragile frame can define a command with parameters, as a table does.
        self.written.push(format!(
            "\\begin{{frame}}[fragile]\n{}{}\n\\end{{frame}}",
            titles.join(""),
            shrunk_to_fit(&page, BODY_HEIGHT)
        ));
        (self.width, self.lines) = (0.0, 0.0);
    }
}
