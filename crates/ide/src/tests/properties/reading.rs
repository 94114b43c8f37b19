//! The parser loses nothing, spellings mean nothing, and one mistake gives one error.

use analysis::analyses::BUILT_IN;
use base::text::{Edit, Edits, TextRange, TextSize, span};
use itertools::Itertools;
use semantics::ir::Next;
use syntax::{Breaks, Indent};
use testkit::{Features, Model, Spelling, arithmetic_text, examples, for_each_seed, random_text};

use super::{assert_no_errors, rows};
use crate::annotations::hints::{HintSettings, hints};
use crate::db::Document;
use crate::diagnostics::{self, Code, Severity};
use crate::testing::document;

/// Words and signs, with a space between each and the next.
const TOKENS: &str = "if then else elif fi while do od begin end proc is ( ) { } [ ] ^ ; := <- = * & % -- (* *) /* \" x f0 7 \
                      3. l0: goto ² é 😀 for try catch par repeat return var read print , program call until loop times to \
                      downto by step endfor halt error let in inv requires ensures returns fun int void main ++ /= ? ::= \
                      random print_state module f0() (x,y)=";

const OTHER_FRAGMENTS: &[&str] = &[
    "\n",
    "\r",
    " ",
    "\t",
    "\u{feff}",
    "\0",
    "// while: inputs = a\n",
    "// while: live-at-exit = all\n",
    "# while: allow dead-assignment\n",
    "c := 1;",
    "// while: expect lv in = {a}\n",
];

/// Replaces a short stretch by a fragment of WHILE, or by nothing.
pub(super) fn random_edit(rng: &mut fastrand::Rng, text: &str) -> Edit {
    let start = text.floor_char_boundary(rng.usize(..=text.len()));
    let end = text.floor_char_boundary(start + rng.usize(..8) * rng.usize(..2));
    let fragment = match rng.u8(..8) {
        0 | 1 => "",
        2 => rng.choice(OTHER_FRAGMENTS).unwrap(),
        _ => rng.choice(TOKENS.split(' ').collect_vec()).unwrap(),
    };
    Edit::replace(span(start, end), fragment)
}

fn everything(text: &str) -> TextRange {
    TextRange::up_to(TextSize::of(text))
}

#[test]
fn any_text_gives_a_tree_that_prints_as_that_text() {
    for_each_seed(600, |rng| {
        let mut text = if rng.bool() {
            random_text(rng, Features::ALL)
        } else {
            String::new()
        };
        for _ in 0..rng.usize(..25) {
            text = Edits::from(random_edit(rng, &text)).apply(&text);
        }
        let document = document(&text);
        assert_eq!(document.parse().tree().to_string(), text);
        assert!(
            diagnostics::all(&document)
                .iter()
                .all(|it| everything(&text).contains_range(it.range) && it.code != Code::Limit)
        );
    });
}

#[test]
fn every_generated_program_is_read_without_an_error() {
    for_each_seed(1_000, |rng| {
        let text = match rng.u8(..4) {
            0 => arithmetic_text(rng),
            _ => random_text(rng, Features::ALL),
        };
        assert_no_errors(&document(&text));
    });
}

fn edges(document: &Document) -> Vec<Vec<Next>> {
    document
        .program()
        .procedures
        .iter()
        .map(|it| it.body.nodes.iter().map(|node| node.next).collect())
        .collect()
}

#[test]
fn every_spelling_of_a_program_gives_the_same_blocks_edges_and_sets() {
    for_each_seed(200, |rng| {
        let model = Model::random(rng, Features::ALL);
        let [first, second] = [(); 2].map(|()| document(&Spelling::random(rng).write(&model, rng)));
        let both = format!("in\n{}\nand\n{}", first.text(), second.text()).replace('\r', "\n");
        [&first, &second].into_iter().for_each(assert_no_errors);
        assert_eq!(edges(&first), edges(&second), "{both}");
        for kind in BUILT_IN.ids() {
            assert_eq!(rows(&first, kind), rows(&second, kind), "{both}");
        }
    });
}

