//! Reads sets, elements and conditions with one grammar. Telling them apart is left to the check of types.
//!
//! ```text
//! from loose to tight:   or   and   not   in = != subset   union minus   inter   times
//! ```

use super::cursor::{Cursor, ParseResult};
use crate::analyses::support::Sort;
use crate::dataflow::Side;
use crate::definitions::lexer::Class;
use crate::definitions::rule_expr::{Binder, MOST_SLOTS, NAMED, RuleExpr, RuleOp};
use crate::definitions::{Mistake, MistakeKind};

use base::limits;
use base::text::TextRange;

const KEYWORDS: [&str; 15] = [
    "union", "inter", "minus", "times", "in", "subset", "and", "or", "not", "if", "then", "else", "kill", "gen", "FV",
];

/// The names that a pattern and the enclosing `{p in … | …}` have introduced.
#[derive(Default)]
pub(super) struct RuleNames<'a> {
    pub target: Option<&'a str>,
    pub value: Option<&'a str>,
    bound: Vec<&'a str>,
}

impl<'a> RuleNames<'a> {
    fn all(&self) -> impl Iterator<Item = &'a str> {
        self.bound
            .iter()
            .copied()
            .chain(self.target)
            .chain(self.value)
            .filter(|&name| name != "_")
    }

    /// Takes a name that has no meaning yet.
    pub fn fresh(&self, cursor: &mut Cursor<'a>) -> ParseResult<&'a str> {
        let token = cursor.word("a name")?;
        let name = token.plain;
        let message = if name.starts_with(char::is_numeric) {
            format!("`{name}` is no name: a pattern matches every block of its kind")
        } else if KEYWORDS.contains(&name) || NAMED.iter().any(|(known, _)| *known == name) {
            format!("`{name}` has a meaning of its own; choose another name")
        } else if self.all().any(|known| known == name) {
            format!("`{name}` is taken in this rule; choose another name, and compare the two with `=`")
        } else {
            return Ok(name);
        };
        Err(Mistake::new(MistakeKind::Duplicate, token.range, message))
    }

    fn meaning(&self, name: &str) -> Option<RuleOp> {
        if name == "_" {
            None
        } else if let Some(slot) = self.bound.iter().rposition(|&known| known == name) {
            Some(RuleOp::Bound {
                slot,
                name: name.into(),
            })
        } else if self.target == Some(name) {
            Some(RuleOp::Target)
        } else if self.value == Some(name) {
            Some(RuleOp::Value)
        } else {
            NAMED.into_iter().find(|(known, _)| *known == name).map(|(_, op)| op)
        }
    }
}

pub(super) fn too_wide(range: TextRange) -> Mistake {
    Mistake::new(
        MistakeKind::Limit,
        range,
        format!("a tuple can have at most {} parts", Sort::MOST_PARTS),
    )
}

pub(super) struct RuleExprParser<'c, 'a> {
    pub cursor: &'c mut Cursor<'a>,
    names: RuleNames<'a>,
    size: usize,
}

impl<'c, 'a> RuleExprParser<'c, 'a> {
    pub fn new(cursor: &'c mut Cursor<'a>, names: RuleNames<'a>) -> Self {
        Self { cursor, names, size: 0 }
    }

    pub fn expr(&mut self) -> ParseResult<RuleExpr> {
        self.chain(&[("or", RuleOp::Or)], |it| {
            it.chain(&[("and", RuleOp::And)], Self::negation)
        })
    }

    /// Operands with these operators between them, grouped to the left.
    fn chain(
        &mut self,
        operators: &[(&str, RuleOp)],
        operand: fn(&mut Self) -> ParseResult<RuleExpr>,
    ) -> ParseResult<RuleExpr> {
        let mut left = operand(self)?;
        while let Some((_, op)) = operators.iter().find(|(word, _)| self.cursor.plain(0) == *word) {
            self.cursor.next += 1;
            let (start, right) = (left.range, operand(self)?);
            left = self.finish(op.clone(), vec![left, right], start);
        }
        Ok(left)
    }

    fn finish(&self, op: RuleOp, operands: Vec<RuleExpr>, start: TextRange) -> RuleExpr {
        RuleExpr::new(op, operands, self.cursor.since(start))
    }

    /// Counts one more operand against the limit on a rule's size, which also bounds the depth of any recursion on it.
    fn grow(&mut self) -> ParseResult<()> {
        self.size += 1;
        if self.size > limits::RULE_SIZE || self.names.bound.len() > MOST_SLOTS {
            let message = format!(
                "a rule can have at most {} operands and {MOST_SLOTS} bound names",
                limits::RULE_SIZE
            );
            return Err(Mistake::new(MistakeKind::Limit, self.cursor.range(), message));
        }
        Ok(())
    }

    fn negation(&mut self) -> ParseResult<RuleExpr> {
        let start = self.cursor.range();
        if !self.cursor.eat("not") {
            return self.comparison();
        }
        self.grow()?;
        let operand = self.negation()?;
        Ok(self.finish(RuleOp::Not, vec![operand], start))
    }

