//! The state of a run: globals, memory, and a stack of frames on the heap.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use crate::ir::{Body, Names, NodeId, Point, Program, Var};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Integer(BigInt),
    Pointer(Address),
}

/// A variable of one particular call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Address {
    pub variable: Var,
    depth: u32,
    /// Tells the call from later ones at the same depth.
    serial: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Location<'a> {
    Variable(Address),
    /// `depth` is that of the frame that owns the array.
    Cell {
        depth: usize,
        array: &'a str,
        index: BigInt,
    },
}

impl Value {
    pub fn is_true(&self) -> bool {
        !matches!(self, Self::Integer(number) if number.is_zero())
    }

    pub fn show(&self, names: &Names) -> String {
        match self {
            Self::Integer(number) => number.to_string(),
            Self::Pointer(address) => format!("&{}", names.of(address.variable)),
        }
    }

    fn heap_bytes(&self) -> usize {
        if let Self::Integer(number) = self {
            number.bits() as usize / 64 * 8
        } else {
            0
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
    first_slot: usize,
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

/// What a cell costs in its tree, besides its numbers.
const CELL_BYTES: usize = 160;

/// The frame of the top level holds the globals, and is always there.
pub(super) struct Store<'a> {
    pub frames: Vec<Frame<'a>>,
    slots: Vec<Option<Value>>,
    /// Where each variable is in its frame.
    offsets: FxHashMap<Var, usize>,
    cells: BTreeMap<(usize, &'a str, BigInt), Value>,
    calls: u64,
    pub bytes: usize,
}

impl<'a> Store<'a> {
    pub fn new(program: &'a Program) -> Self {
        let top_level = Frame {
            body: &program.procedures[0].body,
            node: NodeId::ENTRY,
            first_slot: 0,
            serial: 0,
        };
        let outermost = program.globals.union(&top_level.body.temporaries);
        let mut offsets: FxHashMap<Var, usize> = outermost.iter().zip(0..).collect();
        for procedure in &program.procedures[1..] {
            offsets.extend(
                procedure
                    .body
                    .variables
                    .locals()
                    .union(&procedure.body.temporaries)
                    .iter()
                    .zip(0..),
            );
        }
        let slots = vec![None; outermost.len()];
        Self {
            frames: vec![top_level],
            slots,
            offsets,
            cells: BTreeMap::new(),
            calls: 0,
            bytes: 0,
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

    pub fn push(&mut self, body: &'a Body, node: NodeId) {
        let locals = body.variables.locals().len() + body.temporaries.len();
        self.calls += 1;
        self.frames.push(Frame {
            body,
            node,
            first_slot: self.slots.len(),
            serial: self.calls,
        });
        self.slots.resize(self.slots.len() + locals, None);
        self.bytes += locals * size_of::<Option<Value>>();
    }

    pub fn pop(&mut self) {
        let (depth, first_slot) = (self.depth(), self.top().first_slot);
        for slot in self.slots.drain(first_slot..) {
            self.bytes -= size_of_val(&slot) + slot.as_ref().map_or(0, Value::heap_bytes);
        }
        while let Some(cell) = self.cells.last_entry().filter(|cell| cell.key().0 == depth) {
            let ((.., index), value) = cell.remove_entry();
            self.bytes -= CELL_BYTES + index.bits() as usize / 8 + value.heap_bytes();
        }
        self.frames.pop();
    }

    /// Where a global, or a local of the innermost call, is.
    #[inline]
    pub fn address(&self, variable: Var) -> Address {
        let depth = if variable.is_global() { 0 } else { self.depth() };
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
        self.frames[address.depth as usize].first_slot + self.offsets[&address.variable]
    }

    #[inline]
    pub fn read(&self, location: &Location<'a>) -> Option<&Value> {
        match location {
            Location::Variable(address) => self.slots[self.slot(*address)].as_ref(),
            Location::Cell { depth, array, index } => self.cells.get(&(*depth, *array, index.clone())),
        }
    }

    #[inline]
    pub fn write(&mut self, location: &Location<'a>, value: Value) {
        self.bytes += value.heap_bytes();
        let old = match location {
            Location::Variable(address) => {
                let slot = self.slot(*address);
                self.slots[slot].replace(value)
            }
            Location::Cell { depth, array, index } => {
                let old = self.cells.insert((*depth, array, index.clone()), value);
                self.bytes += if old.is_none() {
                    CELL_BYTES + index.bits() as usize / 8
                } else {
                    0
                };
                old
            }
        };
        self.bytes -= old.as_ref().map_or(0, Value::heap_bytes);
    }

    /// Takes the value of a global, or of a local of the innermost call, away.
    pub fn clear(&mut self, variable: Var) {
        let slot = self.slot(self.address(variable));
        self.bytes -= self.slots[slot].take().as_ref().map_or(0, Value::heap_bytes);
    }

    pub fn global_cells(&self) -> impl Iterator<Item = (&str, &BigInt, &Value)> {
        self.cells
            .iter()
            .take_while(|((depth, ..), _)| *depth == 0)
            .map(|((_, array, index), value)| (*array, index, value))
    }
}
