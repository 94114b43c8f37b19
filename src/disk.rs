//! Finds and reads programs, `while.toml` and definitions. The fronts need that, and nothing else may touch a file.

use std::path::{Path, PathBuf};

use base::limits;
use base::text::{Decoded, TextRange, decode};
use ide::db::Document;
use ide::definition_files::DefinitionFile;
use syntax::settings::config::{Config, Mistake};
use syntax::settings::{Naming, Settings, is_definition};

use crate::platform::{self, FileKind};

pub(crate) const FILE_NAME: &str = "while.toml";

/// Where a program's `while.toml` comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ConfigSearch {
    Nearest,
    /// `--config FILE`
    Given(PathBuf),
    /// `--no-config`
    Off,
}

/// The text of a file, or why it has none.
pub(crate) type Contents = Result<String, String>;

pub(crate) struct ConfigFile {
    pub path: PathBuf,
    pub contents: Contents,
    pub config: Config,
}

impl ConfigSearch {
    /// The `while.toml` of the programs in a folder. An editor's new buffer has no folder.
    pub fn find(&self, folder: Option<&Path>) -> Option<PathBuf> {
        match self {
            Self::Nearest => nearest(folder?),
            Self::Given(path) => Some(path.clone()),
            Self::Off => None,
        }
    }
}

fn nearest(folder: &Path) -> Option<PathBuf> {
    // Without `..` and links, a program has the same settings by whichever path it is reached.
    // An editor can hold a file whose folder does not exist yet.
    let folder = platform::absolute(&Path::new(".").join(folder))?;
    let real_folder = folder.ancestors().find_map(platform::real_path)?;
    for above in real_folder.ancestors() {
        let candidate = above.join(FILE_NAME);
        // Whatever has the name counts. To pass over a dangling link would silently give other settings.
        if platform::kind_of(&candidate).is_some() {
            return Some(candidate);
        }
    }
    None
}

/// The path without links, `.` and `..`, so that two ways to one file are equal. The file need not exist.
pub(crate) fn canonical(path: &Path) -> PathBuf {
    if let Some(real) = platform::real_path(path) {
        return real;
    }
    let Some(folder) = path.parent().map(canonical) else {
        return path.to_owned();
    };
    match path.file_name() {
        Some(name) => folder.join(name),
        None => folder.parent().unwrap_or(&folder).to_owned(),
    }
}

/// Like `read`, but refuses a pipe or a device, because opening one can wait for ever.
pub(crate) fn read_regular(path: &Path) -> Contents {
    if platform::kind_of(path) == Some(FileKind::Special) {
        return Err("it is not a regular file".to_owned());
    }
    read(path)
}

pub(crate) fn read(path: &Path) -> Contents {
    if platform::kind_of(path) == Some(FileKind::Folder) {
        return Err("it is a folder".to_owned());
    }
    let bytes = platform::read_file(path, limits::CONFIG_BYTES + 1).map_err(|error| error.to_string())?;
    if bytes.len() > limits::CONFIG_BYTES {
        return Err(format!("it is larger than {} KiB", limits::CONFIG_BYTES >> 10));
    }
    match decode(&bytes, |text| {
        is_definition(path) || Config::parse(text).mistakes.is_empty()
    }) {
        Ok(decoded) => Ok(without_lone_returns(&decoded.text)),
        Err(_) => Err("it is not text in a known encoding; save it as UTF-8".to_owned()),
    }
}

/// In any encoding, this many bytes are more than a program may have. So a longer file can be cut off here, and the
/// parser still reports it as too long.
pub(crate) const MOST_PROGRAM_BYTES: usize = 2 * limits::FILE_BYTES + 8;

/// Guesses the encoding by whether the text then parses. That needs the settings, for a course's own spellings.
pub(crate) fn decode_program(bytes: &[u8], flags: &Settings, weaker: &Settings) -> Result<Decoded, String> {
    let is_program = |text: &str| {
        Document::new(text.to_owned(), flags.clone(), weaker.clone())
            .parse()
            .errors
            .is_empty()
    };
    decode(bytes, is_program).map_err(|cause| cause.to_string())
}

/// Gives a program in this folder the definitions that it names. `read` gives the text of each.
pub(crate) fn load_definitions(document: &mut Document, folder: &Path, read: impl Fn(&Path) -> Contents) {
    let load = |naming: Naming| {
        let start = if naming.is_in_comment { folder } else { Path::new("") };
        DefinitionFile::new(read(&start.join(&naming.path))).entry(naming)
    };
    let loaded: Vec<_> = document.namings().into_iter().map(load).collect();
    document.set_definitions(loaded);
}

/// A program's lines may end in a carriage return alone, which TOML forbids. Every position stays the same.
fn without_lone_returns(text: &str) -> String {
    let pieces: Vec<_> = text.split("\r\n").map(|piece| piece.replace('\r', "\n")).collect();
    pieces.join("\r\n")
}

impl ConfigFile {
    pub fn new(path: PathBuf, contents: Contents) -> Self {
        let mut config = match &contents {
            Ok(text) => Config::parse(text),
            Err(cause) => Config {
                mistakes: vec![Mistake {
                    range: TextRange::default(),
                    message: format!("cannot read the settings: {cause}"),
                }],
                ..Config::default()
            },
        };
        for name in &mut config.settings.uses {
            *name = path
                .parent()
                .unwrap_or(&path)
                .join(&name)
                .to_string_lossy()
                .into_owned();
        }
        Self { path, contents, config }
    }

    pub fn text(&self) -> &str {
        self.contents.as_deref().unwrap_or_default()
    }

    pub fn is_broken(&self) -> bool {
        !self.config.mistakes.is_empty()
    }
}
