//! `exercise`: writes the sheets and their keys.

use std::fs;
use std::io::Write;
use std::path::{Component, Path, PathBuf};

use base::text::{count, listing};
use itertools::Itertools;
use syntax::settings::Settings;

use super::{Homework, progress_bar};
use crate::cli::arguments::Exercise;
use crate::cli::files::misuse;
use crate::cli::names::shown_name;
use crate::cli::setup::{Setup, folder_of};
use crate::cli::{CommandResult, Failure, Status, note};
use crate::disk;

struct NewFile {
    path: PathBuf,
    text: String,
}

pub(in crate::cli) fn exercise(arguments: &Exercise, setup: &mut Setup, out: &mut dyn Write) -> CommandResult {
    let homework = Homework::read(&arguments.course, setup)?;
    let (folder, seed) = (&arguments.out, arguments.course.seed.as_deref());
    let mut files = Vec::new();
    let summary = match &homework.students {
        None if seed.is_some() => {
            return Err(Failure::Error(
                Status::Misuse,
                "`--seed` decides each student's variant, so it needs `--students`".to_owned(),
            ));
        }
        None => {
            files.push(NewFile {
                path: folder.join("sheet.while"),
                text: homework.sheet.text().to_owned(),
            });
            files.push(NewFile {
                path: folder.join("key.while"),
                text: homework.sheet.key(),
            });
            format!(
                "Wrote {} and {}.",
                shown_name(&files[0].path),
                shown_name(&files[1].path)
            )
        }
        Some(students) => {
            let (sheets, keys) = (folder.join("sheets"), folder.join("keys"));
            for id in progress_bar(students.ids.len()).wrap_iter(students.ids.iter()) {
                let (variant, name) = (
                    homework.sheet.variant(seed.unwrap_or_default(), id),
                    format!("{id}.while"),
                );
                files.push(NewFile {
                    path: sheets.join(&name),
                    text: variant.text().to_owned(),
                });
                files.push(NewFile {
                    path: keys.join(&name),
                    text: variant.key(),
                });
            }
            let number = count(students.ids.len(), "student");
            format!(
                "Wrote the sheets of {number} to {}, and the keys to {}.",
                shown_name(&sheets),
                shown_name(&keys)
            )
        }
    };
    let folders = files
        .iter()
        .filter_map(|it| Some(it.path.parent()?.to_owned()))
        .unique()
        .collect_vec();
    files.extend(definitions(&homework, &folders));
    files.retain(|file| !(file.path.is_file() && fs::read(&file.path).is_ok_and(|old| old == file.text.as_bytes())));
    // Nothing is written unless all can be.
    for file in &files {
        check_free(&file.path, arguments)?;
    }
    for file in &files {
        write(file).map_err(|error| misuse(&file.path, format!("cannot write the file: {error}")))?;
    }
    advise(&homework, &setup.flags);
    writeln!(out, "{summary}")?;
    Ok(Status::Fine)
}

/// A copy in each folder of the definitions that the master's comments name.
fn definitions(homework: &Homework, folders: &[PathBuf]) -> Vec<NewFile> {
    let mut copies = Vec::new();
    for naming in homework.master.namings() {
        let path = Path::new(&naming.path);
        let is_below = path
            .components()
            .all(|it| matches!(it, Component::Normal(_) | Component::CurDir));
        match disk::read_regular(&folder_of(&homework.source.path).join(path)) {
            Ok(text) if naming.is_in_comment && is_below => {
                copies.extend(folders.iter().map(|folder| NewFile {
                    path: folder.join(path),
                    text: text.clone(),
                }));
            }
            _ => note(&format!(
                "note: the sheet uses {}, so hand that out too",
                shown_name(path)
            )),
        }
    }
    copies
}

fn check_free(path: &Path, arguments: &Exercise) -> Result<(), Failure> {
    let mut given = std::iter::once(&arguments.course.master).chain(&arguments.course.students);
    if fs::symlink_metadata(path).is_err() {
        Ok(())
    } else if given.any(|it| disk::canonical(it) == disk::canonical(path)) {
        Err(misuse(
            path,
            "the sheets are made from this file, so it cannot be replaced; choose another `--out`",
        ))
    } else if path.is_dir() {
        Err(misuse(path, "this is a folder, so nothing was written"))
    } else if arguments.force {
        Ok(())
    } else {
        Err(misuse(
            path,
            "this file exists, so nothing was written; `--force` replaces it",
        ))
    }
}

/// A link in its place is removed, and not followed.
fn write(file: &NewFile) -> std::io::Result<()> {
    fs::create_dir_all(file.path.parent().unwrap_or(Path::new(".")))?;
    if fs::symlink_metadata(&file.path).is_ok() {
        fs::remove_file(&file.path)?;
    }
    fs::File::create_new(&file.path)?.write_all(file.text.as_bytes())
}

fn advise(homework: &Homework, flags: &Settings) {
    let (name, lines) = (&homework.source.name, homework.sheet.lines_without_key());
    if !lines.is_empty() {
        let lines = listing(lines.iter().dedup().map(|line| format!("line {line}")), "and");
        note(&format!(
            "warning: {name}: no formula was found for {lines}, so the key has `?` there; `grade` does not need one"
        ));
    }
    if let Some(config) = &homework.source.config {
        note(&format!(
            "note: the key follows {}, so hand that out too",
            shown_name(&config.path)
        ));
    }
    if *flags != Settings::default() {
        note(
            "note: the key follows your flags, which students do not see; a `while:` comment in the master would tell them",
        );
    }
}
