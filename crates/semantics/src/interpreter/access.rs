//! Reads and writes of the store, with the warnings and limits that apply to them.

use super::{Address, Failure, Location, Machine, Stored, UnassignedRead, Value};
use crate::ir::Point;

use base::limits;

impl<'a> Machine<'a> {
    #[inline]
    pub(super) fn write(&mut self, location: Location<'a>, value: Value) -> Result<(), Failure> {
        self.write_from(self.point(), location, value)
    }

    #[inline]
    pub(super) fn write_from(&mut self, origin: Point, location: Location<'a>, value: Value) -> Result<(), Failure> {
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
    pub(super) fn check_memory(&self) -> Result<(), Failure> {
        if self.store.bytes > limits::RUN_BYTES {
            return Err(Failure::limit(format!(
                "the run was stopped at {} MiB of memory",
                limits::RUN_BYTES >> 20
            )));
        }
        Ok(())
    }

    /// A variable or a cell that has no value reads as 0, and the read is recorded.
    #[inline]
    pub(super) fn read(&mut self, location: &Location<'a>) -> Value {
        if let Some(stored) = self.store.read(location) {
            return stored.value.clone();
        }
        if let Some(value) = self.filled(location) {
            return value;
        }
        if self.is_in_formula() {
            self.unchecked.is_inconclusive = true;
            return Value::ZERO;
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

    pub(super) fn filled(&mut self, location: &Location<'a>) -> Option<Value> {
        let Location::Cell { depth: 0, array, index } = location else {
            return None;
        };
        let value = self.world.fill(array, index)?;
        self.store.write(location.clone(), Stored::at_start(value.clone()));
        Some(value.into())
    }
}
