//! Axiomatic semantics: the tree of Hoare triples for an annotated procedure.
//!
//! It works backward from the postcondition. Each statement gets the precondition that its rule gives it, and where
//! an annotation says something else, the rule of consequence joins the two with a side condition.
//!
//! ```text
//!   k > 0 => k + 1 > 0        {k + 1 > 0} k := k + 1 {k > 0}
//!   ──────────────────────────────────────────────────────── cons
//!                  {k > 0} k := k + 1 {k > 0}
//! ```

use logic::FormulaId;
use semantics::hir::{self, CheckKind, Tree};
use verifier::{Assertions, NoPrecondition};

use crate::rules::Rule;
use crate::rules::axiomatic::*;
use crate::statements::{At, Loop, Statement, StatementId, Statements, Test};

#[derive(Clone)]
pub struct Triple {
    pub rule: &'static Rule,
    pub pre: FormulaId,
    pub statement: StatementId,
    pub post: FormulaId,
    /// Positions among the triples.
    pub premises: Vec<usize>,
    /// The side conditions on the left of the premises, and on their right.
    pub conditions: [Option<FormulaId>; 2],
}

pub struct Proof {
    pub statements: Statements,
    /// Each comes after its premises, and the root is the last.
    pub triples: Vec<Triple>,
}

pub enum NoProof {
    Goto(At<hir::StatementId>),
    NoPrecondition(NoPrecondition),
}

pub fn axiomatic(tree: &Tree, assertions: &mut Assertions) -> Result<Proof, NoProof> {
    let mut statements = Statements::default();
    let body = statements.body_of(tree, true).map_err(NoProof::Goto)?;
    let mut prover = Builder {
        tree,
        assertions,
        statements,
        triples: Vec::new(),
        loops: Vec::new(),
    };
    prover.procedure(body).map_err(NoProof::NoPrecondition)?;
    Ok(Proof {
        statements: prover.statements,
        triples: prover.triples,
    })
}

/// What has to hold where the jumps of a loop lead.
#[derive(Clone, Copy)]
struct JumpTargets {
    of_break: FormulaId,
    of_continue: FormulaId,
}

struct Builder<'a, 'b> {
    tree: &'a Tree,
    assertions: &'a mut Assertions<'b>,
    statements: Statements,
    triples: Vec<Triple>,
    /// The innermost is the last.
    loops: Vec<JumpTargets>,
}

type Built = Result<Triple, NoPrecondition>;

impl Builder<'_, '_> {
    fn procedure(&mut self, body: StatementId) -> Result<(), NoPrecondition> {
        let (pre, post) = (self.assertions.precondition()?, self.assertions.postcondition_at_end()?);
        let root = self.with_precondition(pre, body, post)?;
        self.triples.push(root);
        Ok(())
    }

    fn conclude(
        &mut self,
        rule: &'static Rule,
        premises: Vec<Triple>,
        pre: FormulaId,
        statement: Statement,
        post: FormulaId,
    ) -> Triple {
        let first = self.triples.len();
        self.triples.extend(premises);
        let (premises, statement) = ((first..self.triples.len()).collect(), self.statements.add(statement));
        Triple {
            rule,
            pre,
            statement,
            post,
            premises,
            conditions: [None, None],
        }
    }

    /// The rule of consequence, unless the triple has these assertions already.
    fn consequence(&mut self, pre: FormulaId, inner: Triple, post: FormulaId) -> Triple {
        let mut implication = |from, to| (from != to).then(|| self.assertions.implication(from, to));
        let [left, right] = [implication(pre, inner.pre), implication(inner.post, post)];
        match (left, right) {
            (None, None) => inner,
            (Some(_), None) if inner.rule == CONSEQUENCE && inner.conditions[0].is_none() => Triple {
                pre,
                conditions: [left, inner.conditions[1]],
                ..inner
            },
            _ => {
                let statement = self.statements[inner.statement].clone();
                Triple {
                    conditions: [left, right],
                    ..self.conclude(CONSEQUENCE, vec![inner], pre, statement, post)
                }
            }
        }
    }

    fn with_precondition(&mut self, pre: FormulaId, statement: StatementId, post: FormulaId) -> Built {
        let inner = self.triple(Some(pre), statement, post)?;
        Ok(self.consequence(pre, inner, post))
    }

