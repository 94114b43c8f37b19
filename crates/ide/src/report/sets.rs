//! Writes a set of facts: whole, cut to a width as in `{a, b, +17 more}`, or as JSON. It also names a calling context,
//! and counts the facts of a table so that one with too many is refused.

use std::fmt::Display;

use analysis::analyses::Facts;
use analysis::analyses::support::GenAndKill;
use analysis::dataflow::ContextName;
use base::limits;
use base::text::abbreviate;
use itertools::Itertools;
use semantics::ir::Point;
use serde::{Serialize, Serializer};
use unicode_width::UnicodeWidthStr;

use crate::db::Document;

pub(crate) const UNREACHABLE: &str = "unreachable";

pub fn whole(facts: &Option<Vec<impl Display>>) -> String {
    match facts {
        None => UNREACHABLE.to_owned(),
        Some(facts) if facts.is_empty() => "∅".to_owned(),
        Some(facts) => format!("{{{}}}", facts.iter().join(", ")),
    }
}

/// The set on one line of about `width` columns.
pub(crate) fn brief(facts: &Option<Vec<impl Display>>, width: usize) -> String {
    wrapped(facts, width, 1).concat()
}

/// The set on at most `most_lines` lines. If that is too little, it ends in "+N more".
pub fn wrapped(facts: &Option<Vec<impl Display>>, width: usize, most_lines: usize) -> Vec<String> {
    let Some(all) = facts.as_ref().filter(|all| !all.is_empty()) else {
        return vec![whole(facts)];
    };
    let mut lines = vec!["{".to_owned()];
    for (index, fact) in all.iter().enumerate() {
        let (fact, is_last) = (abbreviate(&fact.to_string(), width.max(12) - 2), index + 1 == all.len());
        let is_last_line = lines.len() == most_lines;
        let rest = if is_last_line && !is_last {
            format!(" +{} more}}", all.len() - index).len()
        } else {
            0
        };
        let used = lines.last().map_or(0, |line| line.width());
        if index > 0 && used + 1 + fact.width() + 1 + rest > width {
            if is_last_line {
                push(&mut lines, &format!(" +{} more}}", all.len() - index));
                break;
            }
            lines.push(String::new());
        }
        push(
            &mut lines,
            &format!(
                "{}{fact}{}",
                if index > 0 { " " } else { "" },
                if is_last { "}" } else { "," }
            ),
        );
    }
    lines
}

fn push(lines: &mut [String], text: &str) {
    if let Some(line) = lines.last_mut() {
        line.push_str(text);
    }
}

/// A set in JSON: an array sorted by code point, or `null`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Json(pub Option<Vec<String>>);

impl Json {
    pub fn of(facts: &Facts) -> Self {
        Self(
            facts
                .as_ref()
                .map(|facts| facts.iter().map(ToString::to_string).collect()),
        )
    }
}

impl Serialize for Json {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0
            .as_ref()
            .map(|facts| facts.iter().sorted().collect_vec())
            .serialize(serializer)
    }
}

/// Counts the facts of a table, so that one too large for memory is refused with a message.
#[derive(Default)]
pub(super) struct FactBudget(usize);

impl FactBudget {
    pub fn spend(&mut self, set: &Json) -> Result<(), String> {
        self.spend_facts(2 + set.0.iter().flatten().map(|fact| 1 + fact.len() / 32).sum::<usize>())
    }

    pub fn spend_facts(&mut self, count: usize) -> Result<(), String> {
        self.0 += count;
        if self.0 > limits::TABLE_FACTS {
            return Err(format!(
                "a table or a trace can have about {} facts, and this one has more",
                limits::TABLE_FACTS
            ));
        }
        Ok(())
    }

    pub fn print(&mut self, facts: &Facts) -> Result<Json, String> {
        let set = Json::of(facts);
        self.spend(&set)?;
        Ok(set)
    }
}

/// The gen and kill sets of a block, if the analysis has such.
#[derive(Serialize)]
pub(super) struct GenAndKillSets {
    #[serde(rename = "gen")]
    pub generated: Json,
    #[serde(rename = "kill")]
    pub killed: Json,
}

impl GenAndKillSets {
    pub fn new(sets: &GenAndKill, budget: &mut FactBudget) -> Result<Self, String> {
        Ok(Self {
            generated: budget.print(&sets.generated)?,
            killed: budget.print(sets.killed.as_ref().unwrap_or(&None))?,
        })
    }
}

pub fn context(document: &Document, name: &ContextName) -> String {
    let label = |&call: &Point| Some(document.labels().of(document.program().site(call).block()?));
    let labels = |calls: &[Point]| calls.iter().filter_map(label).collect_vec();
    match name {
        ContextName::Start => "start".to_owned(),
        ContextName::Callers(calls) if labels(calls).is_empty() => "start".to_owned(),
        ContextName::Callers(calls) => abbreviate(
            &format!("from {}", labels(calls).iter().sorted().dedup().join(", ")),
            24,
        ),
        ContextName::CallString(calls) => format!("[{}]", labels(calls).iter().join(", ")),
        ContextName::Merged => "other calls".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_set_says_how_much_is_left_out() {
        let facts = Some((1..=20).map(|number| format!("v{number}")).collect_vec());
        assert_eq!(brief(&facts, 24), "{v1, v2, v3, +17 more}");
        assert_eq!(wrapped(&facts, 20, 2), ["{v1, v2, v3, v4, v5,", " v6, v7, +13 more}"]);
        assert_eq!(brief(&Some(vec!["x", "y"]), 24), "{x, y}");
    }
}
