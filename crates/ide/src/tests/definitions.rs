use analysis::dataflow::Side;
use analysis::definitions::library;
use base::text::offset;
use expect_test::expect;
use itertools::Itertools;
use syntax::settings::Naming;

use super::each;
use crate::definition_files::{DefinitionFile, help};
use crate::diagnostics;
use crate::report::explanation::{SetAt, explain_typed};
use crate::report::typed::block_labelled;
use crate::report::{Format, equations, table, trouble};
use crate::testing::{define, document};

const VARIABLES: &str = "analysis mine\ndirection forward\nfacts variables\njoin union\n";
const PARITY: &str = "analysis mine\nvalue even when n % 2 = 0\nvalue odd when n % 2 != 0\n";
const SIGNS: &str = "analysis mine\nvalue zero when n = 0\nvalue pos when n > 0\nvalue nonneg when n >= 0\n";

fn mistakes(text: &str) -> String {
    let file = DefinitionFile::new(Ok(text.to_owned()));
    let line = |it: &diagnostics::Diagnostic| format!("{} `{}`: {}", it.code.name(), &text[it.range], it.message);
    file.diagnostics.iter().map(line).join("\n")
}

fn table_of(definition: &str, program: &str) -> String {
    let mut document = document(program);
    let id = define(&mut document, definition);
    trouble::guard(&document, id, || {
        table::table(&document, id, table::Options::default())
            .unwrap()
            .page()
            .write(Format::Text)
    })
    .unwrap_or_else(|cause| cause)
}

#[test]
fn the_library_has_no_mistakes() {
    assert_eq!(library::TEXTS.map(mistakes), [""; 13]);
    assert_eq!(
        crate::definition_files::templates(Some("mine"))
            .unwrap()
            .iter()
            .filter(|it| it.text.contains("analysis mine\n"))
            .count(),
        17
    );
}

