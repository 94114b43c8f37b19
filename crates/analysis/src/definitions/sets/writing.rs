//! A rule as an equation shows it: with the block's own variables, sets and label in place of their names.

use base::collections::Set;
use semantics::ir::{Block, Edge, Site};

use super::instance::AppliedRules;
use super::steps::{RuleStep, StepValue};
use crate::analyses::support::{Piece, Rule, Scope};
use crate::dataflow::Join;
use crate::definitions::items::RuleEffect;
use crate::definitions::rule_expr::{NAMED, RuleExpr, RuleOp};

impl AppliedRules {
    pub fn written_block(&self, block: Block, scope: &Scope) -> Rule {
        let site = scope.program.site(block);
        let sequence = self.sequence(site);
        let (true, [alternatives]) = (site.starts_block(), &sequence[..]) else {
            return Rule::OfSeveralSteps;
        };
        let mut pieces = Vec::new();
        for (index, step) in alternatives.iter().enumerate() {
            if index > 0 {
                pieces.push(Piece::sign(if self.rules.framework.join == Join::Union {
                    " ∪ "
                } else {
                    " ∩ "
                }));
            }
            let mut writer = RuleWriter {
                instance: self,
                step,
                scope,
                pieces: &mut pieces,
            };
            writer.enclosed(alternatives.len() > 1, RuleWriter::rule);
        }
        Rule::Written(pieces)
    }

    pub fn written_edge(&self, test: Site, edge: Edge, scope: &Scope) -> Option<Rule> {
        let mut pieces = vec![Piece::State];
        if let Some(step) = &self.edge(test, edge.kind) {
            pieces.clear();
            RuleWriter {
                instance: self,
                step,
                scope,
                pieces: &mut pieces,
            }
            .rule();
        }
        Some(Rule::Written(pieces))
    }
}

struct RuleWriter<'a> {
    instance: &'a AppliedRules,
    step: &'a RuleStep<'a>,
    scope: &'a Scope<'a>,
    pieces: &'a mut Vec<Piece>,
}

/// The sign of an operator between two operands.
fn infix(op: &RuleOp) -> Option<&'static str> {
    Some(match op {
        RuleOp::Union => " ∪ ",
        RuleOp::Inter => " ∩ ",
        RuleOp::Minus => " ∖ ",
        RuleOp::Times => " × ",
        RuleOp::In => " ∈ ",
        RuleOp::Equal => " = ",
        RuleOp::Subset => " ⊆ ",
        RuleOp::And => " and ",
        RuleOp::Or => " or ",
        _ => return None,
    })
}

/// Operators of one level are never mixed without parentheses, so that no reader has to know which binds tighter.
fn level(op: &RuleOp) -> u8 {
    match op {
        RuleOp::If => 0,
        RuleOp::And | RuleOp::Or => 1,
        RuleOp::In | RuleOp::Equal | RuleOp::Subset | RuleOp::Not => 2,
        RuleOp::Union | RuleOp::Inter | RuleOp::Minus | RuleOp::Times => 3,
        _ => 4,
    }
}

impl RuleWriter<'_> {
    fn sign(&mut self, text: &str) {
        self.pieces.push(Piece::sign(text));
    }

    fn enclosed(&mut self, is_needed: bool, write: impl FnOnce(&mut Self)) {
        self.sign(if is_needed { "(" } else { "" });
        write(self);
        self.sign(if is_needed { ")" } else { "" });
    }

    fn rule(&mut self) {
        match self.instance.rules.matching(self.step.pattern).map(|rule| &rule.effect) {
            None => self.pieces.push(Piece::State),
            Some(RuleEffect::Set(set)) => self.expr(set),
            Some(RuleEffect::KillAndGen { killed, generated }) => {
                let mut whole = RuleExpr::new(RuleOp::State, Vec::new(), killed.range);
                for (op, set) in [(RuleOp::Minus, killed), (RuleOp::Union, generated)] {
                    if !set.is_empty_set() {
                        whole = RuleExpr::new(op, vec![whole, set.clone()], set.range);
                    }
                }
                self.expr(&whole);
            }
        }
    }

    fn operands(&mut self, expr: &RuleExpr, opener: &str, between: &str, closer: &str) {
        self.sign(opener);
        for (index, operand) in expr.operands.iter().enumerate() {
            self.sign(if index > 0 { between } else { "" });
            let is_loose = infix(&expr.op).is_some() && level(&operand.op) <= level(&expr.op);
            self.enclosed(is_loose, |it| it.expr(operand));
        }
        self.sign(closer);
    }

    fn expr(&mut self, expr: &RuleExpr) {
        let (instance, step, operands) = (self.instance, self.step, &expr.operands[..]);
        let is_of_block = matches!(expr.op, RuleOp::Uses | RuleOp::Defs | RuleOp::Exprs)
            || (matches!(expr.op, RuleOp::FreeVariables | RuleOp::Subexpressions) && operands[0].op == RuleOp::Value);
        match &expr.op {
            _ if is_of_block && let Some(sort) = expr.sort => {
                let set = instance.evaluate(step, &Set::default(), |it| it.set(expr));
                self.pieces.push(Piece::Set(instance.facts(sort, &set, self.scope)));
            }
            op if let Some(sign) = infix(op) => self.operands(expr, "", sign, ""),
            RuleOp::State => self.pieces.push(Piece::State),
            RuleOp::Value if let StepValue::Expr(expr) = step.value => self.pieces.push(Piece::Code(expr)),
            RuleOp::Target | RuleOp::Label | RuleOp::Value => {
                let element = instance.evaluate(step, &Set::default(), |it| it.element(expr));
                let fact = expr
                    .sort
                    .zip(element)
                    .and_then(|(sort, it)| instance.fact(sort, it, self.scope));
                self.pieces.push(fact.map_or(Piece::sign("_"), Piece::Fact));
            }
            RuleOp::Other { name, side } => {
                let label = step.block.map_or(0, |block| self.scope.labels.of(block));
                self.sign(&format!("{name}.{}({label})", side.name()));
            }
            RuleOp::Bound { name, .. } => self.sign(name),
            RuleOp::Listed if operands.is_empty() => self.sign("∅"),
            RuleOp::Listed => self.operands(expr, "{", ", ", "}"),
            RuleOp::Tuple => self.operands(expr, "(", ",", ")"),
            RuleOp::FreeVariables => self.operands(expr, "FV(", "", ")"),
            RuleOp::Subexpressions => self.operands(expr, "AExp(", "", ")"),
            RuleOp::Not if operands[0].op == RuleOp::In => self.operands(&operands[0], "", " ∉ ", ""),
            RuleOp::Not if operands[0].op == RuleOp::Equal => self.operands(&operands[0], "", " ≠ ", ""),
            RuleOp::Not => self.operands(expr, "not (", "", ")"),
            RuleOp::Filter(binder) => {
                let names = binder.names.join(",");
                let opener = if binder.names.len() > 1 {
                    format!("{{({names}) ∈ ")
                } else {
                    format!("{{{names} ∈ ")
                };
                self.operands(expr, &opener, " | ", "}");
            }
            RuleOp::If => {
                for (word, operand) in ["if ", " then ", " else "].into_iter().zip(operands) {
                    self.sign(word);
                    self.expr(operand);
                }
            }
            op => self.sign(NAMED.iter().find(|(_, named)| named == op).map_or("", |(name, _)| name)),
        }
    }
}
