//! A borrowed view of a node or a token of the tree. It can only walk downwards, so a step to a child allocates
//! nothing. It skips white space and comments.

use base::text::{TextRange, TextSize};
use rowan::{GreenNodeData, GreenTokenData, NodeOrToken};

use crate::{Kind, SyntaxNode};

/// A node or a token, and where it starts.
#[derive(Clone, Copy, Debug)]
pub struct Element<'a> {
    green: NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>,
    kind: Kind,
    range: TextRange,
}

impl<'a> From<&'a SyntaxNode> for Element<'a> {
    fn from(node: &'a SyntaxNode) -> Self {
        Self::new(node.green(), node.text_range().start())
    }
}

impl<'a> Element<'a> {
    pub fn new(green: &'a GreenNodeData, start: TextSize) -> Self {
        Self {
            green: NodeOrToken::Node(green),
            kind: green.kind().into(),
            range: TextRange::at(start, green.text_len()),
        }
    }

    #[inline]
    pub fn kind(self) -> Kind {
        self.kind
    }

    #[inline]
    pub fn range(self) -> TextRange {
        self.range
    }

    /// The text of a token. It is empty for a node.
    #[inline]
    pub fn text(self) -> &'a str {
        self.green.as_token().map_or("", |token| token.text())
    }

    pub fn green(self) -> Option<&'a GreenNodeData> {
        self.green.into_node()
    }

    /// The children, without white space and comments.
    #[inline]
    pub fn children(self) -> Children<'a> {
        Children {
            green: self.green().map(GreenNodeData::children),
            next_start: self.range.start(),
        }
    }

    /// Whether both are the same element of one tree.
    pub fn is(self, other: Self) -> bool {
        self.kind == other.kind && self.range == other.range
    }

    pub fn child(self, kind: Kind) -> Option<Self> {
        self.children().find(|child| child.kind == kind)
    }

    /// This element and all below it, in text order.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        let mut open = vec![self.children()];
        std::iter::once(self).chain(std::iter::from_fn(move || {
            loop {
                if let Some(child) = open.last_mut()?.next() {
                    if child.green().is_some() {
                        open.push(child.children());
                    }
                    return Some(child);
                }
                open.pop();
            }
        }))
    }

    pub fn tokens(self) -> impl Iterator<Item = Self> {
        self.descendants().filter(|element| element.green().is_none())
    }
}

#[derive(Clone)]
pub struct Children<'a> {
    green: Option<rowan::Children<'a>>,
    next_start: TextSize,
}

impl<'a> Iterator for Children<'a> {
    type Item = Element<'a>;

    #[inline]
    fn next(&mut self) -> Option<Element<'a>> {
        loop {
            let green = self.green.as_mut()?.next()?;
            let kind = Kind::from(green.kind());
            let range = TextRange::at(self.next_start, green.text_len());
            self.next_start = range.end();
            if !kind.is_trivia() {
                return Some(Element { green, kind, range });
            }
        }
    }
}
