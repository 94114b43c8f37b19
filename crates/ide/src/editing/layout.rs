//! Turns the changed statements of each sequence into text edits, with the right indentation and `;`. It writes `skip`
//! where a body would become empty. It puts brackets around a body whose end is not marked, if the new statements would
//! otherwise fall outside it.
//!
//! ```text
//! if c then x := 1      with `y := 2` inserted      ⇒      if c then (y := 2; x := 1)
//! ```

use base::text::{Edit, TextRange, TextSize, indentation, is_blank, line_end, line_start, offset, span, width};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use syntax::ast::{self, Statement};
use syntax::{Element, Kind, Label, Semicolons, SyntaxNode};

use super::{NewCode, Rewrite, StatementChange, comments, removal, with_brackets, with_labels};

pub(super) fn edits(rewrite: &Rewrite, is_cautious: bool) -> Vec<Edit> {
    let sequence_of = |change: &StatementChange| with_labels(&change.statement).parent();
    let by_sequence = rewrite
        .changes
        .values()
        .filter(|change| change.replacement.is_some() || !change.before.is_empty() || !change.after.is_empty())
        .filter_map(|change| Some((sequence_of(change)?, change)))
        .into_group_map();
    // Where two bodies end at one place, the inner one has to be closed first.
    let inner_first = by_sequence
        .into_iter()
        .sorted_by_key(|(it, _)| (it.text_range().len(), it.text_range().start()));
    inner_first
        .flat_map(|(sequence, changes)| SequenceEditor::new(rewrite, &sequence, is_cautious).edits(changes))
        .collect()
}

struct SequenceEditor<'a> {
    rewrite: &'a Rewrite<'a>,
    text: &'a str,
    node: &'a SyntaxNode,
    statements: Vec<TextRange>,
    is_cautious: bool,
}

impl<'a> SequenceEditor<'a> {
    fn new(rewrite: &'a Rewrite, node: &'a SyntaxNode, is_cautious: bool) -> Self {
        let statements = Element::from(node)
            .children()
            .filter(|&child| Statement::cast(child).is_some());
        let statements = statements.map(Element::range).collect();
        Self {
            rewrite,
            text: rewrite.document.text(),
            node,
            statements,
            is_cautious,
        }
    }

    fn edits(&self, mut changes: Vec<&StatementChange>) -> Vec<Edit> {
        changes.sort_by_key(|change| change.statement.text_range().start());
        let (mut removed, mut changed): (Vec<_>, Vec<_>) =
            changes.into_iter().partition(|change| self.leaves_no_skip(change));
        if removed.len() == self.statements.len() {
            changed.push(removed.remove(0));
        }
        let added = |change: &&StatementChange| {
            change.before.statements
                + change.after.statements
                + change.replacement.as_ref().map_or(1, |code| code.statements.max(1))
                - 1
        };
        let is_on_header_line =
            |change: &&StatementChange| !self.starts_line(with_labels(&change.statement).text_range().start());
        let has_lines = |change: &&StatementChange| change.replacement.as_ref().is_some_and(NewCode::has_several_lines);
        let outgrows = |change| {
            (added(change) > 0 || has_lines(change)) && (self.statements.len() == 1 || is_on_header_line(change))
        };
        let needs_group = self.is_open_body() && (self.is_cautious || changed.iter().any(outgrows));
        let breaks_line = changed
            .iter()
            .any(|change| has_lines(change) && is_on_header_line(change) && needs_group);

        let (opening, closing) = needs_group.then(|| self.group(breaks_line)).flatten().unzip();
        let mut edits = Vec::from_iter(opening);
        for change in changed.iter() {
            self.write(change, breaks_line, &mut edits);
        }
        let removed: FxHashSet<_> = removed
            .iter()
            .map(|change| with_labels(&change.statement).text_range())
            .collect();
        edits.extend(removal::edits(self.rewrite, self.node, &self.statements, |range| {
            removed.contains(&range)
        }));
        edits.extend(closing);
        edits
    }