    /// A triple with this postcondition. `known` is what an annotation says right before the statement.
    fn triple(&mut self, known: Option<FormulaId>, id: StatementId, post: FormulaId) -> Built {
        base::cancel::checkpoint();
        let statement = self.statements[id].clone();
        Ok(match statement {
            Statement::Comp(..) | Statement::Assertion(_) => self.sequence(known, id, post)?,
            Statement::Basic(at) | Statement::Call(at) => {
                let (rule, pre) = self.axiom(at.id, post)?;
                self.conclude(rule, Vec::new(), pre, statement, post)
            }
            Statement::Step(at) => {
                let pre = self.assertions.before_step(at.id, post)?;
                self.conclude(ASSIGN, Vec::new(), pre, statement, post)
            }
            Statement::If(test, then, otherwise) => self.branch(known, test, [then, otherwise], post)?,
            Statement::While(repetition) | Statement::Counting(repetition) => {
                self.test_first(statement, repetition, post)?
            }
            Statement::Repeat { repetition, goes_on_if } => self.test_last(known, repetition, goes_on_if, post)?,
            Statement::For(source, inner) => {
                let inner = self.triple(known, inner, post)?;
                let (pre, statement) = (inner.pre, Statement::For(source, inner.statement));
                self.conclude(FOR, vec![inner], pre, statement, post)
            }
            Statement::Block(variables, inner) => {
                let inner = self.triple(known, inner, post)?;
                let (pre, statement) = (inner.pre, Statement::Block(variables, inner.statement));
                self.conclude(BLOCK, vec![inner], pre, statement, post)
            }
            _ => self.conclude(SKIP, Vec::new(), post, statement, post),
        })
    }

    fn axiom(&mut self, id: hir::StatementId, post: FormulaId) -> Result<(&'static Rule, FormulaId), NoPrecondition> {
        use hir::Statement::*;
        let rule = match (&self.tree[id], self.loops.last()) {
            (Break, Some(targets)) => return Ok((JUMP, targets.of_break)),
            (Continue, Some(targets)) => return Ok((JUMP, targets.of_continue)),
            (Return(_) | Halt | Fail(_), _) => JUMP,
            (Call { .. }, _) => CALL,
            (Input(_), _) => READ,
            (Output(_) | PrintState, _) => PRINT,
            (Check(check), _) if matches!(check.kind, CheckKind::Assume | CheckKind::Requires) => ASSUME,
            (Check(_), _) => ASSERT,
            _ => ASSIGN,
        };
        Ok((rule, self.assertions.before(id, post)?))
    }

    fn sequence(&mut self, known: Option<FormulaId>, mut id: StatementId, post: FormulaId) -> Built {
        let mut items = Vec::new();
        while let Statement::Comp(first, rest) = self.statements[id] {
            items.push(first);
            id = rest;
        }
        items.push(id);
        let mut annotations = Vec::new();
        for &item in &items {
            let check = if let Statement::Assertion(at) = self.statements[item] {
                Some(at.id)
            } else {
                None
            };
            annotations.push(check.map(|it| self.assertions.annotation(it)).transpose()?);
        }
        let last_code = annotations.iter().rposition(Option::is_none);
        let mut endings = annotations[last_code.map_or(0, |it| it + 1)..]
            .iter()
            .flatten()
            .copied()
            .chain([post]);
        let mut middle = endings.next().unwrap_or(post);
        let mut rest: Option<Triple> = None;
        for index in (0..last_code.map_or(0, |it| it + 1)).rev() {
            let triple = match (annotations[index], rest) {
                (Some(assertion), Some(rest)) => {
                    let post = rest.post;
                    self.consequence(assertion, rest, post)
                }
                (_, rest) => {
                    let known = if index == 0 { known } else { annotations[index - 1] };
                    let first = self.triple(known, items[index], middle)?;
                    self.compose(first, rest)
                }
            };
            (middle, rest) = (triple.pre, Some(triple));
        }
        let mut whole = rest.unwrap_or_else(|| self.conclude(SKIP, Vec::new(), middle, Statement::Skip(None), middle));
        for ending in endings {
            whole = self.consequence(whole.pre, whole, ending);
        }
        Ok(whole)
    }

    fn compose(&mut self, first: Triple, rest: Option<Triple>) -> Triple {
        let Some(rest) = rest else { return first };
        let (pre, statement, post) = (first.pre, Statement::Comp(first.statement, rest.statement), rest.post);
        self.conclude(COMP, vec![first, rest], pre, statement, post)
    }

    /// The test, and its negation. Both are `true` for a test that can go either way.
    fn outcomes(&mut self, test: Test) -> Result<[FormulaId; 2], NoPrecondition> {
        match test {
            Test::Term(term) => self.assertions.outcomes_of_test(term.id),
            Test::Counter(at) => self.assertions.outcomes_of_counter(at.id),
            Test::Always => Ok([true, false].map(|it| self.assertions.formulas().truth(it))),
        }
    }

