//! A source file: reads it, and gives new text back in the form in which the old came.

use std::fs;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use base::text::Encoding;
use ide::db::Document;
use ide::diagnostics;
use ide::report::markup;
use syntax::settings::{Settings, is_definition};

use super::names::{is_standard_input, shown_name};
use super::setup::{Setup, folder_of};
use super::{Failure, Status, note, replace, snippets};
use crate::disk::{self, ConfigFile};

pub(super) struct InputFile {
    pub path: PathBuf,
    /// As messages name it.
    pub name: String,
    pub text: String,
    pub config: Option<Rc<ConfigFile>>,
    flags: Settings,
    bytes: Vec<u8>,
    encoding: Encoding,
}

pub(super) fn misuse(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::Error(Status::Misuse, format!("{}: {cause}", shown_name(path)))
}

pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    let reader: Box<dyn Read> = if is_standard_input(path) {
        Box::new(io::stdin())
    } else if path.is_dir() {
        return Err(misuse(path, "this is a folder, and this command takes one file"));
    } else {
        Box::new(fs::File::open(path).map_err(|error| misuse(path, error))?)
    };
    let mut bytes = Vec::new();
    let outcome = reader.take(disk::MOST_PROGRAM_BYTES as u64).read_to_end(&mut bytes);
    outcome.map_err(|error| misuse(path, error))?;
    Ok(bytes)
}

/// Copies standard input to standard output, given what `read_bytes` took from it.
pub(super) fn pass_input_through(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout();
    if stdout.is_terminal() {
        stdout.write_all(markup::terminal_source(&String::from_utf8_lossy(bytes)).as_bytes())?;
    } else {
        stdout.write_all(bytes)?;
        if bytes.len() == disk::MOST_PROGRAM_BYTES {
            io::copy(&mut io::stdin(), &mut stdout)?;
        }
    }
    stdout.flush()
}

fn settings_of(config: Option<&ConfigFile>) -> Settings {
    config.map(|file| file.config.settings.clone()).unwrap_or_default()
}

impl InputFile {
    /// Fails if the file's `while.toml` has a mistake.
    pub fn read(path: &Path, setup: &mut Setup) -> Result<Self, Failure> {
        let source = Self::from_bytes(path, &read_bytes(path)?, setup)?;
        source.require_valid_config(setup)?;
        Ok(source)
    }

    pub fn from_bytes(path: &Path, bytes: &[u8], setup: &mut Setup) -> Result<Self, Failure> {
        if is_definition(path) {
            return Err(misuse(
                path,
                "this defines an analysis, and is no program; `--use` loads it for one",
            ));
        }
        let config = setup.config_of(path);
        let decoded = disk::decode_program(bytes, &setup.flags, &settings_of(config.as_deref()))
            .map_err(|cause| misuse(path, cause))?;
        Ok(Self {
            path: path.to_owned(),
            name: shown_name(path),
            text: decoded.text,
            config,
            flags: setup.flags.clone(),
            bytes: bytes.to_vec(),
            encoding: decoded.encoding,
        })
    }

    pub fn require_valid_config(&self, setup: &mut Setup) -> Result<(), Failure> {
        match &self.config {
            Some(file) => setup.require_valid(file),
            None => Ok(()),
        }
    }

    pub fn document(&self) -> Document {
        let mut document = Document::new(
            self.text.clone(),
            self.flags.clone(),
            settings_of(self.config.as_deref()),
        );
        disk::load_definitions(&mut document, folder_of(&self.path), disk::read_regular);
        document
    }

    /// The document, if it has no errors. Otherwise they are printed. So are the notes on code that can be read in two
    /// ways, since any answer rests on the way that was chosen.
    pub fn valid_document(&self) -> Result<Document, Failure> {
        let document = self.document();
        let errors = diagnostics::errors(&document);
        let mut stderr = anstream::stderr().lock();
        errors
            .iter()
            .try_for_each(|error| writeln!(stderr, "{}\n", snippets::render(&self.name, &document, error)))?;
        if !errors.is_empty() {
            return Err(Failure::Reported(Status::Problem));
        }
        for line in diagnostics::notes_in_brief(&document) {
            note(&format!("note: {}, {line}", self.name));
        }
        Ok(document)
    }

    /// Writes the new text where the old one came from, in its encoding. For standard input that is standard output.
    pub fn replace(&self, text: &str) -> Result<(), Failure> {
        if is_standard_input(&self.path) {
            return self.print(text);
        }
        if text == self.text {
            return Ok(());
        }
        replace::replace(&self.path, &self.bytes, &self.encode(text)?)
            .map_err(|error| misuse(&self.path, format!("cannot write the file: {error}")))
    }

    /// A terminal gets text that is safe to show. A pipe or a file gets the bytes that `replace` would write.
    pub fn print(&self, text: &str) -> Result<(), Failure> {
        let mut stdout = io::stdout();
        let bytes = if stdout.is_terminal() {
            markup::terminal_source(text).into_bytes()
        } else {
            self.encode(text)?
        };
        stdout.write_all(&bytes)?;
        Ok(stdout.flush()?)
    }

    fn encode(&self, text: &str) -> Result<Vec<u8>, Failure> {
        let failure = || {
            misuse(
                &self.path,
                format!("the new text cannot be written in {}", self.encoding.name()),
            )
        };
        self.encoding.encode(text).ok_or_else(failure)
    }
}
