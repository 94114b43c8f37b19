//! Requests that show the analyses or act on them.

use base::text::TextRange;
use ide::actions;
use ide::actions::action::{CodeAction, Effect};
use ide::annotations::lenses::{self, Lens};
use ide::annotations::ticks::{self, Tick};
use ide::annotations::{hints, hover};
use ide::report::label;
use serde_json::json;

use super::Answer;
use crate::server::convert::{self, Snapshot};
use crate::server::diagnostics::is_short;
use crate::server::{commands, lsp};

pub(in crate::server) fn hover(snapshot: &Snapshot, parameters: lsp::HoverParams) -> Answer<lsp::Hover> {
    let at = snapshot.offset(parameters.text_document_position_params.position);
    let size = if snapshot.can.wraps_cells {
        hover::CellSize::WIDE
    } else {
        hover::CellSize::NARROW
    };
    let found = hover::hover(&snapshot.document, at, snapshot.hints().analysis, size);
    Ok(found.map(|found| convert::hover(snapshot.positions(), snapshot.can, found)))
}

pub(in crate::server) fn inlay_hint(
    snapshot: &Snapshot,
    parameters: lsp::InlayHintParams,
) -> Answer<Vec<lsp::InlayHint>> {
    let range = snapshot.text_range(parameters.range);
    let ticks = ready_ticks(snapshot);
    let mut tick_offsets: Vec<_> = ticks.iter().map(|tick| tick.range.end()).collect();
    tick_offsets.sort();
    let hints = hints::hints(&snapshot.document, range, snapshot.hints(), &tick_offsets);
    let convert = |hint: hints::Hint| lsp::InlayHint {
        position: snapshot.position(hint.at),
        label: lsp::Label::String(" ".repeat(hint.padding) + &hint.text),
        kind: None,
        text_edits: None,
        tooltip: None,
        padding_left: Some(hint.kind == hints::HintKind::Fact),
        padding_right: Some(false),
        data: None,
    };
    let tick = |tick: Tick| lsp::InlayHint {
        tooltip: Some(lsp::Tooltip::String(tick.message)),
        ..convert(hints::Hint {
            at: tick.range.end(),
            text: "✓".to_owned(),
            kind: hints::HintKind::Fact,
            padding: 0,
        })
    };
    let ticks = ticks.into_iter().filter(|it| range.contains_inclusive(it.range.end()));
    // Where several stand at one place, a tick comes after the label and before the set.
    let (labels, others): (Vec<_>, Vec<_>) = hints.into_iter().partition(|it| it.kind == hints::HintKind::Label);
    let mut all: Vec<_> = labels.into_iter().map(convert).collect();
    all.extend(ticks.map(tick));
    all.extend(others.into_iter().map(convert));
    all.sort_by_key(|hint| (hint.position.line, hint.position.character));
    Ok(Some(all))
}

/// The other hints should not wait for the prover, so the last ticks serve until the editor is told to ask again.
fn ready_ticks(snapshot: &Snapshot) -> Vec<Tick> {
    let last = snapshot.shown.lock().ticks.clone();
    match last {
        Some(last) if snapshot.can.hint_refresh => last,
        _ if is_short(&snapshot.document) => ticks::ticks(&snapshot.document),
        _ => last.unwrap_or_default(),
    }
}

pub(in crate::server) fn code_action(
    snapshot: &Snapshot,
    parameters: lsp::CodeActionParams,
) -> Answer<Vec<lsp::CodeActionResponse>> {
    let context = parameters.context;
    let is_automatic = context.trigger_kind == Some(lsp::CodeActionTriggerKind::Automatic);
    let only: Option<Vec<String>> = match context.only {
        Some(kinds) => Some(kinds.into_iter().map(String::from).collect()),
        None if is_automatic => actions::kinds_unasked(&snapshot.document, !context.diagnostics.is_empty()),
        None => None,
    };
    let wanted = actions::ActionFilter {
        only: only.as_deref(),
        is_automatic,
        hinted: snapshot.hints().analysis,
    };
    let actions = actions::actions(&snapshot.document, snapshot.text_range(parameters.range), wanted);
    Ok(Some(
        actions
            .into_iter()
            .filter_map(|action| convert_action(snapshot, action))
            .collect(),
    ))
}

fn convert_action(snapshot: &Snapshot, action: CodeAction) -> Option<lsp::CodeActionResponse> {
    let command = |name, options| Some(commands::command(snapshot, action.title.clone(), name, options));
    let mut converted = lsp::CodeAction {
        title: action.title.clone(),
        kind: Some(lsp::CodeActionKind::Custom(action.kind.name().into())),
        diagnostics: action.fixes.map(|diagnostic| vec![snapshot.diagnostic(&diagnostic)]),
        is_preferred: (snapshot.can.preferred_actions && action.is_preferred).then_some(true),
        ..Default::default()
    };
    match action.effect {
        Effect::Edit(edits) => converted.edit = Some(snapshot.workspace_edit(&edits)),
        Effect::Explain(block) => {
            let options = json!({"label": label(&snapshot.document, block)});
            converted.command = command(commands::EXPLAIN, options);
        }
        Effect::Slice { .. } if !snapshot.can.fades => return None,
        Effect::Slice { block, is_forward } => {
            let options = json!({"label": label(&snapshot.document, block), "forward": is_forward});
            converted.command = command(commands::SLICE, options);
        }
        Effect::Reveal(at) => {
            let options = json!({"position": snapshot.position(at)});
            converted.command = command(commands::REVEAL, options);
        }
        Effect::Run(witness) => {
            let options = commands::options_for(&witness);
            converted.command = command(commands::RUN, options);
        }
        Effect::Debug { .. } if !snapshot.can.debugs => return None,
        Effect::Debug {
            witness,
            stops_at_warning,
        } => {
            let mut options = commands::options_for(&witness);
            options["stopOnWarning"] = json!(stops_at_warning);
            converted.command = command(commands::DEBUG, options);
        }
        Effect::Disabled(reason) if snapshot.can.disabled_actions => {
            converted.disabled = Some(lsp::CodeActionDisabled { reason })
        }
        Effect::Disabled(_) => return None,
    }
    if snapshot.can.action_literals {
        return Some(lsp::CodeActionResponse::CodeAction(converted));
    }
    let as_command = converted
        .edit
        .filter(|_| snapshot.can.apply_edit)
        .map(|edit| commands::apply(snapshot, converted.title, &edit));
    as_command.or(converted.command).map(lsp::CodeActionResponse::Command)
}

pub(in crate::server) fn code_lens(snapshot: &Snapshot, _: lsp::CodeLensParams) -> Answer<Vec<lsp::CodeLens>> {
    let convert = |(range, lens): (TextRange, _)| {
        let command = match lens {
            Lens::Run => commands::command(snapshot, "Run".to_owned(), commands::RUN, json!({})),
            Lens::Progress(title) => commands::command(snapshot, title, commands::SHOW, json!({"view": "answers"})),
            Lens::Registers(most) => {
                let title = format!("at most {} live at once", base::text::count(most, "variable"));
                commands::command(snapshot, title, commands::SHOW, json!({"view": "interference"}))
            }
        };
        // A lens has to stay on one line.
        lsp::CodeLens {
            range: snapshot.range(TextRange::empty(range.start())),
            command: Some(command),
            data: None,
        }
    };
    Ok(Some(
        lenses::lenses(&snapshot.document).into_iter().map(convert).collect(),
    ))
}
