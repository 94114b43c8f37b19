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
    for request in ["documentSymbol", "foldingRange", "codeLens"] {
        answers.push(client.about(request, json!({})));
    }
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

/// Brings tokens up to date as an editor does: by the changes since the last ones.
fn update_tokens(client: &mut Client, tokens: &mut Value) {
    let mut delta = client.about(
        "semanticTokens/full/delta",
        json!({"previousResultId": tokens["resultId"]}),
    );
    for edit in delta["edits"].as_array().expect("the answer is a delta").iter().rev() {
        let [start, count] = ["start", "deleteCount"].map(|field| edit[field].as_u64().unwrap() as usize);
        let inserted = edit["data"].as_array().cloned().unwrap_or_default();
        tokens["data"]
            .as_array_mut()
            .unwrap()
            .splice(start..start + count, inserted);
    }
    tokens["resultId"] = delta["resultId"].take();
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
        let mut tokens = edited.about("semanticTokens/full", json!({}));
        for _ in 0..rng.usize(1..8) {
            edited.diagnostics();
            let (start, piece) = (rng.usize(..=text.len()), rng.choice(PIECES).unwrap());
            let end = text.len().min(start + rng.usize(..4));
            edited.edit(range(position(&text[..start]), position(&text[..end])), piece);
            text.splice(start..end, piece.chars());
            update_tokens(&mut edited, &mut tokens);
        }
        let (mut fresh, places) = (
            Client::start(capable()),
            [(); 5].map(|()| position(&text[..rng.usize(..text.len())])),
        );
        fresh.open(&String::from_iter(&text));
        let fresh_tokens = fresh.about("semanticTokens/full", json!({}));
        assert_eq!(tokens["data"], fresh_tokens["data"], "with seed {seed}");
        assert_eq!(
            everything(&mut edited, &places),
            everything(&mut fresh, &places),
            "with seed {seed}"
        );
    }
}

#[test]
fn a_long_program_gets_a_short_hover_and_its_refactorings_on_request() {
    let mut client = Client::start(capable());
    client.open(&format!("a := 2;\nb := a + 1;\n{}", "print b;\n".repeat(2_500)));
    let hover = client.hover(1, 2)["value"].to_string();
    assert!(hover.contains("| live ") && !hover.contains("| available"), "{hover}");

    let mut refactorings = |trigger: u8| {
        let context = json!({"diagnostics": [], "triggerKind": trigger});
        let actions = client.about(
            "codeAction",
            json!({"range": range((1, 5), (1, 5)), "context": context}),
        );
        actions.to_string().matches("refactor.rewrite").count()
    };
    let (invoked, automatic) = (1, 2);
    assert!(refactorings(invoked) > 0);
    assert_eq!(refactorings(automatic), 0);
}
