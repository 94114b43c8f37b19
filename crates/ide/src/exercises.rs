//! Exercises: a student states a set of an analysis in a comment, and gets a warning if it is wrong.
//!
//! ```text
//! x := a        // while: expect lv in = {x}        1 fact is missing and 1 fact is extra
//! ```
//!
//! The answer is parsed into facts and compared with the solver's set. `?` leaves it open. This file also writes blank
//! exercises and their solutions, which `actions/` offers.

use analysis::analyses::{AnalysisId, Fact, Facts};
use analysis::dataflow::Side;
use base::text::{Edit, Edits, TextRange, TextSize, count, is_blank, listing};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use semantics::ir::Block;
use syntax::settings::{Directive, DirectiveKind, MARKER};
use syntax::{Label, Style};

use crate::cursor::first_block_on_line;
use crate::db::Document;
use crate::diagnostic::{Code, Diagnostic};
use crate::report::sets::UNREACHABLE;
use crate::report::{self, find_analysis, trouble, typed};

/// The block with this number, or with this written name.
pub fn block_labelled(document: &Document, label: &str) -> Result<Block, String> {
    let found = match Label::new(label) {
        Label::Number(number) => document.labels().find(number),
        name => document.procedures().find_map(|located| {
            let node = located.map.labels.iter().find(|written| written.label == name)?.node?;
            located.procedure.site(node).block()
        }),
    };
    found.ok_or_else(|| {
        let wanted: u32 = label.parse().unwrap_or(0);
        let numbers = document.labels().blocks.iter().map(|&it| document.labels().of(it));
        let near = numbers
            .k_smallest_by_key(3, |it| (it.abs_diff(wanted), *it))
            .sorted()
            .collect_vec();
        let hint = if near.is_empty() {
            String::new()
        } else {
            format!("; the nearest are {}", listing(near, "and"))
        };
        format!("no block has the label `{label}`{hint}")
    })
}

/// The first block on a line, which counts from 1.
pub fn block_on_line(document: &Document, line: u32) -> Result<Block, String> {
    let blocks = document.labels().blocks.iter().copied();
    match blocks.min_by_key(|&it| (document.line_of(it).abs_diff(line), document.range_of(it).start())) {
        Some(block) if document.line_of(block) == line => Ok(block),
        Some(block) => Err(format!(
            "no block starts on line {line}; the nearest is on line {}",
            document.line_of(block)
        )),
        None => Err("the program has no block".to_owned()),
    }
}

/// The block that an answer is about: the one with its label, or the first on its line.
pub(crate) fn block_of(document: &Document, directive: &Directive) -> Result<Block, String> {
    let text = document.text();
    if let DirectiveKind::Expect { label: Some(label), .. } = directive.kind {
        return block_labelled(document, &text[label]);
    }
    first_block_on_line(document, document.subject_of(directive))
        .ok_or_else(|| "there is no block on this line; name one, as in `expect lv in 3 = {x}`".to_owned())
}

/// What one comment asks, and what it answers.
pub(crate) struct Exercise<'a> {
    directive: &'a Directive,
    analysis: AnalysisId,
    side: Side,
    block: Block,
    answer: TypedAnswer<'a>,
}

#[derive(PartialEq)]
enum TypedAnswer<'a> {
    /// `?`
    Open,
    Unreachable,
    /// The facts as they are typed.
    Set(Vec<&'a str>),
}

/// How an answer differs from the solution.
struct Discrepancy {
    /// This does not give the solution away.
    in_numbers: String,
    in_facts: String,
}

pub(crate) fn read<'a>(document: &'a Document, directive: &'a Directive) -> Option<Result<Exercise<'a>, String>> {
    let DirectiveKind::Expect { analysis, side, .. } = directive.kind else {
        return None;
    };
    let text = document.text();
    let exercise = || {
        Ok(Exercise {
            directive,
            analysis: find_analysis(document.analyses(), &text[analysis])?,
            side: Side::from_name(&text[side])?,
            answer: answer(&text[directive.value])?,
            block: block_of(document, directive)?,
        })
    };
    Some(exercise())
}

