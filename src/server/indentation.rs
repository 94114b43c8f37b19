//! The requests by which editors indent as the user types. `syntax::indentation` has the rules.

use serde::{Deserialize, Serialize};
use syntax::indentation::{TypedLines, outdent_closers, role_of_line};
use tower_lsp_server::jsonrpc::Result;

use super::convert::Snapshot;
use super::{Server, lsp};

#[derive(Deserialize)]
pub(super) struct OutdentParams {
    uri: lsp::Uri,
    typed: Vec<TypedLinesParam>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct TypedLinesParam {
    first: usize,
    last: usize,
    is_last_finished: bool,
}

#[derive(Deserialize)]
pub(super) struct LineRoleParams {
    uri: lsp::Uri,
    line: usize,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct LineRoleResult {
    opens_body: bool,
    starts_with_closer: bool,
}

impl Server {
    /// `while/outdent`: the edits that move the closers among some lines to where they belong.
    pub(super) async fn outdent(&self, parameters: OutdentParams) -> Result<Option<Vec<lsp::TextEdit>>> {
        let convert = |typed: &TypedLinesParam| TypedLines {
            first: typed.first,
            last: typed.last,
            is_last_finished: typed.is_last_finished,
        };
        let typed: Vec<_> = parameters.typed.iter().map(convert).collect();
        let work = move |snapshot: &Snapshot| {
            let document = &snapshot.document;
            let edits = outdent_closers(document.text(), document.spellings(), &typed);
            Ok(Some(snapshot.text_edits(&edits)))
        };
        self.read(&parameters.uri, work).await
    }

    /// `while/lineRole`: what an editor has to know of a line to indent a new one beside it.
    pub(super) async fn line_role(&self, parameters: LineRoleParams) -> Result<Option<LineRoleResult>> {
        let work = move |snapshot: &Snapshot| {
            let document = &snapshot.document;
            let role = role_of_line(document.text(), document.spellings(), parameters.line);
            Ok(Some(LineRoleResult {
                opens_body: role.opens_body,
                starts_with_closer: role.starts_with_closer,
            }))
        };
        self.read(&parameters.uri, work).await
    }
}
