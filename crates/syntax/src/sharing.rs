//! What two versions of a tree have in common. Later stages skip a node that is the very same as before.

use base::text::TextSize;
use rowan::{GreenNode, GreenNodeData, GreenToken, GreenTokenData, NodeOrToken};

use crate::Kind;

pub(crate) type Green = NodeOrToken<GreenNode, GreenToken>;
pub(crate) type Child<'a> = NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>;

/// The children of a node before a change, in it, and after it.
struct Thirds<T> {
    before: T,
    changed: T,
    after: T,
}

/// The new tree, made of the old one's nodes before and after the change.
pub(crate) fn shared(old: &GreenNodeData, new: &GreenNodeData) -> GreenNode {
    GreenNode::new(
        new.kind(),
        shared_children(&Vec::from_iter(old.children()), &Vec::from_iter(new.children())),
    )
}

pub(crate) fn shared_children(old: &[Child], new: &[Child]) -> Vec<Green> {
    let Thirds { before, changed, after } = split(old, new, |old, new| old == new);
    let changed = match (changed, &new[before.len()..new.len() - after.len()]) {
        ([NodeOrToken::Node(old)], [NodeOrToken::Node(new)]) => vec![shared(old, new).into()],
        (_, new) => owned(new).collect(),
    };
    owned(before).chain(changed).chain(owned(after)).collect()
}

pub(crate) fn owned<'a>(children: &'a [Child]) -> impl Iterator<Item = Green> + 'a {
    children.iter().map(|&child| child.to_owned())
}

/// Divides the old children.
fn split<'a, 'g>(
    old: &'a [Child<'g>],
    new: &[Child],
    is_same: impl Fn(&Child, &Child) -> bool,
) -> Thirds<&'a [Child<'g>]> {
    let (before, rest) = old.split_at(old.iter().zip(new).take_while(|(old, new)| is_same(old, new)).count());
    let after = rest
        .iter()
        .rev()
        .zip(new[before.len()..].iter().rev())
        .take_while(|(old, new)| is_same(old, new));
    let (changed, after) = rest.split_at(rest.len() - after.count());
    Thirds { before, changed, after }
}

/// The lengths of text at the start and at the end of a tree in which every node is one of the old tree.
/// A simple statement or an expression is shared as a whole or not at all.
pub fn shared_ends(old: &GreenNodeData, new: &GreenNodeData) -> [TextSize; 2] {
    let [old, new] = [old, new].map(|node| Vec::from_iter(node.children()));
    let Thirds { before, changed, after } = split(&old, &new, |old, new| match (*old, *new) {
        (NodeOrToken::Node(old), NodeOrToken::Node(new)) => std::ptr::eq(old, new),
        (NodeOrToken::Token(old), NodeOrToken::Token(new)) => std::ptr::eq(old, new) || old == new,
        _ => false,
    });
    let [start, end] = match (changed, &new[before.len()..new.len() - after.len()]) {
        ([NodeOrToken::Node(old)], [NodeOrToken::Node(new)])
            if old.kind() == new.kind() && Kind::from(new.kind()).holds_statements() =>
        {
            shared_ends(old, new)
        }
        _ => Default::default(),
    };
    let length = |children: &[Child]| children.iter().map(|child| child.text_len()).sum::<TextSize>();
    [length(before) + start, end + length(after)]
}
