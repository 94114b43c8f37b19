//! Makes a proof outline. It walks the statements, and inserts the weakest precondition before each one and the
//! invariant at the end of each loop's body. Where simplifying changes a precondition, the simplified form comes first,
//! and then the one that substitution gives:
//!
//! ```text
//! { b <= 0 } => { 2 * b + 1 - 3 < 0 }
//! a := 2 * b + 1;
//! { a <= 2 } => { a - 3 < 0 }
//! b := a - 3
//! { b < 0 }
//! ```
//!
//! An assertion in braces has its meaning from where it stands, so none is put where it would take the place of an
//! invariant or come between an invariant and its loop.

use base::text::{Edit, Edits, TextRange, TextSize, indentation, is_blank, line_end, line_start, offset};
use semantics::hir::{Loop, LoopForm, Placement, ProcId, Statement, StatementId};
use syntax::{Kind, Style};
use verifier::{Mark, Precondition};

use crate::db::{Document, Located};

type Lookup<'a> = dyn FnMut(ProcId, Mark) -> Result<Option<Precondition>, String> + 'a;

pub(crate) fn edits(document: &Document, at: &mut Lookup) -> Result<Edits, String> {
    let (style, mut edits) = (Style::of(document.text(), document.parse()), Vec::new());
    for located in document.procedures() {
        let tree = located.tree;
        if tree.definition.is_none() && tree.checks().next().is_some() {
            let mut writer = OutlineWriter {
                document,
                located,
                style: &style,
                at,
                edits: &mut edits,
                has_assertion: false,
                last_formula: None,
            };
            writer.statement(tree.root)?;
        }
    }
    Ok(edits.into_iter().collect())
}

struct OutlineWriter<'a, 'b> {
    document: &'a Document,
    located: Located<'a>,
    style: &'a Style<'a>,
    at: &'a mut Lookup<'b>,
    edits: &'a mut Vec<Edit>,
    /// Whether the author has an assertion of the outline right before the current statement.
    has_assertion: bool,
    /// The text of a precondition or an invariant in braces that stands right before it.
    last_formula: Option<String>,
}

impl OutlineWriter<'_, '_> {
    fn statement(&mut self, id: StatementId) -> Result<(), String> {
        let tree = self.located.tree;
        match tree[id] {
            Statement::Sequence(ref all) | Statement::Group(ref all) => {
                all.iter().try_for_each(|&it| self.statement(it))
            }
            Statement::Check(check) if !check.is_block() || check.placement != Placement::InPlace => {
                let range = self.located.in_file(self.located.tree_map.term(check.condition));
                self.has_assertion |= check.is_in_braces && check.placement == Placement::InPlace;
                self.last_formula = check.is_in_braces.then(|| self.document.code_in(range));
                Ok(())
            }
            Statement::Procedure | Statement::Declare { value: None, .. } | Statement::DeclareArray { .. } => Ok(()),
            Statement::Labelled { statement: None, .. } => Ok(()),
            _ => self.code(id),
        }
    }

    fn code(&mut self, id: StatementId) -> Result<(), String> {
        let (tree, mut inner, mut start) = (self.located.tree, id, self.range(id).start());
        while let Statement::Labelled {
            statement: Some(labelled),
            ..
        } = tree[inner]
        {
            // A jump to a label has to find the assertion after it.
            if self.range(labelled).end() == self.range(inner).end() {
                start = self.range(labelled).start();
            }
            inner = labelled;
        }
        let is_in_place = |&it: &StatementId| {
            tree.check(it).is_some_and(|check| {
                it > inner || check.placement != Placement::NextLoop && check.placement != Placement::Entry
            })
        };
        let needs_assertion = match tree[inner] {
            Statement::Loop(repetition) => {
                let Loop {
                    invariants, variants, ..
                } = &tree[repetition];
                invariants.iter().chain(variants).all(is_in_place) && !self.has_braces_inside(&tree[repetition])
            }
            Statement::Sequence(_) | Statement::Group(_) | Statement::Check(_) if inner != id => {
                return self.statement(inner);
            }
            _ => true,
        };
        if needs_assertion && !self.has_assertion {
            self.insert_before(start, inner)?;
        }
        (self.has_assertion, self.last_formula) = (false, None);
        match tree[inner] {
            Statement::If { then, otherwise, .. } => {
                for body in [then].into_iter().chain(otherwise) {
                    self.body(body, false)?;
                }
                Ok(())
            }
            Statement::Loop(repetition) => {
                let repetition = &tree[repetition];
                // Before the step of a `for`, or the test of a `repeat`, the invariant need not hold.
                let is_plain = matches!(repetition.form, LoopForm::While(_));
                let has_keyword = repetition
                    .invariants
                    .iter()
                    .any(|&it| tree.check(it).is_some_and(|it| it.is_block()));
                self.body(
                    repetition.body,
                    !self.has_braces_inside(repetition) && (is_plain || !has_keyword),
                )
            }
            Statement::Let { body, .. } => self.body(body, false),
            _ => Ok(()),
        }
    }