    /// Whether the statement goes without a trace. It leaves `skip` behind if a label needs a statement.
    fn leaves_no_skip(&self, change: &StatementChange) -> bool {
        let is_removed = change.before.is_empty()
            && change.after.is_empty()
            && change.replacement.as_ref().is_some_and(NewCode::is_empty);
        let mut wrappers = change
            .statement
            .ancestors()
            .skip(1)
            .take_while(|node| matches!(node.kind(), Kind::Labelled | Kind::Bracketed));
        let is_needed = |label: Element| {
            matches!(Label::new(label.text()), Label::Name(_)) || self.rewrite.has_jump_target(label.range())
        };
        is_removed && !self.is_cautious && !wrappers.any(|node| ast::labels((&node).into()).into_iter().any(is_needed))
    }

    fn is_open_body(&self) -> bool {
        let is_owner =
            |node: &SyntaxNode| matches!(node.kind(), Kind::Branch | Kind::Loop | Kind::Scope | Kind::Procedure);
        let Some(mut owner) = self.node.parent().filter(is_owner) else {
            return false;
        };
        // In a chain of `elif`s, the closer belongs to the first `if`.
        while Element::from(&owner).child(Kind::ElseIf).is_some()
            && let Some(earlier) = owner.parent().and_then(|body| body.parent())
        {
            owner = earlier;
        }
        Element::from(&owner)
            .children()
            .last()
            .is_some_and(|last| last.kind() == Kind::Body)
    }

    fn starts_line(&self, at: TextSize) -> bool {
        self.text[..at.into()]
            .chars()
            .rev()
            .find(|&c| !is_blank(c) || c == '\n' || c == '\r')
            .is_none_or(is_blank)
    }

    /// The edits that open and close a group around the whole body.
    fn group(&self, breaks_line: bool) -> Option<(Edit, Edit)> {
        let style = &self.rewrite.style;
        let (open, close) = style.group();
        let (start, mut end) = (self.statements.first()?.start(), self.statements.last()?.end());
        let semicolon = removal::semicolon_after(self.rewrite, end);
        if style.semicolons == Semicolons::AfterEach && close != ")" {
            end = semicolon.map_or(end, TextRange::end);
        }
        let mut before = std::iter::successors(self.node.prev_sibling_or_token(), |it| it.prev_sibling_or_token());
        let header_end = before.find(|it| !it.kind().is_trivia())?.text_range().end();
        let (newline, margin) = (style.newline, indentation(self.text, header_end.into()));
        let pad = if close == ")" { "" } else { " " };
        let on_own_line = Edit::insert(end, format!("{newline}{margin}{close}"));
        Some(match (self.starts_line(start), breaks_line) {
            (true, _) => (Edit::insert(header_end, format!(" {open}")), on_own_line),
            (false, true) => (
                Edit::insert(start, format!("{open}{newline}{margin}{}", style.indent)),
                on_own_line,
            ),
            (false, false) => (
                Edit::insert(start, format!("{open}{pad}")),
                Edit::insert(end, format!("{pad}{close}")),
            ),
        })
    }

