//! `exercise` and `grade`. They find, read and write the files, and `ide::homework` makes the sheets and the marks.

mod archives;
mod exercise;
mod grade;
mod marks;
mod students;
mod submissions;

use ide::db::Document;
use ide::homework::Sheet;

pub(super) use exercise::exercise;
pub(super) use grade::grade;

use super::arguments::Course;
use super::files::InputFile;
use super::setup::Setup;
use super::{Failure, Status, note, views};
use students::Students;

/// What the teacher gives to both commands.
struct Homework {
    source: InputFile,
    master: Document,
    sheet: Sheet,
    students: Option<Students>,
}

impl Homework {
    fn read(course: &Course, setup: &mut Setup) -> Result<Self, Failure> {
        let (source, master) = views::open(&course.master, setup)?;
        let sheet = Sheet::of_master(&master).map_err(|mistakes| {
            for mistake in mistakes {
                note(&format!("error: {}: {mistake}", source.name));
            }
            Failure::Reported(Status::Problem)
        })?;
        let students = course.students.as_deref().map(Students::read).transpose()?;
        Ok(Self {
            source,
            master,
            sheet,
            students,
        })
    }
}

/// It is drawn on standard error, and only if that is a terminal.
fn progress_bar(steps: usize) -> indicatif::ProgressBar {
    indicatif::ProgressBar::new(steps as u64).with_finish(indicatif::ProgressFinish::AndClear)
}
