//! Reads the bytes of a file as text, and writes text back the way the file was saved.
//!
//! Encoding what was decoded gives the very same bytes, even if the guess of the character set was wrong.
//! A *stray byte*, one that would not survive that round trip, has a private-use character as its *stand-in*.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use super::charsets::{self, Charset};

const BINARY: &str = "this is a binary file, not the text of a WHILE program";

/// The stand-in for the byte 0. The other 255 follow it.
const FIRST_STAND_IN: u32 = 0x10_fe00;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Encoding {
    charset: Charset,
    byte_order_mark: bool,
    /// If not, a character that looks like a stand-in is just itself.
    has_stand_ins: bool,
    /// The Ctrl-Z with which DOS ends a file, and any line break after it. It is no part of the text.
    end_mark: String,
}

pub struct Decoded {
    pub text: String,
    pub encoding: Encoding,
}

/// The text of a file, or why it has none.
///
/// Where several character sets are possible, the likeliest one whose text `makes_sense` wins, or else the likeliest.
pub fn decode(bytes: &[u8], makes_sense: impl Fn(&str) -> bool) -> Result<Decoded, String> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("this file is in UTF-32; save it as UTF-8".into());
    }
    if let Some((charset, mark_length)) = encoding_rs::Encoding::for_bom(bytes) {
        return decode_as(charset, &bytes[mark_length..], true);
    }
    let candidates = charsets::candidates(bytes);
    let likeliest = decode_as(candidates[0], bytes, false)?;
    if candidates.len() == 1 || makes_sense(&likeliest.text) {
        return Ok(likeliest);
    }
    for charset in &candidates[1..] {
        if let Ok(other) = decode_as(charset, bytes, false)
            && makes_sense(&other.text)
        {
            return Ok(other);
        }
    }
    Ok(likeliest)
}

fn decode_as(charset: Charset, bytes: &[u8], byte_order_mark: bool) -> Result<Decoded, String> {
    let exact = decode_exactly(charset, bytes);
    let has_stand_ins = exact.is_none();
    let mut text = match exact {
        Some(text) => text,
        None if charset.is_ascii_compatible() => decode_with_stand_ins(charset, bytes),
        None if byte_order_mark => {
            let name = charset.name();
            return Err(format!(
                "this file is marked as {name}, but some of its bytes are not; save it as UTF-8"
            ));
        }
        None => return Err(BINARY.into()),
    };
    let end_mark = text.split_off(start_of_end_mark(&text));
    let controls = text
        .chars()
        .filter(|c| c.is_ascii_control() && !c.is_whitespace())
        .count();
    if text.contains('\0') || controls > 2 + text.len() / 20 {
        return Err(BINARY.into());
    }
    Ok(Decoded {
        text,
        encoding: Encoding {
            charset,
            byte_order_mark,
            has_stand_ins,
            end_mark,
        },
    })
}

fn start_of_end_mark(text: &str) -> usize {
    const CTRL_Z: char = '\u{1a}';
    let tail = text.trim_end_matches([CTRL_Z, '\r', '\n']).len();
    text[tail..].find(CTRL_Z).map_or(text.len(), |at| tail + at)
}

/// `None` unless the text encodes to these very bytes. Shift-JIS, for one, has two codes for some characters.
fn decode_exactly(charset: Charset, bytes: &[u8]) -> Option<String> {
    let text = charset.decode_without_bom_handling_and_without_replacement(bytes)?;
    (encode_as(charset, &text)? == bytes).then(|| text.into_owned())
}

fn decode_with_stand_ins(charset: Charset, mut bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    while let Some(&first) = bytes.first() {
        if first.is_ascii() {
            text.push(char::from(first));
            bytes = &bytes[1..];
            continue;
        }
        let (code, rest) = bytes.split_at(length_of_first_character(charset, bytes).unwrap_or(1));
        match decode_exactly(charset, code) {
            Some(character) if !character.contains(|c| stray_byte(c).is_some()) => text.push_str(&character),
            _ => text.extend(code.iter().copied().map(stand_in)),
        }
        bytes = rest;
    }
    text
}

