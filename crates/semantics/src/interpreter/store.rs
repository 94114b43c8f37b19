//! The state of a run: the values of variables and array cells, and the stack of calls. That stack is a vector, so deep
//! recursion in a program cannot overflow Rust's own.

use std::collections::BTreeMap;
use std::rc::Rc;

use base::collections::Id;
use num_bigint::BigInt;

use super::old_values::OldValues;
use super::{Address, Value};
use crate::ir::{Body, ByScope, GlobalsFirst, Names, NodeId, Point, ProcId, Program, Var};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Location<'a> {
    Variable(Address),
    /// `depth` is that of the frame that owns the array.
    Cell {
        depth: usize,
        array: &'a str,
        index: BigInt,
    },
}

/// A value, and the node that assigned it. For a value that was given before the run, that is the entry of the top
/// level.
#[derive(Clone)]
pub struct Stored {
    pub value: Value,
    pub origin: Point,
}

impl Stored {
    pub(super) fn at_start(value: BigInt) -> Self {
        let origin = Point {
            procedure: ProcId::TOP_LEVEL,
            node: NodeId::ENTRY,
        };
        Self {
            value: value.into(),
            origin,
        }
    }
}

impl Location<'_> {
    pub fn show(&self, names: &Names) -> String {
        match self {
            Self::Variable(address) => names.of(address.variable).into(),
            Self::Cell { array, index, .. } => format!("{array}[{index}]"),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub body: &'a Body,
    pub node: NodeId,
    pub first_slot: usize,
    serial: u64,
}

impl Frame<'_> {
    pub fn point(&self) -> Point {
        Point {
            procedure: self.body.id,
            node: self.node,
        }
    }
}

/// Where a global is, or a local in whichever call is the innermost.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    is_global: bool,
    offset: usize,
}

impl Slot {
    /// `first_slot` is where the slots of that call start.
    #[inline]
    pub fn index(self, first_slot: usize) -> usize {
        self.offset + if self.is_global { 0 } else { first_slot }
    }
}

/// Where each variable is in its frame, by the variable's number.
#[derive(Default)]
struct Layout {
    of_globals: Vec<usize>,
    of_locals: Vec<usize>,
    /// The number of slots in each procedure's frame.
    sizes: Vec<usize>,
}

impl Layout {
    fn new(program: &Program) -> Self {
        let mut layout = Self::default();
        let put = |table: &mut Vec<usize>, index: usize, value| {
            table.resize(table.len().max(index + 1), 0);
            table[index] = value;
        };
        for (position, procedure) in program.procedures.iter().enumerate() {
            let own = if position == 0 {
                program.globals.clone()
            } else {
                procedure.body.variables.locals()
            };
            let own = own.union(&procedure.body.temporaries);
            put(&mut layout.sizes, procedure.id().index(), own.len());
            for (offset, variable) in own.iter().enumerate() {
                match variable.index().checked_sub(Var::FIRST_LOCAL.index()) {
                    Some(local) => put(&mut layout.of_locals, local, offset),
                    None => put(&mut layout.of_globals, variable.index(), offset),
                }
            }
        }
        layout
    }

    #[inline]
    fn offset(&self, variable: Var) -> usize {
        match variable.index().checked_sub(Var::FIRST_LOCAL.index()) {
            Some(local) => self.of_locals[local],
            None => self.of_globals[variable.index()],
        }
    }
}

/// What a cell costs in its tree, besides its numbers.
const CELL_BYTES: usize = 160;

/// The frame of the top level holds the globals, and is always there.
#[derive(Clone)]
pub(super) struct Store<'a> {
    pub frames: Vec<Frame<'a>>,
    slots: Vec<Option<Stored>>,
    layout: Rc<Layout>,
    cells: BTreeMap<(usize, &'a str, BigInt), Stored>,
    calls: u64,
    pub bytes: usize,
    /// For the calls whose specifications need them, the innermost last.
    pub old_values: Vec<Rc<OldValues>>,
    /// What formulas have cost so far. It is kept here so that a replay gives up on the same ones.
    pub formula_work: u64,
}

