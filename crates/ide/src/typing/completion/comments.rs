//! Completion inside a `while:` comment. The words before the cursor decide what is offered: the settings at the start,
//! diagnostic codes after `allow`, analyses after `expect`, and a setting's values after its `=`.

use base::text::TextRange;
use itertools::Itertools;
use semantics::ir::ProcId;
use syntax::settings::{KEYS, MARKER, SIDES, TOPICS};

use super::{Item, ItemKind, item, variables};
use crate::db::Document;
use crate::diagnostics::Code;
use crate::report::wording;

/// `written` is the comment's line up to the word that is being typed.
pub(super) fn in_comment(document: &Document, written: &str) -> Vec<Item> {
    let value = |text: &str| item(text, ItemKind::Value, "");
    let Some((_, directive)) = written.split_once(MARKER) else {
        let is_first_word = !written.contains(char::is_alphanumeric);
        return Vec::from_iter(is_first_word.then(|| item(MARKER, ItemKind::Keyword, "a setting for this file")));
    };
    let globals = || variables(document, ProcId::TOP_LEVEL, TextRange::default());
    match (
        directive.split_once('='),
        &directive.split_whitespace().collect_vec()[..],
    ) {
        (_, []) => {
            let settings = KEYS.iter().map(|key| Item {
                snippet: Some(format!("{} = $0", key.name)),
                ..item(key.name, ItemKind::Setting, key.about)
            });
            let others = [
                ("allow", "Silence a diagnostic on one line"),
                ("expect", "State a set, to have it checked"),
                ("use", "Load an analysis of your own: use = FILE.analysis"),
                ("spell", "Add a spelling of a keyword: spell WORD = KNOWN"),
            ];
            settings
                .chain(others.map(|(word, about)| item(word, ItemKind::Keyword, about)))
                .collect()
        }
        (_, ["allow", ..]) => Code::ALL
            .iter()
            .filter(|code| code.can_be_allowed())
            .map(|code| value(code.name()))
            .collect(),
        (_, ["expect"]) => {
            let analyses = document.analyses();
            analyses
                .offered()
                .map(|id| item(analyses[id].short.clone(), ItemKind::Value, wording(analyses, id).title))
                .chain(TOPICS.map(value))
                .collect()
        }
        (_, ["expect", subject]) if !TOPICS.contains(subject) => SIDES.map(value).into(),
        (Some((name, so_far)), _) => {
            let key = KEYS
                .iter()
                .find(|key| key.name == name.trim())
                .filter(|_| so_far.trim().is_empty());
            let mut items = key
                .iter()
                .flat_map(|key| key.suggestions)
                .map(|text| value(text))
                .collect_vec();
            if ["inputs", "live-at-exit", "secret"].contains(&name.trim()) {
                items.extend(globals());
            }
            items
        }
        _ => Vec::new(),
    }
}
