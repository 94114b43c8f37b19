//! Requests about a `.analysis` file.

use ide::definition_files::{DefinitionFile, help};

use super::typing::completions;
use crate::server::capabilities::Capabilities;
use crate::server::places::Places;
use crate::server::{convert, lsp, tokens};

pub(in crate::server) fn definition_hover(
    file: &DefinitionFile,
    places: Places,
    can: Capabilities,
    parameters: &lsp::HoverParams,
) -> Option<lsp::Hover> {
    let at = places.offset(parameters.text_document_position_params.position);
    help::hover(file, at).map(|found| convert::hover(places, can, found))
}

pub(in crate::server) fn definition_completion(
    file: &DefinitionFile,
    places: Places,
    can: Capabilities,
    parameters: &lsp::CompletionParams,
) -> Option<lsp::CompletionResponse> {
    let at = places.offset(parameters.text_document_position_params.position);
    Some(completions(places, can, help::complete(file, at)))
}

pub(in crate::server) fn definition_tokens(
    file: &DefinitionFile,
    places: Places,
    _: Capabilities,
    _: &lsp::SemanticTokensParams,
) -> Option<lsp::SemanticTokens> {
    Some(tokens::encode(places, &help::tokens(file)))
}
