//! The commands and their flags. The comments here are the text of `--help`.

mod dataflow;
mod dependence;
mod editing;
mod homework;
mod proofs;
mod runs;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{CommandFactory, Parser, Subcommand, ValueEnum};
use ide::report::Format;

pub(super) use dataflow::*;
pub(super) use dependence::*;
pub(super) use editing::*;
pub(super) use homework::*;
pub(super) use proofs::*;
pub(super) use runs::*;

use super::setting_flags::SettingFlags;

const EXAMPLES: &str = "\
Examples:
  while-lsp check exercises/          find mistakes in every .while file of a folder
  while-lsp analyze a.while -a lv     print the table of live variables
  while-lsp prove a.while             prove the assertions, or show how they fail
  while-lsp verify a.while            check a proof in Hoare logic
  while-lsp run a.while --var n=5     run a program

Each command has its own --help. A setting here beats a `while:` comment, which beats while.toml.
With no command, while-lsp serves an editor over standard input and output.
Exit status: 0 fine, 1 the program has a problem, 2 wrong usage or an unreadable file.";

/// The commands as `--help` groups them.
const SUBJECTS: [(&str, &[&str]); 7] = [
    ("Programs", &["check", "run", "fmt", "rewrite"]),
    (
        "Dataflow",
        &["analyze", "explain", "equations", "trace", "graph", "template"],
    ),
    ("Proofs", &["prove", "verify", "wp"]),
    ("Semantics", &["derive", "paths"]),
    ("Dependence", &["dominance", "ssa", "slice"]),
    ("Teaching", &["exercise", "grade", "init"]),
    ("Setting up", &["completions", "debug"]),
];

/// Clap has only one heading for all commands, so their part of the help is written here.
pub(super) fn with_grouped_help() -> clap::Command {
    let command = Arguments::command();
    let heading = *command.get_styles().get_header();
    let mut template = "{about}\n\n{usage-heading} {usage}\n".to_owned();
    for (subject, names) in SUBJECTS {
        template += &format!("\n{heading}{subject}:{heading:#}\n");
        for found in names.iter().filter_map(|name| command.find_subcommand(name)) {
            template += &format!(
                "  {:<11}  {}\n",
                found.get_name(),
                found.get_about().unwrap_or_default()
            );
        }
    }
    command.help_template(format!(
        "{template}\n{heading}Options and settings:{heading:#}\n{{options}}{{after-help}}"
    ))
}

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
    /// Print a graph, as DOT, Mermaid or TikZ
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
    /// Make a sheet and its key from a master, or a variant of both for each student
    Exercise(Exercise),
    /// Mark what students have handed in
    Grade(Grade),
    /// Propose a while.toml that makes a course's example files read
    Init(Init),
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
    Beamer,
}

impl PageFormat {
    /// `None` for JSON.
    pub fn page(self) -> Option<Format> {
        match self {
            Self::Text => Some(Format::Text),
            Self::Json => None,
            Self::Markdown => Some(Format::Markdown),
            Self::Latex => Some(Format::Latex),
            Self::Beamer => Some(Format::Beamer),
        }
    }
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

#[test]
fn each_command_has_a_subject() {
    for command in Arguments::command().get_subcommands().map(clap::Command::get_name) {
        assert!(SUBJECTS.iter().any(|(_, names)| names.contains(&command)), "{command}");
    }
}
