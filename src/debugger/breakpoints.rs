//! What the client has asked for about stopping. It can ask before there is a program.

use base::text::TextRange;
use ide::debugging::motion::Breakpoint;
use ide::debugging::watch::Watch;
use ide::debugging::{block_for_breakpoint, block_for_line, blocks_starting_in};
use rustc_hash::FxHashMap;
use semantics::ir::Block;
use serde::Deserialize;
use serde_json::{Value, json};

use super::connection::{Answer, Counting, Request, THREAD, read};
use super::launch::Launch;

pub(super) const WARNINGS: &str = "warnings";

#[derive(Default)]
pub(super) struct Wishes {
    breakpoints: Vec<Wish>,
    last_id: usize,
    pub stops_at_warnings: bool,
    pub are_complete: bool,
}

#[derive(Deserialize)]
struct Wish {
    line: u32,
    column: Option<u32>,
    condition: Option<String>,
    #[serde(skip)]
    id: usize,
    #[serde(skip)]
    path: String,
}

impl Wish {
    fn resolve(&self, launch: Option<&Launch>, counting: Counting) -> Result<(Block, Breakpoint), String> {
        let document = &launch
            .filter(|it| it.is_at(&self.path))
            .ok_or("this file is not being debugged")?
            .document;
        let at = counting.offset(document, self.line, self.column);
        let is_past_the_end = counting.place(document, TextRange::empty(at))["line"] != self.line;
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

    fn describe(&self, launch: Option<&Launch>, counting: Counting) -> Value {
        let mut described = match (self.resolve(launch, counting), launch) {
            (Ok((block, _)), Some(Launch { document, .. })) => counting.place(document, document.range_of(block)),
            (outcome, _) => json!({"line": self.line, "message": outcome.err()}),
        };
        described["verified"] = json!(described.get("message").is_none());
        described["id"] = json!(self.id);
        described
    }
}

impl Wishes {
    /// Answers the requests that are the same with a program and without. `None` for any other.
    pub fn configure(&mut self, request: &Request) -> Option<Answer> {
        match request.command.as_str() {
            "configurationDone" => self.are_complete = true,
            "setExceptionBreakpoints" => {
                self.stops_at_warnings = request.arguments["filters"]
                    .as_array()
                    .is_some_and(|it| it.contains(&json!(WARNINGS)));
            }
            "threads" => return Some(Ok(json!({"threads": [{"id": THREAD, "name": "run"}]}))),
            _ => return None,
        }
        Some(Ok(json!({})))
    }

    /// Replaces the breakpoints of one file.
    pub fn set(&mut self, arguments: &Value, launch: Option<&Launch>, counting: Counting) -> Answer {
        let path = arguments["source"]["path"]
            .as_str()
            .ok_or("the source needs a `path`")?;
        let wishes: Option<Vec<Wish>> = read(&arguments["breakpoints"])?;
        self.breakpoints.retain(|wish| wish.path != path);
        let mut described = Vec::new();
        for mut wish in wishes.unwrap_or_default() {
            self.last_id += 1;
            (wish.id, wish.path) = (self.last_id, path.to_owned());
            described.push(wish.describe(launch, counting));
            self.breakpoints.push(wish);
        }
        Ok(json!({"breakpoints": described}))
    }

    pub fn describe_all(&self, launch: &Launch, counting: Counting) -> Vec<Value> {
        self.breakpoints
            .iter()
            .map(|wish| wish.describe(Some(launch), counting))
            .collect()
    }

    pub fn by_block(&self, launch: &Launch, counting: Counting) -> FxHashMap<Block, Vec<Breakpoint>> {
        let mut all: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (block, breakpoint) in self
            .breakpoints
            .iter()
            .filter_map(|wish| wish.resolve(Some(launch), counting).ok())
        {
            all.entry(block).or_default().push(breakpoint);
        }
        all
    }
}

/// `breakpointLocations`: the blocks of some lines.
pub(super) fn locations(arguments: &Value, launch: &Launch, counting: Counting) -> Answer {
    let (document, line): (_, u32) = (&launch.document, read(&arguments["line"])?);
    let field = |name: &str| read::<Option<u32>>(&arguments[name]);
    let start = counting.offset(document, line, field("column")?);
    let end = counting.offset(
        document,
        field("endLine")?.unwrap_or(line),
        field("endColumn")?.or(Some(u32::MAX)),
    );
    if !launch.is_at(arguments["source"]["path"].as_str().unwrap_or_default()) {
        return Ok(json!({"breakpoints": []}));
    }
    let blocks = blocks_starting_in(document, TextRange::empty(start).cover_offset(end));
    Ok(
        json!({"breakpoints": Vec::from_iter(blocks.into_iter().map(|it| counting.place(document, document.range_of(it))))}),
    )
}
