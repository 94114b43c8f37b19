//! Reads the bytes of a file as text, and writes text back the way the file was saved.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoding {
    charset: &'static encoding_rs::Encoding,
    byte_order_mark: bool,
}

/// The text of a file, or why it has none.
pub(crate) fn decode(bytes: &[u8]) -> Result<(String, Encoding), String> {
    const BINARY: &str = "this is a binary file, not the text of a WHILE program";
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("this file is in UTF-32; save it as UTF-8".into());
    }
    let (charset, mark) = encoding_rs::Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let Some(text) = charset.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) else {
        return Err(match mark {
            0 => BINARY.into(),
            _ => format!("this file is marked as {}, but some of its bytes are not; save it as UTF-8", charset.name()),
        });
    };
    let controls = text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
    if text.contains('\0') || controls > 2 + text.len() / 20 {
        return Err(BINARY.into());
    }
    Ok((text.into_owned(), Encoding { charset, byte_order_mark: mark > 0 }))
}

fn guess(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    // A program is mostly ASCII, and in UTF-16 every other byte of that is zero.
    let mostly_zero = |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&b| b == 0).count() > bytes.len() / 8;
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

impl Encoding {
    /// `None` if the encoding lacks one of the characters.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let text = if self.byte_order_mark { &format!("\u{feff}{text}") } else { text };
        if self.charset == UTF_16LE {
            Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect())
        } else if self.charset == UTF_16BE {
            Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect())
        } else {
            let (bytes, _, lossy) = self.charset.encode(text);
            (!lossy).then(|| bytes.into_owned())
        }
    }

    pub fn name(self) -> &'static str {
        self.charset.name()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_reads_the_same_and_is_written_back_unchanged() {
        let text = "größe := 2 × 3\r\n";
        for charset in [UTF_8, UTF_16LE, UTF_16BE, WINDOWS_1252] {
            for byte_order_mark in [false, charset != WINDOWS_1252] {
                let encoding = Encoding { charset, byte_order_mark };
                assert_eq!(decode(&encoding.encode(text).unwrap()), Ok((text.to_owned(), encoding)));
            }
        }
    }

    #[test]
    fn binary_files_are_refused() {
        for bytes in [&b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"[..], b"\x7fELF\x02\x01\x01\0\0\0\0\0", b"\x01\x02\x03\x04"] {
            assert!(decode(bytes).unwrap_err().contains("binary"), "{bytes:?}");
        }
    }
}
