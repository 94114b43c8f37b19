//! Natural semantics: `⟨S, s⟩ → s′` says that `S`, started in `s`, ends in `s′`.
//!
//! A rule is applied from left to right. `next` looks at a goal and at the outcomes of the premises so far, and names
//! the next premise or draws the conclusion. The open goals are on a stack of their own, since a long loop makes a deep
//! tree. See Kahn, "Natural semantics".

use num_traits::Signed;
use rustc_hash::FxHashSet;
use semantics::hir::{self, Term};

use crate::effects::{Next, number};
use crate::rules::natural::*;
use crate::rules::{NO_RULE, Rule, UNFINISHED, basic};
use crate::run::{Derivation, End, Node, NodeId, Outcome, Phrase, Run, Start, Stop};
use crate::statements::{At, Loop, Statement, StatementId, Test};
use crate::store::StateId;

/// The root is the last node. The error is a `goto`.
pub fn natural(start: Start) -> Result<Derivation, At<hir::StatementId>> {
    let (mut run, program) = Run::new(start)?;
    let stop = run.derive(Phrase::Statement(program), &mut Vec::new()).err();
    Ok(run.finish(stop))
}

struct Goal {
    phrase: Phrase,
    before: StateId,
    hidden_changes: usize,
    rule: &'static Rule,
    outcomes: Vec<Outcome>,
    premises: Vec<NodeId>,
}

