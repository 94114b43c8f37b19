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
//! what they did (`meanings`, `specifications`) and its comments are still there (`comments`). If the tidy edit fails
//! that check, a cautious one is tried, which leaves `skip` behind and puts bodies in groups.
//!
//! A *group* is statements in `( )`, `{ }` or `begin … end`. A body is *open* if nothing marks its end, as above.

mod batches;
mod branches;
mod code;
mod comments;
mod expressions;
mod extents;
mod layout;
mod meanings;
mod names;
mod outline;
mod removal;
mod specifications;

use base::text::{Edit, Edits, TextRange, TextSize, indentation, offset};
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::hir::Placement;
use semantics::ir::{Block, Point, ProcId};
use syntax::ast::Statement;
use syntax::settings::MARKER;
use syntax::{AmbiguityKind, Kind, Style, SyntaxNode};

pub(crate) use batches::as_many_as_possible;
pub(crate) use code::NewCode;
pub(crate) use comments::{comment_above, remove_comment};
pub(crate) use expressions::Replacement;
pub(crate) use extents::{inside_of, statements_of, with_brackets, with_labels};
pub(crate) use meanings::{Pairing, all_occurrences, hidden_in, hidden_name};
pub(crate) use outline::outline;
pub(crate) use specifications::{check_at, procedures_of_formulas};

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
    /// The `else` that a branch gets.
    otherwise: NewCode,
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
    /// Set this for a slice, which may lose the output, the specifications and `main`.
    pub keeps_only_a_part: bool,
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
            keeps_only_a_part: false,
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

    /// The first statement of a procedure that runs: that of its first block after the precondition, or the construct
    /// that starts with it.
    pub fn first_statement(&self, procedure: ProcId) -> Option<SyntaxNode> {
        let is_code = |&block: &Block| {
            let check = check_at(self.document, block.into());
            check.is_none_or(|it| it.placement != Placement::Entry)
        };
        let mut statements = self.document.program()[procedure]
            .blocks()
            .filter(is_code)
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
            otherwise: NewCode::default(),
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

    /// For a branch that has no `else`, and one simple statement.
    pub fn add_else(&mut self, branch: &SyntaxNode, code: NewCode) {
        self.edits.extend(branches::new_else(self, branch, &code));
        self.change_at(branch).otherwise = code;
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
            && (new.runs_main() == old.runs_main() || self.keeps_only_a_part);
        if !is_faithful {
            return Err(UNSAFE_LAYOUT.to_owned());
        }
        if old.program().prints_state && self.has_fresh_variables() {
            return Err("the program prints all its variables, and would print the new ones too".to_owned());
        }
        if !self.keeps_only_a_part && specifications::are_moved(old, &edits, &new) {
            return Err("a specification would then be checked at another place".to_owned());
        }
        if misread_operators(&new) > misread_operators(old) {
            return Err("a `**` or a chain of comparisons would then be read in another way".to_owned());
        }
        if !self.keeps_only_a_part && old.program().has_output && !new.program().has_output {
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

/// `x ** t` is no power in a file with pointers, and `a < b < c` is no conjunction outside a formula. Each has a note.
fn misread_operators(document: &Document) -> usize {
    let notes = document.parse().ambiguities.iter();
    notes
        .filter(|note| matches!(note.kind, AmbiguityKind::Stars | AmbiguityKind::Comparisons))
        .count()
}

/// A new `while:` comment on the first line.
pub(crate) fn setting_at_top(style: &Style, name: &str, value: &str) -> Edit {
    Edit::insert(
        TextSize::default(),
        format!("{} {MARKER} {name} = {value}{}", style.line_comment, style.newline),
    )
}
