//! The ways to write a set of facts, and to name a context.

use itertools::Itertools;
use serde::{Serialize, Serializer};
use unicode_width::UnicodeWidthStr;

use crate::analyses::Facts;
use crate::dataflow::ContextName;
use crate::db::Document;
use crate::ir::Point;
use crate::text::abbreviate;

pub(crate) const UNREACHABLE: &str = "unreachable";

pub(crate) fn whole(facts: &Facts) -> String {
    match facts {
        None => UNREACHABLE.to_owned(),
        Some(facts) if facts.is_empty() => "∅".to_owned(),
        Some(facts) => format!("{{{}}}", facts.join(", ")),
    }
}

/// The set on one line of about `width` columns.
pub(crate) fn brief(facts: &Facts, width: usize) -> String {
    wrapped(facts, width, 1).concat()
}

/// The set on at most `most_lines` lines. If that is too little, it ends in "+N more".
pub(crate) fn wrapped(facts: &Facts, width: usize, most_lines: usize) -> Vec<String> {
    let Some(all) = facts.as_ref().filter(|all| !all.is_empty()) else { return vec![whole(facts)] };
    let mut lines = vec!["{".to_owned()];
    for (index, fact) in all.iter().enumerate() {
        let (fact, is_last) = (abbreviate(fact, width.max(12) - 2), index + 1 == all.len());
        let is_last_line = lines.len() == most_lines;
        let rest = if is_last_line && !is_last { format!(" +{} more}}", all.len() - index).len() } else { 0 };
        let used = lines.last().map_or(0, |line| line.width());
        if index > 0 && used + 1 + fact.width() + 1 + rest > width {
            if is_last_line {
                push(&mut lines, &format!(" +{} more}}", all.len() - index));
                break;
            }
            lines.push(String::new());
        }
        push(&mut lines, &format!("{}{fact}{}", if index > 0 { " " } else { "" }, if is_last { "}" } else { "," }));
    }
    lines
}

fn push(lines: &mut [String], text: &str) {
    lines.last_mut().into_iter().for_each(|line| line.push_str(text));
}

/// A set in JSON: an array sorted by code point, or `null`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Json(pub Facts);

impl Serialize for Json {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.as_ref().map(|facts| facts.iter().sorted().collect_vec()).serialize(serializer)
    }
}

pub(crate) fn context(document: &Document, name: &ContextName) -> String {
    let labels = |calls: &[Point]| calls.iter().filter_map(|&call| document.labels().of(call)).collect_vec();
    match name {
        ContextName::Start => "start".to_owned(),
        ContextName::Callers(calls) if labels(calls).is_empty() => "start".to_owned(),
        ContextName::Callers(calls) => {
            abbreviate(&format!("from {}", labels(calls).iter().sorted().dedup().join(", ")), 24)
        }
        ContextName::CallString(calls) => format!("[{}]", labels(calls).iter().join(", ")),
        ContextName::Merged => "other calls".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_set_says_how_much_is_left_out() {
        let facts = Some((1..=20).map(|number| format!("v{number}")).collect());
        assert_eq!(brief(&facts, 24), "{v1, v2, v3, +17 more}");
        assert_eq!(wrapped(&facts, 20, 2), ["{v1, v2, v3, v4, v5,", " v6, v7, +13 more}"]);
        assert_eq!(brief(&Some(vec!["x".into(), "y".into()]), 24), "{x, y}");
    }
}
