//! The commands and their flags. The comments here are the text of `--help`.

use std::ffi::OsStr;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use analysis::dataflow::Side;
use analysis::dataflow::teaching::Algorithm;
use analysis::definitions::library::STANDARD;
use base::limits;
use clap::builder::{PossibleValue, PossibleValuesParser, StringValueParser, TypedValueParser};
use clap::{Arg, Args, Parser, Subcommand, ValueEnum};
use ide::actions::refactorings::{PASSES, Pass};
use ide::report::choices::Choices;
use ide::report::graphs::GraphKind;
use ide::report::run::first_value;
use ide::report::{Format, wording};
use num_bigint::BigInt;
use syntax::Indent;

use super::setting_flags::SettingFlags;

const EXAMPLES: &str = "\
Examples:
  while-lsp check exercises/          find mistakes in every .while file of a folder
  while-lsp analyze a.while -a lv     print the table of live variables
  while-lsp prove a.while             prove the assertions, or show how they fail
  while-lsp verify a.while            check a proof in Hoare logic
  while-lsp run a.while --var n=5     run a program

With no command, while-lsp serves an editor over standard input and output.
Exit status: 0 fine, 1 the program has a problem, 2 wrong usage or an unreadable file.";

/// Dataflow analysis for WHILE programs, in your editor and on the command line
#[derive(Parser)]
#[command(name = env!("CARGO_PKG_NAME"), version, after_help = EXAMPLES, max_term_width = 100)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Task>,
    /// Serve an editor, even if standard input is a terminal
    #[arg(long)]
    pub stdio: bool,
    /// Some editors pass this. The same number comes again in `initialize`.
    #[arg(long = "clientProcessId", hide = true)]
    _client_process_id: Option<u32>,
    #[command(flatten)]
    pub settings: SettingFlags,
}

