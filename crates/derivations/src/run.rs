//! A derivation while it is being made: the program, the store, the judgements so far, and why it may have to stop.

use std::rc::Rc;

use base::collections::{Id, id};
use base::limits;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use semantics::hir::{self, ProcId, TermId, Tree};
use semantics::interpreter::{World, cell_named};
use semantics::ir::Program;

use crate::rules::Rule;
use crate::statements::{At, Statement, StatementId, Statements, Test};
use crate::store::{Key, Location, State, StateId, Store, Value};

id!(NodeId);

pub struct Start<'a> {
    pub program: &'a Program,
    /// Those of the program's procedures, in the same order.
    pub trees: Vec<&'a Tree>,
    /// The first values of globals, cells and the parameters of `main`.
    pub variables: &'a [(String, BigInt)],
    pub world: &'a mut dyn World,
    /// The steps of a sequence, or the judgements about statements in a tree.
    pub most_steps: usize,
    /// Without it, only the calls among the expressions get judgements.
    pub derives_expressions: bool,
}

/// What a judgement is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Phrase {
    Statement(StatementId),
    Expression(Test),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Normal,
    /// That of an expression, and the place that it has been read from.
    Value(Value, Option<Location>),
    Break,
    Continue,
    Return,
    Halt,
}

/// The right side of a judgement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    Done(Outcome, StateId),
    /// A step that leaves this statement to run.
    Rest(StatementId, StateId),
    Unfinished,
}

pub struct Node {
    pub rule: &'static Rule,
    pub phrase: Phrase,
    pub before: StateId,
    pub end: End,
    /// Whether its arrow is that of structural semantics.
    pub is_step: bool,
    pub premises: Vec<NodeId>,
}

/// Why a derivation has no end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// No rule applies to the phrase, for this reason.
    Stuck(Phrase, String),
    Endless(StatementId, StateId),
    TooLong,
    /// Past `limits::DERIVATION_SIZE` or `limits::DERIVED_STATEMENTS`.
    TooLarge,
}

pub struct Derivation {
    pub statements: Statements,
    pub states: Vec<Rc<State>>,
    /// Each comes after its premises.
    pub nodes: Vec<Node>,
    pub stop: Option<Stop>,
    /// The variables and cells that were read without a value, and so as 0. An array is listed once.
    pub unassigned: Vec<Key>,
}

pub(crate) struct Run<'a> {
    pub start: Start<'a>,
    pub statements: Statements,
    pub bodies: FxHashMap<ProcId, StatementId>,
    pub store: Store,
    pub nodes: Vec<Node>,
    pub steps: usize,
    /// How many of the statements are those of the program.
    written: usize,
    pub unassigned: Vec<Key>,
    /// The amount of each `for` whose test has evaluated it for its step, by the loop and the depth of its call.
    pub held_amounts: FxHashMap<(At<hir::StatementId>, usize), BigInt>,
}

impl End {
    pub fn state(&self) -> Option<StateId> {
        match *self {
            Self::Done(_, state) | Self::Rest(_, state) => Some(state),
            Self::Unfinished => None,
        }
    }
}

impl Outcome {
    pub(crate) fn is_true(&self) -> bool {
        matches!(self, Self::Value(value, _) if value.is_true())
    }
}

impl<'a> Run<'a> {
    /// Gives the whole program as a statement too. The error is a `goto`.
    pub fn new(start: Start<'a>) -> Result<(Self, StatementId), At<hir::StatementId>> {
        let (mut statements, mut bodies, mut store) = (Statements::default(), FxHashMap::default(), Store::new());
        let program = start.program;
        for tree in start.trees.iter().filter(|it| program.calls.is_reached(it.id)) {
            bodies.insert(tree.id, statements.body_of(tree, false)?);
        }
        let mut whole = bodies[&ProcId::TOP_LEVEL];
        if let Some((_, call)) = program[ProcId::TOP_LEVEL]
            .body
            .calls()
            .find(|(_, call)| call.is_implicit)
        {
            let main = statements.add(Statement::Main(call.callee));
            whole = if statements[whole] == Statement::Skip(None) {
                main
            } else {
                statements.add(Statement::TopLevel(whole, main))
            };
        }
        for (name, value) in start.variables {
            let cell = cell_named(program, name).map(|(array, index)| store.locate(array.variable, Some(index)));
            let variable = || Some(store.locate(program.resolve(ProcId::TOP_LEVEL, name)?, None));
            if let Some(location) = cell.or_else(variable) {
                store.set(location, Some(Value::Number(value.clone())));
            }
        }
        let ((nodes, unassigned, held_amounts), written) = (Default::default(), statements.iter().len());
        Ok((
            Self {
                written,
                start,
                statements,
                bodies,
                store,
                nodes,
                steps: 0,
                unassigned,
                held_amounts,
            },
            whole,
        ))
    }

    pub fn tree(&self, procedure: ProcId) -> &'a Tree {
        self.start.trees[self.start.program.calls.position(procedure)]
    }

    pub fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId::from_index(self.nodes.len() - 1)
    }

    pub fn count_step(&mut self) -> Result<(), Stop> {
        base::cancel::checkpoint();
        self.steps += 1;
        if self.steps > self.start.most_steps {
            Err(Stop::TooLong)
        } else if self.store.size + self.nodes.len() > limits::DERIVATION_SIZE
            || self.statements.iter().len() - self.written > limits::DERIVED_STATEMENTS
        {
            Err(Stop::TooLarge)
        } else {
            Ok(())
        }
    }

    pub fn finish(self, stop: Option<Stop>) -> Derivation {
        Derivation {
            statements: self.statements,
            states: self.store.states,
            nodes: self.nodes,
            stop,
            unassigned: self.unassigned,
        }
    }
}

pub(crate) fn expression(procedure: ProcId, id: TermId) -> Phrase {
    Phrase::Expression(Test::Term(At { procedure, id }))
}
