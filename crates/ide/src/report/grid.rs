//! A table of text, before it is written in any format.

use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Cell {
    Plain(String),
    Code(String),
    /// A set or an equation. Slides set it as mathematics.
    Math(String),
}

impl Cell {
    pub(super) fn text(&self) -> &str {
        let (Self::Plain(text) | Self::Code(text) | Self::Math(text)) = self;
        text
    }
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::Plain(text.into())
    }
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Grid {
    pub header: Vec<Cell>,
    pub rows: Vec<Vec<Cell>>,
}

impl Grid {
    pub fn new(header: impl IntoIterator<Item = impl Into<Cell>>) -> Self {
        Self {
            header: header.into_iter().map(Into::into).collect(),
            rows: Vec::new(),
        }
    }
}
