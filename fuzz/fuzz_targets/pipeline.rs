//! Any text, through the parser and every feature. The last byte also chooses the cursor's place.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choice = bytes.last().map_or(0, |&byte| usize::from(byte) * 7);
    ide::fuzzing::pipeline(&String::from_utf8_lossy(bytes), choice);
});
