//! Courses differ on a `for` loop whose body changes its bound or its counter. This rewrites the loop for each meaning:
//! with its test and its step written out, or with new variables that fix the number of rounds when it starts.
//!
//! ```text
//! for i := 1 to n do S      ⇒      for (i := 1; i <= n; i := i + 1) do S      `n` is evaluated in each round
//!                           or     last := n; for i := 1 to last do S         `n` is evaluated once
//! ```

use base::text::{Edit, Edits, TextRange};
use semantics::ir::Action;
use syntax::ast::{self, LoopForm, Statement};
use syntax::{Element, Kind};

use super::ExplicitReading;
use crate::ambiguities::AmbiguousLoop;
use crate::db::Document;
use crate::editing::{NewCode, Rewrite, statements_of};
use crate::report::{block_text, expression_text};

/// The current reading comes first.
pub(crate) fn loop_readings(document: &Document, ambiguous: &AmbiguousLoop) -> Vec<ExplicitReading> {
    let mut readings = Vec::new();
    readings.extend(
        written_out(document, ambiguous)
            .map(|edits| ExplicitReading::current("Write the test and the step out", edits)),
    );
    readings.extend(
        fixed_on_entry(document, ambiguous)
            .map(|edits| ExplicitReading::other("Fix the rounds when the loop starts", edits)),
    );
    readings
}

/// `for (i := a; i <= b; i := i + 1)`
fn written_out(document: &Document, ambiguous: &AmbiguousLoop) -> Option<Edits> {
    let mut rewrite = Rewrite::new(document);
    let statement = rewrite.statement(ambiguous.test)?;
    let Statement::Loop {
        form: LoopForm::Counted { start, bound, stride },
        ..
    } = Statement::cast((&statement).into())?
    else {
        return None;
    };
    let Action::Assign(_, value) = *document.program().site(ambiguous.step).action() else {
        return None;
    };
    // The text would evaluate an operand twice, or have the `|k|` that WHILE cannot write.
    let has_temporaries = |point| !document.program().site(point).starts_block();
    let has_literal_step = stride.is_none_or(|it| ast::expressions(it).all(is_literal));
    if !has_literal_step && (has_temporaries(ambiguous.test) || has_temporaries(ambiguous.step)) {
        return None;
    }
    let step = rewrite.style.assignment(
        ast::counter(start)?.text(),
        &expression_text(document, ambiguous.step.procedure, value),
    );
    let (open, close) = if Element::from(&statement).child(Kind::OpenParen).is_some() {
        ("", "")
    } else {
        ("(", ")")
    };
    let old = TextRange::new(start.range().end(), stride.unwrap_or(bound).range().end());
    let new = format!("; {}; {step}{close}", block_text(document, ambiguous.test));
    // An inner counter is `i#2` in facts, and plain `i` in code.
    let full_name = document.program().names.of(ambiguous.counter);
    rewrite.edit(Edit::insert(start.range().start(), open));
    rewrite.edit(Edit::replace(
        old,
        new.replace(full_name.as_str(), ast::counter(start)?.text()) + &rewrite.comments_after(old),
    ));
    rewrite.trusts_new_names = true;
    rewrite.finish().ok()
}

fn is_literal(value: Element) -> bool {
    value
        .tokens()
        .all(|token| matches!(token.kind(), Kind::Number | Kind::Minus))
}

/// `last := b; for round := a to last do (i := round; …)`, or the half of it that is needed
fn fixed_on_entry(document: &Document, ambiguous: &AmbiguousLoop) -> Option<Edits> {
    let mut rewrite = Rewrite::new(document);
    let statement = rewrite.statement(ambiguous.test)?;
    let Statement::Loop {
        form: LoopForm::Counted { start, bound, stride },
        body,
    } = Statement::cast((&statement).into())?
    else {
        return None;
    };
    for (part, stem) in [(Some(bound), "last"), (stride, "stride")] {
        let value = part.and_then(|part| ast::expressions(part).next());
        if let Some(value) = value.filter(|&it| ambiguous.changes_bound && !is_literal(it)) {
            let name = rewrite.fresh_variable(ambiguous.test.procedure, stem);
            rewrite.insert_before(
                &statement,
                NewCode::simple(rewrite.style.assignment(&name, &document.code_in(value.range()))),
            );
            rewrite.edit(Edit::replace(value.range(), name));
        }
    }
    if ambiguous.changes_counter {
        let (counter, first) = (ast::counter(start)?, *statements_of(body).first()?);
        let first = statement
            .descendants()
            .find(|it| it.text_range() == first.range() && it.kind() == first.kind())?;
        let name = rewrite.fresh_variable(ambiguous.test.procedure, "round");
        rewrite.insert_before(&first, NewCode::simple(rewrite.style.assignment(counter.text(), &name)));
        rewrite.edit(Edit::replace(counter.range(), name));
    }
    rewrite.finish().ok()
}
