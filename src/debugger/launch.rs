//! The arguments of `launch`, and the program that they name.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ide::db::Document;
use ide::diagnostics;
use ide::editor_settings::{HintChoices, Layer};
use num_bigint::BigInt;
use semantics::interpreter::Numbers;
use semantics::interpreter::choices::Choices;
use serde::Deserialize;
use serde_json::Value;
use syntax::settings::Settings;

use super::connection::read;
use super::messages::ProgramFile;
use crate::disk::{self, ConfigFile, ConfigSearch};
use crate::platform::{self, FileKind};

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct LaunchArguments {
    program: String,
    input: Value,
    variables: Value,
    choices: String,
    /// The texts that an editor has not saved, by their paths.
    unsaved: BTreeMap<PathBuf, String>,
    /// The editor's section `while`.
    settings: Value,
    #[serde(flatten)]
    options: LaunchFlags,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct LaunchFlags {
    pub seed: u64,
    pub stop_on_entry: bool,
    pub stop_on_warning: bool,
    pub no_debug: bool,
    /// The client answers the event `while/needsInput`.
    pub asks_for_input: bool,
}

pub(super) struct Launch {
    path: PathBuf,
    pub document: Document,
    pub input: Vec<BigInt>,
    pub variables: Vec<(String, BigInt)>,
    pub choices: Choices,
    pub hints: HintChoices,
    pub options: LaunchFlags,
}

/// A number, a text of numbers, or a list of these.
pub(super) fn numbers(value: &Value) -> Result<Vec<BigInt>, String> {
    match value {
        Value::Null => Ok(Vec::new()),
        Value::String(text) => Numbers::all_in(text),
        Value::Array(items) => Ok(items.iter().map(numbers).collect::<Result<Vec<_>, _>>()?.concat()),
        other => Numbers::all_in(&other.to_string()),
    }
}

fn variables(value: &Value) -> Result<Vec<(String, BigInt)>, String> {
    let binding = |(name, value): (&String, &Value)| match numbers(value).as_deref() {
        Ok([number]) => Ok((name.clone(), number.clone())),
        _ => Err(format!(
            "the value of `{name}` is not a whole number; put a very large one in quotes"
        )),
    };
    match value {
        Value::Object(bindings) => bindings.iter().map(binding).collect(),
        Value::Null => Ok(Vec::new()),
        // Lua cannot tell an empty list from an empty object.
        Value::Array(items) if items.is_empty() => Ok(Vec::new()),
        _ => Err("`variables` goes from names to numbers, as in {\"n\": 5}".to_owned()),
    }
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    disk::canonical(one) == disk::canonical(other)
}

impl Launch {
    pub fn new(arguments: &Value, flags: &Settings, search: &ConfigSearch) -> Result<Self, String> {
        Self::of(read(arguments)?, flags, search)
    }

    /// A launch of the file as it is on the disk, with no other argument.
    pub fn of_saved_file(path: &str, flags: &Settings, search: &ConfigSearch) -> Result<Self, String> {
        let arguments = LaunchArguments {
            program: path.to_owned(),
            ..LaunchArguments::default()
        };
        Self::of(arguments, flags, search)
    }

    fn of(arguments: LaunchArguments, flags: &Settings, search: &ConfigSearch) -> Result<Self, String> {
        if arguments.program.is_empty() {
            return Err("`program` has to name a .while file".to_owned());
        }
        let configuration = Layer::read(&arguments.settings).configuration();
        let variables = variables(&arguments.variables)?;
        let document = open(&arguments, flags, search, configuration.settings)
            .map_err(|cause| format!("{}: {cause}", arguments.program))?
            .with_inputs(variables.iter().map(|(name, _)| name.as_str()));
        if let Some(error) = diagnostics::errors(&document).first() {
            let line = document.line_number(error.range.start());
            return Err(format!("{}, line {line}: {}", arguments.program, error.message));
        }
        Ok(Self {
            document,
            variables,
            input: numbers(&arguments.input)?,
            choices: arguments
                .choices
                .parse()
                .map_err(|cause| format!("`choices`: {cause}"))?,
            hints: configuration.hints,
            path: arguments.program.into(),
            options: arguments.options,
        })
    }

    pub fn is_at(&self, path: &str) -> bool {
        is_same_file(&self.path, Path::new(path))
    }

    pub fn source(&self) -> ProgramFile {
        // A client cannot know what a relative path starts from. An unsaved program's need not be a path at all.
        let path = platform::absolute(&self.path).filter(|path| platform::kind_of(path) == Some(FileKind::Regular));
        ProgramFile {
            name: self.path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            path: path.as_ref().unwrap_or(&self.path).to_string_lossy().into_owned(),
        }
    }
}

/// The program, with its settings and definitions. `weaker` has the editor's settings, which `while.toml` overrides.
fn open(
    arguments: &LaunchArguments,
    flags: &Settings,
    search: &ConfigSearch,
    mut weaker: Settings,
) -> Result<Document, String> {
    let path = Path::new(&arguments.program);
    let folder = path.parent().unwrap_or(Path::new(""));
    let kind = platform::kind_of(path);
    let is_in_a_folder = path.has_root() || kind.is_some();
    if let Some(config) = search.find(is_in_a_folder.then_some(folder)) {
        let file = ConfigFile::new(config.clone(), disk::read_regular(&config));
        if let Some(mistake) = file.config.mistakes.first() {
            return Err(format!("{} has a mistake: {}", config.display(), mistake.message));
        }
        weaker = file.config.settings.or(weaker);
    }
    let unsaved = |wanted: &Path| {
        arguments
            .unsaved
            .iter()
            .find(|(path, _)| is_same_file(path, wanted))
            .map(|(_, text)| text.clone())
    };
    let text = match unsaved(path) {
        Some(text) => text,
        None if matches!(kind, Some(FileKind::Folder | FileKind::Special)) => {
            return Err("it is not a regular file".to_owned());
        }
        None => {
            let bytes = platform::read_file(path, disk::MOST_PROGRAM_BYTES).map_err(|error| error.to_string())?;
            disk::decode_program(&bytes, flags, &weaker)?.text
        }
    };
    let mut document = Document::new(text, flags.clone(), weaker);
    disk::load_definitions(&mut document, folder, |path| {
        unsaved(path).map_or_else(|| disk::read_regular(path), Ok)
    });
    Ok(document)
}
