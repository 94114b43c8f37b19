//! Turns changes to statements (remove, replace, insert) into text edits in the style of the file.
//!
//! A fix records its changes in a `Rewrite`, and `finish` lays them out. In WHILE, removing a line or adding one can
//! move other statements into or out of a body:
//!
//! ```text
//! while b do x := 1; y := 2        without the text `x := 1;`, the loop would take in `y := 2`
//! ```
//!
//! So the new text is parsed again, and is accepted only if its statements nest as intended (`outline`), its names mean
//! what they did (`meanings`) and its comments are still there (`comments`). If the tidy edit fails that check, a
//! cautious one is tried, which leaves `skip` behind and puts bodies in groups.
//!
//! A *group* is statements in `( )`, `{ }` or `begin … end`. A body is *open* if nothing marks its end, as above.

mod code;
mod comments;
mod expressions;
mod layout;
mod meanings;
mod names;
mod outline;
mod removal;

use base::text::{Edit, Edits, TextRange, TextSize, indentation, is_blank, offset, width};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::ir::{Point, ProcId};
use syntax::ast::Statement;
use syntax::settings::MARKER;
use syntax::{Element, Kind, Style, SyntaxNode};

pub(crate) use code::NewCode;
pub(crate) use comments::{comment_above, remove_comment};
pub(crate) use expressions::Replacement;
pub(crate) use meanings::{Pairing, all_occurrences, hidden_name};
pub(crate) use outline::outline;

use crate::ambiguities;
use crate::db::Document;
use crate::errors::errors;

/// The code that is to go before one statement, in its place and after it.
struct StatementChange {
    /// Without the labels before it or around it.
    statement: SyntaxNode,
    before: NewCode,
    replacement: Option<NewCode>,
    after: NewCode,
}

/// Collects changes to one document.
pub(crate) struct Rewrite<'a> {
    pub document: &'a Document,
    pub style: Style<'a>,
    pub tree: SyntaxNode,
    changes: FxHashMap<TextRange, StatementChange>,
    /// Edits inside statements.
    edits: Vec<Edit>,
    names: names::FreshNames<'a>,
    dropped_comments: FxHashSet<TextRange>,
    /// Set this if the names in the new code are known to mean the right variables, although an inner declaration
    /// elsewhere has the same name.
    pub trusts_new_names: bool,
}

pub(crate) const UNSAFE_LAYOUT: &str = "the change would alter which statements belong to which body";

