//! Writes a proof tree for the package ebproof, in parts that fit the page of an article.

use super::{Piece, text, width_of};
use crate::report::Cell;
use crate::report::proof_tree::{Measures, Part, ProofTree};

/// In hundredths of an em. A line of the class `article` holds 40 ems of `\footnotesize`.
const MEASURES: Measures = Measures {
    page: 4_000,
    gap: 150,
    text: width,
};

fn width(code: &str) -> usize {
    (100.0 * width_of(&Cell::Code(code.to_owned()))).ceil() as usize
}

pub(super) const NEEDS: &str = r"% This needs \usepackage{ebproof}.";

pub(super) fn parts(whole: &ProofTree) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for Part { name, tree } in whole.parts(&MEASURES) {
        let mut lines =
            Vec::from_iter(name.map(|it| format!(r"\noindent {} is\par\nopagebreak", text(&Cell::Code(it)))));
        lines.push(r"{\footnotesize\centering\begin{prooftree}".to_owned());
        let mut levels: Vec<f64> = Vec::new();
        // Each part lists an inference right after its premises, as ebproof's stack needs them.
        for inference in tree.0 {
            levels.push(1.0 + inference.premises.iter().map(|&it| levels[it]).fold(0.0, f64::max));
            let conclusion = text(&Cell::Code(inference.conclusion));
            lines.push(match inference.rule {
                Some(rule) => format!(
                    r"  \infer{{{}}}[{rule}]{{\mbox{{{conclusion}}}}}",
                    inference.premises.len()
                ),
                None => format!(r"  \hypo{{\mbox{{{conclusion}}}}}"),
            });
        }
        lines.push(r"\end{prooftree}\par\medskip}".to_owned());
        pieces.push(Piece {
            latex: lines.join("\n"),
            lines: 2.0 + 1.4 * levels.last().unwrap_or(&0.0),
        });
    }
    pieces
}
