//! Writes text and tables as LaTeX that plain pdfLaTeX can set, with no package. Only proof trees need one.

mod glyphs;
mod table;
mod tree;
mod words;

pub(super) use table::table;
pub(super) use tree::tree;

use base::text::width;

use super::Cell;

/// The cell as running text.
pub(super) fn text(cell: &Cell) -> String {
    words::join(cell, &words::split(cell))
}

/// Each line is a paragraph that keeps its indentation, and that hangs if it has to be broken.
pub(super) fn listing(code: &str) -> String {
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
