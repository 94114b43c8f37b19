//! Connects each `IN(NAME)` and `OUT(NAME)` to the analysis of that name.
//!
//! A definition is read on its own, and what a name means is known only once a program has loaded all of its
//! definitions. A depth-first search links each one after those that it reads, and so finds any circle.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::sets::{self, OtherAnalysis, Rules};
use super::{Mistake, MistakeKind, broken_entry};
use crate::analyses::support::{Entry, Provenance};
use crate::analyses::{AnalysisId, BUILT_IN, Catalogue};

/// The analyses of `known`, and then those of `added`. One that cannot be linked is broken.
pub fn link(known: &Catalogue, added: impl IntoIterator<Item = Entry>) -> Catalogue {
    let all = known.with(added);
    let mut linker = Linker {
        all: &all,
        entries: known.ids().map(|id| (id, known[id].clone())).collect(),
        path: Vec::new(),
    };
    all.ids().map(|id| linker.entry(id)).collect()
}

/// Links rules on their own, if all that they read is built in.
pub(super) fn link_alone(name: &str, rules: Rules) -> Result<Rules, Mistake> {
    let (mut others, read) = (Vec::new(), rules.names_read());
    if let Some(own) = read.iter().find(|it| it.text.eq_ignore_ascii_case(name)) {
        let message = format!("`{name}` reads itself, which is a circle; the set that flows into the block is `S`");
        return Err(Mistake::new(MistakeKind::UndefinedName, own.range, message));
    }
    for word in read {
        let Some(other) = BUILT_IN.named(&word.text).and_then(|id| readable(&BUILT_IN[id])) else {
            return Ok(rules);
        };
        others.push((word.text, other));
    }
    if others.is_empty() {
        Ok(rules)
    } else {
        rules.link(others)
    }
}

fn rules_of(entry: &Entry) -> Option<Arc<Rules>> {
    entry.rules.clone()?.downcast().ok()
}

fn readable(entry: &Entry) -> Option<OtherAnalysis> {
    if entry.provenance != Provenance::BuiltIn {
        return rules_of(entry).map(OtherAnalysis::Defined);
    }
    match entry.short.as_str() {
        "rd" => Some(OtherAnalysis::ReachingDefinitions),
        "lv" => Some(OtherAnalysis::LiveVariables),
        "slv" => Some(OtherAnalysis::StronglyLiveVariables),
        "ae" => Some(OtherAnalysis::AvailableExpressions),
        "vb" => Some(OtherAnalysis::VeryBusyExpressions),
        _ => None,
    }
}

struct Linker<'a> {
    all: &'a Catalogue,
    /// Those that are linked.
    entries: FxHashMap<AnalysisId, Entry>,
    /// Those that are being linked. Each reads the next.
    path: Vec<AnalysisId>,
}

impl Linker<'_> {
    fn entry(&mut self, id: AnalysisId) -> Entry {
        if let Some(linked) = self.entries.get(&id) {
            return linked.clone();
        }
        let old = &self.all[id];
        let Some(rules) = rules_of(old).filter(|it| !it.names_read().is_empty()) else {
            return old.clone();
        };
        self.path.push(id);
        let mut new = match self.linked(&rules) {
            Ok(linked) => {
                let mut entry = sets::entry(&old.name, linked.into());
                entry.provenance = old.provenance.clone();
                entry
            }
            Err(cause) => {
                let file = old.naming.as_ref().map_or(old.name.as_str(), |it| &it.path);
                broken_entry(&old.name, format!("`{file}` cannot be used: {cause}"))
            }
        };
        self.path.pop();
        (new.title, new.naming) = (old.title.clone(), old.naming.clone());
        self.entries.insert(id, new.clone());
        new
    }

    fn linked(&mut self, rules: &Rules) -> Result<Rules, String> {
        let mut others = Vec::new();
        for name in rules.names_read().into_iter().map(|it| it.text).unique() {
            let id = self.all.named(&name).ok_or_else(|| self.unknown(&name))?;
            if let Some(start) = self.path.iter().position(|&it| it == id) {
                let names = self.path[start..]
                    .iter()
                    .chain([&id])
                    .map(|&it| format!("`{}`", self.all[it].name));
                return Err(format!(
                    "there is a circle among the definitions: {}",
                    names.format(" reads ")
                ));
            }
            let entry = self.entry(id);
            if let Provenance::Broken(cause) = &entry.provenance {
                return Err(format!("it reads `{name}`, and {cause}"));
            }
            let refusal = || format!("it reads `{name}`, whose facts are no variables, expressions or labels");
            let other = readable(&entry).ok_or_else(refusal)?;
            others.push((name, other));
        }
        rules
            .link(others)
            .map_err(|mistake| format!("in a rule that reads another analysis, {}", mistake.message))
    }

    fn unknown(&self, name: &str) -> String {
        let known = self
            .all
            .ids()
            .flat_map(|id| [self.all[id].name.as_str(), self.all[id].short.as_str()]);
        let mistake = Mistake::undefined(name, Default::default(), known);
        format!(
            "it reads an analysis that the program has not loaded: {}",
            mistake.message
        )
    }
}
