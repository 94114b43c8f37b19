//! The analyses, one file each, and the list of them that every feature works from.

mod available_expressions;
mod bit_vector;
mod constant_propagation;
mod copy_propagation;
mod definition;
mod expressions;
pub(crate) mod findings;
mod indirect;
mod initialization;
mod lessons;
mod live_variables;
mod points_to;
mod reaching_definitions;
mod scope;
pub(crate) mod signs;
mod solved;
mod strongly_live_variables;
mod values;
mod very_busy_expressions;
mod why;

pub(crate) use available_expressions::AvailableExpressions;
pub(crate) use bit_vector::{BitVector, kill_then_gen};
pub(crate) use constant_propagation::{ConstantPropagation, Constants, KeenConstants};
pub(crate) use copy_propagation::{CopyPropagation, originals};
pub(crate) use definition::{About, Definition, Shape, Solving, Spell, Subject, ValueLattice};
pub(crate) use expressions::{Expressions, Term};
pub(crate) use indirect::indirect_effects;
pub(crate) use initialization::{MaybeAssigned, MaybeUnassigned, UnassignedAndUnread};
pub(crate) use lessons::Scopes;
pub(crate) use live_variables::LiveVariables;
pub(crate) use points_to::PointsTo;
pub(crate) use reaching_definitions::ReachingDefinitions;
pub(crate) use scope::{Facts, Scope, in_reading_order};
pub(crate) use solved::{Effect, Kind as AnalysisKind, Report, Solved};
pub(crate) use strongly_live_variables::StronglyLiveVariables;
pub(crate) use values::Domain;
pub(crate) use very_busy_expressions::VeryBusyExpressions;
pub(crate) use why::{Why, Words, variable_of};

use crate::dataflow::Values;

/// Every analysis that users can ask for. The four classical ones come first.
pub(crate) static ANALYSES: &[AnalysisKind] = &[
    AnalysisKind::of::<ReachingDefinitions>(),
    AnalysisKind::of::<LiveVariables>(),
    AnalysisKind::of::<AvailableExpressions>(),
    AnalysisKind::of::<VeryBusyExpressions>(),
    AnalysisKind::of::<StronglyLiveVariables>(),
    AnalysisKind::of::<ConstantPropagation>(),
    AnalysisKind::of::<CopyPropagation>(),
    AnalysisKind::of::<PointsTo>(),
    AnalysisKind::of::<Values<signs::Signs>>(),
];

pub(crate) fn classical() -> &'static [AnalysisKind] {
    &ANALYSES[..4]
}

/// Finds an analysis by its name or its short name.
pub(crate) fn find(name: &str) -> Result<AnalysisKind, String> {
    let matches =
        |kind: &&AnalysisKind| [kind.about.name, kind.about.short].iter().any(|it| it.eq_ignore_ascii_case(name));
    ANALYSES.iter().find(matches).copied().ok_or_else(|| {
        let names = ANALYSES.iter().map(|kind| format!("{} ({})", kind.about.name, kind.about.short));
        format!("there is no analysis `{name}`; the analyses are {}", crate::text::listing(names, "and"))
    })
}
