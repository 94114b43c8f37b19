//! Makes the tree after an edit share its unchanged nodes with the tree before it, so that later stages can skip them.
//! It compares the children of two nodes from both ends, keeps the old ones while they are equal, and goes down into
//! those that differ. `shared_ends` measures how much text at each end is shared.

use base::text::TextSize;
use rowan::{Children, GreenNode, GreenNodeData, GreenToken, GreenTokenData, NodeOrToken};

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
    let mut children: Vec<Green> = owned(before).collect();
    for (index, &child) in new[before.len()..new.len() - after.len()].iter().enumerate() {
        match changed.get(index).and_then(|&old| versions_of_one_node(old, child)) {
            Some((old, new)) => children.push(shared(old, new).into()),
            None => children.push(child.to_owned()),
        }
    }
    children.extend(owned(after));
    children
}

pub(crate) fn owned<'a>(children: &'a [Child]) -> impl Iterator<Item = Green> + 'a {
    children.iter().map(|&child| child.to_owned())
}

/// The lengths of text at the start and at the end of a tree in which every node is one of the old tree.
/// A simple statement or an expression is shared as a whole or not at all.
pub fn shared_ends(old: &GreenNodeData, new: &GreenNodeData) -> [TextSize; 2] {
    let start = shared_length(old, new, Children::next);
    let end = shared_length(old, new, Children::next_back);
    // If a line is doubled, it counts for both ends.
    [start, end.min(old.text_len().min(new.text_len()) - start)]
}

/// `next` takes children from one end. An edit can change several, so each end goes down into its own.
fn shared_length<'a>(
    old: &'a GreenNodeData,
    new: &'a GreenNodeData,
    next: impl Fn(&mut Children<'a>) -> Option<Child<'a>>,
) -> TextSize {
    let (mut old, mut new) = (old.children(), new.children());
    let mut length = TextSize::default();
    while let (Some(old_child), Some(new_child)) = (next(&mut old), next(&mut new)) {
        if is_same(old_child, new_child) {
            length += new_child.text_len();
        } else if let Some((old_node, new_node)) = versions_of_one_node(old_child, new_child) {
            (old, new) = (old_node.children(), new_node.children());
        } else {
            break;
        }
    }
    length
}

/// Whether both are the very same node, or equal tokens.
#[inline]
fn is_same(old: Child, new: Child) -> bool {
    match (old, new) {
        (NodeOrToken::Node(old), NodeOrToken::Node(new)) => std::ptr::eq(old, new),
        (NodeOrToken::Token(old), NodeOrToken::Token(new)) => std::ptr::eq(old, new) || old == new,
        _ => false,
    }
}

/// Both nodes, if they are of one kind and hold statements, some of which they may share.
fn versions_of_one_node<'a>(old: Child<'a>, new: Child<'a>) -> Option<(&'a GreenNodeData, &'a GreenNodeData)> {
    let (old, new) = (old.into_node()?, new.into_node()?);
    (old.kind() == new.kind() && Kind::from(new.kind()).holds_statements()).then_some((old, new))
}
