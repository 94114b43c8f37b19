//! `workspace/executeCommand`. Each command takes the document's URI and then an object of options.

use std::collections::BTreeMap;

use analysis::analyses::Catalogue;
use analysis::definitions::library::STANDARD;
use base::text::one_line;
use ide::definition_files::{Template, templates};
use ide::report::choices::Choices;
use ide::report::{run, wording};
use ide::{diagnostics, exercises};
use itertools::Itertools;
use prover::Witness;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::{Error, Result};

use super::convert::Snapshot;
use super::work::{outdated, refusal};
use super::{Server, lsp, views};

pub(super) const RUN: &str = "while.run";
pub(super) const SHOW: &str = "while.show";
pub(super) const EXPLAIN: &str = "while.explain";
pub(super) const REVEAL: &str = "while.reveal";
pub(super) const SLICE: &str = "while.slice";
/// The client has to carry this one out, since only it can start a debugger.
pub(super) const DEBUG: &str = "while.debug";
const APPLY: &str = "while.apply";
pub(super) const ALL: [&str; 6] = [RUN, SHOW, EXPLAIN, REVEAL, APPLY, SLICE];

pub(super) fn command(snapshot: &Snapshot, title: String, name: &str, options: Value) -> lsp::Command {
    lsp::Command {
        title,
        tooltip: None,
        command: name.to_owned(),
        arguments: Some(vec![json!(snapshot.uri), options]),
    }
}

/// An edit as a command, for clients that take no code action literals.
pub(super) fn apply(snapshot: &Snapshot, title: String, edit: &lsp::WorkspaceEdit) -> lsp::Command {
    command(
        snapshot,
        title,
        APPLY,
        json!({"version": snapshot.version, "edit": edit}),
    )
}

#[derive(Deserialize)]
struct ApplyOptions {
    version: i32,
    edit: lsp::WorkspaceEdit,
}

#[derive(Deserialize)]
struct RevealOptions {
    position: lsp::Position,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct RunOptions {
    input: String,
    reads_inputs: bool,
    /// Numbers are text, since they can have any size.
    variables: BTreeMap<String, String>,
    choices: String,
    seed: u64,
}

/// The options with which `RUN` repeats a run.
pub(super) fn options_for(witness: &Witness) -> Value {
    let variables: BTreeMap<_, _> = witness
        .variables
        .iter()
        .map(|(name, value)| (name, value.to_string()))
        .collect();
    let mut options = json!({
        "input": witness.input.iter().join(" "),
        "readsInputs": false,
        "choices": Choices::of(&witness.choices).to_string(),
    });
    // Some editors would send an empty object back as a list.
    if !variables.is_empty() {
        options["variables"] = json!(variables);
    }
    options
}

/// A missing argument counts as an empty object. So does an empty list, since Lua cannot tell the two apart.
fn argument<T: DeserializeOwned>(arguments: &[Value], index: usize) -> Result<T> {
    let value = arguments
        .get(index)
        .filter(|value| value != &&json!([]))
        .cloned()
        .unwrap_or_else(|| json!({}));
    serde_json::from_value(value).map_err(|error| Error::invalid_params(format!("argument {}: {error}", index + 1)))
}

/// Refuses a file with errors, whose results would be guesses.
fn require_no_errors(snapshot: &Snapshot) -> Result<()> {
    diagnostics::errors(&snapshot.document).first().map_or(Ok(()), |error| {
        Err(refusal(format!(
            "Line {} has an error: {}",
            snapshot.document.line_number(error.range.start()),
            error.message
        )))
    })
}

impl Server {
    /// `while/analyses`: the names that settings and commands take. With a `uri`, those of that program.
    pub(super) async fn analyses(&self, parameters: Value) -> Result<Value> {
        let describe = |analyses: &Catalogue, hinted| {
            let describe = |id| {
                let (entry, title) = (&analyses[id], wording(analyses, id).title);
                let mut described = json!({"name": entry.name.as_str(), "short": entry.short.as_str(), "title": title});
                if Some(id) == hinted {
                    described["isHinted"] = json!(true);
                }
                described
            };
            analyses.offered().map(describe).collect::<Value>()
        };
        let uri = lsp::Uri(parameters["uri"].as_str().unwrap_or_default().to_owned());
        let own = self
            .read(&uri, move |it| {
                Ok(Some(describe(it.document.analyses(), it.hints().analysis)))
            })
            .await?;
        Ok(own.unwrap_or_else(|| describe(&STANDARD, None)))
    }

