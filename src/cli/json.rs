//! JSON that is exact for a program and safe on a terminal.

use std::io::{self, Write};

use ide::report::markup::is_unprintable;
use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

/// Writes the value on one line.
pub(super) fn write_json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    value.serialize(&mut Serializer::with_formatter(&mut *out, EscapeUnprintable))?;
    writeln!(out)
}

/// JSON itself asks only for the controls below U+0020 to be escaped.
struct EscapeUnprintable;

impl Formatter for EscapeUnprintable {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        let mut written = 0;
        for (at, unprintable) in fragment.match_indices(is_unprintable) {
            out.write_all(&fragment.as_bytes()[written..at])?;
            for unit in unprintable.encode_utf16() {
                write!(out, "\\u{unit:04x}")?;
            }
            written = at + unprintable.len();
        }
        out.write_all(&fragment.as_bytes()[written..])
    }
}
