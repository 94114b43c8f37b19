//! The flags of `dominance`, `ssa` and `slice`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::PageFormat;

#[derive(Args)]
pub(in crate::cli) struct Dominance {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// How to print the table
    #[arg(long, default_value = "text")]
    pub format: PageFormat,
}

#[derive(Args)]
pub(in crate::cli) struct Ssa {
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
pub(in crate::cli) enum SsaKind {
    /// wherever two versions meet
    Minimal,
    /// only where the variable is live too
    Pruned,
}

#[derive(Args)]
pub(in crate::cli) struct Slice {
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
