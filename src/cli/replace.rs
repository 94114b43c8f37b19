//! Gives a file new contents, and keeps everything else about it.
//!
//! Renaming a new file over the old one is atomic, so that is the first choice. But the new file needs the owner,
//! group, permissions and attributes of the old. Where it cannot have them, the old file is overwritten.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use super::names::shown_name;

/// `old` is what the file held when it was read. After an error it still holds that, or the message says what does.
pub(super) fn replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    // The system would let root write it all the same.
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    // A symbolic link stays one.
    let path = fs::canonicalize(path)?;
    let folder = path.parent().unwrap_or(Path::new("."));
    // A rename asks only for the right to write the folder. Opening asks for the right to write the file.
    let mut file = File::options().read(true).write(true).open(&path)?;
    let mut current = Vec::new();
    file.read_to_end(&mut current)?;
    if current != old {
        return Err(io::Error::other("it has changed since it was read"));
    }
    if let Ok(mut replacement) = replacement_for(&file, folder) {
        set_contents(replacement.as_file_mut(), new)?;
        // The rename fails for a file that is mounted on its own, as in a container.
        if replacement.persist(&path).is_ok() {
            return Ok(());
        }
    }
    overwrite(&mut file, folder, old, new)
}

/// An empty file in `folder` that can take the place of `file`.
#[cfg(target_os = "linux")]
fn replacement_for(file: &File, folder: &Path) -> io::Result<NamedTempFile> {
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

    let metadata = file.metadata()?;
    if metadata.nlink() > 1 {
        return Err(io::Error::other("its other names would keep the old contents"));
    }
    let replacement = temporary_file(folder)?;
    fchown(replacement.as_file(), Some(metadata.uid()), Some(metadata.gid()))?;
    // An access control list is an attribute too, and the replacement may have inherited one from the folder.
    for name in attribute_names(replacement.as_file())? {
        if file.get_xattr(&name)?.is_none() {
            replacement.as_file().remove_xattr(&name)?;
        }
    }
    for name in attribute_names(file)? {
        replacement
            .as_file()
            .set_xattr(&name, &file.get_xattr(&name)?.unwrap_or_default())?;
    }
    replacement.as_file().set_permissions(metadata.permissions())?;
    Ok(replacement)
}

#[cfg(target_os = "linux")]
fn attribute_names(file: &File) -> io::Result<Vec<std::ffi::OsString>> {
    match xattr::FileExt::list_xattr(file) {
        Ok(names) => Ok(names.collect()),
        Err(error) if error.kind() == io::ErrorKind::Unsupported => Ok(Vec::new()),
        Err(error) => Err(error),
    }
}

/// Other systems keep access control lists where we cannot copy them.
#[cfg(not(target_os = "linux"))]
fn replacement_for(_file: &File, _folder: &Path) -> io::Result<NamedTempFile> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Overwriting can stop halfway, so a backup holds the old contents until it is over.
fn overwrite(file: &mut File, folder: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let mut backup = backup(folder, old)
        .or_else(|_| backup(&std::env::temp_dir(), old))
        .map_err(|error| io::Error::other(format!("cannot make a backup first: {error}")))?;
    // A limit on the size of files strikes here, before any byte has changed.
    file.set_len(old.len().max(new.len()) as u64)?;
    let Err(error) = set_contents(file, new) else {
        return Ok(());
    };
    if set_contents(file, old).is_ok() {
        return Err(error);
    }
    backup.disable_cleanup(true);
    Err(io::Error::other(format!(
        "{error}; its old text is in {}",
        shown_name(backup.path())
    )))
}

fn backup(folder: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let mut backup = temporary_file(folder)?;
    set_contents(backup.as_file_mut(), bytes)?;
    Ok(backup)
}

fn temporary_file(folder: &Path) -> io::Result<NamedTempFile> {
    NamedTempFile::with_prefix_in(".while-lsp-", folder)
}

/// Makes the bytes the whole of the file, and waits until they are on the disk.
fn set_contents(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}
