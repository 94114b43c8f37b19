//! Refuses a view that would give away the answer to an exercise that the student has not yet got right. For example,
//! the interference graph is refused while a question on live variables is open. A fixed table says which view answers
//! which kind of question. The request's option `reveal` shows the view all the same.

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
            "lattice" if !has_sets => withheld.has_analysis(id_of::<LiveVariables>()),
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
