//! The views of `ide`, with LSP's positions and errors.

use ide::report::{block_text, callees_in, label};
use ide::views::{self, Fading, Reply, Request, View, ViewError};
use semantics::ir::Block;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::{Error, Result};

use super::convert::Snapshot;
use super::lsp;
use super::work::refusal;

/// The panel knows this refusal by its first words.
const WITHHELD: &str = "This would give away the answer to an open question.";

#[derive(Deserialize)]
pub(super) struct ViewOptions {
    #[serde(flatten)]
    view: views::Options,
    position: Option<lsp::Position>,
}

fn request<'a>(snapshot: &'a Snapshot, options: &'a ViewOptions) -> Request<'a> {
    let cursor = options.position.map(|position| snapshot.offset(position));
    Request {
        document: &snapshot.document,
        options: &options.view,
        hints: snapshot.hints(),
        cursor,
    }
}

fn error(error: ViewError) -> Error {
    match error {
        ViewError::BadOption(message) => Error::invalid_params(message),
        ViewError::Refused(message) => refusal(message),
        ViewError::Withheld => refusal(WITHHELD.to_owned()),
    }
}

fn ranges(snapshot: &Snapshot, blocks: impl Iterator<Item = Block>) -> Value {
    let document = &snapshot.document;
    let place = |block| {
        let range = snapshot.range(document.range_of(block));
        let mut place = json!({"label": label(document, block), "text": block_text(document, block), "range": range});
        place["procedure"] = json!(document.program().names.of_procedure(block.procedure).as_str());
        if let Some(callees) = callees_in(document, block) {
            place["calls"] = json!(callees);
        }
        place
    };
    blocks.map(place).collect()
}

pub(super) fn show(snapshot: &Snapshot, options: &ViewOptions) -> Result<Value> {
    let view = request(snapshot, options).show().map_err(error)?;
    let mut result = json!(view);
    if let View::Derivation { places, .. } = view {
        result["places"] = places.into_iter().map(|it| json!(snapshot.range(it))).collect();
    }
    result["blocks"] = ranges(snapshot, snapshot.document.labels().blocks.iter().copied());
    result["views"] = json!(views::applicable(&snapshot.document));
    Ok(result)
}

/// An explanation comes with the `places` of its path.
pub(super) fn explain(snapshot: &Snapshot, options: &ViewOptions) -> Result<Value> {
    Ok(match request(snapshot, options).explain().map_err(error)? {
        Reply::Choices(choices) => json!(choices),
        Reply::Explanation(explanation) => {
            let places = if explanation.path.is_empty() {
                &explanation.blocks
            } else {
                &explanation.path
            };
            let places = ranges(snapshot, places.iter().map(|block| block.id));
            json!({"text": explanation.message, "places": places, "data": explanation})
        }
    })
}

pub(super) fn slice(snapshot: &Snapshot, options: &ViewOptions) -> Result<Value> {
    let Fading { text, ranges } = request(snapshot, options).fading().map_err(error)?;
    let faded: Vec<_> = ranges.into_iter().map(|it| snapshot.range(it)).collect();
    Ok(json!({"text": text, "faded": faded}))
}
