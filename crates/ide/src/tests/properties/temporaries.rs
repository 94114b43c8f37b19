//! No temporary shows in anything that a user sees.

use analysis::analyses::BUILT_IN;
use base::text::{TextRange, TextSize};
use fastrand::Rng;
use itertools::Itertools;
use serde_json::json;
use testkit::{Features, for_each_seed, random_text};

use crate::actions::action::Effect;
use crate::annotations::hints::{HintSettings, hints};
use crate::annotations::hover;
use crate::db::Document;
use crate::report::{Format, run, table};
use crate::testing::with_flags;
use crate::views::{Reply, Request, ViewError};
use crate::{actions, diagnostics};

/// A temporary is `#0` or `#return`. An inner variable such as `x#2` is meant to be seen, and so is a comment.
fn assert_has_none(shown: &str, what: &str, document: &Document) {
    for (at, _) in shown.match_indices('#') {
        let (before, after) = (&shown[..at], &shown[at + 1..]);
        let is_number = after.starts_with(|it: char| it.is_ascii_digit());
        let is_inner = before.ends_with(|it: char| it.is_alphabetic()) && !before.ends_with("\\n");
        let is_colour = before.ends_with("color=\"") || before.ends_with("color=\\\"");
        let near = &shown[shown.floor_char_boundary(at.saturating_sub(80))..shown.floor_char_boundary(at + 40)];
        assert!(
            !after.starts_with("return") && (!is_number || is_inner || is_colour),
            "{what} shows {near:?} for\n{}",
            document.text().replace('\r', "\n")
        );
    }
}

fn check_views(document: &Document, rng: &mut Rng) {
    let kind = rng.choice(BUILT_IN.ids().collect_vec()).unwrap();
    let block = *rng.choice(&document.labels().blocks).unwrap();
    let solver = rng
        .choice(analysis::dataflow::teaching::Algorithm::ALL)
        .unwrap()
        .describe()
        .0;
    let (analysis, side) = (super::name(kind), rng.choice(["in", "out"]).unwrap());
    let graphs = crate::report::graphs::GraphKind::ALL.map(|kind| kind.describe().0);
    for view in ["table", "equations", "trace", "explain"].into_iter().chain(graphs) {
        let options = json!({"view": view, "analysis": analysis, "solver": solver, "side": side});
        let request = Request {
            document,
            options: &serde_json::from_value(options).unwrap(),
            hints: HintSettings::default(),
            cursor: Some(document.range_of(block).start()),
        };
        let shown = match view {
            "explain" => request.explain().map(|reply| match reply {
                Reply::Choices(choices) => json!(choices),
                Reply::Explanation(explanation) => json!(explanation.message),
            }),
            _ => request.show().map(|view| json!(view)),
        };
        match shown {
            Ok(shown) => assert_has_none(&shown.to_string(), &format!("{view} {analysis}"), document),
            Err(ViewError::Refused(reason)) => assert_has_none(&reason, view, document),
            Err(ViewError::Withheld) => panic!("there is no question"),
            Err(ViewError::BadOption(reason)) => panic!("{reason}"),
        }
    }
    for kind in BUILT_IN.ids() {
        let options = table::Options {
            contexts: true,
            gen_and_kill: analysis::analyses::classical().contains(&kind),
            over_paths: false,
        };
        let shown = table::table(document, kind, options).map(|table| table.page().write(Format::Text));
        assert_has_none(&shown.unwrap_or_else(|reason| reason), "a table", document);
    }
}

fn check_editor(document: &Document, rng: &mut Rng) {
    for diagnostic in diagnostics::all(document) {
        let shown = format!("{} {:?}", diagnostic.message, diagnostic.related);
        assert_has_none(&shown, "a diagnostic", document);
    }
    let analysis = rng.choice(BUILT_IN.ids().collect_vec());
    let settings = HintSettings {
        analysis,
        ..HintSettings::default()
    };
    let all_hints = hints(document, TextRange::up_to(TextSize::of(document.text())), settings, &[]);
    assert_has_none(&format!("{all_hints:?}"), "a hint", document);
    for _ in 0..3 {
        let range = document.range_of(*rng.choice(&document.labels().blocks).unwrap());
        if let Some((_, page)) = hover::hover(document, range.start(), analysis, hover::CellSize::NARROW) {
            assert_has_none(&page.write(Format::Text), "a hover", document);
        }
        for action in actions::actions(document, range, actions::ActionFilter::default()) {
            assert_has_none(&action.title, "an action", document);
            if let Effect::Disabled(reason) = action.effect {
                assert_has_none(&reason, "a refusal", document);
            }
        }
    }
}

#[test]
fn no_temporary_shows_anywhere() {
    for_each_seed(60, |rng| {
        let text = random_text(rng, Features::ALL);
        let document = with_flags(
            &text,
            &[("context", rng.choice(["functional", "call-strings:1"]).unwrap())],
        );
        check_views(&document, rng);
        check_editor(&document, rng);
        let options = run::Options {
            max_steps: 100,
            trace: true,
            ..Default::default()
        };
        let outcome = run::run(&document, &options, &mut "1 2 3 4 5 6".as_bytes(), None);
        assert_has_none(&json!(outcome).to_string(), "a run", &document);
    });
}
