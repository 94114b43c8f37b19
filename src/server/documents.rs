//! The open documents and their edits.

use super::{Server, convert, lsp};
use crate::db::Document;
use crate::ide::diagnostics::Diagnostic;
use crate::text::{Edit, LineIndex, TextRange, TextSize};

pub(super) struct OpenDocument {
    pub document: Document,
    pub version: i32,
    /// Counts the changes to the text and the settings, to tell whether a result is still current.
    pub revision: u64,
    /// The last slow diagnostics, moved along with the edits. They stay up until new ones are ready.
    pub slow: Vec<Diagnostic>,
    /// The database is started afresh when it has seen this many names.
    most_names: usize,
}

const SPARE_NAMES: usize = 2_000;

/// Revisions are unique across documents, so that work on a closed one cannot pass for work on its successor.
fn next_revision() -> u64 {
    static LAST: std::sync::atomic::AtomicU64 = std::sync::atomic::AtomicU64::new(0);
    LAST.fetch_add(1, std::sync::atomic::Ordering::Relaxed)
}

impl Server {
    pub(super) fn with_open<T>(&self, uri: &lsp::Uri, action: impl FnOnce(&mut OpenDocument) -> T) -> Option<T> {
        let mut entry = self.documents.get_mut(uri)?;
        Some(action(entry.get_mut().unwrap_or_else(std::sync::PoisonError::into_inner)))
    }

    pub(super) fn open(&self, item: lsp::TextDocumentItem) {
        self.forget(&item.uri);
        let most_names = SPARE_NAMES + item.text.len() / 8;
        let document = Document::new(item.text, self.flags.clone(), self.configuration().settings);
        let open =
            OpenDocument { document, version: item.version, revision: next_revision(), slow: Vec::new(), most_names };
        self.documents.insert(item.uri.clone(), open.into());
        self.diagnose(&item.uri);
    }

    /// Changes a document, if it is open, and then checks it again.
    pub(super) fn change(&self, uri: &lsp::Uri, change: impl FnOnce(&mut OpenDocument)) {
        let changed = self.with_open(uri, |open| {
            open.revision = next_revision();
            change(open);
        });
        match changed {
            Some(()) => self.diagnose(uri),
            None => tracing::warn!("ignoring a change to {uri}, which is not open"),
        }
    }

    /// Stops the work on a document and frees it.
    pub(super) fn forget(&self, uri: &lsp::Uri) {
        self.with_open(uri, |open| open.document.cancel_work());
        self.documents.remove(uri);
    }
}

impl OpenDocument {
    pub fn edit(
        &mut self,
        version: i32,
        changes: Vec<lsp::TextDocumentContentChangeEvent>,
        unit: crate::text::ColumnUnit,
    ) {
        use lsp::TextDocumentContentChangeEvent::{
            TextDocumentContentChangePartial, TextDocumentContentChangeWholeDocument,
        };

        self.document.cancel_work();
        let mut text = self.document.text().to_owned();
        for (index, change) in changes.into_iter().enumerate() {
            let edit = match change {
                TextDocumentContentChangeWholeDocument(whole) => Edit::between(&text, &whole.text),
                TextDocumentContentChangePartial(part) => {
                    let lines = if index == 0 { self.document.lines() } else { &LineIndex::new(&text) };
                    Edit::replace(convert::text_range(&text, lines, part.range, unit), part.text)
                }
            };
            text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
            self.slow.retain_mut(|diagnostic| follow(&mut diagnostic.range, &edit));
        }
        self.version = version;
        if self.document.names_seen() > self.most_names {
            self.most_names = SPARE_NAMES + text.len() / 2;
            self.document = self.document.with_text(text);
        } else {
            self.document.set_text(text);
        }
    }
}

/// Moves a range along with an edit, and tells whether any of it is left.
fn follow(range: &mut TextRange, edit: &Edit) -> bool {
    let new_end = edit.range.start() + TextSize::of(&edit.text);
    let after = |at: TextSize| new_end + at.checked_sub(edit.range.end()).unwrap_or_default();
    let start = if range.start() < edit.range.start() { range.start() } else { after(range.start()) };
    let end = if range.end() <= edit.range.start() { range.end() } else { after(range.end()) };
    *range = TextRange::new(start, end.max(start));
    !range.is_empty()
}
