//! Routes each LSP method to the code that answers it.

use serde_json::Value;
use tower_lsp_server::LanguageServer;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};

use super::capabilities::Capabilities;
use super::convert::Snapshot;
use super::definitions::is_definition_item;
use super::{Server, diagnostics, features, lsp, server_capabilities, written};

/// Declares requests that read one document: `method(parameters) -> answer, from the path to its URI`.
/// Each is answered by the function of the same name in `features`. With `or NAME`, that one answers for a definition.
macro_rules! reads {
    ($($method:ident($parameters:ty) -> $answer:ty, from $($uri:ident).+ $(, or $other:ident)?;)*) => {$(
        async fn $method(&self, parameters: $parameters) -> Result<Option<$answer>> {
            let uri = parameters.$($uri).+.uri.clone();
            $(if let Some(answer) = self.with_definition(&uri, |file, positions| {
                features::$other(file, positions, self.capabilities(), &parameters)
            }) {
                return Ok(answer);
            })?
            let work = move |snapshot: &Snapshot| Ok(written::write(&features::$method(snapshot, parameters)?));
            match self.read(&uri, work).await {
                Err(error) if error.code == ErrorCode::ContentModified && self.capabilities().logs_content_modified => {}
                answer => written::hand_over(answer?),
            }
            Ok(None)
        }
    )*};
}

impl LanguageServer for Server {
    async fn initialize(&self, parameters: lsp::InitializeParams) -> Result<lsp::InitializeResult> {
        let capabilities = *self.capabilities.get_or_init(|| Capabilities::of(&parameters));
        #[cfg(unix)]
        if let Some(editor) = parameters.process_id {
            crate::platform::spawn(super::transport::follow_editor(editor));
        }
        self.set_initial_options(&parameters.initialization_options.unwrap_or_default());
        server_capabilities::for_client(capabilities).map_err(|_| Error::internal_error())
    }

    async fn initialized(&self, _: lsp::InitializedParams) {
        self.start_following_configuration();
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_change_configuration(&self, parameters: lsp::DidChangeConfigurationParams) {
        self.change_configuration(&parameters.settings);
    }

    async fn did_change_watched_files(&self, _: lsp::DidChangeWatchedFilesParams) {
        self.poll_files();
    }

    async fn did_open(&self, parameters: lsp::DidOpenTextDocumentParams) {
        let item = parameters.text_document;
        if is_definition_item(&item) {
            self.set_definition(&item.uri, item.version, item.text);
        } else {
            self.open(item);
        }
    }

    async fn did_change(&self, parameters: lsp::DidChangeTextDocumentParams) {
        let (document, unit) = (parameters.text_document, self.capabilities().unit());
        let (uri, mut changes) = (&document.text_document_identifier.uri, parameters.content_changes);
        match self.with_definition(uri, |_, positions| {
            positions.changed(std::mem::take(&mut changes), |_| {})
        }) {
            Some(text) => self.set_definition(uri, document.version, text),
            None => self.change(uri, |open| open.edit(document.version, changes, unit)),
        }
    }

    async fn did_close(&self, parameters: lsp::DidCloseTextDocumentParams) {
        self.forget(&parameters.text_document.uri);
        self.close_definition(&parameters.text_document.uri);
        diagnostics::publish(&parameters.text_document.uri, None, Vec::new());
        self.poll_files();
    }

    async fn execute_command(&self, parameters: lsp::ExecuteCommandParams) -> Result<Option<Value>> {
        self.execute(&parameters.command, &parameters.arguments.unwrap_or_default())
            .await
    }

    reads! {
        hover(lsp::HoverParams) -> lsp::Hover, from text_document_position_params.text_document, or definition_hover;
        inlay_hint(lsp::InlayHintParams) -> Vec<lsp::InlayHint>, from text_document;
        code_action(lsp::CodeActionParams) -> Vec<lsp::CodeActionResponse>, from text_document;
        code_lens(lsp::CodeLensParams) -> Vec<lsp::CodeLens>, from text_document;
        goto_definition(lsp::DefinitionParams) -> lsp::DefinitionResponse, from text_document_position_params.text_document;
        references(lsp::ReferenceParams) -> Vec<lsp::Location>, from text_document_position_params.text_document;
        document_highlight(lsp::DocumentHighlightParams) -> Vec<lsp::DocumentHighlight>,
            from text_document_position_params.text_document;
        prepare_rename(lsp::TextDocumentPositionParams) -> lsp::PrepareRenameResult, from text_document;
        rename(lsp::RenameParams) -> lsp::WorkspaceEdit, from text_document_position_params.text_document;
        semantic_tokens_full(lsp::SemanticTokensParams) -> lsp::SemanticTokens, from text_document, or definition_tokens;
        semantic_tokens_full_delta(lsp::SemanticTokensDeltaParams) -> lsp::SemanticTokensDeltaResponse, from text_document;
        semantic_tokens_range(lsp::SemanticTokensRangeParams) -> lsp::SemanticTokens, from text_document;
        completion(lsp::CompletionParams) -> lsp::CompletionResponse, from text_document_position_params.text_document,
            or definition_completion;
        signature_help(lsp::SignatureHelpParams) -> lsp::SignatureHelp, from text_document_position_params.text_document;
        document_symbol(lsp::DocumentSymbolParams) -> lsp::DocumentSymbolResponse, from text_document;
        folding_range(lsp::FoldingRangeParams) -> Vec<lsp::FoldingRange>, from text_document;
        selection_range(lsp::SelectionRangeParams) -> Vec<lsp::SelectionRange>, from text_document;
        formatting(lsp::DocumentFormattingParams) -> Vec<lsp::TextEdit>, from text_document;
        prepare_call_hierarchy(lsp::CallHierarchyPrepareParams) -> Vec<lsp::CallHierarchyItem>,
            from text_document_position_params.text_document;
        incoming_calls(lsp::CallHierarchyIncomingCallsParams) -> Vec<lsp::CallHierarchyIncomingCall>, from item;
        outgoing_calls(lsp::CallHierarchyOutgoingCallsParams) -> Vec<lsp::CallHierarchyOutgoingCall>, from item;
    }
}