fn all(document: &Document) -> impl Iterator<Item = Exercise<'_>> {
    document
        .directives()
        .iter()
        .filter_map(|directive| read(document, directive)?.ok())
}

/// Whether an answer about this analysis is still `?`.
pub(crate) fn is_being_asked(document: &Document, analysis: AnalysisId) -> bool {
    all(document).any(|exercise| exercise.analysis == analysis && exercise.answer == TypedAnswer::Open)
}

/// How many answers are still `?`.
pub fn unanswered(document: &Document) -> usize {
    all(document)
        .filter(|exercise| exercise.answer == TypedAnswer::Open)
        .count()
}

fn answer(text: &str) -> Result<TypedAnswer<'_>, String> {
    let inside = match text {
        "?" => return Ok(TypedAnswer::Open),
        UNREACHABLE | "⊥" => return Ok(TypedAnswer::Unreachable),
        "∅" | "Ø" => "",
        _ => text
            .strip_prefix('{')
            .and_then(|rest| rest.strip_suffix('}'))
            .ok_or("an answer is a set such as `{x, y}` or `{}`, `unreachable`, or `?`")?,
    };
    let (mut depth, mut previous) = (0, ' ');
    let facts = inside.split(|character| {
        // Some books write `]-inf,0]` and `[0,+inf[`, so a square bracket opens if it follows the name's `:`.
        let is_opening =
            matches!(character, '(' | '{') || (matches!(character, '[' | ']') && ":=∈↦".contains(previous));
        depth += if is_opening {
            1
        } else {
            -i32::from(matches!(character, ')' | '}' | '[' | ']'))
        };
        previous = if is_blank(character) { previous } else { character };
        character == ',' && depth == 0
    });
    Ok(TypedAnswer::Set(
        facts.map(str::trim).filter(|fact| !fact.is_empty()).collect(),
    ))
}

fn solution(document: &Document, analysis: AnalysisId, block: Block, side: Side) -> Facts {
    document
        .solved(analysis)
        .sets_at(&document.scope(block.procedure), block)
        .get(side)
        .clone()
}

/// As an answer is typed.
fn written(facts: &Facts) -> String {
    facts.as_ref().map_or(UNREACHABLE.to_owned(), |facts| {
        format!("{{{}}}", facts.iter().join(", "))
    })
}

impl Exercise<'_> {
    fn solution(&self, document: &Document) -> Facts {
        solution(document, self.analysis, self.block, self.side)
    }

    fn mistake(&self, document: &Document) -> Option<Discrepancy> {
        if self.answer == TypedAnswer::Open || trouble::check(document, self.analysis).is_err() {
            return None;
        }
        match (&self.answer, self.solution(document)) {
            (TypedAnswer::Set(given), Some(right)) => self.compare(document, given, &right),
            (TypedAnswer::Set(_), None) => Some(Discrepancy {
                in_numbers: "no set is the answer here".to_owned(),
                in_facts: "The point is unreachable.".to_owned(),
            }),
            (_, None) => None,
            (_, right) => Some(Discrepancy {
                in_numbers: "a run can get here".to_owned(),
                in_facts: format!("The set is {}.", written(&right)),
            }),
        }
    }

    /// The sets leave out a range without bounds, and one that the others imply. It is no mistake to write it.
    fn is_implied(&self, document: &Document, fact: &Fact) -> bool {
        fact.as_range().is_some_and(|(quantity, range)| {
            document
                .solved(self.analysis)
                .range(self.block, self.side, &quantity)
                .as_ref()
                == Some(range)
        })
    }

    fn compare(&self, document: &Document, given: &[&str], right: &[Fact]) -> Option<Discrepancy> {
        let (scope, form) = (
            document.scope(self.block.procedure),
            document.analyses()[self.analysis].form,
        );
        let (mut seen, mut extra) = (FxHashSet::default(), Vec::new());
        for &text in given.iter().unique_by(|text| text.replace(is_blank, "")) {
            let is_extra = match typed::fact(text, form, &scope) {
                Some(fact) if right.binary_search(&fact).is_err() && self.is_implied(document, &fact) => false,
                Some(fact) => seen.insert(fact.clone()) && right.binary_search(&fact).is_err(),
                None => true,
            };
            if is_extra {
                extra.push(text.to_owned());
            }
        }
        let missing = right
            .iter()
            .filter(|fact| !seen.contains(fact))
            .map(Fact::to_string)
            .collect_vec();
        let (mut numbers, mut lists) = (Vec::new(), Vec::new());
        for (facts, what) in [(missing, "missing"), (extra, "extra")] {
            if !facts.is_empty() {
                numbers.push(format!(
                    "{} {} {what}",
                    count(facts.len(), "fact"),
                    if facts.len() == 1 { "is" } else { "are" }
                ));
                lists.push(format!("{what}: {}", facts.join(", ")));
            }
        }
        (!lists.is_empty()).then(|| Discrepancy {
            in_numbers: listing(numbers, "and"),
            in_facts: lists.join("; "),
        })
    }
}

