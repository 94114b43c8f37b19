//! The requests about a stopped run: its frames, scopes, variables and watches.

use base::text::count;
use ide::debugging::inspection::{List, MOST_AT_ONCE, Row};
use ide::debugging::motion::{Run, Stop};
use serde_json::Value;

use super::connection::{DebugAnswer, DebugRequest, Numbering};
use super::launch::Launch;
use super::messages::{ResponseBody, SourceRange, StackFrame, VariableDetails, VariableRow, VariableScope};

/// The lists that the client can open, until the run moves on. A reference is an index from 1.
#[derive(Default)]
pub(super) struct References(Vec<List>);

fn number(value: &Value) -> Option<usize> {
    value.as_u64().and_then(|number| number.try_into().ok())
}

/// The rows that a client asks for. One that names no count wants all.
fn wanted(start: &Value, count: &Value) -> std::ops::Range<usize> {
    let start = number(start).unwrap_or(0);
    start..start.saturating_add(number(count).filter(|&count| count > 0).unwrap_or(usize::MAX))
}

/// A frame's id is its depth from 1. Without one, the innermost is meant.
fn depth(run: &Run, arguments: &Value) -> Result<usize, String> {
    let depth = number(&arguments["frameId"])
        .unwrap_or(run.depths().end)
        .wrapping_sub(1);
    run.depths()
        .contains(&depth)
        .then_some(depth)
        .ok_or_else(|| "there is no such frame".to_owned())
}

impl References {
    fn add(&mut self, list: Option<List>) -> usize {
        list.map_or(0, |list| {
            self.0.push(list);
            self.0.len()
        })
    }

    /// `None` for a request of another kind.
    pub fn answer(
        &mut self,
        request: &DebugRequest,
        run: &Run,
        launch: &Launch,
        numbering: Numbering,
    ) -> Option<DebugAnswer> {
        let arguments = &request.arguments;
        Some(match request.command.as_str() {
            "stackTrace" | "scopes" | "variables" | "evaluate" | "exceptionInfo" if run.stop.is_none() => {
                Err("the program is not stopped".to_owned())
            }
            "stackTrace" => Ok(stack_trace(arguments, run, launch, numbering)),
            "scopes" => self.scopes(arguments, run, launch),
            "variables" => self.variables(arguments, run),
            "evaluate" => self.evaluate(arguments, run),
            "exceptionInfo" => exception_info(run),
            _ => return None,
        })
    }

    fn scopes(&mut self, arguments: &Value, run: &Run, launch: &Launch) -> DebugAnswer {
        let mut scopes = Vec::new();
        for (name, list) in run.scopes(depth(run, arguments)?, launch.hints.for_document(run.document).analysis) {
            scopes.push(VariableScope {
                name,
                variables_reference: self.add(Some(list)),
                expensive: false,
            });
        }
        Ok(ResponseBody::Scopes { scopes })
    }

    fn variables(&mut self, arguments: &Value, run: &Run) -> DebugAnswer {
        let list = number(&arguments["variablesReference"]).and_then(|reference| self.0.get(reference.checked_sub(1)?));
        let list = list.ok_or("there is no such list of variables")?;
        let other_kind = match list {
            List::Array { .. } => "named",
            _ => "indexed",
        };
        if arguments["filter"] == other_kind {
            return Ok(ResponseBody::Variables { variables: Vec::new() });
        }
        let rows = run.rows(list, wanted(&arguments["start"], &arguments["count"]));
        let variables = rows.into_iter().map(|row| self.variable(row)).collect();
        Ok(ResponseBody::Variables { variables })
    }

    fn evaluate(&mut self, arguments: &Value, run: &Run) -> DebugAnswer {
        let text = arguments["expression"].as_str().ok_or("there is no `expression`")?;
        let VariableRow { value, details } = self.variable(run.evaluate(depth(run, arguments)?, text)?);
        Ok(ResponseBody::Evaluate { result: value, details })
    }

    fn variable(&mut self, row: Row) -> VariableRow {
        let has_notes = !row.notes.is_empty();
        VariableRow {
            value: if has_notes {
                format!("{}  ({})", row.value, row.notes.join(", "))
            } else {
                row.value
            },
            details: VariableDetails {
                // With this, "Copy Value" evaluates the name and so leaves the notes out.
                evaluate_name: has_notes.then(|| row.name.clone()),
                name: Some(row.name),
                variables_reference: self.add(row.inner),
                indexed_variables: row.length,
            },
        }
    }
}

fn stack_trace(arguments: &Value, run: &Run, launch: &Launch, numbering: Numbering) -> ResponseBody {
    let wanted = wanted(&arguments["startFrame"], &arguments["levels"]);
    let source = launch.source();
    let mut frames = Vec::new();
    let mut depths = run.depths().rev().skip(wanted.start).take(wanted.len());
    for frame in depths.by_ref().take(MOST_AT_ONCE).map(|depth| run.frame(depth)) {
        frames.push(StackFrame {
            id: frame.depth + 1,
            name: frame.name,
            source: Some(source.clone()),
            presentation_hint: None,
            range: numbering.range(run.document, frame.range),
        });
    }
    if depths.len() > 0 {
        frames.push(StackFrame {
            id: 0,
            name: format!("… and {}", count(depths.len(), "more frame")),
            source: None,
            presentation_hint: Some("label"),
            range: SourceRange {
                column: Some(0),
                ..SourceRange::default()
            },
        });
    }
    ResponseBody::StackTrace {
        stack_frames: frames,
        total_frames: run.depths().len(),
    }
}

fn exception_info(run: &Run) -> DebugAnswer {
    let (kind, description) = match &run.stop {
        Some(Stop::Failure(reason) | Stop::NeedsInput(reason)) => ("failure", reason),
        Some(Stop::Warning(reason)) => ("warning", reason),
        _ => return Err("the run has not failed".to_owned()),
    };
    Ok(ResponseBody::ExceptionInfo {
        exception_id: kind,
        description: description.clone(),
        break_mode: "always",
    })
}
