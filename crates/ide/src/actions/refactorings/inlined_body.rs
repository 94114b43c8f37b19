//! Prepares a procedure's body to stand in the place of a call.
//!
//! Locals and labels get new names, declarations become assignments, and `return e` becomes an assignment and a jump to
//! the end. The procedure is copied into a document of its own, so that a `Rewrite` can make and check these changes.

use base::text::{Edit, Edits, TextRange, indentation, line_start, one_line, width};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use semantics::ir::Call;
use smol_str::SmolStr;
use syntax::settings::{LocalsSetting, Settings};
use syntax::{Element, Kind, Label, SyntaxNode, ast};

use crate::db::Document;
use crate::editing::{NewCode, Rewrite, UNSAFE_LAYOUT, inside_of, outline, statements_of, with_brackets, with_labels};

/// Rewrites a copy of the procedure on its own, and takes the statements of the result. `return e` assigns `returned`.
pub(super) fn renamed_body(
    outer: &mut Rewrite,
    call: &Call,
    renamed: &FxHashMap<SmolStr, String>,
    returned: &str,
) -> Result<NewCode, String> {
    let (document, range) = (outer.document, outer.document.located(call.callee).range);
    let text = document.text();
    let margin = indentation(text, range.start().into());
    // With a fixed rule for locals, the copy needs no `while:` comment to keep one.
    let flags = Settings {
        locals: Some(LocalsSetting::All),
        spellings: document.parse().spellings.clone(),
        ..Settings::default()
    };
    let alone = document.with_flags(format!("{margin}{}", &text[range]), flags);
    let mut rewrite = Rewrite::new(&alone);
    let procedure = rewrite.tree.first_child().ok_or(UNSAFE_LAYOUT)?;
    let original = outer.tree.covering_element(range).into_node().ok_or(UNSAFE_LAYOUT)?;
    if let Some(value) = ast::defining_expression((&original).into()) {
        let inside_braces = value
            .child(Kind::OpenBrace)
            .and_then(|_| ast::expressions(value).next());
        let value = with_new_names(document, inside_braces.unwrap_or(value), renamed);
        return Ok(NewCode::simple(outer.style.assignment(returned, &value)));
    }
    if outline((&procedure).into()) != outline((&original).into()) || !alone.parse().errors.is_empty() {
        return Err(UNSAFE_LAYOUT.to_owned());
    }
    let body = procedure
        .children()
        .find(|child| child.kind() == Kind::Body)
        .ok_or(UNSAFE_LAYOUT)?;
    if procedure
        .children()
        .any(|child| child.kind() == Kind::Tag && rewrite.has_jump_target(child.text_range()))
    {
        return Err("a `goto` leads to the label of its start or its end".to_owned());
    }
    Copier {
        outer,
        rewrite: &mut rewrite,
        renamed,
        returned,
        labels: FxHashMap::default(),
        end: None,
    }
    .of(&body)?;

    let result = alone.with_text(rewrite.finish()?.apply(alone.text()));
    let procedure = result.parse().tree().first_child().ok_or(UNSAFE_LAYOUT)?;
    let body = procedure
        .children()
        .find(|child| child.kind() == Kind::Body)
        .ok_or(UNSAFE_LAYOUT)?;
    // The comments of a body that is empty still need a statement to stand at.
    if statements_of((&body).into()).is_empty() && !result.comments_in(inside_of(&result, &body)).is_empty() {
        let comments = result
            .comments_in(inside_of(&result, &body))
            .iter()
            .map(|&it| &result.text()[it]);
        return Ok(NewCode::new(
            comments.chain([&*outer.style.word(Kind::Skip)]).join("\n"),
            1,
            String::new(),
        ));
    }
    Ok(NewCode::copy(&result, &body))
}

/// Gives the copy new names, no declarations, its own labels and no `return`.
struct Copier<'r, 'a, 'b> {
    outer: &'r mut Rewrite<'a>,
    rewrite: &'r mut Rewrite<'b>,
    renamed: &'r FxHashMap<SmolStr, String>,
    returned: &'r str,
    labels: FxHashMap<Label, String>,
    /// The label after the last statement, once a `return` needs it.
    end: Option<String>,
}

