//! For an operator or a sign that courses read differently, this makes an edit for each meaning. Most add parentheses
//! or use a spelling that has only one meaning. The signs include those that may start a comment (`#`, `%`, `--`), and
//! braces that may hold a statement or an assertion.
//!
//! ```text
//! a or b and c      ⇒      a or (b and c)      or      (a or b) and c
//! ~3 + 5            ⇒      ~(3 + 5)            or      -3 + 5
//! 0 < x < 5         ⇒      (0 < x) < 5         or      0 < x and x < 5
//! ```

use base::text::{Edit, Edits, TextRange, abbreviate, offset};
use itertools::Itertools;
use syntax::ast::{Expression, Statement};
use syntax::{Element, Kind, Operator, Precedence, Style, SyntaxNode};

use super::{ExplicitReading, parenthesize};
use crate::cursor::token_at;
use crate::db::Document;
use crate::editing::{NewCode, Rewrite};

fn quoted(document: &Document, range: TextRange) -> String {
    abbreviate(&document.code_in(range), 40)
}

fn in_parentheses(document: &Document, range: TextRange) -> String {
    format!("Write `({})`", quoted(document, range))
}

/// The node that the token at the start of the range belongs to.
fn parent(document: &Document, token: TextRange) -> Option<SyntaxNode> {
    token_at(&document.parse().tree(), token.start())?.parent()
}

pub(super) fn and_or(document: &Document, conjunction: TextRange) -> Option<Vec<ExplicitReading>> {
    let inner = document.parse().tree().covering_element(conjunction).into_node()?;
    let outer = inner.parent()?.text_range();
    let Expression::Binary(left, _, right) = Expression::cast((&inner).into())? else {
        return None;
    };
    let disjunction = if outer.start() == conjunction.start() {
        right.range().cover_offset(outer.end())
    } else {
        left.range().cover_offset(outer.start())
    };
    Some(vec![
        ExplicitReading::current(in_parentheses(document, conjunction), parenthesize(conjunction)),
        ExplicitReading::other(in_parentheses(document, disjunction), parenthesize(disjunction)),
    ])
}

pub(super) fn tilde(document: &Document, sign: TextRange) -> Option<Vec<ExplicitReading>> {
    let negation = parent(document, sign)?;
    let operand = Element::from(&negation).children().nth(1)?;
    let number = operand.tokens().next()?.text();
    Some(vec![
        ExplicitReading::current(
            format!("Write `~({})`", quoted(document, operand.range())),
            parenthesize(operand.range()),
        ),
        ExplicitReading::other(
            format!("Write `-{}`", abbreviate(number, 20)),
            [Edit::replace(sign, "-")],
        ),
    ])
}

pub(super) fn stars(stars: TextRange) -> Vec<ExplicitReading> {
    let between = stars.start() + offset(usize::from(stars.len()) / 2);
    vec![
        ExplicitReading::current("Write `* *`", [Edit::insert(between, " ")]),
        ExplicitReading::other("Write `^`", [Edit::replace(stars, "^")]),
    ]
}

pub(super) fn product(document: &Document, product: TextRange) -> Vec<ExplicitReading> {
    let text = &document.text()[product];
    let (number, name) = text.split_at(text.find(|it: char| !it.is_ascii_digit()).unwrap_or(0));
    let written = format!("{number} * {name}");
    vec![ExplicitReading::current(
        format!("Write `{}`", abbreviate(&written, 40)),
        [Edit::replace(product, written)],
    )]
}

pub(super) fn shared_reference(document: &Document, name: TextRange) -> Vec<ExplicitReading> {
    let style = Style::of(document.text(), document.parse());
    let [reference, value] = [Kind::Reference, Kind::Val].map(|it| style.word(it));
    let marked = |word: &str| {
        (
            format!("Write `{word} {}`", quoted(document, name)),
            [Edit::insert(name.start(), format!("{word} "))],
        )
    };
    let [(current, to_reference), (other, to_value)] = [marked(&reference), marked(&value)];
    vec![
        ExplicitReading::current(current, to_reference),
        ExplicitReading::other(other, to_value),
    ]
}

pub(super) fn implication(sign: TextRange) -> Vec<ExplicitReading> {
    vec![
        ExplicitReading::current("Write `==>`", [Edit::replace(sign, "==>")]),
        ExplicitReading::other("Write `>=`", [Edit::replace(sign, ">=")]),
    ]
}

