//! Properties of random programs and formulas with specifications.

use fastrand::Rng;
use testkit::{Features, for_each_seed, random_text};

use super::explicit;
use crate::{Element, Kind, parse};

/// The tokens and the bodies of a tree, apart from `;` and the annotations about `added`.
fn skeleton<'a>(element: Element<'a>, found: &mut Vec<&'a str>) {
    let is_annotation = matches!(element.kind(), Kind::Assertion | Kind::Check);
    if element.kind() == Kind::Semicolon || (is_annotation && element.tokens().any(|it| it.text() == "added")) {
        return;
    }
    found.push(element.text());
    for child in element.children() {
        skeleton(child, found);
    }
    if element.kind() == Kind::Body {
        found.push("end of body");
    }
}

#[test]
fn an_annotation_moves_no_statement_into_another_body() {
    for_each_seed(100, |rng| {
        let text = random_text(rng, Features::ALL);
        let parsed = parse(&text);
        let sequences = parsed
            .root()
            .descendants()
            .filter(|it| matches!(it.kind(), Kind::File | Kind::Body));
        let is_statement = |it: &Element| {
            !matches!(it.kind(), Kind::Semicolon | Kind::Procedure | Kind::Definition)
                && it.child(Kind::ElseIf).is_none()
        };
        let statements: Vec<_> = sequences.flat_map(Element::children).filter(is_statement).collect();
        let mut expected = Vec::new();
        skeleton(parsed.root(), &mut expected);
        for statement in rng.choose_multiple(statements, 6) {
            let (start, end) = (statement.range().start().into(), statement.range().end().into());
            let margin = &text[base::text::line_start(&text, start)..start];
            let mut annotated = text.clone();
            if margin.trim().is_empty() && rng.bool() {
                let annotation = if rng.bool() {
                    "{ added > 0 }"
                } else {
                    "#invariant added > 0"
                };
                annotated.insert_str(start, &format!("{annotation}\n{margin}"));
            } else if text[end..].trim_start_matches([' ', ';']).starts_with('\n') {
                annotated.insert_str(end, " { added > 0 }");
            }
            let (with_annotation, mut found) = (parse(&annotated), Vec::new());
            assert_eq!(with_annotation.errors, [], "in {annotated}");
            skeleton(with_annotation.root(), &mut found);
            assert_eq!(found, expected, "in {annotated}");
        }
    });
}

/// The operands are parenthesized only by chance, and some variables are named like keywords.
fn formula(rng: &mut Rng, depth: u32) -> String {
    const ATOMS: [&str; 10] = [
        "a", "b'", "2", "true", "step", "inv", "variant", "exists", "loop", "post",
    ];
    const OPERATORS: [&str; 12] = ["%", "%", "%", "+", "-", "*", "^", "**", "<", "=", "and", "==>"];
    let inner = |rng: &mut Rng| formula(rng, depth - 1);
    match if depth == 0 { 0 } else { rng.u32(..11) } {
        0 => ATOMS[rng.usize(..ATOMS.len())].to_owned(),
        1 => format!("({})", inner(rng)),
        2 => format!("f({})", inner(rng)),
        3 => format!("A[{}]", inner(rng)),
        4 => format!("{} ? {} : {}", inner(rng), formula(rng, 0), inner(rng)),
        5 => format!(
            "{} {}",
            ["forall i.", "∃i, j:", "forall i: int ::", "exists i,"][rng.usize(..4)],
            inner(rng)
        ),
        _ => format!(
            "{} {} {}",
            inner(rng),
            OPERATORS[rng.usize(..OPERATORS.len())],
            inner(rng)
        ),
    }
}

/// `%` can start a comment and `{` a group, so each place has its own way to go wrong.
#[test]
fn a_formula_reads_the_same_wherever_it_stands() {
    const PLACES: [&str; 7] = [
        "{ $ }",
        "{{ $ }}",
        "post: $",
        "@pre $",
        "//@ ensures $",
        "fun g(n) = $",
        "while b inv $ do skip",
    ];
    for_each_seed(300, |rng| {
        let formula = format!("{} > 0", formula(rng, 3));
        let read = |place: &str, formula: &str| {
            let text = format!("fun f(n) = n + 1\nx := g(a);\n{}\n", place.replace('$', formula));
            let parsed = parse(&text);
            assert_eq!(parsed.errors, [], "in {text}");
            let holds_formula = |it: &Element| matches!(it.kind(), Kind::Check | Kind::Assertion | Kind::Definition);
            let holder = parsed.root().descendants().filter(holds_formula).last();
            explicit(&text, holder.and_then(|it| crate::ast::expressions(it).next()).unwrap())
        };
        let expected = read("assert $", &formula.replace('%', "mod")).replace("mod", "%");
        for place in PLACES {
            assert_eq!(
                read(place, &formula).replace("mod", "%"),
                expected,
                "for {formula} in {place}"
            );
        }
    });
}
