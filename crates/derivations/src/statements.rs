//! The statements that rules are about. Unlike in the program's tree, `;` has two sides and `if` two branches, and a
//! step can make a statement that no one wrote.
//!
//! ```text
//! a; b; if c then d        is        a; (b; if c then d else skip)
//! ```
//!
//! Equal statements are stored once, so their ids tell when a configuration comes round again.

use std::ops::Index;

use base::collections::{Id, id};
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::hir::{self, CheckKind, LoopForm, Placement, ProcId, Term, TermId, Tree, Var};

use crate::store::StateId;

id!(StatementId);

/// A statement or a term of the program's tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct At<T> {
    pub procedure: ProcId,
    pub id: T,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Statement {
    /// With its place, unless it only stands for a missing branch.
    Skip(Option<At<hir::StatementId>>),
    /// One that has no statement inside it, and is no call.
    Basic(At<hir::StatementId>),
    Call(At<hir::StatementId>),
    /// The call of `main` after the top-level statements.
    Main(ProcId),
    /// The `i := i + 1` of this `for`.
    Step(At<hir::StatementId>),
    Comp(StatementId, StatementId),
    If(Test, StatementId, StatementId),
    While(Loop),
    /// `repeat S until b`, or `do S while b` if it goes on when its test holds.
    Repeat {
        repetition: Loop,
        goes_on_if: bool,
    },
    /// `loop e do S`, and the same once `e` has a value.
    Counting(Loop),
    Times(BigInt, Loop),
    /// Its start, and then the `while` that it stands for.
    For(At<hir::StatementId>, StatementId),
    /// The variables end with the statement.
    Block(Vec<Var>, StatementId),
    /// `S ▷ L` is a round `S` and the rest `L` of its loop. It is `S; L`, but `break` skips `L` and `continue` leads there.
    Round(StatementId, StatementId),
    /// The top-level statements, and the call of `main`, to which a `return` among them leads.
    TopLevel(StatementId, StatementId),
    /// What is left of the body of a call. `caller` is the state to which it returns.
    InCall {
        call: StatementId,
        caller: StateId,
        rest: StatementId,
    },
    /// An assertion of a proof outline.
    Assertion(At<hir::StatementId>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Term(At<TermId>),
    /// The `i <= n` of this `for`.
    Counter(At<hir::StatementId>),
    /// That of `for (;;)`.
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Loop {
    pub source: At<hir::StatementId>,
    /// For `loop e`, it is `e`.
    pub test: Test,
    pub body: StatementId,
    /// That of a `for` whose body has a jump. Otherwise it is the end of the body.
    pub step: Option<StatementId>,
    /// Whether the body has a `break` or a `continue` of this loop.
    pub has_jumps: bool,
}

#[derive(Default)]
pub struct Statements {
    all: Vec<Statement>,
    ids: FxHashMap<Statement, StatementId>,
    /// The terms that are a whole test. There a `?` is a free choice, and no number.
    pub(crate) tests: FxHashSet<At<TermId>>,
}

impl Index<StatementId> for Statements {
    type Output = Statement;

    fn index(&self, id: StatementId) -> &Statement {
        &self.all[id.index()]
    }
}

impl Statements {
    /// Each comes after those inside it.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Statement> {
        self.all.iter()
    }

    pub(crate) fn add(&mut self, statement: Statement) -> StatementId {
        *self.ids.entry(statement).or_insert_with_key(|new| {
            self.all.push(new.clone());
            StatementId::from_index(self.all.len() - 1)
        })
    }

    /// What a loop does after a round: its step, if that is separate, and then itself.
    pub(crate) fn after_round(&mut self, repetition: Loop, itself: StatementId) -> StatementId {
        repetition
            .step
            .map_or(itself, |step| self.add(Statement::Comp(step, itself)))
    }

    /// The body of a procedure. The error is a `goto`, for which no rule is written.
    pub(crate) fn body_of(&mut self, tree: &Tree, has_assertions: bool) -> Result<StatementId, At<hir::StatementId>> {
        let mut builder = Builder {
            statements: self,
            tree,
            has_assertions,
            has_jumps: false,
        };
        match tree.statements().position(|it| matches!(it, hir::Statement::Goto(_))) {
            Some(index) => Err(builder.at(Id::from_index(index))),
            None => Ok(builder.or_skip(tree.root)),
        }
    }
}

struct Builder<'a> {
    statements: &'a mut Statements,
    tree: &'a Tree,
    has_assertions: bool,
    /// Whether the innermost loop has had a `break` or a `continue`.
    has_jumps: bool,
}

