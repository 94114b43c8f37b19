//! Finds, reads and replaces source files.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::{Status, Stop, snippets};
use crate::db::Document;
use crate::ide::diagnostics;
use crate::limits;
use crate::settings::Settings;
use crate::text::{Encoding, decode};

pub(super) struct Source {
    path: PathBuf,
    /// As messages name it.
    pub name: String,
    pub text: String,
    encoding: Encoding,
}

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

fn misuse(name: impl std::fmt::Display, cause: impl std::fmt::Display) -> Stop {
    Stop::Error(Status::Misuse, format!("{name}: {cause}"))
}

/// The files that the paths name, with each folder's `.while` files in order. Hidden folders are left out.
pub(super) fn expand(paths: &[PathBuf]) -> Vec<Result<PathBuf, Stop>> {
    let in_folder = |folder: &PathBuf| {
        let is_visible =
            |entry: &walkdir::DirEntry| entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.');
        let is_source =
            |path: &Path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("while")) && !path.is_dir();
        let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_visible);
        let found = entries.map_ok(walkdir::DirEntry::into_path).filter_ok(|path| is_source(path));
        let found = found.map(|entry| entry.map_err(|error| misuse(folder.display(), error))).collect_vec();
        if found.is_empty() {
            super::note(&format!("{}: there is no .while file in this folder", folder.display()));
        }
        found
    };
    paths
        .iter()
        .unique()
        .flat_map(|path| if path.is_dir() { in_folder(path) } else { vec![Ok(path.clone())] })
        .collect()
}

impl Source {
    pub fn read(path: &Path) -> Result<Self, Stop> {
        let name = if is_standard_input(path) { "<stdin>".to_owned() } else { path.display().to_string() };
        if path.is_dir() {
            return Err(misuse(name, "this is a folder, and this command takes one file"));
        }
        let reader: io::Result<Box<dyn Read>> = match is_standard_input(path) {
            true => Ok(Box::new(io::stdin())),
            false => fs::File::open(path).map(|file| Box::new(file) as _),
        };
        // This is enough to pass the limit in any encoding, so the parser reports a longer file.
        let most = 2 * limits::FILE_BYTES + 8;
        let mut bytes = Vec::new();
        reader
            .and_then(|reader| reader.take(most as u64).read_to_end(&mut bytes))
            .map_err(|error| misuse(&name, error))?;
        let (text, encoding) = decode(&bytes).map_err(|cause| misuse(&name, cause))?;
        Ok(Self { path: path.to_owned(), name, text, encoding })
    }

    pub fn document(&self, flags: &Settings) -> Document {
        Document::new(self.text.clone(), flags.clone(), Settings::default())
    }

    /// The document, if it has no errors. Otherwise they are printed.
    pub fn valid_document(&self, flags: &Settings) -> Result<Document, Stop> {
        let document = self.document(flags);
        let errors = diagnostics::errors(&document);
        let mut stderr = anstream::stderr().lock();
        errors.iter().try_for_each(|error| writeln!(stderr, "{}\n", snippets::render(&self.name, &document, error)))?;
        if errors.is_empty() { Ok(document) } else { Err(Stop::Reported(Status::Problem)) }
    }

    /// Writes the new text where the old one came from, in its encoding. For standard input that is standard output.
    pub fn replace(&self, text: &str) -> Result<(), Stop> {
        let bytes = self.encoding.encode(text);
        let bytes = bytes
            .ok_or_else(|| misuse(&self.name, format!("the new text cannot be written in {}", self.encoding.name())))?;
        if is_standard_input(&self.path) {
            Ok(io::stdout().write_all(&bytes).and_then(|()| io::stdout().flush())?)
        } else if text == self.text {
            Ok(())
        } else {
            replace_atomically(&self.path, &bytes)
                .map_err(|error| misuse(&self.name, format!("cannot write the file: {error}")))
        }
    }
}

/// Whatever happens, the file holds all of the old text or all of the new. A symbolic link stays one.
fn replace_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let metadata = fs::metadata(&path)?;
    if metadata.permissions().readonly() || !metadata.is_file() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only, or not a regular file"));
    }
    let mut new = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
    new.write_all(bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, and then it should.
        _ = fchown(new.as_file(), Some(metadata.uid()), Some(metadata.gid()));
    }
    new.as_file().set_permissions(metadata.permissions())?;
    new.as_file().sync_all()?;
    new.persist(&path).map(drop).map_err(|error| error.error)
}
