//! Reads the settings from the text of a `while.toml`, and finds its mistakes.

use std::ops::Range;

use base::text::{LineIndex, TextRange, span};
use rustc_hash::FxHashSet;
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::{KEYS, Settings, USE, ValueType, definition_name, notation};
use crate::Spellings;

const SPELL: &str = "spell";
const EXTENSIONS: &str = "extensions";

/// What a `while.toml` says. An entry with a mistake is left out, and the others count.
#[derive(Debug, Default)]
pub struct Config {
    pub settings: Settings,
    /// In the order of the text.
    pub mistakes: Vec<Mistake>,
}

#[derive(Debug)]
pub struct Mistake {
    pub range: TextRange,
    pub message: String,
}

impl Mistake {
    /// The diagnostic code of every mistake in a `while.toml`.
    pub const CODE: &str = "bad-config";
}

/// One `name = value`.
struct TomlEntry<'a> {
    name: &'a Spanned<DeString<'a>>,
    value: &'a Spanned<DeValue<'a>>,
}

struct ConfigParser<'a> {
    text: &'a str,
    lines: LineIndex,
    /// The lines that are not TOML. What the parser makes of them is only a guess.
    broken_lines: FxHashSet<u32>,
    config: Config,
}

impl Config {
    pub fn parse(text: &str) -> Self {
        let mut parser = ConfigParser {
            text,
            lines: LineIndex::new(text),
            broken_lines: FxHashSet::default(),
            config: Self::default(),
        };
        let (table, errors) = DeTable::parse_recoverable(text);
        for error in errors {
            parser.syntax_error(&error);
        }
        for entry in parser.entries(table.get_ref()) {
            if entry.name.get_ref() == SPELL {
                parser.spellings(&entry);
            } else if entry.name.get_ref() == USE {
                parser.uses(entry.value);
            } else if entry.name.get_ref() == EXTENSIONS {
                parser.extensions(entry.value);
            } else {
                parser.setting(&entry);
            }
        }
        parser.config.mistakes.sort_by_key(|mistake| mistake.range.start());
        parser.config
    }
}

impl ConfigParser<'_> {
    fn range(&self, bytes: Range<usize>) -> TextRange {
        let start = self.text.floor_char_boundary(bytes.start);
        span(start, self.text.ceil_char_boundary(bytes.end).max(start))
    }

    fn report(&mut self, bytes: Range<usize>, message: String) {
        let range = self.range(bytes);
        self.config.mistakes.push(Mistake { range, message });
    }

    fn syntax_error(&mut self, error: &toml::de::Error) {
        let bytes = error.span().unwrap_or_default();
        let line = self.lines.line(self.range(bytes.clone()).start());
        // Further errors on a line follow from the first.
        if self.broken_lines.insert(line) {
            self.report(bytes, format!("this is not valid TOML: {}", error.message()));
        }
    }

    fn touches_broken_line(&self, bytes: Range<usize>) -> bool {
        let range = self.range(bytes);
        let mut lines = self.lines.line(range.start())..=self.lines.line(range.end());
        lines.any(|line| self.broken_lines.contains(&line))
    }

    /// The entries that are valid TOML, in the order of the text.
    fn entries<'t>(&self, table: &'t DeTable<'t>) -> Vec<TomlEntry<'t>> {
        let mut entries = Vec::new();
        for (name, value) in table {
            if !self.touches_broken_line(name.span()) && !self.touches_broken_line(value.span()) {
                entries.push(TomlEntry { name, value });
            }
        }
        entries.sort_by_key(|entry| entry.name.span().start);
        entries
    }

    fn setting(&mut self, entry: &TomlEntry) {
        let name: &str = entry.name.get_ref();
        let Some(key) = KEYS.iter().find(|key| key.name == name) else {
            return self.report(entry.name.span(), unknown_name(name, entry.value.get_ref()));
        };
        if let (ValueType::Notation, DeValue::Array(items)) = (key.value_type, entry.value.get_ref()) {
            for item in items.iter() {
                if let Err(message) = self.add_notation(|new| notation::add_item(new, name, item.get_ref())) {
                    self.report(item.span(), message);
                }
            }
            return;
        }
        let outcome = match as_text(entry.value.get_ref(), key.value_type) {
            Some(value)
                if let Some(complaint) = complaint_about_case(&value, entry.value.get_ref(), key.value_type) =>
            {
                Err(complaint)
            }
            Some(value) => self.config.settings.set(name, &value),
            None => Err(format!("`{name}` takes {}", types_of(key.value_type))),
        };
        if let Err(message) = outcome {
            self.report(entry.value.span(), message);
        }
    }

    /// Keeps what `add` makes, unless it contradicts an earlier entry.
    fn add_notation(&mut self, add: impl FnOnce(&mut Spellings) -> Result<(), String>) -> Result<(), String> {
        let (mut new, known) = (Spellings::default(), &mut self.config.settings.spellings);
        add(&mut new)?;
        known.contradiction(&new).map_or(Ok(()), Err)?;
        *known = new.or(std::mem::take(known));
        Ok(())
    }

    fn extensions(&mut self, value: &Spanned<DeValue>) {
        let extension = value.get_ref().as_str().map(|it| it.trim_start_matches(['*', '.']));
        match (value.get_ref(), extension) {
            (DeValue::Array(items), _) => items.iter().for_each(|item| self.extensions(item)),
            (_, Some(name))
                if !name.is_empty()
                    && name.chars().all(|it| it.is_alphanumeric() || "_-+".contains(it))
                    && !matches!(name, "analysis" | "toml") =>
            {
                self.config.settings.extensions.push(name.to_owned());
            }
            _ => self.report(
                value.span(),
                "`extensions` takes the endings of programs in quotes, as in `[\"imp\"]`".to_owned(),
            ),
        }
    }

    fn uses(&mut self, value: &Spanned<DeValue>) {
        match value.get_ref() {
            DeValue::Array(items) => items.iter().for_each(|item| self.uses(item)),
            DeValue::String(name) => match definition_name(name) {
                Ok(name) => self.config.settings.uses.push(name.to_owned()),
                Err(message) => self.report(value.span(), message),
            },
            _ => self.report(
                value.span(),
                "`use` takes names in quotes, as in `[\"mine.analysis\"]`".to_owned(),
            ),
        }
    }

    fn spellings(&mut self, entry: &TomlEntry) {
        let DeValue::Table(table) = entry.value.get_ref() else {
            let message = "spellings go under a line `[spell]`, each like `zeige = \"print\"`";
            return self.report(entry.value.span(), message.to_owned());
        };
        for entry in self.entries(table) {
            if let Err(message) = self.spelling(entry.name.get_ref(), entry.value.get_ref()) {
                let (name, value) = (entry.name.span(), entry.value.span());
                self.report(name.start..value.end.max(name.end), message);
            }
        }
    }

    fn spelling(&mut self, word: &str, known: &DeValue) -> Result<(), String> {
        // In TOML, all that follows a table's header belongs to the table.
        if (word == USE || word == EXTENSIONS || KEYS.iter().any(|key| key.name == word))
            && !spells_something(word, known)
        {
            return Err(format!("`{word}` is a setting, so it has to stand above `[spell]`"));
        }
        match known.as_str() {
            Some(known) => self.add_notation(|new| new.add(word, known)),
            None => Err(format!(
                "`{word}` takes the keyword or operator that it spells, in quotes, as in `zeige = \"print\"`"
            )),
        }
    }
}

