//! Structural operational semantics: `⟨S, s⟩ ⇒ ⟨S′, s′⟩` is one step, and `⟨S, s⟩ ⇒ s′` a last one.
//!
//! A step is an axiom about the innermost first statement, and then one rule for each construct around that. An
//! expression is evaluated within a step, with any calls in it. See Plotkin, "A structural approach to operational
//! semantics".

use num_traits::Signed;
use rustc_hash::FxHashSet;
use semantics::hir;

use crate::effects::number;
use crate::rules::Rule;
use crate::rules::structural::*;
use crate::run::{Derivation, End, Node, NodeId, Outcome, Phrase, Run, Start, Stop};
use crate::statements::{At, Loop, Statement, StatementId};
use crate::store::StateId;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unfolding {
    /// A loop steps to an `if`.
    #[default]
    ToIf,
    /// It steps to its body, or ends.
    Direct,
}

pub struct Configuration {
    /// `None` in the last one.
    pub statement: Option<StatementId>,
    pub state: StateId,
    /// The axiom of the step that has led here.
    pub axiom: Option<&'static Rule>,
}

pub struct Sequence {
    pub configurations: Vec<Configuration>,
    /// Its nodes are the tree of the step that was asked for, with the root last.
    pub derivation: Derivation,
}

/// With a `justified` step, which counts from 1, it goes no further than that. The error is a `goto`.
pub fn structural(
    start: Start,
    unfolding: Unfolding,
    justified: Option<usize>,
) -> Result<Sequence, At<hir::StatementId>> {
    let (mut run, program) = Run::new(start)?;
    let mut configurations = vec![Configuration {
        statement: Some(program),
        state: run.store.state(),
        axiom: None,
    }];
    let (mut seen, mut stop) = (FxHashSet::default(), None);
    while let Some(&Configuration {
        statement: Some(statement),
        state,
        ..
    }) = configurations.last()
        && justified.is_none_or(|it| configurations.len() <= it)
    {
        run.nodes.clear();
        if justified.is_none() && !seen.insert((statement, state, run.store.hidden_changes)) {
            stop = Some(Stop::Endless(statement, state));
            break;
        }
        match run.step(statement, unfolding) {
            Ok(next) => configurations.push(next),
            Err(cause) => {
                stop = Some(cause);
                break;
            }
        }
    }
    Ok(Sequence {
        configurations,
        derivation: run.finish(stop),
    })
}

/// What a step leaves.
enum Left {
    Statement(StatementId),
    Nothing(Outcome),
}

