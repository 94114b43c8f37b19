//! One function for each request that reads a document. Each asks `ide` and converts the answer.

mod analysis;
mod definitions;
mod navigation;
mod typing;

pub(super) use analysis::*;
pub(super) use definitions::*;
pub(super) use navigation::*;
pub(super) use typing::*;

type Answer<T> = tower_lsp_server::jsonrpc::Result<Option<T>>;
