//! A launched program: the requests that move its run, and the events that tell where it has got to.

use std::cell::RefCell;

use base::text::count;
use ide::debugging::motion::{Command, Run, Stop};
use ide::diagnostics;
use ide::report::{label, run};
use itertools::Itertools;
use semantics::interpreter::timeline::{Tape, Timeline};
use semantics::interpreter::{Machine, Numbers};
use serde_json::Value;
use tokio::sync::mpsc::error::TryRecvError;

use super::breakpoints::{self, Breakpoints};
use super::connection::{Connection, DONE, DebugAnswer, DebugRequest, THREAD};
use super::launch::{Launch, numbers};
use super::messages::{DebugEvent, OutputCategory, ResponseBody, StopReason, VariableDetails};
use super::state::References;

struct Session<'a> {
    launch: &'a Launch,
    connection: Connection,
    breakpoints: Breakpoints,
    run: Run<'a>,
    references: References,
    phase: SessionPhase,
    /// The variables of `inputs` that the user has yet to be asked for, in reverse order.
    unasked: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum SessionPhase {
    Configuring,
    AskingForVariables,
    Running,
    AskingForInput,
    Ended,
}

/// Serves until the client disconnects.
pub(super) async fn serve(launch: Launch, mut connection: Connection, breakpoints: Breakpoints) {
    for breakpoint in breakpoints.statuses(&launch, connection.numbering) {
        connection.event(DebugEvent::Breakpoint {
            reason: "changed",
            breakpoint,
        });
    }
    let tape = RefCell::new(Tape::new(
        launch.input.clone(),
        launch.choices.clone(),
        launch.options.seed,
    ));
    let mut world = &tape;
    let machine = Machine::new(launch.document.program(), &mut world, u64::MAX);
    let mut run = Run::new(&launch.document, Timeline::new(machine, &tape));
    run.timeline.give(&launch.variables);
    for warning in run::unknown_variables(&launch.document, &launch.variables) {
        connection.output(OutputCategory::Console, &format!("warning: {warning}"));
    }
    for note in diagnostics::notes_in_brief(&launch.document) {
        connection.output(OutputCategory::Console, &format!("note: {note}"));
    }
    let mut session = Session {
        launch: &launch,
        connection,
        breakpoints,
        run,
        references: References::default(),
        phase: SessionPhase::Configuring,
        unasked: variables_to_ask_for(&launch),
    };
    session.apply_breakpoints();
    while let Some(request) = session.next_request().await {
        if request.command == "disconnect" {
            return session.connection.respond(&request, DONE);
        }
        session.handle(&request);
    }
}

/// In reverse order, so that `pop` gives the next.
fn variables_to_ask_for(launch: &Launch) -> Vec<String> {
    if !launch.options.asks_for_input {
        return Vec::new();
    }
    let mut names = launch.document.inputs_to_ask_for();
    names.retain(|name| launch.variables.iter().all(|(given, _)| given != name));
    names.reverse();
    names
}

/// Lets other work on this thread have a turn, such as a browser's delivery of the next request.
async fn yield_now() {
    let mut has_waited = false;
    std::future::poll_fn(|context| {
        if std::mem::replace(&mut has_waited, true) {
            return std::task::Poll::Ready(());
        }
        context.waker().wake_by_ref();
        std::task::Poll::Pending
    })
    .await;
}