#[derive(Subcommand)]
pub(super) enum Task {
    #[command(flatten)]
    Command(Box<Command>),
    /// Serve a debugger over standard input and output, with the Debug Adapter Protocol
    Debug,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Report mistakes, dead assignments and uninitialized reads
    Check(Check),
    /// Print the table of IN and OUT sets
    Analyze(Analyze),
    /// Print the dataflow system: flow, lattice, kill and gen, and the equations
    Equations(Equations),
    /// Print the steps of a textbook solver
    Trace(Trace),
    /// Say why a fact holds at a block, or why it does not
    Explain(Explain),
    /// Print a graph, as DOT or Mermaid
    #[command(after_help = "Graphviz draws DOT: while-lsp graph a.while | dot -Tsvg > a.svg")]
    Graph(Graph),
    /// Print dominators, dominance frontiers, control dependence and loops
    Dominance(Dominance),
    /// Print the program in static single assignment form
    Ssa(Ssa),
    /// Print the part of the program that can affect a block, or that it can affect
    Slice(Slice),
    /// Prove each assertion, division and array index, or find an input on which it fails
    Prove(Prove),
    /// Check that the annotations make a proof in Hoare logic, and print each condition
    Verify(Verify),
    /// Print the proof outline: the weakest precondition before each statement
    Wp(Wp),
    /// Run a program; `read` takes standard input
    Run(Run),
    /// Print a derivation tree or a derivation sequence
    Derive(Derive),
    /// Execute a program symbolically, and print each path with its condition
    Paths(Paths),
    /// Optimize a program by what the analyses find, and print the result
    Rewrite(Rewrite),
    /// Format files in place, keeping their spelling and their line breaks
    Fmt(Fmt),
    /// Print a definition of the library, to start an analysis of your own from
    #[command(after_help = "Example: while-lsp template tainted --name mine > mine.analysis")]
    Template(Template),
    /// Print a completion script for your shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum TextOrJson {
    Text,
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum PageFormat {
    Text,
    Json,
    Markdown,
    Latex,
}

impl PageFormat {
    /// `None` for JSON.
    pub fn page(self) -> Option<Format> {
        match self {
            Self::Text => Some(Format::Text),
            Self::Json => None,
            Self::Markdown => Some(Format::Markdown),
            Self::Latex => Some(Format::Latex),
        }
    }
}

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
pub(super) struct Check {
    /// Files, folders to search for .while and .analysis files, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Remove the dead assignments, in place
    #[arg(long)]
    pub fix: bool,
    /// How to print the diagnostics
    #[arg(long, default_value = "text")]
    pub format: TextOrJson,
}

#[derive(Args)]
pub(super) struct Analyze {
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
    /// How to print the table
    #[arg(long, default_value = "text")]
    pub format: PageFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Solution {
    /// the fixed point of the equations
    Mfp,
    /// the join over all paths, with * where it is more precise
    Mop,
}

#[derive(Args)]
pub(super) struct Equations {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// The analysis
    #[arg(short, long, value_parser = AnalysisName)]
    pub analysis: String,
    /// How to print the result
    #[arg(long, default_value = "text")]
    pub format: PageFormat,
}

#[derive(Args)]
pub(super) struct Trace {
    #[command(flatten)]
    pub system: Equations,
    /// The algorithm
    #[arg(long, default_value = "worklist", value_parser = one_of(Algorithm::ALL.map(Algorithm::describe), Algorithm::from_name))]
    pub solver: Algorithm,
}

#[derive(Args)]
pub(super) struct Explain {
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
pub(super) enum GraphFormat {
    #[value(alias = "text")]
    Dot,
    Mermaid,
    Json,
}

#[derive(Args)]
pub(super) struct Graph {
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
    /// How to print the graph
    #[arg(long, default_value = "dot")]
    pub format: GraphFormat,
}

/// Takes each choice's name and help.
fn one_of<T: Clone + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, &'static str)>,
    find: fn(&str) -> Option<T>,
) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(
        choices
            .into_iter()
            .map(|(name, help)| PossibleValue::new(name).help(help)),
    );
    names.try_map(move |name| find(&name).ok_or("this is none of the choices"))
}

#[derive(Args)]
pub(super) struct Dominance {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// How to print the table
    #[arg(long, default_value = "text")]
    pub format: PageFormat,
}

#[derive(Args)]
pub(super) struct Ssa {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// Where φ-functions go
    #[arg(long, default_value = "minimal")]
    pub kind: SsaKind,
    /// How to print the program
    #[arg(long, default_value = "text")]
    pub format: PageFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum SsaKind {
    /// wherever two versions meet
    Minimal,
    /// only where the variable is live too
    Pruned,
}

#[derive(Args)]
pub(super) struct Slice {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// The block
    #[arg(
        long,
        value_name = "LABEL",
        required_unless_present = "line",
        conflicts_with = "line"
    )]
    pub at: Option<String>,
    /// Take the first block on this line
    #[arg(long, value_name = "N")]
    pub line: Option<u32>,
    /// Start from the values of these variables before the block, such as x,y [default: the block itself]
    #[arg(long, value_name = "VARIABLES", value_delimiter = ',')]
    pub variables: Option<Vec<String>>,
    /// Find what this can affect, and not what can affect it
    #[arg(long)]
    pub forward: bool,
    /// How to print the slice
    #[arg(long, default_value = "text")]
    pub format: PageFormat,
}

#[derive(Args)]
pub(super) struct Prove {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// Print the invariant and the variant that are found for each loop, instead of the verdicts
    #[arg(long)]
    pub invariants: bool,
    /// How to print the verdicts
    #[arg(long, default_value = "text")]
    pub format: TextOrJson,
}