/// Whether the entry is a valid spelling, as `locals = "var"` is.
fn spells_something(word: &str, known: &DeValue) -> bool {
    known
        .as_str()
        .is_some_and(|known| Settings::default().spellings.add(word, known).is_ok())
}

fn unknown_name(name: &str, value: &DeValue) -> String {
    let lower = name.to_lowercase();
    if lower.starts_with(SPELL) || strsim::osa_distance(&lower, SPELL) <= 1 {
        return format!("there is no setting `{name}`; did you mean `[spell]`?");
    }
    if value.is_table() {
        return format!("there is no table `[{name}]`; settings stand at the top, and spellings under `[spell]`");
    }
    if spells_something(name, value) {
        return format!("there is no setting `{name}`; a spelling has to stand under a line `[spell]`");
    }
    Settings::default().set(name, "").err().unwrap_or_default()
}

/// A value as a `while:` comment would write it, or `None` if it has the wrong type.
fn as_text(value: &DeValue, value_type: ValueType) -> Option<String> {
    match (value, value_type) {
        (DeValue::String(text), _) => Some(text.to_string()),
        (DeValue::Boolean(is_on), ValueType::Switch) => Some(is_on.to_string()),
        (DeValue::Integer(number), ValueType::Count) => Some(number.to_string()),
        (DeValue::Array(items), ValueType::Names) if items.is_empty() => Some("none".to_owned()),
        (DeValue::Array(items), ValueType::Names) => {
            let mut names = Vec::new();
            for item in items.iter() {
                names.push(item.get_ref().as_str()?);
            }
            Some(names.join(", "))
        }
        _ => None,
    }
}

/// `"All"` is a valid name of a variable, but is hardly meant as one.
fn complaint_about_case(text: &str, value: &DeValue, value_type: ValueType) -> Option<String> {
    let (text, is_name) = (text.trim(), matches!(value_type, ValueType::Names) && value.is_str());
    let lower = text.to_lowercase();
    let is_ambiguous = is_name && text != lower && (lower == "all" || lower == "none");
    is_ambiguous.then(|| format!("write `\"{lower}\"` in lower case, or `[\"{text}\"]` for a variable of that name"))
}

fn types_of(value_type: ValueType) -> &'static str {
    match value_type {
        ValueType::Names => "names in quotes, as in `[\"x\", \"y\"]` or `\"x, y\"`",
        ValueType::Switch => "`true` or `false`",
        ValueType::Choice => "one value in quotes",
        ValueType::Count => "a whole number",
        ValueType::Notation => "an array in brackets",
    }
}
