//! The JavaScript object that stands for the world outside: `Host` in `editors/vscode/src/wasm/worker.ts`.

use std::cell::OnceCell;

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    pub type Host;

    #[wasm_bindgen(method)]
    fn send(this: &Host, json: &str);

    #[wasm_bindgen(method, js_name = reportPanic)]
    fn report_panic(this: &Host, message: &str);

    #[wasm_bindgen(method)]
    pub(super) fn milliseconds(this: &Host) -> f64;

    /// One of `file`, `folder`, `unreachable` and `missing`. A file counts as missing until it has been fetched.
    #[wasm_bindgen(method, js_name = kindOf)]
    pub(super) fn kind_of(this: &Host, path: &str) -> String;

    /// What is thrown is a sentence.
    #[wasm_bindgen(method, catch)]
    pub(super) fn read(this: &Host, path: &str) -> Result<Vec<u8>, JsValue>;

    /// Whether a file that has been asked for is still on its way.
    #[wasm_bindgen(method, js_name = isFetching)]
    pub(super) fn is_fetching(this: &Host) -> bool;
}

thread_local! {
    static HOST: OnceCell<Host> = const { OnceCell::new() };
}

pub(crate) fn set_host(host: Host) {
    HOST.with(|cell| _ = cell.set(host));
    // Nothing unwinds here, so this is the last that a panic can say before the host starts a new worker.
    std::panic::set_hook(Box::new(|panic| {
        with_host(|host| host.report_panic(&panic.to_string()))
    }));
}

pub(super) fn with_host<T>(action: impl FnOnce(&Host) -> T) -> T {
    HOST.with(|cell| action(cell.get().expect("a front starts by setting the host")))
}

pub(crate) fn send_message(json: &str) {
    with_host(|host| host.send(json));
}
