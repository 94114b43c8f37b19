//! The flags of `exercise` and `grade`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

#[derive(Args)]
pub(in crate::cli) struct Course {
    /// The teacher's program, with its questions
    pub master: PathBuf,
    /// The ids of the students, one to a line or in the first column of a CSV file; each has a variant of the sheet
    #[arg(long, value_name = "FILE")]
    pub students: Option<PathBuf>,
    /// Any text; with the id it decides a student's variant, so give the same to `exercise` and `grade`
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub seed: Option<String>,
}

#[derive(Args)]
pub(in crate::cli) struct Exercise {
    #[command(flatten)]
    pub course: Course,
    /// The folder for the sheets and the keys
    #[arg(long, value_name = "FOLDER")]
    pub out: PathBuf,
    /// Replace the files that are already there
    #[arg(long)]
    pub force: bool,
}

#[derive(Args)]
pub(in crate::cli) struct Grade {
    #[command(flatten)]
    pub course: Course,
    /// Files, folders, or the zip that a course site exports
    #[arg(required = true)]
    pub submissions: Vec<PathBuf>,
    /// How to print the marks
    #[arg(long, default_value = "text")]
    pub format: MarksFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(in crate::cli) enum MarksFormat {
    Text,
    Csv,
    Json,
    /// the results.json of an autograder, for one student
    Gradescope,
}
