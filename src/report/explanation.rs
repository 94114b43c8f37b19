//! Says in words why a fact holds at a block, or why it does not.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::{Block, Cell, Grid, Page, block_text, label};
use crate::analyses::{AnalysisKind, Scopes, Shape, Why, Words, variable_of};
use crate::dataflow::origins::Origin;
use crate::dataflow::{Direction, Side};
use crate::db::Document;
use crate::ir::{Action, Expr, Place, Point, Var};
use crate::syntax::canonical;
use crate::text::{abbreviate, listing};

#[derive(Serialize)]
pub(crate) struct Explanation {
    analysis: &'static str,
    label: String,
    side: String,
    fact: String,
    pub holds: bool,
    pub message: String,
    /// A shortest witness, in program order.
    pub path: Vec<Block>,
    /// The blocks that decide the answer.
    pub blocks: Vec<Block>,
}

struct Explainer<'a> {
    document: &'a Document,
    kind: AnalysisKind,
    scopes: Scopes<'a>,
    sentences: Vec<String>,
    path: Vec<Point>,
    causes: Vec<Point>,
    /// The unknown values that have been explained already.
    explained: FxHashSet<(Point, Var)>,
}

const MOST_SENTENCES: usize = 12;

/// What one can ask about in a procedure: its facts, or its variables.
pub(crate) fn subjects(document: &Document, kind: AnalysisKind, block: Point) -> Vec<String> {
    subjects_of(document.report(kind).shape(&document.scope(block.procedure)))
}

fn subjects_of(shape: Shape) -> Vec<String> {
    match shape {
        Shape::Sets { facts, .. } => facts,
        Shape::Values { variables, .. } => variables,
    }
}

/// The facts that hold at a point, and then the subjects that none of them speaks of. Each comes with whether it holds.
pub(crate) fn questions(
    document: &Document,
    kind: AnalysisKind,
    block: Point,
    side: Side,
) -> impl Iterator<Item = (String, bool)> + use<> {
    let (report, scope) = (document.report(kind), document.scope(block.procedure));
    let holding = report.sets(&scope, &[block.node])[0].get(side).clone().unwrap_or_default();
    let shape = report.shape(&scope);
    let gives_values = matches!(shape, Shape::Values { .. });
    let covered: FxHashSet<_> =
        holding.iter().map(|fact| if gives_values { variable_of(fact) } else { fact }).collect();
    let others = subjects_of(shape).into_iter().filter(|it| !covered.contains(it.as_str())).collect_vec();
    holding.into_iter().map(|fact| (fact, true)).chain(others.into_iter().map(|fact| (fact, false)))
}

pub(crate) fn explain(
    document: &Document,
    kind: AnalysisKind,
    block: Point,
    side: Side,
    fact: &str,
) -> Result<Explanation, String> {
    let (sentences, path, causes, explained) = Default::default();
    let mut explainer = Explainer { document, kind, scopes: document.scopes(), sentences, path, causes, explained };
    let why =
        document.report(kind).why(&explainer.scopes[&block.procedure], block.node, side, fact).ok_or_else(|| {
            let known = subjects(document, kind, block);
            let some = if known.is_empty() {
                "this program has none".to_owned()
            } else {
                format!("ask about one of {}", super::sets::brief(&Some(known), 60))
            };
            format!("`{fact}` is not a fact of {} here; {some}", kind.about.name)
        })?;
    let holds = explainer.tell(why, block, side, fact.trim());
    let blocks = |points: &[Point]| points.iter().filter_map(|&point| Block::at(document, point)).collect();
    Ok(Explanation {
        analysis: kind.about.name,
        label: label(document, block),
        side: side.name().to_lowercase(),
        fact: fact.trim().to_owned(),
        holds,
        message: explainer.sentences.join(" "),
        path: blocks(&explainer.path),
        blocks: blocks(&explainer.causes.into_iter().unique().collect_vec()),
    })
}