pub(super) fn decrement(document: &Document, dashes: TextRange) -> Option<Vec<ExplicitReading>> {
    let outer = parent(document, dashes)?;
    let operand = TextRange::new(dashes.end(), outer.text_range().end());
    let (name, inner) = (
        document.code_in(operand),
        TextRange::new(dashes.start() + offset(1), operand.end()),
    );
    let mut readings = vec![ExplicitReading::current(
        format!("Write `-(-{name})`"),
        parenthesize(inner),
    )];

    let statement = outer
        .ancestors()
        .find(|it| it.kind() != Kind::Bracketed && Statement::cast(it.into()).is_some())?;
    // A loop would have to decrease it before each test.
    if statement.kind() != Kind::Loop {
        let mut rewrite = Rewrite::new(document);
        let decrease = rewrite.style.assignment(&name, &format!("{name} - 1"));
        rewrite.edit(Edit::delete(dashes));
        rewrite.insert_before(&statement, NewCode::simple(decrease.clone()));
        readings.extend(
            rewrite
                .finish()
                .map(|edits| ExplicitReading::other(format!("Write `{decrease}` first"), edits)),
        );
    }
    Some(readings)
}

pub(super) fn dashes(dashes: TextRange) -> Vec<ExplicitReading> {
    vec![
        ExplicitReading::current("Write `- -`", [Edit::replace(dashes, "- -")]),
        ExplicitReading::other("Start a comment here", [Edit::insert(dashes.end(), " ")]),
    ]
}

pub(super) fn leading_dashes(document: &Document, signs: TextRange) -> Option<Vec<ExplicitReading>> {
    let above = Element::from(&parent(document, signs)?).children().next()?.range();
    let mut readings = dashes(signs);
    readings.push(ExplicitReading::other(
        "End the statement above with `;`",
        [Edit::insert(above.end(), ";")],
    ));
    Some(readings)
}

pub(super) fn braces(document: &Document, sign: TextRange) -> Option<Vec<ExplicitReading>> {
    let group = parent(document, sign)?
        .ancestors()
        .find(|it| it.kind() == Kind::Group)?;
    let current = if Style::of(document.text(), document.parse()).has(Kind::Becomes) {
        ExplicitReading::current("Write `:=`", [Edit::replace(sign, ":=")])
    } else {
        as_statement(&group)?
    };
    Some(vec![current, as_assertion(document, &group)])
}

pub(super) fn braced_statement(document: &Document, brace: TextRange) -> Option<Vec<ExplicitReading>> {
    let group = parent(document, brace)?;
    Some(vec![as_statement(&group)?, as_assertion(document, &group)])
}

pub(super) fn contract_as_label(document: &Document, colon: TextRange) -> Option<Vec<ExplicitReading>> {
    let labelled = parent(document, colon)?;
    let (label, _, statement) = Element::from(&labelled).children().next_tuple()?;
    let before_statement = TextRange::new(colon.start(), statement.range().start());
    Some(vec![
        ExplicitReading::current(
            "Remove the label",
            [Edit::delete(label.range().cover(before_statement))],
        ),
        ExplicitReading::other("Remove the `:`", [Edit::replace(before_statement, " ")]),
    ])
}

/// As a specification it would be a mistake, so it has only one reading to write out.
pub(super) fn contract_as_comment(comment: TextRange) -> Vec<ExplicitReading> {
    vec![ExplicitReading::current(
        "Start the comment with `//`",
        [Edit::insert(comment.start(), "// ")],
    )]
}

/// No assertion has a `;` in it.
fn as_statement(group: &SyntaxNode) -> Option<ExplicitReading> {
    let end = Element::from(group).child(Kind::Body)?.range().end();
    Some(ExplicitReading::current(
        "End the statement with `;`",
        [Edit::insert(end, ";")],
    ))
}

fn as_assertion(document: &Document, group: &SyntaxNode) -> ExplicitReading {
    let assert = Style::of(document.text(), document.parse()).word(Kind::Assert);
    ExplicitReading::other(
        format!("Write `{assert}` before the braces"),
        [Edit::insert(group.text_range().start(), format!("{assert} "))],
    )
}

pub(super) fn negation(document: &Document, sign: TextRange) -> Option<Vec<ExplicitReading>> {
    let negation = parent(document, sign)?;
    let whole = Element::from(&negation).children().nth(1)?;
    let mut first = whole;
    while let Some(Expression::Binary(left, ..)) = Expression::cast(first) {
        first = left;
    }
    let narrow = sign.cover(first.range());
    Some(vec![
        ExplicitReading::current(
            format!("Write `!({})`", quoted(document, whole.range())),
            parenthesize(whole.range()),
        ),
        ExplicitReading::other(in_parentheses(document, narrow), parenthesize(narrow)),
    ])
}

