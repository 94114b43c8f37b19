//! Finds the answer to each question of the sheet in a student's file, and notes whatever else has been changed.
//!
//! `alignment.rs` maps places in the file to places in the sheet. An answer in a comment belongs to a question that
//! asks the same thing: the one at the same place, else one about the same block, else the first without an answer. A
//! formula belongs to the nearest `?` that it can fill. The student's program is never analyzed, and its settings do
//! not count.

use base::text::{LineIndex, TextRange, TextSize, abbreviate, is_blank, line_start, offset};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use semantics::ir::Block;
use syntax::Kind;
use syntax::settings::{Directive, DirectiveKind, directives_in_raw_text};

use super::Sheet;
use super::alignment::{Alignment, Annotation, Code};
use crate::cursor::first_block_on_line;
use crate::exercises::Topic;
use crate::report::typed::block_labelled;

/// Of each kind of change, only so many are listed.
const MOST_PROBLEMS: usize = 5;

#[derive(Default)]
pub(super) struct Answers<'a> {
    /// For each question in a comment, what follows the `=` each time that it is answered.
    pub in_comments: Vec<Vec<&'a str>>,
    /// For each hole.
    pub formulas: Vec<Option<String>>,
    pub problems: Vec<String>,
}

/// A question as the student's comment asks it.
struct Asked<'a> {
    directive: &'a Directive,
    topic: Topic,
    has_label: bool,
    block: Option<Block>,
    /// Between the tokens of the sheet.
    position: usize,
}

struct Reader<'a> {
    sheet: &'a Sheet,
    text: &'a str,
    lines: LineIndex,
    of_sheet: Code<'a>,
    own: Code<'a>,
    alignment: Alignment,
}

impl Sheet {
    pub(super) fn answers_in<'a>(&'a self, text: &'a str) -> Answers<'a> {
        let spellings = self.document.spellings();
        let (of_sheet, own) = (Code::new(self.text(), spellings), Code::new(text, spellings));
        let alignment = Alignment::new(&of_sheet, &own);
        let reader = Reader {
            sheet: self,
            text,
            lines: LineIndex::new(text),
            of_sheet,
            own,
            alignment,
        };
        let mut answers = Answers::default();
        let changed = reader
            .alignment
            .changes
            .iter()
            .map(|&it| reader.line_in_sheet(it))
            .dedup()
            .collect_vec();
        if !changed.is_empty() {
            let lines = abbreviate(&changed.iter().join(", "), 40);
            answers.problems.push(format!(
                "the program is not that of the sheet, whose line{} {lines} it changes",
                if changed.len() > 1 { "s" } else { "" }
            ));
        }
        reader.read_comments(&mut answers);
        reader.read_annotations(&mut answers);
        answers
    }

    /// Equal for two texts with the same code, however they are laid out and whatever they answer.
    pub fn code_of(&self, text: &str) -> String {
        Code::new(text, self.document.spellings()).words().join(" ")
    }
}

impl<'a> Reader<'a> {
    fn line_in_sheet(&self, position: usize) -> u32 {
        let token = self.of_sheet.tokens.get(position).or(self.of_sheet.tokens.last());
        self.sheet
            .document
            .line_number(token.map(|it| it.start()).unwrap_or_default())
    }

    fn position(&self, at: TextSize) -> usize {
        self.alignment.in_sheet(self.own.position(at))
    }

