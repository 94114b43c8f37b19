//! Reports each block at which a variable that is declared `secret` flows to a public variable or to the output.
//! `dependence::flows` finds the flows. This file words them, and warns of a secret that names no variable.
//!
//! ```text
//! l := h                       an explicit flow from the secret `h`
//! if h > 0 then l := 1 fi      an implicit flow, through the test
//! ```

use base::text::listing;
use dependence::flows::{Flow, Flows, Sink};
use itertools::Itertools;
use syntax::settings::DirectiveKind;

use super::{Code, Diagnostic};
use crate::db::Document;
use crate::report::flows::{secrets, sink_name};

pub(super) fn check(document: &Document) -> Vec<Diagnostic> {
    let (secrets, mut warnings) = (secrets(document), unknown_secrets(document));
    if secrets.is_empty() {
        return warnings;
    }
    let (flows, mut found) = (Flows::new(document.program(), Some(&secrets)), Vec::new());
    flows.for_each(|flow| found.push(flow));
    for (_, at_block) in &found
        .iter()
        .chunk_by(|flow| (flow.at.procedure, document.range_of(flow.at)))
    {
        let (explicit, implicit): (Vec<&Flow>, _) = at_block.partition(|flow| flow.controlled.is_none());
        warnings.push(warning(
            document,
            &flows,
            if explicit.is_empty() { &implicit } else { &explicit },
        ));
    }
    warnings
}

/// All of the flows are at one block, and of one kind.
fn warning(document: &Document, flows: &Flows, found: &[&Flow]) -> Diagnostic {
    let (program, first) = (document.program(), found[0]);
    let secret = format!("the secret `{}`", program.names.of(first.from));
    let sinks = found.iter().filter(|it| it.from == first.from).map(|it| it.to).unique();
    let describe = |sink| match sink {
        Sink::Variable(_) => format!("`{}`", sink_name(program, sink)),
        Sink::Output | Sink::LaterInput => format!("the {}", sink_name(program, sink)),
    };
    let sinks = listing(sinks.take(4).map(describe), "and");
    let test = flows.test_of(first).map(|it| document.range_of(it));
    let message = match test {
        None => format!("{secret} flows to {sinks}: an explicit flow"),
        Some(test) => format!(
            "{secret} flows to {sinks}: an implicit flow, since line {} depends on it and decides what runs",
            document.line_number(test.start())
        ),
    };
    // No one wrote the call of `main`.
    let own = document.range_of(first.at);
    let range = test.filter(|_| own.is_empty()).unwrap_or(own);
    Diagnostic {
        related: test
            .map(|it| (it, format!("this depends on {secret}")))
            .into_iter()
            .collect(),
        ..Diagnostic::new(Code::InsecureFlow, range, message).about(Some(first.from), program.site(first.at))
    }
}

/// A misspelled secret would make any program look secure. A `while.toml` serves many programs, so only comments count.
fn unknown_secrets(document: &Document) -> Vec<Diagnostic> {
    let (text, mut warnings) = (document.text(), Vec::new());
    for directive in document.directives() {
        if !matches!(directive.kind, DirectiveKind::Setting { name } if &text[name] == "secret") {
            continue;
        }
        let mut own = syntax::settings::Settings::default();
        _ = own.set("secret", &text[directive.value]);
        let known = secrets(document)
            .iter()
            .map(|it| document.program().names.written(it))
            .collect_vec();
        let is_in_force = |name: &&_| document.settings().secret.iter().flatten().contains(name);
        for name in own
            .secret
            .iter()
            .flatten()
            .filter(is_in_force)
            .filter(|it| !known.contains(it))
        {
            let message = format!("the program has no variable `{name}`, so this secret protects nothing");
            warnings.push(Diagnostic::new(Code::BadDirective, directive.range, message));
        }
    }
    warnings
}