impl Run<'_> {
    /// Derives a judgement about the phrase in the present state, and adds it to `premises`, even if it is unfinished.
    pub(crate) fn derive(&mut self, phrase: Phrase, premises: &mut Vec<NodeId>) -> Result<Outcome, Stop> {
        let (mut goals, mut open) = (Vec::<Goal>::new(), FxHashSet::default());
        let mut next = Next::Premise(UNFINISHED, phrase);
        let stop = loop {
            match next {
                Next::Premise(rule, phrase) => {
                    goals.last_mut().into_iter().for_each(|it| it.rule = rule);
                    let (before, hidden_changes) = (self.store.state(), self.store.hidden_changes);
                    goals.push(Goal {
                        phrase,
                        before,
                        hidden_changes,
                        rule: UNFINISHED,
                        outcomes: Vec::new(),
                        premises: Vec::new(),
                    });
                    if let Phrase::Statement(statement) = phrase {
                        // A tree is finite, so no judgement can be among its own premises.
                        if !open.insert((phrase, before, hidden_changes)) {
                            break Stop::Endless(statement, before);
                        } else if let Err(limit) = self.count_step() {
                            break limit;
                        }
                    }
                }
                Next::Conclusion(rule, outcome) => {
                    let Some(goal) = goals.pop() else { return Ok(outcome) };
                    open.remove(&(goal.phrase, goal.before, goal.hidden_changes));
                    let end = End::Done(outcome.clone(), self.store.state());
                    let nodes = self.close(Goal { rule, ..goal }, end);
                    let Some(outer) = goals.last_mut() else {
                        premises.extend(nodes);
                        return Ok(outcome);
                    };
                    outer.premises.extend(nodes);
                    outer.outcomes.push(outcome);
                }
            }
            let goal = &goals[goals.len() - 1];
            next = match self.next(goal.phrase, &goal.outcomes, goal.rule) {
                Ok(next) => next,
                Err(reason) => break Stop::Stuck(goal.phrase, reason),
            };
        };
        let (mut nodes, mut is_stuck) = (Vec::new(), matches!(stop, Stop::Stuck(..)));
        while let Some(mut goal) = goals.pop() {
            // Which rule a statement has is not known while its own expression has no value.
            if is_stuck {
                goal.rule = NO_RULE;
                is_stuck = matches!(goal.phrase, Phrase::Expression(_));
            }
            goal.premises.append(&mut nodes);
            nodes = self.close(goal, End::Unfinished);
        }
        premises.extend(nodes);
        Err(stop)
    }

    /// The goal's node. An expression that gets none passes on those of the calls in it.
    fn close(
        &mut self,
        Goal {
            phrase,
            before,
            rule,
            premises,
            ..
        }: Goal,
        end: End,
    ) -> Vec<NodeId> {
        let is_shown = match phrase {
            Phrase::Expression(Test::Term(term)) if matches!(self.tree(term.procedure)[term.id], Term::Call(_)) => true,
            Phrase::Expression(_) => self.start.derives_expressions,
            Phrase::Statement(_) => true,
        };
        if !is_shown {
            return premises;
        }
        vec![self.add(Node {
            rule,
            phrase,
            before,
            end,
            is_step: false,
            premises,
        })]
    }

    /// `rule` is the one that has asked for the last premise. The error says why no rule applies.
    fn next(&mut self, phrase: Phrase, done: &[Outcome], rule: &'static Rule) -> Result<Next, String> {
        use Outcome::{Break, Halt, Normal, Return};
        use Statement::*;
        let id = match phrase {
            Phrase::Expression(expression) => return self.next_in_expression(expression, done, rule),
            Phrase::Statement(id) => id,
        };
        let premise = |rule, statement: StatementId| Next::Premise(rule, Phrase::Statement(statement));
        let evaluate = |rule, test: Test| Next::Premise(rule, Phrase::Expression(test));
        let conclude = |rule, outcome: &Outcome| Next::Conclusion(rule, outcome.clone());
        Ok(match (self.statements[id].clone(), done) {
            (Call(_) | Main(_), _) => self.next_in_call(phrase, done)?,
            (Basic(_) | Step(_), [.., Halt]) => conclude(rule, &Halt),
            (Basic(at), _) => self.next_in_basic(at, done)?,
            (Step(at), _) => self.next_in_step(at, done)?,
            (Skip(_) | Assertion(_) | Round(..) | InCall { .. }, _) => conclude(basic::SKIP, &Normal),

            (Comp(first, _) | TopLevel(first, _), []) => premise(COMP, first),
            (Comp(_, second), [Normal]) | (TopLevel(_, second), [Normal | Return]) => premise(COMP, second),
            (Comp(..) | TopLevel(..), [jump]) => conclude(COMP_JUMP, jump),
            (Comp(..) | TopLevel(..), [.., last]) => conclude(COMP, last),

            (For(_, inner), []) => premise(FOR, inner),
            (For(..), [.., last]) => conclude(FOR, last),
            (Block(_, inner), []) => premise(BLOCK, inner),
            (Block(variables, _), [.., last]) => {
                self.store.end_block(&variables);
                conclude(BLOCK, last)
            }

            (If(test, ..), []) => evaluate(IF_FALSE, test),
            (If(..), [Halt]) => conclude(rule, &Halt),
            (If(_, then, _), [b]) if b.is_true() => premise(IF_TRUE, then),
            (If(_, _, otherwise), [_]) => premise(IF_FALSE, otherwise),
            (If(..), [.., last]) => conclude(rule, last),

            // All kinds of loop end alike at a jump.
            (_, [.., Break]) => conclude(LOOP_BREAK, &Normal),
            (whole, [.., jump @ (Return | Halt)]) if !is_last_premise(&whole, done) => conclude(LOOP_JUMP, jump),

            (While(it), []) => evaluate(WHILE_TRUE, it.test),
            (While(_), [b]) if !b.is_true() => conclude(WHILE_FALSE, &Normal),
            (While(it), [_]) => premise(WHILE_TRUE, it.body),
            (While(it), [_, _]) => premise(WHILE_TRUE, self.statements.after_round(it, id)),

            (Repeat { repetition, goes_on_if }, []) => premise(repeat_rule(goes_on_if, goes_on_if), repetition.body),
            (Repeat { repetition, .. }, [_]) => evaluate(rule, repetition.test),
            (Repeat { goes_on_if, .. }, [_, b]) if b.is_true() == goes_on_if => premise(rule, id),
            (Repeat { goes_on_if, .. }, [_, _]) => conclude(repeat_rule(goes_on_if, !goes_on_if), &Normal),

            (Counting(it), []) => evaluate(LOOP_MORE, it.test),
            (Counting(it), [count, rest @ ..]) if rest.len() < 2 => self.next_round(number(count)?, it, rest),
            (Times(count, it), _) if done.len() < 2 => self.next_round(count, it, done),

            (_, [.., last]) => conclude(rule, last),
            (_, []) => conclude(rule, &Normal),
        })
    }

    /// `loop n do S`
    fn next_round(&mut self, count: num_bigint::BigInt, repetition: Loop, done: &[Outcome]) -> Next {
        match done {
            _ if !count.is_positive() => Next::Conclusion(LOOP_DONE, Outcome::Normal),
            [] => Next::Premise(LOOP_MORE, Phrase::Statement(repetition.body)),
            _ => Next::Premise(
                LOOP_MORE,
                Phrase::Statement(self.statements.add(Statement::Times(count - 1, repetition))),
            ),
        }
    }
}

/// Whether the last outcome is that of the rest of the loop, and not that of a round or a test.
fn is_last_premise(repetition: &Statement, done: &[Outcome]) -> bool {
    done.len()
        == if matches!(repetition, Statement::Times(..)) {
            2
        } else {
            3
        }
}

fn repeat_rule(goes_on_if: bool, holds: bool) -> &'static Rule {
    match (goes_on_if, holds) {
        (false, true) => REPEAT_TRUE,
        (false, false) => REPEAT_FALSE,
        (true, true) => DO_TRUE,
        (true, false) => DO_FALSE,
    }
}
