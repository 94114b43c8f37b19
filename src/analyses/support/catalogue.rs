//! A list of analyses. Each entry is a value, so a list can be made while the program runs.

use std::any::TypeId;
use std::ops::Index;
use std::sync::Arc;

use smol_str::SmolStr;

use super::{Explainable, Fixpoint, Form, Solved, Subject};
use crate::collections::{Id, id};

id! {
    /// The position of an analysis in a catalogue. The built-in ones have the same in each.
    AnalysisId
}

type Solve = dyn Fn(Arc<Subject>) -> Arc<dyn Solved> + Send + Sync;

#[derive(Clone)]
pub(crate) struct Entry {
    /// As commands and settings spell it.
    pub name: SmolStr,
    pub short: SmolStr,
    pub form: Form,
    /// Its solution depends on which variables are live at the exit.
    pub needs_results: bool,
    solve: Arc<Solve>,
    type_id: TypeId,
}

impl Entry {
    /// `make` builds the analysis for one program.
    pub fn new<A: Explainable>(
        name: &str,
        short: &str,
        form: Form,
        make: impl Fn(&Subject) -> A + Send + Sync + 'static,
    ) -> Self {
        let solve: Arc<Solve> = Arc::new(move |subject| {
            let analysis = make(&subject);
            let widens_everywhere = analysis.widening().is_some_and(|it| it.at_every_block);
            let subject = if widens_everywhere {
                subject.cut_at_blocks().into()
            } else {
                subject
            };
            let solving = analysis.solve(&subject);
            Arc::new(Fixpoint::new(analysis, subject, solving))
        });
        Self {
            name: name.into(),
            short: short.into(),
            form,
            needs_results: false,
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
pub(crate) struct Catalogue(Arc<[Entry]>);

impl FromIterator<Entry> for Catalogue {
    fn from_iter<I: IntoIterator<Item = Entry>>(entries: I) -> Self {
        Self(entries.into_iter().collect())
    }
}

impl Catalogue {
    pub fn ids(&self) -> impl Iterator<Item = AnalysisId> + Clone + use<> {
        (0..self.0.len()).map(AnalysisId::from_index)
    }

    /// By its name or its short name, in any letter case.
    pub fn named(&self, name: &str) -> Option<AnalysisId> {
        self.ids()
            .find(|&id| self[id].name.eq_ignore_ascii_case(name) || self[id].short.eq_ignore_ascii_case(name))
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
