//! The expressions in the rules of a definition, such as `S minus {x}`. Each is a set, an element or a condition.

use base::text::TextRange;
use smol_str::SmolStr;

use crate::analyses::support::Sort;
use crate::dataflow::Side;

#[derive(Clone, Debug)]
pub struct RuleExpr {
    pub(super) op: RuleOp,
    pub(super) operands: Vec<RuleExpr>,
    pub(super) range: TextRange,
    /// What the element is, or what the set holds, once types are checked. `None` for `{}` and for a condition.
    pub(super) sort: Option<Sort>,
    pub(super) mentions_state: bool,
    /// A bit for the slot of each bound name in it.
    mentioned_slots: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum RuleOp {
    // Sets without operands.
    State,
    AllVariables,
    AllExpressions,
    AllLabels,
    Uses,
    Defs,
    Exprs,
    /// `IN(NAME)` or `OUT(NAME)`: the set of another analysis at this block.
    Other {
        name: SmolStr,
        side: Side,
    },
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

/// A piece of the text, and where it is.
#[derive(Clone)]
pub struct Word {
    pub text: SmolStr,
    pub range: TextRange,
}

/// The names that stand for each member of a set: one for all of it, or one for each part of a tuple.
/// Their values are kept in consecutive slots.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Binder {
    pub first_slot: usize,
    pub names: Vec<SmolStr>,
}

pub(super) const MOST_SLOTS: usize = u32::BITS as usize;

pub(super) const NAMED: [(&str, RuleOp); 9] = [
    ("S", RuleOp::State),
    ("Var", RuleOp::AllVariables),
    ("AExp", RuleOp::AllExpressions),
    ("Lab", RuleOp::AllLabels),
    ("Uses", RuleOp::Uses),
    ("Defs", RuleOp::Defs),
    ("Exprs", RuleOp::Exprs),
    ("L", RuleOp::Label),
    ("?", RuleOp::NoLabel),
];

impl RuleExpr {
    pub(super) fn new(op: RuleOp, operands: Vec<Self>, range: TextRange) -> Self {
        let own_slot = if let RuleOp::Bound { slot, .. } = op {
            1 << slot
        } else {
            0
        };
        Self {
            mentions_state: op == RuleOp::State || operands.iter().any(|it| it.mentions_state),
            mentioned_slots: operands.iter().fold(own_slot, |all, it| all | it.mentioned_slots),
            op,
            operands,
            range,
            sort: None,
        }
    }

    pub(super) fn empty_set(range: TextRange) -> Self {
        Self::new(RuleOp::Listed, Vec::new(), range)
    }

    pub(super) fn is_empty_set(&self) -> bool {
        self.op == RuleOp::Listed && self.operands.is_empty()
    }

    pub(super) fn is_element(&self) -> bool {
        use RuleOp::*;
        matches!(self.op, Target | Value | Label | NoLabel | Bound { .. } | Tuple)
    }

    pub(super) fn mentions(&self, binder: &Binder) -> bool {
        (0..binder.names.len()).any(|index| self.mentioned_slots >> (binder.first_slot + index) & 1 == 1)
    }

    /// The first part of it that is one of these.
    pub(super) fn find(&self, ops: &[RuleOp]) -> Option<&Self> {
        if ops.contains(&self.op) {
            return Some(self);
        }
        self.operands.iter().find_map(|operand| operand.find(ops))
    }

    /// Adds each `IN(NAME)` and `OUT(NAME)` in it.
    pub(super) fn list_others(&self, found: &mut Vec<Word>) {
        if let RuleOp::Other { name, .. } = &self.op {
            found.push(Word {
                text: name.clone(),
                range: self.range,
            });
        }
        for operand in &self.operands {
            operand.list_others(found);
        }
    }

    /// Whether a fact is in this set always, never, or just when that same fact is in `S`. Then the set is
    /// `(S ∖ kill) ∪ gen` for some `kill` and `gen`.
    pub(super) fn has_kill_gen_form(&self) -> bool {
        match (&self.op, &self.operands[..]) {
            _ if !self.mentions_state => true,
            (RuleOp::State, _) => true,
            (RuleOp::Union | RuleOp::Inter, both) => both.iter().all(Self::has_kill_gen_form),
            (RuleOp::Minus | RuleOp::Filter(_), [set, other]) => set.has_kill_gen_form() && !other.mentions_state,
            (RuleOp::If, [condition, branches @ ..]) => {
                !condition.mentions_state && branches.iter().all(Self::has_kill_gen_form)
            }
            _ => false,
        }
    }
}
