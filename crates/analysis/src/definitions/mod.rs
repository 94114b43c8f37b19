//! Analyses that users define in `.analysis` files. `docs/definitions.md` describes the format.
//!
//! ```text
//! text → tokens → items → a definition of sets or of values → an entry of the catalogue
//! ```

mod items;
pub mod lexer;
pub mod library;
mod linking;
mod mistake;
mod parser;
mod rule_expr;
mod sets;
mod values;

use std::sync::Arc;

use base::limits;
use base::text::TextRange;
use smol_str::SmolStr;

pub use items::ItemKind;
pub(crate) use items::PatternKind;
pub use linking::link;
pub use mistake::{Mistake, MistakeKind};
pub use sets::find_reversals;

use crate::analyses::support::{Entry, Form, Provenance, Values};
use items::Item;

/// What the text of an `.analysis` file says.
pub struct Definition {
    pub name: Option<SmolStr>,
    pub title: Option<String>,
    pub items: Vec<Item>,
    pub mistakes: Vec<Mistake>,
    /// `None` if there is an error.
    checked: Option<Checked>,
}

enum Checked {
    Sets(Arc<sets::Rules>),
    Values(values::DefinedDomain),
}

impl Definition {
    /// Parses and checks a definition. The checks that search for counterexamples are slower, and are separate.
    pub fn read(text: &str) -> Self {
        let mut definition = Self {
            name: None,
            title: None,
            items: Vec::new(),
            mistakes: Vec::new(),
            checked: None,
        };
        if text.len() > limits::CONFIG_BYTES {
            let message = format!("a definition can have at most {} KiB", limits::CONFIG_BYTES >> 10);
            definition.report(MistakeKind::Limit, TextRange::default(), message);
            return definition;
        }
        definition.items = parser::parse(text, &mut definition.mistakes);
        definition.read_name();
        let is_about_values = definition.is_about_values();
        for item in &definition.items {
            if !matches!(item.kind, ItemKind::Name { .. }) && item.kind.is_about_values() != is_about_values {
                let message = "a definition has either `facts` and rules for blocks, or `value`s and their table";
                definition
                    .mistakes
                    .push(Mistake::new(MistakeKind::Syntax, item.range, message));
            }
        }
        let checked = if is_about_values {
            values::DefinedDomain::new(&definition.items, &mut definition.mistakes).map(Checked::Values)
        } else {
            definition.rules().map(|rules| Checked::Sets(rules.into()))
        };
        definition.checked = checked.filter(|_| !definition.mistakes.iter().any(Mistake::is_error));
        definition
    }

    fn rules(&mut self) -> Option<sets::Rules> {
        let rules = sets::Rules::new(&self.items, &mut self.mistakes)?;
        if self.mistakes.iter().any(Mistake::is_error) {
            return None;
        }
        let linked = linking::link_alone(self.name.as_deref()?, rules);
        linked.map_err(|mistake| self.mistakes.push(mistake)).ok()
    }

    fn report(&mut self, kind: MistakeKind, range: TextRange, message: impl Into<String>) {
        self.mistakes.push(Mistake::new(kind, range, message));
    }

    fn read_name(&mut self) {
        for item in &self.items {
            if let ItemKind::Name { name, title } = &item.kind {
                if self.name.is_some() {
                    let message = "a file defines one analysis";
                    self.mistakes
                        .push(Mistake::new(MistakeKind::Duplicate, item.range, message));
                } else {
                    (self.name, self.title) = (Some(name.clone()), title.clone());
                }
            }
        }
        if self.name.is_none() && self.mistakes.is_empty() {
            let start = self.items.first().map(|item| item.range).unwrap_or_default();
            self.report(
                MistakeKind::Syntax,
                start,
                "a definition starts with its name, as in `analysis mine`",
            );
        }
    }

    /// The first line that belongs to one kind of definition decides.
    pub fn is_about_values(&self) -> bool {
        let mut kinds = self.items.iter().map(|item| &item.kind);
        kinds
            .find(|kind| !matches!(kind, ItemKind::Name { .. }))
            .is_some_and(ItemKind::is_about_values)
    }

    /// The lines of a table of values that some numbers prove wrong.
    pub fn refute_table(&self) -> Vec<Mistake> {
        match &self.checked {
            Some(Checked::Values(table)) => table.refute(),
            _ => Vec::new(),
        }
    }

    /// A few numbers that have the value of this name.
    pub fn examples_of(&self, value: &str) -> Vec<num_bigint::BigInt> {
        match &self.checked {
            Some(Checked::Values(table)) => table.examples_of(value),
            _ => Vec::new(),
        }
    }

    /// `None` if the definition has an error. If it reads others, it can be solved only after [`link`].
    pub fn entry(&self, provenance: Provenance) -> Option<Entry> {
        let name = self.name.as_deref()?;
        let mut entry = match self.checked.as_ref()? {
            Checked::Sets(rules) => sets::entry(name, rules.clone()),
            Checked::Values(table) => {
                let table = table.clone();
                Entry::new(name, name, Form::Named, move |it| {
                    Values::ignoring_tests(table.clone(), it)
                })
            }
        };
        entry.title = self.title.as_deref().map(SmolStr::from);
        entry.provenance = provenance;
        Some(entry)
    }
}

/// Stands for a definition that cannot be used. It keeps the name, which would otherwise mean nothing or, worse,
/// an analysis of the library.
pub fn broken_entry(name: &str, reason: String) -> Entry {
    let mut entry = sets::entry(name, sets::Rules::none().into());
    entry.provenance = Provenance::Broken(reason);
    entry
}
