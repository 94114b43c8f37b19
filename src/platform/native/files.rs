//! The machine's files, and their URIs.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{self, Path, PathBuf};

use crate::platform::kind::FileKind;

/// `None` if nothing has that name.
pub(crate) fn kind_of(path: &Path) -> Option<FileKind> {
    match fs::metadata(path) {
        Ok(found) if found.is_file() => Some(FileKind::Regular),
        Ok(found) if found.is_dir() => Some(FileKind::Folder),
        Ok(_) => Some(FileKind::Special),
        Err(_) => fs::symlink_metadata(path).ok().map(|_| FileKind::Unreachable),
    }
}

pub(crate) fn read_file(path: &Path, most_bytes: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(most_bytes as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The result of work that reads files.
pub(crate) async fn with_files<T>(work: impl Fn() -> T) -> T {
    work()
}

pub(crate) fn absolute(path: &Path) -> Option<PathBuf> {
    path::absolute(path).ok()
}

/// The path without links, `.` and `..`, if it leads somewhere.
pub(crate) fn real_path(path: &Path) -> Option<PathBuf> {
    // On Windows the standard library gives `\\?\C:\course`, in which a later `/` or `..` means nothing.
    dunce::canonicalize(path).ok()
}

/// The path for the decoded parts of a URI, if it is a file that we can read.
#[cfg(unix)]
pub(crate) fn path_from_uri(scheme: &str, host: &str, path: Vec<u8>) -> Option<PathBuf> {
    use std::os::unix::ffi::OsStringExt;

    (scheme == "file" && host.is_empty()).then(|| std::ffi::OsString::from_vec(path).into())
}

#[cfg(not(unix))]
pub(crate) fn path_from_uri(scheme: &str, host: &str, path: Vec<u8>) -> Option<PathBuf> {
    let path = String::from_utf8(path).ok().filter(|_| scheme == "file")?;
    if host.is_empty() {
        // The drive follows a slash, as in `/c:/course`.
        Some(path.trim_start_matches('/').into())
    } else {
        Some(format!("//{host}{path}").into())
    }
}