    /// `while/templates`: the definitions to start from. With a `name`, each defines an analysis of that name.
    pub(super) async fn templates(&self, parameters: Value) -> Result<Vec<Template>> {
        templates(parameters["name"].as_str()).map_err(refusal)
    }

    /// A result has a `text` for people, which a client without a plugin of ours gets as a message too.
    pub(super) async fn execute(&self, name: &str, arguments: &[Value]) -> Result<Option<Value>> {
        let uri: lsp::Uri = argument(arguments, 0)?;
        let result = match name {
            APPLY => return self.apply(&uri, argument(arguments, 1)?).await.map(|()| None),
            RUN => {
                let options = argument(arguments, 1)?;
                self.read(&uri, move |snapshot| run(snapshot, options).map(Some))
                    .await?
            }
            SHOW | EXPLAIN | SLICE => {
                let options = argument(arguments, 1)?;
                let view = match name {
                    SHOW => views::show,
                    EXPLAIN => views::explain,
                    _ => views::slice,
                };
                self.read(&uri, move |snapshot| {
                    require_no_errors(snapshot)
                        .and_then(|()| view(snapshot, &options))
                        .map(Some)
                })
                .await?
            }
            REVEAL => {
                let RevealOptions { position } = argument(arguments, 1)?;
                let facts = move |snapshot: &Snapshot| exercises::reveal(&snapshot.document, snapshot.offset(position));
                self.read(&uri, move |snapshot| {
                    Ok(Some(
                        json!({"text": facts(snapshot).unwrap_or("Nothing is missing or extra.".to_owned())}),
                    ))
                })
                .await?
            }
            _ => return Err(Error::invalid_params(format!("there is no command `{name}`"))),
        };
        let result = result.ok_or_else(|| Error::invalid_params(format!("{uri} is not open")))?;
        if let Some(text) = result["text"]
            .as_str()
            .filter(|_| name == REVEAL || !self.capabilities().shows_results)
        {
            self.show_text(text).await;
        }
        Ok(Some(result))
    }

    /// Some editors run the lines of a message together. So a sign stands between them, and the log has the layout.
    async fn show_text(&self, text: &str) {
        let lines = text.lines().map(one_line).filter(|line| !line.is_empty()).collect_vec();
        if lines.len() > 1 {
            self.client.log_message(lsp::MessageType::Info, text).await;
        }
        self.client
            .show_message(lsp::MessageType::Info, lines.join(" ¦ "))
            .await;
    }

    async fn apply(&self, uri: &lsp::Uri, ApplyOptions { version, edit }: ApplyOptions) -> Result<()> {
        if self.with_open(uri, |open| open.version) != Some(version) {
            return Err(outdated());
        }
        let request = lsp::ApplyWorkspaceEditParams {
            label: None,
            edit,
            metadata: None,
        };
        self.client
            .send_request::<lsp::ApplyWorkspaceEditRequest>(request)
            .await
            .map(|_| ())
    }
}

fn run(snapshot: &Snapshot, options: RunOptions) -> Result<Value> {
    const SHOWN_LINES: usize = 10_000;
    require_no_errors(snapshot)?;
    let given = |(name, value): (String, String)| match value.parse() {
        Ok(number) => Ok((name, number)),
        Err(_) => Err(Error::invalid_params(format!(
            "the value of `{name}` is not a whole number"
        ))),
    };
    let mut outcome = run::run(
        &snapshot.document,
        &run::Options {
            reads_inputs: options.reads_inputs,
            seed: options.seed,
            variables: options.variables.into_iter().map(given).collect::<Result<_>>()?,
            choices: options
                .choices
                .parse()
                .map_err(|cause| Error::invalid_params(format!("`choices`: {cause}")))?,
            ..Default::default()
        },
        &mut options.input.as_bytes(),
        None,
    );
    let cut = outcome.output.len().saturating_sub(SHOWN_LINES);
    outcome.output.truncate(SHOWN_LINES);
    outcome.memory.truncate(SHOWN_LINES);
    if cut > 0 {
        outcome.output.push(format!("… and {cut} more lines"));
    }
    let mut result = json!(outcome);
    result["text"] = json!(outcome.transcript());
    result["needsInput"] = json!(outcome.needs_input);
    Ok(result)
}
