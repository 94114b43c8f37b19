//! Writes the path conditions and the states of symbolic execution, such as `α > 0` and `y ↦ α + 1`. On a page each
//! unknown input is a Greek letter, which a legend explains. In JSON it has the name of its variable.

use base::text::subscript;
use derivations::paths::{Path, Paths, Row, Source, Status, Symbolic};
use itertools::Itertools;
use logic::{Formula, FormulaId, Formulas, Naming, Sort};

use crate::db::Document;
use crate::report::derivations::variable_name;

const GREEK: &str = "αβγδεζηθκλμνξπρστφχψω";

pub(super) struct Values<'a> {
    document: &'a Document,
    formulas: &'a Formulas,
    naming: Naming,
    /// What each Greek letter stands for.
    pub legend: Vec<String>,
}

impl<'a> Values<'a> {
    /// Each input has the name of its variable, with primes for a later one.
    pub fn with_own_names(document: &'a Document, paths: &'a Paths) -> Self {
        let (formulas, mut naming) = (&paths.formulas, Naming::default());
        let is_variable = |source: &Source| matches!(source, Source::Variable(_));
        for &(symbol, _) in paths.inputs.iter().sorted_by_key(|(_, source)| !is_variable(source)) {
            naming.name(formulas, symbol);
        }
        Self {
            document,
            formulas,
            naming,
            legend: Vec::new(),
        }
    }

    pub fn with_greek_letters(document: &'a Document, paths: &'a Paths) -> Self {
        let (formulas, mut naming, mut legend) = (&paths.formulas, Naming::default(), Vec::new());
        let plain = GREEK
            .chars()
            .filter(|&it| !document.text().contains(it))
            .map(String::from);
        let letters = plain.chain((1..).map(|it| format!("α{}", subscript(it))));
        for (&(symbol, source), letter) in paths.inputs.iter().zip(letters) {
            let name = &formulas[symbol].name;
            legend.push(match source {
                Source::Variable(_) => format!("`{letter}` is `{name}` at the start"),
                Source::Input(position) if name == "input" => format!("`{letter}` is input {}", position + 1),
                Source::Input(position) => format!("`{letter}` is input {}, for `{name}`", position + 1),
                Source::Choice(position) => format!("`{letter}` is choice {}", position + 1),
            });
            naming.give(symbol, letter.into());
        }
        Self {
            document,
            formulas,
            naming,
            legend,
        }
    }

    fn text(&mut self, formula: FormulaId) -> String {
        self.formulas.text(formula, &mut self.naming)
    }

    /// For each condition of the path, its text as a conjunct. One without a symbol is left out, unless it is false.
    pub fn conjuncts(&mut self, path: &Path) -> Vec<Option<String>> {
        let mut all = Vec::new();
        for (index, &condition) in path.conditions.iter().enumerate() {
            let is_false = matches!(path.status, Status::Infeasible) && index + 1 == path.conditions.len();
            let is_shown = is_false || !self.formulas.free_symbols(condition).is_empty();
            let is_loose = matches!(
                self.formulas[condition],
                Formula::Or(..) | Formula::Implies(..) | Formula::Equivalent(..) | Formula::Conditional(..)
            );
            let text = is_shown.then(|| match self.formulas[condition] {
                Formula::Not(test) if matches!(self.formulas[test], Formula::Comparison(..)) => {
                    format!("not {}", self.text(test))
                }
                _ => self.text(condition),
            });
            all.push(text.map(|it| {
                if is_loose && path.conditions.len() > 1 {
                    format!("({it})")
                } else {
                    it
                }
            }));
        }
        all
    }

    /// The names and values. The cells of an array are in the order in which they have been written.
    pub fn state(&mut self, row: &Row) -> Vec<(String, String)> {
        let (names, mut entries) = (&self.document.program().names, Vec::new());
        let named = row
            .values
            .iter()
            .map(|(&variable, &value)| (variable_name(names, variable), variable.is_global(), value));
        let visible = named
            .sorted_by(|left, right| (&left.0, left.1).cmp(&(&right.0, right.1)))
            .dedup_by(|left, right| left.0 == right.0);
        // The name of a temporary starts with `#`.
        for (name, _, value) in visible.filter(|it| !it.0.starts_with('#')) {
            match value {
                Symbolic::Pointer { variable, .. } => entries.push((name, format!("&{}", names.of(variable)))),
                Symbolic::Term(term) if self.formulas.sort(term) != Sort::Array => {
                    entries.push((name, self.text(term)))
                }
                Symbolic::Term(mut cells) => {
                    let mut writes = Vec::new();
                    while let Formula::Store(before, index, value) = self.formulas[cells] {
                        writes.push((index, value));
                        cells = before;
                    }
                    for (index, value) in writes
                        .into_iter()
                        .unique_by(|&(index, _)| index)
                        .collect_vec()
                        .into_iter()
                        .rev()
                    {
                        entries.push((format!("{name}[{}]", self.text(index)), self.text(value)));
                    }
                }
            }
        }
        entries
    }
}

pub(super) fn conjunction(conjuncts: &[Option<String>]) -> String {
    let text = conjuncts.iter().flatten().join(" and ");
    if text.is_empty() { "true".to_owned() } else { text }
}
