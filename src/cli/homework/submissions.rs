//! Finds the files that students have handed in, and reads them one at a time.
//!
//! Every file counts, whatever its name, so that none is lost without a word. No link in a folder is followed.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use base::limits;
use itertools::Itertools;
use walkdir::WalkDir;

use super::archives::{Archive, is_named_zip};
use super::students::Students;
use crate::cli::Failure;
use crate::cli::files::misuse;
use crate::cli::names::is_standard_input;
use crate::disk;

pub(super) struct Submission {
    /// From the folder or the zip that was given, if that is the only one.
    pub name: String,
    /// All the folders that lead to it, and its own name. A zip counts as a folder.
    parts: Vec<String>,
    source: Source,
}

enum Source {
    File(PathBuf),
    Zipped { archive: PathBuf, index: usize },
    Refused(String),
}

/// What systems and editors leave beside a user's files.
fn is_litter(name: &str) -> bool {
    [".DS_Store", "__MACOSX", "Thumbs.db", "desktop.ini", ".git", ".vscode"].contains(&name) || name.starts_with("._")
}

fn slashed(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// `of_teacher` are files that may lie among the submissions.
pub(super) fn find(given: &[PathBuf], of_teacher: &[PathBuf]) -> Result<Vec<Submission>, Failure> {
    let mut found = Vec::new();
    for path in given.iter().unique_by(|it| disk::canonical(it)) {
        if !is_standard_input(path) {
            fs::symlink_metadata(path).map_err(|error| misuse(path, error))?;
        }
        if path.is_dir() {
            add_folder(path, of_teacher, &mut found);
        } else if given.len() == 1 || !of_teacher.contains(&disk::canonical(path)) {
            add_file(path, limits::FILES_IN_EXPORT, &mut found);
        }
    }
    if let [only] = given {
        let start = format!("{}/", slashed(only).trim_end_matches('/'));
        for submission in &mut found {
            submission.name = submission
                .name
                .strip_prefix(&start)
                .unwrap_or(&submission.name)
                .to_owned();
        }
    }
    Ok(found)
}

fn add_folder(folder: &Path, of_teacher: &[PathBuf], found: &mut Vec<Submission>) {
    let entries = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter();
    for entry in entries.filter_entry(|it| !is_litter(&it.file_name().to_string_lossy())) {
        match entry {
            Ok(entry) if entry.file_type().is_dir() => {}
            Ok(entry) if entry.path_is_symlink() => {
                found.push(Submission::refused(entry.path(), "it is a link".to_owned()))
            }
            Ok(entry) if of_teacher.contains(&disk::canonical(entry.path())) => {}
            Ok(entry) => add_file(entry.path(), limits::FILES_IN_SUBMISSION, found),
            Err(error) => {
                let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
                found.push(Submission::refused(error.path().unwrap_or(folder), cause));
            }
        }
    }
}

fn add_file(path: &Path, most_in_zip: usize, found: &mut Vec<Submission>) {
    let name = slashed(path);
    // Opening a pipe can wait for ever.
    if !path.is_file() && !is_standard_input(path) {
        return found.push(Submission::refused(path, "it is not a regular file".to_owned()));
    } else if !is_named_zip(&name) {
        return found.push(Submission::new(name, Source::File(path.to_owned())));
    }
    let archive = match Archive::open(path) {
        Ok(archive) if archive.len() <= most_in_zip => archive,
        Ok(_) => {
            return found.push(Submission::refused(
                path,
                format!("it is a zip of more than {most_in_zip} files"),
            ));
        }
        Err(cause) => return found.push(Submission::refused(path, cause)),
    };
    let before = found.len();
    for index in (0..archive.len()).sorted_by_cached_key(|&it| archive.name(it)) {
        let inner = archive.name(index);
        if !inner.ends_with('/') && !inner.split('/').any(is_litter) {
            found.push(Submission::new(
                format!("{name}/{inner}"),
                Source::Zipped {
                    archive: path.to_owned(),
                    index,
                },
            ));
        }
    }
    if found.len() == before {
        found.push(Submission::refused(path, "it is a zip with no file".to_owned()));
    }
}

/// The number of folders that lead to all of them.
pub(super) fn shared_folders(submissions: &[Submission]) -> usize {
    let is_shared = |&depth: &usize| {
        submissions
            .iter()
            .all(|it| depth + 1 < it.parts.len() && it.parts[depth] == submissions[0].parts[depth])
    };
    (0..submissions.first().map_or(0, |it| it.parts.len()))
        .take_while(is_shared)
        .count()
}

impl Submission {
    fn new(name: String, source: Source) -> Self {
        Self {
            parts: name.split('/').map(|part| base::text::abbreviate(part, 255)).collect(),
            name,
            source,
        }
    }

    fn refused(path: &Path, cause: String) -> Self {
        Self::new(slashed(path), Source::Refused(cause))
    }

    /// A course site names the outermost folder and a student what is inside it, so the outermost id counts.
    pub fn owner<'a>(&self, students: &'a Students, shared_folders: usize) -> Option<&'a str> {
        let (shared, own) = self.parts.split_at(shared_folders);
        own.iter()
            .chain(shared.iter().rev())
            .find_map(|part| students.named_in(part))
    }

    /// The name of the file, without its folders and its extensions.
    pub fn stem(&self) -> String {
        let name = self.parts.last().map_or("", String::as_str);
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        let stem = stem.strip_suffix(".while").unwrap_or(stem);
        if stem.is_empty() { name } else { stem }.to_owned()
    }
}

pub(super) struct Reader {
    most_bytes: usize,
    /// The one that was read last stays open.
    archive: Option<Archive>,
    /// Standard input can be read only once.
    input: Option<Vec<u8>>,
}

impl Reader {
    pub fn new(most_bytes: usize) -> Self {
        Self {
            most_bytes,
            archive: None,
            input: None,
        }
    }

    pub fn read(&mut self, submission: &Submission) -> Result<Vec<u8>, String> {
        let most = self.most_bytes + 1;
        let take = |reader: &mut dyn Read| {
            let mut bytes = Vec::new();
            reader
                .take(most as u64)
                .read_to_end(&mut bytes)
                .map(|_| bytes)
                .map_err(|error| error.to_string())
        };
        let bytes = match &submission.source {
            Source::Refused(cause) => return Err(cause.clone()),
            Source::File(path) if is_standard_input(path) => {
                let bytes = self.input.take().map_or_else(|| take(&mut std::io::stdin()), Ok)?;
                self.input.insert(bytes).clone()
            }
            Source::File(path) => take(&mut fs::File::open(path).map_err(|error| error.to_string())?)?,
            Source::Zipped { archive, index } => {
                let open = self.archive.take().filter(|it| it.path == *archive);
                self.archive
                    .insert(open.map_or_else(|| Archive::open(archive), Ok)?)
                    .read(*index, most)?
            }
        };
        if bytes.len() > self.most_bytes {
            return Err(format!("it is larger than {} KiB", self.most_bytes >> 10));
        }
        Ok(bytes)
    }
}
