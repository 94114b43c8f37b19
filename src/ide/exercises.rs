//! `while: expect` comments, which state a set for a block.

use super::blocks_in;
use super::diagnostics::subject;
use crate::db::Document;
use crate::ir::Point;
use crate::settings::{Directive, DirectiveKind};
use crate::syntax::Label;
use crate::text::{line_end, line_start, span};

/// The block with this number, or with this written name.
pub(crate) fn block_labelled(document: &Document, label: &str) -> Result<Point, String> {
    let found = match Label::new(label) {
        Label::Number(number) => document.labels().find(number),
        name => document.procedures().find_map(|located| {
            let node = located.map.labels.iter().find(|written| written.label == name)?.block?;
            Some(Point { procedure: located.id(), node })
        }),
    };
    found.ok_or_else(|| format!("no block has the label `{label}`"))
}

/// The block that an answer is about: the one with its label, or the first on its line.
pub(super) fn block_of(document: &Document, directive: &Directive) -> Result<Point, String> {
    let text = document.text();
    if let DirectiveKind::Expect { label: Some(label), .. } = directive.kind {
        return block_labelled(document, &text[label]);
    }
    let at = subject(document, directive).into();
    let on_line = blocks_in(document, span(line_start(text, at), line_end(text, at)));
    on_line
        .first()
        .copied()
        .ok_or_else(|| "there is no block on this line; name one, as in `expect lv in 3 = {x}`".to_owned())
}
