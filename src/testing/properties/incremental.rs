//! A document that has been edited answers exactly as a new one with the same text.

use super::reading::random_edit;
use crate::fuzzing::assert_same_as_fresh;
use crate::testing::{Features, document, for_each_seed, random_text};
use crate::text::{Edit, Edits, line_end, line_start, span};

#[test]
fn incremental_equals_fresh() {
    for_each_seed(40, |rng| {
        let mut texts = vec![random_text(rng, Features::ALL)];
        let mut edited = document(&texts[0]);
        for _ in 0..12 {
            let text = edited.text();
            let [from, to] = [(); 2].map(|()| line_start(text, text.floor_char_boundary(rng.usize(..=text.len()))));
            let next = match rng.u8(..4) {
                // Going back makes a broken text whole again, and copying a line mostly keeps it whole.
                0 => rng.choice(&texts).unwrap().clone(),
                1 => Edits::from(Edit::replace(span(to, to), format!("{}\n", &text[from..line_end(text, from)])))
                    .apply(text),
                _ => Edits::from(random_edit(rng, text)).apply(text),
            };
            texts.push(next.clone());
            edited.set_text(next);
            assert_same_as_fresh(&edited, rng.usize(..));
        }
    });
}
