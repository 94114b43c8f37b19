//! Converts between URIs and paths.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

use super::lsp::Uri;
use crate::platform;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// `None` for what is no file of this machine, such as a new buffer.
pub(super) fn path_of(uri: &Uri) -> Option<PathBuf> {
    let (scheme, rest) = uri.0.split_once(':')?;
    let scheme = scheme.to_ascii_lowercase();
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/')?),
        None => ("", rest),
    };
    let host = if scheme == "file" && host == "localhost" {
        ""
    } else {
        host
    };
    let host = percent_decode_str(host).decode_utf8_lossy();
    platform::path_from_uri(&scheme, &host, percent_decode_str(path).collect())
}

/// A path by which to tell documents apart, and to find one from another. It need not be on the disk.
pub(super) fn location_of(uri: &Uri) -> PathBuf {
    path_of(uri).unwrap_or_else(|| percent_decode_str(&uri.0).decode_utf8_lossy().into_owned().into())
}

/// The URI of a file. Where it lies in a folder above `document`, it is spelled as the editor spells that one,
/// links included, so that the editor does not take it for a second file.
pub(super) fn uri_of(file: &Path, document: &Uri) -> Uri {
    let name = file.file_name().unwrap_or_default().as_encoded_bytes();
    let mut folder = document.0.as_str();
    while let Some((above, _)) = folder.rsplit_once('/') {
        folder = above;
        let real_folder = path_of(&Uri(format!("{folder}/"))).and_then(|path| platform::real_path(&path));
        if real_folder.is_some() && real_folder.as_deref() == file.parent() {
            return Uri(format!("{folder}/{}", percent_encode(name, ESCAPED)));
        }
    }
    plain_uri(&platform::absolute(file).unwrap_or_else(|| file.to_owned()))
}

fn plain_uri(path: &Path) -> Uri {
    if cfg!(windows) {
        let path = path
            .to_string_lossy()
            .replace('\\', "/")
            .replacen("//?/UNC/", "//", 1)
            .replacen("//?/", "", 1);
        // A path on a network starts with the two slashes and the host.
        let slashes = if path.starts_with("//") { "" } else { "///" };
        return Uri(format!("file:{slashes}{}", percent_encode(path.as_bytes(), ESCAPED)));
    }
    let bytes = path.as_os_str().as_encoded_bytes();
    Uri(format!("file://{}", percent_encode(bytes, ESCAPED)))
}
