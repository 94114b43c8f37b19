//! Prints the marks as text, CSV or JSON, or for Gradescope.

use std::io::{self, Write};

use ide::homework::{self, Row};
use ide::report::{Format, markup};
use itertools::Itertools;
use serde::Serialize;

use crate::cli::arguments::MarksFormat;
use crate::cli::{CommandResult, Failure, Status, note, views, write_json};

pub(super) fn write(rows: &[Row], format: MarksFormat, is_class: bool, out: &mut dyn Write) -> CommandResult {
    match format {
        MarksFormat::Text => views::write_page(homework::page(rows), Format::Text, out)?,
        MarksFormat::Json => write_json(out, &rows)?,
        MarksFormat::Csv => csv(rows, out)?,
        MarksFormat::Gradescope => write_json(out, &results(rows, is_class)?)?,
    }
    Ok(Status::Fine)
}

fn csv(rows: &[Row], out: &mut dyn Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let questions = rows.first().map_or(Vec::new(), |it| it.marked.headings());
    let header = ["student", "file", "score", "max"].map(str::to_owned);
    writer.write_record(header.into_iter().chain(questions).chain(["problems".to_owned()]))?;
    for Row { student, file, marked } in rows {
        let mut cells = [student, file]
            .map(|it| inert(it.as_deref().unwrap_or_default()))
            .to_vec();
        let scores = [marked.score, marked.max]
            .into_iter()
            .chain(marked.questions.iter().map(|it| it.score));
        cells.extend(scores.map(|it| it.to_string()));
        cells.push(inert(&marked.problems.join(". ")));
        writer.write_record(cells)?;
    }
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}

/// A spreadsheet runs a cell that starts like a formula, and some start a cell at each semicolon. An apostrophe stops that.
fn inert(text: &str) -> String {
    let text = markup::terminal_name(text);
    let starts_formula = |part: &str| {
        part.trim_start_matches([' ', '"'])
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
    };
    text.split(';')
        .map(|part| {
            if starts_formula(part) {
                format!("'{part}")
            } else {
                part.to_owned()
            }
        })
        .join(";")
}

/// The `results.json` of Gradescope's autograders.
#[derive(Serialize)]
struct Results {
    score: f64,
    output: String,
    output_format: &'static str,
    tests: Vec<Test>,
}

#[derive(Serialize)]
struct Test {
    name: String,
    score: f64,
    max_score: f64,
    status: &'static str,
    output: String,
    output_format: &'static str,
}

/// An autograder gets the files of one student. Of several with answers the worst counts, so that guessing gains nothing.
fn results(rows: &[Row], is_class: bool) -> Result<Results, Failure> {
    let answered = rows.iter().filter(|it| it.marked.has_answers()).collect_vec();
    let worst = answered
        .iter()
        .copied()
        .min_by(|left, right| left.marked.score.total_cmp(&right.marked.score));
    let students = answered.iter().map(|it| &it.student).unique().count();
    let chosen = worst.or(rows.iter().find(|it| it.file.is_some())).or(rows.first());
    let Some(Row { marked, .. }) = chosen.filter(|_| !is_class || students <= 1) else {
        let advice = "Gradescope takes the results of one student, and these files are from several; `--format csv` is for a class";
        return Err(Failure::Error(Status::Misuse, advice.to_owned()));
    };
    let mut problems = marked.problems.clone();
    if answered.len() > 1 {
        let problem = format!("{} files have answers, and the worst counts", answered.len());
        note(&format!(
            "warning: Gradescope takes the results of one student: {problem}"
        ));
        problems.push(problem);
    }
    let tests = marked.questions.iter().zip(marked.headings()).map(|(mark, name)| Test {
        name,
        score: mark.score,
        max_score: mark.max,
        status: if mark.status == homework::Status::Right {
            "passed"
        } else {
            "failed"
        },
        output: mark.feedback.clone(),
        output_format: "text",
    });
    Ok(Results {
        score: marked.score,
        output: problems.join("\n"),
        output_format: "text",
        tests: tests.collect(),
    })
}