impl Copier<'_, '_, '_> {
    fn of(&mut self, body: &SyntaxNode) -> Result<(), String> {
        let last = statements_of(body.into()).last().map(|statement| statement.range());
        for node in body.descendants() {
            match node.kind() {
                Kind::Declaration if is_rewritten(&node) => self.declaration(&node),
                Kind::Declaration => self.declaration_in_header(&node),
                Kind::Labelled => self.prefix_label(&node),
                Kind::Bracketed => self.bracket_label(&node)?,
                Kind::Jump => self.jump(&node, Some(with_labels(&node).text_range()) == last),
                _ => {}
            }
            let names = Element::from(&node)
                .children()
                .filter(|child| child.kind() == Kind::Name);
            if !node.ancestors().any(|around| is_rewritten(&around)) {
                for name in names {
                    if let Some(new) = self.renamed.get(name.text()) {
                        self.rewrite.edit(Edit::replace(name.range(), new));
                    }
                }
            }
        }
        if let Some((end, last)) = self.end.take().zip(last) {
            let last = body
                .descendants()
                .find(|node| node.text_range() == last && node.kind() != Kind::Body)
                .ok_or(UNSAFE_LAYOUT)?;
            let skip = self.outer.style.word(Kind::Skip);
            self.rewrite
                .insert_after(&last, NewCode::new(format!("{end}:\n{skip}"), 1, String::new()));
        }
        Ok(())
    }

    fn label(&mut self, written: &str) -> String {
        let label = Label::new(written);
        let stem = if let Label::Name(name) = &label {
            name.to_string()
        } else {
            "l".to_owned()
        };
        self.labels
            .entry(label)
            .or_insert_with(|| self.outer.fresh_name(&stem))
            .clone()
    }

    fn renamed(&self, value: Element) -> String {
        with_new_names(self.rewrite.document, value, self.renamed)
    }

    /// `for (int i = 0; …)` becomes `for (i1 = 0; …)`. A `let` stays.
    fn declaration_in_header(&mut self, declaration: &SyntaxNode) {
        let first = declaration
            .first_child()
            .filter(|_| declaration.parent().is_some_and(|it| it.kind() == Kind::Clause));
        if let Some(first) = first {
            let keywords = TextRange::new(declaration.text_range().start(), first.text_range().start());
            self.rewrite
                .edit(Edit::replace(keywords, self.rewrite.comments_after(keywords)));
        }
    }

    fn declaration(&mut self, declaration: &SyntaxNode) {
        let assignment = |it: ast::Declarator| {
            Some(NewCode::simple(
                self.outer
                    .style
                    .assignment(&self.renamed(it.name), &self.renamed(it.value?)),
            ))
        };
        let mut code: NewCode = ast::declarators(declaration.into()).filter_map(assignment).collect();
        // Its labels are rewritten on their own, and need a statement to stay on.
        if code.is_empty() && with_labels(declaration) != *declaration {
            code = NewCode::skip(&self.outer.style);
        }
        self.rewrite.replace(declaration, code);
    }

    fn jump(&mut self, jump: &SyntaxNode, is_last: bool) {
        match ast::Statement::cast(jump.into()) {
            Some(ast::Statement::Goto(label)) => {
                let new = self.label(label.text());
                self.rewrite.edit(Edit::replace(label.range(), new));
            }
            Some(ast::Statement::Return(Some(value))) => {
                let mut code = NewCode::simple(self.outer.style.assignment(self.returned, &self.renamed(value)));
                if !is_last {
                    code.append(NewCode::simple(self.jump_to_end()));
                }
                self.rewrite.replace(jump, code);
            }
            Some(ast::Statement::Return(None)) if is_last && with_labels(jump) == *jump => self.rewrite.remove(jump),
            Some(ast::Statement::Return(None)) => {
                let goto = self.jump_to_end();
                self.rewrite.edit(Edit::replace(jump.text_range(), goto));
            }
            _ => {}
        }
    }

    fn jump_to_end(&mut self) -> String {
        let end = self.end.get_or_insert_with(|| self.outer.fresh_name("exit"));
        format!("{} {end}", self.outer.style.word(Kind::Goto))
    }

    /// The label as it is written before a statement that starts at `at`, which has to keep its column.
    fn written_label(&mut self, label: Element, at: base::text::TextSize, statement: base::text::TextSize) -> String {
        let text = self.rewrite.document.text();
        let (start, margin) = (line_start(text, at.into()), indentation(text, at.into()));
        let starts_line = start + margin.len() == usize::from(at);
        let is_beside = line_start(text, statement.into()) == start;
        let padding = " ".repeat(if starts_line && is_beside {
            width(&text[start..statement.into()]) - width(margin)
        } else {
            0
        } as usize);
        match (self.rewrite.has_jump_target(label.range()), starts_line && is_beside) {
            (false, _) => padding,
            (true, true) => format!(
                "{}:{}{margin}{padding}",
                self.label(label.text()),
                self.rewrite.style.newline
            ),
            (true, false) => format!("{}:{}", self.label(label.text()), if is_beside { " " } else { "" }),
        }
    }

    fn prefix_label(&mut self, labelled: &SyntaxNode) {
        let Some((label, mark)) = Element::from(labelled).children().next_tuple() else {
            return;
        };
        let text = self.rewrite.document.text();
        let next =
            base::text::offset(text.len() - text[mark.range().end().into()..].trim_start_matches([' ', '\t']).len());
        let statement = Element::from(labelled)
            .children()
            .nth(2)
            .map_or(next, |it| it.range().start());
        let new = self.written_label(label, label.range().start(), statement);
        let old = TextRange::new(label.range().start(), next);
        self.rewrite
            .edit(Edit::replace(old, new + &self.rewrite.comments_after(old)));
    }

    /// Numbers have to stay unique, so brackets go, and a label that a jump needs moves before the statement.
    fn bracket_label(&mut self, bracketed: &SyntaxNode) -> Result<(), String> {
        let element = Element::from(bracketed);
        let inner = element.children().nth(1).ok_or(UNSAFE_LAYOUT)?;
        let is_test = inner.kind().is_expression();
        let labels = ast::labels(element);
        if labels
            .iter()
            .skip(1)
            .any(|label| self.rewrite.has_jump_target(label.range()))
        {
            return Err("a `goto` leads to the return label of a call".to_owned());
        }
        let statement = bracketed
            .ancestors()
            .find(|it| !is_test || matches!(it.kind(), Kind::Branch | Kind::Loop))
            .ok_or(UNSAFE_LAYOUT)?;
        let start = with_brackets(&statement).text_range().start();
        let label = labels
            .first()
            .map(|&label| self.written_label(label, start, start))
            .unwrap_or_default();
        self.rewrite.edit(Edit::insert(start, label));
        let needs_parentheses =
            is_test && (bracketed.parent() != Some(statement.clone()) || self.outer.style.is_c_like);
        let (open, close) = if needs_parentheses { ("(", ")") } else { ("", "") };
        for token in element
            .children()
            .filter(|&child| child.range() != inner.range())
            .flat_map(Element::tokens)
        {
            let is_own =
                |kind| token.kind() == kind && element.child(kind).is_some_and(|it| it.range() == token.range());
            let new = if is_own(Kind::OpenBracket) {
                open
            } else if is_own(Kind::CloseBracket) {
                close
            } else {
                ""
            };
            self.rewrite.edit(Edit::replace(token.range(), new));
        }
        Ok(())
    }
}

/// An expression or a name on one line, with the new names.
fn with_new_names(document: &Document, value: Element, renamed: &FxHashMap<SmolStr, String>) -> String {
    let in_value = |range: TextRange| range - value.range().start();
    let names = value.tokens().filter(|token| token.kind() == Kind::Name);
    let names = names.filter_map(|it| Some(Edit::replace(in_value(it.range()), renamed.get(it.text())?)));
    // The comments of the statement come before the new code.
    let comments = document
        .comments_in(value.range())
        .iter()
        .map(|&it| Edit::replace(in_value(it), " "));
    one_line(
        &names
            .chain(comments)
            .collect::<Edits>()
            .apply(&document.text()[value.range()]),
    )
}

/// Whether the copy has a new statement in the place of this one, which has its new names already.
fn is_rewritten(node: &SyntaxNode) -> bool {
    match ast::Statement::cast(node.into()) {
        Some(ast::Statement::Declaration) => !node
            .parent()
            .is_some_and(|it| matches!(it.kind(), Kind::Clause | Kind::Scope)),
        other => matches!(other, Some(ast::Statement::Return(Some(_)))),
    }
}
