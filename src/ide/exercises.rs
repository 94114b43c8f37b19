//! `while: expect` comments, which state a set for a block.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::diagnostics::subject;
use super::first_block_on_line;
use crate::analyses::{self, AnalysisKind, Facts};
use crate::dataflow::Side;
use crate::db::Document;
use crate::ir::Point;
use crate::report::{self, sets::UNREACHABLE};
use crate::settings::{Directive, DirectiveKind, MARKER};
use crate::syntax::{Label, Style, canonical};
use crate::text::{Edit, Edits, TextRange, TextSize, count, listing};

/// The block with this number, or with this written name.
pub(crate) fn block_labelled(document: &Document, label: &str) -> Result<Point, String> {
    let found = match Label::new(label) {
        Label::Number(number) => document.labels().find(number),
        name => document.procedures().find_map(|located| {
            let node = located.map.labels.iter().find(|written| written.label == name)?.block?;
            Some(Point { procedure: located.id(), node })
        }),
    };
    found.ok_or_else(|| format!("no block has the label `{label}`"))
}

/// The block that an answer is about: the one with its label, or the first on its line.
pub(super) fn block_of(document: &Document, directive: &Directive) -> Result<Point, String> {
    let text = document.text();
    if let DirectiveKind::Expect { label: Some(label), .. } = directive.kind {
        return block_labelled(document, &text[label]);
    }
    first_block_on_line(document, subject(document, directive))
        .ok_or_else(|| "there is no block on this line; name one, as in `expect lv in 3 = {x}`".to_owned())
}

/// What one comment asks, and what it answers.
pub(super) struct Exercise<'a> {
    directive: &'a Directive,
    kind: AnalysisKind,
    side: Side,
    block: Point,
    /// `None` for `?`.
    answer: Option<Facts>,
}

pub(super) fn read<'a>(document: &Document, directive: &'a Directive) -> Option<Result<Exercise<'a>, String>> {
    let DirectiveKind::Expect { analysis, side, .. } = directive.kind else { return None };
    let text = document.text();
    let exercise = || {
        let (kind, side) = (analyses::find(&text[analysis])?, Side::from_name(&text[side])?);
        Ok(Exercise {
            directive,
            kind,
            side,
            answer: answer(&text[directive.value])?,
            block: block_of(document, directive)?,
        })
    };
    Some(exercise())
}

fn all(document: &Document) -> impl Iterator<Item = Exercise<'_>> {
    document.directives().iter().filter_map(|directive| read(document, directive)?.ok())
}

/// Whether an answer about this analysis is still `?`.
pub(super) fn is_being_asked(document: &Document, kind: AnalysisKind) -> bool {
    all(document).any(|exercise| exercise.kind == kind && exercise.answer.is_none())
}

/// How many answers are still `?`.
pub(crate) fn unanswered(document: &Document) -> usize {
    all(document).filter(|exercise| exercise.answer.is_none()).count()
}

fn answer(text: &str) -> Result<Option<Facts>, String> {
    let inside = match text {
        "?" => return Ok(None),
        UNREACHABLE | "⊥" => return Ok(Some(None)),
        "∅" | "Ø" => "",
        _ => text
            .strip_prefix('{')
            .and_then(|rest| rest.strip_suffix('}'))
            .ok_or("an answer is a set such as `{x, y}` or `{}`, `unreachable`, or `?`")?,
    };
    let mut depth = 0;
    let facts = inside.split(|character| {
        depth += i32::from(matches!(character, '(' | '{')) - i32::from(matches!(character, ')' | '}'));
        character == ',' && depth == 0
    });
    Ok(Some(Some(facts.map(str::trim).filter(|fact| !fact.is_empty()).map(str::to_owned).collect())))
}

fn solution(document: &Document, kind: AnalysisKind, block: Point, side: Side) -> Facts {
    document.report(kind).sets(&document.scope(block.procedure), &[block.node])[0].get(side).clone()
}

/// As an answer is typed.
fn written(facts: &Facts) -> String {
    facts.as_ref().map_or(UNREACHABLE.to_owned(), |facts| format!("{{{}}}", facts.join(", ")))
}

