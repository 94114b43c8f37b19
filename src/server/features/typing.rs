//! Requests that help with writing: colours, completion, signatures, rename and formatting.

use base::text::{Edits, TextRange, TextSize};
use ide::annotations::semantic_tokens;
use ide::diagnostics::unread_outer_settings;
use ide::navigation::rename;
use ide::typing::completion::{self, Item, ItemKind};
use ide::typing::signature_help;
use syntax::{Breaks, Indent};

use super::Answer;
use crate::server::capabilities::Capabilities;
use crate::server::convert::Snapshot;
use crate::server::positions::Positions;
use crate::server::work::refusal;
use crate::server::{lsp, tokens};

fn tokens_in(snapshot: &Snapshot, range: TextRange) -> lsp::SemanticTokens {
    tokens::encode(
        snapshot.positions(),
        &semantic_tokens::tokens(&snapshot.document, range),
    )
}

/// All tokens, or how they differ from those that the client `has`.
fn all_tokens(snapshot: &Snapshot, has: Option<&str>) -> lsp::SemanticTokensDeltaResponse {
    let everything = TextRange::up_to(TextSize::of(snapshot.document.text()));
    snapshot.sent_tokens.update(tokens_in(snapshot, everything).data, has)
}

pub(in crate::server) fn semantic_tokens_full(
    snapshot: &Snapshot,
    _: lsp::SemanticTokensParams,
) -> Answer<lsp::SemanticTokensDeltaResponse> {
    Ok(Some(all_tokens(snapshot, None)))
}

pub(in crate::server) fn semantic_tokens_full_delta(
    snapshot: &Snapshot,
    parameters: lsp::SemanticTokensDeltaParams,
) -> Answer<lsp::SemanticTokensDeltaResponse> {
    Ok(Some(all_tokens(snapshot, Some(&parameters.previous_result_id))))
}

pub(in crate::server) fn semantic_tokens_range(
    snapshot: &Snapshot,
    parameters: lsp::SemanticTokensRangeParams,
) -> Answer<lsp::SemanticTokens> {
    Ok(Some(tokens_in(snapshot, snapshot.text_range(parameters.range))))
}

pub(in crate::server) fn completion(
    snapshot: &Snapshot,
    parameters: lsp::CompletionParams,
) -> Answer<lsp::CompletionResponse> {
    let at = snapshot.offset(parameters.text_document_position_params.position);
    Ok(Some(completions(
        snapshot.positions(),
        snapshot.can,
        completion::complete(&snapshot.document, at),
    )))
}

pub(in crate::server) fn completions(
    positions: Positions,
    can: Capabilities,
    (typed, items): (TextRange, Vec<Item>),
) -> lsp::CompletionResponse {
    let convert = |item: Item| {
        let snippet = item.snippet.filter(|_| can.snippets);
        let edit = |new_text| {
            lsp::CompletionItemTextEdit::TextEdit(lsp::TextEdit {
                range: positions.range(typed),
                new_text,
            })
        };
        lsp::CompletionItem {
            kind: Some(match item.kind {
                ItemKind::Variable => lsp::CompletionItemKind::Variable,
                ItemKind::Procedure => lsp::CompletionItemKind::Function,
                ItemKind::Label => lsp::CompletionItemKind::Reference,
                ItemKind::Snippet if snippet.is_some() => lsp::CompletionItemKind::Snippet,
                ItemKind::Keyword | ItemKind::Snippet => lsp::CompletionItemKind::Keyword,
                ItemKind::Setting => lsp::CompletionItemKind::Property,
                ItemKind::Value => lsp::CompletionItemKind::Value,
            }),
            detail: Some(item.detail).filter(|detail| !detail.is_empty()),
            insert_text_format: snippet.is_some().then_some(lsp::InsertTextFormat::Snippet),
            text_edit: Some(edit(snippet.unwrap_or_else(|| item.label.clone()))),
            label: item.label,
            ..Default::default()
        }
    };
    let usable = items
        .into_iter()
        .filter(|item| can.snippets || item.snippet.is_none() || !item.label.contains(' '));
    lsp::CompletionResponse::CompletionItemList(usable.map(convert).collect())
}

pub(in crate::server) fn signature_help(
    snapshot: &Snapshot,
    parameters: lsp::SignatureHelpParams,
) -> Answer<lsp::SignatureHelp> {
    let at = snapshot.offset(parameters.text_document_position_params.position);
    Ok(signature_help::signature_help(&snapshot.document, at).map(|help| {
        // The specification counts these offsets in UTF-16 and Neovim in the agreed encoding, so they must not differ.
        let takes_offsets = snapshot.can.label_offsets && (!snapshot.can.utf8 || help.text.is_ascii());
        let units = |end: usize| help.text[..end].encode_utf16().count() as u32;
        let label = |range: &std::ops::Range<usize>| match takes_offsets {
            true => lsp::ParameterInformationLabel::Tuple((units(range.start), units(range.end))),
            false => lsp::ParameterInformationLabel::String(help.text[range.clone()].to_owned()),
        };
        let parameters = help.parameters.iter().map(|range| lsp::ParameterInformation {
            label: label(range),
            documentation: None,
        });
        let parameters = Some(parameters.collect());
        lsp::SignatureHelp {
            signatures: vec![lsp::SignatureInformation {
                label: help.text,
                documentation: None,
                parameters,
                active_parameter: None,
            }],
            active_signature: Some(0),
            active_parameter: Some(lsp::ActiveParameter::Int(help.active as u32)),
        }
    }))
}

pub(in crate::server) fn prepare_rename(
    snapshot: &Snapshot,
    parameters: lsp::TextDocumentPositionParams,
) -> Answer<lsp::PrepareRenameResult> {
    let range = rename::prepare(&snapshot.document, snapshot.offset(parameters.position)).map_err(refusal)?;
    Ok(range.map(|range| lsp::PrepareRenameResult::Range(snapshot.range(range))))
}

pub(in crate::server) fn rename(snapshot: &Snapshot, parameters: lsp::RenameParams) -> Answer<lsp::WorkspaceEdit> {
    let at = snapshot.offset(parameters.text_document_position_params.position);
    let edits = rename::rename(&snapshot.document, at, &parameters.new_name).map_err(refusal)?;
    Ok(Some(snapshot.workspace_edit(&edits)))
}

pub(in crate::server) fn formatting(
    snapshot: &Snapshot,
    parameters: lsp::DocumentFormattingParams,
) -> Answer<Vec<lsp::TextEdit>> {
    let (text, options) = (snapshot.document.text(), parameters.options);
    let indent = if options.insert_spaces {
        Indent::Spaces(options.tab_size)
    } else {
        Indent::Tab
    };
    let formatted = match unread_outer_settings(&snapshot.document) {
        Some(cause) => Err(cause),
        None => syntax::format(text, snapshot.document.parse(), indent, Breaks::AsWritten),
    };
    let formatted = formatted.map_err(|reason| refusal(format!("The file was not formatted: {reason}")))?;
    Ok(Some(snapshot.text_edits(&Edits::between(text, &formatted))))
}