    /// Whether the invariant is an assertion after the test or at the start of the body.
    fn has_braces_inside(&self, repetition: &Loop) -> bool {
        let mut checks = repetition
            .invariants
            .iter()
            .filter_map(|&it| self.located.tree.check(it));
        checks.any(|it| it.is_in_braces && matches!(it.placement, Placement::LoopHeader | Placement::EnclosingLoop))
    }

    fn body(&mut self, body: StatementId, ends_with_assertion: bool) -> Result<(), String> {
        let tree = self.located.tree;
        let Statement::Group(statements) = &tree[body] else {
            return self.statement(body);
        };
        let (Some(&first), Some(&last)) = (statements.first(), statements.last()) else {
            return Ok(());
        };
        // An `elif` is a whole body, and nothing can stand before it.
        let keyword = self
            .document
            .leaves_in(self.range(first))
            .iter()
            .find(|it| it.range.start() == self.range(first).start())
            .map(|it| it.kind);
        self.has_assertion = statements.len() == 1
            && matches!(tree[first], Statement::If { .. })
            && (keyword == Some(Kind::ElseIf) || !self.starts_line(self.range(first).start()));
        let needs_group = ends_with_assertion && self.is_open(body) && !self.starts_line(self.range(first).start());
        let (open, close) = self.style.group();
        if needs_group {
            self.edits
                .push(Edit::insert(self.range(first).start(), format!("{open} ")));
        }
        self.statement(body)?;
        if ends_with_assertion && !self.has_assertion {
            self.insert_after(last, body, needs_group)?;
        }
        if needs_group {
            self.edits
                .push(Edit::insert(self.range(last).end(), format!(" {close}")));
        }
        (self.has_assertion, self.last_formula) = (false, None);
        Ok(())
    }

    /// Whether neither a closer nor a bracket marks the end of the body.
    fn is_open(&self, body: StatementId) -> bool {
        let (range, tree) = (self.range(body), self.document.parse().tree());
        let node = tree
            .covering_element(range)
            .ancestors()
            .find(|it| it.kind() == Kind::Body);
        node.is_some_and(|node| {
            let is_group = node.children().all(|it| it.kind() == Kind::Group);
            !is_group
                && node
                    .parent()
                    .is_some_and(|owner| owner.text_range().end() == range.end())
        })
    }

    fn insert_before(&mut self, start: TextSize, statement: StatementId) -> Result<(), String> {
        let Some(pre) = (self.at)(self.located.id(), Mark::Before(statement))? else {
            return Ok(());
        };
        let is_known = |formula: &str| self.last_formula.as_deref() == Some(formula);
        let assertions = if is_known(&pre.formula) {
            return Ok(());
        } else if is_known(&pre.simplified) || pre.simplified == pre.formula {
            format!("{{ {} }}", pre.formula)
        } else {
            format!("{{ {} }} => {{ {} }}", pre.simplified, pre.formula)
        };
        self.edits
            .push(Edit::insert(start, assertions + &self.separator(start)));
        Ok(())
    }

    fn insert_after(&mut self, last: StatementId, body: StatementId, is_in_new_group: bool) -> Result<(), String> {
        let Some(post) = (self.at)(self.located.id(), Mark::After(body))? else {
            return Ok(());
        };
        let (text, range) = (self.document.text(), self.range(last));
        let mut end = range.end();
        if !is_in_new_group {
            let rest = &text[end.into()..line_end(text, end.into())];
            let comment = self.document.comments_in(TextRange::at(end, offset(rest.len()))).last();
            end += offset(usize::from(rest.starts_with(';')));
            end = comment
                .filter(|it| self.starts_line(range.start()) && text[TextRange::new(end, it.start())].trim().is_empty())
                .map_or(end, |it| it.end());
        }
        self.edits.push(Edit::insert(
            end,
            format!("{}{{ {} }}", self.separator(range.start()), post.formula),
        ));
        Ok(())
    }

    /// An assertion gets a line of its own if the statement that starts here has one.
    fn separator(&self, start: TextSize) -> String {
        if self.starts_line(start) {
            format!(
                "{}{}",
                self.style.newline,
                indentation(self.document.text(), start.into())
            )
        } else {
            " ".to_owned()
        }
    }

    fn starts_line(&self, at: TextSize) -> bool {
        let text = self.document.text();
        text[line_start(text, at.into())..at.into()].chars().all(is_blank)
    }

    fn range(&self, statement: StatementId) -> TextRange {
        self.located.statement(statement)
    }
}
