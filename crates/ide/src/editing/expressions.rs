//! Replaces an expression inside a statement, and adds or drops parentheses and spaces as the new text needs.
//!
//! ```text
//! x := 2 * (a + b)      with `t` for `a + b`      ⇒      x := 2 * t
//! ```

use super::{Rewrite, check_at};

use base::text::{Edit, TextRange};
use semantics::ir::{Action, ExprId, Implied, Point, Site};
use syntax::ast::{Expression, Statement};
use syntax::{AmbiguityKind, Element, Kind, Operator, SyntaxNode, continues_word};

/// What takes the place of an expression.
pub(crate) enum Replacement {
    /// A name, or a literal without a sign.
    Atom(String),
    Negative(String),
}

/// The parts of `x += e`, if the block is written that way.
struct CompoundAssignment {
    target: TextRange,
    whole: TextRange,
}

impl Rewrite<'_> {
    fn range(&self, site: Site, expr: ExprId) -> TextRange {
        self.document.located(site.procedure.id()).expr(expr)
    }

    fn compound_assignment(&self, site: Site) -> Option<CompoundAssignment> {
        let covering = self.tree.covering_element(self.document.range_of(site.point()));
        let statement = covering
            .ancestors()
            .next()
            .filter(|_| matches!(site.action(), Action::Assign(..)))?;
        let (Statement::Assignment {
            target,
            operator: Some(_),
            ..
        }
        | Statement::Step { target, .. }) = Statement::cast((&statement).into())?
        else {
            return None;
        };
        Some(CompoundAssignment {
            target: target.range(),
            whole: statement.text_range(),
        })
    }

    /// Whether the expression has a text of its own, with no comment in it. In `x += e`, neither `x` nor `x + e` has.
    /// A specification says more than what holds in the runs that an analysis knows, so its text does not count.
    pub fn is_written_out(&self, site: Site, expr: ExprId) -> bool {
        let range = self.range(site, expr);
        let map = self.document.located(site.procedure.id()).map;
        let is_shared = |block| map.implied(Point::from(block).node) == Some(Implied::SharedCode);
        // A spelling that stands for several tokens, such as `unless` for `if not`, cannot be taken apart.
        let has_part_of_spelling = || {
            self.document.spellings().has_several_for_one()
                && self.document.leaves_in(range).iter().any(|it| {
                    range.contains_range(it.range)
                        && it.kind != Kind::Text
                        && self
                            .document
                            .spellings()
                            .known(&self.document.text()[it.range])
                            .contains(' ')
                })
        };
        !range.is_empty()
            && !has_part_of_spelling()
            && check_at(self.document, site.point()).is_none_or(|check| !check.is_specification())
            && !site.block().is_some_and(is_shared)
            && self
                .compound_assignment(site)
                .is_none_or(|update| range.start() >= update.target.end())
            && self.document.comments_in(range).is_empty()
    }

    pub fn text_of(&self, site: Site, expr: ExprId) -> String {
        self.document.code_in(self.range(site, expr))
    }

    /// Replaces an expression, and drops the parentheses that it needed. One that is not written out stays.
    pub fn replace_expression(&mut self, site: Site, expr: ExprId, value: Replacement) {
        let (text, range) = (self.document.text(), self.range(site, expr));
        let (Replacement::Atom(new) | Replacement::Negative(new)) = &value;
        if let Some(CompoundAssignment { target, .. }) = self
            .compound_assignment(site)
            .filter(|it| it.whole == range && self.document.comments_in(range).is_empty())
        {
            return self.edit(Edit::replace(range, self.style.assignment(&text[target], new)));
        }
        if !self.is_written_out(site, expr) {
            return;
        }
        let around = self
            .tree
            .covering_element(range)
            .ancestors()
            .filter(|node| node.text_range() != range);
        let is_optional = |node: &SyntaxNode| {
            let belongs_to_statement = node
                .parent()
                .is_some_and(|it| matches!(it.kind(), Kind::Branch | Kind::Loop | Kind::Check | Kind::Definition));
            node.kind() == Kind::Parenthesized
                && !belongs_to_statement
                && self.document.comments_in(node.text_range()).is_empty()
        };
        let (mut range, mut is_operand) = (range, false);
        for node in around {
            if !is_optional(&node) {
                is_operand = match Expression::cast(Element::from(&node)) {
                    Some(Expression::Binary(_, Operator::Power, _)) => true,
                    Some(Expression::Binary(left, operator, _)) => left.range() != range && operator.is_arithmetic(),
                    _ => node.kind() == Kind::Unary,
                };
                break;
            }
            range = node.text_range();
        }
        let new = if is_operand && matches!(value, Replacement::Negative(_)) {
            format!("({new})")
        } else {
            new.clone()
        };
        let touches_word = [
            text[..range.start().into()].ends_with(continues_word),
            text[range.end().into()..].starts_with(continues_word),
        ];
        let [mut before, mut after] = touches_word.map(|touches| if touches { " " } else { "" });
        // The `*` that `3x` implies has to be written once a side changes.
        let mut products = self
            .document
            .parse()
            .ambiguities
            .iter()
            .filter(|it| it.kind == AmbiguityKind::Product);
        match products
            .find(|it| it.range.intersect(range).is_some_and(|it| !it.is_empty()) && !range.contains_range(it.range))
        {
            Some(product) if product.range.start() < range.start() => before = " * ",
            Some(_) => after = " * ",
            None => {}
        }
        self.edit(Edit::replace(range, format!("{before}{new}{after}")));
    }
}