pub(super) fn hash(document: &Document, sign: TextRange) -> Vec<ExplicitReading> {
    let not_equal = Style::of(document.text(), document.parse()).word(Kind::NotEqual);
    // The file's own spelling is no help if it is `#`, which would start a comment again.
    let not_equal = if not_equal == "#" { "!=".to_owned() } else { not_equal };
    vec![
        ExplicitReading::current("Start the comment with `//`", [Edit::replace(sign, "//")]),
        ExplicitReading::other(format!("Write `{not_equal}`"), [Edit::replace(sign, not_equal)]),
    ]
}

pub(super) fn percent(document: &Document, sign: TextRange) -> Vec<ExplicitReading> {
    let word = if document.text()[sign.end().into()..].starts_with(' ') {
        "mod"
    } else {
        "mod "
    };
    vec![
        ExplicitReading::current("Write `mod`", [Edit::replace(sign, word)]),
        ExplicitReading::other("Start a comment with `//`", [Edit::replace(sign, "//")]),
    ]
}

pub(super) fn comparisons(document: &Document, second_operator: TextRange) -> Option<Vec<ExplicitReading>> {
    let operator_of = |node: &SyntaxNode| match Expression::cast(node.into()) {
        Some(Expression::Binary(_, operator, _)) => Some(operator),
        _ => None,
    };
    let is_comparison = |node: &SyntaxNode| operator_of(node).map(Operator::precedence) == Some(Precedence::Comparison);
    let first = parent(document, second_operator)?.first_child()?;
    let chain = first.ancestors().take_while(is_comparison).collect_vec();
    let (whole, inner) = chain.split_last()?;

    let style = Style::of(document.text(), document.parse());
    let and = if style.has(Kind::And) || style.is_c_like {
        style.word(Kind::And)
    } else {
        "and".to_owned()
    };
    let mut joined = Vec::new();
    for comparison in inner {
        let middle = Element::from(comparison).children().last()?.range();
        joined.push(Edit::insert(
            middle.end(),
            format!(" {and} {}", document.code_in(middle)),
        ));
    }
    let in_whole = |edit: &Edit| Edit::replace(edit.range - whole.text_range().start(), &edit.text);
    let text = joined.iter().map(in_whole).collect::<Edits>().apply(&whole.to_string());
    if whole
        .parent()
        .is_some_and(|outer| outer.kind() == Kind::Unary || operator_of(&outer) == Some(Operator::Or))
    {
        joined.extend(parenthesize(whole.text_range()));
    }
    let grouped = inner
        .iter()
        .flat_map(|comparison| parenthesize(comparison.text_range()));
    Some(vec![
        ExplicitReading::current(in_parentheses(document, first.text_range()), grouped),
        ExplicitReading::other(format!("Write `{}`", abbreviate(&text, 40)), joined),
    ])
}

pub(super) fn assignments(document: &Document, second_sign: TextRange) -> Option<Vec<ExplicitReading>> {
    let statement = parent(document, second_sign)?
        .ancestors()
        .find(|it| it.kind() == Kind::Assignment)?;
    let Statement::Assignment { target, value, .. } = Statement::cast((&statement).into())? else {
        return None;
    };
    let mut targets = vec![document.code_in(target.range())];
    let mut last_value = value.range();
    for (name, sign) in value.tokens().tuples() {
        if (name.kind(), sign.kind()) != (Kind::Name, Kind::Equals) {
            break;
        }
        targets.push(name.text().to_owned());
        last_value = TextRange::new(sign.range().end(), value.range().end());
    }
    let mut rewrite = Rewrite::new(document);
    let (mut code, mut source) = (NewCode::default(), document.code_in(last_value));
    for target in targets.into_iter().rev() {
        code.append(NewCode::simple(rewrite.style.assignment(&target, &source)));
        source = target;
    }
    rewrite.replace(&statement, code);
    let mut readings = vec![ExplicitReading::current(
        in_parentheses(document, value.range()),
        parenthesize(value.range()),
    )];
    readings.extend(
        rewrite
            .finish()
            .map(|edits| ExplicitReading::other("Assign each variable in turn", edits)),
    );
    Some(readings)
}
