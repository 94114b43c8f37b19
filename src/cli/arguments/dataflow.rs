//! The flags of the commands that show an analysis.

use std::ffi::OsStr;
use std::path::PathBuf;

use analysis::dataflow::Side;
use analysis::dataflow::teaching::Algorithm;
use analysis::definitions::library::STANDARD;
use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, Args, ValueEnum};
use ide::report::graphs::GraphKind;
use ide::report::wording;

use super::{PageFormat, TextOrJson, one_of};

/// Takes any name, since a definition can add one. Help and completion show those that are always there.
#[derive(Clone)]
struct AnalysisName;

impl TypedValueParser for AnalysisName {
    type Value = String;

    fn parse_ref(&self, command: &clap::Command, argument: Option<&Arg>, value: &OsStr) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let value = |id| {
            let (entry, title) = (&STANDARD[id], wording(&STANDARD, id).title);
            let short = if entry.short == entry.name {
                String::new()
            } else {
                format!(", or {} for short", entry.short)
            };
            PossibleValue::new(entry.name.as_str())
                .alias(entry.short.as_str())
                .help(format!("{title}{short}"))
        };
        Some(Box::new(STANDARD.ids().map(value)))
    }
}

#[derive(Args)]
pub(in crate::cli) struct Analyze {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// The analysis [default: the four classical ones]
    #[arg(short, long, value_parser = AnalysisName)]
    pub analysis: Option<String>,
    /// Which solution to print
    #[arg(long, default_value = "mfp")]
    pub solution: Solution,
    /// Inside a procedure, also show the sets in each calling context
    #[arg(long)]
    pub show_contexts: bool,
    /// What the columns are
    #[arg(long, default_value = "sets")]
    pub columns: Columns,
    /// Leave out the heading
    #[arg(long)]
    pub no_caption: bool,
    /// How to print the table
    #[arg(long, default_value = "text")]
    pub format: PageFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(in crate::cli) enum Solution {
    /// the fixed point of the equations
    Mfp,
    /// the join over all paths, with * where it is more precise
    Mop,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(in crate::cli) enum Columns {
    /// a whole set in each
    Sets,
    /// for an analysis of values, one for each variable, with ⊤ and ⊥ written out
    Variables,
}

#[derive(Args)]
pub(in crate::cli) struct System {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// The analysis
    #[arg(short, long, value_parser = AnalysisName)]
    pub analysis: String,
    /// Leave out the heading
    #[arg(long)]
    pub no_caption: bool,
    /// How to print the result
    #[arg(long, default_value = "text")]
    pub format: PageFormat,
}

#[derive(Args)]
pub(in crate::cli) struct Equations {
    #[command(flatten)]
    pub system: System,
    /// Print one part
    #[arg(long, value_name = "PART")]
    pub only: Option<Part>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(in crate::cli) enum Part {
    /// the labels, the flow and the lattice
    System,
    /// the table of kill and gen sets
    KillGen,
    /// the two equations of each block
    Equations,
}

#[derive(Args)]
pub(in crate::cli) struct Trace {
    #[command(flatten)]
    pub system: System,
    /// The algorithm
    #[arg(long, default_value = "worklist", value_parser = one_of(Algorithm::ALL.map(Algorithm::describe), Algorithm::from_name))]
    pub solver: Algorithm,
    /// The order in which it takes the labels: a list such as 3,1,2, or reverse-postorder
    #[arg(long, default_value = "labels")]
    pub order: String,
    /// What a worklist holds at first
    #[arg(long, default_value = "all")]
    pub start: Start,
    /// What a row shows [default: values, and steps for a worklist on slides]
    #[arg(long)]
    pub layout: Option<Layout>,
    /// What the columns are
    #[arg(long, default_value = "sets")]
    pub columns: Columns,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(in crate::cli) enum Start {
    /// every label, or every edge
    All,
    /// the extremal labels alone, or their edges
    Entry,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(in crate::cli) enum Layout {
    /// the value at each label
    Values,
    /// what was taken, what changed, and the worklist
    Steps,
}

#[derive(Args)]
pub(in crate::cli) struct Explain {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// The analysis
    #[arg(short, long, value_parser = AnalysisName)]
    pub analysis: String,
    /// The block
    #[arg(long, value_name = "LABEL")]
    pub at: String,
    /// Before the block or after it
    #[arg(long, default_value = "in", value_name = "in|out", value_parser = Side::from_name)]
    pub side: Side,
    /// The fact as the table writes it, such as x, "(x,3)" or "a + b"; for constants, a variable
    #[arg(long, allow_hyphen_values = true)]
    pub fact: String,
    /// How to print the answer
    #[arg(long, default_value = "text")]
    pub format: TextOrJson,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(in crate::cli) enum GraphFormat {
    #[value(alias = "text")]
    Dot,
    Mermaid,
    Tikz,
    Json,
}

#[derive(Args)]
pub(in crate::cli) struct Graph {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// The graph
    #[arg(long, default_value = "cfg", value_parser = one_of(GraphKind::ALL.map(GraphKind::describe), GraphKind::from_name))]
    pub kind: GraphKind,
    /// The analysis whose sets or lattice to draw [default: no sets, and the lattice of live variables]
    #[arg(short, long, value_parser = AnalysisName)]
    pub analysis: Option<String>,
    /// The block of a points-to graph, or one in the procedure of a lattice [default: the program's end]
    #[arg(long, value_name = "LABEL")]
    pub at: Option<String>,
    /// Before that block or after it
    #[arg(long, default_value = "out", value_name = "in|out", value_parser = Side::from_name)]
    pub side: Side,
    /// Leave out the caption
    #[arg(long)]
    pub no_caption: bool,
    /// How to print the graph
    #[arg(long, default_value = "dot")]
    pub format: GraphFormat,
}

#[derive(Args)]
pub(in crate::cli) struct Template {
    /// The analysis of the library
    #[arg(default_value = "tainted")]
    pub template: String,
    /// The name of the new analysis
    #[arg(long, default_value = "mine")]
    pub name: String,
}
