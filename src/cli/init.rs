//! `init`: proposes a `while.toml` from a course's example files.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use base::text::{count, decode, is_blank};
use ide::proposal::{Example, propose};
use itertools::Itertools;
use syntax::settings::is_definition;

use super::arguments::Init;
use super::files::{misuse, read_bytes};
use super::names::{is_standard_input, shown_name};
use super::{CommandResult, Failure, Status, folders, note};
use crate::disk;

/// A larger file is data, or is too slow to try meanings on.
const LARGEST_EXAMPLE: usize = 64 << 10;
const MOST_OBSTACLES: usize = 10;

pub(super) fn run(arguments: &Init, out: &mut dyn Write) -> CommandResult {
    let folder = if arguments.path.is_dir() {
        &arguments.path
    } else {
        arguments.path.parent().unwrap_or(Path::new(""))
    };
    let target = folder.join(disk::FILE_NAME);
    let exists = target.symlink_metadata().is_ok();
    if arguments.write && exists {
        return Err(misuse(&target, "this file exists, and `init` never replaces one"));
    }
    let (paths, examples): (Vec<_>, Vec<_>) = examples(&arguments.path, folder)?.into_iter().unzip();
    if examples.is_empty() {
        return Err(misuse(
            &arguments.path,
            "there is no file here that looks like a program",
        ));
    }
    let proposal = propose(&examples);
    let read = paths
        .iter()
        .zip(&proposal.obstacles)
        .filter(|(_, obstacle)| obstacle.is_none());
    let extensions = read
        .filter_map(|(path, _)| extension(path))
        .filter(|it| it != "while")
        .unique()
        .sorted()
        .collect_vec();
    let toml = proposal.toml(&extensions);
    out.write_all(toml.as_bytes())?;
    out.flush()?;

    let obstacles = proposal.obstacles.iter().flatten().collect_vec();
    for obstacle in obstacles.iter().take(MOST_OBSTACLES) {
        note(obstacle);
    }
    if obstacles.len() > MOST_OBSTACLES {
        note(&format!("and {}", count(obstacles.len() - MOST_OBSTACLES, "more file")));
    }
    let (before, all) = (
        proposal.read_before.iter().filter(|&&it| it).count(),
        count(examples.len(), "file"),
    );
    note(&format!(
        "Of {all}, {before} read with no settings, and {} with these.",
        examples.len() - obstacles.len()
    ));
    if proposal.guesses() > 0 {
        note("Check each entry that is marked as a guess: the examples read just as well with another meaning.");
    }
    if toml.is_empty() {
        note("There is nothing to propose.");
    } else if arguments.write {
        let write = || File::create_new(&target)?.write_all(toml.as_bytes());
        write().map_err(|error| misuse(&target, format!("cannot write the file: {error}")))?;
        note(&format!("Wrote {}.", shown_name(&target)));
    } else if exists {
        note(&format!(
            "{} exists. It was not read, and is left alone.",
            shown_name(&target)
        ));
    } else {
        note(&format!("`--write` saves this as {}.", shown_name(&target)));
    }
    Ok(Status::Fine)
}

fn extension(path: &Path) -> Option<String> {
    let extension = path.extension()?.to_str()?.to_lowercase();
    extension.chars().all(char::is_alphanumeric).then_some(extension)
}

/// A course's folder also has its notes, its data and the source of its tools.
fn may_be_program(path: &Path) -> bool {
    const OTHERS: &str =
        "toml md rst tex pdf html json xml yaml yml csv lock log out expected sh py java hs ml mli rs js ts cpp h";
    let is_note = path.file_stem().is_some_and(|it| {
        ["readme", "license", "licence", "makefile"]
            .iter()
            .any(|name| it.eq_ignore_ascii_case(name))
    });
    !is_definition(path) && !is_note && extension(path).is_none_or(|it| !OTHERS.split(' ').contains(&it.as_str()))
}

fn examples(given: &Path, folder: &Path) -> Result<Vec<(PathBuf, Example)>, Failure> {
    let mut examples = Vec::new();
    for path in folders::expand(&[given.to_owned()], &mut may_be_program) {
        let path = path?;
        let bytes = read_bytes(&path)?;
        let name = shown_name(
            path.strip_prefix(folder)
                .ok()
                .filter(|_| !is_standard_input(&path))
                .unwrap_or(&path),
        );
        match decode(&bytes, |_| true) {
            _ if bytes.len() > LARGEST_EXAMPLE => note(&format!(
                "{name}: skipped, because it is larger than {} KiB",
                LARGEST_EXAMPLE >> 10
            )),
            Ok(decoded) if !decoded.text.chars().all(is_blank) => examples.push((
                path,
                Example {
                    name,
                    text: decoded.text,
                },
            )),
            _ => {}
        }
    }
    Ok(examples)
}
