//! The editor's settings and those of `while.toml`, which take effect as soon as they change.
//!
//! The editor's come in three layers, from weakest to strongest: `initializationOptions`, the editor's latest general
//! settings, and what the editor says only about one document, as for a folder of a workspace.
//! `while.toml` overrides them all.

mod files;

use std::collections::BTreeSet;
use std::sync::{MutexGuard, PoisonError};
use std::time::Duration;

use ide::editor_settings::{Configuration, Layer, SECTION, is_for_us};
use serde_json::Value;

use files::ConfigFiles;

use super::{Server, lsp};
use crate::{frames, platform};

/// How often the server looks for changes to `while.toml`. Clients cannot be relied on to tell: Neovim on Linux watches
/// no files, and others watch only the workspace.
const POLL_INTERVAL: Duration = Duration::from_millis(250);

/// The layers that all documents share.
#[derive(Default)]
pub(super) struct SharedLayers {
    initial: Layer,
    general: Layer,
    files: ConfigFiles,
    /// Counts the editor's notices of a change, so that an answer from before the last one can be recognized.
    changes: u64,
    /// The problems that the user has been told of. Each further document would repeat them.
    reported: BTreeSet<String>,
}

/// What a `workspace/configuration` request is to bring up to date.
#[derive(PartialEq, Eq)]
pub(super) enum Pull {
    Documents,
    DocumentsAndGeneral,
}

impl Server {
    fn layers(&self) -> MutexGuard<'_, SharedLayers> {
        self.shared_layers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The configuration of a document that has this layer of its own.
    pub(super) fn configuration(&self, uri: &lsp::Uri, own: &Layer) -> Configuration {
        let mut configuration = self.editor_configuration(own);
        configuration.settings = self.layers().files.settings_of(uri).or(configuration.settings);
        configuration
    }

    fn editor_configuration(&self, own: &Layer) -> Configuration {
        let layers = self.layers();
        own.over(&layers.general).over(&layers.initial).configuration()
    }

    /// For a document that is about to be opened, so that even its first diagnostics are right.
    pub(super) fn find_config_file(&self, uri: &lsp::Uri) {
        let mut documents = self.open_uris();
        documents.push(uri.clone());
        self.poll_config_files(&documents);
    }

    /// Takes up any change to a `while.toml` or a definition on the disk.
    pub(super) fn poll_files(&self) {
        self.poll_config_files(&self.open_uris());
        self.poll_definitions();
    }

    fn poll_config_files(&self, documents: &[lsp::Uri]) {
        let unit = self.capabilities().unit();
        let found = self.layers().files.poll(&self.search, documents, unit);
        if found.has_changed {
            self.apply_configuration();
        }
        self.report(found.warnings);
    }

    pub(super) fn set_initial_options(&self, options: &Value) {
        self.layers().initial = Layer::read(options);
    }

    pub(super) fn start_following_configuration(&self) {
        self.apply_configuration();
        self.watch_configuration();
        let server = self.clone();
        platform::spawn(async move {
            loop {
                platform::sleep(POLL_INTERVAL).await;
                server.poll_files();
            }
        });
        self.pull_configuration(Pull::DocumentsAndGeneral, self.open_uris());
    }

    pub(super) fn change_configuration(&self, settings: &Value) {
        self.layers().changes += 1;
        self.layers().reported.clear();
        // Clients often send nothing, or only the settings of other servers.
        if is_for_us(settings) {
            self.layers().general = Layer::read(settings);
            self.apply_configuration();
            self.pull_configuration(Pull::Documents, self.open_uris());
        } else {
            self.pull_configuration(Pull::DocumentsAndGeneral, self.open_uris());
        }
    }

