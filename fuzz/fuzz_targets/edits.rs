//! A text and then edits to it, with `@` before each: a byte for the place, one for the length, and the new text.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.split(|&byte| byte == b'@');
    let text = String::from_utf8_lossy(parts.next().unwrap_or_default());
    let edits = parts
        .take(8)
        .filter_map(|part| Some((*part.first()?, *part.get(1)?, str::from_utf8(&part[2..]).ok()?)));
    ide::fuzzing::edits(&text, &edits.collect::<Vec<_>>());
});
