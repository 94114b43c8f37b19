//! The flags of `run`, `derive` and `paths`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use base::limits;
use clap::{Args, ValueEnum};
use ide::report::choices::Choices;
use ide::report::run::first_value;
use num_bigint::BigInt;

use super::{PageFormat, TextOrJson};

#[derive(Args)]
pub(in crate::cli) struct Run {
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
pub(in crate::cli) struct Derive {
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
pub(in crate::cli) enum Semantics {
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
pub(in crate::cli) enum Unfold {
    /// if b then (S; while b do S) else skip
    If,
    /// S; while b do S, or else the end
    Direct,
}

#[derive(Args)]
pub(in crate::cli) struct Paths {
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
