//! Reads and writes the frames in which LSP and DAP send JSON. A bad frame costs one error, and never the connection.

use std::io::{self, BufRead, Read};

use serde::Serialize;
use serde_json::Value;

use crate::platform;

/// Far more than the largest file that we read, even with every character escaped.
const MOST_BYTES: u64 = 256 << 20;

pub(crate) type Incoming = Result<Value, String>;
pub(crate) type Inbox = tokio::sync::mpsc::UnboundedReceiver<Incoming>;

/// The messages on standard input, which a thread of their own reads.
pub(crate) fn from_standard_input() -> Inbox {
    let (sender, inbox) = tokio::sync::mpsc::unbounded_channel();
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        while read(&mut input).is_some_and(|message| sender.send(message).is_ok()) {}
    });
    inbox
}

/// The next message, or `None` at the end of the input.
fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let length = content_length(input)?;
    if length > MOST_BYTES {
        io::copy(&mut input.take(length), &mut io::sink()).ok()?;
        return Some(Err(format!("a message can have at most {MOST_BYTES} bytes")));
    }
    let mut body = vec![0; length as usize];
    input.read_exact(&mut body).ok()?;
    Some(parse(&body))
}

pub(crate) fn parse(body: &[u8]) -> Incoming {
    let repaired = || serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(body)));
    serde_json::from_slice(body)
        .or_else(|_| repaired())
        .map_err(|error| error.to_string())
}

/// Skips whatever comes before the next header, such as the rest of a frame whose length was wrong.
fn content_length(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input
            .take(MOST_BYTES)
            .read_until(b'\n', &mut line)
            .ok()
            .filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match line.rsplit_once("content-length:") {
            Some((_, value)) => length = value.trim().parse().ok(),
            None if line.trim().is_empty() && length.is_some() => return length,
            None => {}
        }
    }
}

/// Editors can hold half of a surrogate pair, and Rust strings cannot. U+FFFD is as wide in UTF-16 and in UTF-8.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut repaired, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(backslash) = rest.find('\\') {
        repaired.push_str(&rest[..backslash]);
        rest = &rest[backslash..];
        let (length, is_lone) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => (12, false),
            (Some(0xd800..=0xdfff), _) => (6, true),
            _ => (rest.ceil_char_boundary(2), false),
        };
        repaired.push_str(if is_lone { "\\ufffd" } else { &rest[..length] });
        rest = &rest[length..];
    }
    repaired + rest
}

pub(crate) fn send(message: &impl Serialize) {
    match serde_json::to_string(message) {
        Ok(json) => platform::send_message(&json),
        Err(cause) => tracing::error!("a message cannot be written as JSON: {cause}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        let json = r#""\ud83d\ude00 \ud83d \ude00 \\ud83d""#;
        assert_eq!(
            serde_json::from_str::<String>(&without_lone_surrogates(json)).unwrap(),
            "😀 \u{fffd} \u{fffd} \\ud83d"
        );
    }
}
