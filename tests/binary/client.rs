//! A small LSP client.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use serde_json::{Value, json};

pub const URI: &str = "untitled:Untitled-1";

pub struct Client {
    pub process: Child,
    messages: mpsc::Receiver<Value>,
    /// Messages that came while the test waited for another.
    pub backlog: Vec<Value>,
    last_id: u64,
    pub version: i32,
    pub offered: Value,
}

pub fn capable() -> Value {
    json!({
        "textDocument": {
            "publishDiagnostics": {"relatedInformation": true},
            "hover": {"contentFormat": ["markdown"]},
            "codeAction": {"isPreferredSupport": true, "disabledSupport": true, "codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
        },
        "workspace": {"workspaceEdit": {"documentChanges": true}, "inlayHint": {"refreshSupport": true}},
        "window": {"workDoneProgress": true},
    })
}

pub fn range(start: (u32, u32), end: (u32, u32)) -> Value {
    json!({"start": {"line": start.0, "character": start.1}, "end": {"line": end.0, "character": end.1}})
}

impl Client {
    pub fn start(capabilities: Value) -> Self {
        Self::initialized_with(json!({"capabilities": capabilities}))
    }

    pub fn initialized_with(parameters: Value) -> Self {
        let mut client = Self::spawn(&[]);
        client.offered = client.request("initialize", parameters)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub fn spawn(arguments: &[&str]) -> Self {
        Self::of_command(Command::new(super::BINARY).args(arguments))
    }

    pub fn of_command(command: &mut Command) -> Self {
        let mut process = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let (mut output, (sender, messages)) = (BufReader::new(process.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 && output.read_line(&mut header).unwrap() > 0 {
                let length = header
                    .strip_prefix("Content-Length: ")
                    .expect("only frames may be on standard output");
                let mut body = vec![0; length.trim().parse().unwrap()];
                if output.read_exact(&mut body).is_err() || sender.send(serde_json::from_slice(&body).unwrap()).is_err()
                {
                    break;
                }
                header.clear();
            }
        });
        Self {
            process,
            messages,
            backlog: Vec::new(),
            last_id: 0,
            version: 0,
            offered: Value::Null,
        }
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.process.stdin.as_ref().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send_body(&json!({"jsonrpc": "2.0", "method": method, "params": parameters}).to_string());
    }

    pub fn ask(&mut self, method: &str, parameters: Value) -> u64 {
        self.last_id += 1;
        self.send_body(
            &json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": parameters}).to_string(),
        );
        self.last_id
    }

    pub fn wait(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.backlog.iter().position(&wanted) {
                return self.backlog.remove(index);
            }
            let message = self
                .messages
                .recv_timeout(Duration::from_secs(120))
                .expect("the server went silent");
            // A test answers a request for settings itself.
            let is_request = message.get("method").is_some() && message.get("id").is_some();
            if is_request && message["method"] != "workspace/configuration" {
                self.send_body(&json!({"jsonrpc": "2.0", "id": message["id"], "result": null}).to_string());
            }
            self.backlog.push(message);
        }
    }

    pub fn response(&mut self, id: u64) -> Value {
        self.wait(|message| message["id"] == id && message.get("method").is_none())
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.ask(method, parameters);
        let mut response = self.response(id);
        assert!(response.get("error").is_none(), "{method}: {response}");
        response["result"].take()
    }

    /// A request about the open document.
    pub fn about(&mut self, method: &str, mut parameters: Value) -> Value {
        parameters["textDocument"] = json!({"uri": URI});
        self.request(&format!("textDocument/{method}"), parameters)
    }

    pub fn hover(&mut self, line: u32, character: u32) -> Value {
        self.about("hover", json!({"position": {"line": line, "character": character}}))["contents"].take()
    }

    pub fn open(&mut self, text: &str) {
        self.version += 1;
        let document = json!({"uri": URI, "languageId": "while", "version": self.version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn edit(&mut self, range: Value, text: &str) {
        self.version += 1;
        let change = json!({"textDocument": {"uri": URI, "version": self.version}, "contentChanges": [{"range": range, "text": text}]});
        self.notify("textDocument/didChange", change);
    }

    /// The next diagnostics of the current version.
    pub fn diagnostics(&mut self) -> Vec<Value> {
        let version = self.version;
        let message =
            self.wait(|it| it["method"] == "textDocument/publishDiagnostics" && it["params"]["version"] == version);
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    pub fn codes(&mut self) -> Vec<String> {
        self.diagnostics()
            .iter()
            .map(|diagnostic| diagnostic["code"].as_str().unwrap().to_owned())
            .collect()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
