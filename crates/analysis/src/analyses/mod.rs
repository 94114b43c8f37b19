//! The analyses, one file each, and the list of them that every feature works from.
//!
//! `support` has what they share. `checks` has what the warnings and the other analyses need, and no table shows.

mod available_expressions;
pub mod checks;
mod constant_propagation;
mod copy_propagation;
mod intervals;
mod live_variables;
mod octagons;
mod points_to;
mod reaching_definitions;
pub mod signs;
mod strongly_live_variables;
pub mod support;
mod very_busy_expressions;

use std::sync::LazyLock;

pub use available_expressions::AvailableExpressions;
pub use constant_propagation::{ConstantPropagation, Constants};
pub use copy_propagation::CopyPropagation;
pub use intervals::IntervalAnalysis;
pub use live_variables::LiveVariables;
pub use octagons::Octagons;
pub use points_to::PointsTo;
pub use reaching_definitions::ReachingDefinitions;
pub use strongly_live_variables::StronglyLiveVariables;
pub use support::{AnalysisId, Catalogue, Fact, Facts, Scope};
pub use very_busy_expressions::VeryBusyExpressions;

use support::{Entry, Explainable, Form, Intervals, Values};

/// The analyses that every document has. The four classical ones come first.
pub static BUILT_IN: LazyLock<Catalogue> = LazyLock::new(|| {
    Catalogue::from_iter([
        Entry::new("reaching-definitions", "rd", Form::Definition, ReachingDefinitions::new),
        Entry::new("live-variables", "lv", Form::Variable, LiveVariables::new).needing_results(),
        Entry::new(
            "available-expressions",
            "ae",
            Form::Expression,
            AvailableExpressions::new,
        ),
        Entry::new(
            "very-busy-expressions",
            "vb",
            Form::Expression,
            VeryBusyExpressions::new,
        ),
        Entry::new(
            "strongly-live-variables",
            "slv",
            Form::Variable,
            StronglyLiveVariables::new,
        )
        .needing_results(),
        Entry::new("constant-propagation", "const", Form::Constant, |it| {
            Values::new(Constants::PLAIN, it)
        }),
        Entry::new("copy-propagation", "copy", Form::Copy, |it| {
            CopyPropagation::new(it.program.clone())
        }),
        Entry::new("points-to", "pt", Form::PointsTo, |it| {
            PointsTo::new(it.program.clone())
        }),
        Entry::new("signs", "sign", Form::Signs, |it| {
            Values::new(signs::DetectionOfSigns, it)
        }),
        Entry::new("intervals", "int", Form::Range, |it| Values::new(Intervals, it)),
        Entry::new("octagons", "oct", Form::Range, Octagons::new),
    ])
});

pub fn classical() -> impl Iterator<Item = AnalysisId> {
    BUILT_IN.ids().take(4)
}

/// The built-in analysis of this type.
pub fn id_of<A: Explainable>() -> AnalysisId {
    BUILT_IN
        .of_type::<A>()
        .expect("every analysis that is asked for by its type is built in")
}
