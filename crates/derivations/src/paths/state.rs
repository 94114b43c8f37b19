//! The state of symbolic execution on one path: the call stack with the symbolic value of each variable, the path
//! condition, and the blocks and inputs so far.

use std::collections::BTreeMap;
use std::rc::Rc;

use logic::{FormulaId, Model};
use semantics::ir::{Block, NodeId, Point, Var};

/// A pointer is never symbolic, since no input is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbolic {
    /// A number, a truth value, or a whole array.
    Term(FormulaId),
    /// `call` is the number of the call that owns a local.
    Pointer { variable: Var, call: usize },
}

/// What a symbol stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// The value that a global or an array has at the start.
    Variable(Var),
    /// The number of the input, or the choice, at this position. They count from 0.
    Input(usize),
    Choice(usize),
}

/// A block that has run, and what holds after it.
#[derive(Clone)]
pub struct Row {
    pub block: Block,
    /// The block goes on after a call, so it has had a row already.
    pub is_resumed: bool,
    /// The outcome of its test.
    pub outcome: Option<bool>,
    /// How many of the path's conditions there are by now.
    pub conditions: usize,
    /// The variables and arrays in sight that have been assigned.
    pub values: Rc<BTreeMap<Var, Symbolic>>,
}

#[derive(Clone)]
pub(super) struct Frame {
    pub point: Point,
    pub call: usize,
    /// Those of the first frame are the globals, with the top level's temporaries.
    pub values: BTreeMap<Var, Symbolic>,
    /// The globals and the parameters when the call started.
    pub at_entry: Rc<BTreeMap<Var, Symbolic>>,
    /// How often each loop, by its head, has gone round since it was entered.
    pub rounds: BTreeMap<NodeId, usize>,
}

/// A number that a run takes from outside, if `guard` holds.
#[derive(Clone, Copy)]
pub(super) struct Taken {
    pub value: FormulaId,
    pub guard: FormulaId,
}

#[derive(Clone, Default)]
pub(super) struct State {
    pub frames: Vec<Frame>,
    pub calls: usize,
    pub conditions: Vec<FormulaId>,
    /// It satisfies the conditions. `None` if none is known.
    pub model: Option<Model>,
    pub rows: Vec<Row>,
    /// The nodes so far, which the run of a witness has to repeat.
    pub points: Vec<Point>,
    pub input: Vec<Taken>,
    pub choices: Vec<Taken>,
    /// The global arrays that have been read, each with the index.
    pub cells: Vec<(Var, FormulaId)>,
}

impl State {
    pub fn top(&mut self) -> &mut Frame {
        let depth = self.frames.len() - 1;
        &mut self.frames[depth]
    }

    pub fn depth_of(&self, variable: Var) -> usize {
        if variable.is_global() { 0 } else { self.frames.len() - 1 }
    }

    pub fn in_sight(&self) -> BTreeMap<Var, Symbolic> {
        let globals = self.frames[0]
            .values
            .iter()
            .filter(|(variable, _)| variable.is_global());
        let all = globals.chain(&self.frames[self.frames.len() - 1].values);
        all.map(|(&variable, &value)| (variable, value)).collect()
    }
}