impl Exercise<'_> {
    fn solution(&self, document: &Document) -> Facts {
        solution(document, self.kind, self.block, self.side)
    }

    /// What is wrong with the answer: in numbers, and with the facts themselves.
    fn mistake(&self, document: &Document) -> Option<[String; 2]> {
        let (given, right) = match (self.answer.clone()?, self.solution(document)) {
            (Some(given), Some(right)) => (given, right),
            (None, None) => return None,
            (None, right) => {
                return Some(["a run can get here".to_owned(), format!("The set is {}.", written(&right))]);
            }
            (Some(_), None) => {
                return Some(["no set is the answer here".to_owned(), "The point is unreachable.".to_owned()]);
            }
        };
        let only_in = |these: &[String], others: &[String]| {
            let others: FxHashSet<_> = others.iter().map(|fact| canonical(fact)).collect();
            these
                .iter()
                .filter(|fact| !others.contains(&canonical(fact)))
                .unique_by(|fact| canonical(fact))
                .cloned()
                .collect_vec()
        };
        let parts = [(only_in(&right, &given), "missing"), (only_in(&given, &right), "extra")];
        let parts = parts.iter().filter(|(facts, _)| !facts.is_empty()).collect_vec();
        let numbers = parts.iter().map(|(facts, what)| {
            format!("{} {} {what}", count(facts.len(), "fact"), if facts.len() == 1 { "is" } else { "are" })
        });
        let facts = parts.iter().map(|(facts, what)| format!("{what}: {}", facts.join(", "))).join("; ");
        (!parts.is_empty()).then(|| [listing(numbers, "and"), facts])
    }
}

/// Each wrong answer, with its block and a message that does not give the solution away.
pub(super) fn wrong_answers(document: &Document) -> impl Iterator<Item = (TextRange, Point, String)> {
    all(document).filter_map(|exercise| {
        let [numbers, _] = exercise.mistake(document)?;
        let set = format!("{} of block {}", exercise.side.name(), report::label(document, exercise.block));
        Some((exercise.directive.value, exercise.block, format!("this is not the {set}: {numbers}")))
    })
}

/// The facts that are missing from the answer at this place, or extra.
pub(crate) fn reveal(document: &Document, at: TextSize) -> Option<String> {
    all(document)
        .find(|exercise| exercise.directive.range.contains_inclusive(at))?
        .mistake(document)
        .map(|[_, facts]| facts)
}

/// Writes the solution into the comments that touch the range.
pub(super) fn solve(document: &Document, range: TextRange) -> Edits {
    let open = all(document).filter(|it| {
        it.directive.range.intersect(range).is_some() && (it.answer.is_none() || it.mistake(document).is_some())
    });
    open.map(|exercise| Edit::replace(exercise.directive.value, written(&exercise.solution(document)))).collect()
}

/// Adds a comment for each set of an analysis that has none yet, at the end of the file.
pub(super) fn pose(document: &Document, kind: AnalysisKind, with_solution: bool) -> Edits {
    let (text, style) = (document.text(), Style::of(document.text(), document.parse()));
    let asked: FxHashSet<_> = all(document).filter(|it| it.kind == kind).map(|it| (it.block, it.side)).collect();
    let sets =
        document.labels().blocks.iter().copied().cartesian_product(Side::BOTH).filter(|set| !asked.contains(set));
    let line = |(block, side): (Point, Side)| {
        let answer = if with_solution { written(&solution(document, kind, block, side)) } else { "?".to_owned() };
        let question =
            format!("{} {} {}", kind.about.short, side.name().to_lowercase(), report::label(document, block));
        format!("{} {MARKER} expect {question} = {answer}{}", style.line_comment, style.newline)
    };
    let lines: String = sets.map(line).collect();
    let gap = style.newline.repeat(if text.ends_with(['\n', '\r']) { 1 } else { 2 });
    (!lines.is_empty()).then(|| Edit::insert(TextSize::of(text), gap + &lines)).into_iter().collect()
}
