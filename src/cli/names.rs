//! The names of files, as JSON and messages give them.

use std::path::Path;

use ide::report::markup;

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// The name for JSON, with every character as it is.
pub(super) fn exact_name(path: &Path) -> String {
    if is_standard_input(path) {
        "<stdin>".to_owned()
    } else {
        path.display().to_string()
    }
}

/// The name for messages.
pub(super) fn shown_name(path: &Path) -> String {
    markup::terminal_name(&exact_name(path))
}
