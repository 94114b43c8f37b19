//! Runs a program and tells what happened.

use std::collections::BTreeMap;
use std::io::{BufRead, Write};

use itertools::Itertools;
use num_bigint::BigInt;
use serde::Serialize;

use super::{block_text, label};
use crate::db::Document;
use crate::interpreter::{Failure, Machine, World};
use crate::ir::scopes::is_inner;
use crate::ir::{Action, Point};
use crate::limits;
use crate::text::abbreviate;

pub(crate) struct Options {
    pub variables: Vec<(String, BigInt)>,
    /// The variables that `inputs` names take the first numbers of the input.
    pub reads_inputs: bool,
    pub max_steps: u64,
    pub seed: u64,
    pub trace: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { variables: Vec::new(), reads_inputs: false, max_steps: limits::RUN_STEPS, seed: 0, trace: false }
    }
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct Outcome {
    pub output: Vec<String>,
    pub variables: BTreeMap<String, String>,
    #[serde(serialize_with = "as_map")]
    pub memory: Vec<(String, String)>,
    pub steps: u64,
    pub error: Option<String>,
    pub warnings: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trace: Vec<Step>,
    /// The run stopped because its input ran out.
    #[serde(skip)]
    pub needs_input: bool,
    /// The run did not start because the input has no value for this variable.
    #[serde(rename = "wantedVariable", skip_serializing_if = "Option::is_none")]
    wanted_variable: Option<String>,
    /// The run stopped because its output could not be written.
    #[serde(skip)]
    pub output_error: Option<std::io::Error>,
}

fn as_map<S: serde::Serializer>(pairs: &[(String, String)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

#[derive(Debug, Serialize)]
pub(crate) struct Step {
    step: u64,
    /// Empty for the return from a call, which is no block.
    label: String,
    line: u32,
    text: String,
    /// The innermost calls, the outermost of them first.
    stack: Vec<String>,
    depth: usize,
    #[serde(serialize_with = "as_map")]
    changes: Vec<(String, String)>,
}

/// How much output and trace is kept when it is not written as it comes.
const KEPT_BYTES: usize = 128 << 20;
const SHOWN_FRAMES: usize = 8;

struct Console<'a> {
    input: &'a mut dyn BufRead,
    words: std::collections::VecDeque<String>,
    random: fastrand::Rng,
    sink: &'a std::cell::RefCell<Sink<'a>>,
}

/// Writes lines as they come, or keeps them.
struct Sink<'a> {
    live: Option<&'a mut dyn Write>,
    outcome: Outcome,
    kept_bytes: usize,
}

impl Sink<'_> {
    /// Tells whether the line has to be kept.
    fn emit(&mut self, line: &str) -> Result<bool, String> {
        if let Some(live) = &mut self.live {
            let written = writeln!(live, "{line}").map(|()| false);
            return written.map_err(|error| self.outcome.output_error.insert(error).to_string());
        }
        self.kept_bytes += 4 * line.len() + 64;
        if self.kept_bytes > KEPT_BYTES {
            return Err("the run was stopped because it printed too much to keep; it may never end".to_owned());
        }
        Ok(true)
    }
}

impl World for Console<'_> {
    fn read(&mut self) -> Result<BigInt, String> {
        loop {
            if let Some(word) = self.words.pop_front() {
                let boolean = word.parse::<bool>().map(|value| BigInt::from(u8::from(value)));
                let number = (word.len() <= limits::NUMBER_DIGITS).then(|| word.parse().or(boolean).ok()).flatten();
                return number.ok_or_else(|| format!("the input `{}` is not a whole number", abbreviate(&word, 20)));
            }
            // Whoever types the input needs to see the prompt first.
            self.sink.borrow_mut().live.iter_mut().for_each(|live| _ = live.flush());
            let mut line = Vec::new();
            if self.input.read_until(b'\n', &mut line).unwrap_or(0) == 0 {
                self.sink.borrow_mut().outcome.needs_input = true;
                return Err("the program needs more input than it was given".to_owned());
            }
            let line = String::from_utf8_lossy(&line);
            self.words.extend(
                line.split(|c| crate::text::is_blank(c) || c == ',').filter(|it| !it.is_empty()).map(String::from),
            );
        }
    }

    fn print(&mut self, line: String) -> Result<(), String> {
        let mut sink = self.sink.borrow_mut();
        if sink.emit(&super::markup::terminal(&line))? {
            sink.outcome.output.push(line);
        }
        Ok(())
    }

    fn choose(&mut self) -> bool {
        self.random.bool()
    }
}