impl Session<'_> {
    /// Moves the run on until a request comes.
    async fn next_request(&mut self) -> Option<DebugRequest> {
        while self.run.is_moving() && self.phase == SessionPhase::Running {
            let stop = self.run.advance();
            self.send_output();
            if let Some(stop) = stop {
                self.announce(&stop);
            }
            match self.connection.try_next() {
                Err(TryRecvError::Empty) => yield_now().await,
                other => return other.ok(),
            }
        }
        self.connection.next().await
    }

    fn handle(&mut self, request: &DebugRequest) {
        let (arguments, numbering) = (&request.arguments, self.connection.numbering);
        let typed_input = arguments["expression"]
            .as_str()
            .and_then(|text| text.strip_prefix("input "));
        let answer = match request.command.as_str() {
            "continue" => self.resume(Command::Continue),
            "next" => self.resume(Command::StepOver),
            "stepIn" => self.resume(Command::StepIn),
            "stepOut" => self.resume(Command::StepOut),
            "stepBack" => self.resume(Command::StepBack),
            "reverseContinue" => self.resume(Command::ReverseContinue),
            "pause" => {
                self.run.pause();
                DONE
            }
            "terminate" => {
                self.connection.respond(request, DONE);
                return self.end(None);
            }
            "setBreakpoints" => self.breakpoints.set(arguments, Some(self.launch), numbering),
            "breakpointLocations" => breakpoints::locations(arguments, self.launch, numbering),
            "while/input" => self.take_answer(&arguments["input"]),
            "evaluate"
                if arguments["context"] == "repl"
                    && let Some(Ok(more)) = typed_input.map(Numbers::all_in) =>
            {
                let result = format!("{} added to the input", count(more.len(), "number"));
                self.run.timeline.tape.borrow_mut().input.extend(more);
                Ok(ResponseBody::Evaluate {
                    result,
                    details: VariableDetails::default(),
                })
            }
            other => {
                let known = self.breakpoints.configure(request);
                let known = known.or_else(|| self.references.answer(request, &self.run, self.launch, numbering));
                known.unwrap_or_else(|| Err(format!("`{other}` is not supported")))
            }
        };
        self.connection.respond(request, answer);
        if ["setBreakpoints", "setExceptionBreakpoints", "configurationDone"].contains(&request.command.as_str()) {
            self.apply_breakpoints();
        }
    }

    /// Gives the run the breakpoints, and starts it once the client has set them all.
    fn apply_breakpoints(&mut self) {
        let options = &self.launch.options;
        if !options.no_debug {
            self.run.breakpoints = self.breakpoints.by_block(self.launch, self.connection.numbering);
            self.run.stops_at_warnings = self.breakpoints.stops_at_warnings || options.stop_on_warning;
        }
        if self.phase == SessionPhase::Configuring && self.breakpoints.are_complete {
            self.start();
        }
    }

    /// Asks for the next variable of `inputs`, or starts the run if there is none left.
    fn start(&mut self) {
        if let variable @ Some(_) = self.unasked.last().cloned() {
            self.phase = SessionPhase::AskingForVariables;
            return self.connection.event(DebugEvent::NeedsInput { variable });
        }
        self.phase = SessionPhase::Running;
        self.run
            .start(self.launch.options.stop_on_entry && !self.launch.options.no_debug);
    }

    fn resume(&mut self, command: Command) -> DebugAnswer {
        if self.phase != SessionPhase::Running || self.run.is_moving() {
            return Err("the program is not stopped".to_owned());
        }
        self.run.resume(command);
        self.references = References::default();
        Ok(ResponseBody::Continue {
            all_threads_continued: true,
        })
    }

    /// The answer to `while/needsInput`. Without numbers, the user has declined.
    fn take_answer(&mut self, input: &Value) -> DebugAnswer {
        let mut given = numbers(input)?;
        match (self.phase, self.run.stop.clone()) {
            (SessionPhase::AskingForVariables, _) => {
                if given.is_empty() {
                    self.unasked.pop();
                }
                while !given.is_empty()
                    && let Some(variable) = self.unasked.pop()
                {
                    self.run.timeline.give(&[(variable, given.remove(0))]);
                }
                self.run.timeline.tape.borrow_mut().input.extend(given);
                self.start();
            }
            (SessionPhase::AskingForInput, Some(stop)) if given.is_empty() => {
                self.phase = SessionPhase::Running;
                self.stopped(&stop);
            }
            (SessionPhase::AskingForInput, _) => {
                self.run.timeline.tape.borrow_mut().input.extend(given);
                self.phase = SessionPhase::Running;
                self.references = References::default();
                self.run.resume_after_input();
            }
            _ => return Err("no input was asked for".to_owned()),
        }
        DONE
    }

    fn send_output(&mut self) {
        let lines = std::mem::take(&mut self.run.timeline.tape.borrow_mut().output);
        for warning in std::mem::take(&mut self.run.warnings) {
            self.connection
                .output(OutputCategory::Console, &format!("warning: {warning}"));
        }
        if !lines.is_empty() {
            self.connection.output(OutputCategory::Stdout, &lines.join("\n"));
        }
    }

    fn announce(&mut self, stop: &Stop) {
        if matches!(stop, Stop::NeedsInput(_)) && self.launch.options.asks_for_input {
            self.phase = SessionPhase::AskingForInput;
            return self.connection.event(DebugEvent::NeedsInput { variable: None });
        }
        self.stopped(stop);
    }

    fn stopped(&mut self, stop: &Stop) {
        let (document, site) = (self.run.document, self.run.site());
        let (reason, text) = match stop {
            Stop::Finished => {
                let steps = count(self.run.timeline.machine.steps as usize, "step");
                let state = self
                    .run
                    .final_state()
                    .into_iter()
                    .map(|line| format!("\n{line}"))
                    .join("");
                self.connection
                    .output(OutputCategory::Console, &format!("Finished after {steps}.{state}"));
                return self.end(Some(0));
            }
            Stop::Failed(cause) => return self.fail(cause),
            Stop::Failure(cause) | Stop::NeedsInput(cause) if self.launch.options.no_debug => return self.fail(cause),
            Stop::NeedsInput(cause) => {
                self.connection.output(
                    OutputCategory::Console,
                    "The input has run out. Type `input 5 7` here to add numbers, and go on.",
                );
                (StopReason::Exception, Some(cause))
            }
            Stop::Failure(cause) | Stop::Warning(cause) => (StopReason::Exception, Some(cause)),
            Stop::Entry => (StopReason::Entry, None),
            Stop::Step => (StopReason::Step, None),
            Stop::Breakpoint => (StopReason::Breakpoint, None),
            Stop::Pause => (StopReason::Pause, None),
        };
        let mut hit_breakpoint_ids = None;
        if *stop == Stop::Breakpoint {
            for breakpoint in self.run.hits() {
                if let Err(cause) = breakpoint.condition_holds(&self.run.timeline.machine) {
                    self.connection.output(
                        OutputCategory::Console,
                        &format!("The breakpoint's condition has no value here: {cause}"),
                    );
                }
            }
            hit_breakpoint_ids = Some(self.run.hits().map(|breakpoint| breakpoint.id).collect());
        }
        self.connection.event(DebugEvent::Stopped {
            reason,
            thread_id: THREAD,
            all_threads_stopped: true,
            while_block: site.block().map(|block| label(document, block)),
            text: text.cloned(),
            description: text.cloned(),
            hit_breakpoint_ids,
        });
    }

    fn fail(&mut self, cause: &str) {
        let line = self.run.document.line_of(self.run.site().point());
        self.connection
            .output(OutputCategory::Stderr, &format!("error: line {line}: {cause}"));
        self.end(Some(1));
    }

    fn end(&mut self, exit_code: Option<u8>) {
        if let Some(exit_code) = exit_code {
            self.connection.event(DebugEvent::Exited { exit_code });
        }
        if std::mem::replace(&mut self.phase, SessionPhase::Ended) != SessionPhase::Ended {
            self.connection.event(DebugEvent::Terminated {});
        }
    }
}
