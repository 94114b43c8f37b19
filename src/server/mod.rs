//! The language server: a thin front over `ide` and `report`.
//!
//! Edits are applied in order on one thread. Every answer is computed on a worker thread, from a snapshot.

mod capabilities;
mod commands;
mod configuration;
mod convert;
mod definitions;
mod diagnostics;
mod documents;
mod features;
mod handlers;
mod indentation;
mod positions;
mod server_capabilities;
mod shown;
mod solving;
mod tokens;
mod transport;
mod uris;
mod views;
mod work;
mod written;

use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use dashmap::DashMap;
use syntax::settings::Settings;
use tower_lsp_server::gen_lsp_types::{self as lsp, Uri};
use tower_lsp_server::{Client, LspService};

use capabilities::Capabilities;
use configuration::SharedLayers;
use documents::OpenDocument;

use crate::disk::ConfigSearch;
use crate::frames::Inbox;
use crate::platform::Workers;

#[derive(Clone)]
struct Server(Arc<ServerState>);

struct ServerState {
    client: Client,
    /// Reached through `with_open`, so that no lock is held across an `await`. The mutex makes a document `Sync`.
    documents: DashMap<Uri, Mutex<OpenDocument>>,
    capabilities: OnceLock<Capabilities>,
    /// The editor loaded its debugger only after it had sent its capabilities.
    has_late_debugger: AtomicBool,
    shared_layers: Mutex<SharedLayers>,
    definitions: Mutex<definitions::DefinitionFiles>,
    flags: Settings,
    search: ConfigSearch,
    workers: Workers,
}

impl std::ops::Deref for Server {
    type Target = ServerState;

    fn deref(&self) -> &ServerState {
        &self.0
    }
}

impl ServerState {
    fn capabilities(&self) -> Capabilities {
        let mut capabilities = self.capabilities.get().copied().unwrap_or_default();
        capabilities.debugs |= self.has_late_debugger.load(Ordering::Relaxed);
        capabilities
    }
}

impl Server {
    /// The notification `while/debugs`
    async fn note_debugger(&self, _: serde_json::Value) {
        self.has_late_debugger.store(true, Ordering::Relaxed);
    }
}

/// Serves until the client is done.
pub(crate) async fn serve(inbox: Inbox, workers: Workers, flags: Settings, search: ConfigSearch) -> ExitCode {
    let service = LspService::build(|client| {
        Server(Arc::new(ServerState {
            client,
            documents: DashMap::new(),
            capabilities: OnceLock::new(),
            has_late_debugger: AtomicBool::new(false),
            shared_layers: Mutex::default(),
            definitions: Mutex::default(),
            flags,
            search,
            workers,
        }))
    });
    let service = service
        .custom_method("while/analyses", Server::analyses)
        .custom_method("while/templates", Server::templates)
        .custom_method("while/outdent", Server::outdent)
        .custom_method("while/lineRole", Server::line_role)
        .custom_method("while/debugs", Server::note_debugger);
    // Lets the tests see what a bug in one request does to the real binary.
    #[cfg(debug_assertions)]
    let service = service.custom_method("while/panic", Server::panic);
    let (service, socket) = service.finish();
    transport::run(inbox, service, socket).await
}