#[test]
fn each_line_with_a_mistake_gets_one_message() {
    let rules = [
        "[x := a] => S union\n[read x] => S minus x\n[print a] => S union {a}\n[test b] => Fv(b)\n[_] => {L}",
        "[x := a] => if x then S else S\n[write a] => S\n[read S] => S\n[skip] => S S",
        "boundary Defs\njoin union\nvalue even when n = 0",
        "[_] => S\n[skip] => {}",
        "[x := a] => {(x, l) in S | l = L}",
    ];
    expect![[r#"
        syntax `union`: expected a set or an element after `union`
        bad-type `x`: this is a variable, but a set of variables is needed; put it in `{ }`
        bad-type `{a}`: this is a set of expressions, but a set of variables is needed
        undefined-name `Fv`: `Fv` is not defined here; did you mean `FV`?
        bad-type `{L}`: this is a set of labels, but a set of variables is needed
        ---
        bad-type `x`: this is a variable, but a condition is needed
        syntax `write`: expected `x := a`, `read x`, `print a`, `test b`, `skip` or `_`, but found `write`
        duplicate-definition `S`: `S` has a meaning of its own; choose another name
        syntax `S`: expected the end of the line, but found `S`
        ---
        undefined-name `Defs`: this has a meaning only in a rule: at the boundary there is no block, and no state yet
        duplicate-definition `join union`: this is declared a second time
        syntax `value even when n = 0`: a definition has either `facts` and rules for blocks, or `value`s and their table
        ---
        unreachable-code `[skip] => {}`: this rule never applies, because an earlier one matches first
        ---
        duplicate-definition `x`: `x` is taken in this rule; choose another name, and compare the two with `=`"#]].assert_eq(&each(&rules, |rules| mistakes(&format!("{VARIABLES}{rules}"))));
    expect![[r#"
        syntax ``: a definition starts with its name, as in `analysis mine`
        ---
        syntax `analysis a`: this analysis has yet to declare its `direction` and `facts`
        ---
        syntax `directon`: expected `direction`, but found `directon`
        syntax `variable`: expected `variables`, `expressions` or `labels`, but found `variable`
        ---
        syntax `"b`: this title has no closing `"`"#]]
    .assert_eq(&each(
        &[
            "",
            "analysis a\njoin union",
            "analysis a\ndirecton forward\nfacts variable",
            "analysis a \"b",
        ],
        mistakes,
    ));
}

#[test]
fn a_wrong_design_is_refuted_by_an_example() {
    let definitions = [
        format!("{PARITY}odd + odd => odd\neven / even => even\nevn * _ => even"),
        format!("{PARITY}odd + odd => odd\neven / even => even\nodd - even => bottom"),
        format!("{PARITY}value pos when n > 0"),
        format!("{PARITY}order even < odd"),
        format!("{PARITY}order even < odd < even"),
        format!(
            "{SIGNS}value small when n < 1000\nvalue big when n > -5\norder zero < nonneg, pos < nonneg, zero < big, pos < big"
        ),
        format!("{SIGNS}order zero < nonneg, pos < nonneg\npos + pos => top\nnonneg + nonneg => nonneg"),
        "analysis a\nvalue small when n < 1000\nsmall + small => small".to_owned(),
        format!("{VARIABLES}[x := a] => if x in S then S minus {{x}} else S union {{x}}"),
        format!("{VARIABLES}[test b] false => Var minus S"),
    ];
    expect![[r#"
        undefined-name `evn`: `evn` is not defined here; did you mean `even`?
        ---
        unsound `odd + odd => odd`: 1 + 1 = 2, which is not `odd`
        unsound `even / even => even`: 2 / 2 = 1, which is not `even`
        unsound `odd - even => bottom`: 1 - 0 = 1, but `bottom` says that there is no result
        ---
        not-a-lattice `pos when n > 0`: 1 has no least value: it is both `odd` and `pos`; order the two, or add a value below both
        ---
        unsound `even < odd`: 0 is `even` but not `odd`, so `even` cannot be below `odd`
        ---
        not-a-lattice `odd < even`: the order goes round in a circle: `even` is already at or below `odd`
        ---
        not-a-lattice `order zero < nonneg, pos < nonneg, zero < big, pos < big`: `zero` and `pos` have no least upper bound: `nonneg` and `big` are above both, and neither is below the other
        ---
        not-monotone `pos + pos => top`: at `z := x + y`, {x:pos, y:pos} gives z:⊤, but the larger state {x:nonneg, y:pos} gives z:nonneg
        ---
        unsound `small + small => small`: 1 + 999 = 1000, which is not `small`
        ---
        not-monotone `[x := a] => if x in S then S minus {x} else S union {x}`: this rule is not monotone: at `x := 1`, ∅ gives {x}, but the larger set {x} gives ∅
        ---
        not-monotone `[test b] false => Var minus S`: this rule is not monotone: at `x + y > z`, ∅ gives {x, y, z}, but the larger set {x} gives {y, z}"#]].assert_eq(&each(&definitions.each_ref().map(String::as_str), mistakes));
}

#[test]
fn a_rule_that_fails_only_on_the_program_gives_no_table() {
    // No expression of the built-in examples has this many variables.
    let rule = "[x := a] => if {u in FV(a) | {v in FV(a) minus {u} | FV(a) minus {u, v} != {}} != {}} = {} then S
        else if x in S then S minus {x} else S union {x}";
    expect!["`mine` is not monotone on line 1: at `a := b + c + d`, ∅ gives {a}, but the larger set {a} gives ∅"]
        .assert_eq(&table_of(&format!("{VARIABLES}{rule}"), "while * do a := b + c + d od"));

    let names = (0..40).map(|number| format!("v{number} := 1")).join("; ");
    let huge = "analysis mine\ndirection forward\nfacts (variables, variables, labels, labels)\njoin intersection";
    expect!["`mine` passes the limit on the work and the tuples that a definition may take for one program"]
        .assert_eq(&table_of(huge, &names));
}

#[test]
fn a_rule_for_values_also_covers_smaller_ones() {
    let definition = format!(
        "{SIGNS}order zero < nonneg, pos < nonneg\nnonneg * nonneg => nonneg\nzero * _ => zero\n_ / zero => bottom"
    );
    expect![[r#"
        mine

        label  block       IN                         OUT
        1      a := 2 * 3  ∅                          {a:nonneg}
        2      b := 0 * a  {a:nonneg}                 {a:nonneg, b:zero}
        3      c := -1     {a:nonneg, b:zero}         {a:nonneg, b:zero}
        4      d := a / b  {a:nonneg, b:zero}         {a:nonneg, b:zero, d:⊥}
        5      *           {a:nonneg, b:zero, d:⊥}    {a:nonneg, b:zero, d:⊥}
        6      b := 1      {a:nonneg, b:zero, d:⊥}    {a:nonneg, b:pos, d:⊥}
        7      skip        {a:nonneg, b:nonneg, d:⊥}  {a:nonneg, b:nonneg, d:⊥}
    "#]]
    .assert_eq(&table_of(
        &definition,
        "a := 2 * 3; b := 0 * a; c := -1; d := a / b; if * then b := 1 fi; skip",
    ));
}

#[test]
fn arguments_results_and_pointers_are_assignments() {
    let programs = [
        "proc swap(u, v, res r) { if * { swap(v, u, r) } else { r := v } }\nread a; swap(a, 1, b); swap(1, 1, c)",
        "read a; p := &b; *p := a; c := *p; d := read + 1",
        "def f(n) { return n + 1 }\nread a; b := f(a) * 2; c := f(2)",
    ];
    expect![[r#"
        Tainted variables

        procedure  label  block          IN            OUT
        swap       1      *              {a, b, u, v}  {a, b, u, v}
                   2      swap(v, u, r)  {a, b, u, v}  {a, b, r, u, v}
                   3      r := v         {a, b, u, v}  {a, b, r, u, v}
        main       4      read a         ∅             {a}
                   5      swap(a, 1, b)  {a}           {a, b}
                   6      swap(1, 1, c)  {a, b}        {a, b}
        ---
        Tainted variables

        label  block          IN         OUT
        1      read a         ∅          {a}
        2      p := &b        {a}        {a}
        3      *p := a        {a}        {a, b}
        4      c := *p        {a, b}     {a, b, c}
        5      d := read + 1  {a, b, c}  {a, b, c, d}
        ---
        Tainted variables

        procedure  label  block          IN         OUT
        f          1      return n + 1   {a, b, n}  {a, b, n}
        main       2      read a         ∅          {a}
                   3      b := f(a) * 2  {a}        {a, b}
                   4      c := f(2)      {a, b}     {a, b}"#]]
    .assert_eq(&each(&programs, |program| table_of(library::TEXTS[4], program)));
}

#[test]
fn the_edge_of_a_test_has_equations_and_a_witness() {
    let mut document = document("read a; if a > 0 then b := a else skip fi; print b");
    let rules = "[test b] true => gen FV(b)\n[x := a] => if FV(a) subset S then S union {x} else S minus {x}";
    let analysis = define(&mut document, &format!("{VARIABLES}{rules}"));
    expect![[r#"
        mine, a forward analysis

        labels            {1, 2, 3, 4, 5}
        extremal labels   {1}
        flow              {(1,2), (2,3), (2,4), (3,5), (4,5)}
        lattice           the subsets of {a, b}
        order             ⊆
        join              ∪
        bottom ⊥          ∅
        boundary value ι  ∅

        label  equation                 transfer
        1      IN(1) = ι                OUT(1) = IN(1)
        2      IN(2) = OUT(1)           OUT(2) = IN(2)
        3      IN(3) = OUT(2) ∪ {a}     OUT(3) = if {a} ⊆ IN(3) then IN(3) ∪ {b} else IN(3) ∖ {b}
        4      IN(4) = OUT(2)           OUT(4) = IN(4)
        5      IN(5) = OUT(3) ∪ OUT(4)  OUT(5) = IN(5)
    "#]]
    .assert_eq(
        &equations::equations(&document, analysis)
            .unwrap()
            .page()
            .write(Format::Text),
    );
    let why = |label: &str, fact| {
        let at = SetAt {
            analysis,
            block: block_labelled(&document, label).unwrap(),
            side: Side::In,
        };
        explain_typed(&document, at, fact).unwrap().message
    };
    expect![[r#"
        `a` holds before block 5. It is generated on line 1 (block 2), which leads here by 2 → 3 → 5 (all on line 1), and nothing on the way kills it.
        `b` holds before block 5. That follows from a fact which is generated on line 1 (block 2), which leads here by 2 → 3 → 5 (all on line 1).
        `a` does not hold before block 4. It is not in the boundary value, and no block on any path to here changes that."#]].assert_eq(&[why("5", "a"), why("5", "b"), why("4", "a")].join("\n"));
}

#[test]
fn a_broken_definition_is_reported_once_and_keeps_its_name() {
    let mut document = document(
        "// while: use = mine.analysis\nx := 1; // while: expect parity out = {x:even}\ny := z // while: expect other in = {}\n",
    );
    define(
        &mut document,
        "analysis parity\nvalue odd when n % 2 != 0\nodd + odd => odd",
    );
    let all = diagnostics::all(&document);
    expect![[r#"
        while: use = mine.analysis: `mine.analysis` has a mistake on line 3 (unsound): 1 + 1 = 2, which is not `odd`
        x := 1: the value assigned to `x` is never read, but may be a result of the program
        y := z: the value assigned to `y` is never read, but may be a result of the program
        z: `z` has no value here: no path assigns it before this read"#]]
    .assert_eq(
        &all.iter()
            .map(|it| format!("{}: {}", &document.text()[it.range], it.message))
            .join("\n"),
    );
}

#[test]
fn completion_and_hover_know_the_place() {
    let at_cursor = |text: &str| {
        (
            DefinitionFile::new(Ok(text.replace("$0", ""))),
            offset(text.find("$0").unwrap()),
        )
    };
    let offered = |text: &str| {
        let (file, at) = at_cursor(text);
        help::complete(&file, at)
            .1
            .iter()
            .take(6)
            .map(|item| &item.label)
            .join(" ")
    };
    let (rule, value) = (
        format!("{VARIABLES}[y := e] => S union F$0"),
        format!("{PARITY}odd + odd => $0"),
    );
    expect![[r#"
        forward backward
        ---
        analysis direction facts join boundary [x := a]
        ---
        y e union kill gen S
        ---
        even odd top bottom"#]]
    .assert_eq(&each(
        &["analysis a\ndirection $0", "analysis a\nd$0", &rule, &value],
        offered,
    ));
    let hovered = |text: &str| {
        let (file, at) = at_cursor(text);
        help::hover(&file, at).unwrap().1.write(Format::Text)
    };
    expect![[r#"
        The variable that the block assigns.
        ---
        What is in the first set and not in the second: ∖.
        ---
        value odd when n % 2 != 0

        Numbers that have it: 1, 3, 5, 7, 9, 11."#]]
    .assert_eq(&each(
        &[
            "[y := e] => {$0y}",
            "[_] => S $0∖ Defs",
            &format!("{PARITY}$0odd + odd => even"),
        ],
        hovered,
    ));
}

#[test]
fn a_definition_reads_others_unless_they_form_a_circle() {
    let named = |name: &str, facts: &str, rule: &str| {
        format!("analysis {name}\ndirection forward\nfacts {facts}\njoin union\n[_] => {rule}")
    };
    let outcome = |definitions: &[String]| {
        let mut document = document("x := a + 1; print x");
        let load = |(index, text): (usize, &String)| {
            let naming = Naming {
                path: format!("{index}.analysis"),
                is_in_comment: true,
            };
            DefinitionFile::new(Ok(text.clone())).entry(naming)
        };
        document.set_definitions(definitions.iter().enumerate().map(load));
        let id = document.analyses().named("a").unwrap();
        let last_row = || {
            table::table(&document, id, table::Options::default()).unwrap().blocks[1]
                .exit
                .0
                .clone()
                .unwrap()
                .join(" ")
        };
        trouble::guard(&document, id, last_row).unwrap_or_else(|cause| cause)
    };
    let cases = [
        vec![named("a", "(variables, labels)", "{(v, l) in IN(rd) | v in Uses}")],
        vec![
            named("a", "(variables, labels)", "OUT(b-2) minus IN(b-2)"),
            named("b-2", "(variables, labels)", "S union (Uses times {L})"),
        ],
        vec![named(
            "a",
            "variables",
            "{v in Var | {e in IN(will-be-available) | v in FV(e)} != {}}",
        )],
        vec![
            named("a", "variables", "IN(b)"),
            named("b", "variables", "OUT(c)"),
            named("c", "variables", "IN(a)"),
        ],
        vec![named("a", "variables", "IN(a)")],
        vec![named("a", "variables", "IN(ae)")],
        vec![named("a", "variables", "IN(latest)")],
        vec![named("a", "variables", "IN(signs)")],
        vec![named("a", "variables", "IN(taintd)")],
    ];
    expect![[r#"
        (x,1)
        (x,2)
        a
        `0.analysis` cannot be used: it reads `b`, and `1.analysis` cannot be used: it reads `c`, and `2.analysis` cannot be used: there is a circle among the definitions: `a` reads `b` reads `c` reads `a`
        `0.analysis` has a mistake on line 5 (undefined-name): `a` reads itself, which is a circle; the set that flows into the block is `S`
        `0.analysis` has a mistake on line 5 (bad-type): this is a set of expressions, but a set of variables is needed
        `0.analysis` cannot be used: in a rule that reads another analysis, this is a set of expressions, but a set of variables is needed
        `0.analysis` cannot be used: it reads `signs`, whose facts are no variables, expressions or labels
        `0.analysis` cannot be used: it reads an analysis that the program has not loaded: `taintd` is not defined here; did you mean `tainted`?"#]].assert_eq(&cases.map(|it| outcome(&it)).join("\n"));
}
