//! The checks that the fuzz targets in `fuzz/` run on arbitrary programs, edits and `.analysis` files: no feature
//! panics, the syntax tree keeps the whole text, formatting twice changes nothing more, and an edited document gives
//! the same results as a fresh one. Tests run them too, on the examples and on past failures.

use analysis::analyses::support::Provenance;
use analysis::dataflow::Side;
use analysis::dataflow::teaching::Algorithm;
use base::text::{TextRange, TextSize, offset};
use syntax::settings::{Naming, Settings};
use syntax::{Breaks, Indent};

use crate::actions::{self, action};
use crate::annotations::hints::{HintSettings, hints};
use crate::annotations::{hover, lenses, semantic_tokens};
use crate::db::Document;
use crate::definition_files::{DefinitionFile, help};
use crate::diagnostics;
use crate::navigation::{self, rename, structure};
use crate::report::{Format, equations, explanation, run, table, trace, trouble};
use crate::typing::{completion, signature_help};

fn document(text: String) -> Document {
    Document::new(text, Settings::default(), Settings::default())
}

fn place(text: &str, choice: usize) -> TextSize {
    offset(text.floor_char_boundary(choice % (text.len() + 1)))
}

/// Reads the text, and asks for every feature at one place in it.
pub fn pipeline(text: &str, choice: usize) {
    let (document, at) = (&document(text.to_owned()), place(text, choice));
    assert_eq!(document.parse().tree().to_string(), text);
    what_an_editor_shows(document, choice);
    for action in actions::actions(document, TextRange::empty(at), actions::ActionFilter::default()) {
        if let action::Effect::Edit(edits) = action.effect {
            edits.apply(text);
        }
    }
    _ = (
        navigation::definitions(document, at),
        navigation::references(document, at, true),
        rename::rename(document, at, "z"),
    );
    _ = (
        completion::complete(document, at),
        signature_help::signature_help(document, at),
        lenses::lenses(document),
    );
    _ = (
        structure::symbols(document),
        structure::folds(document),
        structure::selections(document, at),
    );
    semantic_tokens::tokens(document, TextRange::up_to(TextSize::of(text)));
    if let Ok(formatted) = syntax::format(text, document.parse(), Indent::Spaces(2), Breaks::AsWritten) {
        assert_eq!(
            syntax::format(
                &formatted,
                &syntax::parse(&formatted),
                Indent::Spaces(2),
                Breaks::AsWritten
            ),
            Ok(formatted)
        );
    }
    run::run(
        document,
        &run::Options {
            max_steps: 100,
            ..Default::default()
        },
        &mut "1 2".as_bytes(),
        None,
    );
}

/// Reads a definition, and asks for its views on a program with calls and pointers.
pub fn definition(text: &str, choice: usize) {
    const PROGRAM: &str = "proc f(a, res r) { var l; p := &l; if a > g then f(a - 1, r) else *p := a + g fi; r := l }
        def h(n) { return n * 2 }
        read g; while g + 1 < 9 do f(g, x); assert x > 0; g := h(x) + 1 od; print g + 1";
    let (file, at) = (DefinitionFile::new(Ok(text.to_owned())), place(text, choice));
    _ = (help::tokens(&file), help::hover(&file, at), help::complete(&file, at));
    let entry = file.entry(Naming {
        path: "mine.analysis".to_owned(),
        is_in_comment: true,
    });
    if entry.provenance != Provenance::Loaded {
        return;
    }
    let mut document = document(PROGRAM.to_owned());
    document.set_definitions([entry]);
    let analysis = document.analyses().ids().last().expect("it has just been added");
    let blocks = &document.labels().blocks;
    let set = explanation::SetAt {
        analysis,
        block: blocks[choice % blocks.len()],
        side: Side::In,
    };
    _ = trouble::guard(&document, analysis, || match choice % 4 {
        0 => {
            _ = table::table(
                &document,
                analysis,
                table::Options {
                    contexts: true,
                    gen_and_kill: true,
                    over_paths: false,
                },
            )
        }
        1 => _ = equations::equations(&document, analysis),
        2 => _ = trace::trace(&document, analysis, Algorithm::ALL[choice / 4 % 4]),
        _ => {
            for (question, _) in explanation::questions(&document, set).iter().take(2) {
                _ = explanation::explain(&document, set, question);
            }
        }
    });
}

/// Each edit replaces some bytes at some place. The text is repeated, so that most of it is far from the edit.
pub fn edits(text: &str, edits: &[(u8, u8, &str)]) {
    let mut edited = document(format!("{text}\n").repeat(4));
    for &(start, length, new) in edits {
        diagnostics::quick(&edited);
        let mut text = edited.text().to_owned();
        let start = usize::from(place(&text, usize::from(start) * 32 + usize::from(length / 8)));
        text.replace_range(start..text.floor_char_boundary(start + usize::from(length % 8)), new);
        edited.set_text(text);
        assert_same_as_fresh(&edited, start);
    }
}

pub(crate) fn assert_same_as_fresh(edited: &Document, choice: usize) {
    let fresh = document(edited.text().to_owned());
    assert_eq!(edited.parse(), fresh.parse(), "for {:?}", edited.text());
    assert_eq!(
        what_an_editor_shows(edited, choice),
        what_an_editor_shows(&fresh, choice),
        "for {:?}",
        edited.text()
    );
}

fn what_an_editor_shows(document: &Document, choice: usize) -> impl PartialEq + std::fmt::Debug + use<> {
    let diagnostics: Vec<_> = diagnostics::all(document)
        .into_iter()
        .map(|it| (it.code, it.range, it.message, it.related))
        .collect();
    let hover = hover::hover(
        document,
        place(document.text(), choice),
        HintSettings::default().analysis,
        hover::CellSize::WIDE,
    );
    let hints = hints(
        document,
        TextRange::up_to(TextSize::of(document.text())),
        HintSettings::default(),
        &[],
    );
    (
        diagnostics,
        hover.map(|(range, page)| (range, page.write(Format::Markdown))),
        hints,
        semantic_tokens::tokens(document, document.parse().root().range()),
        structure::symbols(document),
        structure::folds(document),
        lenses::lenses(document),
    )
}

#[cfg(test)]
mod tests {
    use testkit::examples;

    /// Each of these once made a fuzz target fail.
    const FINDINGS: &[&str] = &["=\n*x="];

    #[test]
    fn the_library_passes_at_every_length() {
        for text in analysis::definitions::library::TEXTS {
            (0..=text.len())
                .rev()
                .step_by(7)
                .for_each(|length| super::definition(&text[..length], length));
        }
    }

    #[test]
    fn the_examples_and_the_findings_pass_everywhere() {
        for (text, step) in examples()
            .into_iter()
            .map(|(_, text)| (text, 97))
            .chain(FINDINGS.iter().map(|&text| (text.to_owned(), 1)))
        {
            (0..=text.len()).step_by(step).for_each(|at| super::pipeline(&text, at));
            super::edits(&text, &[(3, 1, "\n"), (0, 2, "")]);
        }
    }
}
