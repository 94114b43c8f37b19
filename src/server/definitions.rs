//! The `.analysis` files: those that the editor has open, and those that open programs use.
//!
//! An open file counts instead of the one on the disk, so a program follows each keystroke in its definition, saved or not.

use std::path::{Path, PathBuf};
use std::sync::{Arc, MutexGuard, PoisonError};

use ide::definition_files::DefinitionFile;
use rustc_hash::FxHashMap;
use syntax::settings::{Naming, is_definition};

use super::documents::{LoadedDefinition, OpenDocument};
use super::positions::Positions;
use super::{Server, convert, diagnostics, lsp, uris};
use crate::disk;

const LANGUAGE: &str = "while-analysis";

#[derive(Default)]
pub(super) struct DefinitionFiles {
    open: FxHashMap<lsp::Uri, OpenDefinition>,
    /// As they were when the disk was last polled.
    on_disk: FxHashMap<PathBuf, Arc<DefinitionFile>>,
}

struct OpenDefinition {
    location: PathBuf,
    file: Arc<DefinitionFile>,
}

pub(super) fn is_definition_item(item: &lsp::TextDocumentItem) -> bool {
    String::from(item.language_id.clone()) == LANGUAGE || is_definition(&uris::location_of(&item.uri))
}

impl DefinitionFiles {
    fn file(&mut self, program: &lsp::Uri, naming: &Naming) -> Arc<DefinitionFile> {
        let path = Path::new(&naming.path);
        let location = match uris::location_of(program).parent() {
            Some(folder) if naming.is_in_comment => disk::canonical(&folder.join(path)),
            _ => disk::canonical(path),
        };
        if let Some(open) = self.open.values().find(|open| open.location == location) {
            return open.file.clone();
        }
        if naming.is_in_comment && !path.has_root() && uris::path_of(program).is_none() {
            let cause = "the program is in no folder of this computer; save it, or open the definition beside it";
            static UNSAVED: std::sync::OnceLock<Arc<DefinitionFile>> = std::sync::OnceLock::new();
            return UNSAVED
                .get_or_init(|| DefinitionFile::new(Err(cause.to_owned())).into())
                .clone();
        }
        let read = |path: &PathBuf| DefinitionFile::new(disk::read_regular(path)).into();
        self.on_disk.entry(location).or_insert_with_key(read).clone()
    }
}

impl Server {
    fn definitions(&self) -> MutexGuard<'_, DefinitionFiles> {
        self.definitions.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Answers a request about an open definition. `None` if the document is something else.
    pub(super) fn with_definition<T>(
        &self,
        uri: &lsp::Uri,
        work: impl FnOnce(&DefinitionFile, Positions) -> T,
    ) -> Option<T> {
        let file = self.definitions().open.get(uri)?.file.clone();
        Some(work(
            &file,
            Positions {
                text: file.text(),
                lines: &file.lines,
                unit: self.capabilities().unit(),
            },
        ))
    }

    pub(super) fn set_definition(&self, uri: &lsp::Uri, version: i32, text: String) {
        let location = disk::canonical(&uris::location_of(uri));
        self.definitions().open.insert(
            uri.clone(),
            OpenDefinition {
                location,
                file: DefinitionFile::new(Ok(text)).into(),
            },
        );
        self.with_definition(uri, |file, positions| {
            let all = file
                .diagnostics
                .iter()
                .map(|it| convert::plain_diagnostic(positions, self.capabilities(), it));
            diagnostics::publish(uri, Some(version), all.collect());
        });
        self.update_programs();
    }

    /// The programs that use it get the file on the disk at the next poll.
    pub(super) fn close_definition(&self, uri: &lsp::Uri) {
        self.definitions().open.remove(uri);
    }

    /// Forgets the files that have changed on the disk or that no program uses any more.
    pub(super) fn poll_definitions(&self) {
        self.definitions()
            .on_disk
            .retain(|path, file| Arc::strong_count(file) > 1 && file.contents == disk::read_regular(path));
        self.update_programs();
    }

    fn update_programs(&self) {
        let mut has_changed = false;
        for uri in self.open_uris() {
            let update = |open: &mut OpenDocument| {
                let namings = open.definitions.iter().map(|used| used.naming.clone()).collect();
                self.load(&uri, open, namings)
            };
            if self.with_open(&uri, update) == Some(true) {
                self.diagnose(&uri);
                has_changed = true;
            }
        }
        if has_changed {
            self.refresh_views();
        }
    }

    /// Gives a program the definitions that its text and its settings ask for. Tells whether they have changed.
    pub(super) fn find_definitions(&self, uri: &lsp::Uri, open: &mut OpenDocument) -> bool {
        let namings = open.document.namings();
        self.load(uri, open, namings)
    }

    fn load(&self, uri: &lsp::Uri, open: &mut OpenDocument, namings: Vec<Naming>) -> bool {
        let used = |naming| LoadedDefinition {
            file: self.definitions().file(uri, &naming),
            naming,
        };
        let new: Vec<LoadedDefinition> = namings.into_iter().map(used).collect();
        let is_same = |(new, old): (&LoadedDefinition, &LoadedDefinition)| {
            new.naming == old.naming && Arc::ptr_eq(&new.file, &old.file)
        };
        if new.len() == open.definitions.len() && new.iter().zip(&open.definitions).all(is_same) {
            return false;
        }
        open.document
            .set_definitions(new.iter().map(|used| used.file.entry(used.naming.clone())));
        open.definitions = new;
        true
    }
}
