//! A server that has followed random edits answers exactly as a new one does for the final text.

use serde_json::{Value, json};

use crate::client::{Client, capable, range};

const PIECES: &[&str] = &[
    "",
    "",
    "x",
    "n := n + 1;",
    "\n",
    "  ",
    ";",
    "(",
    ")",
    "while ",
    "if y then ",
    "else",
    "é😀",
    "//",
    "print z;\n",
    "// while: live-at-exit = all\n",
    "// while: inputs = x\n",
];

fn everything(client: &mut Client, places: &[(u32, u32)]) -> Vec<Value> {
    let whole = json!({"range": range((0, 0), (999, 0))});
    let mut answers = vec![json!(client.diagnostics()), client.about("inlayHint", whole)];
    // The selection ranges are the nodes of the tree around a place.
    for &(line, character) in places {
        answers.push(client.about(
            "selectionRange",
            json!({"positions": [{"line": line, "character": character}]}),
        ));
        answers.push(client.hover(line, character));
    }
    answers
}

#[test]
fn an_edited_document_equals_a_new_one() {
    let examples = [
        include_str!("../../examples/procedures.while"),
        include_str!("../../examples/live-variables.while"),
    ];
    for seed in 0..30 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut text: Vec<char> = rng.choice(examples).unwrap().chars().collect();
        let position = |before: &[char]| {
            let lines = Vec::from_iter(before.split(|&character| character == '\n'));
            (
                lines.len() as u32 - 1,
                lines[lines.len() - 1].iter().map(|it| it.len_utf16() as u32).sum(),
            )
        };
        let mut edited = Client::start(capable());
        edited.open(&String::from_iter(&text));
        for _ in 0..rng.usize(1..8) {
            edited.diagnostics();
            let (start, piece) = (rng.usize(..=text.len()), rng.choice(PIECES).unwrap());
            let end = text.len().min(start + rng.usize(..4));
            edited.edit(range(position(&text[..start]), position(&text[..end])), piece);
            text.splice(start..end, piece.chars());
        }
        let (mut fresh, places) = (
            Client::start(capable()),
            [(); 5].map(|()| position(&text[..rng.usize(..text.len())])),
        );
        fresh.open(&String::from_iter(&text));
        assert_eq!(
            everything(&mut edited, &places),
            everything(&mut fresh, &places),
            "with seed {seed}"
        );
    }
}
