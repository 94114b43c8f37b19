//! `prove`: prints the verdict on each assertion, and how to repeat a run that fails.

use std::io::Write;

use super::arguments::{Prove, TextOrJson};
use super::files::InputFile;
use super::hoare::consult_solver;
use super::names::is_standard_input;
use super::setup::Setup;
use super::{CommandResult, Status, write_json};

use base::text::abbreviate;
use ide::report::invariants;
use ide::report::markup::terminal;
use ide::report::verdicts::{self, Replay, Row};

pub(super) fn run(arguments: &Prove, setup: &mut Setup, out: &mut dyn Write) -> CommandResult {
    let source = InputFile::read(&arguments.file, setup)?;
    let mut document = source.valid_document()?;
    if document.has_specifications() && !verdicts::rows(&document).iter().all(Row::is_proved) {
        consult_solver(&mut document);
    }
    let rows = verdicts::rows(&document);
    match arguments.format {
        TextOrJson::Json if arguments.invariants => write_json(out, &invariants::rows(&document))?,
        TextOrJson::Text if arguments.invariants => write!(out, "{}", invariants::text(&document, &source.name))?,
        TextOrJson::Json => write_json(out, &rows)?,
        TextOrJson::Text => {
            for row in &rows {
                writeln!(out, "{}\n", terminal(&entry(&source, row)))?;
            }
            writeln!(out, "{}", verdicts::summary(&rows))?;
        }
    }
    Ok(if rows.iter().all(Row::is_proved) {
        Status::Fine
    } else {
        Status::Problem
    })
}

fn entry(source: &InputFile, row: &Row) -> String {
    let file = &source.name;
    let Row {
        line, verdict, message, ..
    } = row;
    let text = format!("{file}:{line}: {verdict}: {}\n  {message}", abbreviate(&row.code, 70));
    match &row.witness {
        // A run takes its numbers from standard input, so the program cannot come from there too.
        Some(replay) if !source.path.is_file() || is_standard_input(&source.path) => {
            let command = command("program.while", replay);
            format!("{text}\n  to see it, save the program as program.while and run: {command}")
        }
        Some(replay) => format!("{text}\n  to see it: {}", command(file, replay)),
        None => text,
    }
}

/// As it is typed into a shell.
fn command(file: &str, Replay { args, input }: &Replay) -> String {
    let quoted = |word: &str| match word.chars().all(|it| it.is_alphanumeric() || "-_=,./:".contains(it)) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    };
    let mut words = vec!["while-lsp run".to_owned(), quoted(file)];
    words.extend(args.iter().map(|it| quoted(it)));
    let pipe = if input.is_empty() {
        String::new()
    } else {
        format!("echo {input} | ")
    };
    pipe + &words.join(" ")
}
