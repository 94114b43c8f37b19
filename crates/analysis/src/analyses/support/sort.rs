//! The type, or *sort*, of the facts of a user's analysis: a variable, an expression, a label, or a tuple of those.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Variable,
    Expression,
    Label,
}

impl Part {
    pub const ALL: [Self; 3] = [Self::Variable, Self::Expression, Self::Label];

    pub fn name(self) -> &'static str {
        match self {
            Self::Variable => "variable",
            Self::Expression => "expression",
            Self::Label => "label",
        }
    }
}

/// One part, or the parts of a tuple.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sort {
    /// Those past `length` are always `Variable`.
    parts: [Part; Self::MOST_PARTS],
    length: u8,
}

impl Sort {
    pub const MOST_PARTS: usize = 4;

    /// `None` if there are too many.
    pub fn new(parts: &[Part]) -> Option<Self> {
        let mut sort = Self {
            length: parts.len() as u8,
            ..Self::of(Part::Variable)
        };
        sort.parts.get_mut(..parts.len())?.copy_from_slice(parts);
        Some(sort)
    }

    pub fn of(part: Part) -> Self {
        let mut parts = [Part::Variable; Self::MOST_PARTS];
        parts[0] = part;
        Self { parts, length: 1 }
    }

    pub fn parts(&self) -> &[Part] {
        &self.parts[..self.length.into()]
    }

    pub fn is_tuple(self) -> bool {
        self.length > 1
    }
}
