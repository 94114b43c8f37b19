//! Writes pages and graphs as LaTeX that plain pdfLaTeX can set. Only proof trees, slides and graphs need a package.

mod frames;
mod glyphs;
mod layers;
mod mathematics;
mod table;
mod tikz;
mod tree;
mod words;

pub(super) use frames::frames;

use base::text::width;
use itertools::Itertools;

use super::Cell;
use super::page_part::{PagePart, prose};

pub(super) fn part(part: &PagePart) -> String {
    match part {
        PagePart::Caption(heading) | PagePart::Heading(heading) => {
            format!(r"\noindent\textbf{{{}}}\par\nopagebreak", prose(heading, text))
        }
        // The spaces of code do not stretch, so a line of it cannot be justified.
        PagePart::Sentence(sentence) if sentence.contains('`') => {
            format!(r"{{\raggedright\noindent {}\par}}", prose(sentence, text))
        }
        PagePart::Sentence(sentence) => format!(r"\noindent {}", prose(sentence, text)),
        PagePart::Code(code) => text(&Cell::Code(code.clone())),
        PagePart::Listing(code) => listing(code),
        PagePart::Grid(grid) | PagePart::Steps(grid) => table::table(grid),
        PagePart::Tree(whole) => format!(
            "{}\n{}",
            tree::NEEDS,
            tree::parts(whole).iter().map(|it| &it.latex).join("\n")
        ),
    }
}

/// Some LaTeX, and about how many lines of text it is high.
struct Piece {
    latex: String,
    lines: f64,
}

/// In ems, if it stays on one line.
fn width_of(cell: &Cell) -> f64 {
    words::split(cell).iter().map(|word| word.space + word.width).sum()
}

/// Sets the material in a box, and makes that smaller if it is wider than the line or higher than this share of the page.
fn shrunk_to_fit(material: &str, height: f64) -> String {
    let steps = [
        format!("\\sbox0{{{material}}}%"),
        r"\ifdim\wd0>\linewidth\sbox0{\resizebox{0.999\linewidth}{!}{\usebox0}}\fi".to_owned(),
        format!(
            r"\ifdim\dimexpr\ht0+\dp0\relax>{height}\textheight\sbox0{{\resizebox*{{!}}{{{height}\textheight}}{{\usebox0}}}}\fi"
        ),
        r"\usebox0".to_owned(),
    ];
    format!("\\noindent{{{}}}", steps.join("\n"))
}

/// The cell as running text.
fn text(cell: &Cell) -> String {
    words::join(cell, &words::split(cell))
}

/// Each line is a paragraph that keeps its indentation, and that hangs if it has to be broken.
fn listing(code: &str) -> String {
    let mut written = String::from(r"{\raggedright\setlength{\parskip}{0pt}");
    for line in code.lines().filter(|line| !line.trim().is_empty()) {
        // The strokes of a drawn tree count as indentation.
        let code = line.trim_start_matches(|it: char| it.is_whitespace() || "│├└─".contains(it));
        // A letter of the typewriter font is about half an em wide.
        let indent = f64::from(width(&line[..line.len() - code.len()]).min(40)) / 2.0;
        let (line, hang) = (text(&Cell::Code(code.trim_end().to_owned())), indent + 2.0);
        written += &format!("\n\\noindent\\hangindent={hang}em\\hspace*{{{indent}em}}{line}\\par");
    }
    written + "}"
}
