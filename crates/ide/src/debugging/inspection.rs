//! The state of a stopped run as a tree of rows: its calls, their variables and arrays, and an analysis's IN and OUT
//! sets at the current block.
//!
//! A variable's row also says whether the analysis finds it live, and which block has assigned it. The rows below a row
//! are computed only when the user opens it.

use analysis::analyses::support::Variable;
use analysis::analyses::{AnalysisId, Facts, LiveVariables};
use analysis::dataflow::Side;
use base::text::{TextRange, abbreviate, count};
use itertools::Itertools;
use semantics::interpreter::{Address, Location, Stored, Value};
use semantics::ir::{ByScope, Point, ProcId, Var};
use smol_str::SmolStr;

use super::motion::Run;
use super::watch::{Watch, inner_variables_at};
use crate::report::{label, sets, wording};

const NO_VALUE: &str = "no value";
const LONGEST_VALUE: usize = 200;
/// How many frames or cells one answer can have. A run can have millions.
pub const MOST_AT_ONCE: usize = 100_000;

/// A call that has not returned. The top level has the depth 0.
pub struct Frame {
    pub depth: usize,
    pub name: String,
    pub range: TextRange,
}

/// The rows below a row or a title, before they are computed.
#[derive(Clone)]
pub enum List {
    Locals {
        depth: usize,
    },
    Globals,
    Memory {
        depth: usize,
    },
    Array {
        depth: usize,
        name: SmolStr,
        /// How many of its cells are left out at the start.
        skipped: usize,
    },
    Target(Address),
    Facts {
        depth: usize,
        analysis: AnalysisId,
    },
    Set {
        depth: usize,
        analysis: AnalysisId,
        side: Side,
    },
}

#[derive(Default)]
pub struct Row {
    pub name: String,
    pub value: String,
    /// Whether it is live, and where it was assigned.
    pub notes: Vec<String>,
    pub inner: Option<List>,
    /// How many rows `inner` has, if they can be too many to show at once.
    pub length: Option<usize>,
}

