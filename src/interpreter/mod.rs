//! The operational semantics, one block at a time. It knows nothing of the analyses, so that it can judge them.

pub(crate) mod choices;
mod driver;
mod evaluate;
mod input;
mod mishaps;
mod store;
#[cfg(test)]
mod tests;
pub(crate) mod timeline;
mod value;

use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub(crate) use driver::{Binding, Ending, Event};
pub(crate) use input::Numbers;
pub(crate) use mishaps::{Cause, Failure, OutOfBounds, UnassignedRead};
use store::{Frame, Store};
pub(crate) use store::{Location, Stored};
pub(crate) use value::{Address, Value};

use crate::cancel::Ticker;
use crate::collections::Id;
use crate::ir::{
    Action, Body, Call, ExprId, Next, Node, NodeId, Place, Point, Printed, ProcId, Program, Received, Sizes, Var,
};
use crate::limits;

/// Where input comes from and output goes.
pub(crate) trait World {
    /// The next number, or why there is none.
    fn read(&mut self) -> Result<BigInt, String>;
    fn print(&mut self, line: String) -> Result<(), String>;
    /// Decides a test that is a lone `*`.
    fn choose(&mut self) -> bool;
    /// Any number below `count`, which is at least 1.
    fn draw(&mut self, count: u64) -> u64;

    /// The next value of a `*`, a `?` or a range, if that is not left to chance.
    fn dictate(&mut self, _point: Point, _freedom: Freedom) -> Option<BigInt> {
        None
    }

    /// Sees the operands of each comparison, divisor and index, if the machine `reports_gaps`.
    fn measure(&mut self, _procedure: ProcId, _expr: ExprId, _left: &BigInt, _right: &BigInt) {}

    /// Sees each step of a traced run, and can stop it.
    fn observe(&mut self, _event: Event) -> Result<(), String> {
        Ok(())
    }
}

/// The values that a run can choose from.
#[derive(Clone, Copy)]
pub(crate) enum Freedom<'a> {
    Truth,
    AnyNumber,
    Between(&'a BigInt, &'a BigInt),
}