impl Run<'_> {
    fn step(&mut self, whole: StatementId, unfolding: Unfolding) -> Result<Configuration, Stop> {
        use Statement::*;
        let (before, mut around, mut innermost) = (self.store.state(), Vec::new(), whole);
        while let Comp(first, _) | Round(first, _) | TopLevel(first, _) | Block(_, first) | InCall { rest: first, .. } =
            self.statements[innermost]
        {
            around.push(std::mem::replace(&mut innermost, first));
        }
        let mut premises = Vec::new();
        let (axiom, mut left) = self.axiom(innermost, unfolding, &mut premises)?;
        let mut node = self.add_step(axiom, innermost, before, &left, premises);
        for outer in around.into_iter().rev() {
            let rule;
            (rule, left) = self.around(outer, left);
            node = self.add_step(rule, outer, before, &left, vec![node]);
        }
        let statement = if let Left::Statement(rest) = left {
            Some(rest)
        } else {
            None
        };
        Ok(Configuration {
            statement,
            state: self.store.state(),
            axiom: Some(axiom),
        })
    }

    fn add_step(
        &mut self,
        rule: &'static Rule,
        statement: StatementId,
        before: StateId,
        left: &Left,
        premises: Vec<NodeId>,
    ) -> NodeId {
        let end = match left {
            Left::Statement(rest) => End::Rest(*rest, self.store.state()),
            Left::Nothing(outcome) => End::Done(outcome.clone(), self.store.state()),
        };
        self.add(Node {
            rule,
            phrase: Phrase::Statement(statement),
            before,
            end,
            is_step: true,
            premises,
        })
    }

    /// The step of a statement that has no first part. `premises` get the judgements about its expressions.
    fn axiom(
        &mut self,
        id: StatementId,
        unfolding: Unfolding,
        premises: &mut Vec<NodeId>,
    ) -> Result<(&'static Rule, Left), Stop> {
        use Statement::*;
        let (phrase, statement) = (Phrase::Statement(id), self.statements[id].clone());
        let stuck = |reason| Stop::Stuck(phrase, reason);
        let operands = match statement {
            Skip(_) | Basic(_) | Step(_) => {
                // Its last step is its natural judgement with another arrow.
                let outcome = self.derive(phrase, &mut Vec::new())?;
                let own = self.nodes.remove(self.nodes.len() - 1);
                *premises = own.premises;
                return Ok((own.rule, Left::Nothing(outcome)));
            }
            Call(_) | Main(_) => self.invocation(phrase).map_err(stuck)?.arguments,
            If(test, ..) | Counting(Loop { test, .. }) => vec![Phrase::Expression(test)],
            While(it) if unfolding == Unfolding::Direct => vec![Phrase::Expression(it.test)],
            _ => Vec::new(),
        };
        self.count_step()?;
        let mut values = Vec::new();
        for operand in operands {
            match self.derive(operand, premises)? {
                Outcome::Halt => return Ok((COMP_JUMP, Left::Nothing(Outcome::Halt))),
                value => values.push(value),
            }
        }
        let (holds, skip) = (
            values.first().is_some_and(Outcome::is_true),
            self.statements.add(Skip(None)),
        );
        let (rule, rest) = match statement {
            If(_, then, _) if holds => (IF_TRUE, then),
            If(_, _, otherwise) => (IF_FALSE, otherwise),
            While(it) if unfolding == Unfolding::ToIf => {
                let round = self.round(it, id);
                (WHILE, self.statements.add(If(it.test, round, skip)))
            }
            While(it) if holds => (WHILE_TRUE, self.round(it, id)),
            While(_) => return Ok((WHILE_FALSE, Left::Nothing(Outcome::Normal))),
            Repeat { repetition, goes_on_if } => {
                let (rule, then, otherwise) = if goes_on_if { (DO, id, skip) } else { (REPEAT, skip, id) };
                let ending = self.statements.add(If(repetition.test, then, otherwise));
                (rule, self.round(repetition, ending))
            }
            For(_, inner) => (FOR, inner),
            Counting(it) => return Ok(self.count_down(number(&values[0]).map_err(stuck)?, it)),
            Times(count, it) => return Ok(self.count_down(count, it)),
            _ => {
                let (callee, caller) = (self.invocation(phrase).map_err(stuck)?.callee, self.store.state());
                self.enter(callee, &values).map_err(stuck)?;
                (
                    CALL,
                    self.statements.add(InCall {
                        call: id,
                        caller,
                        rest: self.bodies[&callee],
                    }),
                )
            }
        };
        Ok((rule, Left::Statement(rest)))
    }

    /// The body of a loop, and then `next`.
    fn round(&mut self, repetition: Loop, next: StatementId) -> StatementId {
        let rest = self.statements.after_round(repetition, next);
        let both = if repetition.has_jumps {
            Statement::Round
        } else {
            Statement::Comp
        };
        self.statements.add(both(repetition.body, rest))
    }

    fn count_down(&mut self, count: num_bigint::BigInt, repetition: Loop) -> (&'static Rule, Left) {
        if !count.is_positive() {
            return (LOOP_DONE, Left::Nothing(Outcome::Normal));
        }
        let fewer = self.statements.add(Statement::Times(count - 1, repetition));
        (LOOP_MORE, Left::Statement(self.round(repetition, fewer)))
    }

    /// The step of a statement whose first part has made a step.
    fn around(&mut self, outer: StatementId, left: Left) -> (&'static Rule, Left) {
        use Outcome::{Break, Continue, Normal, Return};
        use Statement::*;
        let (rule, rest) = match (self.statements[outer].clone(), left) {
            (Comp(_, second), Left::Statement(first)) => (COMP_FIRST, Comp(first, second)),
            (Round(_, second), Left::Statement(first)) => (COMP_FIRST, Round(first, second)),
            (TopLevel(_, second), Left::Statement(first)) => (COMP_FIRST, TopLevel(first, second)),
            (Block(variables, _), Left::Statement(inner)) => (BLOCK_FIRST, Block(variables, inner)),
            (InCall { call, caller, .. }, Left::Statement(rest)) => (CALL_FIRST, InCall { call, caller, rest }),

            (Comp(_, second), Left::Nothing(Normal))
            | (Round(_, second), Left::Nothing(Normal | Continue))
            | (TopLevel(_, second), Left::Nothing(Normal | Return)) => return (COMP_SECOND, Left::Statement(second)),
            (Round(..), Left::Nothing(Break)) => return (LOOP_BREAK, Left::Nothing(Normal)),
            (Block(variables, _), ended) => {
                self.store.end_block(&variables);
                return (BLOCK_SECOND, ended);
            }
            (InCall { call, .. }, Left::Nothing(outcome))
                if let Ok(invocation) = self.invocation(Phrase::Statement(call)) =>
            {
                return (CALL_SECOND, Left::Nothing(self.leave(&invocation, &outcome)));
            }
            (_, jump) => return (COMP_JUMP, jump),
        };
        (rule, Left::Statement(self.statements.add(rest)))
    }
}
