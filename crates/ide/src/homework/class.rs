//! Makes the table of marks for a whole class, and compares its rows to find problems for the teacher to look at.
//!
//! It reports a student who has handed in more than one file. It also reports two students who share all their wrong
//! answers, or who share at least two that make up at least half of each one's wrong answers.

use base::text::count;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{Marked, Status};
use crate::report::{Cell, Grid, Page, markup};

const MOST_NAMED: usize = 10;

/// A file with its student, or one of the two alone.
#[derive(Serialize)]
pub struct Row {
    pub student: Option<String>,
    pub file: Option<String>,
    #[serde(flatten)]
    pub marked: Marked,
}

impl Row {
    fn name(&self) -> &str {
        self.student.as_deref().or(self.file.as_deref()).unwrap_or_default()
    }

    /// Each with the position of its question.
    fn mistakes(&self) -> impl Iterator<Item = (usize, &str)> {
        self.marked
            .questions
            .iter()
            .enumerate()
            .filter_map(|(index, mark)| Some((index, mark.mistake.as_deref()?)))
    }
}

impl Marked {
    pub fn has_answers(&self) -> bool {
        self.questions.iter().any(|it| it.status != Status::Blank)
    }

    /// A name for each question, by its line on the sheet.
    pub fn headings(&self) -> Vec<String> {
        let mut headings = Vec::new();
        for on_line in self.questions.chunk_by(|left, right| left.line == right.line) {
            headings.extend(on_line.iter().zip(1..).map(|(mark, number)| match on_line.len() {
                1 => format!("line {}", mark.line),
                _ => format!("line {} ({number})", mark.line),
            }));
        }
        headings
    }
}

fn some_of(names: &[&str]) -> String {
    let more = (names.len() > MOST_NAMED).then(|| format!(" and {} more", names.len() - MOST_NAMED));
    names.iter().take(MOST_NAMED).join(", ") + &more.unwrap_or_default()
}

/// Adds the problems that show only beside other rows.
pub fn compare_rows(rows: &mut [Row]) {
    for (index, problem) in handed_in_twice(rows).into_iter().chain(same_mistakes(rows)) {
        rows[index].marked.problems.push(problem);
    }
}

fn handed_in_twice(rows: &[Row]) -> Vec<(usize, String)> {
    let with_files = (0..rows.len()).filter(|&it| rows[it].student.is_some() && rows[it].file.is_some());
    let mut problems = Vec::new();
    for own in with_files
        .into_group_map_by(|&it| &rows[it].student)
        .into_values()
        .filter(|it| it.len() > 1)
    {
        let files = own.iter().filter_map(|&it| rows[it].file.as_deref()).collect_vec();
        let times = if files.len() == 2 {
            "twice".to_owned()
        } else {
            format!("{} times", files.len())
        };
        let problem = format!("handed in {times}: {}", some_of(&files));
        problems.extend(own.into_iter().map(|index| (index, problem.clone())));
    }
    problems
}

/// One slip in common is no sign of anything, unless neither student has another. So two are named if they have all their
/// wrong answers in common, or at least two and half of them.
fn same_mistakes(rows: &[Row]) -> Vec<(usize, String)> {
    let counts = rows.iter().map(|it| it.mistakes().count()).collect_vec();
    let mut made_by: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (index, row) in rows.iter().enumerate() {
        for mistake in row.mistakes() {
            made_by.entry(mistake).or_default().push(index);
        }
    }
    let mut problems = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let mut shared = vec![0; rows.len()];
        for &other in row.mistakes().flat_map(|it| &made_by[&it]) {
            shared[other] += 1;
        }
        let is_alike = |&other: &usize| {
            let most = counts[index].max(counts[other]);
            (most > 0 && shared[other] == most) || (shared[other] >= 2 && 2 * shared[other] >= most)
        };
        let others = (0..rows.len())
            .filter(is_alike)
            .map(|it| rows[it].name())
            .filter(|&it| it != row.name())
            .dedup()
            .collect_vec();
        if !others.is_empty() {
            problems.push((index, format!("the same wrong answers as {}", some_of(&others))));
        }
    }
    problems
}

pub fn page(rows: &[Row]) -> Page {
    let rounded = |score: f64| ((score * 100.0).round() / 100.0).to_string();
    let shown = |name: &Option<String>| Cell::from(name.as_deref().map_or("-".to_owned(), markup::terminal_name));
    let headings = rows.first().map_or(Vec::new(), |it| it.marked.headings());
    let mut grid = Grid::new(
        ["student", "file", "score"]
            .map(str::to_owned)
            .into_iter()
            .chain(headings),
    );
    let mut problems = Vec::new();
    for row in rows {
        let Row { student, file, marked } = row;
        let mut cells = vec![
            shown(student),
            shown(file),
            format!("{}/{}", rounded(marked.score), marked.max).into(),
        ];
        cells.extend(marked.questions.iter().map(|mark| match mark.status {
            Status::Blank => "blank".into(),
            Status::Undecided => "undecided".into(),
            _ => rounded(mark.score).into(),
        }));
        grid.rows.push(cells);
        let name = file.as_deref().unwrap_or(row.name());
        problems.extend(
            marked
                .problems
                .iter()
                .map(|problem| markup::terminal_name(&format!("{name}: {problem}"))),
        );
    }
    let mut page = Page::default();
    page.grid(grid);
    if !problems.is_empty() {
        let troubled = rows.iter().filter(|it| !it.marked.problems.is_empty()).count();
        page.heading(format!("Problems, in {}", count(troubled, "row")));
        page.listing(problems.join("\n"));
    }
    page
}
