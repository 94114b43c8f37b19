//! Writes a proof tree for the package ebproof, in parts that fit the page of an article.

use super::{text, words};
use crate::report::Cell;
use crate::report::proof_tree::{Measures, Part, ProofTree};

/// In hundredths of an em. A line of the class `article` holds 40 ems of `\footnotesize`.
const MEASURES: Measures = Measures {
    page: 4_000,
    gap: 150,
    text: width,
};

fn width(code: &str) -> usize {
    let ems: f64 = words::split(&Cell::Code(code.to_owned()))
        .iter()
        .map(|it| it.space + it.width)
        .sum();
    (100.0 * ems).ceil() as usize
}

pub(in crate::report) fn tree(whole: &ProofTree) -> String {
    let mut lines = vec![r"% This needs \usepackage{ebproof}.".to_owned()];
    for Part { name, tree } in whole.parts(&MEASURES) {
        lines.extend(name.map(|it| format!(r"\noindent {} is\par\nopagebreak", text(&Cell::Code(it)))));
        lines.push(r"{\footnotesize\centering\begin{prooftree}".to_owned());
        // Each part lists an inference right after its premises, as ebproof's stack needs them.
        for inference in tree.0 {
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
    }
    lines.join("\n")
}
