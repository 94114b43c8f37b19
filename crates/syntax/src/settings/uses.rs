//! Checks the file names in the setting `use`, which loads the definitions of analyses. Each has to end in `.analysis`,
//! and one in a comment cannot be a network path.

use std::path::Path;

pub const USE: &str = "use";

/// A place that names a definition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Naming {
    pub path: String,
    /// If so, the path is relative to the program's folder. Any other path can be opened as it is.
    pub is_in_comment: bool,
}

pub fn is_definition(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("analysis"))
}

/// Accepts only `.analysis` files. A program can come from anyone, and must not make the server read and quote other
/// files.
pub fn definition_name(name: &str) -> Result<&str, String> {
    match name {
        _ if is_definition(Path::new(name)) => Ok(name),
        "" => Err("`use` takes the name of a file, as in `use = mine.analysis`".to_owned()),
        _ => Err(format!(
            "`use` takes a file whose name ends in `.analysis`, not `{name}`"
        )),
    }
}

/// The names in a comment's list, which may be in quotes.
pub fn definition_names(list: &str) -> impl Iterator<Item = Result<&str, String>> {
    list.split(',').map(|written| {
        let name = written.trim().trim_matches('"');
        // Windows would take `//host/share` to be on another computer, and log in there.
        if matches!(name.as_bytes(), [b'/' | b'\\', b'/' | b'\\' | b'?', ..]) {
            return Err(format!(
                "a comment cannot `use` a file on a network, as `{name}` would be"
            ));
        }
        definition_name(name)
    })
}
