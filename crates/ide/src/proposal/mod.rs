//! For the command `init`: proposes a `while.toml` with which a course's example files, in its own dialect, can be
//! read.
//!
//! 1. `comments` finds how the course writes comments, since their prose would pass for unknown words.
//! 2. `unknowns` lists the unknown words and signs, and `roles` tells from their neighbours what each could mean.
//! 3. `search` tries those meanings, one word at a time, and keeps each that leaves fewer syntax errors.
//! 4. An entry stays only if some file needs it to be free of errors, and it breaks no file that had none before.

mod comments;
mod lexicon;
mod lines;
mod roles;
mod search;
mod unknowns;

use std::fmt::Write;

use base::text::{LineIndex, TextSize, abbreviate, line_end, line_start};
use itertools::Itertools;
use syntax::Spellings;
use syntax::settings::Settings;

use crate::db::Document;
use crate::errors::errors;
use crate::report::markup;

pub struct Example {
    pub name: String,
    pub text: String,
}

#[derive(Clone, PartialEq)]
enum Rule {
    Ignore { word: String },
    Comment { opener: String, closer: String },
    External { name: String },
    Spell { written: String, known: &'static str },
}

#[derive(Clone)]
struct Entry {
    rule: Rule,
    /// The example and the offset that suggested it.
    place: (usize, TextSize),
    /// Other meanings with which the files read just as well.
    rivals: Vec<&'static str>,
}

pub struct Proposal<'a> {
    examples: &'a [Example],
    entries: Vec<Entry>,
    /// For each example, whether it reads with no settings.
    pub read_before: Vec<bool>,
    /// For each example, its first error under the proposal.
    pub obstacles: Vec<Option<String>>,
}

impl Rule {
    /// What a file must have for the rule to matter.
    fn text(&self) -> &str {
        match self {
            Self::Ignore { word: text } | Self::Comment { opener: text, .. } | Self::External { name: text } => text,
            Self::Spell { written, .. } => written.split(' ').next().unwrap_or_default(),
        }
    }
}

fn pattern_for(word: &str) -> String {
    format!(r"^\s*{word}\b.*")
}

fn spellings_of(entries: &[Entry]) -> Spellings {
    let mut spellings = Spellings::default();
    for entry in entries {
        // A rule that cannot be added makes no file read, and so is dropped in the end.
        _ = match &entry.rule {
            Rule::Ignore { word } => spellings.add_ignored(&pattern_for(word)),
            Rule::Comment { opener, closer } => spellings.add_comment(opener, closer),
            Rule::External { name } => spellings.add_external(name),
            Rule::Spell { written, known } => spellings.add(written, known),
        };
    }
    spellings
}

fn document(example: &Example, spellings: &Spellings) -> Document {
    Document::new(
        example.text.clone(),
        Settings::default(),
        Settings {
            spellings: spellings.clone(),
            ..Settings::default()
        },
    )
}

fn first_error(example: &Example, spellings: &Spellings) -> Option<String> {
    let document = document(example, spellings);
    let error = errors(&document).into_iter().next()?;
    Some(format!(
        "{}:{}: {}",
        example.name,
        document.line_number(error.range.start()),
        error.message
    ))
}

pub fn propose(examples: &[Example]) -> Proposal<'_> {
    let read_before = examples
        .iter()
        .map(|it| first_error(it, &Spellings::default()).is_none())
        .collect_vec();
    let mut entries = comments::find(examples, &read_before);
    let unknowns = unknowns::find(examples, &read_before, &spellings_of(&entries));
    entries = search::with_meanings(examples, entries, &unknowns);

    let lower = examples.iter().map(|it| it.text.to_lowercase()).collect_vec();
    for index in (0..entries.len()).rev() {
        let (with, entry) = (spellings_of(&entries), entries.remove(index));
        let (without, text) = (spellings_of(&entries), entry.rule.text().to_lowercase());
        let concerned = || (0..examples.len()).filter(|&it| lower[it].contains(&text));
        let reads = |example: usize, spellings| first_error(&examples[example], spellings).is_none();
        let breaks_one = concerned().any(|it| read_before[it] && !reads(it, &with));
        if !breaks_one && concerned().any(|it| reads(it, &with) && !reads(it, &without)) {
            entries.insert(index, entry);
        }
    }
    let spellings = spellings_of(&entries);
    Proposal {
        examples,
        obstacles: examples.iter().map(|it| first_error(it, &spellings)).collect(),
        entries,
        read_before,
    }
}

fn quoted(text: &str) -> String {
    // JSON's strings are TOML's too.
    serde_json::Value::from(text).to_string()
}

impl Proposal<'_> {
    pub fn toml(&self, extensions: &[String]) -> String {
        let mut toml = String::new();
        if !extensions.is_empty() {
            _ = writeln!(
                toml,
                "extensions = [{}]",
                extensions.iter().map(|it| quoted(it)).join(", ")
            );
        }
        let mut lists = [
            ("ignore", String::new()),
            ("comments", String::new()),
            ("external", String::new()),
        ];
        let mut spellings = String::new();
        for entry in &self.entries {
            let (lines, line) = match &entry.rule {
                Rule::Ignore { word } => (&mut lists[0].1, format!("  {},", quoted(&pattern_for(word)))),
                Rule::Comment { opener, closer } => {
                    (&mut lists[1].1, format!("  [{}, {}],", quoted(opener), quoted(closer)))
                }
                Rule::External { name } => (&mut lists[2].1, format!("  {},", quoted(name))),
                Rule::Spell { written, known }
                    if written.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_') =>
                {
                    (&mut spellings, format!("{written} = {}", quoted(known)))
                }
                Rule::Spell { written, known } => (&mut spellings, format!("{} = {}", quoted(written), quoted(known))),
            };
            _ = writeln!(lines, "{line:<27} # {}", self.remark(entry));
        }
        for (name, items) in lists.iter().filter(|(_, items)| !items.is_empty()) {
            _ = writeln!(toml, "{name} = [\n{items}]");
        }
        if !spellings.is_empty() {
            _ = write!(toml, "{}[spell]\n{spellings}", if toml.is_empty() { "" } else { "\n" });
        }
        toml
    }

    /// The number of entries that could as well mean something else.
    pub fn guesses(&self) -> usize {
        self.entries.iter().filter(|it| !it.rivals.is_empty()).count()
    }

    fn remark(&self, entry: &Entry) -> String {
        let (Example { name, text }, at) = (&self.examples[entry.place.0], entry.place.1);
        let line = abbreviate(&text[line_start(text, at.into())..line_end(text, at.into())], 40);
        let mut remark = format!("{name}:{}: {}", LineIndex::new(text).line_number(at), line.trim());
        if !entry.rivals.is_empty() {
            _ = write!(
                remark,
                " (a guess; it could be {})",
                base::text::listing(entry.rivals.iter().map(|it| quoted(it)), "or")
            );
        }
        markup::terminal_name(&remark)
    }
}