    fn comparison(&mut self) -> ParseResult<RuleExpr> {
        let left = self.set()?;
        let (op, is_negated, length) = match (self.cursor.plain(0), self.cursor.plain(1)) {
            ("in", _) => (RuleOp::In, false, 1),
            ("∉", _) => (RuleOp::In, true, 1),
            ("not", "in") => (RuleOp::In, true, 2),
            ("=", _) => (RuleOp::Equal, false, 1),
            ("!=", _) => (RuleOp::Equal, true, 1),
            ("subset", _) => (RuleOp::Subset, false, 1),
            _ => return Ok(left),
        };
        self.cursor.next += length;
        let (start, right) = (left.range, self.set()?);
        let compared = self.finish(op, vec![left, right], start);
        Ok(if is_negated {
            self.finish(RuleOp::Not, vec![compared], start)
        } else {
            compared
        })
    }

    fn set(&mut self) -> ParseResult<RuleExpr> {
        self.chain(&[("union", RuleOp::Union), ("minus", RuleOp::Minus)], |it| {
            it.chain(&[("inter", RuleOp::Inter)], |it| {
                it.chain(&[("times", RuleOp::Times)], Self::operand)
            })
        })
    }

    fn operand(&mut self) -> ParseResult<RuleExpr> {
        self.grow()?;
        let (word, start) = (self.cursor.plain(0), self.cursor.range());
        let is_word = self.cursor.peek(0).is_some_and(|token| token.class == Class::Word);
        let can_start = ["∅", "{", "(", "if", "FV", "?"].contains(&word) || (is_word && !KEYWORDS.contains(&word));
        if !can_start || self.cursor.is_at_item() {
            return Err(self.cursor.expected("a set or an element"));
        }
        self.cursor.next += 1;
        let (op, operands) = match word {
            "∅" => (RuleOp::Listed, Vec::new()),
            "{" if self.is_at_binder() => self.filter()?,
            "{" if self.cursor.eat("}") => (RuleOp::Listed, Vec::new()),
            "{" => (RuleOp::Listed, self.list("}")?),
            "(" => match <[RuleExpr; 1]>::try_from(self.list(")")?) {
                Ok([mut enclosed]) => {
                    enclosed.range = self.cursor.since(start);
                    return Ok(enclosed);
                }
                Err(parts) => (RuleOp::Tuple, parts),
            },
            "if" => (RuleOp::If, self.branches()?),
            "FV" => (RuleOp::FreeVariables, self.argument()?),
            "IN" if self.cursor.plain(0) == "(" => (self.other_analysis(Side::In)?, Vec::new()),
            "OUT" if self.cursor.plain(0) == "(" => (self.other_analysis(Side::Out)?, Vec::new()),
            "AExp" if self.cursor.plain(0) == "(" => (RuleOp::Subexpressions, self.argument()?),
            name => {
                let known = || self.names.all().chain(NAMED.map(|(known, _)| known)).chain(KEYWORDS);
                (
                    self.names
                        .meaning(name)
                        .ok_or_else(|| Mistake::undefined(name, start, known()))?,
                    Vec::new(),
                )
            }
        };
        Ok(self.finish(op, operands, start))
    }

    fn list(&mut self, closer: &str) -> ParseResult<Vec<RuleExpr>> {
        let mut exprs = vec![self.expr()?];
        while self.cursor.eat(",") {
            exprs.push(self.expr()?);
        }
        self.cursor.expect(closer)?;
        Ok(exprs)
    }

    fn argument(&mut self) -> ParseResult<Vec<RuleExpr>> {
        self.cursor.expect("(")?;
        let argument = self.expr()?;
        self.cursor.expect(")")?;
        Ok(vec![argument])
    }

    /// The `(lv)` of `IN(lv)`
    fn other_analysis(&mut self, side: Side) -> ParseResult<RuleOp> {
        self.cursor.expect("(")?;
        let name = self.cursor.word("the name of an analysis")?.plain.into();
        self.cursor.expect(")")?;
        Ok(RuleOp::Other { name, side })
    }

    fn branches(&mut self) -> ParseResult<Vec<RuleExpr>> {
        let condition = self.expr()?;
        self.cursor.expect("then")?;
        let if_true = self.set()?;
        self.cursor.expect("else")?;
        Ok(vec![condition, if_true, self.set()?])
    }

    /// Whether `p in` or `(p, q) in` comes next.
    fn is_at_binder(&self) -> bool {
        let mut last = 0;
        if self.cursor.plain(0) == "(" {
            last = 2;
            while self.cursor.plain(last) == "," {
                last += 2;
            }
        }
        self.cursor.plain(last + 1) == "in"
    }

    fn filter(&mut self) -> ParseResult<(RuleOp, Vec<RuleExpr>)> {
        let first_slot = self.names.bound.len();
        if self.cursor.eat("(") {
            // In `(x, l) in S`, a reader could take `x` for that of the pattern, so it has to be another name.
            loop {
                let name = self.names.fresh(self.cursor)?;
                self.names.bound.push(name);
                if !self.cursor.eat(",") {
                    break;
                }
            }
            self.cursor.expect(")")?;
        } else {
            self.names.bound.push(RuleNames::default().fresh(self.cursor)?);
        }
        self.grow()?;
        let own = self.names.bound.split_off(first_slot);
        self.cursor.expect("in")?;
        let source = self.set()?;
        self.cursor.expect("|")?;
        self.names.bound.extend(&own);
        let condition = self.expr()?;
        self.names.bound.truncate(first_slot);
        self.cursor.expect("}")?;
        let names = own.into_iter().map(Into::into).collect();
        Ok((RuleOp::Filter(Binder { first_slot, names }), vec![source, condition]))
    }
}