pub(crate) struct Machine<'a> {
    program: &'a Program,
    world: &'a mut dyn World,
    store: Store<'a>,
    max_steps: u64,
    /// How many blocks have run.
    pub steps: u64,
    work: u64,
    pub unassigned_reads: Vec<UnassignedRead>,
    /// Every read of a variable that had no value, and not only the first.
    pub all_unassigned_reads: FxHashSet<(Point, Var)>,
    sizes: Sizes,
    out_of_bounds: FxHashMap<(ProcId, ExprId), OutOfBounds>,
    /// A number with more bits stops the run.
    pub most_bits: u64,
    pub reports_gaps: bool,
    /// The globals that a call has left without a value, because it did not assign its result.
    missing_results: FxHashMap<Var, Point>,
    warned: FxHashSet<(Option<Var>, &'a str)>,
    /// The parameters of `main` that have been given a value, and so take none from the input.
    given_to_main: FxHashMap<Var, BigInt>,
    /// What the last step assigned, if `records_changes` is set.
    pub changes: Vec<(Location<'a>, Value)>,
    pub records_changes: bool,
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
            reports_gaps: false,
            missing_results: FxHashMap::default(),
            warned: FxHashSet::default(),
            given_to_main: FxHashMap::default(),
            changes: Vec::new(),
            records_changes: false,
            ticker: Ticker::default(),
        }
    }

    /// Gives a global its value before the run.
    pub fn preset(&mut self, global: Var, value: BigInt) {
        let origin = Point {
            procedure: ProcId::TOP_LEVEL,
            node: NodeId::ENTRY,
        };
        self.store.set_variable(
            global,
            Some(Stored {
                value: value.into(),
                origin,
            }),
        );
    }

    /// The node that runs next, or at which the run stopped.
    pub fn point(&self) -> Point {
        self.store.top().point()
    }

    /// The node that each active procedure is at, the innermost last.
    pub fn stack(&self) -> impl DoubleEndedIterator<Item = Point> + ExactSizeIterator {
        self.store.frames.iter().map(Frame::point)
    }

    /// The value of a global, or of a local of the innermost call.
    pub fn value(&self, variable: Var) -> Option<&Value> {
        self.store.variable(variable)
    }

    #[cfg(test)]
    pub fn address(&self, variable: Var) -> Address {
        self.store.address(variable)
    }

    /// Where a global, or a local of the call at this depth, is. The top level has the depth 0.
    pub fn address_in(&self, depth: usize, variable: Var) -> Address {
        self.store.address_in(depth, variable)
    }

    /// A variable has to be alive.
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
    #[cfg(test)]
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

    pub fn run(&mut self) -> Result<(), Failure> {
        while !self.is_finished() {
            self.run_small_blocks();
            self.step()?;
        }
        Ok(())
    }

    /// Does what `step` would, for as long as the blocks only assign and test small numbers. It stays in one frame and
    /// cannot fail, which is what makes a loop fast.
    fn run_small_blocks(&mut self) {
        let Frame { body, mut node, .. } = *self.store.top();
        if self.reports_gaps
            || self.records_changes
            || node == NodeId::ENTRY
            || body.nodes[node.index() - 1].is_leading()
        {
            return;
        }
        while self.steps < self.max_steps && body[node].is_written() && !body[node].is_leading() {
            node = match (&body[node].action, body[node].next) {
                (&Action::Assign(Place::Variable(target), value), Next::Node(next)) => {
                    let Some(number) = self.evaluate_small(body, value) else {
                        break;
                    };
                    let origin = Point {
                        procedure: body.id,
                        node,
                    };
                    self.store.set_variable(
                        target,
                        Some(Stored {
                            value: Value::Small(number),
                            origin,
                        }),
                    );
                    next
                }
                (&Action::Test(test), Next::Branch { if_true, if_false }) => match self.evaluate_small(body, test) {
                    Some(0) => if_false,
                    Some(_) => if_true,
                    None => break,
                },
                _ => break,
            };
            self.steps += 1;
            self.ticker.tick();
        }
        self.store.top_mut().node = node;
    }

    /// Runs one block up to its end or its next call, or one node that no one wrote. After a failure the machine is
    /// still at the block that failed.
    pub fn step(&mut self) -> Result<(), Failure> {
        self.ticker.tick();
        self.changes.clear();
        let Frame { body, node, .. } = *self.store.top();
        if self.node().is_written() && !body.nodes[node.index() - 1].is_leading() {
            if self.steps == self.max_steps {
                let message = format!("the run was stopped after {} steps; it may never end", self.max_steps);
                return Err(Failure::limit(message));
            }
            self.steps += 1;
        }
        loop {
            let goes_on = self.node().is_leading() && self.node().action.call().is_none();
            self.run_node()?;
            if !goes_on {
                return Ok(());
            }
        }
    }

    /// Runs one node, so that a test can look inside a block.
    #[cfg(test)]
    pub fn step_node(&mut self) -> Result<(), Failure> {
        self.changes.clear();
        self.run_node()
    }

    #[inline]
    fn node(&self) -> &'a Node {
        let frame = self.store.top();
        &frame.body[frame.node]
    }

    #[inline]
    fn run_node(&mut self) -> Result<(), Failure> {
        let (body, action) = (self.store.top().body, &self.node().action);
        let mut holds = true;
        match action {
            Action::Entry | Action::Skip | Action::Jump => {}
            Action::Exit => return self.leave(),
            Action::Call(call) => return self.enter(body, call),
            Action::Assign(place, value) => {
                let (location, value) = (self.locate(body, *place)?, self.evaluate(body, *value)?);
                self.write(location, value)?;
            }
            Action::Input(place) => {
                let (location, number) = (self.locate(body, *place)?, self.world.read()?);
                self.write(location, Value::from(number))?;
            }
            Action::Output(items) => {
                let line = self.line(body, items)?;
                self.world.print(line).map_err(Failure::limit)?;
            }
            Action::PrintState => self.print_state()?,
            Action::Halt => {
                self.halt();
                return Ok(());
            }
            Action::Fail(items) if items.is_empty() => return Err("the program reports an error".to_owned().into()),
            Action::Fail(items) => {
                return Err(format!("the program reports an error: {}", self.line(body, items)?).into());
            }
            Action::Test(test) => holds = self.evaluate(body, *test)?.is_true(),
            Action::Assert(condition) | Action::Assume(condition) => {
                if !self.evaluate(body, *condition)?.is_true() {
                    let (what, cause) = match action {
                        Action::Assert(_) => ("assertion", Cause::Assertion),
                        _ => ("assumption", Cause::Assumption),
                    };
                    return Err(Failure {
                        message: format!("the {what} does not hold"),
                        cause,
                    });
                }
            }
            Action::Unreadable => return Err("this statement has an error".to_owned().into()),
        }
        self.advance(holds);
        Ok(())
    }

    fn advance(&mut self, holds: bool) {
        let frame = self.store.top_mut();
        frame.node = match frame.body[frame.node].next {
            Next::Node(next) => next,
            Next::Branch { if_true, .. } if holds => if_true,
            Next::Branch { if_false, .. } => if_false,
            Next::Nothing => frame.body.exit(),
        };
    }

    fn halt(&mut self) {
        while self.store.depth() > 0 {
            self.store.pop();
        }
        self.store.top_mut().node = self.store.top().body.exit();
    }

    fn print_state(&mut self) -> Result<(), Failure> {
        let (program, procedure) = (self.program, self.point().procedure);
        let mut bindings = Vec::new();
        for variable in program
            .variables(procedure)
            .difference(&program.hidden_globals(procedure))
            .iter()
        {
            if let Some(value) = self.value(variable) {
                bindings.push((program.names.of(variable), value.show(&program.names)));
            }
        }
        bindings.sort();
        let line = bindings
            .iter()
            .map(|(name, value)| format!("{name} = {value}"))
            .collect::<Vec<_>>()
            .join(", ");
        self.world.print(line).map_err(Failure::limit)
    }

    fn line(&mut self, body: &'a Body, items: &[Printed]) -> Result<String, Failure> {
        let mut words = Vec::new();
        for item in items {
            words.push(match item {
                Printed::Text(text) => text.clone(),
                Printed::Value(value) => self.evaluate(body, *value)?.show(&self.program.names),
            });
        }
        Ok(words.join(" "))
    }

    fn enter(&mut self, body: &'a Body, call: &Call) -> Result<(), Failure> {
        let mut values = SmallVec::<[Value; 4]>::new();
        for argument in &call.arguments {
            values.push(
                match self.given_to_main.get(&argument.parameter).filter(|_| call.is_implicit) {
                    Some(given) => Value::from(given.clone()),
                    None => self.evaluate(body, argument.value)?,
                },
            );
        }
        if self.store.frames.len() > limits::RUN_CALL_DEPTH {
            let message = format!(
                "the run was stopped at {} nested calls; the recursion may never end",
                limits::RUN_CALL_DEPTH
            );
            return Err(Failure::limit(message));
        }
        let origin = self.point();
        self.store.push(&self.program[call.callee].body, NodeId::ENTRY);
        self.check_memory()?;
        for (argument, value) in call.arguments.iter().zip(values) {
            self.write_from(origin, self.store.locate(argument.parameter), value)?;
        }
        Ok(())
    }

    fn leave(&mut self) -> Result<(), Failure> {
        let [.., caller, callee] = self.store.frames[..] else {
            return Ok(());
        };
        let results = caller.body[caller.node]
            .action
            .call()
            .map_or(&[][..], |call| &call.results);
        // A function without any `return` has no slot for its value.
        let has_slot = |result| callee.body.returned == Some(result) || callee.body.variables.contains(result);
        let value_of = |result: &Received| has_slot(result.parameter).then(|| self.value(result.parameter).cloned())?;
        let values: SmallVec<[_; 2]> = results.iter().map(value_of).collect();
        for (result, _) in results.iter().zip(&values).filter(|(_, value)| value.is_none()) {
            self.all_unassigned_reads.insert((self.point(), result.parameter));
        }
        self.store.pop();
        for (&Received { target, .. }, value) in results.iter().zip(values) {
            match value {
                Some(value) => self.write(self.store.locate(target), value)?,
                None if caller.body.is_temporary(target) => self.take_missing_value(callee.body.id, target)?,
                // The warning waits for a read, since the caller may not want this result.
                None => {
                    self.write(self.store.locate(target), Value::ZERO)?;
                    self.store.set_variable(target, None);
                    if target.is_global() {
                        self.missing_results.insert(target, self.point());
                    }
                }
            }
        }
        self.advance(true);
        Ok(())
    }

    /// The call of a function that has returned nothing counts as 0. `main` need not return anything.
    fn take_missing_value(&mut self, function: ProcId, temporary: Var) -> Result<(), Failure> {
        if !self.node().is_written() {
            return Ok(());
        }
        if self.warned.insert((Some(self.program.names.returned_by(function)), "")) {
            let name = format!("{}(…)", self.program.names.of_procedure(function));
            self.unassigned_reads.push(UnassignedRead {
                point: self.point(),
                name,
            });
        }
        self.write(self.store.locate(temporary), Value::ZERO)
    }

    #[inline]
    fn write(&mut self, location: Location<'a>, value: Value) -> Result<(), Failure> {
        self.write_from(self.point(), location, value)
    }

    #[inline]
    fn write_from(&mut self, origin: Point, location: Location<'a>, value: Value) -> Result<(), Failure> {
        if let (Location::Cell { array, .. }, Value::Pointer(_)) = (&location, &value) {
            return Err(format!("a pointer cannot be stored in the array `{array}`").into());
        }
        let is_temporary = |address: &Address| self.store.top().body.temporaries.contains(address.variable);
        if self.records_changes && !matches!(&location, Location::Variable(address) if is_temporary(address)) {
            self.changes.push((location.clone(), value.clone()));
        }
        self.store.write(location, Stored { value, origin });
        self.check_memory()
    }

    #[inline]
    fn check_memory(&self) -> Result<(), Failure> {
        if self.store.bytes > limits::RUN_BYTES {
            return Err(Failure::limit(format!(
                "the run was stopped at {} MiB of memory",
                limits::RUN_BYTES >> 20
            )));
        }
        Ok(())
    }

    /// What has no value reads as 0.
    #[inline]
    fn read(&mut self, location: &Location<'a>) -> Value {
        if let Some(stored) = self.store.read(location) {
            return stored.value.clone();
        }
        let key = match *location {
            Location::Variable(address) => (Some(address.variable), ""),
            Location::Cell { array, .. } => (None, array),
        };
        // After a jump into a `loop`, its counter has no value.
        let is_temporary = key
            .0
            .is_some_and(|variable| self.store.top().body.is_temporary(variable));
        if let Some(variable) = key.0.filter(|_| !is_temporary) {
            self.all_unassigned_reads.insert((self.point(), variable));
        }
        if !is_temporary && self.warned.insert(key) {
            self.unassigned_reads.push(UnassignedRead {
                point: self.point(),
                name: location.show(&self.program.names),
            });
        }
        Value::ZERO
    }
}