    /// Asks the client for the settings of some documents, if it can be asked.
    pub(super) fn pull_configuration(&self, pull: Pull, uris: Vec<lsp::Uri>) {
        if !self.capabilities().configuration || (pull == Pull::Documents && uris.is_empty()) {
            return;
        }
        let item = |scope_uri| lsp::ConfigurationItem {
            scope_uri,
            section: Some(SECTION.to_owned()),
        };
        let mut items = vec![item(None)];
        items.extend(uris.iter().cloned().map(Some).map(item));
        let (server, changes) = (self.clone(), self.layers().changes);
        platform::spawn(async move {
            let Ok(answers) = server.client.configuration(items).await else {
                return;
            };
            // After a later change this answer is outdated, and a new request is under way.
            if server.layers().changes == changes {
                server.take_answers(pull, &uris, &answers);
            }
        });
    }

    /// The first answer has no scope, and the others are those of the documents.
    fn take_answers(&self, pull: Pull, uris: &[lsp::Uri], answers: &[Value]) {
        let Some((unscoped, scoped)) = answers.split_first() else {
            return;
        };
        let general = Layer::read(unscoped);
        for (uri, answer) in uris.iter().zip(scoped) {
            // A document keeps only what is special to it, so that it follows the next general change at once.
            self.with_open(uri, |open| open.own_layer = Layer::read(answer).apart_from(&general));
        }
        if pull == Pull::DocumentsAndGeneral && unscoped.is_object() {
            self.layers().general = general;
        }
        self.apply_configuration();
    }

    /// Brings every document into line with the layers.
    fn apply_configuration(&self) {
        let mut problems = self.editor_configuration(&Layer::default()).problems;
        let mut has_changed = false;
        for uri in self.open_uris() {
            let mut needs_check = false;
            self.with_open(&uri, |open| {
                let new = self.configuration(&uri, &open.own_layer);
                needs_check = new.settings != open.configuration.settings;
                has_changed |= needs_check || new.hints != open.configuration.hints;
                if needs_check {
                    open.document.set_editor_settings(new.settings.clone());
                    self.find_definitions(&uri, open);
                }
                problems.extend_from_slice(&new.problems);
                open.configuration = new;
            });
            if needs_check {
                self.diagnose(&uri);
            }
        }
        if has_changed {
            self.refresh_views();
        }
        self.report(problems);
        self.check_hinted_name();
    }

    /// Warns if `while.hints.analysis` names an analysis that no open program has.
    pub(super) fn check_hinted_name(&self) {
        let problem =
            |uri: &lsp::Uri| self.with_open(uri, |open| open.configuration.hints.problem_for(&open.document))?;
        let problems: Option<Vec<_>> = self.open_uris().iter().map(problem).collect();
        self.report(problems.into_iter().flatten().take(1).collect());
    }

    fn report(&self, problems: Vec<String>) {
        for problem in problems {
            if self.layers().reported.insert(problem.clone()) {
                let client = self.client.clone();
                platform::spawn(async move { client.show_message(lsp::MessageType::Warning, problem).await });
            }
        }
    }

    /// Tells the editor to ask again for all that depends on the settings.
    pub(super) fn refresh_views(&self) {
        let can = self.capabilities();
        if can.shows_results {
            frames::send(&serde_json::json!({"jsonrpc": "2.0", "method": "while/changed", "params": {}}));
        }
        if can.hint_refresh {
            let client = self.client.clone();
            platform::spawn(async move { client.inlay_hint_refresh().await });
        }
        if can.lens_refresh {
            let client = self.client.clone();
            platform::spawn(async move { client.code_lens_refresh().await });
        }
        if can.token_refresh {
            let client = self.client.clone();
            platform::spawn(async move { client.semantic_tokens_refresh().await });
        }
    }

    fn watch_configuration(&self) {
        if self.capabilities().configuration_registration {
            let method = "workspace/didChangeConfiguration".to_owned();
            let options = serde_json::json!({"section": SECTION});
            let registration = lsp::Registration {
                id: method.clone(),
                method,
                register_options: Some(options),
            };
            let client = self.client.clone();
            platform::spawn(async move { client.register_capability(vec![registration]).await });
        }
    }

    pub(super) fn open_uris(&self) -> Vec<lsp::Uri> {
        self.documents.iter().map(|entry| entry.key().clone()).collect()
    }
}
