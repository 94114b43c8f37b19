//! Keeps the value of an available expression in a variable, instead of computing it again.
//!
//! ```text
//! x := a + b;            x := a + b;                print a + b;           t := a + b;
//! y := (a + b) * 2   ⇒   y := x * 2                 print a + b      ⇒     print t;
//!                                                                          print t
//! ```

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::paths::{self, Found, Tracked, Verdict};
use super::{Change, Offer};
use crate::analyses::AvailableExpressions;
use crate::dataflow::Direction;
use crate::ide::editing::Rewrite;
use crate::ir::{Action, Place, Site, Var};

use crate::text::abbreviate;

/// A block that computes an expression again, and the blocks that computed it last.
struct Repeat<'a> {
    site: Site<'a>,
    sources: Vec<Site<'a>>,
}

pub(super) fn offers<'a>(reader: &Rewrite<'a>, sites: &[Site<'a>]) -> Vec<Offer<'a>> {
    let solved = reader.document.checked::<AvailableExpressions>();
    let (mut offers, mut without_holder) = (Vec::new(), Vec::<(Tracked, Vec<Repeat>)>::new());
    let mut groups = FxHashMap::default();
    for (site, states) in solved.at_each(sites) {
        let is_available = |&expr: &_| {
            solved
                .subject
                .expressions()
                .term(site.body().id, expr)
                .is_some_and(|it| states.entry.contains(it))
        };
        let largest_first = site.node.exprs().filter(is_available).collect_vec().into_iter().rev();
        for tracked in largest_first
            .filter_map(|expr| Tracked::new(reader, site, expr))
            .unique_by(|it| it.term)
        {
            let text = abbreviate(&tracked.text, 40);
            match find_sources(reader, &tracked, site) {
                Ok((_, Some(holder))) => {
                    let name = reader.document.program().names.of(holder);
                    let title = format!("Use `{name}` instead of computing `{text}` again");
                    let claims = vec![reader.document.range_of(site.point())];
                    let change = Change::new(claims, move |rewrite| {
                        tracked.replace_in(rewrite, site, &name);
                        Ok(())
                    });
                    offers.push(Offer {
                        title,
                        change: Ok(change),
                    });
                }
                Ok((sources, None)) => {
                    let group = *groups
                        .entry((site.body().id, tracked.term))
                        .or_insert(without_holder.len());
                    if group == without_holder.len() {
                        without_holder.push((tracked, Vec::new()));
                    }
                    without_holder[group].1.push(Repeat { site, sources });
                }
                Err(reason) => offers.push(Offer {
                    title: title(&tracked),
                    change: Err(reason),
                }),
            }
        }
    }
    let with_new_variable = |(tracked, repeats): (Tracked<'a>, _)| Offer {
        title: title(&tracked),
        change: Ok(keep(reader, tracked, repeats)),
    };
    offers.extend(without_holder.into_iter().map(with_new_variable));
    offers
}

fn title(tracked: &Tracked) -> String {
    format!(
        "Keep `{}` in a new variable instead of computing it again",
        abbreviate(&tracked.text, 40)
    )
}

/// The last computations on the paths to a block, and the variable that still holds their value if one does.
fn find_sources<'a>(
    reader: &Rewrite<'a>,
    tracked: &Tracked,
    site: Site<'a>,
) -> Result<(Vec<Site<'a>>, Option<Var>), String> {
    let search = |is_source: &dyn Fn(Site) -> bool| {
        let before = site.procedure.cfg.onward_nodes(site.id, Direction::Backward);
        let judge = |earlier: Site| {
            if tracked.is_changed_by(earlier) {
                Verdict::Fail
            } else if earlier.id != site.id && tracked.is_computed_by(reader, earlier) && is_source(earlier) {
                Verdict::Stop
            } else {
                Verdict::Pass
            }
        };
        paths::search(site, before, Direction::Backward, judge).filter(|found| !found.stops.is_empty())
    };
    let holder = |source: Site| match *source.action() {
        Action::Assign(Place::Variable(target), value)
            if tracked.is(source, value) && source.ends_block() && !source.body().is_temporary(target) =>
        {
            Some(target)
        }
        _ => None,
    };
    if let Some(Found { stops: sources, passed }) = search(&|source| holder(source).is_some())
        && let Ok(Some(holder)) = sources.iter().map(|&source| holder(source)).all_equal_value()
        && !passed
            .iter()
            .any(|&it| reader.document.program().may_change(it).contains(holder))
    {
        return Ok((sources, Some(holder)));
    }
    let can_keep = |source: Site| {
        paths::statement_before(reader, source)
            .is_some_and(|it| !paths::is_while(&it) || paths::end_of_loop(source, &it).is_some())
    };
    let reason =
        "on some path it is computed only in another procedure, on the right of `and` or `or`, or where a jump leads";
    search(&can_keep)
        .map(|found| (found.stops, None))
        .ok_or_else(|| reason.to_owned())
}

/// A source that is itself a repeat needs no assignment, because the variable holds the value there already.
fn keep<'a>(reader: &Rewrite<'a>, tracked: Tracked<'a>, repeats: Vec<Repeat<'a>>) -> Change<'a> {
    let repeated: FxHashSet<_> = repeats.iter().map(|repeat| repeat.site.id).collect();
    let sources = repeats
        .iter()
        .flat_map(|repeat| &repeat.sources)
        .filter(|source| !repeated.contains(&source.id));
    let sources = sources.copied().unique_by(|source| source.id).collect_vec();
    let all = repeats
        .iter()
        .map(|repeat| repeat.site)
        .chain(sources.iter().copied())
        .collect_vec();
    Change::new(
        all.iter().map(|site| reader.document.range_of(site.point())).collect(),
        move |rewrite| {
            let variable = rewrite.fresh_variable(all[0].body().id, "t");
            for &source in &sources {
                let statement = paths::statement_before(rewrite, source).ok_or(crate::ide::editing::UNSAFE_LAYOUT)?;
                rewrite.insert_before(&statement, tracked.assigned_to(rewrite, &variable));
                if let Some(last) = paths::end_of_loop(source, &statement).filter(|_| paths::is_while(&statement)) {
                    rewrite.insert_after(&last, tracked.assigned_to(rewrite, &variable));
                }
            }
            for &site in &all {
                tracked.replace_in(rewrite, site, &variable);
            }
            Ok(())
        },
    )
}
