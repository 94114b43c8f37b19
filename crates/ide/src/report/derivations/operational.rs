//! Shows a run of the program as a derivation in operational semantics. The crate `derivations` applies the rules, and
//! this file writes each judgement, and says why the run stops if it does not end normally.
//!
//! Natural (big-step) semantics gives a tree of judgements `⟨S, s⟩ → s'`. Structural (small-step) semantics gives a
//! table of configurations `⟨S, s⟩ ⇒ ⟨S', s'⟩ ⇒ …`, or the tree that justifies one of those steps.

use std::io::BufRead;

use base::collections::Id;
use base::text::{TextRange, abbreviate, count, listing};
use derivations::{
    Configuration, Derivation, End, Key, Node, Outcome, Phrase, Start, StateId, StatementId, Stop, Test, Unfolding,
    Value,
};
use itertools::Itertools;
use semantics::hir::Term;
use semantics::ir::Precedence;
use serde::Serialize;

use super::phrases::Phrases;
use super::states::{States, key_name};
use super::{Derived, Shape, WIDEST_IN_TREE, finish, no_rule_for_goto, place};
use crate::db::Document;
use crate::report::proof_tree::{Inference, ProofTree};
use crate::report::run::{Console, Options};
use crate::report::{Cell, Grid, Page};

const WIDEST_IN_SEQUENCE: usize = 40;
/// That of `[x ↦ 10]`.
const WIDEST_STATE_IN_TREE: usize = 8;

pub struct Operational<'a> {
    document: &'a Document,
    phrases: Phrases<'a>,
    states: States<'a>,
    nodes: Vec<Node>,
    /// Empty if a tree is shown.
    sequence: Vec<Configuration>,
    stop: Option<Stop>,
    unassigned: Vec<Key>,
    output: Vec<String>,
    most_steps: u64,
}

fn start<'a>(document: &'a Document, options: &'a Options, world: &'a mut Console, expressions: bool) -> Start<'a> {
    Start {
        program: document.program(),
        trees: document.trees().collect(),
        variables: &options.variables,
        world,
        most_steps: options.max_steps.try_into().unwrap_or(usize::MAX),
        derives_expressions: expressions,
    }
}

pub fn natural<'a>(
    document: &'a Document,
    options: &Options,
    input: &mut dyn BufRead,
    expressions: bool,
) -> Result<Operational<'a>, String> {
    let mut console = Console::new(document, options, input);
    let derivation = derivations::natural(start(document, options, &mut console, expressions));
    let derivation = derivation.map_err(|it| no_rule_for_goto(document, it))?;
    Ok(Operational::new(document, options, console, derivation, Vec::new()))
}

/// With a `step`, which counts from 1, it is the tree that justifies that step.
pub fn structural<'a>(
    document: &'a Document,
    options: &Options,
    input: &mut dyn BufRead,
    expressions: bool,
    unfolding: Unfolding,
    step: Option<usize>,
) -> Result<Operational<'a>, String> {
    let mut console = Console::new(document, options, input);
    let sequence = derivations::structural(start(document, options, &mut console, expressions), unfolding, step);
    let mut sequence = sequence.map_err(|it| no_rule_for_goto(document, it))?;
    let steps = sequence.configurations.len() - 1;
    if step == Some(steps) && steps > 0 {
        sequence.configurations.clear();
    } else if let Some(step) = step.filter(|_| sequence.derivation.stop.is_none()) {
        return Err(format!(
            "there is no step {step}: the sequence has {}",
            count(steps, "step")
        ));
    }
    Ok(Operational::new(
        document,
        options,
        console,
        sequence.derivation,
        sequence.configurations,
    ))
}

fn jump_name(outcome: &Outcome) -> Option<&'static str> {
    match outcome {
        Outcome::Normal | Outcome::Value(..) => None,
        Outcome::Break => Some("break"),
        Outcome::Continue => Some("continue"),
        Outcome::Return => Some("return"),
        Outcome::Halt => Some("halt"),
    }
}

