//! The files that the host can fetch. It knows no links and no current folder.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::task::Poll;

use super::host::{Host, with_host};
use crate::platform::kind::FileKind;

/// `None` if nothing has that name.
pub(crate) fn kind_of(path: &Path) -> Option<FileKind> {
    match with_host(|host| host.kind_of(&path.to_string_lossy())).as_str() {
        "file" => Some(FileKind::Regular),
        "folder" => Some(FileKind::Folder),
        "unreachable" => Some(FileKind::Unreachable),
        _ => None,
    }
}

pub(crate) fn read_file(path: &Path, most_bytes: usize) -> io::Result<Vec<u8>> {
    let mut bytes = with_host(|host| host.read(&path.to_string_lossy()))
        .map_err(|cause| io::Error::other(cause.as_string().unwrap_or_default()))?;
    bytes.truncate(most_bytes);
    Ok(bytes)
}

/// The result of work that reads files. It is repeated until all that it asks for have been fetched.
pub(crate) async fn with_files<T>(work: impl Fn() -> T) -> T {
    let attempt = |_: &mut std::task::Context| {
        let result = work();
        if with_host(Host::is_fetching) {
            Poll::Pending
        } else {
            Poll::Ready(result)
        }
    };
    std::future::poll_fn(attempt).await
}

pub(crate) fn absolute(path: &Path) -> Option<PathBuf> {
    path.has_root().then(|| path.to_owned())
}

/// The path without `.` and `..`.
pub(crate) fn real_path(path: &Path) -> Option<PathBuf> {
    let mut real = PathBuf::new();
    for part in absolute(path)?.components() {
        match part {
            Component::ParentDir => _ = real.pop(),
            other => real.push(other),
        }
    }
    Some(real)
}

/// The path for the decoded parts of a URI. In a browser every file has another scheme than `file`, so that and the
/// host become the first folder, as in `/vscode-vfs:github/course/a.while`.
pub(crate) fn path_from_uri(scheme: &str, host: &str, path: Vec<u8>) -> Option<PathBuf> {
    let path = String::from_utf8(path).ok()?;
    if scheme == "untitled" || !path.starts_with('/') {
        None
    } else if scheme == "file" && host.is_empty() {
        Some(path.into())
    } else {
        Some(format!("/{scheme}:{host}{path}").into())
    }
}