#[test]
fn formatting_is_idempotent_and_keeps_the_program_and_its_comments() {
    for_each_seed(400, |rng| {
        let mut text = random_text(rng, Features::ALL);
        // Stray spaces may change what the text means, but then the formatter has to keep that meaning.
        for _ in 0..rng.usize(..6) {
            let spaces = text.match_indices(' ').map(|(at, _)| at).collect_vec();
            if let Some(at) = rng.choice(spaces) {
                text.insert_str(at, "   ");
            }
        }
        let (before, indent) = (
            document(&text),
            rng.choice([Indent::Spaces(2), Indent::Spaces(4), Indent::Tab]).unwrap(),
        );
        let formatted = match syntax::format(&text, before.parse(), indent, Breaks::AsWritten) {
            Ok(formatted) => formatted,
            Err(reason) => {
                return assert!(
                    !before.parse().errors.is_empty() || !before.parse().ambiguities.is_empty(),
                    "{reason} in\n{}",
                    text.replace('\r', "\n")
                );
            }
        };
        let after = document(&formatted);
        assert_eq!(
            syntax::format(&formatted, after.parse(), indent, Breaks::AsWritten).as_ref(),
            Ok(&formatted)
        );
        assert_eq!(
            text.replace(char::is_whitespace, ""),
            formatted.replace(char::is_whitespace, "")
        );
        let bodies = |document: &Document| {
            document
                .program()
                .procedures
                .iter()
                .map(|it| it.body.clone())
                .collect_vec()
        };
        assert_eq!(bodies(&before), bodies(&after), "{text}");
    });
}

/// The dataflow warnings, by their line and their variable.
fn warnings(document: &Document) -> Vec<(Code, u32, Option<String>)> {
    let all = diagnostics::all(document).into_iter();
    let of_dataflow = all.filter(|it| it.block.is_some() && it.severity != Severity::Error);
    let name = |variable| document.program().names.of(variable).to_string();
    of_dataflow
        .map(|it| (it.code, document.line_number(it.range.start()), it.variable.map(name)))
        .collect()
}

#[test]
fn deleting_a_token_gives_at_most_one_syntax_error_and_no_false_warning() {
    let mut faults = Vec::new();
    for (name, text) in examples() {
        let whole = document(&text);
        let known = warnings(&whole);
        for token in whole.parse().root().tokens() {
            let broken = document(&Edits::from(Edit::replace(token.range(), " ")).apply(&text));
            let (errors, line) = (&broken.parse().errors, whole.line_number(token.range().start()));
            let invented = warnings(&broken)
                .into_iter()
                .filter(|it| !errors.is_empty() && !known.contains(it))
                .collect_vec();
            // No example has an exercise on this analysis, which would hide its hints.
            let settings = HintSettings {
                analysis: BUILT_IN.named("copy"),
                ..HintSettings::default()
            };
            let hinted = hints(&broken, everything(broken.text()), settings, &[])
                .iter()
                .filter(|it| it.kind == crate::annotations::hints::HintKind::Fact)
                .count();
            let opens_comment = broken.parse().comments.len() > whole.parse().comments.len();
            if errors.len() > 1 || !invented.is_empty() || (hinted + 2 < whole.labels().blocks.len() && !opens_comment)
            {
                let messages = errors.iter().map(|error| error.message()).join(" | ");
                faults.push(format!(
                    "{name}:{line} without `{}`: {messages} {invented:?} {hinted} hints",
                    token.text()
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn typing_an_example_gives_at_most_one_syntax_error_at_a_time() {
    let mut faults = Vec::new();
    for (name, text) in examples() {
        let known = warnings(&document(&text));
        let mut typed = document("");
        for (end, _) in text.char_indices() {
            typed.set_text(text[..end].to_owned());
            let errors = &typed.parse().errors;
            // A value whose read has not been typed yet looks dead, but not once an error shows that more is to come.
            let is_invented = |it: &(Code, _, _)| it.0 == Code::DeadAssignment && !known.contains(it);
            if errors.len() > 1 || (!errors.is_empty() && warnings(&typed).iter().any(is_invented)) {
                faults.push(format!(
                    "{name} up to {:?}: {}",
                    text[..end].lines().last(),
                    errors.iter().map(|it| it.message()).join(" | ")
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
