//! A document that has been edited answers exactly as a new one with the same text.

use fastrand::Rng;

use base::limits;
use base::text::{Edit, Edits, indentation, line_end, line_start, offset, span};
use testkit::{Features, Model, Spelling, for_each_seed, random_text};

use super::reading::random_edit;
use crate::fuzzing::assert_same_as_fresh;
use crate::testing::document;

/// Gives a series of texts, each made from an earlier one.
fn edit_randomly(rng: &mut Rng, first: String, steps: usize, mut check: impl FnMut(&mut Rng, &str)) {
    let mut texts = vec![first];
    for _ in 0..steps {
        let text = &texts[texts.len() - 1];
        let [from, to] = [(); 2].map(|()| line_start(text, text.floor_char_boundary(rng.usize(..=text.len()))));
        let edit = match rng.u8(..11) {
            // Going back makes a broken text whole again, and a change of whole lines mostly keeps it whole.
            0 | 1 => Edit::between(text, &texts[rng.usize(..texts.len()) * rng.usize(..2)]),
            2 => Edit::insert(offset(to), format!("{}\n", &text[from..line_end(text, from)])),
            3 => Edit::delete(span(from, line_end(text, from))),
            4 => Edit::insert(offset(to), " ".repeat(rng.usize(1..5))),
            7 => Edit::delete(span(
                to,
                text.floor_char_boundary(to + indentation(text, to).len().min(rng.usize(1..5))),
            )),
            5 => Edit::insert(offset(to), "Z[B[0]] := A[a];\n"),
            // This puts the first statement of a body on its header's line.
            6 => Edit::replace(span(text[..to].trim_end().len(), to), " "),
            _ => random_edit(rng, text),
        };
        let next = Edits::from(edit).apply(text);
        check(rng, &next);
        texts.push(next);
    }
}

fn long_text(rng: &mut Rng) -> String {
    Spelling::random(rng).write(&Model::long(rng), rng)
}

/// The text with enough spaces after it that only the lines around an edit are parsed again.
fn padded(text: &str) -> String {
    text.to_owned() + &" ".repeat(limits::REPARSE_BYTES)
}

#[test]
fn incremental_equals_fresh() {
    for_each_seed(12, |rng| {
        let first = if rng.u8(..4) == 0 {
            long_text(rng)
        } else {
            random_text(rng, Features::ALL)
        };
        let mut edited = document(&first);
        let mut large = document(&padded(&first));
        edit_randomly(rng, first, 12, |rng, text| {
            edited.set_text(text.to_owned());
            assert_same_as_fresh(&edited, rng.usize(..));
            large.set_text(padded(text));
            assert_eq!(large.parse(), &syntax::parse(large.text()), "for {text:?}");
        });
    });
}

#[test]
fn reading_and_lowering_around_an_edit_equal_doing_it_all_again() {
    for_each_seed(10, |rng| {
        let first = long_text(rng);
        let mut edited = document(&padded(&first));
        edit_randomly(rng, first, 30, |_, text| {
            edited.set_text(padded(text));
            assert_eq!(edited.parse(), &syntax::parse(edited.text()), "for {text:?}");
            let fresh = edited.with_only_its_names();
            let folds = crate::navigation::structure::folds;
            assert!(edited.flat().leaves == fresh.flat().leaves, "for {text:?}");
            assert_eq!(folds(&edited), folds(&fresh), "for {text:?}");
            for (copied, fresh) in edited.procedures().zip(fresh.procedures()) {
                assert!(
                    (&copied.procedure.body, copied.map) == (&fresh.procedure.body, fresh.map),
                    "for {text:?}"
                );
            }
        });
    });
}
