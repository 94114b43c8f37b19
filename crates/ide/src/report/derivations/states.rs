//! Writes the states of a derivation, as in `[x ↦ 1, A[0] ↦ 5]`. If one is too wide, all get names, which a legend
//! defines. There a state with many entries is written as an update of the one before it, as in `s₂ = s₁[x ↦ 2]`.

use std::rc::Rc;

use base::collections::Id;
use derivations::{Key, State, StateId, Value};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use semantics::hir::{Names, Var};
use unicode_width::UnicodeWidthStr;

use super::legend::Legend;

/// In the legend, a state with more entries is written as an update of the one before it.
const MOST_ENTRIES: usize = 6;

pub(super) struct States<'a> {
    names: &'a Names,
    all: Vec<Rc<State>>,
    /// `None` if no state needs a name.
    legend: Option<Legend<StateId>>,
}

/// What `return` has given is called `result`.
pub(in crate::report) fn variable_name(names: &Names, variable: Var) -> String {
    if names.is_returned(variable) {
        "result".to_owned()
    } else {
        names.of(variable).into()
    }
}

pub(super) fn key_name(names: &Names, Key { variable, index }: &Key) -> String {
    let name = variable_name(names, *variable);
    index
        .as_ref()
        .map_or_else(|| name.clone(), |index| format!("{name}[{index}]"))
}

fn written(entries: &[(String, String)]) -> String {
    format!(
        "[{}]",
        entries
            .iter()
            .map(|(name, value)| format!("{name} ↦ {value}"))
            .join(", ")
    )
}

impl<'a> States<'a> {
    pub fn new(names: &'a Names, all: Vec<Rc<State>>, widest: usize) -> Self {
        let mut states = Self {
            names,
            all,
            legend: None,
        };
        let is_long = |index| written(&states.entries(StateId::from_index(index))).width() > widest;
        states.legend = (0..states.all.len()).any(is_long).then(|| Legend::new('s'));
        states
    }

    /// The names and values, in alphabetical order.
    pub fn entries(&self, id: StateId) -> Vec<(String, String)> {
        let state = &self.all[id.index()];
        self.show(state, state.entries.iter())
    }

    fn show<'b>(&self, state: &State, some: impl Iterator<Item = &'b (Key, Value)>) -> Vec<(String, String)> {
        let sorted =
            some.sorted_by_cached_key(|(key, _)| (variable_name(self.names, key.variable), key.variable.is_global()));
        let locals = state
            .entries
            .iter()
            .map(|(key, _)| key.variable)
            .filter(|it| !it.is_global())
            .dedup();
        let local_names = locals.map(|it| self.names.of(it)).collect_vec();
        let entry = |(key, value): &(Key, Value)| {
            let is_hidden = key.variable.is_global() && local_names.contains(&self.names.of(key.variable));
            (
                format!(
                    "{}{}",
                    if is_hidden { "global " } else { "" },
                    key_name(self.names, key)
                ),
                value.show(self.names),
            )
        };
        sorted.map(entry).collect()
    }

    pub fn brief(&mut self, id: StateId) -> String {
        match &mut self.legend {
            Some(legend) => legend.name(id),
            None => written(&self.entries(id)),
        }
    }

    /// What has to be changed in one state to get a large other one. `None` if that one is small, or lacks a variable.
    fn update(&self, from: StateId, to: StateId) -> Option<String> {
        let new = Some(&self.all[to.index()]).filter(|it| it.entries.len() > MOST_ENTRIES)?;
        let mut old: FxHashMap<_, _> = self.all[from.index()]
            .entries
            .iter()
            .map(|(key, value)| (key, value))
            .collect();
        let changes = self.show(
            new,
            new.entries.iter().filter(|(key, value)| old.remove(key) != Some(value)),
        );
        old.is_empty().then(|| written(&changes))
    }

    pub fn legend(&mut self) -> Vec<String> {
        let (named, mut lines) = (
            self.legend.as_ref().map(|it| it.named.clone()).unwrap_or_default(),
            Vec::new(),
        );
        for (index, &id) in named.iter().enumerate() {
            let definition = match index
                .checked_sub(1)
                .and_then(|it| Some((named[it], self.update(named[it], id)?)))
            {
                Some((earlier, update)) => self.brief(earlier) + &update,
                None => written(&self.entries(id)),
            };
            lines.push(format!("{} = {definition}", self.brief(id)));
        }
        lines
    }

    /// Gives the names in the order of the run, and not in that of the page.
    pub fn name_in_order(&mut self, used: impl Iterator<Item = StateId>) {
        if let Some(legend) = &mut self.legend {
            used.sorted_by_key(|it| it.index())
                .dedup()
                .for_each(|it| _ = legend.name(it));
        }
    }
}
