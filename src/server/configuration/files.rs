//! Keeps track of the `while.toml` of each open document, and publishes the mistakes in it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use base::text::ColumnUnit;
use rustc_hash::FxHashMap;
use syntax::settings::Settings;

use crate::disk::{self, ConfigFile, ConfigSearch};
use crate::server::{convert, diagnostics, lsp, uris};

/// The files that open documents use, as they were at the last poll.
#[derive(Default)]
pub(super) struct ConfigFiles {
    files: BTreeMap<PathBuf, WatchedFile>,
    file_of: FxHashMap<lsp::Uri, PathBuf>,
}

struct WatchedFile {
    uri: lsp::Uri,
    file: ConfigFile,
}

/// What one poll of the disk has found.
#[derive(Default)]
pub(super) struct ConfigChanges {
    pub has_changed: bool,
    /// A sentence for each file that is broken when it is first used. Nobody is likely to be looking at that file.
    pub warnings: Vec<String>,
}

impl ConfigFiles {
    pub fn settings_of(&self, document: &lsp::Uri) -> Settings {
        let Some(WatchedFile { file, .. }) = self.file_of.get(document).and_then(|path| self.files.get(path)) else {
            return Settings::default();
        };
        Settings {
            broken_source: file.is_broken().then(|| file.path.display().to_string()),
            ..file.config.settings.clone()
        }
    }

    /// Finds and reads the file of each of these documents, and forgets all others.
    pub fn poll(&mut self, search: &ConfigSearch, documents: &[lsp::Uri], unit: ColumnUnit) -> ConfigChanges {
        let file_of = find_all(search, documents);
        let mut changes = ConfigChanges {
            has_changed: file_of != self.file_of,
            warnings: Vec::new(),
        };
        let mut earlier = std::mem::take(&mut self.files);
        for (document, path) in &file_of {
            if self.files.contains_key(path) {
                continue;
            }
            let contents = disk::read_regular(path);
            let watched = match earlier.remove(path) {
                Some(old) if old.file.contents == contents => old,
                old => {
                    let file = ConfigFile::new(path.clone(), contents);
                    if old.is_none() {
                        changes.warnings.extend(warning(&file));
                    }
                    changes.has_changed = true;
                    let uri = old.map_or_else(|| uris::uri_of(path, document), |old| old.uri);
                    diagnostics::publish(&uri, None, convert::config_diagnostics(&file, unit));
                    WatchedFile { uri, file }
                }
            };
            self.files.insert(path.clone(), watched);
        }
        for unused in earlier.values() {
            diagnostics::publish(&unused.uri, None, Vec::new());
        }
        self.file_of = file_of;
        changes
    }
}

fn find_all(search: &ConfigSearch, documents: &[lsp::Uri]) -> FxHashMap<lsp::Uri, PathBuf> {
    let mut by_folder = FxHashMap::default();
    let mut file_of = FxHashMap::default();
    for document in documents {
        let folder = uris::path_of(document).and_then(|path| path.parent().map(PathBuf::from));
        let found = by_folder
            .entry(folder)
            .or_insert_with_key(|folder| search.find(folder.as_deref()));
        if let Some(path) = found {
            file_of.insert(document.clone(), path.clone());
        }
    }
    file_of
}

fn warning(file: &ConfigFile) -> Option<String> {
    let first = file.config.mistakes.first()?;
    Some(format!("{} has a mistake: {}.", file.path.display(), first.message))
}
