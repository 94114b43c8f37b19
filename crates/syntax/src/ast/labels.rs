//! The labels that are written on blocks, such as the `3` of `[x := 1]^3`.

use std::fmt;

use smol_str::SmolStr;

use super::expressions::Expression;
use crate::{Element, Kind, spellings};

/// The labels of `[b]^3` or `not [b]^3`, where that is a whole test.
pub fn labels_of_test(test: Element<'_>) -> Vec<Element<'_>> {
    let (mut inner, mut found) = (test, Vec::new());
    while let Some(Expression::Enclosed(next)) = Expression::cast(inner) {
        found.extend(labels(inner));
        inner = next;
    }
    if found.is_empty() && inner.kind() == Kind::Unary {
        found.extend(inner.child(Kind::Bracketed).into_iter().flat_map(labels));
    }
    found
}

/// The labels that are written on an element itself, the block's own first.
pub fn labels(element: Element<'_>) -> Vec<Element<'_>> {
    let tagged = element
        .children()
        .filter(|child| child.kind() == Kind::Tag)
        .flat_map(Element::children);
    let mut labels: Vec<_> = element
        .children()
        .chain(tagged)
        .filter(|it| it.kind() == Kind::LabelName)
        .collect();
    labels.sort_by_key(|label| {
        label
            .text()
            .starts_with(|c| c == '_' || spellings::SUBSCRIPTS.contains(&c))
    });
    labels
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    Number(u32),
    Name(SmolStr),
}

impl Label {
    pub fn new(text: &str) -> Self {
        let digits = text.strip_prefix('_').filter(|rest| !rest.is_empty()).unwrap_or(text);
        let number = digits.chars().try_fold(0_u32, |number, c| {
            number.checked_mul(10)?.checked_add(spellings::digit(c)?)
        });
        number.map_or_else(|| Self::Name(text.into()), Self::Number)
    }
}

impl fmt::Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(formatter),
            Self::Name(name) => name.fmt(formatter),
        }
    }
}