    fn and(&mut self, left: FormulaId, right: FormulaId) -> FormulaId {
        self.assertions.formulas().and(left, right)
    }

    /// `(b => P₁) and (not b => P₂)`
    fn by_cases(&mut self, outcomes: [FormulaId; 2], cases: [FormulaId; 2]) -> FormulaId {
        let [first, second] = [0, 1].map(|it| self.assertions.formulas().implies(outcomes[it], cases[it]));
        self.and(first, second)
    }

    fn branch(&mut self, known: Option<FormulaId>, test: Test, branches: [StatementId; 2], post: FormulaId) -> Built {
        let (outcomes, mut inner) = (self.outcomes(test)?, Vec::new());
        for (outcome, branch) in outcomes.into_iter().zip(branches) {
            let known = known.map(|it| self.and(it, outcome));
            inner.push(self.triple(known, branch, post)?);
        }
        let pre = known.unwrap_or_else(|| self.by_cases(outcomes, [inner[0].pre, inner[1].pre]));
        let (statement, mut premises) = (Statement::If(test, inner[0].statement, inner[1].statement), Vec::new());
        for (outcome, branch) in outcomes.into_iter().zip(inner) {
            let own = self.and(pre, outcome);
            premises.push(self.consequence(own, branch, post));
        }
        Ok(self.conclude(IF, premises, pre, statement, post))
    }

    fn body(&mut self, pre: Option<FormulaId>, repetition: Loop, targets: JumpTargets) -> Built {
        self.loops.push(targets);
        let body = match pre {
            Some(pre) => self.with_precondition(pre, repetition.body, targets.of_continue),
            None => self.triple(None, repetition.body, targets.of_continue),
        };
        self.loops.pop();
        body
    }

    fn test_first(&mut self, statement: Statement, repetition: Loop, post: FormulaId) -> Built {
        let invariant = self.assertions.invariant(repetition.source.id)?;
        let is_counting = matches!(statement, Statement::Counting(_));
        let outcomes = if is_counting {
            [self.assertions.formulas().truth(true); 2]
        } else {
            self.outcomes(repetition.test)?
        };
        let [entering, leaving] = outcomes.map(|it| self.and(invariant, it));
        let step = repetition.step.map(|it| self.triple(None, it, invariant)).transpose()?;
        let targets = JumpTargets {
            of_break: post,
            of_continue: step.as_ref().map_or(invariant, |it| it.pre),
        };
        let body = self.body(Some(entering), repetition, targets)?;
        let plain = Loop {
            body: body.statement,
            ..repetition
        };
        let statement = if is_counting {
            Statement::Counting(plain)
        } else {
            Statement::While(plain)
        };
        let round = vec![self.compose(body, step)];
        if repetition.has_jumps {
            let conditions = [None, Some(self.assertions.implication(leaving, post))];
            return Ok(Triple {
                conditions,
                ..self.conclude(WHILE_BREAK, round, invariant, statement, post)
            });
        }
        let whole = self.conclude(WHILE, round, invariant, statement, leaving);
        Ok(self.consequence(invariant, whole, post))
    }

    fn test_last(&mut self, known: Option<FormulaId>, repetition: Loop, goes_on_if: bool, post: FormulaId) -> Built {
        let invariant = self.assertions.invariant(repetition.source.id)?;
        let [holds, fails] = self.outcomes(repetition.test)?;
        let [ends, goes_on] = if goes_on_if { [fails, holds] } else { [holds, fails] };
        let plain = |body: &Triple| Statement::Repeat {
            repetition: Loop {
                body: body.statement,
                ..repetition
            },
            goes_on_if,
        };
        if self.assertions.is_invariant_at_start(repetition.source.id) {
            let of_continue = self.by_cases([ends, goes_on], [post, invariant]);
            let body = self.body(
                Some(invariant),
                repetition,
                JumpTargets {
                    of_break: post,
                    of_continue,
                },
            )?;
            let statement = plain(&body);
            return Ok(self.conclude(REPEAT, vec![body], invariant, statement, post));
        }
        let targets = JumpTargets {
            of_break: post,
            of_continue: invariant,
        };
        let [leaving, again] = [ends, goes_on].map(|it| self.and(invariant, it));
        let rounds = vec![
            self.body(known, repetition, targets)?,
            self.body(Some(again), repetition, targets)?,
        ];
        let (pre, statement) = (rounds[0].pre, plain(&rounds[0]));
        let conditions = [None, Some(self.assertions.implication(leaving, post))];
        Ok(Triple {
            conditions,
            ..self.conclude(REPEAT_AGAIN, rounds, pre, statement, post)
        })
    }
}
