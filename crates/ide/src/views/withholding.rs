//! Which view would answer which kind of question.

use analysis::analyses::{LiveVariables, PointsTo, ReachingDefinitions, id_of};

use super::{Request, ViewError};
use crate::exercises::{Topic, Withheld};

impl Request<'_> {
    pub(super) fn withhold(&self, view: &str) -> Result<(), ViewError> {
        let withheld = if self.options.reveal {
            Withheld::default()
        } else {
            Withheld::of(self.document)
        };
        let has_sets = self.options.analysis.as_deref() != Some("none");
        let shows_sets = has_sets && self.analysis().is_ok_and(|it| withheld.has_analysis(it));
        let of_dependence = withheld.has(Topic::Slice) || withheld.has_analysis(id_of::<ReachingDefinitions>());
        let gives_away = match view {
            "table" | "lattice" => shows_sets,
            "cfg" | "basic-blocks" | "super" | "equations" | "trace" => shows_sets || withheld.has(Topic::Flow),
            "interference" => withheld.has_analysis(id_of::<LiveVariables>()),
            "points-to" => withheld.has_analysis(id_of::<PointsTo>()),
            "dominance" | "dominators" => withheld.has(Topic::Dominator),
            "slice" => withheld.has(Topic::Slice),
            "dependence" => of_dependence,
            "derivation" | "paths" => withheld.has(Topic::State) || withheld.has(Topic::Precondition),
            "wp" | "conditions" => withheld.has(Topic::Precondition),
            _ => false,
        };
        if gives_away { Err(ViewError::Withheld) } else { Ok(()) }
    }
}
