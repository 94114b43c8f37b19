//! What can be wrong with a definition.

use base::text::TextRange;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    pub kind: MistakeKind,
    pub range: TextRange,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MistakeKind {
    Syntax,
    UndefinedName,
    Duplicate,
    BadType,
    NotALattice,
    NotMonotone,
    Unsound,
    Limit,
    /// An earlier rule matches all that this one does.
    UnusedRule,
}

impl Mistake {
    pub fn new(kind: MistakeKind, range: TextRange, message: impl Into<String>) -> Self {
        Self {
            kind,
            range,
            message: message.into(),
        }
    }

    pub fn is_error(&self) -> bool {
        self.kind != MistakeKind::UnusedRule
    }

    pub(super) fn unused_rule(range: TextRange) -> Self {
        Self::new(
            MistakeKind::UnusedRule,
            range,
            "this rule never applies, because an earlier one matches first",
        )
    }

    /// `known` are the names that would do there.
    pub(super) fn undefined<'a>(name: &str, range: TextRange, known: impl Iterator<Item = &'a str>) -> Self {
        let distance = |other: &&str| strsim::osa_distance(&other.to_lowercase(), &name.to_lowercase());
        let close = known
            .min_by_key(distance)
            .filter(|other| distance(other) <= name.len() / 3);
        let advice = close
            .map(|other| format!("; did you mean `{other}`?"))
            .unwrap_or_default();
        Self::new(
            MistakeKind::UndefinedName,
            range,
            format!("`{name}` is not defined here{advice}"),
        )
    }
}
