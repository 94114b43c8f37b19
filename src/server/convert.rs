//! Converts byte offsets and plain types to LSP's, and leaves out what the client does not support.

use base::text::{ColumnUnit, Edits, LineIndex, TextRange, TextSize};
use ide::annotations::hints::HintSettings;
use ide::db::Document;
use ide::diagnostics::{Diagnostic, Severity};
use ide::editor_settings::HintChoices;
use ide::report::{Format, Page};
use syntax::settings::config::Mistake;

use super::capabilities::Capabilities;
use super::lsp;
use super::positions::Positions;
use super::shown::ShownResults;
use super::tokens::SentTokens;
use crate::disk::ConfigFile;

/// A document at one version, and all else that an answer depends on.
pub(super) struct Snapshot {
    pub document: Document,
    pub uri: lsp::Uri,
    pub version: i32,
    /// What the client can do.
    pub can: Capabilities,
    pub hint_choices: HintChoices,
    pub shown: ShownResults,
    pub sent_tokens: SentTokens,
}

/// The diagnostics of a `while.toml`.
pub(super) fn config_diagnostics(file: &ConfigFile, unit: ColumnUnit) -> Vec<lsp::Diagnostic> {
    let lines = LineIndex::new(file.text());
    let positions = Positions {
        text: file.text(),
        lines: &lines,
        unit,
    };
    let diagnostic = |mistake: &Mistake| lsp::Diagnostic {
        range: positions.range(mistake.range),
        severity: Some(lsp::DiagnosticSeverity::Error),
        code: Some(lsp::Code::String(Mistake::CODE.to_owned())),
        source: Some("while".to_owned()),
        message: lsp::Message::String(mistake.message.clone()),
        tags: None,
        related_information: None,
        code_description: None,
        data: None,
    };
    file.config.mistakes.iter().map(diagnostic).collect()
}

impl Snapshot {
    pub fn positions(&self) -> Positions<'_> {
        Positions {
            text: self.document.text(),
            lines: self.document.lines(),
            unit: self.can.unit(),
        }
    }

    pub fn offset(&self, position: lsp::Position) -> TextSize {
        self.positions().offset(position)
    }

    pub fn text_range(&self, range: lsp::Range) -> TextRange {
        self.positions().text_range(range)
    }

    pub fn position(&self, at: TextSize) -> lsp::Position {
        self.positions().position(at)
    }

    pub fn range(&self, range: TextRange) -> lsp::Range {
        self.positions().range(range)
    }

    /// To find out which analysis is hinted can take solving it, so only those who need that ask.
    pub fn hints(&self) -> HintSettings {
        self.hint_choices.for_document(&self.document)
    }

    pub fn location(&self, range: TextRange) -> lsp::Location {
        lsp::Location {
            uri: self.uri.clone(),
            range: self.range(range),
        }
    }

    pub fn diagnostic(&self, diagnostic: &Diagnostic) -> lsp::Diagnostic {
        let related = diagnostic
            .related
            .iter()
            .map(|(range, message)| lsp::DiagnosticRelatedInformation {
                location: self.location(*range),
                message: message.clone(),
            });
        lsp::Diagnostic {
            related_information: (self.can.related_information && !diagnostic.related.is_empty())
                .then(|| related.collect()),
            ..plain_diagnostic(self.positions(), self.can, diagnostic)
        }
    }

    pub fn text_edits(&self, edits: &Edits) -> Vec<lsp::TextEdit> {
        let touching = itertools::Itertools::coalesce(edits.iter().cloned(), |left, right| {
            match left.range.end() == right.range.start() {
                // Clients differ in how they order edits that touch, so those go as one.
                true => Ok(base::text::Edit::replace(
                    left.range.cover(right.range),
                    left.text + &right.text,
                )),
                false => Err((left, right)),
            }
        });
        touching
            .map(|edit| lsp::TextEdit {
                range: self.range(edit.range),
                new_text: edit.text,
            })
            .collect()
    }

    /// Carries the version where the client allows it, so that a stale edit is never applied.
    pub fn workspace_edit(&self, edits: &Edits) -> lsp::WorkspaceEdit {
        let (uri, edits) = (self.uri.clone(), self.text_edits(edits));
        if !self.can.versioned_edits {
            return lsp::WorkspaceEdit {
                changes: Some([(uri, edits)].into()),
                ..Default::default()
            };
        }
        let text_document_identifier = lsp::TextDocumentIdentifier { uri };
        let text_document = lsp::OptionalVersionedTextDocumentIdentifier {
            version: Some(self.version),
            text_document_identifier,
        };
        let change = lsp::TextDocumentEdit {
            text_document,
            edits: edits.into_iter().map(lsp::Edit::TextEdit).collect(),
        };
        lsp::WorkspaceEdit {
            document_changes: Some(vec![lsp::DocumentChange::TextDocumentEdit(change)]),
            ..Default::default()
        }
    }
}

/// Without its related places.
pub(super) fn plain_diagnostic(positions: Positions, can: Capabilities, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    lsp::Diagnostic {
        range: positions.range(diagnostic.range),
        severity: Some(match diagnostic.severity {
            Severity::Error => lsp::DiagnosticSeverity::Error,
            Severity::Warning => lsp::DiagnosticSeverity::Warning,
            Severity::Information => lsp::DiagnosticSeverity::Information,
            Severity::Hint => lsp::DiagnosticSeverity::Hint,
        }),
        code: Some(lsp::Code::String(diagnostic.code.name().to_owned())),
        source: Some("while".to_owned()),
        message: lsp::Message::String(diagnostic.message.clone()),
        tags: (can.unnecessary_tag && diagnostic.code.marks_useless_code())
            .then(|| vec![lsp::DiagnosticTag::Unnecessary]),
        related_information: None,
        code_description: None,
        data: None,
    }
}

pub(super) fn hover(positions: Positions, can: Capabilities, (range, page): (TextRange, Page)) -> lsp::Hover {
    let (kind, format) = match can.markdown_hover {
        true => (lsp::MarkupKind::Markdown, Format::Markdown),
        false => (lsp::MarkupKind::PlainText, Format::Text),
    };
    lsp::Hover {
        contents: lsp::Contents::MarkupContent(lsp::MarkupContent {
            kind,
            value: page.write(format),
        }),
        range: Some(positions.range(range)),
    }
}
