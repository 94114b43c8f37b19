//! What the client can do.

use base::text::ColumnUnit;
use serde_json::{Value, json};

use super::lsp;

/// By default a client can do nothing beyond the base protocol.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Capabilities {
    pub utf8: bool,
    pub markdown_hover: bool,
    /// It turns Markdown into HTML, as VS Code does, where a terminal shows the table as it is written.
    pub wraps_cells: bool,
    pub related_information: bool,
    pub unnecessary_tag: bool,
    pub action_literals: bool,
    pub preferred_actions: bool,
    pub disabled_actions: bool,
    pub versioned_edits: bool,
    pub apply_edit: bool,
    pub snippets: bool,
    pub label_offsets: bool,
    pub nested_symbols: bool,
    pub prepare_rename: bool,
    pub configuration: bool,
    pub configuration_registration: bool,
    pub hint_refresh: bool,
    pub lens_refresh: bool,
    pub token_refresh: bool,
    pub progress: bool,
    /// It shows the results of commands itself, as our own editor plugins do.
    pub shows_results: bool,
    /// It fades the ranges that `while.slice` gives.
    pub fades: bool,
    /// It has the command `while.debug`.
    pub debugs: bool,
    /// Neovim logs the answer `ContentModified` as an error. It drops an outdated answer by itself, so it gets an empty one.
    pub logs_content_modified: bool,
}

impl Capabilities {
    pub fn of(parameters: &lsp::InitializeParams) -> Self {
        let client = serde_json::to_value(&parameters.capabilities).unwrap_or_default();
        let has = |path: &str| {
            client
                .pointer(path)
                .is_some_and(|value| !matches!(value, Value::Null | Value::Bool(false)))
        };
        let lists = |path: &str, wanted: Value| {
            client
                .pointer(path)
                .and_then(Value::as_array)
                .is_some_and(|it| it.contains(&wanted))
        };
        Self {
            utf8: lists("/general/positionEncodings", json!("utf-8")),
            markdown_hover: client.pointer("/textDocument/hover/contentFormat/0") == Some(&json!("markdown")),
            wraps_cells: client.pointer("/general/markdown/parser") == Some(&json!("marked")),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            unnecessary_tag: lists("/textDocument/publishDiagnostics/tagSupport/valueSet", json!(1)),
            action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            preferred_actions: has("/textDocument/codeAction/isPreferredSupport"),
            disabled_actions: has("/textDocument/codeAction/disabledSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            apply_edit: has("/workspace/applyEdit"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            label_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            prepare_rename: has("/textDocument/rename/prepareSupport"),
            configuration: has("/workspace/configuration"),
            configuration_registration: has("/workspace/didChangeConfiguration/dynamicRegistration"),
            hint_refresh: has("/workspace/inlayHint/refreshSupport"),
            lens_refresh: has("/workspace/codeLens/refreshSupport"),
            token_refresh: has("/workspace/semanticTokens/refreshSupport"),
            progress: has("/window/workDoneProgress"),
            shows_results: has("/experimental/whileShowsResults"),
            fades: has("/experimental/whileFades"),
            debugs: has("/experimental/whileDebugs"),
            logs_content_modified: parameters.client_info.as_ref().is_some_and(|it| it.name == "Neovim"),
        }
    }

    pub fn unit(self) -> ColumnUnit {
        if self.utf8 { ColumnUnit::Utf8 } else { ColumnUnit::Utf16 }
    }
}