impl Run<'_> {
    fn point_at(&self, depth: usize) -> Point {
        self.timeline
            .machine
            .point_at(depth)
            .unwrap_or(self.timeline.machine.point())
    }

    /// The depths of the frames. The top level is left out while it only waits for `main`.
    pub fn depths(&self) -> std::ops::Range<usize> {
        let count = self.timeline.machine.stack().len();
        let waits_for_main = count > 1 && self.document.program().site(self.point_at(0)).block().is_none();
        usize::from(waits_for_main)..count
    }

    pub fn frame(&self, depth: usize) -> Frame {
        let (document, point) = (self.document, self.point_at(depth));
        let procedure = document.program().names.of_procedure(point.procedure);
        let name = if point.procedure == ProcId::TOP_LEVEL && document.procedure_named("main").is_some() {
            "top level".to_owned()
        } else {
            procedure.into()
        };
        Frame {
            depth,
            name,
            range: document.range_of(point),
        }
    }

    /// The lists of a frame, with their titles.
    pub fn scopes(&self, depth: usize, hinted: Option<AnalysisId>) -> Vec<(String, List)> {
        let (program, mut scopes) = (self.document.program(), Vec::new());
        if depth > 0 {
            scopes.push(("Locals".to_owned(), List::Locals { depth }));
        }
        if depth == 0 || !program.globals.is_empty() {
            scopes.push(("Globals".to_owned(), List::Globals));
        }
        if program
            .procedures
            .iter()
            .any(|procedure| !procedure.body.arrays.is_empty())
        {
            scopes.push(("Memory".to_owned(), List::Memory { depth }));
        }
        if let Some((analysis, block)) = hinted.zip(program.site(self.point_at(depth)).block()) {
            let title = wording(self.document.analyses(), analysis).title;
            scopes.push((
                format!("{title} at block {}", label(self.document, block)),
                List::Facts { depth, analysis },
            ));
        }
        scopes
    }

    pub fn rows(&self, list: &List, wanted: std::ops::Range<usize>) -> Vec<Row> {
        let (machine, program) = (&self.timeline.machine, self.document.program());
        let all = match *list {
            List::Locals { depth } => self.variables(
                depth,
                program[self.point_at(depth).procedure].body.variables.locals().iter(),
            ),
            List::Globals => self.variables(0, program.globals.iter()),
            List::Memory { depth } => [depth, 0]
                .into_iter()
                .dedup()
                .flat_map(|owner| self.arrays(owner))
                .collect(),
            List::Array {
                depth,
                ref name,
                skipped,
            } => {
                return self.cells(depth, name, skipped.saturating_add(wanted.start), wanted.len());
            }
            List::Target(address) => {
                vec![self.row(
                    program.names.of(address.variable).into(),
                    machine.stored_at(&Location::Variable(address)),
                )]
            }
            List::Facts { depth, analysis } => Side::BOTH.map(|side| self.set(depth, analysis, side)).into(),
            List::Set { depth, analysis, side } => {
                let facts = self.facts(depth, analysis, side).into_iter().flatten();
                facts
                    .map(|fact| Row {
                        name: fact.to_string(),
                        ..Row::default()
                    })
                    .collect()
            }
        };
        all.into_iter().skip(wanted.start).take(wanted.len()).collect()
    }

    /// If more are wanted than one answer can have, its last row opens into the rest.
    fn cells(&self, depth: usize, name: &SmolStr, skipped: usize, wanted: usize) -> Vec<Row> {
        let all = self
            .timeline
            .machine
            .cells_of(depth)
            .filter(|(array, ..)| array == name);
        let mut cells = all.skip(skipped).take(wanted);
        let mut rows = Vec::new();
        for (array, index, stored) in cells.by_ref().take(MOST_AT_ONCE) {
            rows.push(self.row(format!("{array}[{index}]"), Some(stored)));
        }
        let rest = cells.count();
        if rest > 0 {
            rows.push(Row {
                name: "…".to_owned(),
                value: count(rest, "more cell"),
                inner: Some(List::Array {
                    depth,
                    name: name.clone(),
                    skipped: skipped + MOST_AT_ONCE,
                }),
                length: Some(rest),
                ..Row::default()
            });
        }
        rows
    }

    /// The variables that the frame at this depth holds.
    fn variables(&self, depth: usize, variables: impl Iterator<Item = Var>) -> Vec<Row> {
        let (document, machine) = (self.document, &self.timeline.machine);
        let program = document.program();
        let in_scope: Vec<Var> = inner_variables_at(document, self.point_at(depth))
            .map(|it| it.variable)
            .collect();
        // A global is live or not where the run is. A local of a waiting call is so where that call returns.
        let innermost = machine.stack().len() - 1;
        let site = program.site(self.point_at(if depth == 0 { innermost } else { depth }));
        let sides = document.shown::<LiveVariables>().at(site);
        let live = if depth == 0 || depth == innermost {
            sides.entry
        } else {
            sides.exit.difference(&site.assigns()).union(&site.hidden_reads())
        };
        let named = variables.map(|id| Variable {
            id,
            name: program.names.of(id),
        });
        let mut rows = Vec::new();
        for variable in named
            .filter(|it| !program.names.shadows_another(it.id) || in_scope.contains(&it.id))
            .sorted()
        {
            let stored = machine.stored_at(&Location::Variable(machine.address_in(depth, variable.id)));
            let mut row = self.row(variable.name.into(), stored);
            row.notes
                .insert(0, if live.contains(variable.id) { "live" } else { "dead" }.to_owned());
            rows.push(row);
        }
        rows
    }

    fn arrays(&self, depth: usize) -> Vec<Row> {
        let counted = self
            .timeline
            .machine
            .cells_of(depth)
            .map(|(array, ..)| array)
            .dedup_with_count();
        let row = |(length, name): (usize, &str)| Row {
            name: name.to_owned(),
            value: count(length, "cell"),
            inner: Some(List::Array {
                depth,
                name: name.into(),
                skipped: 0,
            }),
            length: Some(length),
            ..Row::default()
        };
        counted.map(row).collect()
    }

    fn row(&self, name: String, stored: Option<&Stored>) -> Row {
        let mut row = Row {
            name,
            ..self.value_row(stored.map(|stored| &stored.value))
        };
        if let Some(stored) = stored {
            row.notes
                .push(match self.document.program().site(stored.origin).block() {
                    Some(block) => format!("from block {}", label(self.document, block)),
                    None => "from the start".to_owned(),
                });
        }
        row
    }

    fn value_row(&self, value: Option<&Value>) -> Row {
        let text = value.map_or(NO_VALUE.to_owned(), |value| value.show(&self.document.program().names));
        let mut row = Row {
            value: abbreviate(&text, LONGEST_VALUE),
            ..Row::default()
        };
        match value {
            Some(&Value::Pointer(address)) if self.timeline.machine.is_alive(address) => {
                row.inner = Some(List::Target(address))
            }
            Some(Value::Pointer(_)) => row.value.push_str(" of a call that has returned"),
            _ => {}
        }
        row
    }

    fn facts(&self, depth: usize, analysis: AnalysisId, side: Side) -> Facts {
        let block = self.document.program().site(self.point_at(depth)).block()?;
        self.document
            .solved(analysis)
            .sets_at(&self.document.scope(block.procedure), block)
            .get(side)
            .clone()
    }

    fn set(&self, depth: usize, analysis: AnalysisId, side: Side) -> Row {
        let facts = self.facts(depth, analysis, side);
        let has_some = facts.as_ref().is_some_and(|facts| !facts.is_empty());
        Row {
            name: side.name().to_owned(),
            value: sets::brief(&facts, LONGEST_VALUE),
            inner: has_some.then_some(List::Set { depth, analysis, side }),
            ..Row::default()
        }
    }

    /// The value of an expression in a frame, or the cells of the array that it names.
    pub fn evaluate(&self, depth: usize, text: &str) -> Result<Row, String> {
        match Watch::new(self.document, self.point_at(depth), text) {
            Ok(watch) => Ok(self.value_row(watch.value(&self.timeline.machine, depth)?.as_ref())),
            Err(cause) => [depth, 0]
                .into_iter()
                .flat_map(|owner| self.arrays(owner))
                .find(|row| row.name == text.trim())
                .ok_or(cause),
        }
    }

    /// The globals and what the program has returned, as `run` prints them.
    pub fn final_state(&self) -> Vec<String> {
        let (machine, program) = (&self.timeline.machine, self.document.program());
        let line = |variable| {
            Some(format!(
                "{} = {}",
                program.names.of(variable),
                machine.value(variable)?.show(&program.names)
            ))
        };
        let returned = program[ProcId::TOP_LEVEL]
            .body
            .returned
            .and_then(|it| machine.value(it));
        let lines = program.lasting_globals().iter().filter_map(line).sorted();
        lines
            .chain(returned.map(|value| format!("returned {}", value.show(&program.names))))
            .collect()
    }
}
