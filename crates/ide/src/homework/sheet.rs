//! Makes an exercise sheet and its key from the teacher's program with questions (the master).
//!
//! For the sheet, the answer of each question in a comment is replaced by `?`, and its solution and points are stored.
//! The key is the sheet with those solutions written in, and with the formulas that `key_formulas.rs` finds.

use std::cell::OnceCell;

use base::text::{Edit, Edits, TextRange, line_end, span};
use syntax::settings::DirectiveKind;

use super::key_formulas;
use crate::db::Document;
use crate::diagnostics::{self, Code};
use crate::exercises::holes::{self, Hole};
use crate::exercises::solutions::{Solution, solution};
use crate::exercises::{self, Question, answers};

#[derive(Clone)]
pub struct Sheet {
    pub(super) document: Document,
    pub(super) questions: Vec<PosedQuestion>,
    pub(super) holes: Vec<Hole>,
    key_formulas: OnceCell<Option<Vec<String>>>,
}

/// A question in a comment.
#[derive(Clone)]
pub(super) struct PosedQuestion {
    pub question: Question,
    pub solution: Solution,
    pub points: f64,
    /// That of its directive.
    pub range: TextRange,
}

impl Sheet {
    /// The master must have no errors. Any answers in it are left out. Each error starts with its line.
    pub fn of_master(master: &Document) -> Result<Self, Vec<String>> {
        let in_line =
            |range: TextRange, message: &str| format!("line {}: {message}", master.line_number(range.start()));
        let is_bad = |it: &diagnostics::Diagnostic| it.code == Code::BadDirective;
        let mistakes: Vec<_> = diagnostics::quick(master)
            .into_iter()
            .filter(is_bad)
            .map(|it| in_line(it.range, &it.message))
            .collect();
        if !mistakes.is_empty() {
            return Err(mistakes);
        }
        let blanks: Edits = exercises::all(master).map(|it| it.rewritten(master, "?")).collect();
        let sheet = Self::new(master.with_text(blanks.apply(master.text()))).map_err(|it| vec![it])?;
        if sheet.questions.is_empty() && sheet.holes.is_empty() {
            return Err(vec![
                "there is no question; add one such as `// while: expect lv out = ?`".to_owned(),
            ]);
        }
        Ok(sheet)
    }

    pub(super) fn new(document: Document) -> Result<Self, String> {
        let mut questions = Vec::new();
        for exercise in exercises::all(&document) {
            let (question, range) = (exercise.question, exercise.directive.range);
            let in_line = |cause| format!("line {}: {cause}", document.line_number(range.start()));
            questions.push(PosedQuestion {
                question,
                solution: solution(&document, question).map_err(in_line)?,
                points: answers::points(exercise.typed.remark).unwrap_or(1.0),
                range,
            });
        }
        Ok(Self {
            holes: holes::holes(&document),
            questions,
            document,
            key_formulas: OnceCell::new(),
        })
    }

    pub fn text(&self) -> &str {
        self.document.text()
    }

    /// The sheet with this text, which is that of one of its variants.
    pub fn with_text(&self, text: &str) -> Option<Self> {
        Self::new(self.document.with_text(text.to_owned())).ok()
    }

    /// Whether the text parses with the sheet's settings, which helps to guess a file's encoding.
    pub fn is_program(&self, text: &str) -> bool {
        self.document.with_text(text.to_owned()).parse().errors.is_empty()
    }

    /// A comment after a hole can give its points.
    pub(super) fn points_of(&self, hole: &Hole) -> f64 {
        let (document, end) = (&self.document, usize::from(hole.range.end()));
        let is_question = |comment: &TextRange| {
            document
                .directives()
                .iter()
                .any(|it| it.comment == *comment && matches!(it.kind, DirectiveKind::Expect { .. }))
        };
        let comments = document.comments_in(span(end, line_end(self.text(), end))).iter();
        comments
            .filter(|it| !is_question(it))
            .find_map(|&it| answers::points(&self.text()[it]))
            .unwrap_or(1.0)
    }

    /// A formula for each hole, if the verifier finds some that make a proof.
    pub(super) fn key_formulas(&self) -> Option<&[String]> {
        self.key_formulas
            .get_or_init(|| key_formulas::find(&self.document, &self.holes))
            .as_deref()
    }

    /// The sheet with its solutions.
    pub fn key(&self) -> String {
        let solved = exercises::all(&self.document).zip(&self.questions);
        let answers = solved.map(|(exercise, posed)| exercise.rewritten(&self.document, &posed.solution.written()));
        let formulas = self.holes.iter().zip(self.key_formulas().unwrap_or_default());
        let edits: Edits = answers
            .chain(formulas.map(|(hole, formula)| Edit::replace(hole.range, formula)))
            .collect();
        edits.apply(self.text())
    }

    /// The lines of the holes that the key leaves open.
    pub fn lines_without_key(&self) -> Vec<u32> {
        let open = self.holes.iter().filter(|_| self.key_formulas().is_none());
        open.map(|hole| self.document.line_number(hole.range.start())).collect()
    }
}
