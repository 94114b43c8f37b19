//! Says in words why a fact holds at a block, or why it does not.
//!
//! The user's text is parsed into a `Question`. The solved analysis then traces the fact back to the blocks that cause
//! it, and one of three files words that: `sets` for analyses such as live variables, `values` for those such as
//! constants, and `bounds` for intervals and octagons.

mod bounds;
mod sets;
mod values;

use analysis::analyses::support::{Form, Quantity, Scopes, Shape, Solved, Variable, Why};
use analysis::analyses::{AnalysisId, Fact};
use analysis::dataflow::Side;
use base::text::abbreviate;
use itertools::Itertools;
use rustc_hash::FxHashSet;
use semantics::ir::{Block, Point, Var};
use serde::Serialize;

use super::{Cell, Grid, NamedBlock, Page, label, typed, wording};
use crate::db::Document;

#[derive(Serialize)]
pub struct Explanation {
    analysis: String,
    label: String,
    side: String,
    fact: String,
    pub holds: bool,
    pub message: String,
    /// A shortest witness, in program order.
    pub path: Vec<NamedBlock>,
    /// The blocks that decide the answer.
    pub blocks: Vec<NamedBlock>,
}

/// The set that a question is about.
#[derive(Clone, Copy)]
pub struct SetAt {
    pub analysis: AnalysisId,
    pub block: Block,
    pub side: Side,
}

/// Something that one can ask about a set.
pub struct Question {
    /// As the explanation quotes it.
    pub text: String,
    topic: Topic,
}

enum Topic {
    Fact(Fact),
    /// Whatever value the variable has.
    Variable(Variable),
    /// A value for the variable that the analysis never gives.
    OtherValue(Variable),
    /// Whatever range a sum or a difference has.
    Pair(Quantity),
}

impl Question {
    pub fn about(fact: Fact) -> Self {
        Self {
            text: fact.to_string(),
            topic: Topic::Fact(fact),
        }
    }

    /// Everything that one can ask about in the procedure of the block: its facts, or its variables.
    pub fn all(document: &Document, at: SetAt) -> Vec<Self> {
        match document.solved(at.analysis).shape(&document.scope(at.block.procedure)) {
            Shape::Sets { facts, .. } => facts.into_iter().map(Self::about).collect(),
            Shape::Values { variables, .. } => variables
                .into_iter()
                .map(|it| Self {
                    text: it.to_string(),
                    topic: Topic::Variable(it),
                })
                .collect(),
        }
    }

    fn typed(document: &Document, at: SetAt, text: &str) -> Result<Self, String> {
        let (scope, form) = (
            document.scope(at.block.procedure),
            document.analyses()[at.analysis].form,
        );
        let pair = typed::quantity(text, &scope).filter(|it| form == Form::Range && it.second.is_some());
        let topic = match (
            typed::fact(text, form, &scope),
            typed::leading_variable(text.trim(), &scope),
        ) {
            (Some(fact), _) => Topic::Fact(fact),
            _ if let Some(pair) = pair => Topic::Pair(pair),
            (None, Some(variable)) if form.gives_values() && variable.name == text.trim() => Topic::Variable(variable),
            (None, Some(variable)) if form.gives_values() => Topic::OtherValue(variable),
            (None, _) => return Err(no_such_fact(document, at, text)),
        };
        Ok(Self {
            text: text.trim().to_owned(),
            topic,
        })
    }

    /// The variable whose value it asks about.
    fn variable(&self) -> Option<&Variable> {
        match &self.topic {
            Topic::Fact(fact) => fact.valued_variable(),
            Topic::Variable(variable) | Topic::OtherValue(variable) => Some(variable),
            Topic::Pair(_) => None,
        }
    }

    /// What it asks the range of.
    fn quantity(&self) -> Option<Quantity> {
        match &self.topic {
            Topic::Fact(Fact::Pair { quantity, .. }) => Some((**quantity).clone()),
            Topic::Pair(quantity) => Some(quantity.clone()),
            _ => self.variable().cloned().map(Quantity::of),
        }
    }
}

fn no_such_fact(document: &Document, at: SetAt, text: &str) -> String {
    let known = Question::all(document, at)
        .into_iter()
        .map(|question| question.text)
        .collect_vec();
    let some = if known.is_empty() {
        "this program has none".to_owned()
    } else {
        format!("ask about one of {}", super::sets::brief(&Some(known), 60))
    };
    format!(
        "`{text}` is not a fact of {} here; {some}",
        document.analyses()[at.analysis].name
    )
}

/// What a user can ask about a set: the facts in it, with `true`, and then the other facts or variables, with `false`.
pub(crate) fn questions(document: &Document, at: SetAt) -> Vec<(Question, bool)> {
    let sets = document
        .solved(at.analysis)
        .sets_at(&document.scope(at.block.procedure), at.block);
    let holding = sets.get(at.side).clone().unwrap_or_default();
    let valued: FxHashSet<_> = holding.iter().filter_map(Fact::valued_variable).collect();
    let mut others = Question::all(document, at);
    others.retain(|question| match &question.topic {
        Topic::Fact(fact) => holding.binary_search(fact).is_err(),
        Topic::Variable(variable) | Topic::OtherValue(variable) => !valued.contains(variable),
        Topic::Pair(_) => true,
    });
    let holding = holding.into_iter().map(|fact| (Question::about(fact), true));
    holding
        .chain(others.into_iter().map(|question| (question, false)))
        .collect()
}

pub fn explain_typed(document: &Document, at: SetAt, text: &str) -> Result<Explanation, String> {
    explain(document, at, &Question::typed(document, at, text)?)
}