impl Builder<'_> {
    fn at<T>(&self, id: T) -> At<T> {
        let procedure = self.tree.id;
        At { procedure, id }
    }

    fn test(&mut self, test: &hir::Test) -> Test {
        let term = self.at(test.condition);
        self.statements.tests.insert(term);
        Test::Term(term)
    }

    fn or_skip(&mut self, id: hir::StatementId) -> StatementId {
        self.statement(id)
            .unwrap_or_else(|| self.statements.add(Statement::Skip(None)))
    }

    /// `None` for what does nothing when it runs, such as a declaration or an invariant.
    fn statement(&mut self, id: hir::StatementId) -> Option<StatementId> {
        use hir::Statement as Written;
        let (tree, at) = (self.tree, self.at(id));
        let statement = match tree[id] {
            Written::Skip => Statement::Skip(Some(at)),
            Written::Sequence(ref all) | Written::Declarations(ref all) => return self.sequence(all),
            Written::Group(ref all) => return self.sequence(all).map(|inner| self.block(all, inner)),
            Written::Let { declaration, body } => {
                return self
                    .sequence(&[declaration, body])
                    .map(|inner| self.block(&[declaration], inner));
            }
            Written::Labelled { statement, .. } => return self.statement(statement?),
            Written::If {
                ref test,
                then,
                otherwise,
            } => {
                let then = self.or_skip(then);
                let otherwise = otherwise.and_then(|it| self.statement(it));
                let otherwise = otherwise.unwrap_or_else(|| self.statements.add(Statement::Skip(None)));
                Statement::If(self.test(test), then, otherwise)
            }
            Written::Loop(repetition) => return Some(self.repetition(at, &tree[repetition])),
            Written::Call { .. } => Statement::Call(at),
            Written::Check(check) if check.placement != Placement::InPlace || check.kind == CheckKind::Variant => {
                return None;
            }
            Written::Check(check) if check.is_in_braces => self.has_assertions.then_some(Statement::Assertion(at))?,
            Written::Check(check) if !self.has_assertions && !can_run(tree, check.condition) => return None,
            Written::Declare { value: None, .. } | Written::DeclareArray { .. } | Written::Procedure => return None,
            Written::Break | Written::Continue => {
                self.has_jumps = true;
                Statement::Basic(at)
            }
            _ => Statement::Basic(at),
        };
        Some(self.statements.add(statement))
    }

    fn sequence(&mut self, all: &[hir::StatementId]) -> Option<StatementId> {
        let built: Vec<_> = all.iter().filter_map(|&it| self.statement(it)).collect();
        built
            .into_iter()
            .rev()
            .reduce(|rest, first| self.statements.add(Statement::Comp(first, rest)))
    }

    /// Only a variable that hides another, or that a `let` or a `for` declares, ends with its block.
    fn block(&mut self, declarations: &[hir::StatementId], inner: StatementId) -> StatementId {
        let (mut variables, mut waiting) = (Vec::new(), declarations.to_vec());
        while let Some(next) = waiting.pop() {
            match self.tree[next] {
                hir::Statement::Declare { variable: name, .. } | hir::Statement::DeclareArray { array: name, .. } => {
                    if let Term::Variable(variable) | Term::Cell(variable, _) = self.tree[name] {
                        variables.insert(0, variable);
                    }
                }
                hir::Statement::Sequence(ref all) | hir::Statement::Declarations(ref all) => waiting.extend(all),
                hir::Statement::Labelled { statement, .. } => waiting.extend(statement),
                _ => {}
            }
        }
        variables.retain(|&variable| self.tree.inner_variables.iter().any(|it| it.variable == variable));
        if variables.is_empty() {
            inner
        } else {
            self.statements.add(Statement::Block(variables, inner))
        }
    }

    fn repetition(&mut self, source: At<hir::StatementId>, written: &hir::Loop) -> StatementId {
        let outer = std::mem::replace(&mut self.has_jumps, false);
        let mut body = self.or_skip(written.body);
        let has_jumps = std::mem::replace(&mut self.has_jumps, outer);
        let (test, mut step) = match written.form {
            LoopForm::While(ref test) | LoopForm::TestLast { ref test, .. } => (self.test(test), None),
            LoopForm::Fixed(count) => (Test::Term(self.at(count)), None),
            LoopForm::Counted { .. } => (
                Test::Counter(source),
                Some(self.statements.add(Statement::Step(source))),
            ),
            LoopForm::Clauses { ref test, step, .. } => {
                let test = test.as_ref().map_or(Test::Always, |it| self.test(it));
                (test, self.statement(step))
            }
        };
        if let Some(last) = step.take_if(|_| !has_jumps) {
            body = self.statements.add(Statement::Comp(body, last));
        }
        let repetition = Loop {
            source,
            test,
            body,
            step,
            has_jumps,
        };
        let mut whole = self.statements.add(match written.form {
            LoopForm::TestLast { goes_on_if, .. } => Statement::Repeat { repetition, goes_on_if },
            LoopForm::Fixed(_) => Statement::Counting(repetition),
            _ => Statement::While(repetition),
        });
        if let Some(start) = written.form.start() {
            if let Some(first) = self.statement(start) {
                whole = self.statements.add(Statement::Comp(first, whole));
            }
            whole = self.block(&[start], whole);
            whole = self.statements.add(Statement::For(source, whole));
        }
        whole
    }
}

fn can_run(tree: &Tree, condition: TermId) -> bool {
    !tree.terms.contains(condition, &|it| {
        matches!(it, Term::Quantified(..) | Term::Old(_) | Term::Result)
    })
}
