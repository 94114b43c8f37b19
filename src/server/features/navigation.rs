//! Requests for finding one's way in a file.

use base::text::TextRange;
use ide::navigation::structure::{self, DocumentSymbol, SymbolKind};
use ide::navigation::{self, Role, call_hierarchy};

use super::Answer;
use crate::server::convert::Snapshot;
use crate::server::lsp;

pub(in crate::server) fn goto_definition(
    snapshot: &Snapshot,
    parameters: lsp::DefinitionParams,
) -> Answer<lsp::DefinitionResponse> {
    let at = snapshot.offset(parameters.text_document_position_params.position);
    let locations = navigation::definitions(&snapshot.document, at)
        .into_iter()
        .map(|range| snapshot.location(range));
    Ok(Some(lsp::DefinitionResponse::Definition(
        lsp::Definition::LocationList(locations.collect()),
    )))
}

pub(in crate::server) fn references(
    snapshot: &Snapshot,
    parameters: lsp::ReferenceParams,
) -> Answer<Vec<lsp::Location>> {
    let at = snapshot.offset(parameters.text_document_position_params.position);
    let ranges = navigation::references(&snapshot.document, at, parameters.context.include_declaration);
    Ok(Some(ranges.into_iter().map(|range| snapshot.location(range)).collect()))
}

pub(in crate::server) fn document_highlight(
    snapshot: &Snapshot,
    parameters: lsp::DocumentHighlightParams,
) -> Answer<Vec<lsp::DocumentHighlight>> {
    let at = snapshot.offset(parameters.text_document_position_params.position);
    let convert = |(range, role)| lsp::DocumentHighlight {
        range: snapshot.range(range),
        kind: Some(match role {
            Role::Read => lsp::DocumentHighlightKind::Read,
            Role::Write => lsp::DocumentHighlightKind::Write,
            Role::Definition | Role::Mention => lsp::DocumentHighlightKind::Text,
        }),
    };
    Ok(Some(
        navigation::highlights(&snapshot.document, at)
            .into_iter()
            .map(convert)
            .collect(),
    ))
}

pub(in crate::server) fn document_symbol(
    snapshot: &Snapshot,
    _: lsp::DocumentSymbolParams,
) -> Answer<lsp::DocumentSymbolResponse> {
    let symbols = structure::symbols(&snapshot.document);
    if snapshot.can.nested_symbols {
        let nested = symbols.into_iter().map(|symbol| nested_symbol(snapshot, symbol));
        return Ok(Some(lsp::DocumentSymbolResponse::DocumentSymbolList(nested.collect())));
    }
    let flat = symbols.iter().flat_map(|outer| {
        let inner = outer
            .children
            .iter()
            .map(|symbol| flat_symbol(snapshot, symbol, Some(outer.name.clone())));
        std::iter::once(flat_symbol(snapshot, outer, None)).chain(inner)
    });
    Ok(Some(lsp::DocumentSymbolResponse::SymbolInformationList(flat.collect())))
}

fn symbol_kind(kind: SymbolKind) -> lsp::SymbolKind {
    match kind {
        SymbolKind::Procedure => lsp::SymbolKind::Function,
        SymbolKind::Variable => lsp::SymbolKind::Variable,
        SymbolKind::Array => lsp::SymbolKind::Array,
        SymbolKind::Label => lsp::SymbolKind::Constant,
    }
}

#[expect(deprecated, reason = "the struct has a deprecated field and no default")]
fn nested_symbol(snapshot: &Snapshot, symbol: DocumentSymbol) -> lsp::DocumentSymbol {
    lsp::DocumentSymbol {
        name: symbol.name,
        detail: Some(symbol.detail),
        kind: symbol_kind(symbol.kind),
        tags: None,
        deprecated: None,
        range: snapshot.range(symbol.range),
        selection_range: snapshot.range(symbol.name_range),
        children: Some(
            symbol
                .children
                .into_iter()
                .map(|child| nested_symbol(snapshot, child))
                .collect(),
        ),
    }
}

