//! A diagnostic with the lines of source that it is about.

use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};

use crate::db::Document;
use crate::ide::diagnostics::{Diagnostic, Severity};
use crate::report::markup;
use crate::text::{ColumnUnit, TextRange, TextSize, line_end, line_start, span};

/// A longer stretch is generated text, which no one wants quoted.
const MOST_BYTES: usize = 4_000;

/// With colour, which the output stream strips unless it is a terminal.
pub(super) fn render(name: &str, document: &Document, diagnostic: &Diagnostic) -> String {
    let text = document.text();
    let level = match diagnostic.code.severity() {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Information => Level::INFO,
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    let title = level
        .primary_title(markup::terminal(&diagnostic.message))
        .id(diagnostic.code.name());
    let lines_of = |range: TextRange| {
        span(
            line_start(text, range.start().into()),
            line_end(text, range.end().into()),
        )
    };
    let fits = |range: TextRange| usize::from(range.len()) <= MOST_BYTES;
    let own = lines_of(diagnostic.range);
    if !fits(own) {
        let at = document
            .lines()
            .position(text, diagnostic.range.start(), ColumnUnit::Character);
        let origin = Origin::path(name)
            .line(at.line as usize + 1)
            .char_column(at.column as usize + 1);
        return Renderer::styled().render(&[title.element(origin)]);
    }
    let near = diagnostic.related.iter().map(|(range, _)| lines_of(*range));
    let shown = near.fold(own, |shown, more| {
        if fits(shown.cover(more)) {
            shown.cover(more)
        } else {
            shown
        }
    });
    // A replacement character is longer than the control character that it hides.
    let quoted = markup::terminal_source(&text[shown]);
    let quoted_offset = |at: TextSize| {
        let characters = text[TextRange::new(shown.start(), at)].chars().count();
        quoted.chars().take(characters).map(char::len_utf8).sum::<usize>()
    };
    let local = |range: TextRange| quoted_offset(range.start())..quoted_offset(range.end());
    let related = diagnostic
        .related
        .iter()
        .filter(|(range, _)| shown.contains_range(*range));
    let snippet = Snippet::source(&quoted)
        .path(name)
        .line_start(document.line_number(shown.start()) as usize)
        .annotation(AnnotationKind::Primary.span(local(diagnostic.range)))
        .annotations(related.map(|(range, label)| {
            AnnotationKind::Context
                .span(local(*range))
                .label(markup::terminal(label))
        }));
    Renderer::styled().render(&[title.element(snippet)])
}
