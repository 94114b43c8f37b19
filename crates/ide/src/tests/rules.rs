//! The manual's tables of rules are those of the source. `UPDATE_EXPECT=1` writes them anew.

use derivations::rules::{Rule, axiomatic, basic, expressions, natural, structural};

const HEADER: &str = "| Rule | If | Then |\n|---|---|---|\n";

#[test]
fn the_manual_lists_every_rule() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/semantics.md");
    let page = std::fs::read_to_string(path).unwrap();
    let groups = [
        basic::ALL,
        natural::ALL,
        structural::ALL,
        expressions::ALL,
        axiomatic::ALL,
    ];
    let pieces: Vec<_> = page.split(HEADER).collect();
    assert_eq!(pieces.len(), groups.len() + 1);
    let mut written = pieces[0].to_owned();
    for (rules, piece) in groups.into_iter().zip(&pieces[1..]) {
        written += HEADER;
        for Rule {
            name,
            premises,
            conclusion,
        } in rules
        {
            let premises = if premises.is_empty() {
                String::new()
            } else {
                format!("`{premises}` ")
            };
            written += &format!("| {name} | {premises}| `{conclusion}` |\n");
        }
        written.extend(piece.split_inclusive('\n').skip_while(|line| line.starts_with('|')));
    }
    expect_test::expect_file![path].assert_eq(&written);
}
