//! A rule as an equation shows it: with the block's own variables, sets and label in place of their names.

use base::collections::Set;
use semantics::ir::{Block, Edge, Site};

use super::instance::Instance;
use super::steps::{Source, Step};
use crate::analyses::support::{Piece, Rule, Scope};
use crate::dataflow::Join;
use crate::definitions::items::RuleEffect;
use crate::definitions::term::{NAMED, Node, Term};

impl Instance {
    pub fn written_block(&self, block: Block, scope: &Scope) -> Rule {
        let site = scope.program.site(block);
        let sequence = self.sequence(site);
        let (true, [choice]) = (site.starts_block(), &sequence[..]) else {
            return Rule::OfSeveralSteps;
        };
        let mut pieces = Vec::new();
        for (index, step) in choice.iter().enumerate() {
            if index > 0 {
                pieces.push(Piece::sign(if self.rules.framework.join == Join::Union {
                    " ∪ "
                } else {
                    " ∩ "
                }));
            }
            let mut writer = Writer {
                instance: self,
                step,
                scope,
                pieces: &mut pieces,
            };
            writer.enclosed(choice.len() > 1, Writer::rule);
        }
        Rule::Written(pieces)
    }

    pub fn written_edge(&self, test: Site, edge: Edge, scope: &Scope) -> Option<Rule> {
        let mut pieces = vec![Piece::State];
        if let Some(step) = &self.edge(test, edge.kind) {
            pieces.clear();
            Writer {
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

struct Writer<'a> {
    instance: &'a Instance,
    step: &'a Step<'a>,
    scope: &'a Scope<'a>,
    pieces: &'a mut Vec<Piece>,
}

/// The sign of an operator between two operands.
fn infix(node: &Node) -> Option<&'static str> {
    Some(match node {
        Node::Union => " ∪ ",
        Node::Inter => " ∩ ",
        Node::Minus => " ∖ ",
        Node::Times => " × ",
        Node::In => " ∈ ",
        Node::Equal => " = ",
        Node::Subset => " ⊆ ",
        Node::And => " and ",
        Node::Or => " or ",
        _ => return None,
    })
}

/// Operators of one level are never mixed without parentheses, so that no reader has to know which binds tighter.
fn level(node: &Node) -> u8 {
    match node {
        Node::If => 0,
        Node::And | Node::Or => 1,
        Node::In | Node::Equal | Node::Subset | Node::Not => 2,
        Node::Union | Node::Inter | Node::Minus | Node::Times => 3,
        _ => 4,
    }
}

impl Writer<'_> {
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
            Some(RuleEffect::Set(set)) => self.term(set),
            Some(RuleEffect::KillAndGen { killed, generated }) => {
                let mut whole = Term::new(Node::State, Vec::new(), killed.range);
                for (node, set) in [(Node::Minus, killed), (Node::Union, generated)] {
                    if !set.is_empty_set() {
                        whole = Term::new(node, vec![whole, set.clone()], set.range);
                    }
                }
                self.term(&whole);
            }
        }
    }

    fn operands(&mut self, term: &Term, opener: &str, between: &str, closer: &str) {
        self.sign(opener);
        for (index, operand) in term.operands.iter().enumerate() {
            self.sign(if index > 0 { between } else { "" });
            let is_loose = infix(&term.node).is_some() && level(&operand.node) <= level(&term.node);
            self.enclosed(is_loose, |it| it.term(operand));
        }
        self.sign(closer);
    }

    fn term(&mut self, term: &Term) {
        let (instance, step, operands) = (self.instance, self.step, &term.operands[..]);
        let is_of_block = matches!(term.node, Node::Uses | Node::Defs | Node::Exprs)
            || (matches!(term.node, Node::FreeVariables | Node::Subexpressions) && operands[0].node == Node::Value);
        match &term.node {
            _ if is_of_block && let Some(sort) = term.sort => {
                let set = instance.evaluate(step, &Set::default(), |it| it.set(term));
                self.pieces.push(Piece::Set(instance.facts(sort, &set, self.scope)));
            }
            node if let Some(sign) = infix(node) => self.operands(term, "", sign, ""),
            Node::State => self.pieces.push(Piece::State),
            Node::Value if let Source::Expr(expr) = step.value => self.pieces.push(Piece::Code(expr)),
            Node::Target | Node::Label | Node::Value => {
                let element = instance.evaluate(step, &Set::default(), |it| it.element(term));
                let fact = term
                    .sort
                    .zip(element)
                    .and_then(|(sort, it)| instance.fact(sort, it, self.scope));
                self.pieces.push(fact.map_or(Piece::sign("_"), Piece::Fact));
            }
            Node::Bound { name, .. } => self.sign(name),
            Node::Listed if operands.is_empty() => self.sign("∅"),
            Node::Listed => self.operands(term, "{", ", ", "}"),
            Node::Tuple => self.operands(term, "(", ",", ")"),
            Node::FreeVariables => self.operands(term, "FV(", "", ")"),
            Node::Subexpressions => self.operands(term, "AExp(", "", ")"),
            Node::Not if operands[0].node == Node::In => self.operands(&operands[0], "", " ∉ ", ""),
            Node::Not if operands[0].node == Node::Equal => self.operands(&operands[0], "", " ≠ ", ""),
            Node::Not => self.operands(term, "not (", "", ")"),
            Node::Filter(binder) => {
                let names = binder.names.join(",");
                let opener = if binder.names.len() > 1 {
                    format!("{{({names}) ∈ ")
                } else {
                    format!("{{{names} ∈ ")
                };
                self.operands(term, &opener, " | ", "}");
            }
            Node::If => {
                for (word, operand) in ["if ", " then ", " else "].into_iter().zip(operands) {
                    self.sign(word);
                    self.term(operand);
                }
            }
            node => self.sign(
                NAMED
                    .iter()
                    .find(|(_, named)| named == node)
                    .map_or("", |(name, _)| name),
            ),
        }
    }
}