/// With `live`, output and trace are written there as they come, and are not in the outcome.
pub(crate) fn run(
    document: &Document,
    options: &Options,
    input: &mut dyn BufRead,
    live: Option<&mut dyn Write>,
) -> Outcome {
    let program = document.program();
    let live = live.map(|live| live as &mut dyn Write);
    let sink = std::cell::RefCell::new(Sink { live, outcome: Outcome::default(), kept_bytes: 0 });
    let mut console =
        Console { input, words: Default::default(), random: fastrand::Rng::with_seed(options.seed), sink: &sink };
    let mut given = options.variables.clone();
    for name in document.settings().inputs.iter().flatten().filter(|_| options.reads_inputs).unique() {
        match console.read() {
            Ok(value) => given.push((name.to_string(), value)),
            Err(error) => {
                let outcome = std::mem::take(&mut sink.borrow_mut().outcome);
                return Outcome { error: Some(error), wanted_variable: Some(name.to_string()), ..outcome };
            }
        }
    }
    let mut machine = Machine::new(program, &mut console, options.max_steps);
    let mut variables = BTreeMap::new();
    for (name, value) in &given {
        variables.insert(name.clone(), value.to_string());
        program
            .resolve(crate::ir::ProcId::TOP_LEVEL, name)
            .into_iter()
            .for_each(|global| machine.preset(global, value.clone()));
    }
    let result = if options.trace { run_traced(document, &mut machine, &sink) } else { machine.run() };

    let globals = program.lasting_globals();
    let mut unassigned_reads = machine.unassigned_reads.clone();
    for (&global, &call) in machine.missing_results.iter().sorted_by_key(|&(&it, _)| program.names.of(it)) {
        if machine.value(global).is_none() && globals.contains(global) {
            let name = String::from(program.names.of(global));
            if document.results().contains(global) && unassigned_reads.iter().all(|(_, read)| *read != name) {
                unassigned_reads.push((call, name.clone()));
            }
            variables.insert(name, "0".to_owned());
        }
    }
    let assigned = globals.iter().filter_map(|global| Some((global, machine.value(global)?)));
    variables.extend(assigned.map(|(global, value)| (program.names.of(global).into(), value.show(&program.names))));
    let warning = |(point, name): &(Point, String)| {
        format!("line {}: `{name}` has no value yet, so it is read as 0", document.line_of(*point))
    };
    Outcome {
        variables,
        memory: machine
            .memory()
            .filter(|(array, ..)| !is_inner(array))
            .map(|(array, index, it)| (format!("{array}[{index}]"), it.show(&program.names)))
            .collect(),
        steps: machine.steps,
        warnings: unassigned_reads.iter().map(warning).collect(),
        error: result.err().map(|failure| describe(document, &machine, &failure)),
        ..std::mem::take(&mut sink.borrow_mut().outcome)
    }
}

fn run_traced(document: &Document, machine: &mut Machine, sink: &std::cell::RefCell<Sink>) -> Result<(), Failure> {
    let program = document.program();
    machine.records_changes = true;
    while !machine.is_finished() {
        let (point, calls) = (machine.point(), calls(document, machine));
        let depth = calls.len();
        let mut stack = calls
            .rev()
            .take(SHOWN_FRAMES)
            .map(|it| String::from(program.names.of_procedure(it.procedure)))
            .collect_vec();
        stack.reverse();
        let caller = machine.stack().nth_back(1).filter(|&call| program.site(call).action().is_block());
        machine.step()?;
        let (place, text) = match (program.site(point).action(), caller) {
            (Action::Exit, Some(call)) => {
                (call, format!("return from {}", program.names.of_procedure(point.procedure)))
            }
            (action, _) if action.is_block() => (point, block_text(document, point)),
            _ => continue,
        };
        let changes = machine.changes.iter().map(|(at, value)| (at.show(&program.names), value.show(&program.names)));
        let (label, line) = (label(document, point), document.line_of(place));
        let step = Step { step: machine.steps, label, line, text, stack, depth, changes: changes.collect() };
        let mut sink = sink.borrow_mut();
        if sink.emit(&step.to_line()).map_err(|message| Failure { message, is_limit: true })? {
            sink.outcome.trace.push(step);
        }
    }
    Ok(())
}

/// The stack, without the top level when that only stands for the start of `main`.
fn calls(document: &Document, machine: &Machine) -> impl DoubleEndedIterator<Item = Point> + ExactSizeIterator {
    let is_implicit = |point| document.program().site(point).action().call().is_some_and(|call| call.is_implicit);
    machine.stack().skip(usize::from(machine.stack().next().is_some_and(is_implicit)))
}

fn describe(document: &Document, machine: &Machine, failure: &Failure) -> String {
    let frame = |it: Point| {
        format!("in {}, line {}", document.program().names.of_procedure(it.procedure), document.line_of(it))
    };
    let (point, depth) = (machine.point(), calls(document, machine).len());
    let mut lines = vec![format!("line {}: {}", document.line_of(point), failure.message)];
    lines.push(format!("at `{}`", abbreviate(&block_text(document, point), 60)));
    lines.extend(calls(document, machine).rev().take(SHOWN_FRAMES).map(frame));
    lines.extend((depth > SHOWN_FRAMES).then(|| format!("and {} more calls", depth - SHOWN_FRAMES)));
    super::markup::terminal(&lines.join("\n  "))
}

impl Step {
    fn to_line(&self) -> String {
        let hidden = if self.depth > self.stack.len() {
            format!("({} more) > ", self.depth - self.stack.len())
        } else {
            String::new()
        };
        let changes = self.changes.iter().map(|(name, value)| format!("{name} = {value}")).join(", ");
        let (block, stack) = (format!("{:>3}  {}", self.label, abbreviate(&self.text, 30)), self.stack.join(" > "));
        let line = format!("{:>5}  {block:<35}  {changes:<16}  [{hidden}{stack}]", self.step);
        super::markup::terminal(&line)
    }
}

impl Outcome {
    /// The whole story of the run, for an editor's output pane.
    pub fn transcript(&self) -> String {
        let warnings = self.warnings.iter().map(|warning| format!("warning: {warning}"));
        let end = match &self.error {
            Some(error) => format!("error: {error}"),
            None => format!("Finished after {}.", crate::text::count(self.steps as usize, "step")),
        };
        let blank = (!self.output.is_empty()).then(String::new);
        self.output.iter().cloned().chain(blank).chain(warnings).chain([end, self.state()]).join("\n")
    }

    /// The final values, one to a line.
    pub fn state(&self) -> String {
        let cells = self.memory.iter().map(|(name, value)| (name, value));
        self.variables.iter().chain(cells).map(|(name, value)| format!("{name} = {value}\n")).collect()
    }
}
