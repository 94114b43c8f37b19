//! A whole definition over sets, with its types checked.

use std::sync::Arc;

use smol_str::SmolStr;

use super::types;
use crate::analyses::support::{Part, Sort};
use crate::dataflow::{Direction, Framework, Join};
use crate::definitions::items::{Item, ItemKind, PatternKind, RuleEffect, Word, WrittenRule};
use crate::definitions::rule_expr::{RuleExpr, RuleOp};
use crate::definitions::{Mistake, MistakeKind};

use base::text::{TextRange, listing};

#[derive(Clone)]
pub(in crate::definitions) struct Rules {
    pub(super) framework: Framework,
    /// What a fact is.
    pub(super) sort: Sort,
    pub(super) boundary: RuleExpr,
    pub(super) rules: Vec<WrittenRule>,
    /// The analyses that the rules read, by the names that they give them. It is empty until `link` has found them.
    pub(super) others: Vec<(SmolStr, OtherAnalysis)>,
}

/// An analysis whose sets a rule can read.
#[derive(Clone)]
pub(in crate::definitions) enum OtherAnalysis {
    ReachingDefinitions,
    LiveVariables,
    StronglyLiveVariables,
    AvailableExpressions,
    VeryBusyExpressions,
    Defined(Arc<Rules>),
}

impl OtherAnalysis {
    pub(super) fn sort(&self) -> Sort {
        match self {
            Self::ReachingDefinitions => Sort::new(&[Part::Variable, Part::Label]).expect("a pair is short enough"),
            Self::LiveVariables | Self::StronglyLiveVariables => Sort::of(Part::Variable),
            Self::AvailableExpressions | Self::VeryBusyExpressions => Sort::of(Part::Expression),
            Self::Defined(rules) => rules.sort,
        }
    }
}

impl WrittenRule {
    fn exprs(&self) -> Vec<&RuleExpr> {
        match &self.effect {
            RuleEffect::Set(set) => vec![set],
            RuleEffect::KillAndGen { killed, generated } => vec![killed, generated],
        }
    }

    fn others(&self) -> Vec<Word> {
        let mut found = Vec::new();
        for expr in self.exprs() {
            expr.list_others(&mut found);
        }
        found
    }

    /// Whether it comes down to a kill and a gen set that do not depend on the state. Such a rule is monotone.
    pub(super) fn is_kill_and_gen(&self) -> bool {
        match &self.effect {
            RuleEffect::Set(set) => set.has_kill_gen_form(),
            RuleEffect::KillAndGen { killed, generated } => !killed.mentions_state && !generated.mentions_state,
        }
    }
}

impl Rules {
    pub fn new(items: &[Item], mistakes: &mut Vec<Mistake>) -> Option<Self> {
        let (mut direction, mut sort, mut join, mut boundary) = (None, None, None, None);
        let mut rules: Vec<WrittenRule> = Vec::new();
        // A declaration that seems to be missing may be the line that could not be read.
        let is_all_read = mistakes.is_empty();
        for item in items {
            let is_repeated = match &item.kind {
                ItemKind::Direction(given) => direction.replace(*given).is_some(),
                ItemKind::Facts(given) => sort.replace(*given).is_some(),
                ItemKind::Join(given) => join.replace(*given).is_some(),
                ItemKind::Boundary(given) => boundary.replace(given.clone()).is_some(),
                ItemKind::Rule(rule) => {
                    if rules.iter().any(|earlier| earlier.pattern.matches(rule.pattern)) {
                        mistakes.push(Mistake::unused_rule(rule.range));
                    }
                    rules.push(rule.clone());
                    false
                }
                _ => false,
            };
            if is_repeated {
                mistakes.push(Mistake::new(
                    MistakeKind::Duplicate,
                    item.range,
                    "this is declared a second time",
                ));
            }
        }
        let start = items.first().map(|item| item.range).unwrap_or_default();
        let needed = [
            ("`direction`", direction.is_none()),
            ("`facts`", sort.is_none()),
            ("`join`", join.is_none()),
        ];
        let missing = listing(
            needed
                .iter()
                .filter(|(_, is_missing)| *is_missing)
                .map(|(word, _)| word),
            "and",
        );
        if is_all_read && !missing.is_empty() {
            mistakes.push(Mistake::new(
                MistakeKind::Syntax,
                start,
                format!("this analysis has yet to declare its {missing}"),
            ));
        }

        let sort = sort?;
        let mut boundary = boundary.unwrap_or_else(|| RuleExpr::empty_set(start));
        mistakes.extend(types::check_boundary(&mut boundary, sort).err());
        for rule in rules.iter_mut().filter(|rule| rule.others().is_empty()) {
            mistakes.extend(types::check_rule(&mut rule.effect, sort, &[]).err());
        }
        Some(Self {
            framework: Framework {
                direction: direction?,
                join: join?,
            },
            sort,
            boundary,
            rules,
            others: Vec::new(),
        })
    }

    /// Each `IN(NAME)` and `OUT(NAME)`.
    pub fn names_read(&self) -> Vec<Word> {
        self.rules.iter().flat_map(WrittenRule::others).collect()
    }

    /// Whether the rules can be applied: they read no other analysis, or have been linked.
    pub fn are_complete(&self) -> bool {
        !self.others.is_empty() || self.names_read().is_empty()
    }

    /// The same rules, which know the analyses that they read. Only now can the types of those rules be checked.
    pub fn link(&self, others: Vec<(SmolStr, OtherAnalysis)>) -> Result<Self, Mistake> {
        let sorts: Vec<_> = others
            .iter()
            .map(|(name, other)| (name.clone(), other.sort()))
            .collect();
        let mut linked = Self { others, ..self.clone() };
        for rule in &mut linked.rules {
            types::check_rule(&mut rule.effect, self.sort, &sorts)?;
        }
        Ok(linked)
    }

    /// An analysis whose sets are all empty.
    pub fn none() -> Self {
        Self {
            framework: Framework {
                direction: Direction::Forward,
                join: Join::Union,
            },
            sort: Sort::of(Part::Variable),
            boundary: RuleExpr::empty_set(TextRange::default()),
            rules: Vec::new(),
            others: Vec::new(),
        }
    }

    pub(super) fn are_kill_and_gen(&self) -> bool {
        self.rules.iter().all(WrittenRule::is_kill_and_gen)
    }

    pub(super) fn matching(&self, step: PatternKind) -> Option<&WrittenRule> {
        self.rules.iter().find(|rule| rule.pattern.matches(step))
    }

    /// Whether `?` can be in one of its facts.
    pub(super) fn have_no_label(&self) -> bool {
        let has_it = |other: &OtherAnalysis| match other {
            OtherAnalysis::Defined(rules) => rules.mention(&[RuleOp::NoLabel]),
            other => matches!(other, OtherAnalysis::ReachingDefinitions),
        };
        self.mention(&[RuleOp::NoLabel]) || self.others.iter().any(|(_, other)| has_it(other))
    }

    pub(super) fn mention(&self, ops: &[RuleOp]) -> bool {
        let mut exprs = self.rules.iter().flat_map(WrittenRule::exprs).chain([&self.boundary]);
        exprs.any(|expr| expr.find(ops).is_some())
    }
}
