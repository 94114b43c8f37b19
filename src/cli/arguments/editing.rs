//! The flags of the commands that can change a file.

use std::path::PathBuf;

use clap::builder::TypedValueParser;
use clap::{Args, ValueEnum};
use ide::actions::refactorings::{PASSES, Pass};
use syntax::Indent;

use super::{TextOrJson, one_of};

#[derive(Args)]
pub(in crate::cli) struct Check {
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
pub(in crate::cli) struct Rewrite {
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
pub(in crate::cli) struct Fmt {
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
    /// Change nothing, and print the program with its labels, as in [x := 1]¹
    #[arg(long, conflicts_with = "check")]
    pub labels: bool,
    /// Change nothing, and print the program in this format
    #[arg(long, conflicts_with = "check")]
    pub format: Option<ListingFormat>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(in crate::cli) enum ListingFormat {
    Text,
    Markdown,
    Latex,
    Beamer,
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
pub(in crate::cli) struct Init {
    /// The folder with the examples, whatever their extension, or one of them
    #[arg(value_name = "FOLDER")]
    pub path: PathBuf,
    /// Also save the proposal there, unless there is a while.toml already
    #[arg(long)]
    pub write: bool,
}
