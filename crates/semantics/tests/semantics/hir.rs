//! The tree of statements, its names, and its terms.

use base::collections::Id;
use base::text::{TextRange, TextSize};
use expect_test::expect;
use itertools::Itertools;
use semantics::hir::{self, Names, OccurrenceId, Statement, StatementId, Symbol};
use syntax::{Element, Kind};
use testkit::{Features, for_each_seed, random_text, trees};

/// Each name of the last unit, with what it stands for.
fn names_in(text: &str) -> String {
    let names = Names::default();
    let unit = trees(text, &names).pop().unwrap();
    let described = unit.tree.occurrences.iter().map(|it| match it.symbol {
        Symbol::Variable(variable) | Symbol::Array(variable) => {
            let scope = if variable.is_global() { "global" } else { "local" };
            format!("{:?} {scope} {}", it.role, names.of(variable))
        }
        Symbol::Procedure(id) => format!("{:?} procedure {}", it.role, names.of_procedure(id)),
        Symbol::Label(_, label) => format!("{:?} label {}", it.role, names.text(label)),
        other => format!("{other:?}"),
    });
    described.map(|line| line + "\n").collect()
}

#[test]
fn each_name_is_resolved() {
    expect![[r#"
        Definition procedure f
        Definition local n
        Definition local r
        Write local t
        Read global g
        Definition local t
        Write local n#2
        Read local n
        Read procedure f
        Read local n#2
        Write local r
        Definition label L
        Write global A
        Predefined
        Undefined
        Mention local t
        Read label L
    "#]]
    .assert_eq(&names_in(
        "proc f(n, res r) { t := g; var t; { var n := n; f(n, r) }; L: A[tt] += h(&t); goto L }",
    ));
}

#[test]
fn a_first_value_is_computed_outside_the_scope_of_its_variable() {
    let names = Names::default();
    let text = "def f(res r) { return 1 } c := 1; { var c := f(c) + c; print c }";
    let variables = trees(text, &names)
        .remove(0)
        .tree
        .occurrences
        .into_iter()
        .filter_map(|it| match it.symbol {
            Symbol::Variable(variable) => Some(names.of(variable)),
            _ => None,
        });
    assert_eq!(variables.collect_vec(), ["c", "c#2", "c", "c", "c#2"]);
}

#[test]
fn a_loop_owns_its_invariants_and_a_procedure_its_contract() {
    let text =
        "requires n > 0; ensures x = n; inv a; while x < n inv b do inv c; x := x + 1; inv d od; inv e; ensures f";
    let names = Names::default();
    let unit = &trees(text, &names)[0];
    let texts = |checks: &[StatementId]| checks.iter().map(|&it| &text[unit.map.statement(it)]).join(", ");
    assert_eq!(texts(&unit.tree.contract.requires), "requires n > 0");
    assert_eq!(texts(&unit.tree.contract.ensures), "ensures x = n, ensures f");
    let Some(&Statement::Loop(only)) = unit.tree.statements().find(|it| matches!(it, Statement::Loop(_))) else {
        panic!("there is no loop");
    };
    assert_eq!(texts(&unit.tree[only].invariants), "inv a, inv b, inv c, inv d");
}

/// A random program, and then ever more damaged versions of it.
fn damaged_texts(rng: &mut fastrand::Rng) -> Vec<String> {
    let mut texts = vec![random_text(rng, Features::ALL)];
    for _ in 0..8 {
        let mut text = texts[texts.len() - 1].clone();
        let [start, from] = [(); 2].map(|()| text.floor_char_boundary(rng.usize(..=text.len())));
        let piece = text[from..text.floor_char_boundary(from + rng.usize(..12))].to_owned();
        text.replace_range(start..text.floor_char_boundary(start + rng.usize(..4)), &piece);
        texts.push(text);
    }
    texts
}

#[test]
fn the_tables_have_every_name_in_text_order() {
    let is_name = |it: &Element| {
        matches!(
            it.kind(),
            Kind::Name | Kind::ArrayName | Kind::ProcedureName | Kind::LabelName
        )
    };
    for_each_seed(200, |rng| {
        for text in damaged_texts(rng) {
            let (parse, names) = (syntax::parse(&text), Names::default());
            let mut listed = Vec::new();
            for (unit, resolved) in hir::units(parse.root(), &names).iter().zip(trees(&text, &names)) {
                let range_of =
                    |index| resolved.map.occurrence(OccurrenceId::from_index(index)) + unit.syntax.range().start();
                let ranges = (0..resolved.tree.occurrences.len()).map(range_of).collect_vec();
                assert!(ranges.is_sorted_by_key(|it| it.start()), "{text}");
                listed.extend(ranges);
            }
            listed.sort_by_key(|it| it.start());
            let written: Vec<TextRange> = parse.root().tokens().filter(is_name).map(Element::range).collect();
            let missing = written.iter().filter(|it| !listed.contains(it)).collect_vec();
            let around = missing.first().map(|&&it| {
                parse
                    .tree()
                    .covering_element(it)
                    .ancestors()
                    .map(|it| it.kind())
                    .collect_vec()
            });
            assert!(listed == written, "{missing:?} inside {around:?} of\n{text}");
        }
    });
}

#[test]
fn copying_untouched_statements_equals_building_them() {
    for_each_seed(200, |rng| {
        let (texts, names) = (damaged_texts(rng), Names::default());
        let mut parse = syntax::parse(&texts[0]);
        let build_all = |parse: &syntax::Parse, earlier: &[hir::Unresolved]| -> Vec<hir::Unresolved> {
            let units = hir::units(parse.root(), &names).into_iter().enumerate();
            let build = |(index, unit): (usize, hir::Unit)| {
                hir::build(&unit.syntax.green().unwrap().to_owned(), &names, earlier.get(index))
            };
            units.map(build).collect()
        };
        let mut built = build_all(&parse, &[]);
        // Going back makes the text whole again.
        for (old, new) in texts.iter().chain(texts.iter().rev()).tuple_windows() {
            parse = syntax::parse_again(new, old, &parse);
            built = build_all(&parse, &built);
            assert!(built == build_all(&parse, &[]), "from\n{old}\nto\n{new}");
        }
        assert_eq!(parse.root().range().end(), TextSize::of(&texts[0]));
    });
}

/// The value of the text's last assignment, fully in parentheses and as the printer writes it.
fn last_value(text: &str) -> (String, String) {
    fn structure(terms: &hir::Terms, term: hir::TermId, names: &Names) -> String {
        let operands = terms
            .operands(term)
            .into_iter()
            .map(|it| structure(terms, it, names))
            .join(", ");
        match terms[term] {
            hir::Term::Binary(_, operator, _) => format!("{operator:?}({operands})"),
            _ if operands.is_empty() => terms.text(term, names),
            other => format!("{:?}({operands})", std::mem::discriminant(&other)),
        }
    }
    let names = Names::default();
    assert_eq!(syntax::parse(text).errors, [], "{text}");
    let unit = &trees(text, &names)[0];
    let Some(&Statement::Assign { value, .. }) = unit
        .tree
        .statements()
        .filter(|it| matches!(it, Statement::Assign { .. }))
        .last()
    else {
        panic!("there is no assignment in {text}");
    };
    (
        structure(&unit.tree.terms, value, &names),
        unit.tree.terms.text(value, &names),
    )
}

fn random_term(rng: &mut fastrand::Rng, depth: u32) -> String {
    const LEAVES: [&str; 10] = [
        "x",
        "y'",
        "7",
        "true",
        "null",
        "(&x)",
        "read()",
        "input()",
        "?",
        "brandom()",
    ];
    let choice = if depth == 0 { 0 } else { rng.u8(..10) };
    let (leaf, sign) = (rng.choice(LEAVES).unwrap(), rng.choice(["-", "not ", "*"]).unwrap());
    let operator = rng.choice(hir::Operator::ALL).unwrap().ascii();
    let mut operand = || random_term(rng, depth - 1);
    match choice {
        0 => leaf.to_owned(),
        1..=3 => format!("({sign}({}))", operand()),
        4 => format!("A[{}]", operand()),
        5 => format!("f({}, rand({}, 1))", operand(), operand()),
        // Between numbers, `=>` is taken for a mistyped `>=`.
        _ if operator == "=>" => format!("({} < 1 => {} < 1)", operand(), operand()),
        _ => format!("({} {operator} {})", operand(), operand()),
    }
}

#[test]
fn a_printed_term_parses_as_the_same_term() {
    let program = |value: &str| format!("def f(a, b) {{ return a }}\nz := {value};");
    for_each_seed(500, |rng| {
        let (structure, printed) = last_value(&program(&random_term(rng, 4)));
        assert_eq!(last_value(&program(&printed)).0, structure, "{printed}");
    });
    assert_eq!(
        last_value("z := ((a * (b + 1)) - (c - d)) < (-(-e))").1,
        "a * (b + 1) - (c - d) < -(-e)"
    );
}