/// A warning for each wrong answer. Its message does not give the solution away.
pub(crate) fn wrong_answers(document: &Document) -> impl Iterator<Item = Diagnostic> {
    all(document).filter_map(|exercise| {
        let numbers = exercise.mistake(document)?.in_numbers;
        let (side, label) = (exercise.side.name(), report::label(document, exercise.block));
        let message = format!("this is not the {side} of block {label}: {numbers}");
        Some(Diagnostic {
            block: Some(exercise.block),
            ..Diagnostic::new(Code::WrongAnswer, exercise.directive.value, message)
        })
    })
}

/// The facts that are missing from the answer at this place, or extra.
pub fn reveal(document: &Document, at: TextSize) -> Option<String> {
    all(document)
        .find(|exercise| exercise.directive.range.contains_inclusive(at))?
        .mistake(document)
        .map(|mistake| mistake.in_facts)
}

/// Writes the solution into the comments that touch the range.
pub(crate) fn solve(document: &Document, range: TextRange) -> Edits {
    let open = all(document).filter(|it| {
        it.directive.range.intersect(range).is_some()
            && (it.answer == TypedAnswer::Open || it.mistake(document).is_some())
    });
    let open = open.filter(|exercise| trouble::check(document, exercise.analysis).is_ok());
    open.map(|exercise| Edit::replace(exercise.directive.value, written(&exercise.solution(document))))
        .collect()
}

/// Adds a comment for each set of an analysis that has none yet, at the end of the file.
pub(crate) fn pose(document: &Document, analysis: AnalysisId, with_solution: bool) -> Edits {
    let (text, style) = (document.text(), Style::of(document.text(), document.parse()));
    let asked: FxHashSet<_> = all(document)
        .filter(|it| it.analysis == analysis)
        .map(|it| (it.block, it.side))
        .collect();
    let sets = document
        .labels()
        .blocks
        .iter()
        .copied()
        .cartesian_product(Side::BOTH)
        .filter(|set| !asked.contains(set));
    let line = |(block, side): (Block, Side)| {
        let answer = if with_solution {
            written(&solution(document, analysis, block, side))
        } else {
            "?".to_owned()
        };
        let question = format!(
            "{} {} {}",
            document.analyses()[analysis].short,
            side.name().to_lowercase(),
            report::label(document, block)
        );
        format!(
            "{} {MARKER} expect {question} = {answer}{}",
            style.line_comment, style.newline
        )
    };
    let lines: String = sets.map(line).collect();
    let gap = style.newline.repeat(if text.ends_with(['\n', '\r']) { 1 } else { 2 });
    (!lines.is_empty())
        .then(|| Edit::insert(TextSize::of(text), gap + &lines))
        .into_iter()
        .collect()
}
