//! Builds rowan's lossless tree from the parser's flat list of nodes. The list is in postorder and each node knows how
//! many descendants it has, so its children are found by stepping back. White space and comments are put in between.

use base::text::{TextRange, TextSize};
use rowan::{GreenNode, GreenToken};
use rustc_hash::FxHashMap;

use crate::Kind;
use crate::lexer::Lexed;
use crate::parser::{Parsed, ParsedNode};
use crate::sharing::Green;

/// A node starts at its first token and ends at its last. White space and comments around it go to its parent.
pub(crate) fn build(text: &str, lexed: &Lexed, parsed: &Parsed) -> GreenNode {
    let mut builder = Builder {
        text,
        lexed,
        parsed,
        position: TextSize::default(),
        next_comment: 0,
        children: Vec::new(),
        pending: Vec::new(),
        tokens: FxHashMap::default(),
        ticker: base::cancel::Ticker::default(),
    };
    builder.contents(parsed.nodes.len() - 1);
    builder.trivia(TextSize::of(text));
    GreenNode::new(Kind::File.into(), builder.children)
}

/// The tree of a text that cannot be read at all.
pub(crate) fn unreadable(text: &str) -> GreenNode {
    let stray = GreenNode::new(Kind::Stray.into(), [GreenToken::new(Kind::Unknown.into(), text).into()]);
    GreenNode::new(Kind::File.into(), [stray.into()])
}

struct Builder<'a> {
    text: &'a str,
    lexed: &'a Lexed,
    parsed: &'a Parsed,

    /// The text before this offset is in the tree.
    position: TextSize,
    next_comment: usize,
    /// The finished children of the nodes under construction.
    children: Vec<Green>,
    /// Their children that are still to be built, the next one last.
    pending: Vec<usize>,
    /// Equal tokens are stored once.
    tokens: FxHashMap<(Kind, &'a str), GreenToken>,
    ticker: base::cancel::Ticker,
}

impl Builder<'_> {
    fn node(&mut self, index: usize) {
        self.ticker.tick();
        let node = self.parsed.nodes[index];
        if node.first_token < node.end_token {
            self.trivia(self.lexed.tokens[node.first_token as usize].range.start());
        }
        let first = self.children.len();
        self.contents(index);
        let green = GreenNode::new(node.kind.into(), self.children.drain(first..));
        self.children.push(green.into());
    }

    fn contents(&mut self, index: usize) {
        let ParsedNode {
            first_token,
            end_token,
            descendants,
            ..
        } = self.parsed.nodes[index];
        let outer = self.pending.len();
        let mut end = index;
        while end > index - descendants as usize {
            self.pending.push(end - 1);
            end -= 1 + self.parsed.nodes[end - 1].descendants as usize;
        }
        let mut next_token = first_token;
        while self.pending.len() > outer
            && let Some(child) = self.pending.pop()
        {
            self.tokens(next_token..self.parsed.nodes[child].first_token);
            self.node(child);
            next_token = self.parsed.nodes[child].end_token;
        }
        self.tokens(next_token..end_token);
    }

    fn tokens(&mut self, indices: std::ops::Range<u32>) {
        for index in indices.map(|index| index as usize) {
            let kind = self.parsed.kinds[index];
            let mut range = self.lexed.tokens[index].range;
            if self.parsed.kinds.get(index + 1) == Some(&Kind::Glued) {
                range = range.cover(self.lexed.tokens[index + 1].range);
            }
            if kind != Kind::Glued {
                self.trivia(range.start());
                self.token(kind, range.end());
            }
        }
    }

    /// Adds the white space and the comments up to `end`.
    fn trivia(&mut self, end: TextSize) {
        while let Some(&comment) = self.lexed.comments.get(self.next_comment).filter(|it| it.start() < end) {
            self.token(Kind::Whitespace, comment.start());
            self.token(Kind::Comment, comment.end());
            self.next_comment += 1;
        }
        self.token(Kind::Whitespace, end);
    }

    fn token(&mut self, kind: Kind, end: TextSize) {
        // The `*` that `3x` implies is a token without text, and so is a part of a spelling that stands for several.
        if self.position < end || !kind.is_trivia() {
            let text = &self.text[TextRange::new(self.position, end)];
            let token = self
                .tokens
                .entry((kind, text))
                .or_insert_with(|| GreenToken::new(kind.into(), text));
            self.children.push(token.clone().into());
            self.position = end;
        }
    }
}