impl<'a> Operational<'a> {
    fn new(
        document: &'a Document,
        options: &Options,
        console: Console,
        derivation: Derivation,
        sequence: Vec<Configuration>,
    ) -> Self {
        let Derivation {
            statements,
            states,
            nodes,
            stop,
            unassigned,
        } = derivation;
        let [statement, state] = if sequence.is_empty() {
            [WIDEST_IN_TREE, WIDEST_STATE_IN_TREE]
        } else {
            [WIDEST_IN_SEQUENCE; 2]
        };
        let (phrases, mut states) = (
            Phrases::new(document, statements, statement),
            States::new(&document.program().names, states, state),
        );
        if sequence.is_empty() {
            states.name_in_order(nodes.iter().flat_map(|it| [Some(it.before), it.end.state()]).flatten());
        }
        let (output, most_steps) = (console.finish().output, options.max_steps);
        Self {
            document,
            phrases,
            states,
            nodes,
            sequence,
            stop,
            unassigned,
            output,
            most_steps,
        }
    }

    /// A condition has the value `tt` or `ff`.
    fn value(&self, phrase: Phrase, value: &Value) -> String {
        let is_condition = match phrase {
            Phrase::Expression(Test::Term(at)) => match self.document.located(at.procedure).tree[at.id] {
                Term::Binary(_, operator, _) => operator.precedence() <= Precedence::Comparison,
                other => matches!(other, Term::Boolean(_) | Term::Not(_) | Term::Choice),
            },
            other => matches!(other, Phrase::Expression(_)),
        };
        match is_condition {
            true if value.is_true() => "tt".to_owned(),
            true => "ff".to_owned(),
            false => value.show(&self.document.program().names),
        }
    }

    fn configuration(&mut self, statement: StatementId, state: StateId) -> String {
        format!("⟨{}, {}⟩", self.phrases.brief(statement), self.states.brief(state))
    }

    fn judgement(&mut self, index: usize) -> String {
        let Node {
            phrase,
            before,
            is_step,
            ref end,
            ..
        } = self.nodes[index];
        let end = end.clone();
        let left = match phrase {
            Phrase::Statement(statement) => self.configuration(statement, before),
            Phrase::Expression(test) => format!("⟨{}, {}⟩", self.phrases.test(test), self.states.brief(before)),
        };
        let right = match end {
            End::Unfinished => "?".to_owned(),
            End::Rest(rest, state) => self.configuration(rest, state),
            End::Done(Outcome::Value(value, _), state) if state == before => self.value(phrase, &value),
            End::Done(Outcome::Value(value, _), state) => {
                format!("⟨{}, {}⟩", self.value(phrase, &value), self.states.brief(state))
            }
            End::Done(outcome, state) => match jump_name(&outcome) {
                Some(jump) => format!("⟨{jump}, {}⟩", self.states.brief(state)),
                None => self.states.brief(state),
            },
        };
        format!("{left} {} {right}", if is_step { '⇒' } else { '→' })
    }

    fn range(&self, phrase: Phrase) -> Option<TextRange> {
        match phrase {
            Phrase::Statement(statement) => self.phrases.range(statement),
            Phrase::Expression(test) => self.phrases.range_of_test(test),
        }
    }

    fn tree(&mut self, places: &mut Vec<TextRange>) -> ProofTree {
        // The names of the statements count from the root.
        let mut all = Vec::new();
        for index in (0..self.nodes.len()).rev() {
            let (rule, place) = (
                Some(self.nodes[index].rule.name),
                place(places, self.range(self.nodes[index].phrase)),
            );
            all.push(Inference {
                rule,
                conclusion: self.judgement(index),
                premises: self.premises(index),
                place,
            });
        }
        all.reverse();
        ProofTree(all)
    }

    fn table(&mut self) -> Grid {
        let mut grid = Grid::new(["step", "configuration", "by"]);
        for index in 0..self.sequence.len() {
            let Configuration {
                statement,
                state,
                axiom,
            } = self.sequence[index];
            let text = match statement {
                Some(rest) => format!("⟨{}, {}⟩", self.phrases.written(rest, true), self.states.brief(state)),
                None => self.states.brief(state),
            };
            grid.rows.push(match axiom {
                Some(axiom) => vec![format!("{index} ⇒").into(), Cell::Code(text), axiom.name.into()],
                None => vec!["".into(), Cell::Code(text), "".into()],
            });
        }
        grid
    }

