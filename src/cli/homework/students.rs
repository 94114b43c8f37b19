//! The list of students, and whose file a path is.

use std::path::Path;

use base::text::{abbreviate, decode, is_blank};
use ide::report::markup;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::cli::files::{misuse, read_bytes};
use crate::cli::names::shown_name;
use crate::cli::{Failure, note};

/// A first row with one of these words names the columns.
const HEADINGS: &str = "id ids identifier sid uid netid studentid userid student students user username login name email \
                        mail number matrikelnummer";
const MOST_TITLES: usize = 3;
const LONGEST_ID: usize = 100;

#[derive(Default)]
pub(super) struct Students {
    pub ids: Vec<String>,
    /// By the folded id.
    positions: FxHashMap<String, usize>,
}

/// File systems differ in whether they keep capitals, and in how they store accents.
pub(super) fn folded(name: &str) -> String {
    name.to_lowercase().nfc().collect()
}

impl Students {
    pub fn read(path: &Path) -> Result<Self, Failure> {
        let decoded = decode(&read_bytes(path)?, |_| true);
        let unreadable = |_| misuse(path, "this is no text; save the list as CSV, or with one id to a line");
        let mut rows = rows(&decoded.map_err(unreadable)?.text).map_err(|error| misuse(path, error))?;
        // An export can have a title above its heading.
        let is_heading = |row: &Row| row.columns > 1 && names_a_column(&folded(&row.id));
        let titles = rows.iter().take(MOST_TITLES + 1).position(is_heading).unwrap_or(0);
        rows.drain(..titles);
        let has_heading = has_heading(&rows);
        let mut students = Self::default();
        for (index, Row { line, id, .. }) in rows.into_iter().enumerate() {
            let shown = markup::terminal_name(&abbreviate(&id, 40));
            if index == 0 && has_heading {
                note(&format!(
                    "note: {}: `{shown}` is taken as the heading of the ids",
                    shown_name(path)
                ));
            } else if let Err(cause) = check_id(&id) {
                return Err(misuse(
                    path,
                    format!("line {line}: `{shown}` is no id, because {cause}"),
                ));
            } else if students.positions.contains_key(&folded(&id)) {
                note(&format!(
                    "warning: {}: line {line}: `{shown}` is listed again, and counts once",
                    shown_name(path)
                ));
            } else {
                students.positions.insert(folded(&id), students.ids.len());
                students.ids.push(id);
            }
        }
        if students.ids.is_empty() {
            return Err(misuse(path, "this list has no student"));
        }
        Ok(students)
    }

    /// The first id that stands in the name as a whole word, and of two that start there the longer.
    pub fn named_in(&self, name: &str) -> Option<&str> {
        let name = folded(name);
        let is_inside_word =
            |at: usize| name[..at].ends_with(char::is_alphanumeric) && name[at..].starts_with(char::is_alphanumeric);
        let borders = (0..=name.len())
            .filter(|&at| name.is_char_boundary(at) && !is_inside_word(at))
            .collect_vec();
        for &start in &borders {
            for &end in borders
                .iter()
                .rev()
                .filter(|&&end| start < end && end - start <= 2 * LONGEST_ID)
            {
                if let Some(&position) = self.positions.get(&name[start..end]) {
                    return Some(&self.ids[position]);
                }
            }
        }
        None
    }
}

struct Row {
    line: usize,
    id: String,
    columns: usize,
}

/// Those that are not empty.
fn rows(text: &str) -> Result<Vec<Row>, csv::Error> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    // Spreadsheets use a semicolon where the comma is the decimal sign. Excel may name it in a first line `sep=;`.
    let outside_quotes = text.split('"').step_by(2).flat_map(str::bytes);
    let delimiter = outside_quotes.into_iter().find(|it| b",;".contains(it) || *it == b'\t');
    let mut reader = csv::ReaderBuilder::new();
    reader
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter.unwrap_or(b','));
    let mut rows = Vec::new();
    for record in reader.from_reader(text.as_bytes()).records() {
        let record = record?;
        let Some(first) = record.iter().map(|it| it.trim_matches(is_blank)).next() else {
            continue;
        };
        // A list that was copied from a page of Markdown can have a heading and a fence.
        let is_markdown = first.starts_with("# ") || first.starts_with("```");
        if first == "sep=" || is_markdown || record.iter().all(|it| it.chars().all(is_blank)) {
            continue;
        }
        let start = record.position().map_or(0, |it| it.byte() as usize);
        let blank_lines = text[start..].bytes().take_while(|&it| it == b'\n').count();
        let line = record.position().map_or(1, |it| it.line() as usize) + blank_lines;
        rows.push(Row {
            line,
            id: first.nfc().collect(),
            columns: record.len(),
        });
    }
    Ok(rows)
}

fn names_a_column(word: &str) -> bool {
    HEADINGS.split(' ').contains(&word)
}

fn has_heading(rows: &[Row]) -> bool {
    let has_digit = |row: &Row| row.id.contains(|it: char| it.is_ascii_digit());
    let Some((first, others)) = rows
        .split_first()
        .filter(|(first, _)| !has_digit(first) && !first.id.contains('@'))
    else {
        return false;
    };
    let stands_out = first.columns > 1 && others.len() > 1 && others.iter().all(has_digit);
    stands_out
        || folded(&first.id)
            .split(|it: char| !it.is_alphabetic())
            .any(names_a_column)
}

/// An id becomes the name of a file, on any system.
fn check_id(id: &str) -> Result<(), String> {
    if id.is_empty() {
        Err("the first column is empty".to_owned())
    } else if id.len() > LONGEST_ID {
        Err(format!("it has more than {LONGEST_ID} bytes"))
    } else if id.starts_with('.') {
        Err("it starts with a dot".to_owned())
    } else if let Some(bad) = id
        .chars()
        .find(|&it| r#"/\:*?"<>|"#.contains(it) || markup::is_unprintable(it))
    {
        Err(format!("the name of a file cannot have `{}`", bad.escape_debug()))
    } else {
        Ok(())
    }
}
