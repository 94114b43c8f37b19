//! The list of analyses that a user can choose from, each with its names and a function that solves it. The list is
//! made at run time, so it can include those that users define.

use std::any::{Any, TypeId};
use std::ops::Index;
use std::sync::Arc;

use base::collections::{Id, id};
use smol_str::SmolStr;
use syntax::settings::Naming;

use super::{Explainable, Fixpoint, Form, Solved, Subject};
use crate::dataflow::Join;

id! {
    /// The position of an analysis in a catalogue. The built-in ones have the same in each.
    AnalysisId
}

type SolveSubject = dyn Fn(Arc<Subject>) -> Arc<dyn Solved> + Send + Sync;

#[derive(Clone)]
pub struct Entry {
    /// As commands and settings spell it.
    pub name: SmolStr,
    pub short: SmolStr,
    pub form: Form,
    /// Its solution depends on which variables are live at the exit.
    pub needs_results: bool,
    pub provenance: Provenance,
    /// Where the user has named its file, if it was loaded from one.
    pub naming: Option<Naming>,
    /// A definition gives these two, from which its explanations are worded.
    pub title: Option<SmolStr>,
    pub join: Option<Join>,
    /// Those of a definition over sets, for other definitions that read it. Only `definitions` knows their type.
    pub(crate) rules: Option<Arc<dyn Any + Send + Sync>>,
    solve: Arc<SolveSubject>,
    type_id: TypeId,
}

/// Where an analysis comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Provenance {
    BuiltIn,
    /// With the text of its definition.
    Library(&'static str),
    Loaded,
    /// A definition that cannot be used, and why.
    Broken(String),
}

impl Entry {
    /// `make` builds the analysis for one program.
    pub fn new<A: Explainable>(
        name: &str,
        short: &str,
        form: Form,
        make: impl Fn(&Subject) -> A + Send + Sync + 'static,
    ) -> Self {
        let solve: Arc<SolveSubject> = Arc::new(move |subject| {
            let analysis = make(&subject);
            let widens_everywhere = analysis.widening().is_some_and(|it| it.at_every_block);
            let subject = if widens_everywhere {
                subject.cut_at_blocks().into()
            } else {
                subject
            };
            let solutions = analysis.solve(&subject);
            Arc::new(Fixpoint::new(analysis, subject, solutions))
        });
        Self {
            name: name.into(),
            short: short.into(),
            form,
            needs_results: false,
            provenance: Provenance::BuiltIn,
            naming: None,
            title: None,
            join: None,
            rules: None,
            solve,
            type_id: TypeId::of::<A>(),
        }
    }

    pub fn needing_results(self) -> Self {
        Self {
            needs_results: true,
            ..self
        }
    }

    pub fn solve(&self, subject: Arc<Subject>) -> Arc<dyn Solved> {
        (self.solve)(subject)
    }
}

#[derive(Clone)]
pub struct Catalogue(Arc<[Entry]>);

impl FromIterator<Entry> for Catalogue {
    fn from_iter<I: IntoIterator<Item = Entry>>(entries: I) -> Self {
        Self(entries.into_iter().collect())
    }
}

impl Catalogue {
    pub fn ids(&self) -> impl Iterator<Item = AnalysisId> + Clone + use<> {
        (0..self.0.len()).map(AnalysisId::from_index)
    }

    /// These analyses, and then some more.
    pub fn with(&self, more: impl IntoIterator<Item = Entry>) -> Self {
        self.0.iter().cloned().chain(more).collect()
    }

    /// By its name or its short name, in any letter case. Of several, the last wins.
    pub fn named(&self, name: &str) -> Option<AnalysisId> {
        let has_name = |entry: &Entry| entry.name.eq_ignore_ascii_case(name) || entry.short.eq_ignore_ascii_case(name);
        self.0.iter().rposition(has_name).map(AnalysisId::from_index)
    }

    /// Those whose name no later one has taken.
    pub fn offered(&self) -> impl Iterator<Item = AnalysisId> {
        self.ids().filter(|&id| self.named(&self[id].name) == Some(id))
    }

    pub fn of_type<A: Explainable>(&self) -> Option<AnalysisId> {
        self.ids().find(|&id| self[id].type_id == TypeId::of::<A>())
    }
}

impl Index<AnalysisId> for Catalogue {
    type Output = Entry;

    fn index(&self, id: AnalysisId) -> &Entry {
        &self.0[id.index()]
    }
}
