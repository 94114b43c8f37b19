//! Requests about a `.analysis` file.

use ide::definition_files::{DefinitionFile, help};

use super::typing::completions;
use crate::server::capabilities::Capabilities;
use crate::server::positions::Positions;
use crate::server::{convert, lsp, tokens};

pub(in crate::server) fn definition_hover(
    file: &DefinitionFile,
    positions: Positions,
    can: Capabilities,
    parameters: &lsp::HoverParams,
) -> Option<lsp::Hover> {
    let at = positions.offset(parameters.text_document_position_params.position);
    help::hover(file, at).map(|found| convert::hover(positions, can, found))
}

pub(in crate::server) fn definition_completion(
    file: &DefinitionFile,
    positions: Positions,
    can: Capabilities,
    parameters: &lsp::CompletionParams,
) -> Option<lsp::CompletionResponse> {
    let at = positions.offset(parameters.text_document_position_params.position);
    Some(completions(positions, can, help::complete(file, at)))
}

pub(in crate::server) fn definition_tokens(
    file: &DefinitionFile,
    positions: Positions,
    _: Capabilities,
    _: &lsp::SemanticTokensParams,
) -> Option<lsp::SemanticTokens> {
    Some(tokens::encode(positions, &help::tokens(file)))
}
