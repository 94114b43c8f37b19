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
mod offer;
mod places;
mod shown;
mod tokens;
mod transport;
mod uris;
mod views;
mod work;
mod written;

use std::process::ExitCode;
use std::sync::{Arc, Mutex, OnceLock};

use dashmap::DashMap;
use tower_lsp_server::gen_lsp_types::{self as lsp, Uri};
use tower_lsp_server::{Client, LspService};

use capabilities::Capabilities;
use configuration::SharedLayers;
use documents::OpenDocument;
use work::FirstWorker;

use crate::disk::Search;
use crate::limits;
use crate::settings::Settings;

/// An edit waits for work that has no thread yet, so there have to be plenty. All their stacks take 1 GiB of addresses.
const MOST_WORKERS: usize = 32;

#[derive(Clone)]
struct Server(Arc<State>);

struct State {
    client: Client,
    /// Reached through `with_open`, so that no guard is held across an `await`. A salsa handle needs the mutex.
    documents: DashMap<Uri, Mutex<OpenDocument>>,
    capabilities: OnceLock<Capabilities>,
    shared_layers: Mutex<SharedLayers>,
    definitions: Mutex<definitions::Definitions>,
    flags: Settings,
    search: Search,
    first_worker: FirstWorker,
}

impl std::ops::Deref for Server {
    type Target = State;

    fn deref(&self) -> &State {
        &self.0
    }
}

impl State {
    fn capabilities(&self) -> Capabilities {
        self.capabilities.get().copied().unwrap_or_default()
    }
}

/// Serves on standard input and output until the client is done.
pub(crate) fn serve(flags: Settings, search: Search) -> std::io::Result<ExitCode> {
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .with_max_level(tracing::Level::WARN)
        .without_time()
        .init();
    let with_workers = |most| {
        let mut builder = tokio::runtime::Builder::new_current_thread();
        builder
            .enable_time()
            .max_blocking_threads(most)
            .thread_stack_size(limits::STACK_BYTES)
            .build()
    };
    let (runtime, single) = (with_workers(MOST_WORKERS)?, with_workers(1)?);
    let first_worker = FirstWorker {
        thread: single.handle().clone(),
        turn: Arc::default(),
    };
    let service = LspService::build(|client| {
        Server(Arc::new(State {
            client,
            documents: DashMap::new(),
            capabilities: OnceLock::new(),
            shared_layers: Mutex::default(),
            definitions: Mutex::default(),
            flags,
            search,
            first_worker,
        }))
    });
    let service = service
        .custom_method("while/analyses", Server::analyses)
        .custom_method("while/templates", Server::templates);
    // Lets the tests see what a bug in one request does to the real binary.
    #[cfg(debug_assertions)]
    let service = service.custom_method("while/panic", Server::panic);
    let (service, socket) = service.finish();
    let status = runtime.block_on(transport::run(service, socket));
    runtime.shutdown_background();
    single.shutdown_background();
    Ok(status)
}