    fn why_it_stops(&mut self, stop: Stop) -> String {
        match stop {
            Stop::Stuck(phrase, reason) => {
                let text = match phrase {
                    Phrase::Statement(statement) => self.phrases.written(statement, false),
                    Phrase::Expression(test) => self.phrases.test(test),
                };
                let line = self
                    .range(phrase)
                    .map(|it| format!(" on line {}", self.document.line_number(it.start())));
                format!(
                    "The run is stuck at `{}`{}: {reason}.",
                    abbreviate(&text, 60),
                    line.unwrap_or_default()
                )
            }
            Stop::Endless(statement, state) => {
                format!(
                    "The run never ends, since the configuration `{}` comes round again.",
                    self.configuration(statement, state)
                )
            }
            Stop::TooLong => format!(
                "The run is shown up to the limit of {}, and may have no end.",
                count(self.most_steps as usize, "step")
            ),
            Stop::TooLarge => {
                "The run is shown only this far, since its statements and states have passed the limit of size."
                    .to_owned()
            }
        }
    }

    fn state(&self, id: StateId) -> JsonState {
        JsonState(self.states.entries(id))
    }
}

#[derive(Serialize)]
pub struct JsonState(#[serde(serialize_with = "crate::report::run::as_map")] Vec<(String, String)>);

#[derive(Serialize)]
#[serde(untagged)]
pub enum Row {
    Configuration {
        statement: Option<String>,
        state: JsonState,
    },
    Judgement {
        rule: &'static str,
        #[serde(flatten)]
        phrase: JsonPhrase,
        before: JsonState,
        /// `None` if the derivation is unfinished.
        after: Option<JsonState>,
        #[serde(flatten)]
        result: Option<JsonResult>,
    },
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum JsonPhrase {
    Statement(String),
    Expression(String),
}

/// What a judgement has on its right side, besides a state.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum JsonResult {
    Value(String),
    Jump(&'static str),
    Rest(String),
}

impl Derived for Operational<'_> {
    type Row = Row;

    fn page(&mut self) -> (Page, Vec<TextRange>) {
        let (mut page, mut places) = (Page::default(), Vec::new());
        if self.sequence.is_empty() {
            page.tree(self.tree(&mut places));
        } else {
            page.grid(self.table());
        }
        let remarks = self.remarks();
        finish(
            &mut page,
            [self.phrases.legend(), self.states.legend()].concat(),
            remarks,
        );
        (page, places)
    }

    fn remarks(&mut self) -> Vec<String> {
        let mut remarks = Vec::new();
        if !self.output.is_empty() {
            remarks.push(format!(
                "The run prints {}.",
                abbreviate(&self.output.iter().take(100).join(", "), 200)
            ));
        }
        let names = self
            .unassigned
            .iter()
            .map(|it| key_name(&self.document.program().names, it))
            .collect_vec();
        if !names.is_empty() {
            let all = listing(names.iter().take(8).map(|it| format!("`{it}`")), "and");
            remarks.push(format!("The run reads {all} without a value, which counts as 0."));
        }
        remarks.extend(self.stop.clone().map(|it| self.why_it_stops(it)));
        remarks
    }

    fn is_complete(&self) -> bool {
        self.stop.is_none()
    }

    fn shape(&self) -> Shape {
        match self.sequence.len() {
            0 => Shape::Tree {
                root: self.nodes.len() - 1,
            },
            length => Shape::Sequence { length },
        }
    }

    fn row(&mut self, index: usize) -> Row {
        if let Some(&Configuration { statement, state, .. }) = self.sequence.get(index) {
            let statement = statement.map(|it| self.phrases.written(it, false));
            return Row::Configuration {
                statement,
                state: self.state(state),
            };
        }
        let node = &self.nodes[index];
        let phrase = match node.phrase {
            Phrase::Statement(statement) => JsonPhrase::Statement(self.phrases.written(statement, false)),
            Phrase::Expression(test) => JsonPhrase::Expression(self.phrases.test(test)),
        };
        let result = match &node.end {
            End::Unfinished => None,
            End::Rest(rest, _) => Some(JsonResult::Rest(self.phrases.written(*rest, false))),
            End::Done(Outcome::Value(value, _), _) => Some(JsonResult::Value(self.value(node.phrase, value))),
            End::Done(outcome, _) => jump_name(outcome).map(JsonResult::Jump),
        };
        let (before, after) = (self.state(node.before), node.end.state().map(|it| self.state(it)));
        Row::Judgement {
            rule: node.rule.name,
            phrase,
            before,
            after,
            result,
        }
    }

    fn premises(&self, index: usize) -> Vec<usize> {
        self.nodes[index].premises.iter().map(|it| it.index()).collect()
    }
}
