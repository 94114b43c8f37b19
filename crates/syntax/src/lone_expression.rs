//! An expression that stands outside any program, such as a watch in the debugger.

use itertools::Itertools;

use crate::ast::Statement;
use crate::{Element, Kind, Parse, Spellings, parse_with};

pub struct LoneExpression(Parse);

impl LoneExpression {
    pub fn parse(text: &str, spellings: &Spellings) -> Self {
        // The line break ends a comment in the text.
        Self(parse_with(&format!("x := ({text}\n)"), spellings))
    }

    /// `None` if the text is no expression. `a) + (b` parses, but then the brackets that were added are no pair.
    pub fn root(&self) -> Option<Element<'_>> {
        match self.0.root().children().filter_map(Statement::cast).exactly_one() {
            Ok(Statement::Assignment { value, .. })
                if self.0.errors.is_empty() && value.kind() == Kind::Parenthesized =>
            {
                Some(value)
            }
            _ => None,
        }
    }
}
