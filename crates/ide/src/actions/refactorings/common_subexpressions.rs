//! Common subexpression elimination: keeps the value of an available expression in a variable, instead of computing it
//! again.
//!
//! ```text
//! x := a + b;            x := a + b;                print a + b;           t := a + b;
//! y := (a + b) * 2   ⇒   y := x * 2                 print a + b      ⇒     print t;
//!                                                                          print t
//! ```
//!
//! It searches back from the repeated expression along each path. If all paths assign it to one variable that keeps its
//! value (the `holder`), that variable is read instead. Otherwise a new variable is assigned at the last computation on
//! each path (the `sources`).

use analysis::analyses::AvailableExpressions;
use analysis::analyses::support::InternedExpr;
use analysis::dataflow::Direction;
use base::text::abbreviate;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::ir::{Action, Place, Point, Site, Var};

use super::paths::{self, AtNode, MovedExpression, PathEnds};
use super::{Change, Offer};
use crate::editing::Rewrite;

/// A block that computes an expression again, and the blocks that computed it last.
struct Repeat<'a> {
    site: Site<'a>,
    sources: Vec<Site<'a>>,
}

pub(super) fn offers<'a>(reader: &Rewrite<'a>, sites: &[Site<'a>]) -> Vec<Offer<'a>> {
    let solved = reader.document.checked::<AvailableExpressions>();
    let (mut offers, mut without_holder) = (Vec::new(), Vec::<(MovedExpression, Vec<Repeat>)>::new());
    let (mut groups, mut holders) = (FxHashMap::default(), Holders::default());
    for (site, states) in solved.at_each(sites) {
        let is_available = |&expr: &_| {
            solved
                .subject
                .expressions()
                .term(site.body().id, expr)
                .is_some_and(|it| states.entry.contains(it))
        };
        let largest_first = site.node.exprs().filter(is_available).collect_vec().into_iter().rev();
        for moved in largest_first
            .filter_map(|expr| MovedExpression::new(reader, site, expr))
            .unique_by(|it| it.term)
        {
            let holder = find_holder(reader, &moved, site, &holders);
            holders.insert((site.point(), moved.term), holder);
            if let Some(holder) = holder {
                offers.push(use_holder(reader, moved, site, holder));
                continue;
            }
            match find_sources(reader, &moved, site) {
                Ok(sources) => {
                    let group = *groups
                        .entry((site.body().id, moved.term))
                        .or_insert(without_holder.len());
                    if group == without_holder.len() {
                        without_holder.push((moved, Vec::new()));
                    }
                    without_holder[group].1.push(Repeat { site, sources });
                }
                Err(reason) => offers.push(Offer {
                    title: title(&moved),
                    change: Err(reason),
                }),
            }
        }
    }
    let with_new_variable = |(moved, repeats): (MovedExpression<'a>, _)| Offer {
        title: title(&moved),
        change: Ok(keep(reader, moved, repeats)),
    };
    offers.extend(without_holder.into_iter().map(with_new_variable));
    offers
}

fn title(moved: &MovedExpression) -> String {
    format!(
        "Keep `{}` in a new variable instead of computing it again",
        abbreviate(&moved.text, 40)
    )
}

fn use_holder<'a>(reader: &Rewrite<'a>, moved: MovedExpression<'a>, site: Site<'a>, holder: Var) -> Offer<'a> {
    let name = reader.document.program().names.of(holder);
    let title = format!(
        "Use `{name}` instead of computing `{}` again",
        abbreviate(&moved.text, 40)
    );
    let checked = reader.check_names(site.body().id, &name);
    let change = Change::new(vec![reader.document.range_of(site.point())], move |rewrite| {
        moved.replace_in(rewrite, site, &name);
        Ok(())
    });
    Offer {
        title,
        change: checked.map(|()| change),
    }
}

/// Goes back on every path to a source, as long as the expression keeps its value.
fn search_back<'a>(moved: &MovedExpression, site: Site<'a>, is_source: impl Fn(Site) -> bool) -> Option<PathEnds<'a>> {
    let before = site.procedure.cfg.onward_nodes(site.id, Direction::Backward);
    let judge = |earlier: Site| {
        if moved.is_changed_by(earlier) {
            AtNode::Fail
        } else if earlier.id != site.id && is_source(earlier) {
            AtNode::Stop
        } else {
            AtNode::Pass
        }
    };
    paths::search(site, before, Direction::Backward, judge).filter(|found| !found.stops.is_empty())
}

/// What `find_holder` has found for earlier repeats. A later search can stop at one of those.
type Holders = FxHashMap<(Point, InternedExpr), Option<Var>>;

/// The variable that has been assigned the expression on every path, and still holds its value.
fn find_holder(reader: &Rewrite, moved: &MovedExpression, site: Site, known: &Holders) -> Option<Var> {
    let assigned = |source: Site| match *source.action() {
        Action::Assign(Place::Variable(target), value)
            if moved.is(source, value) && source.ends_block() && !source.body().is_temporary(target) =>
        {
            Some(target).filter(|_| moved.is_computed_by(reader, source))
        }
        _ => None,
    };
    let is_known = |source: Site| known.contains_key(&(source.point(), moved.term));
    let PathEnds { stops, passed } = search_back(moved, site, |source| assigned(source).is_some() || is_known(source))?;
    let changes = |site: Site, holder| reader.document.program().may_change(site).contains(holder);
    let holder_after = |source: Site| {
        assigned(source).or_else(|| known[&(source.point(), moved.term)].filter(|&holder| !changes(source, holder)))
    };
    let holder = stops.into_iter().map(holder_after).all_equal_value().ok()??;
    let is_kept = !passed.into_iter().any(|site| changes(site, holder));
    (is_kept && reader.is_in_scope(site, holder)).then_some(holder)
}

/// The last computations on the paths to a block, before which a new variable can be assigned.
fn find_sources<'a>(reader: &Rewrite<'a>, moved: &MovedExpression, site: Site<'a>) -> Result<Vec<Site<'a>>, String> {
    reader.check_names(site.body().id, &moved.text)?;
    let can_keep = |source: Site| {
        paths::statement_before(reader, source)
            .is_some_and(|it| !paths::is_while(&it) || paths::end_of_loop(source, &it).is_some())
    };
    let reason =
        "on some path it is computed only in another procedure, on the right of `and` or `or`, or where a jump leads";
    search_back(moved, site, |source| {
        moved.is_computed_by(reader, source) && can_keep(source)
    })
    .map(|found| found.stops)
    .ok_or_else(|| reason.to_owned())
}

/// A source that is itself a repeat needs no assignment, because the variable holds the value there already.
fn keep<'a>(reader: &Rewrite<'a>, moved: MovedExpression<'a>, repeats: Vec<Repeat<'a>>) -> Change<'a> {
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
                let statement = paths::statement_before(rewrite, source).ok_or(crate::editing::UNSAFE_LAYOUT)?;
                rewrite.insert_before(&statement, moved.assigned_to(rewrite, &variable));
                if let Some(last) = paths::end_of_loop(source, &statement).filter(|_| paths::is_while(&statement)) {
                    rewrite.insert_after(&last, moved.assigned_to(rewrite, &variable));
                }
            }
            for &site in &all {
                moved.replace_in(rewrite, site, &variable);
            }
            Ok(())
        },
    )
}