#[derive(Args)]
pub(super) struct Verify {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// How to print the conditions
    #[arg(long, default_value = "text")]
    pub format: VerifyFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum VerifyFormat {
    Text,
    Json,
    Markdown,
    Latex,
    Smtlib,
}

#[derive(Args)]
pub(super) struct Wp {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// The postcondition, such as "x > 0" [default: the program's own]
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    pub post: Option<String>,
    /// How to print the outline
    #[arg(long, default_value = "text")]
    pub format: PageFormat,
}

#[derive(Args)]
pub(super) struct Run {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// Give a global variable its first value; may be repeated
    #[arg(long = "var", value_name = "NAME=NUMBER", value_parser = first_value)]
    pub variables: Vec<(String, BigInt)>,
    /// Stop after this many blocks
    #[arg(long, value_name = "N", default_value_t = limits::RUN_STEPS)]
    pub max_steps: u64,
    /// The first values of `*`, `?` and ranges, such as 1,0,7; 1x5 stands for five ones
    #[arg(long, value_name = "NUMBERS", allow_hyphen_values = true)]
    pub choices: Option<Choices>,
    /// Decides the other values of `*`, `?` and ranges; the same seed gives the same run
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Print each step with what it changed and the call stack
    #[arg(long)]
    pub trace: bool,
    /// How to print the result
    #[arg(long, default_value = "text")]
    pub format: TextOrJson,
}

#[derive(Args)]
pub(super) struct Derive {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// The rules
    #[arg(long, default_value = "natural")]
    pub semantics: Semantics,
    /// Give a global variable its first value; may be repeated
    #[arg(long = "var", value_name = "NAME=NUMBER", value_parser = first_value)]
    pub variables: Vec<(String, BigInt)>,
    /// Derive the values of the expressions too
    #[arg(long)]
    pub expressions: bool,
    /// What a loop steps to in structural semantics [default: if]
    #[arg(long)]
    pub unfold: Option<Unfold>,
    /// Print the tree that justifies this step of structural semantics
    #[arg(long, value_name = "N")]
    pub step: Option<NonZeroUsize>,
    /// The procedure whose triple axiomatic semantics derives [default: the top level]
    #[arg(long, value_name = "NAME")]
    pub procedure: Option<String>,
    /// Stop after this many steps, or judgements about statements
    #[arg(long, value_name = "N", default_value_t = limits::DERIVATION_STEPS)]
    pub max_steps: u64,
    /// The first values of `*`, `?` and ranges, as for `run`
    #[arg(long, value_name = "NUMBERS", allow_hyphen_values = true)]
    pub choices: Option<Choices>,
    /// Decides the other values of `*`, `?` and ranges
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// How to print the derivation
    #[arg(long, default_value = "text")]
    pub format: PageFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Semantics {
    /// the tree of big steps
    #[value(alias = "big-step")]
    Natural,
    /// the sequence of small steps
    #[value(alias = "small-step")]
    Structural,
    /// the tree of Hoare triples
    Axiomatic,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Unfold {
    /// if b then (S; while b do S) else skip
    If,
    /// S; while b do S, or else the end
    Direct,
}

#[derive(Args)]
pub(super) struct Paths {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// Follow a loop or a recursion this many times
    #[arg(long, value_name = "K", default_value_t = ide::report::paths::DEFAULT_UNROLL)]
    pub unroll: usize,
    /// Give a global variable a number in the place of a symbol; may be repeated
    #[arg(long = "var", value_name = "NAME=NUMBER", value_parser = first_value)]
    pub variables: Vec<(String, BigInt)>,
    /// How to print the paths
    #[arg(long, default_value = "text")]
    pub format: PageFormat,
}

#[derive(Args)]
pub(super) struct Rewrite {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// The passes, with commas between them, in the order in which they run
    #[arg(long = "pass", required = true, value_name = "NAME", value_delimiter = ',', value_parser = pass())]
    pub passes: Vec<&'static Pass>,
    /// Replace the file instead of printing
    #[arg(long)]
    pub write: bool,
    /// How to print the program
    #[arg(long, default_value = "text")]
    pub format: TextOrJson,
}

fn pass() -> impl TypedValueParser<Value = &'static Pass> {
    one_of(PASSES.iter().map(|pass| (pass.name, pass.about)), |name| {
        PASSES.iter().find(|pass| pass.name == name)
    })
}

#[derive(Args)]
pub(super) struct Fmt {
    /// Files, folders to search for .while files, or - to format standard input to standard output
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Change nothing, and list the files that would change
    #[arg(long)]
    pub check: bool,
    /// Also break lines, so that each statement is on a line of its own
    #[arg(long)]
    pub statement_per_line: bool,
    /// One level of indentation: a number of spaces, or tab
    #[arg(long, default_value = "2", value_name = "N|tab", value_parser = indent)]
    pub indent: Indent,
}

fn indent(text: &str) -> Result<Indent, String> {
    let spaces = text
        .parse()
        .ok()
        .filter(|count| (1..=16).contains(count))
        .map(Indent::Spaces);
    spaces
        .or((text == "tab").then_some(Indent::Tab))
        .ok_or_else(|| "expected a number from 1 to 16, or tab".to_owned())
}

#[derive(Args)]
pub(super) struct Template {
    /// The analysis of the library
    #[arg(default_value = "tainted")]
    pub template: String,
    /// The name of the new analysis
    #[arg(long, default_value = "mine")]
    pub name: String,
}
