//! What JavaScript can call in the WebAssembly build. It starts the same fronts as `run` does in the binary.

use syntax::settings::Settings;
use tokio::sync::mpsc::{self, UnboundedSender};
use wasm_bindgen::prelude::*;

use crate::disk::ConfigSearch;
use crate::frames::{self, Inbox, Incoming};
use crate::platform::{self, Host, Workers};
use crate::{debugger, server};

/// A language server or a debug adapter. An instance of the module can hold only one.
#[wasm_bindgen]
pub struct Front {
    messages: UnboundedSender<Incoming>,
}

#[wasm_bindgen]
impl Front {
    pub fn server(host: Host) -> Self {
        Self::start(host, |inbox| {
            server::serve(inbox, Workers, Settings::default(), ConfigSearch::Nearest)
        })
    }

    #[wasm_bindgen(js_name = debugAdapter)]
    pub fn debug_adapter(host: Host) -> Self {
        Self::start(host, |inbox| async {
            debugger::serve(inbox, &Settings::default(), &ConfigSearch::Nearest).await
        })
    }

    /// Takes a message, without a header. The next step handles it.
    pub fn receive(&self, json: &[u8]) {
        _ = self.messages.send(frames::parse(json));
    }

    pub fn step(&self) -> bool {
        platform::step()
    }

    #[wasm_bindgen(js_name = stepWhenIdle)]
    pub fn step_when_idle(&self) -> bool {
        platform::step_when_idle()
    }
}

impl Front {
    fn start<F: Future + 'static>(host: Host, serve: impl FnOnce(Inbox) -> F) -> Self {
        platform::set_host(host);
        let (messages, inbox) = mpsc::unbounded_channel();
        platform::spawn(serve(inbox));
        Self { messages }
    }
}
