//! Checks that an edit does not change what any name means.
//!
//! That can depend on code far away: a new assignment can make an inner declaration hide an outer variable, and `input`
//! stops being a variable when the last assignment to it goes. So the names of both texts are resolved, and the symbols
//! at corresponding places have to match one to one.

use base::text::{Edits, TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::hir::{Locals, Tree};
use semantics::ir::{ByScope, ProcId};
use smol_str::SmolStr;
use syntax::continues_word;

use crate::db::Document;
use crate::occurrences::{self, Occurrence, Symbol};

/// Which variables are local is inferred from the text. If the edit changes that for some variable, this gives the name
/// and the value of the setting that keeps the old rule.
pub(super) fn setting_for_locals(old: &Document, new: &Document) -> Option<(&'static str, &'static str)> {
    let has_global_that = |document: &Document, rule: Locals| {
        let program = document.program();
        let mut globals = program.procedures[1..]
            .iter()
            .map(|procedure| procedure.body.variables.globals());
        globals.any(|globals| globals.iter().any(|global| rule.include(&program.names.of(global))))
    };
    let (before, after) = (old.locals(), new.locals());
    if before == after || !(has_global_that(new, before) || has_global_that(old, after)) {
        return None;
    }
    Some(match (before, after) {
        (Locals::All, _) => ("locals", "all"),
        (_, Locals::All) => ("locals", "declared"),
        (Locals::Capitalized, _) => ("capitalized-locals", "on"),
        (Locals::Declared, _) => ("capitalized-locals", "off"),
    })
}

/// New code must not use a name that stands for several variables of its procedure.
pub(super) fn check_new_names(old: &Document, edits: &Edits, new: &Document) -> Result<(), String> {
    let hidden: HiddenNames = hidden_names(old).chain(hidden_names(new)).collect();
    for edit in edits.iter().filter(|_| !hidden.is_empty()) {
        check_code(&hidden, old.procedure_at(edit.range.start()).id(), &edit.text)?;
    }
    Ok(())
}

/// The names that an inner declaration of the procedure declares again.
pub(super) type HiddenNames = FxHashSet<(ProcId, SmolStr)>;

pub(super) fn check_code(hidden: &HiddenNames, procedure: ProcId, code: &str) -> Result<(), String> {
    let mut words = code.split(|character| !continues_word(character));
    match words.find(|&word| hidden.contains(&(procedure, word.into()))) {
        Some(name) => Err(hidden_name(name)),
        None => Ok(()),
    }
}

pub(crate) fn hidden_name(name: &str) -> String {
    format!("an inner declaration hides `{name}`; rename the inner variable first")
}

pub(super) fn hidden_names(document: &Document) -> impl Iterator<Item = (ProcId, SmolStr)> {
    document
        .trees()
        .flat_map(|tree| hidden_in(document, tree).map(|name| (tree.id, name)))
}

/// The names of a procedure's variables that shadow others.
pub(crate) fn hidden_in<'a>(document: &'a Document, tree: &'a Tree) -> impl Iterator<Item = SmolStr> {
    let names = &document.program().names;
    let shadowing = tree
        .inner_variables
        .iter()
        .filter(|it| names.shadows_another(it.variable));
    shadowing.map(|it| names.written(it.variable))
}

/// The names that the edits leave in place must still stand for the same variables.
pub(super) fn check_old_names(old: &Document, edits: &Edits, new: &Document) -> Result<(), String> {
    let depends_on_context = |document: &Document| {
        let mut names = document.trees().flat_map(|tree| &tree.occurrences);
        hidden_names(document).next().is_some() || names.any(|it| it.symbol == Symbol::Predefined)
    };
    if !depends_on_context(old) && !depends_on_context(new) && old.locals() == new.locals() {
        return Ok(());
    }
    let (shift, mut pairing) = (edits.shift(), Pairing::default());
    let after: FxHashMap<TextSize, Symbol> = all_occurrences(new)
        .into_iter()
        .map(|it| (it.range.start(), it.symbol))
        .collect();
    for Occurrence { symbol, range, .. } in all_occurrences(old) {
        let is_in_comment = || {
            old.directives()
                .iter()
                .any(|directive| directive.range.contains_range(range))
        };
        if !matches!(symbol, Symbol::Variable(_) | Symbol::Array(..)) || !shift.keeps(range) || is_in_comment() {
            continue;
        }
        if after
            .get(&shift.of(range.start()))
            .is_none_or(|now| !pairing.add(&symbol, now))
        {
            let (name, line) = (&old.text()[range], old.line_number(range.start()));
            return Err(format!("the `{name}` on line {line} would then mean something else"));
        }
    }
    Ok(())
}

pub(crate) fn all_occurrences(document: &Document) -> Vec<Occurrence> {
    occurrences::within(document, TextRange::up_to(TextSize::of(document.text())))
}

/// Pairs what names stood for before an edit with what they stand for after it.
#[derive(Default)]
pub(crate) struct Pairing {
    forward: FxHashMap<Symbol, Symbol>,
    backward: FxHashMap<Symbol, Symbol>,
}

impl Pairing {
    /// Tells whether the pairs are still one to one, and globals are still globals.
    pub fn add(&mut self, before: &Symbol, after: &Symbol) -> bool {
        self.forward.entry(*before).or_insert(*after) == after
            && self.backward.entry(*after).or_insert(*before) == before
            && before.is_global() == after.is_global()
    }
}
