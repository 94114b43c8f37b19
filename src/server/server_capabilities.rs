//! The answer to `initialize`: what the server can do.

use ide::actions::action::ActionKind;
use serde_json::json;

use super::capabilities::Capabilities;
use super::{commands, lsp, tokens};

pub(super) fn for_client(client: Capabilities) -> serde_json::Result<lsp::InitializeResult> {
    let action_kinds = ActionKind::ALL.map(|kind| kind.name());
    let legend = json!({"tokenTypes": tokens::TYPES, "tokenModifiers": tokens::MODIFIERS});
    serde_json::from_value(json!({
        "serverInfo": {"name": env!("CARGO_PKG_NAME"), "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": if client.utf8 { "utf-8" } else { "utf-16" },
            "textDocumentSync": {"openClose": true, "change": lsp::TextDocumentSyncKind::Incremental},
            "hoverProvider": true,
            "inlayHintProvider": true,
            "codeActionProvider": if client.action_literals { json!({"codeActionKinds": action_kinds}) } else { json!(true) },
            "codeLensProvider": {"resolveProvider": false},
            "executeCommandProvider": {"commands": commands::ALL},
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "renameProvider": if client.prepare_rename { json!({"prepareProvider": true}) } else { json!(true) },
            "semanticTokensProvider": {"legend": legend, "full": {"delta": true}, "range": true},
            "completionProvider": {},
            "signatureHelpProvider": {"triggerCharacters": ["(", ","], "retriggerCharacters": [";"]},
            "documentSymbolProvider": true,
            "foldingRangeProvider": true,
            "selectionRangeProvider": true,
            "documentFormattingProvider": true,
            "callHierarchyProvider": true,
        },
    }))
}
