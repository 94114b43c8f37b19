//! Guesses the character set of a file that has no byte-order mark. Simple tests on the bytes find UTF-16, UTF-8 and
//! Western text, and the crate `chardetng` guesses the rest.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use itertools::Itertools;

pub(super) type Charset = &'static encoding_rs::Encoding;

/// The character sets that the bytes may be in, the likeliest first.
pub(super) fn candidates(bytes: &[u8]) -> Vec<Charset> {
    if let Some(charset) = utf16(bytes) {
        return vec![charset];
    }
    if str::from_utf8(bytes).is_ok() {
        return vec![UTF_8];
    }
    let mut charsets = Vec::new();
    if looks_like_utf8(bytes) {
        charsets.push(UTF_8);
    }
    // A few accented letters are too little for the detector to go by.
    if looks_western(bytes) {
        charsets.push(WINDOWS_1252);
    }
    charsets.extend([detect(bytes), WINDOWS_1252, UTF_8]);
    // In these, the second byte of a character can be that of `\`, which would hide the end of a string.
    if bytes.windows(2).any(|pair| !pair[0].is_ascii() && pair[1] == b'\\') {
        charsets.extend([SHIFT_JIS, GBK, BIG5]);
    }
    charsets.into_iter().unique().collect()
}

/// A program is mostly ASCII, and in UTF-16 every other byte of that is zero.
fn utf16(bytes: &[u8]) -> Option<Charset> {
    let mostly_zero = |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&b| b == 0).count() > bytes.len() / 8;
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

/// Whether UTF-8 reads most of what is not ASCII, or a whole word with a character such as `ö`, `×` or `≤`.
fn looks_like_utf8(bytes: &[u8]) -> bool {
    let is_telling = |character: char| matches!(character, '\u{a0}'..='\u{ff}' | '\u{2000}'..='\u{2aff}');
    let mut words = bytes.split(|byte| byte.is_ascii_whitespace() || b"/#;\"".contains(byte));
    if words.any(|word| str::from_utf8(word).is_ok_and(|word| word.contains(is_telling))) {
        return true;
    }
    let (mut characters, mut stray_bytes) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        characters += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        stray_bytes += chunk.invalid().len();
    }
    characters >= stray_bytes
}

/// Western languages have their accented letters singly or in pairs. Other scripts have whole words outside ASCII.
fn looks_western(bytes: &[u8]) -> bool {
    /// No-break space, `…`, quotes, `•`, dashes and `·`, which may stand in rows.
    const PUNCTUATION: &[u8] = b"\xa0\x85\x91\x92\x93\x94\x95\x96\x97\xb7";
    bytes
        .split(u8::is_ascii)
        .all(|run| run.len() <= 2 || run.iter().all(|byte| PUNCTUATION.contains(byte)))
}

fn detect(bytes: &[u8]) -> Charset {
    /// The detector is slow, and more text than this would hardly change its mind.
    const SAMPLE_BYTES: usize = 64 << 10;
    let lines = bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r');
    let sample = lines
        .filter(|line| !line.is_ascii())
        .flatten()
        .copied()
        .take(SAMPLE_BYTES)
        .collect_vec();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, sample.len() < SAMPLE_BYTES);
    detector.guess(None, Utf8Detection::Deny)
}
