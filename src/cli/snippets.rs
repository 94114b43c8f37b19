//! A diagnostic with the lines of source that it is about.

use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};
use base::text::{ColumnUnit, LineIndex, TextRange, TextSize, line_end, line_start, span};
use ide::db::Document;
use ide::diagnostics::{Diagnostic, Severity};
use ide::report::markup;
use syntax::settings::config::Mistake;

use crate::disk::ConfigFile;

/// A longer stretch is generated text, which no one wants quoted.
const MOST_BYTES: usize = 4_000;

/// What is said about a place in a program or in a `while.toml`.
struct Remark<'a> {
    severity: Severity,
    code: &'a str,
    message: &'a str,
    range: TextRange,
    related: &'a [(TextRange, String)],
}

/// With colour, which the output stream strips unless it is a terminal.
pub(super) fn render(name: &str, document: &Document, diagnostic: &Diagnostic) -> String {
    render_in(name, document.text(), document.lines(), diagnostic)
}

pub(super) fn render_in(name: &str, text: &str, lines: &LineIndex, diagnostic: &Diagnostic) -> String {
    let remark = Remark {
        severity: diagnostic.severity,
        code: diagnostic.code.name(),
        message: &diagnostic.message,
        range: diagnostic.range,
        related: &diagnostic.related,
    };
    quote(name, text, lines, &remark)
}

pub(super) fn render_mistakes(name: &str, file: &ConfigFile) -> Vec<String> {
    let lines = LineIndex::new(file.text());
    let mut rendered = Vec::new();
    for mistake in &file.config.mistakes {
        let remark = Remark {
            severity: Severity::Error,
            code: Mistake::CODE,
            message: &mistake.message,
            range: mistake.range,
            related: &[],
        };
        rendered.push(quote(name, file.text(), &lines, &remark));
    }
    rendered
}

fn quote(name: &str, text: &str, lines: &LineIndex, remark: &Remark) -> String {
    let level = match remark.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Information => Level::INFO,
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    let title = level.primary_title(markup::terminal(remark.message)).id(remark.code);
    let lines_of = |range: TextRange| {
        span(
            line_start(text, range.start().into()),
            line_end(text, range.end().into()),
        )
    };
    let fits = |range: TextRange| usize::from(range.len()) <= MOST_BYTES;
    let own = lines_of(remark.range);
    // A file that could not be read has nothing to quote.
    if !fits(own) || text.is_empty() {
        let at = lines.position(text, remark.range.start(), ColumnUnit::Character);
        let origin = Origin::path(name)
            .line(at.line as usize + 1)
            .char_column(at.column as usize + 1);
        return Renderer::styled().render(&[title.element(origin)]);
    }
    let near = remark.related.iter().map(|(range, _)| lines_of(*range));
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
    let related = remark.related.iter().filter(|(range, _)| shown.contains_range(*range));
    let snippet = Snippet::source(&quoted)
        .path(name)
        .line_start(lines.line_number(shown.start()) as usize)
        .annotation(AnnotationKind::Primary.span(local(remark.range)))
        .annotations(related.map(|(range, label)| {
            AnnotationKind::Context
                .span(local(*range))
                .label(markup::terminal(label))
        }));
    Renderer::styled().render(&[title.element(snippet)])
}
