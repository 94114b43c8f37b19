//! Runs a program: a small-step operational semantics over the control-flow graph.
//!
//! A [`Machine`] holds the values of the variables and a stack of calls, each at one node. A step does what that node
//! says, and moves along an edge:
//!
//! ```text
//! at `x := x + 1` with x = 1    →    at the next node with x = 2
//! ```
//!
//! Input, output and choices go through a [`World`]. The interpreter uses no analysis, so tests can judge the analyses
//! by it.

mod access;
mod calls;
mod checks;
pub mod choices;
mod driver;
mod evaluate;
mod failures;
mod formulas;
mod input;
mod instructions;
mod lone_term;
mod old_values;
mod quantifiers;
mod shortcut;
mod step;
mod store;
pub mod timeline;
mod value;
mod world;

use base::cancel::Ticker;
use base::limits;
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

pub use checks::Unchecked;
pub use driver::{Binding, Ending, Event, cell_named};
pub use failures::{Cause, Failure, OutOfBounds, UnassignedRead};
use formulas::Formulas;
pub use input::Numbers;
pub use lone_term::Undefined;
use store::{Frame, Store};
pub use store::{Location, Stored};
pub use value::{Address, Value};
pub use world::{ChoiceRange, World};

use crate::ir::{ExprId, Point, ProcId, Program, Sizes, Var};

pub struct Machine<'a> {
    program: &'a Program,
    world: &'a mut dyn World,
    store: Store<'a>,
    max_steps: u64,
    /// How many blocks have run.
    pub steps: u64,
    /// The operations on 64-bit words that large numbers have cost so far.
    work: u64,
    pub unassigned_reads: Vec<UnassignedRead>,
    /// Every read of a variable that had no value, and not only the first.
    pub all_unassigned_reads: FxHashSet<(Point, Var)>,
    sizes: Sizes,
    out_of_bounds: FxHashMap<(ProcId, ExprId), OutOfBounds>,
    /// A number with more bits stops the run.
    pub most_bits: u64,
    /// Whether `World::measure` is called. The search for a failing run uses it to see how close a test was.
    pub reports_operands: bool,
    /// The globals that a call has left without a value, because it did not assign its result.
    missing_results: FxHashMap<Var, Point>,
    /// The variables, as `(Some(x), "")`, and the arrays, as `(None, "A")`, that are in `unassigned_reads`.
    warned: FxHashSet<(Option<Var>, &'a str)>,
    /// The parameters of `main` that have been given a value, and so take none from the input.
    given_to_main: FxHashMap<Var, BigInt>,
    /// What the last step assigned, if `records_changes` is set.
    pub changes: Vec<(Location<'a>, Value)>,
    pub records_changes: bool,
    pub unchecked: Unchecked,
    formulas: Formulas,
    ticker: Ticker,
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program, world: &'a mut dyn World, max_steps: u64) -> Self {
        Self {
            program,
            world,
            store: Store::new(program),
            max_steps,
            steps: 0,
            work: 0,
            unassigned_reads: Vec::new(),
            all_unassigned_reads: FxHashSet::default(),
            sizes: Sizes::new(program),
            out_of_bounds: FxHashMap::default(),
            most_bits: limits::RUN_NUMBER_BITS,
            reports_operands: false,
            missing_results: FxHashMap::default(),
            warned: FxHashSet::default(),
            given_to_main: FxHashMap::default(),
            changes: Vec::new(),
            records_changes: false,
            unchecked: Unchecked::default(),
            formulas: Formulas::new(max_steps),
            ticker: Ticker::default(),
        }
    }

    /// Gives a global its value before the run.
    pub fn preset(&mut self, global: Var, value: BigInt) {
        self.store.set_variable(global, Some(Stored::at_start(value)));
    }

    /// The node that runs next, or at which the run stopped.
    pub fn point(&self) -> Point {
        self.store.top().point()
    }

    /// The node that each active procedure is at, the innermost last.
    pub fn stack(&self) -> impl DoubleEndedIterator<Item = Point> + ExactSizeIterator {
        self.store.frames.iter().map(Frame::point)
    }

    /// The entry of `stack` at this depth.
    pub fn point_at(&self, depth: usize) -> Option<Point> {
        self.store.frames.get(depth).map(Frame::point)
    }

    /// The value of a global, or of a local of the innermost call.
    pub fn value(&self, variable: Var) -> Option<&Value> {
        self.store.variable(variable)
    }

    pub fn address(&self, variable: Var) -> Address {
        self.store.address(variable)
    }

    /// Where a global, or a local of the call at this depth, is. The top level has the depth 0.
    pub fn address_in(&self, depth: usize, variable: Var) -> Address {
        self.store.address_in(depth, variable)
    }

    /// The location must not be a local of a call that has returned.
    pub fn stored_at(&self, location: &Location<'a>) -> Option<&Stored> {
        self.store.read(location)
    }

    /// A cell of an array that the call at this depth owns.
    pub fn cell_at(&self, depth: usize, array: &str, index: BigInt) -> Option<&Value> {
        let mut arrays = self
            .program
            .procedures
            .iter()
            .flat_map(|procedure| &procedure.body.arrays);
        let array = &arrays.find(|known| known.name == array)?.name;
        self.store
            .read(&Location::Cell { depth, array, index })
            .map(|stored| &stored.value)
    }

    /// The cells of the arrays that the call at this depth owns, in order.
    pub fn cells_of(&self, depth: usize) -> impl Iterator<Item = (&'a str, &BigInt, &Stored)> {
        self.store.cells_of(depth)
    }

    /// The cells of the global arrays, in order.
    pub fn memory(&self) -> impl Iterator<Item = (&str, &BigInt, &Value)> {
        self.store.global_cells()
    }

    pub fn is_alive(&self, address: Address) -> bool {
        self.store.is_alive(address)
    }

    pub fn is_finished(&self) -> bool {
        let frame = self.store.top();
        frame.body.id == ProcId::TOP_LEVEL && frame.node == frame.body.exit()
    }
}