impl<'a> Store<'a> {
    pub fn new(program: &'a Program) -> Self {
        let top_level = Frame {
            body: &program.procedures[0].body,
            node: NodeId::ENTRY,
            first_slot: 0,
            serial: 0,
        };
        let layout = Layout::new(program);
        Self {
            frames: vec![top_level],
            slots: vec![None; layout.sizes[top_level.body.id.index()]],
            layout: layout.into(),
            cells: BTreeMap::new(),
            calls: 0,
            bytes: 0,
            old_values: Vec::new(),
            formula_work: 0,
        }
    }

    #[inline]
    pub fn top(&self) -> &Frame<'a> {
        &self.frames[self.depth()]
    }

    #[inline]
    pub fn top_mut(&mut self) -> &mut Frame<'a> {
        let depth = self.depth();
        &mut self.frames[depth]
    }

    #[inline]
    pub fn depth(&self) -> usize {
        self.frames.len() - 1
    }

    #[inline]
    pub fn push(&mut self, body: &'a Body, node: NodeId) {
        let locals = self.layout.sizes[body.id.index()];
        self.calls += 1;
        self.frames.push(Frame {
            body,
            node,
            first_slot: self.slots.len(),
            serial: self.calls,
        });
        for _ in 0..locals {
            self.slots.push(None);
        }
        self.bytes += locals * size_of::<Option<Stored>>();
    }

    pub fn cancel_push(&mut self) {
        self.pop();
        self.calls -= 1;
    }

    #[inline]
    pub fn pop(&mut self) {
        let (depth, first_slot) = (self.depth(), self.top().first_slot);
        let own = &self.slots[first_slot..];
        self.bytes -= size_of_val(own) + own.iter().map(heap_bytes).sum::<usize>();
        self.slots.truncate(first_slot);
        if !self.cells.is_empty() {
            self.remove_cells(depth);
        }
        self.old_values.pop_if(|it| it.depth == depth);
        self.frames.pop();
    }

    #[inline(never)]
    fn remove_cells(&mut self, depth: usize) {
        while let Some(cell) = self.cells.last_entry().filter(|cell| cell.key().0 == depth) {
            let ((.., index), stored) = cell.remove_entry();
            self.bytes -= CELL_BYTES + index.bits() as usize / 8 + stored.value.heap_bytes();
        }
    }

    /// Where a global, or a local of the innermost call, is.
    #[inline]
    pub fn address(&self, variable: Var) -> Address {
        self.address_in(self.depth(), variable)
    }

    /// Where a global, or a local of the call at this depth, is.
    #[inline]
    pub fn address_in(&self, depth: usize, variable: Var) -> Address {
        let depth = if variable.is_global() { 0 } else { depth };
        Address {
            variable,
            depth: depth as u32,
            serial: self.frames[depth].serial,
        }
    }

    #[inline]
    pub fn locate(&self, variable: Var) -> Location<'a> {
        Location::Variable(self.address(variable))
    }

    /// Whether the call that the variable belongs to has not returned.
    pub fn is_alive(&self, address: Address) -> bool {
        self.frames
            .get(address.depth as usize)
            .is_some_and(|frame| frame.serial == address.serial)
    }

    #[inline]
    fn slot(&self, address: Address) -> usize {
        self.frames[address.depth as usize].first_slot + self.layout.offset(address.variable)
    }

    /// The slot of a global, or of a local of the innermost call.
    #[inline]
    fn own_slot(&self, variable: Var) -> usize {
        self.slot_of(variable).index(self.top().first_slot)
    }

    #[inline]
    pub fn slot_of(&self, variable: Var) -> Slot {
        Slot {
            is_global: variable.is_global(),
            offset: self.layout.offset(variable),
        }
    }

    /// What the slot with this index holds, if that is a number of 64 bits.
    #[inline]
    pub fn number(&self, index: usize) -> Option<i64> {
        match self.slots[index] {
            Some(Stored {
                value: Value::Small(number),
                ..
            }) => Some(number),
            _ => None,
        }
    }

    /// Changing the old value in place is several times as fast as `replace`.
    #[inline(always)]
    pub fn set_number(&mut self, index: usize, number: i64, at: Point) {
        let new = || {
            Some(Stored {
                value: Value::Small(number),
                origin: at,
            })
        };
        match &mut self.slots[index] {
            Some(Stored {
                value: Value::Small(old),
                origin,
            }) => (*old, *origin) = (number, at),
            empty @ None => *empty = new(),
            _ => self.replace(index, new()),
        }
    }

    /// The value of a global, or of a local of the innermost call.
    #[inline]
    pub fn variable(&self, variable: Var) -> Option<&Value> {
        self.slots[self.own_slot(variable)].as_ref().map(|stored| &stored.value)
    }

    #[inline]
    pub fn set_variable(&mut self, variable: Var, stored: Option<Stored>) {
        self.replace(self.own_slot(variable), stored);
    }

    #[inline]
    fn replace(&mut self, slot: usize, stored: Option<Stored>) {
        self.bytes += heap_bytes(&stored);
        self.bytes -= heap_bytes(&self.slots[slot]);
        self.slots[slot] = stored;
    }

    #[inline]
    pub fn read(&self, location: &Location<'a>) -> Option<&Stored> {
        match location {
            Location::Variable(address) => self.slots[self.slot(*address)].as_ref(),
            Location::Cell { depth, array, index } => self.cells.get(&(*depth, *array, index.clone())),
        }
    }

    #[inline]
    pub fn write(&mut self, location: Location<'a>, stored: Stored) {
        match location {
            Location::Variable(address) => self.replace(self.slot(address), Some(stored)),
            Location::Cell { depth, array, index } => {
                let own_bytes = CELL_BYTES + index.bits() as usize / 8;
                self.bytes += own_bytes + stored.value.heap_bytes();
                if let Some(old) = self.cells.insert((depth, array, index), stored) {
                    self.bytes -= own_bytes + old.value.heap_bytes();
                }
            }
        }
    }

    /// The cells of the arrays that the frame at this depth owns, in order.
    pub fn cells_of(&self, depth: usize) -> impl Iterator<Item = (&'a str, &BigInt, &Stored)> {
        let own = self.cells.iter().filter(move |((owner, ..), _)| *owner == depth);
        own.map(|((_, array, index), stored)| (*array, index, stored))
    }

    /// The cells of one array that have a value.
    pub fn cells_in(&self, depth: usize, array: &'a str) -> impl Iterator<Item = (&BigInt, &Value)> {
        let zero = (depth, array, BigInt::ZERO);
        let is_own = move |&(key, _): &(&(usize, &str, BigInt), &Stored)| (key.0, key.1) == (depth, array);
        let negative = self.cells.range(..zero.clone()).rev().take_while(is_own);
        let cells = negative.chain(self.cells.range(zero..).take_while(is_own));
        cells.map(|((.., index), stored)| (index, &stored.value))
    }

    pub fn global_cells(&self) -> impl Iterator<Item = (&str, &BigInt, &Value)> {
        self.cells_of(0)
            .map(|(array, index, stored)| (array, index, &stored.value))
    }

    /// Roughly what a copy of it takes.
    pub fn size(&self) -> usize {
        self.bytes + size_of_val(&self.frames[..]) + size_of_val(&self.slots[..])
    }
}

#[inline]
fn heap_bytes(slot: &Option<Stored>) -> usize {
    slot.as_ref().map_or(0, |stored| stored.value.heap_bytes())
}
