//! The open documents and their edits.

use std::sync::Arc;

use super::configuration::Pull;
use super::positions::Positions;
use super::shown::ShownResults;
use super::tokens::SentTokens;
use super::{Server, lsp};

use ide::db::Document;
use ide::definition_files::DefinitionFile;
use ide::editor_settings::{Configuration, Layer};
use syntax::settings::Naming;

pub(super) struct OpenDocument {
    pub document: Document,
    pub version: i32,
    pub shown: ShownResults,
    pub sent_tokens: SentTokens,
    /// The settings that the editor has for this document only.
    pub own_layer: Layer,
    /// What all the layers together say.
    pub configuration: Configuration,
    pub definitions: Vec<LoadedDefinition>,
    /// The database is started afresh when it has seen this many names.
    most_names: usize,
}

/// A definition that a program uses, and the setting or comment that names it.
pub(super) struct LoadedDefinition {
    pub naming: Naming,
    pub file: Arc<DefinitionFile>,
}

/// How many names half-typed words may leave in the database of even the shortest file.
const SPARE_NAMES: usize = 2_000;

impl Server {
    pub(super) fn with_open<T>(&self, uri: &lsp::Uri, action: impl FnOnce(&mut OpenDocument) -> T) -> Option<T> {
        let mut entry = self.documents.get_mut(uri)?;
        Some(action(
            entry.get_mut().unwrap_or_else(std::sync::PoisonError::into_inner),
        ))
    }

    pub(super) fn open(&self, item: lsp::TextDocumentItem) {
        self.forget(&item.uri);
        let most_names = SPARE_NAMES + item.text.len() / 8;
        let own_layer = Layer::default();
        self.find_config_file(&item.uri);
        let configuration = self.configuration(&item.uri, &own_layer);
        let document = Document::new(item.text, self.flags.clone(), configuration.settings.clone());
        let mut open = OpenDocument {
            definitions: Vec::new(),
            document,
            version: item.version,
            shown: ShownResults::default(),
            sent_tokens: SentTokens::default(),
            own_layer,
            configuration,
            most_names,
        };
        self.find_definitions(&item.uri, &mut open);
        self.documents.insert(item.uri.clone(), open.into());
        self.check_hinted_name();
        self.diagnose(&item.uri);
        self.pull_configuration(Pull::Documents, vec![item.uri]);
    }

    /// Changes a document, if it is open, and then checks it again.
    pub(super) fn change(&self, uri: &lsp::Uri, change: impl FnOnce(&mut OpenDocument)) {
        let change = |open: &mut OpenDocument| {
            change(open);
            // Another definition changes every hint, and an editor would ask again only for those near the edit.
            if self.find_definitions(uri, open) {
                self.refresh_views();
            }
        };
        match self.with_open(uri, change) {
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
        unit: base::text::ColumnUnit,
    ) {
        self.document.cancel_work();
        let positions = Positions {
            text: self.document.text(),
            lines: self.document.lines(),
            unit,
        };
        let text = positions.changed(changes, |edit| self.shown.follow(edit));
        self.version = version;
        if self.document.names_seen() > self.most_names {
            self.most_names = SPARE_NAMES + text.len() / 2;
            self.document.start_afresh(text);
        } else {
            self.document.set_text(text);
        }
    }
}
