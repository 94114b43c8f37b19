//! Shows a state of an analysis such as constants or intervals as a table row, with a column for each variable.
//!
//! It splits each fact, such as `x=5`, into its variable and its value. A variable without a fact is shown as `⊤`, and
//! in an unreachable state every variable is `⊥`. The facts of octagons about two variables go into a last column.

use analysis::analyses::AnalysisId;
use analysis::analyses::support::{Shape, ValueLattice};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use semantics::ir::ProcId;

use super::sets::Json;
use super::{Cell, wording};
use crate::db::Document;

pub struct VariableColumns {
    names: Vec<String>,
    /// The variables that each procedure sees.
    visible: FxHashMap<ProcId, Vec<String>>,
    /// Octagons have facts about two variables, which go into a last column.
    has_relations: bool,
}

impl VariableColumns {
    /// Fails for an analysis of sets.
    pub fn new(document: &Document, analysis: AnalysisId) -> Result<Self, String> {
        let mut columns = Self {
            names: Vec::new(),
            visible: FxHashMap::default(),
            has_relations: false,
        };
        for procedure in &document.program().procedures {
            let Shape::Values { variables, values } = document.solved(analysis).shape(&document.scope(procedure.id()))
            else {
                let title = wording(document.analyses(), analysis).title;
                return Err(format!(
                    "{title} gives no value to each variable, as constants, signs and intervals do"
                ));
            };
            let names = variables.iter().map(ToString::to_string).collect_vec();
            columns.names.extend(names.iter().cloned());
            columns.visible.insert(procedure.id(), names);
            columns.has_relations = matches!(values, ValueLattice::Octagons);
        }
        columns.names = columns.names.into_iter().unique().collect();
        Ok(columns)
    }

    pub(super) fn header(&self) -> impl Iterator<Item = Cell> {
        self.names
            .iter()
            .cloned()
            .map(Cell::Math)
            .chain(self.has_relations.then(|| "relations".into()))
    }

    pub(super) fn cells(&self, procedure: ProcId, state: &Json) -> Vec<Cell> {
        let facts = state.0.iter().flatten();
        let mut values: FxHashMap<&str, &str> = facts.clone().filter_map(|fact| fact.split_once(['=', ':'])).collect();
        let mut cells = Vec::new();
        for name in &self.names {
            let is_visible = self.visible.get(&procedure).is_some_and(|it| it.contains(name));
            let unknown = match state.0 {
                _ if !is_visible => "",
                Some(_) => "⊤",
                None => "⊥",
            };
            cells.push(Cell::Math(values.remove(name.as_str()).unwrap_or(unknown).to_owned()));
        }
        let mut relations =
            facts.filter(|fact| fact.split_once(':').is_some_and(|(name, _)| values.contains_key(name)));
        cells.extend(self.has_relations.then(|| Cell::Math(relations.join(", "))));
        cells
    }
}
