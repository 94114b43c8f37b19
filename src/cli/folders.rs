//! Finds the files that the paths on a command line stand for.

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use walkdir::{DirEntry, WalkDir};

use super::files::misuse;
use super::names::{is_standard_input, shown_name};
use super::setup::Setup;
use super::{Failure, note};

/// Each file once, in order. A path that is no folder is taken as it is, even if it is a pipe or a link.
/// Of the files in a folder, those are taken that `is_wanted` picks by their names.
pub(super) fn expand(paths: &[PathBuf], is_wanted: &mut dyn FnMut(&Path) -> bool) -> Vec<Result<PathBuf, Failure>> {
    let mut files = Vec::new();
    for path in paths {
        if path.is_dir() && !is_standard_input(path) {
            files.extend(walk(path, is_wanted));
        } else {
            files.push(Ok(path.clone()));
        }
    }
    let mut seen = FxHashSet::default();
    files.retain(|file| match file {
        Ok(path) => seen.insert(real_path(path)),
        Err(_) => true,
    });
    files
}

/// The path without links. A pipe or a missing file has only the one that it was given by.
fn real_path(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// The wanted files below the folder, apart from hidden ones.
fn walk(folder: &Path, is_wanted: &mut dyn FnMut(&Path) -> bool) -> Vec<Result<PathBuf, Failure>> {
    let real_folder = real_path(folder);
    let mut files = Vec::new();
    let entries = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter();
    for entry in entries.filter_entry(|entry| !is_hidden(entry.path())) {
        let entry = entry.map_err(|error| unreadable(folder, &error));
        match entry.and_then(|entry| examine(entry, &real_folder, is_wanted)) {
            Ok(Some(file)) => files.push(Ok(file)),
            Ok(None) => {}
            Err(stop) => files.push(Err(stop)),
        }
    }
    if files.is_empty() {
        note(&format!(
            "{}: there is no .while file in this folder",
            shown_name(folder)
        ));
    }
    files
}

/// The entry's path, if it is a file to work on.
fn examine(
    entry: DirEntry,
    real_folder: &Path,
    is_wanted: &mut dyn FnMut(&Path) -> bool,
) -> Result<Option<PathBuf>, Failure> {
    let path = entry.path();
    let skip = |reason: &str| {
        note(&format!("{}: skipped, because {reason}", shown_name(path)));
        Ok(None)
    };
    if entry.path_is_symlink() && path.is_dir() {
        return skip("it is a link to a folder");
    }
    if entry.file_type().is_dir() || !is_wanted(path) {
        return Ok(None);
    }
    if entry.path_is_symlink() {
        let target =
            fs::canonicalize(path).map_err(|error| misuse(path, format!("cannot follow the link: {error}")))?;
        let Ok(inside) = target.strip_prefix(real_folder) else {
            return skip("it is a link to a file outside the folder");
        };
        if is_wanted(inside) && !inside.ancestors().any(is_hidden) {
            return skip(&format!(
                "it is a link to {}, which is in the folder too",
                shown_name(inside)
            ));
        }
    }
    // Opening a pipe or a device can wait for ever.
    if !fs::metadata(path).map_err(|error| misuse(path, error))?.is_file() {
        return skip("it is not a regular file");
    }
    Ok(Some(entry.into_path()))
}

fn unreadable(folder: &Path, error: &walkdir::Error) -> Failure {
    let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
    misuse(
        error.path().unwrap_or(folder),
        format!("cannot read the folder: {cause}"),
    )
}

fn is_hidden(path: &Path) -> bool {
    path.file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// Whether its name ends in `.while`, or as its `while.toml` says.
pub(super) fn is_program(path: &Path, setup: &mut Setup) -> bool {
    has_extension(path, &[])
        || setup
            .config_of(path)
            .is_some_and(|it| has_extension(path, &it.config.settings.extensions))
}

pub(super) fn has_extension(path: &Path, others: &[String]) -> bool {
    let mut all = others.iter().map(String::as_str).chain(["while"]);
    path.extension()
        .is_some_and(|own| all.any(|it| own.eq_ignore_ascii_case(it)))
}
