//! Compares the code that a student hands in with that of the exercise sheet, by Myers's diff algorithm on the tokens.
//! The result maps each position in the student's code to one in the sheet, and lists the places where the two differ.
//!
//! White space, comments, semicolons and the spelling of keywords make no difference. Annotations, such as invariants,
//! are left out of the comparison and collected in a list of their own.

use base::text::{TextRange, TextSize};
use imara_diff::{Algorithm, Diff, InternedInput};
use syntax::ast::Statement;
use syntax::{Element, Kind, Spellings, spellings};

/// An invariant, a variant, a contract, or an assertion in braces.
pub(super) struct Annotation {
    /// The kind of its keyword, or `Assertion`.
    pub kind: Kind,
    pub range: TextRange,
    /// On one line, and without comments.
    pub formula: String,
    /// Its tokens, for comparing it with another.
    pub tokens: Vec<String>,
}

/// A text, as its tokens of code and its annotations.
pub(super) struct Code<'a> {
    text: &'a str,
    pub tokens: Vec<TextRange>,
    pub annotations: Vec<Annotation>,
}

impl<'a> Code<'a> {
    pub fn new(text: &'a str, own_spellings: &Spellings) -> Self {
        let (mut annotations, mut tokens) = (Vec::new(), syntax::tokens(text, own_spellings));
        for element in syntax::parse_with(text, own_spellings).root().descendants() {
            annotations.extend(annotation(element, text));
        }
        let is_in_annotation = |token: TextRange| {
            let later = annotations.partition_point(|it| it.range.end() <= token.start());
            annotations.get(later).is_some_and(|it| it.range.contains_range(token))
        };
        tokens.retain(|&token| &text[token] != ";" && !is_in_annotation(token));
        Self {
            text,
            tokens,
            annotations,
        }
    }

    pub fn words(&self) -> impl Iterator<Item = &'a str> {
        self.tokens.iter().map(|&it| spellings::canonical(&self.text[it]))
    }

    /// How many tokens start before this place.
    pub fn position(&self, at: TextSize) -> usize {
        self.tokens.partition_point(|it| it.start() < at)
    }
}

fn annotation(element: Element, text: &str) -> Option<Annotation> {
    let (kind, condition) = match Statement::cast(element)? {
        Statement::Assertion(condition) => (Kind::Assertion, condition),
        Statement::Check { keyword, condition } if !matches!(keyword, Kind::Assert | Kind::Assume) => {
            (keyword, condition)
        }
        _ => return None,
    };
    let mut parts: Vec<_> = condition.tokens().collect();
    if parts.is_empty() {
        parts.push(condition);
    } else if parts[0].kind() == Kind::OpenBrace && parts.len() > 2 {
        parts = parts[1..parts.len() - 1].to_vec();
    }
    let mut formula = String::new();
    for (index, part) in parts.iter().enumerate() {
        let is_apart = index > 0 && parts[index - 1].range().end() < part.range().start();
        formula += if is_apart { " " } else { "" };
        formula += &text[part.range()];
    }
    let tokens = parts
        .iter()
        .map(|it| spellings::canonical(&text[it.range()]).to_owned())
        .collect();
    Some(Annotation {
        kind,
        range: element.range(),
        formula,
        tokens,
    })
}

pub(super) struct Alignment {
    /// For each position between the submission's tokens, the one between the sheet's that it stands for.
    positions: Vec<usize>,
    /// The positions in the sheet at which the two differ.
    pub changes: Vec<usize>,
}

impl Alignment {
    pub fn new(sheet: &Code, submission: &Code) -> Self {
        let mut input = InternedInput::default();
        input.update_before(sheet.words());
        input.update_after(submission.words());
        let (mut positions, mut changes, mut in_sheet) = (Vec::new(), Vec::new(), 0);
        for hunk in Diff::compute(Algorithm::Myers, &input).hunks() {
            let (old, new) = (hunk.before, hunk.after);
            positions.extend(in_sheet..old.start as usize);
            positions.extend((0..new.len()).map(|index| old.start as usize + index.min(old.len())));
            changes.push(old.start as usize);
            in_sheet = old.end as usize;
        }
        positions.extend(in_sheet..=sheet.tokens.len());
        Self { positions, changes }
    }

    pub fn in_sheet(&self, position: usize) -> usize {
        self.positions[position]
    }
}