    /// Adds the edits for one statement. `breaks_line` is set if its body moves from the header's line to its own.
    fn write(&self, change: &StatementChange, breaks_line: bool, edits: &mut Vec<Edit>) {
        let style = &self.rewrite.style;
        let (core, bracketed) = (
            change.statement.text_range(),
            with_brackets(&change.statement).text_range(),
        );
        let whole_start = with_labels(&change.statement).text_range().start();
        let mut margin = indentation(self.text, whole_start.into()).to_owned();
        let is_on_own_line = self.starts_line(whole_start) || self.starts_line(bracketed.start());
        if is_on_own_line {
            // New lines start below the statement, not below its label.
            let start = usize::from(bracketed.start());
            margin = indentation(self.text, start).to_owned();
            let label_width = width(&self.text[line_start(self.text, start)..start]) - width(&margin);
            margin.push_str(&" ".repeat(label_width as usize));
        } else if breaks_line {
            margin.push_str(&style.indent);
        }
        let line_break = format!("{}{margin}", style.newline);
        let indented = |text: &str| {
            text.replace('\n', &line_break)
                .replace(&line_break.repeat(2), &format!("{}{line_break}", style.newline))
        };
        let separator = |statement: &str, tail: &str| match is_on_own_line || breaks_line || !tail.is_empty() {
            true if statement.ends_with('}') && style.is_c_like => indented(tail) + &line_break,
            true => format!("{}{}{line_break}", style.line_separator(), indented(tail)),
            false => "; ".to_owned(),
        };
        // The last fragment is left without its separator and its tail.
        let lay_out = |code: &NewCode| {
            let mut text = String::new();
            for (index, fragment) in code.fragments.iter().enumerate() {
                text += &indented(&fragment.text);
                if index + 1 < code.fragments.len() {
                    text += &separator(&fragment.text, &fragment.tail);
                }
            }
            text
        };
        if let Some(last) = change.before.fragments.last() {
            edits.push(Edit::insert(
                bracketed.start(),
                lay_out(&change.before) + &separator(&last.text, &last.tail),
            ));
        }
        if !change.after.is_empty() {
            edits.push(Edit::insert(
                bracketed.end(),
                separator(&self.text[bracketed], "") + &lay_out(&change.after),
            ));
        }
        let Some(code) = &change.replacement else { return };
        let code = if code.is_empty() { &NewCode::skip(style) } else { code };
        let keeps_brackets =
            code.statements == 1 && code.outline.len() <= 1 && !code.has_several_lines() && code.kept.is_none();
        let range = if keeps_brackets { core } else { bracketed };
        let labels = ast::labels((&with_brackets(&change.statement)).into())
            .first()
            .filter(|label| range != core && self.rewrite.has_jump_target(label.range()))
            .map_or_else(String::new, |label| format!("{}: ", Label::new(label.text())));
        let comments = comments::to_keep(self.rewrite, range, code.kept, &line_break);
        let new = format!("{comments}{labels}{}", lay_out(code));
        let ends_in_brace = new.ends_with('}') && style.is_c_like && self.text[range.end().into()..].starts_with(';');
        let needs_semicolon = !new.ends_with('}') && self.needs_new_semicolon(range);
        let range = TextRange::new(range.start(), range.end() + offset(usize::from(ends_in_brace)));
        edits.push(Edit::replace(range, if needs_semicolon { new + ";" } else { new }));
        if let Some(last) = code.fragments.last().filter(|last| !last.tail.is_empty()) {
            edits.push(self.tail_after(range.end(), indented(&last.tail), code.kept, &line_break));
        }
    }

    /// Puts the comments that end the new code after its `;`, in the place of any that it has copied from there.
    fn tail_after(&self, end: TextSize, tail: String, kept: Option<TextRange>, line_break: &str) -> Edit {
        let (start, old_end) = (usize::from(end), kept.map_or(end, |kept| kept.end().max(end)));
        let semicolon = self.text[start..].strip_prefix(';').map_or("", |_| ";");
        let end = usize::from(old_end).max(start + semicolon.len());
        let rest = self.text[end..line_end(self.text, end)].trim_start_matches(is_blank);
        let line_break = if rest.is_empty() { "" } else { line_break };
        Edit::replace(
            span(start, line_end(self.text, end) - rest.len()),
            format!("{semicolon}{tail}{line_break}"),
        )
    }

    /// After a closer the `;` may be left out, but not after the statement that replaces it.
    fn needs_new_semicolon(&self, replaced: TextRange) -> bool {
        let next = self
            .statements
            .get(self.statements.partition_point(|it| it.start() < replaced.end()));
        let is_wanted = match self.rewrite.style.semicolons {
            Semicolons::AfterEach => true,
            Semicolons::Between => next.is_some(),
            Semicolons::Rare => next.is_some_and(|next| !self.starts_line(next.start())),
        };
        let had_closer = self.text[replaced].ends_with(|c: char| c == '}' || c.is_alphabetic());
        let is_compound = self
            .rewrite
            .tree
            .covering_element(replaced)
            .ancestors()
            .next()
            .is_some_and(|it| matches!(it.kind(), Kind::Branch | Kind::Loop | Kind::Scope));
        is_wanted && had_closer && is_compound && removal::semicolon_after(self.rewrite, replaced.end()).is_none()
    }
}
