//! The flags of `prove`, `verify` and `wp`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::{PageFormat, TextOrJson};

#[derive(Args)]
pub(in crate::cli) struct Prove {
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
pub(in crate::cli) struct Verify {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// How to print the conditions
    #[arg(long, default_value = "text")]
    pub format: VerifyFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(in crate::cli) enum VerifyFormat {
    Text,
    Json,
    Markdown,
    Latex,
    Beamer,
    Smtlib,
}

#[derive(Args)]
pub(in crate::cli) struct Wp {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// The postcondition, such as "x > 0" [default: the program's own]
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    pub post: Option<String>,
    /// How to print the outline
    #[arg(long, default_value = "text")]
    pub format: PageFormat,
}