    /// `None` if it asks nothing that the sheet could.
    fn asked<'d>(&self, directive: &'d Directive) -> Option<Asked<'d>> {
        let DirectiveKind::Expect { subject, side, label } = directive.kind else {
            return None;
        };
        let (document, text, start) = (&self.sheet.document, self.text, directive.range.start());
        let block = match label {
            Some(label) => Some(block_labelled(document, &text[label]).ok()?),
            None => {
                // This is the first token on the comment's line, or else the first after it.
                let first = self.position(offset(line_start(text, start.into())));
                self.of_sheet.tokens.get(first).and_then(|it| self.block_from(*it))
            }
        };
        let topic = Topic::named(document, &text[subject], side.map(|it| &text[it])).ok()?;
        Some(Asked {
            directive,
            topic,
            has_label: label.is_some(),
            block: block.filter(|_| topic != Topic::Flow),
            position: self.position(start),
        })
    }

    /// The first block of the sheet that ends after this token on its line, or else the first of that line.
    fn block_from(&self, token: TextRange) -> Option<Block> {
        let document = &self.sheet.document;
        let is_later = |&it: &Block| {
            document.range_of(it).end() > token.start() && document.line_of(it) <= document.line_number(token.start())
        };
        document
            .labels()
            .blocks
            .iter()
            .copied()
            .find(is_later)
            .or_else(|| first_block_on_line(document, token.start()))
    }

    fn read_comments(&self, answers: &mut Answers<'a>) {
        let (document, questions) = (&self.sheet.document, &self.sheet.questions);
        let plain = |text: &str, it: &Directive| text[it.range].to_lowercase().replace(is_blank, "");
        let is_question = |it: &Directive| questions.iter().any(|posed| posed.range.start() == it.range.start());
        let of_sheet = directives_in_raw_text(document.text(), document.spellings());
        let given: FxHashSet<String> = of_sheet
            .iter()
            .filter(|it| !is_question(it))
            .map(|it| plain(document.text(), it))
            .collect();
        let mut directives = directives_in_raw_text(self.text, document.spellings());
        directives.retain(|it| !given.contains(&plain(self.text, it)));

        answers.in_comments = vec![Vec::new(); questions.len()];
        let positions = questions
            .iter()
            .map(|it| self.of_sheet.position(it.range.start()))
            .collect_vec();
        let (mut unplaced, mut foreign) = (Vec::new(), Vec::new());
        for directive in &directives {
            let Some(asked) = self.asked(directive) else {
                foreign.push(directive);
                continue;
            };
            let alike = || (0..questions.len()).filter(|&it| questions[it].question.topic == asked.topic);
            let mut candidates = alike()
                .filter(|&it| !asked.has_label && positions[it] == asked.position && !self.has_label(it))
                .collect_vec();
            if candidates.is_empty() {
                candidates.extend(alike().filter(|&it| questions[it].question.block == asked.block));
            }
            match candidates
                .iter()
                .find(|&&it| answers.in_comments[it].is_empty())
                .or(candidates.first())
            {
                Some(&index) => answers.in_comments[index].push(&self.text[directive.value]),
                None => unplaced.push(asked),
            }
        }
        // A question that has slipped to another line is still known by its order.
        let mut moved = Vec::new();
        for asked in &unplaced {
            let is_free =
                |&it: &usize| questions[it].question.topic == asked.topic && answers.in_comments[it].is_empty();
            match (0..questions.len()).find(is_free).filter(|_| !asked.has_label) {
                Some(index) => {
                    answers.in_comments[index].push(&self.text[asked.directive.value]);
                    let line = document.line_number(questions[index].range.start());
                    moved.push(format!(
                        "the question of line {line} has been moved, and is marked as the sheet asks it"
                    ));
                }
                None => foreign.push(asked.directive),
            }
        }
        let not_on_sheet = |it: &Directive| {
            let (line, text) = (
                self.lines.line_number(it.range.start()),
                abbreviate(&self.text[it.range], 50),
            );
            format!("`{text}` on its line {line} is not on the sheet, and is ignored")
        };
        foreign.retain(|it| !self.text[it.range].contains("show-answers"));
        let deleted = questions
            .iter()
            .zip(&answers.in_comments)
            .filter(|(_, found)| found.is_empty());
        let deleted = deleted.map(|(it, _)| {
            format!(
                "the question of line {} is gone",
                document.line_number(it.range.start())
            )
        });
        answers.problems.extend(moved.into_iter().take(MOST_PROBLEMS));
        answers
            .problems
            .extend(foreign.into_iter().take(MOST_PROBLEMS).map(not_on_sheet));
        answers.problems.extend(deleted.take(MOST_PROBLEMS));
    }

    fn has_label(&self, question: usize) -> bool {
        let mut directives = self.sheet.document.directives().iter();
        directives.any(|it| {
            it.range == self.sheet.questions[question].range
                && matches!(it.kind, DirectiveKind::Expect { label: Some(_), .. })
        })
    }

    fn read_annotations(&self, answers: &mut Answers) {
        let holes = &self.sheet.holes;
        let hole_in = |it: &Annotation| holes.iter().position(|hole| it.range.contains_range(hole.range));
        let mut written = self
            .own
            .annotations
            .iter()
            .map(|it| (self.position(it.range.start()), it))
            .collect_vec();
        let place_of = |it: &Annotation| self.of_sheet.position(it.range.start());

        // First the annotations of the sheet are set aside, and then those that stand in their places.
        let mut changed = Vec::new();
        for given in self.of_sheet.annotations.iter().filter(|it| hole_in(it).is_none()) {
            let is_same = |&(place, it): &(usize, &Annotation)| {
                (place, it.kind, &it.tokens) == (place_of(given), given.kind, &given.tokens)
            };
            match written.iter().position(is_same) {
                Some(index) => _ = written.remove(index),
                None => changed.push(given),
            }
        }
        for given in changed {
            let has_hole_beside = self.of_sheet.annotations.iter().any(|it| {
                hole_in(it).is_some() && place_of(it) == place_of(given) && it.range.start() < given.range.start()
            });
            let here = written
                .iter()
                .positions(|&(place, it)| (place, it.kind) == (place_of(given), given.kind));
            if let Some(index) = here.collect_vec().get(usize::from(has_hole_beside)) {
                written.remove(*index);
            }
            let line = self.sheet.document.line_number(given.range.start());
            answers.problems.push(format!(
                "the annotation of line {line} has been changed, and counts as the sheet has it"
            ));
        }

        answers.formulas = vec![None; holes.len()];
        let open = self
            .of_sheet
            .annotations
            .iter()
            .filter_map(|it| Some((hole_in(it)?, it)))
            .collect_vec();
        for (place, annotation) in written.into_iter().filter(|(_, it)| it.formula != "?") {
            // An invariant or a variant may stand on either side of its loop's `do`, or in the place of `{ ? }`.
            let fits = |&&(hole, own): &&(usize, &Annotation)| match annotation.kind {
                Kind::Variant => own.kind == Kind::Variant,
                Kind::Invariant => holes[hole].check.kind == semantics::hir::CheckKind::Invariant,
                _ => own.kind != Kind::Variant && place_of(own) == place,
            };
            let rank = |&&(hole, own): &&(usize, &Annotation)| {
                (place_of(own).abs_diff(place), answers.formulas[hole].is_some())
            };
            let Some(&(hole, own)) = open.iter().filter(fits).min_by_key(rank) else {
                continue;
            };
            answers.formulas[hole] = Some(match answers.formulas[hole].take() {
                Some(earlier) if annotation.kind == Kind::Invariant => {
                    format!("({earlier}) and ({})", annotation.formula)
                }
                // The first of `{ P } => { Q }` is what the code before it has to establish.
                Some(earlier) if own.kind != Kind::Variant => earlier,
                _ => annotation.formula.clone(),
            });
        }
        // A formula with a syntax error is no annotation, and shows only as a change of the code.
        for &(hole, own) in &open {
            let is_at_change = self.alignment.changes.contains(&place_of(own));
            let is_still_open = self
                .own
                .annotations
                .iter()
                .any(|it| it.formula == "?" && self.position(it.range.start()) == place_of(own));
            if answers.formulas[hole].is_none() && is_at_change && !is_still_open {
                answers.formulas[hole] = Some(String::new());
            }
        }
    }
}