fn length_of_first_character(charset: Charset, bytes: &[u8]) -> Option<usize> {
    let longest = if charset.is_single_byte() {
        1
    } else {
        bytes.len().min(4)
    };
    (1..=longest).find(|&end| {
        charset
            .decode_without_bom_handling_and_without_replacement(&bytes[..end])
            .is_some()
    })
}

fn stand_in(byte: u8) -> char {
    char::from_u32(FIRST_STAND_IN + u32::from(byte)).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// The byte for which the character stands in, if it is a stand-in.
pub fn stray_byte(character: char) -> Option<u8> {
    u8::try_from(u32::from(character).checked_sub(FIRST_STAND_IN)?).ok()
}

fn encode_as(charset: Charset, text: &str) -> Option<Vec<u8>> {
    if charset == UTF_8 {
        Some(text.as_bytes().to_vec())
    } else if charset == UTF_16LE {
        Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect())
    } else if charset == UTF_16BE {
        Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect())
    } else {
        let (bytes, _, is_lossy) = charset.encode(text);
        (!is_lossy).then(|| bytes.into_owned())
    }
}

impl Encoding {
    /// `None` if the encoding lacks one of the characters.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        let mark = if self.byte_order_mark { "\u{feff}" } else { "" };
        let text = format!("{mark}{text}{}", self.end_mark);
        let (mut bytes, mut encoded) = (Vec::with_capacity(text.len()), 0);
        for (at, character) in text.char_indices() {
            if self.has_stand_ins
                && let Some(byte) = stray_byte(character)
            {
                bytes.extend(encode_as(self.charset, &text[encoded..at])?);
                bytes.push(byte);
                encoded = at + character.len_utf8();
            }
        }
        bytes.extend(encode_as(self.charset, &text[encoded..])?);
        Some(bytes)
    }

    pub fn name(&self) -> &'static str {
        self.charset.name()
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{BIG5, EUC_JP, EUC_KR, GBK, IBM866, SHIFT_JIS, WINDOWS_1252, WINDOWS_1253, WINDOWS_1255};

    use super::*;

    #[test]
    fn every_encoding_reads_the_same_and_is_written_back_unchanged() {
        let text = "größe := 2 × 3\r\n";
        for charset in [UTF_8, UTF_16LE, UTF_16BE, WINDOWS_1252] {
            for byte_order_mark in [false, charset != WINDOWS_1252] {
                let encoding = Encoding {
                    charset,
                    byte_order_mark,
                    has_stand_ins: false,
                    end_mark: "\u{1a}".into(),
                };
                let decoded = decode(&encoding.encode(text).unwrap(), |_| true).unwrap();
                assert_eq!((decoded.text.as_str(), decoded.encoding), (text, encoding));
            }
        }
    }

    #[test]
    fn any_bytes_come_back_exactly_whichever_character_set_is_guessed() {
        let mut random = fastrand::Rng::with_seed(1);
        for charset in [
            UTF_8,
            WINDOWS_1252,
            WINDOWS_1253,
            WINDOWS_1255,
            IBM866,
            SHIFT_JIS,
            EUC_JP,
            GBK,
            BIG5,
            EUC_KR,
        ] {
            for _ in 0..300 {
                let mut bytes: Vec<u8> = (0..random.usize(..24)).map(|_| random.u8(0x80..)).collect();
                bytes.extend((0..6).map(|_| random.u8(b' '..=b'~')));
                random.shuffle(&mut bytes);
                bytes.extend(stand_in(b'a').to_string().bytes());
                let Decoded { text, encoding } = decode_as(charset, &bytes, false).unwrap();
                assert_eq!(encoding.encode(&text).unwrap(), bytes, "in {}", charset.name());
            }
        }
    }

    #[test]
    fn binary_files_are_refused() {
        for bytes in [
            &b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"[..],
            b"\x7fELF\x02\x01\x01\0\0\0\0\0",
            b"\x01\x02\x03\x04",
        ] {
            assert!(
                decode(bytes, |_| true).is_err_and(|cause| cause.contains("binary")),
                "{bytes:?}"
            );
        }
    }
}
