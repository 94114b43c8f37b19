//! Drives a whole run: sets the given variables, steps the machine, and collects how it ended.

use std::collections::BTreeMap;

use base::collections::Set;
use itertools::Itertools;
use num_bigint::BigInt;

use super::{Failure, Location, Machine, OutOfBounds, Stored, UnassignedRead, Unchecked};
use crate::ir::{Action, Array, Block, Point, ProcId, Program, Var};

const KEPT_CALLS: usize = 8;

/// The name of a variable or a cell, and its value.
pub type Binding = (String, String);

/// The calls that have not returned.
pub struct Stack {
    /// Where each of the innermost few is, the innermost first.
    pub innermost: Vec<Point>,
    pub depth: usize,
}

/// A step of a traced run.
pub struct Event {
    pub number: u64,
    /// For a return, the call.
    pub block: Block,
    pub returns_from: Option<ProcId>,
    /// As it was before the step.
    pub stack: Stack,
    pub changes: Vec<Binding>,
}

pub struct Ending {
    pub variables: BTreeMap<String, String>,
    pub memory: Vec<Binding>,
    /// What `main` or the top level has returned.
    pub returned: Option<String>,
    pub steps: u64,
    pub unassigned_reads: Vec<UnassignedRead>,
    pub out_of_bounds: Vec<OutOfBounds>,
    pub unchecked: Unchecked,
    pub failure: Option<Failure>,
    /// Where the run stopped.
    pub point: Point,
    pub stack: Stack,
}

/// The global array and the index that a text such as `A[3]` names.
pub fn cell_named<'a>(program: &'a Program, name: &str) -> Option<(&'a Array, BigInt)> {
    let (name, index) = name.strip_suffix(']')?.split_once('[')?;
    let mut arrays = program.procedures.iter().flat_map(|it| &it.body.annotated().arrays);
    Some((arrays.find(|it| !it.is_local && it.name == name)?, index.parse().ok()?))
}

impl Machine<'_> {
    /// `results` are the globals whose final values the program shows. The world sees each step of a traced run.
    pub fn drive(mut self, given: &[(String, BigInt)], results: &Set<Var>, is_traced: bool) -> Ending {
        let names = &self.program.names;
        let mut variables: BTreeMap<_, _> = given
            .iter()
            .filter(|(name, _)| cell_named(self.program, name).is_none())
            .map(|(name, value)| (name.clone(), value.to_string()))
            .collect();
        let top_level = &self.program[ProcId::TOP_LEVEL].body;
        self.give(given);
        let failure = if is_traced { self.run_traced() } else { self.run() }.err();

        let mut unassigned_reads = std::mem::take(&mut self.unassigned_reads);
        for global in self
            .program
            .lasting_globals()
            .iter()
            .sorted_by_key(|&global| names.of(global))
        {
            let name = String::from(names.of(global));
            if let Some(value) = self.value(global) {
                variables.insert(name, value.show(names));
            } else if let Some(&call) = self.missing_results.get(&global) {
                if results.contains(global) && unassigned_reads.iter().all(|read| read.name != name) {
                    unassigned_reads.push(UnassignedRead {
                        point: call,
                        name: name.clone(),
                    });
                }
                variables.insert(name, "0".to_owned());
            }
        }
        let arrays = self.program.procedures.iter().flat_map(|it| &it.body.arrays);
        let inner: Vec<&str> = arrays
            .filter(|it| names.shadows_another(it.variable))
            .map(|it| &*it.name)
            .collect();
        let cells = self.store.global_cells().filter(|(array, ..)| !inner.contains(array));
        let memory = cells
            .map(|(array, index, value)| (format!("{array}[{index}]"), value.show(names)))
            .collect();
        let returned = top_level
            .returned
            .filter(|_| failure.is_none())
            .and_then(|returned| self.value(returned));
        Ending {
            variables,
            memory,
            returned: returned.map(|value| value.show(names)),
            steps: self.steps,
            unassigned_reads,
            out_of_bounds: self.out_of_bounds().cloned().collect(),
            unchecked: self.unchecked.clone(),
            failure,
            point: self.point(),
            stack: self.calls(),
        }
    }

    /// Gives globals, and parameters of `main`, their first values.
    pub fn give(&mut self, given: &[(String, BigInt)]) {
        let mut calls = self.program[ProcId::TOP_LEVEL].body.calls();
        let main = calls
            .find(|(_, call)| call.is_implicit)
            .map_or(&[][..], |(_, call)| &call.arguments);
        for (name, value) in given {
            if let Some(argument) = main
                .iter()
                .find(|argument| self.program.names.of(argument.parameter) == name)
            {
                self.given_to_main.insert(argument.parameter, value.clone());
            }
            if let Some((array, index)) = cell_named(self.program, name) {
                let cell = Location::Cell {
                    depth: 0,
                    array: &array.name,
                    index,
                };
                self.store.write(cell, Stored::at_start(value.clone()));
            } else if let Some(global) = self.program.resolve(ProcId::TOP_LEVEL, name) {
                self.preset(global, value.clone());
            } else if let Some(logical) = self.program.names.find(None, name) {
                self.formulas.given.insert(logical, value.clone().into());
            }
        }
    }

    /// By procedure, in text order.
    pub fn out_of_bounds(&self) -> impl Iterator<Item = &OutOfBounds> {
        let place = |it: &&OutOfBounds| (self.program.calls.position(it.point.procedure), it.expr);
        self.out_of_bounds.values().sorted_by_key(place)
    }

    pub fn count_out_of_bounds(&self) -> usize {
        self.out_of_bounds.len()
    }

    fn run_traced(&mut self) -> Result<(), Failure> {
        let (program, names) = (self.program, &self.program.names);
        self.records_changes = true;
        while !self.is_finished() {
            let (site, caller, stack) = (program.site(self.point()), self.stack().nth_back(1), self.calls());
            self.step()?;
            let returns_from = (*site.action() == Action::Exit).then_some(site.body().id);
            let block = if returns_from.is_some() {
                caller.and_then(|call| program.site(call).block())
            } else {
                site.block()
            };
            if let Some(block) = block {
                let changes = self
                    .changes
                    .iter()
                    .map(|(location, value)| (location.show(names), value.show(names)))
                    .collect();
                self.world
                    .observe(Event {
                        number: self.steps,
                        block,
                        returns_from,
                        stack,
                        changes,
                    })
                    .map_err(Failure::limit)?;
            }
        }
        Ok(())
    }

    /// The top level is left out when it only stands for the start of `main`.
    fn calls(&self) -> Stack {
        let starts_main = |point| {
            self.program
                .site(point)
                .action()
                .call()
                .is_some_and(|call| call.is_implicit)
        };
        let calls = self
            .stack()
            .skip(usize::from(self.stack().next().is_some_and(starts_main)));
        Stack {
            depth: calls.len(),
            innermost: calls.rev().take(KEPT_CALLS).collect(),
        }
    }
}
