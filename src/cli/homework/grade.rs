//! `grade`: finds each file's student and sheet, and makes a row for every file and every student.

use std::io::Write;
use std::path::{Path, PathBuf};

use base::limits;
use base::text::{decode, is_blank};
use ide::homework::{Row, Sheet, compare_rows};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::submissions::{self, Reader, Submission};
use super::{Homework, marks, progress_bar};
use crate::cli::arguments::Grade;
use crate::cli::setup::Setup;
use crate::cli::{CommandResult, Failure, Status, folders, note};
use crate::{disk, platform};

struct Marker<'a> {
    homework: &'a Homework,
    reader: Reader,
    /// `None` if all students have the same sheet.
    seed: Option<&'a str>,
    /// The text of each student's variant.
    variants: FxHashMap<&'a str, String>,
    /// The students who were given each program.
    given_to: FxHashMap<String, Vec<&'a str>>,
}

pub(in crate::cli) fn grade(arguments: &Grade, setup: &mut Setup, out: &mut dyn Write) -> CommandResult {
    let homework = Homework::read(&arguments.course, setup)?;
    let submissions = submissions::find(&arguments.submissions, &files_of_teacher(arguments, &homework))?;
    let listed = homework.students.as_ref().map_or(&[][..], |it| &it.ids);
    if submissions.is_empty() && listed.is_empty() {
        return Err(Failure::Error(Status::Misuse, "there is no file to mark".to_owned()));
    }
    let shared_folders = submissions::shared_folders(&submissions);
    let owner = |submission: &Submission| match &homework.students {
        Some(students) => submission.owner(students, shared_folders).map(str::to_owned),
        None => Some(submission.stem()),
    };
    let owners = submissions.iter().map(owner).collect_vec();

    let (seed, bar) = (
        arguments.course.seed.as_deref(),
        progress_bar(listed.len() + submissions.len()),
    );
    let mut marker = Marker {
        homework: &homework,
        reader: Reader::new(limits::SUBMISSION_BYTES.max(8 * homework.sheet.key().len())),
        seed: seed.or(homework.students.as_ref().map(|_| "")),
        variants: FxHashMap::default(),
        given_to: FxHashMap::default(),
    };
    for id in listed {
        marker.add_variant(id);
        bar.inc(1);
    }
    if !listed.is_empty() {
        bar.suspend(|| marker.check_use_of_variants(&submissions, &owners, seed.is_some()));
    }
    let mut rows = Vec::new();
    for (submission, owner) in submissions.iter().zip(owners) {
        rows.push(marker.row(submission, owner));
        bar.inc(1);
    }
    bar.finish_and_clear();

    let present: FxHashSet<_> = rows.iter().filter_map(|it| it.student.clone()).collect();
    let missing = homework
        .sheet
        .unmarked("missing: no file has this id in its path".to_owned());
    for id in listed.iter().filter(|&id| !present.contains(id)) {
        rows.push(Row {
            student: Some(id.clone()),
            file: None,
            marked: missing.clone(),
        });
    }
    let position: FxHashMap<&String, usize> = listed.iter().zip(0..).collect();
    rows.sort_by_cached_key(|row| {
        row.student
            .as_ref()
            .and_then(|id| position.get(id).copied())
            .unwrap_or(usize::MAX)
    });
    compare_rows(&mut rows);
    marks::write(&rows, arguments.format, listed.len() > 1, out)
}

fn files_of_teacher(arguments: &Grade, homework: &Homework) -> Vec<PathBuf> {
    let config = homework.source.config.as_ref().map(|it| &it.path);
    let files = std::iter::once(&arguments.course.master)
        .chain(&arguments.course.students)
        .chain(config);
    files.map(|it| disk::canonical(it)).collect()
}

impl<'a> Marker<'a> {
    fn add_variant(&mut self, id: &'a str) {
        let variant = self.homework.sheet.variant(self.seed.unwrap_or_default(), id);
        self.given_to
            .entry(variant.code_of(variant.text()))
            .or_default()
            .push(id);
        self.variants.insert(id, variant.text().to_owned());
    }

    /// A list may serve only to tell who is missing. Then most files have the master's own program.
    fn check_use_of_variants(&mut self, submissions: &[Submission], owners: &[Option<String>], has_seed: bool) {
        let sheet = &self.homework.sheet;
        let (of_master, mut plain, mut varied) = (sheet.code_of(sheet.text()), 0, 0);
        for (submission, owner) in submissions.iter().zip(owners) {
            let Ok(code) = self.text(submission).map(|text| sheet.code_of(&text)) else {
                continue;
            };
            if self
                .given_to
                .get(&code)
                .is_some_and(|ids| ids.iter().any(|&id| Some(id) == owner.as_deref()))
            {
                varied += 1;
            } else if code == of_master {
                plain += 1;
            }
        }
        if !has_seed && plain > varied {
            note("note: the class has answered the master's own program, so it is marked without variants");
            (self.seed, self.given_to) = (None, FxHashMap::default());
        } else if varied == 0 && !submissions.is_empty() {
            note("warning: no file has its student's variant; are the master and `--seed` those that `exercise` had?");
        }
    }

    fn text(&mut self, submission: &Submission) -> Result<String, String> {
        let bytes = self
            .reader
            .read(submission)
            .map_err(|cause| format!("unreadable: {cause}"))?;
        let is_program = |text: &str| self.homework.sheet.is_program(text);
        match decode(&bytes, is_program)
            .map_err(|cause| format!("unreadable: {cause}"))?
            .text
        {
            text if text.chars().all(is_blank) => Err("empty: the file has no text".to_owned()),
            text => Ok(text),
        }
    }

    fn sheet_of(&self, student: Option<&str>) -> Sheet {
        let sheet = &self.homework.sheet;
        let Some((seed, id)) = self.seed.zip(student) else {
            return sheet.clone();
        };
        self.variants
            .get(id)
            .and_then(|text| sheet.with_text(text))
            .unwrap_or_else(|| sheet.variant(seed, id))
    }

    fn row(&mut self, submission: &Submission, student: Option<String>) -> Row {
        let (plain, mut problems) = (&self.homework.sheet, Vec::new());
        if student.is_none() {
            problems.push("misnamed: no student's id is in its path".to_owned());
        }
        let mut marked = match self.text(submission) {
            Err(problem) => plain.unmarked(problem),
            Ok(text) => {
                let given_to = self.given_to.get(&plain.code_of(&text)).map_or(&[][..], Vec::as_slice);
                let other = given_to
                    .first()
                    .copied()
                    .filter(|_| !given_to.iter().any(|&id| Some(id) == student.as_deref()));
                problems.extend(other.map(|id| format!("it has the program of the sheet for {id}")));
                if submission.name != "-"
                    && !folders::has_extension(Path::new(&submission.name), &self.homework.master.settings().extensions)
                {
                    problems.push("misnamed: its name does not end in `.while`".to_owned());
                }
                let solver = platform::solver(self.homework.master.settings().smt);
                self.sheet_of(student.as_deref().or(other))
                    .mark(&text, solver.as_deref())
            }
        };
        marked.problems.splice(0..0, problems);
        Row {
            student,
            file: Some(submission.name.clone()),
            marked,
        }
    }
}
