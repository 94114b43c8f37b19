//! The sets, elements and conditions in a rule.

use base::text::TextRange;
use smol_str::SmolStr;

use crate::analyses::support::Sort;

#[derive(Clone, Debug)]
pub struct Term {
    pub(super) node: Node,
    pub(super) operands: Vec<Term>,
    pub(super) range: TextRange,
    /// What the element is, or what the set holds, once types are checked. `None` for `{}` and for a condition.
    pub(super) sort: Option<Sort>,
    pub(super) mentions_state: bool,
    /// A bit for the slot of each bound name in it.
    mentioned_slots: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Node {
    // Sets without operands.
    State,
    AllVariables,
    AllExpressions,
    AllLabels,
    Uses,
    Defs,
    Exprs,
    // Sets with operands.
    Listed,
    FreeVariables,
    Subexpressions,
    Union,
    Inter,
    Minus,
    Times,
    /// `{p in SET | COND}`
    Filter(Binder),
    If,
    // Elements.
    /// The `x` of a pattern.
    Target,
    /// The `a` or the `b` of a pattern.
    Value,
    Label,
    NoLabel,
    Bound {
        slot: usize,
        name: SmolStr,
    },
    Tuple,
    // Conditions.
    In,
    Equal,
    Subset,
    And,
    Or,
    Not,
}

/// The names that stand for each member of a set: one for all of it, or one for each part of a tuple.
/// Their values are kept in consecutive slots.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Binder {
    pub first_slot: usize,
    pub names: Vec<SmolStr>,
}

pub(super) const MOST_SLOTS: usize = u32::BITS as usize;

pub(super) const NAMED: [(&str, Node); 9] = [
    ("S", Node::State),
    ("Var", Node::AllVariables),
    ("AExp", Node::AllExpressions),
    ("Lab", Node::AllLabels),
    ("Uses", Node::Uses),
    ("Defs", Node::Defs),
    ("Exprs", Node::Exprs),
    ("L", Node::Label),
    ("?", Node::NoLabel),
];

impl Term {
    pub(super) fn new(node: Node, operands: Vec<Self>, range: TextRange) -> Self {
        let own_slot = if let Node::Bound { slot, .. } = node {
            1 << slot
        } else {
            0
        };
        Self {
            mentions_state: node == Node::State || operands.iter().any(|it| it.mentions_state),
            mentioned_slots: operands.iter().fold(own_slot, |all, it| all | it.mentioned_slots),
            node,
            operands,
            range,
            sort: None,
        }
    }

    pub(super) fn empty_set(range: TextRange) -> Self {
        Self::new(Node::Listed, Vec::new(), range)
    }

    pub(super) fn is_empty_set(&self) -> bool {
        self.node == Node::Listed && self.operands.is_empty()
    }

    pub(super) fn is_element(&self) -> bool {
        use Node::*;
        matches!(self.node, Target | Value | Label | NoLabel | Bound { .. } | Tuple)
    }

    pub(super) fn mentions(&self, binder: &Binder) -> bool {
        (0..binder.names.len()).any(|index| self.mentioned_slots >> (binder.first_slot + index) & 1 == 1)
    }

    /// The first part of it that is one of these.
    pub(super) fn find(&self, nodes: &[Node]) -> Option<&Self> {
        if nodes.contains(&self.node) {
            return Some(self);
        }
        self.operands.iter().find_map(|operand| operand.find(nodes))
    }

    /// Whether a fact is in this set always, never, or just when that same fact is in `S`. Then the set is
    /// `(S ∖ kill) ∪ gen` for some `kill` and `gen`.
    pub(super) fn treats_facts_alone(&self) -> bool {
        match (&self.node, &self.operands[..]) {
            _ if !self.mentions_state => true,
            (Node::State, _) => true,
            (Node::Union | Node::Inter, both) => both.iter().all(Self::treats_facts_alone),
            (Node::Minus | Node::Filter(_), [set, other]) => set.treats_facts_alone() && !other.mentions_state,
            (Node::If, [condition, branches @ ..]) => {
                !condition.mentions_state && branches.iter().all(Self::treats_facts_alone)
            }
            _ => false,
        }
    }
}
