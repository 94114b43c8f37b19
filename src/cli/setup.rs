//! The settings from outside a program: the flags, and the `while.toml` that belongs to it.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::settings::Settings;

use super::names::{is_standard_input, shown_name};
use super::{Failure, Status, snippets};
use crate::disk::{self, ConfigFile, ConfigSearch};
use crate::platform;

pub(super) struct Setup {
    pub flags: Settings,
    pub search: ConfigSearch,
    /// Each file is read once, however many programs it serves.
    files: FxHashMap<PathBuf, Rc<ConfigFile>>,
    reported: FxHashSet<PathBuf>,
}

impl Setup {
    pub fn new(flags: Settings, search: ConfigSearch) -> Self {
        Self {
            flags,
            search,
            files: FxHashMap::default(),
            reported: FxHashSet::default(),
        }
    }

    pub fn config_of(&mut self, program: &Path) -> Option<Rc<ConfigFile>> {
        let path = self.search.find(Some(folder_of(program)))?;
        let file = self.files.entry(path).or_insert_with_key(|path| {
            Rc::new(match self.search {
                // A pipe that the user names is meant to be read.
                ConfigSearch::Given(_) => ConfigFile::new(path.clone(), disk::read(path)),
                _ => ConfigFile::new(from_current_folder(path), disk::read_regular(path)),
            })
        });
        Some(file.clone())
    }

    /// True only the first time that it is asked about a file.
    pub fn is_unreported(&mut self, file: &ConfigFile) -> bool {
        self.reported.insert(file.path.clone())
    }

    /// Stops if the file has mistakes, since any answer might then be wrong.
    pub fn require_valid(&mut self, file: &ConfigFile) -> Result<(), Failure> {
        if !file.is_broken() {
            return Ok(());
        }
        if self.is_unreported(file) {
            write_mistakes(&mut anstream::stderr().lock(), file)?;
        }
        Err(Failure::Reported(Status::Misuse))
    }
}

/// Standard input and a pipe such as `<(…)` lie in no folder of the user's, so the current one counts for them.
pub(super) fn folder_of(program: &Path) -> &Path {
    let is_file = !is_standard_input(program) && program.is_file();
    program.parent().filter(|_| is_file).unwrap_or(Path::new(""))
}

pub(super) fn write_mistakes(out: &mut dyn Write, file: &ConfigFile) -> std::io::Result<()> {
    for rendered in snippets::render_mistakes(&shown_name(&file.path), file) {
        writeln!(out, "{rendered}\n")?;
    }
    Ok(())
}

/// A short path for a file in or below the current folder. Any other keeps its full one.
fn from_current_folder(path: &Path) -> PathBuf {
    if let Some(current) = platform::real_path(Path::new("."))
        && let Ok(short) = path.strip_prefix(current)
    {
        return short.to_owned();
    }
    path.to_owned()
}
