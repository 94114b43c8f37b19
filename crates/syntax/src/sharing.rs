//! What two versions of a tree have in common. Later stages skip a node that is the very same as before.

use base::text::TextSize;
use itertools::Itertools;
use rowan::{GreenNode, GreenNodeData, GreenToken, GreenTokenData, NodeOrToken};

use crate::Kind;

pub(crate) type Green = NodeOrToken<GreenNode, GreenToken>;
pub(crate) type Child<'a> = NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>;

/// The new tree, made of the old one's nodes before and after the change.
pub(crate) fn shared(old: &GreenNodeData, new: &GreenNodeData) -> GreenNode {
    GreenNode::new(
        new.kind(),
        shared_children(&Vec::from_iter(old.children()), &Vec::from_iter(new.children())),
    )
}

pub(crate) fn shared_children(old: &[Child], new: &[Child]) -> Vec<Green> {
    let is_equal = |(old, new): &(&Child, &Child)| old == new;
    let (before, rest) = old.split_at(old.iter().zip(new).take_while(is_equal).count());
    let from_end = rest.iter().rev().zip(new[before.len()..].iter().rev());
    let (changed, after) = rest.split_at(rest.len() - from_end.take_while(is_equal).count());
    let changed = match (changed, &new[before.len()..new.len() - after.len()]) {
        ([NodeOrToken::Node(old)], [NodeOrToken::Node(new)]) => vec![shared(old, new).into()],
        (_, new) => owned(new).collect(),
    };
    owned(before).chain(changed).chain(owned(after)).collect()
}

pub(crate) fn owned<'a>(children: &'a [Child]) -> impl Iterator<Item = Green> + 'a {
    children.iter().map(|&child| child.to_owned())
}

/// The lengths of text at the start and at the end of a tree in which every node is one of the old tree.
/// A simple statement or an expression is shared as a whole or not at all.
pub fn shared_ends(old: &GreenNodeData, new: &GreenNodeData) -> [TextSize; 2] {
    let (mut old, mut new) = (old.children(), new.children());
    let [mut start, mut end] = [TextSize::default(); 2];
    while let Some(child) = if_same(old.clone().next(), new.clone().next()) {
        start += child.text_len();
        old.next();
        new.next();
    }
    while let Some(child) = if_same(old.clone().next_back(), new.clone().next_back()) {
        end += child.text_len();
        old.next_back();
        new.next_back();
    }
    if let (Ok(NodeOrToken::Node(old)), Ok(NodeOrToken::Node(new))) = (old.exactly_one(), new.exactly_one())
        && old.kind() == new.kind()
        && Kind::from(new.kind()).holds_statements()
    {
        let [inner_start, inner_end] = shared_ends(old, new);
        return [start + inner_start, inner_end + end];
    }
    [start, end]
}

/// The child, if both are the very same node or equal tokens.
#[inline]
fn if_same<'a>(old: Option<Child<'a>>, new: Option<Child>) -> Option<Child<'a>> {
    let is_same = match (old?, new?) {
        (NodeOrToken::Node(old), NodeOrToken::Node(new)) => std::ptr::eq(old, new),
        (NodeOrToken::Token(old), NodeOrToken::Token(new)) => std::ptr::eq(old, new) || old == new,
        _ => false,
    };
    old.filter(|_| is_same)
}