impl Explainer<'_> {
    fn is_block(&self, point: Point) -> bool {
        self.document.program().site(point).action().is_block()
    }

    fn place(&self, block: Point) -> String {
        format!("line {} (block {})", self.document.line_of(block), label(self.document, block))
    }

    fn tell(&mut self, why: Why, block: Point, side: Side, fact: &str) -> bool {
        let here =
            format!("{} block {}", if side == Side::In { "before" } else { "after" }, label(self.document, block));
        let verdict = |words: &Words, holds: bool| format!("`{fact}` {} {here}.", words.holds[usize::from(!holds)]);
        match why {
            Why::Unreachable => {
                self.sentences.push(format!("No run gets to the point {here}, so there is no set there."));
                false
            }
            Why::Witness { holds, words, origin } => {
                self.sentences.push(verdict(words, holds));
                self.witness(words, origin);
                holds
            }
            Why::Everywhere { holds, words, origins } => {
                self.sentences.push(verdict(words, holds));
                self.every_path(words, &origins);
                holds
            }
            Why::Values { variable, origins } => {
                let known = self.value(block, side, variable);
                let name = self.document.program().names.of(variable);
                self.sentences.push(
                    known
                        .as_ref()
                        .map_or(format!("`{name}` is unknown {here}."), |known| format!("`{known}` holds {here}.")),
                );
                self.values(variable, &origins, known.is_none());
                known.is_some_and(|known| fact == name || canonical(fact) == canonical(&known))
            }
        }
    }

    fn witness(&mut self, words: &Words, origin: Option<Origin>) {
        let Some(Origin { point, mut path, is_direct, .. }) = origin else {
            let cause =
                "No path on which calls and returns match makes it so. It comes from merging the calls of a procedure.";
            return self.sentences.push(cause.to_owned());
        };
        path.retain(|&point| self.is_block(point));
        let is_forward = self.kind.direction == Direction::Forward;
        if is_forward {
            path.reverse();
        }
        let subject = if is_direct { "It" } else { "That follows from a fact which" };
        let cause = match self.is_block(point) {
            true => format!("{subject} {} on {}", words.raised, self.place(point)),
            false => format!("{subject} {}", words.at_boundary[0]),
        };
        let labels = abbreviate(&path.iter().map(|&step| label(self.document, step)).join(" → "), 300);
        let lines = || path.iter().map(|&step| self.document.line_of(step));
        let lines = match lines().all_equal_value() {
            Ok(only) => format!("all on line {only}"),
            Err(_) => format!("lines {}", abbreviate(&lines().join(", "), 300)),
        };
        let way = format!("{} {labels} ({lines})", if is_forward { "which leads here by" } else { "reached by" });
        self.sentences.push(match (path.len() > 1, is_direct) {
            (false, _) => format!("{cause}."),
            (true, false) => format!("{cause}, {way}."),
            (true, true) => format!("{cause}, {way}, and {}.", words.meanwhile),
        });
        (self.path, self.causes) = (path, vec![point]);
    }

    fn every_path(&mut self, words: &Words, origins: &[Origin]) {
        let (blocks, ends): (Vec<_>, Vec<_>) =
            origins.iter().map(|origin| origin.point).partition(|&point| self.is_block(point));
        self.causes = blocks.into_iter().sorted_by_key(|&block| self.document.range_of(block).start()).collect();
        let places = listing(self.causes.iter().map(|&block| self.place(block)), "or");
        let paths = if self.kind.direction == Direction::Forward { "to here" } else { "from here" };
        self.sentences.push(match (self.causes.is_empty(), ends.is_empty()) {
            (true, true) => format!(
                "No path {paths} has anything to say about it, so it keeps the value that the solver starts from."
            ),
            (true, false) => format!("It {}, and no block on any path {paths} changes that.", words.at_boundary[1]),
            (false, true) => format!("On every path {paths} it {}, on {places}.", words.lowered),
            (false, false) => format!(
                "On some paths {paths} it {}, on {places}. On the others it {}.",
                words.lowered, words.at_boundary[1]
            ),
        });
    }

    /// The fact that gives the variable's value, if there is one.
    fn value(&self, block: Point, side: Side, variable: Var) -> Option<String> {
        self.fact(variable, self.document.report(self.kind).value_at(block, side, variable))
    }

    fn fact(&self, variable: Var, value: Option<String>) -> Option<String> {
        Some(format!("{}{}", self.document.program().names.of(variable), value?))
    }

    /// Names the values that meet, and follows each unknown one to its source.
    fn values(&mut self, variable: Var, origins: &[Origin], is_unknown: bool) {
        let name = self.document.program().names.of(variable);
        let value = |origin: &Origin| match origin.is_on_entering {
            true => self.fact(variable, self.document.report(self.kind).value_on_entering(origin.point, variable)),
            false if self.is_block(origin.point) => self.value(origin.point, Side::Out, variable),
            false => None,
        };
        let sorted = origins.iter().sorted_by_key(|origin| self.document.range_of(origin.point).start());
        let (known, unknown): (Vec<_>, Vec<_>) =
            sorted.map(|origin| (origin, value(origin))).partition(|(_, value)| value.is_some());
        self.causes.extend(origins.iter().map(|origin| origin.point));
        let values = listing(
            known
                .iter()
                .map(|(origin, it)| format!("`{}` from {}", it.as_deref().unwrap_or(""), self.place(origin.point))),
            "and",
        );
        if unknown.is_empty() {
            let differ = known.iter().map(|(_, value)| value).unique().count() > 1;
            return self.sentences.push(match (differ, is_unknown) {
                (true, _) => format!("Different values meet: {values}."),
                (false, false) => format!("Every path brings {values}."),
                (false, true) => {
                    format!("Every path brings {values}, but that is lost where the calls of a procedure are merged.")
                }
            });
        } else if !is_unknown {
            return self
                .sentences
                .push("The calls that lead here give it that value, though other calls do not.".to_owned());
        }
        for (origin, _) in unknown {
            if self.sentences.len() < MOST_SENTENCES && self.explained.insert((origin.point, variable)) {
                self.source(origin, variable, &name);
            }
        }
    }

    fn source(&mut self, origin: &Origin, variable: Var, name: &str) {
        let (point, site) = (origin.point, self.document.program().site(origin.point));
        if !self.is_block(point) {
            return self
                .sentences
                .push(format!("On some path nothing assigns `{name}`, and its value at the start is unknown."));
        }
        let (text, place) = (abbreviate(&block_text(self.document, point), 40), self.place(point));
        let assigned = match site.action() {
            &Action::Assign(Place::Variable(target), value) if target == variable => Some(value),
            Action::Call(call) if origin.is_on_entering => {
                call.arguments.iter().find(|it| it.0 == variable).map(|it| it.1)
            }
            _ => None,
        };
        let reads = |wanted: fn(&Expr) -> bool| {
            assigned.is_some_and(|value| site.body().parts(value).any(|part| wanted(&site.body()[part])))
        };
        let operands = assigned.into_iter().flat_map(|value| site.body().variables_in(site.body().parts(value)));
        let is_computed = !reads(|part| matches!(part, Expr::Load(_) | Expr::Cell(..) | Expr::Read));
        let unknown = operands.filter(|&operand| is_computed && self.value(point, Side::In, operand).is_none());
        // Blaming the variable itself would go round in a circle.
        let operand = unknown.min_by_key(|&operand| operand == variable);
        let reason = match site.action() {
            _ if reads(|part| matches!(part, Expr::Load(_) | Expr::Cell(..))) => "loads it from memory".to_owned(),
            _ if reads(|part| matches!(part, Expr::Read)) => "takes it from the input".to_owned(),
            _ if assigned.is_some() => match operand {
                Some(operand) => {
                    format!("computes it from `{}`, which is unknown there", self.document.program().names.of(operand))
                }
                None if reads(|part| matches!(part, Expr::Binary(..))) => {
                    "has a result that the analysis cannot tell from what it knows of the operands".to_owned()
                }
                None => "gives it a value that the analysis does not follow".to_owned(),
            },
            Action::Input(_) => "takes it from the input".to_owned(),
            Action::Call(_) => "can leave it with more than one value".to_owned(),
            _ => "may assign it through a pointer".to_owned(),
        };
        self.sentences.push(format!("{} on {place} {reason}.", super::markup::markdown_code(&text)));
        let name = operand.map(|operand| self.document.program().names.of(operand));
        let why = name.and_then(|name| {
            self.document.report(self.kind).why(&self.scopes[&point.procedure], point.node, Side::In, &name)
        });
        if let Some(Why::Values { variable, origins }) = why {
            self.values(variable, &origins, true);
        }
    }
}

impl Explanation {
    pub fn page(&self) -> Page {
        let mut page = Page::default();
        page.sentence(&self.message);
        let mut grid = Grid::new(["label", "line", "block"]);
        let row = |block: &Block| {
            vec![block.label.as_str().into(), block.line.to_string().into(), Cell::Code(abbreviate(&block.text, 60))]
        };
        grid.rows.extend(if self.path.is_empty() { &self.blocks } else { &self.path }.iter().map(row));
        if !grid.rows.is_empty() {
            page.grid(grid);
        }
        page
    }
}
