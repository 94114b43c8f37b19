//! The breakpoints that the client has set. It can set them before there is a program.

use base::text::TextRange;
use ide::debugging::motion::Breakpoint;
use ide::debugging::watch::Watch;
use ide::debugging::{block_for_breakpoint, block_for_line, blocks_starting_in};
use rustc_hash::FxHashMap;
use semantics::ir::Block;
use serde::Deserialize;
use serde_json::Value;

use super::connection::{DONE, DebugAnswer, DebugRequest, Numbering, THREAD, read};
use super::launch::Launch;
use super::messages::{BreakpointStatus, ResponseBody, SourceRange, Thread};

/// The filter by which a client asks to stop at warnings.
pub(super) const WARNINGS: &str = "warnings";

#[derive(Default)]
pub(super) struct Breakpoints {
    requested: Vec<SourceBreakpoint>,
    last_id: usize,
    pub stops_at_warnings: bool,
    /// The client has sent `configurationDone`, so the run can start.
    pub are_complete: bool,
}

#[derive(Deserialize)]
struct SourceBreakpoint {
    line: u32,
    column: Option<u32>,
    condition: Option<String>,
    #[serde(skip)]
    id: usize,
    #[serde(skip)]
    path: String,
}

impl SourceBreakpoint {
    fn resolve(&self, launch: Option<&Launch>, numbering: Numbering) -> Result<(Block, Breakpoint), String> {
        let document = &launch
            .filter(|it| it.is_at(&self.path))
            .ok_or("this file is not being debugged")?
            .document;
        let at = numbering.offset(document, self.line, self.column);
        let is_past_the_end = numbering.range(document, TextRange::empty(at)).line != self.line;
        let block = if is_past_the_end {
            None
        } else if self.column.is_none() {
            block_for_line(document, at)
        } else {
            block_for_breakpoint(document, at)
        };
        let block = block.ok_or("there is no block here or further down in this procedure")?;
        let condition = self.condition.as_deref().filter(|text| !text.trim().is_empty());
        let condition = condition
            .map(|text| Watch::new(document, block.into(), text))
            .transpose();
        Ok((
            block,
            Breakpoint {
                id: self.id,
                condition: condition.map_err(|cause| format!("the condition is wrong: {cause}"))?,
            },
        ))
    }

    fn status(&self, launch: Option<&Launch>, numbering: Numbering) -> BreakpointStatus {
        let (range, message) = match (self.resolve(launch, numbering), launch) {
            (Ok((block, _)), Some(Launch { document, .. })) => {
                (numbering.range(document, document.range_of(block)), None)
            }
            (outcome, _) => (
                SourceRange {
                    line: self.line,
                    ..SourceRange::default()
                },
                outcome.err(),
            ),
        };
        BreakpointStatus {
            id: self.id,
            verified: message.is_none(),
            message,
            range,
        }
    }
}

impl Breakpoints {
    /// Answers the requests that are the same with a program and without. `None` for any other.
    pub fn configure(&mut self, request: &DebugRequest) -> Option<DebugAnswer> {
        match request.command.as_str() {
            "configurationDone" => self.are_complete = true,
            "setExceptionBreakpoints" => {
                self.stops_at_warnings = request.arguments["filters"]
                    .as_array()
                    .is_some_and(|it| it.iter().any(|filter| filter == WARNINGS));
            }
            "threads" => {
                let threads = [Thread {
                    id: THREAD,
                    name: "run",
                }];
                return Some(Ok(ResponseBody::Threads { threads }));
            }
            _ => return None,
        }
        Some(DONE)
    }

    /// Replaces the breakpoints of one file.
    pub fn set(&mut self, arguments: &Value, launch: Option<&Launch>, numbering: Numbering) -> DebugAnswer {
        let path = arguments["source"]["path"]
            .as_str()
            .ok_or("the source needs a `path`")?;
        let requested: Option<Vec<SourceBreakpoint>> = read(&arguments["breakpoints"])?;
        self.requested.retain(|breakpoint| breakpoint.path != path);
        let mut breakpoints = Vec::new();
        for mut breakpoint in requested.unwrap_or_default() {
            self.last_id += 1;
            (breakpoint.id, breakpoint.path) = (self.last_id, path.to_owned());
            breakpoints.push(breakpoint.status(launch, numbering));
            self.requested.push(breakpoint);
        }
        Ok(ResponseBody::SetBreakpoints { breakpoints })
    }

    pub fn statuses(&self, launch: &Launch, numbering: Numbering) -> Vec<BreakpointStatus> {
        self.requested
            .iter()
            .map(|breakpoint| breakpoint.status(Some(launch), numbering))
            .collect()
    }

    pub fn by_block(&self, launch: &Launch, numbering: Numbering) -> FxHashMap<Block, Vec<Breakpoint>> {
        let mut all: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (block, breakpoint) in self
            .requested
            .iter()
            .filter_map(|breakpoint| breakpoint.resolve(Some(launch), numbering).ok())
        {
            all.entry(block).or_default().push(breakpoint);
        }
        all
    }
}

/// `breakpointLocations`: the blocks of some lines.
pub(super) fn locations(arguments: &Value, launch: &Launch, numbering: Numbering) -> DebugAnswer {
    let (document, line): (_, u32) = (&launch.document, read(&arguments["line"])?);
    let field = |name: &str| read::<Option<u32>>(&arguments[name]);
    let start = numbering.offset(document, line, field("column")?);
    let end = numbering.offset(
        document,
        field("endLine")?.unwrap_or(line),
        field("endColumn")?.or(Some(u32::MAX)),
    );
    let mut breakpoints = Vec::new();
    if launch.is_at(arguments["source"]["path"].as_str().unwrap_or_default()) {
        for block in blocks_starting_in(document, TextRange::empty(start).cover_offset(end)) {
            breakpoints.push(numbering.range(document, document.range_of(block)));
        }
    }
    Ok(ResponseBody::BreakpointLocations { breakpoints })
}
