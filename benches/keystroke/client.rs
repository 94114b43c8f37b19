//! Just enough of an LSP client to time a server. It reads only when it waits, so no thread of its own adds delay.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

pub struct Client {
    process: Child,
    output: BufReader<ChildStdout>,
    pub uri: String,
    /// The answer to `initialize`.
    pub offer: String,
    counter: u64,
}

impl Client {
    /// `None` if the server is not installed.
    pub fn start(command: &[&str], file: &Path) -> Option<Self> {
        let folder = file.parent()?;
        let mut server = Command::new(command[0]);
        server
            .args(&command[1..])
            .current_dir(folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut process = server.spawn().ok()?;
        let output = BufReader::new(process.stdout.take()?);
        let mut client = Self {
            process,
            output,
            uri: format!("file://{}", file.display()),
            offer: String::new(),
            counter: 0,
        };
        let literals = json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}});
        let tokens =
            json!({"requests": {"full": {"delta": true}}, "tokenTypes": [], "tokenModifiers": [], "formats": []});
        let capabilities = json!({"textDocument": {
            "publishDiagnostics": {"versionSupport": true},
            "codeAction": literals,
            "semanticTokens": tokens,
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            "foldingRange": {"rangeLimit": 5000, "lineFoldingOnly": true},
        }});
        let folders = json!([{"uri": format!("file://{}", folder.display()), "name": "bench"}]);
        client.offer = client.request(
            "initialize",
            json!({"capabilities": capabilities, "workspaceFolders": folders}),
        );
        client.notify("initialized", json!({}));
        Some(client)
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        let body = message.to_string();
        self.process
            .stdin
            .as_ref()
            .unwrap()
            .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
            .unwrap();
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send(json!({"method": method, "params": parameters}));
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> String {
        let answer = self.answer(method, parameters);
        assert!(answer.contains("\"result\":"), "{answer}");
        answer
    }

    /// The result or the error.
    pub fn answer(&mut self, method: &str, parameters: Value) -> String {
        self.counter += 1;
        self.send(json!({"id": self.counter, "method": method, "params": parameters}));
        self.wait(&["\"id\":"])
    }

    /// The next message that has all these pieces.
    pub fn wait(&mut self, pieces: &[&str]) -> String {
        loop {
            let headers: Vec<_> = (&mut self.output)
                .lines()
                .map(Result::unwrap)
                .take_while(|line| !line.is_empty())
                .collect();
            let length = headers
                .iter()
                .find_map(|line| line.strip_prefix("Content-Length: "))
                .expect("the server has ended");
            let mut body = String::new();
            (&mut self.output)
                .take(length.parse().unwrap())
                .read_to_string(&mut body)
                .unwrap();
            if pieces.iter().all(|piece| body.contains(piece)) {
                return body;
            }
        }
    }

    pub fn open(&mut self, language: &str, text: &str) {
        self.notify(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": self.uri, "languageId": language, "version": 0, "text": text}}),
        );
    }

    /// Replaces columns of one line, and gives the piece of JSON that names the new version.
    pub fn edit(&mut self, line: usize, columns: std::ops::Range<usize>, text: &str) -> String {
        self.counter += 1;
        let range = json!({"start": {"line": line, "character": columns.start}, "end": {"line": line, "character": columns.end}});
        let document = json!({"uri": self.uri, "version": self.counter});
        // `wantDiagnostics` turns off clangd's wait for more typing.
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [{"range": range, "text": text}], "wantDiagnostics": true}));
        format!("\"version\":{}", self.counter)
    }

    /// `VmHWM` for the peak, and `VmRSS` for now. Linux only.
    pub fn megabytes(&self, field: &str) -> f64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.process.id())).unwrap_or_default();
        let kilobytes = status
            .split_whitespace()
            .skip_while(|word| !word.starts_with(field))
            .nth(1);
        kilobytes
            .and_then(|number| number.parse::<f64>().ok())
            .unwrap_or(f64::NAN)
            / 1024.0
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
