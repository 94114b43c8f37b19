//! Makes up names for new variables and labels, and declares the variables where the file needs that. It also tells
//! whether a variable is in scope at a node.
//!
//! A new name is a stem with a number if needed (`t`, `t1`, `t2`). No word of the file is the same, so it cannot clash.

use std::borrow::Cow;
use std::cell::OnceCell;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::hir::Locals;
use semantics::ir::{ProcId, Site, Var};
use syntax::{Kind, continues_word, spellings};

use super::meanings::{self, HiddenNames};
use super::{NewCode, Rewrite};

#[derive(Default)]
pub(super) struct FreshNames<'a> {
    taken: Option<FxHashSet<Cow<'a, str>>>,
    /// The last number that was tried after each stem.
    numbers: FxHashMap<String, usize>,
    undeclared: Vec<(ProcId, String)>,
    has_variables: bool,
    hidden: OnceCell<HiddenNames>,
}

impl Rewrite<'_> {
    /// The stem itself, or the stem with a number.
    pub fn fresh_name(&mut self, stem: &str) -> String {
        let words = || {
            self.document
                .text()
                .split(|character| !continues_word(character))
                .map(Cow::from)
                .collect()
        };
        let (taken, number) = (
            self.names.taken.get_or_insert_with(words),
            self.names.numbers.entry(stem.to_owned()).or_default(),
        );
        let mut name = stem.to_owned();
        while spellings::is_reserved(&name) || !taken.insert(name.clone().into()) {
            *number += 1;
            name = format!("{stem}{}{number}", if stem.len() > 1 { "_" } else { "" });
        }
        name
    }

    /// A new variable for a procedure. It is local wherever the file has locals, or recursion needs one.
    pub fn fresh_variable(&mut self, procedure: ProcId, stem: &str) -> String {
        self.names.has_variables = true;
        let in_procedure = procedure != ProcId::TOP_LEVEL;
        if in_procedure && self.document.locals() == Locals::Capitalized {
            let capitalized: String = stem
                .chars()
                .take(1)
                .flat_map(char::to_uppercase)
                .chain(stem.chars().skip(1))
                .collect();
            return self.fresh_name(&if capitalized.starts_with(char::is_uppercase) {
                capitalized
            } else {
                format!("T{stem}")
            });
        }
        let name = self.fresh_name(stem);
        let needs_local = in_procedure && self.document.program().calls.is_recursive(procedure);
        if self.style.has(Kind::Declaration) || (needs_local && self.document.locals() != Locals::All) {
            self.names.undeclared.push((procedure, name.clone()));
        }
        name
    }

    /// Whether a variable of the node's procedure is in scope at the node. That of a `let` or a `for` is so only inside
    /// it. A variable that hides another counts as in scope, so that `check_names` can tell the user why it is refused.
    pub fn is_in_scope(&self, site: Site, variable: Var) -> bool {
        let located = self.document.located(site.body().id);
        let mut in_scope = located.tree.inner_variables_at(located.map.statement(site.id));
        !site.body().inner_variables.contains(variable)
            || self.document.program().names.shadows_another(variable)
            || in_scope.any(|inner| inner.variable == variable)
    }

    /// Refuses new code that uses a hidden name. `finish` would too, but only after reading the whole file again.
    pub fn check_names(&self, procedure: ProcId, code: &str) -> Result<(), String> {
        let hidden = self
            .names
            .hidden
            .get_or_init(|| meanings::hidden_names(self.document).collect());
        meanings::check_code(hidden, procedure, code)
    }

    pub(super) fn has_fresh_variables(&self) -> bool {
        self.names.has_variables
    }

    /// Declares the new variables at the start of their procedures.
    pub(super) fn declare_fresh_variables(&mut self) {
        for (procedure, names) in std::mem::take(&mut self.names.undeclared).into_iter().into_group_map() {
            let Some(first) = self.first_statement(procedure) else {
                continue;
            };
            let mut declaration = NewCode::declaration(self.style.declaration(&names.join(", ")));
            let change = self.change_at(&super::with_labels(&first));
            declaration.append(std::mem::take(&mut change.before));
            change.before = declaration;
        }
    }
}