#[expect(deprecated, reason = "the struct has a deprecated field and no default")]
fn flat_symbol(snapshot: &Snapshot, symbol: &DocumentSymbol, container_name: Option<String>) -> lsp::SymbolInformation {
    let (name, kind) = (symbol.name.clone(), symbol_kind(symbol.kind));
    let base_symbol_information = lsp::BaseSymbolInformation {
        name,
        kind,
        tags: None,
        container_name,
    };
    lsp::SymbolInformation {
        deprecated: None,
        location: snapshot.location(symbol.range),
        base_symbol_information,
    }
}

pub(in crate::server) fn folding_range(
    snapshot: &Snapshot,
    _: lsp::FoldingRangeParams,
) -> Answer<Vec<lsp::FoldingRange>> {
    let convert = |fold: structure::Fold| lsp::FoldingRange {
        start_line: fold.first,
        end_line: fold.last,
        kind: fold.is_comment.then_some(lsp::FoldingRangeKind::Comment),
        ..Default::default()
    };
    Ok(Some(
        structure::folds(&snapshot.document).into_iter().map(convert).collect(),
    ))
}

pub(in crate::server) fn selection_range(
    snapshot: &Snapshot,
    parameters: lsp::SelectionRangeParams,
) -> Answer<Vec<lsp::SelectionRange>> {
    // Each range nests one level deeper in JSON, and parsers limit that.
    const MOST: usize = 60;
    let chain = |position| {
        let ranges = structure::selections(&snapshot.document, snapshot.offset(position))
            .into_iter()
            .take(MOST)
            .rev();
        ranges.fold(None, |parent, range| {
            Some(lsp::SelectionRange {
                range: snapshot.range(range),
                parent: parent.map(Box::new),
            })
        })
    };
    Ok(parameters.positions.into_iter().map(chain).collect())
}

fn hierarchy_item(snapshot: &Snapshot, item: call_hierarchy::ProcedureItem) -> lsp::CallHierarchyItem {
    lsp::CallHierarchyItem {
        name: item.name,
        kind: lsp::SymbolKind::Function,
        tags: None,
        detail: Some(item.detail),
        uri: snapshot.uri.clone(),
        range: snapshot.range(item.range),
        selection_range: snapshot.range(item.name_range),
        data: None,
    }
}

fn ranges(snapshot: &Snapshot, ranges: Vec<TextRange>) -> Vec<lsp::Range> {
    ranges.into_iter().map(|range| snapshot.range(range)).collect()
}

pub(in crate::server) fn prepare_call_hierarchy(
    snapshot: &Snapshot,
    parameters: lsp::CallHierarchyPrepareParams,
) -> Answer<Vec<lsp::CallHierarchyItem>> {
    let at = snapshot.offset(parameters.text_document_position_params.position);
    Ok(Some(vec![hierarchy_item(
        snapshot,
        call_hierarchy::prepare(&snapshot.document, at),
    )]))
}

pub(in crate::server) fn incoming_calls(
    snapshot: &Snapshot,
    parameters: lsp::CallHierarchyIncomingCallsParams,
) -> Answer<Vec<lsp::CallHierarchyIncomingCall>> {
    let calls = call_hierarchy::incoming(&snapshot.document, snapshot.text_range(parameters.item.selection_range));
    let convert = |(item, at)| lsp::CallHierarchyIncomingCall {
        from: hierarchy_item(snapshot, item),
        from_ranges: ranges(snapshot, at),
    };
    Ok(Some(calls.into_iter().map(convert).collect()))
}

pub(in crate::server) fn outgoing_calls(
    snapshot: &Snapshot,
    parameters: lsp::CallHierarchyOutgoingCallsParams,
) -> Answer<Vec<lsp::CallHierarchyOutgoingCall>> {
    let calls = call_hierarchy::outgoing(&snapshot.document, snapshot.text_range(parameters.item.selection_range));
    let convert = |(item, at)| lsp::CallHierarchyOutgoingCall {
        to: hierarchy_item(snapshot, item),
        from_ranges: ranges(snapshot, at),
    };
    Ok(Some(calls.into_iter().map(convert).collect()))
}
