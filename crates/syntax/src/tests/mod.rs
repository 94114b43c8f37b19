mod errors;
mod formatting;
mod specifications;
mod specified_programs;
mod structure;

use base::text::one_line;
use itertools::Itertools;

use crate::ast::{self, Expression, LoopForm, Statement};
use crate::spellings::usual;
use crate::{Element, Kind, parse};

/// The program with every body in braces and every operation in parentheses.
fn explicit(text: &str, element: Element) -> String {
    let show = |inner| explicit(text, inner);
    let statements = || {
        element
            .children()
            .filter(|&it| Statement::cast(it).is_some())
            .map(show)
            .join("; ")
    };
    let specifications = || {
        let in_header = element
            .children()
            .filter(|it| matches!(it.kind(), Kind::Check | Kind::Assertion));
        in_header.map(|it| format!(" {}", show(it))).join("")
    };
    match (Statement::cast(element), Expression::cast(element)) {
        (Some(Statement::Branch { test, then, otherwise }), _) => {
            let otherwise = otherwise.map_or(String::new(), |body| format!(" else {{{}}}", show(body)));
            format!("if {} {{{}}}{otherwise}", show(test), show(then))
        }
        (Some(Statement::Loop { form, body }), _) => match form {
            LoopForm::While(test) => format!("while {}{} {{{}}}", show(test), specifications(), show(body)),
            LoopForm::Counted { start, bound, stride } => format!(
                "for {} {} {{{}}}",
                show(start),
                [Some(bound), stride].into_iter().flatten().map(show).join(" "),
                show(body)
            ),
            LoopForm::Clauses { start, test, step } => format!(
                "for ({}; {}; {}) {{{}}}",
                show(start),
                test.map(show).unwrap_or_default(),
                show(step),
                show(body)
            ),
            LoopForm::Fixed(count) => format!("loop {} {{{}}}", show(count), show(body)),
            LoopForm::TestLast { test, goes_on_if } => format!(
                "do {{{}}} {} {}",
                show(body),
                if goes_on_if { "while" } else { "until" },
                show(test)
            ),
        },
        (Some(Statement::Scope { declaration, body }), _) => format!("{} in {{{}}}", show(declaration), show(body)),
        (Some(Statement::Return(Some(value))), _) => format!("return {}", show(value)),
        (Some(Statement::Procedure), _) => format!("proc {{{}}}", statements()),
        (Some(Statement::Assignment { target, value, .. }), _) => format!("{} := {}", show(target), show(value)),
        (Some(Statement::Output), _) => format!("print {}", ast::expressions(element).map(show).join(", ")),
        (Some(Statement::Assertion(condition)), _) => format!("<<{}>>", show(condition)),
        (
            Some(Statement::Check {
                keyword: Kind::Invariant,
                condition,
            }),
            _,
        ) => format!("inv {}", show(condition)),
        (Some(Statement::Check { keyword, condition }), _) => format!("{} {}", usual(keyword), show(condition)),
        (Some(Statement::Simultaneous), _) => format!(
            "{} := {}",
            ast::assigned_targets(element).map(show).join(", "),
            ast::assigned_values(element).map(show).join(", ")
        ),
        (_, Some(Expression::Conditional(test, then, otherwise))) => {
            format!("({} ? {} : {})", show(test), show(then), show(otherwise))
        }
        (_, Some(Expression::Quantified { is_universal, body })) => {
            let quantifier = if is_universal { "∀" } else { "∃" };
            format!(
                "({quantifier}{}. {})",
                ast::bound_names(element).map(show).join(" "),
                show(body)
            )
        }
        (_, Some(Expression::Negation(operand))) => format!("-{}", show(operand)),
        (Some(Statement::Unreadable), _) => "?".to_owned(),
        (_, Some(Expression::Enclosed(inner))) => show(inner),
        (Some(Statement::Sequence | Statement::Labelled(_)), _) => statements(),
        (_, Some(Expression::Binary(left, operator, right))) => {
            format!("({} {} {})", show(left), operator.ascii(), show(right))
        }
        (_, Some(Expression::Not(operand))) => format!("!{}", show(operand)),
        _ => one_line(&text[element.range()]),
    }
}

#[track_caller]
fn reads(text: &str, expected: &str) {
    let parsed = parse(text);
    assert_eq!(parsed.errors, []);
    assert_eq!(explicit(text, parsed.root()), expected);
}