impl<'a> Rewrite<'a> {
    pub fn new(document: &'a Document) -> Self {
        let style = Style::of(document.text(), document.parse());
        Self {
            document,
            style,
            tree: document.parse().tree(),
            changes: FxHashMap::default(),
            edits: Vec::new(),
            names: Default::default(),
            dropped_comments: FxHashSet::default(),
            trusts_new_names: false,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.changes.is_empty() && self.edits.is_empty()
    }

    /// The statement that a block belongs to. For a test, or any part of a header, that is the whole branch or loop.
    pub fn statement(&self, block: impl Into<Point>) -> Option<SyntaxNode> {
        let range = self.document.range_of(block);
        // An implied block, such as the step of a `for`, has an empty range right after the text that implies it.
        let range = if range.is_empty() {
            self.last_token_before(range.start())
        } else {
            range
        };
        let covering = self.tree.covering_element(range);
        let is_statement = |node: &SyntaxNode| {
            let is_in_header = node
                .parent()
                .is_some_and(|it| matches!(it.kind(), Kind::Clause | Kind::Loop));
            !matches!(node.kind(), Kind::Bracketed | Kind::Body | Kind::File)
                && !is_in_header
                && Statement::cast(node.into()).is_some()
        };
        covering.ancestors().find(is_statement)
    }

    fn last_token_before(&self, at: TextSize) -> TextRange {
        let before = |at: TextSize| crate::cursor::token_at(&self.tree, at.checked_sub(offset(1))?);
        let mut earlier = std::iter::successors(before(at), |token| before(token.text_range().start()));
        earlier
            .find(|token| !token.kind().is_trivia())
            .map_or(TextRange::empty(at), |token| token.text_range())
    }

    /// The first statement of a procedure that runs: that of its first block, or the construct that starts with it.
    pub fn first_statement(&self, procedure: ProcId) -> Option<SyntaxNode> {
        let mut statements = self.document.program()[procedure]
            .blocks()
            .filter_map(|block| self.statement(block));
        let first = statements.find(|it| it.parent().is_some_and(|parent| parent.kind() != Kind::Procedure))?;
        let around = first
            .ancestors()
            .filter(|node| matches!(node.kind(), Kind::Loop | Kind::Scope));
        around.last().or(Some(first))
    }

    /// A change inside a statement.
    pub fn edit(&mut self, edit: Edit) {
        self.edits.push(edit);
    }

    fn change_at(&mut self, statement: &SyntaxNode) -> &mut StatementChange {
        let new = || StatementChange {
            statement: statement.clone(),
            before: NewCode::default(),
            replacement: None,
            after: NewCode::default(),
        };
        self.changes.entry(statement.text_range()).or_insert_with(new)
    }

    pub fn remove(&mut self, statement: &SyntaxNode) {
        self.replace(statement, NewCode::default());
    }

    /// A jump to the statement's label goes to the start of the new code.
    pub fn replace(&mut self, statement: &SyntaxNode, code: NewCode) {
        self.change_at(statement).replacement = Some(code);
    }

    /// A jump to a label before the statement goes to the new code.
    pub fn insert_before(&mut self, statement: &SyntaxNode, code: NewCode) {
        self.change_at(statement).before.append(code);
    }

    pub fn insert_after(&mut self, statement: &SyntaxNode, code: NewCode) {
        self.change_at(statement).after.append(code);
    }

    /// Inserts code that a jump to the statement does not run.
    pub fn insert_before_labels(&mut self, statement: &SyntaxNode, code: NewCode) {
        self.insert_before(&with_labels(statement), code);
    }

    /// The edits, or why they cannot be made.
    pub fn finish(mut self) -> Result<Edits, String> {
        self.declare_fresh_variables();
        if self.is_empty() {
            return Ok(Edits::default());
        }
        self.drop_comments_of_removed_blocks();
        let edits = self.attempt(false).or_else(|_| self.attempt(true))?;
        // If the new code ends in an open body, it may be ambiguous whether the next statement belongs to that.
        if self.has_open_end() && self.adds_note(&edits) {
            for code in self
                .changes
                .values_mut()
                .filter_map(|change| change.replacement.as_mut())
            {
                code.close_open_ends(&self.style);
            }
            let closed = self.attempt(false).or_else(|_| self.attempt(true));
            return Ok(closed.unwrap_or(edits));
        }
        Ok(edits)
    }

    fn attempt(&self, is_cautious: bool) -> Result<Edits, String> {
        self.verified(
            layout::edits(self, is_cautious)
                .into_iter()
                .chain(self.edits.iter().cloned())
                .collect(),
        )
    }

    fn has_open_end(&self) -> bool {
        self.changes
            .values()
            .any(|change| change.replacement.as_ref().is_some_and(NewCode::has_open_end))
    }

    fn adds_note(&self, edits: &Edits) -> bool {
        let old = self.document;
        old.with_text(edits.apply(old.text())).parse().ambiguities.len() > old.parse().ambiguities.len()
    }

    /// The edits, with those that keep `while:` comments right, or why the new text is not what was intended.
    fn verified(&self, mut edits: Edits) -> Result<Edits, String> {
        let old = self.document;
        let mut new = old.with_text(edits.apply(old.text()));
        if !self.trusts_new_names {
            meanings::check_new_names(old, &edits, &new)?;
        }
        let is_faithful = outline::is_as_intended(old.parse(), &self.changes, new.parse())
            && comments::are_intact(old, self.dropped_comments.len(), &new)
            && errors(&new).len() <= errors(old).len()
            && new.runs_main() == old.runs_main();
        if !is_faithful {
            return Err(UNSAFE_LAYOUT.to_owned());
        }
        if old.program().prints_state && self.has_fresh_variables() {
            return Err("the program prints all its variables, and would print the new ones too".to_owned());
        }
        if meanings::moves_a_check(old, &new) {
            return Err("an `inv` or an `ensures` would then be checked at another place".to_owned());
        }
        if old.program().has_output && !new.program().has_output {
            return Err("with no output statement left, the program would show its variables instead".to_owned());
        }
        if let Some((setting, value)) = meanings::setting_for_locals(old, &new) {
            // If it is ambiguous which variables are local, the author has to choose.
            if let Some(ambiguous) = ambiguities::ambiguous_scope(old) {
                return Err(ambiguities::depends_on_note(old, ambiguous.call));
            }
            edits = [setting_at_top(&self.style, setting, value)]
                .into_iter()
                .chain(edits)
                .collect();
            new = old.with_text(edits.apply(old.text()));
        }
        meanings::check_old_names(old, &edits, &new)?;

        let of_comments = self.update_comments(&edits.shift(), &new);
        if of_comments.is_empty() {
            return Ok(edits);
        }
        let updated = new.with_text(of_comments.apply(new.text()));
        if outline(updated.parse().root()) != outline(new.parse().root()) {
            return Err(UNSAFE_LAYOUT.to_owned());
        }
        Ok(Edits::between(old.text(), updated.text()))
    }

    /// The comments in a range whose code is replaced, as text to put after the replacement.
    pub fn comments_after(&self, range: TextRange) -> String {
        let margin = indentation(self.document.text(), range.start().into());
        let comments = comments::to_keep(self, range, None, &format!("{}{margin}", self.style.newline));
        if comments.is_empty() {
            comments
        } else {
            format!(" {}", comments.strip_suffix(' ').unwrap_or(&comments))
        }
    }

    /// Whether a jump goes to one of the labels in the range.
    pub fn has_jump_target(&self, range: TextRange) -> bool {
        let located = self.document.procedure_at(range.start());
        let labels = &located.map.labels;
        let first = labels.partition_point(|label| located.in_file(label.range).start() < range.start());
        let mut inside = labels[first..]
            .iter()
            .take_while(|label| range.contains_range(located.in_file(label.range)));
        inside.any(|label| label.is_target)
    }
}

/// A new `while:` comment on the first line.
pub(crate) fn setting_at_top(style: &Style, name: &str, value: &str) -> Edit {
    Edit::insert(
        TextSize::default(),
        format!("{} {MARKER} {name} = {value}{}", style.line_comment, style.newline),
    )
}

/// The statement with the brackets of its label, if it has any.
pub(crate) fn with_brackets(statement: &SyntaxNode) -> SyntaxNode {
    outermost(statement, &[Kind::Bracketed])
}

/// The statement with all its labels, which is the node that its sequence holds.
pub(crate) fn with_labels(statement: &SyntaxNode) -> SyntaxNode {
    outermost(statement, &[Kind::Bracketed, Kind::Labelled])
}

fn outermost(statement: &SyntaxNode, wrappers: &[Kind]) -> SyntaxNode {
    statement
        .ancestors()
        .skip(1)
        .take_while(|node| wrappers.contains(&node.kind()))
        .last()
        .unwrap_or(statement.clone())
}

/// The statements of a body. Of a body that is one group, those of the group.
pub(crate) fn statements_of(body: Element<'_>) -> Vec<Element<'_>> {
    let statements: Vec<_> = body
        .children()
        .filter(|&child| Statement::cast(child).is_some())
        .collect();
    match statements[..] {
        [only] if only.kind() == Kind::Group => only.child(Kind::Body).map(statements_of).unwrap_or_default(),
        _ => statements,
    }
}

/// All that lies between the opener of a body and its closer, with the comments before and after its statements.
/// An open body has the comments that end its last line or are indented like it.
pub(crate) fn inside_of(document: &Document, body: &SyntaxNode) -> TextRange {
    let only = body
        .children()
        .exactly_one()
        .ok()
        .filter(|only| only.kind() == Kind::Group);
    if let Some(inner) = only.and_then(|group| group.children().find(|child| child.kind() == Kind::Body)) {
        return inside_of(document, &inner);
    }
    let (text, own) = (document.text(), body.text_range());
    let mut before = std::iter::successors(body.prev_sibling_or_token(), |it| it.prev_sibling_or_token());
    let start = before
        .find(|it| !it.kind().is_trivia())
        .map_or(own.start(), |opener| opener.text_range().end());
    let mut after = std::iter::successors(body.next_sibling_or_token(), |it| it.next_sibling_or_token());
    if let Some(closer) = after
        .find(|it| !it.kind().is_trivia())
        .filter(|it| it.kind() != Kind::Else)
    {
        return TextRange::new(start, closer.text_range().start());
    }
    let depth_of = |at: TextSize| width(indentation(text, at.into()));
    let header_depth = depth_of(start);
    let mut end = own.end();
    for &comment in document.comments_in(TextRange::new(end, TextSize::of(text))) {
        let is_next = text[TextRange::new(end, comment.start())]
            .chars()
            .all(|it| is_blank(it) || it == ';');
        if !is_next || depth_of(comment.start()) <= header_depth {
            break;
        }
        end = comment.end();
    }
    TextRange::new(start, end)
}

/// Makes as many of the changes as it can. If `make` refuses all of them together, bisection finds batches that it
/// accepts. If it refuses those together too, the result is the first batch.
pub(crate) fn as_many_as_possible<T>(changes: &[T], make: &MakeEdits<T>) -> Option<Edits> {
    let (all, mut safe) = (Vec::from_iter(changes), Vec::new());
    find_safe(&all, make, &mut safe);
    if safe.len() > 1
        && let Ok(edits) = make(&Vec::from_iter(
            safe.iter().flat_map(|batch| batch.changes.iter().copied()),
        ))
    {
        return Some(edits);
    }
    safe.into_iter().next().map(|batch| batch.edits)
}

type MakeEdits<'m, T> = dyn Fn(&[&T]) -> Result<Edits, String> + 'm;

/// Some changes that can be made together.
struct Batch<'a, T> {
    changes: &'a [&'a T],
    edits: Edits,
}

fn find_safe<'a, T>(changes: &'a [&'a T], make: &MakeEdits<T>, safe: &mut Vec<Batch<'a, T>>) {
    match make(changes) {
        Ok(edits) if !edits.is_empty() => safe.push(Batch { changes, edits }),
        Err(_) if changes.len() > 1 => {
            let (front, back) = changes.split_at(changes.len() / 2);
            find_safe(front, make, safe);
            find_safe(back, make, safe);
        }
        _ => {}
    }
}