/// Explains a fact of the join over all paths (MOP). Where the fixed point has it too, the reason is the same.
pub fn explain_over_paths(document: &Document, at: SetAt, text: &str) -> Result<Explanation, String> {
    let question = Question::typed(document, at, text)?;
    let of_fixed_point = explain(document, at, &question)?;
    let Topic::Fact(fact) = &question.topic else {
        return Ok(of_fixed_point);
    };
    let joined = super::table::over_paths(document, document.solved(at.analysis), &[at.block])?;
    let holds = joined[0].get(at.side).iter().flatten().any(|it| it == fact);
    if holds == of_fixed_point.holds {
        return Ok(of_fixed_point);
    }
    let message = format!(
        "`{text}` is {} the join over all paths (MOP), which follows each path by itself up to block {} and joins only there. \
         The fixed point (MFP) joins wherever paths meet, and so knows less: {}",
        if holds { "in" } else { "not in" },
        of_fixed_point.label,
        of_fixed_point.message
    );
    Ok(Explanation {
        holds,
        message,
        ..of_fixed_point
    })
}

pub fn explain(document: &Document, at: SetAt, question: &Question) -> Result<Explanation, String> {
    let mut explainer = Explainer {
        document,
        at,
        solved: document.solved(at.analysis),
        scopes: document.scopes(),
        sentences: Vec::new(),
        path: Vec::new(),
        causes: Vec::new(),
        explained: FxHashSet::default(),
    };
    let holds = match question
        .quantity()
        .filter(|_| document.analyses()[at.analysis].form == Form::Range)
    {
        Some(quantity) => explainer.bounds(&quantity, question),
        None => {
            let why = explainer
                .why(question)
                .ok_or_else(|| no_such_fact(document, at, &question.text))?;
            explainer.tell(why, question)
        }
    };
    let named = |block| NamedBlock::new(document, block);
    Ok(Explanation {
        analysis: document.analyses()[at.analysis].name.to_string(),
        label: label(document, at.block),
        side: at.side.name().to_lowercase(),
        fact: question.text.clone(),
        holds,
        message: explainer.sentences.join(" "),
        path: explainer.path.into_iter().map(named).collect(),
        blocks: explainer.causes.into_iter().unique().map(named).collect(),
    })
}

struct Explainer<'a> {
    document: &'a Document,
    at: SetAt,
    solved: &'a dyn Solved,
    scopes: Scopes<'a>,
    sentences: Vec<String>,
    path: Vec<Block>,
    causes: Vec<Block>,
    /// The unknown values that have been explained already.
    explained: FxHashSet<(Point, Var)>,
}

impl Explainer<'_> {
    fn say(&mut self, sentence: impl Into<String>) {
        self.sentences.push(sentence.into());
    }

    fn block_at(&self, point: Point) -> Option<Block> {
        self.document.program().site(point).block()
    }

    fn place(&self, block: Block) -> String {
        format!(
            "line {} (block {})",
            self.document.line_of(block),
            label(self.document, block)
        )
    }

    /// The point that the question is about.
    fn here(&self) -> String {
        let side = if self.at.side == Side::In { "before" } else { "after" };
        format!("{side} block {}", label(self.document, self.at.block))
    }

    fn why(&self, question: &Question) -> Option<Why> {
        let SetAt { block, side, .. } = self.at;
        match (question.variable(), &question.topic) {
            (Some(variable), _) => Some(self.solved.why_value(block, side, variable.id)),
            (None, Topic::Fact(fact)) => self.solved.why_fact(&self.scopes[&block.procedure], block, side, fact),
            (None, _) => None,
        }
    }

    /// Adds the sentences of the explanation, and returns whether the fact holds.
    fn tell(&mut self, why: Why, question: &Question) -> bool {
        let SetAt { analysis, block, side } = self.at;
        let words = wording(self.document.analyses(), analysis);
        let here = self.here();
        let verdict = |holds| {
            format!(
                "`{}` {} {here}.",
                question.text,
                if holds { words.holds } else { words.fails }
            )
        };
        match why {
            Why::Unreachable => {
                self.say(format!("No run gets to the point {here}, so there is no set there."));
                false
            }
            Why::Witness { holds, origin } => {
                self.say(verdict(holds));
                self.witness(&words, origin);
                holds
            }
            Why::Everywhere { holds, origins } => {
                self.say(verdict(holds));
                self.every_path(&words, &origins);
                holds
            }
            Why::Assignments { variable, origins } => {
                let known = self.value(block, side, variable);
                self.say(match &known {
                    Some(known) => format!("`{known}` holds {here}."),
                    None => format!("`{}` is unknown {here}.", self.document.program().names.of(variable)),
                });
                self.values(variable, &origins, known.is_none());
                match &question.topic {
                    Topic::Fact(claim) => known.as_ref() == Some(claim),
                    Topic::Variable(_) => known.is_some(),
                    Topic::OtherValue(_) | Topic::Pair(_) => false,
                }
            }
        }
    }
}

impl Explanation {
    pub fn page(&self) -> Page {
        let mut page = Page::default();
        page.sentence(&self.message);
        let mut grid = Grid::new(["label", "line", "block"]);
        for block in if self.path.is_empty() { &self.blocks } else { &self.path } {
            let text = Cell::Code(abbreviate(&block.text, 60));
            grid.rows
                .push(vec![block.label.as_str().into(), block.line.to_string().into(), text]);
        }
        if !grid.rows.is_empty() {
            page.grid(grid);
        }
        page
    }
}
