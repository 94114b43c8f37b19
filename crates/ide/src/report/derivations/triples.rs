//! Shows a proof in Hoare logic as a tree of triples `{P} S {Q}`. The crate `derivations` builds the tree, and the
//! verifier decides each side condition, such as an implication in the rule of consequence.
//!
//! If one is not proved, a second attempt adds to each loop invariant the conjuncts of the precondition that no
//! statement changes. That tree is shown if it is a complete proof.

use base::text::{TextRange, count};
use derivations::axiomatic::{NoProof, Triple};
use itertools::Itertools;
use logic::{Formula, FormulaId};
use rustc_hash::FxHashMap;
use semantics::hir::ProcId;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;
use verifier::{Assertions, Memory, SideVerdict, Solver};

use super::legend::Legend;
use super::phrases::Phrases;
use super::{Derived, Shape, WIDEST_IN_TREE, finish, no_rule_for_goto, place};
use crate::db::Document;
use crate::report::proof_tree::{Inference, ProofTree};
use crate::report::{Cell, Grid, Page, conditions, preconditions};

const WIDEST_ASSERTION: usize = 20;

pub struct Axiomatic<'a> {
    document: &'a Document,
    phrases: Phrases<'a>,
    triples: Vec<Triple>,
    texts: FxHashMap<FormulaId, String>,
    conditions: FxHashMap<FormulaId, SideCondition>,
    legend: Legend<FormulaId>,
    /// What the invariants have been extended by.
    frame: Option<String>,
}

#[derive(Clone, Serialize)]
pub struct SideCondition {
    #[serde(skip)]
    sides: Vec<FormulaId>,
    formula: String,
    verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<String>,
    #[serde(skip)]
    sign: char,
}

#[derive(Serialize)]
pub struct Row {
    rule: &'static str,
    pre: String,
    statement: String,
    post: String,
    conditions: Vec<SideCondition>,
}

/// Without a procedure, it is about the same one as `wp`.
pub fn axiomatic<'a>(
    document: &'a Document,
    procedure: Option<ProcId>,
    solver: Option<&dyn Solver>,
) -> Result<Axiomatic<'a>, String> {
    let procedure = procedure.unwrap_or_else(|| preconditions::main_unit(document));
    let plain = derive(document, procedure, solver, false)?;
    if plain.is_complete() || document.settings().frame == Some(false) {
        return Ok(plain);
    }
    Ok(derive(document, procedure, solver, true)
        .ok()
        .filter(Axiomatic::is_complete)
        .unwrap_or(plain))
}

fn derive<'a>(
    document: &'a Document,
    procedure: ProcId,
    solver: Option<&dyn Solver>,
    extends_invariants: bool,
) -> Result<Axiomatic<'a>, String> {
    let subject = document.verified_subject();
    let (tree, mut assertions) = (document.located(procedure).tree, Assertions::new(&subject, procedure));
    let frame = extends_invariants
        .then(|| assertions.extend_invariants().ok())
        .flatten()
        .map(|it| assertions.text(it));
    if tree.checks().next().is_none() {
        return Err("there is no triple to derive; end the program with a postcondition, as in `{ x > 0 }`".to_owned());
    }
    let proof = derivations::axiomatic::axiomatic(tree, &mut assertions).map_err(|cause| match cause {
        NoProof::Goto(at) => no_rule_for_goto(document, at),
        NoProof::NoPrecondition(cause) => preconditions::why_none(document, cause),
    })?;
    let (memory, mut texts, mut conditions) = (Memory::default(), FxHashMap::default(), FxHashMap::default());
    for triple in &proof.triples {
        let mut shown = vec![triple.pre, triple.post];
        for &condition in triple.conditions.iter().flatten() {
            let (verdict, sign, counterexample) = match assertions.decide(condition, document.oracle(&memory, solver)) {
                SideVerdict::Valid => ("valid", '✓', None),
                SideVerdict::Invalid(numbers) => ("invalid", '✗', Some(numbers.join(", "))),
                SideVerdict::Unknown => ("unknown", '?', None),
            };
            let sides = match assertions.formulas()[condition] {
                Formula::Implies(premise, conclusion) => vec![premise, conclusion],
                _ => vec![condition],
            };
            shown.extend(&sides);
            let formula = assertions.text(condition);
            conditions.insert(
                condition,
                SideCondition {
                    sides,
                    formula,
                    verdict,
                    counterexample,
                    sign,
                },
            );
        }
        for formula in shown {
            texts.entry(formula).or_insert_with(|| assertions.text(formula));
        }
    }
    let (phrases, legend) = (
        Phrases::new(document, proof.statements, WIDEST_IN_TREE),
        Legend::new('P'),
    );
    Ok(Axiomatic {
        document,
        phrases,
        triples: proof.triples,
        texts,
        conditions,
        legend,
        frame,
    })
}

impl Axiomatic<'_> {
    fn brief(&mut self, formula: FormulaId) -> String {
        let text = &self.texts[&formula];
        if text.width() > WIDEST_ASSERTION {
            self.legend.name(formula)
        } else {
            text.clone()
        }
    }

    fn implication(&mut self, condition: FormulaId) -> String {
        let SideCondition { sides, sign, .. } = self.conditions[&condition].clone();
        let enclosed = |text: String| {
            if text.contains("=>") || text.contains(['.', '?']) {
                format!("({text})")
            } else {
                text
            }
        };
        format!(
            "{} {sign}",
            sides.into_iter().map(|it| enclosed(self.brief(it))).join(" ⇒ ")
        )
    }

    fn tree(&mut self, places: &mut Vec<TextRange>) -> ProofTree {
        // The names count from the root.
        let mut conclusions = Vec::new();
        for Triple {
            pre, statement, post, ..
        } in self.triples.clone().into_iter().rev()
        {
            conclusions.push(format!(
                "{{{}}} {} {{{}}}",
                self.brief(pre),
                self.phrases.brief(statement),
                self.brief(post)
            ));
        }
        let (mut tree, mut positions) = (ProofTree::default(), Vec::<usize>::new());
        for (triple, conclusion) in self.triples.clone().into_iter().zip(conclusions.into_iter().rev()) {
            let mut leaf = |condition| {
                tree.add(Inference {
                    conclusion: self.implication(condition),
                    ..Inference::default()
                })
            };
            let [left, right] = triple.conditions.map(|it| it.map(&mut leaf));
            let premises = left
                .into_iter()
                .chain(triple.premises.iter().map(|&it| positions[it]))
                .chain(right)
                .collect();
            let (rule, place) = (
                Some(triple.rule.name),
                place(places, self.phrases.range(triple.statement)),
            );
            positions.push(tree.add(Inference {
                rule,
                conclusion,
                premises,
                place,
            }));
        }
        tree
    }

    fn side_conditions(&self) -> impl Iterator<Item = &SideCondition> {
        self.triples
            .iter()
            .rev()
            .flat_map(|it| it.conditions)
            .flatten()
            .unique()
            .map(|it| &self.conditions[&it])
    }
}

impl Derived for Axiomatic<'_> {
    type Row = Row;

    fn page(&mut self) -> (Page, Vec<TextRange>) {
        let (mut page, mut places, mut grid) = (Page::default(), Vec::new(), Grid::new(["verdict", "side condition"]));
        page.tree(self.tree(&mut places));
        let mut legend = self.phrases.legend();
        for formula in self.legend.named.clone() {
            legend.push(format!("{} = {}", self.legend.name(formula), self.texts[&formula]));
        }
        finish(&mut page, legend, Vec::new());
        for it in self.side_conditions() {
            grid.rows.push(vec![
                format!("{} {}", it.sign, it.verdict).into(),
                Cell::Code(it.formula.clone()),
            ]);
        }
        if !grid.rows.is_empty() {
            page.grid(grid);
        }
        finish(&mut page, Vec::new(), self.remarks());
        (page, places)
    }

    fn remarks(&mut self) -> Vec<String> {
        let mut remarks = Vec::new();
        for SideCondition {
            formula,
            counterexample,
            ..
        } in self.side_conditions()
        {
            let values = counterexample.iter().filter(|it| !it.is_empty());
            remarks.extend(values.map(|it| format!("`{formula}` is false for `{it}`.")));
        }
        remarks.extend(self.frame.iter().map(|it| {
            format!("The invariants are too weak as they are written. They have been extended by `{it}`, which no statement changes.")
        }));
        let open = self.side_conditions().filter(|it| it.verdict != "valid").count();
        let is_verified = conditions::report(self.document, self.document.verification()).is_valid();
        remarks.push(match open {
            0 => "The triple is derived.".to_owned(),
            _ => format!(
                "The triple is not derived: {} could not be proved.",
                count(open, "side condition")
            ),
        });
        if open == 0 && !is_verified {
            remarks.push("The tree says nothing of termination, of failures or of other procedures, and `verify` leaves a condition open.".to_owned());
        } else if open > 0 && is_verified {
            remarks.push("`verify` accepts the proof. Unlike the rule `while`, it keeps what is known of the variables that a loop leaves alone.".to_owned());
        }
        remarks
    }

    fn is_complete(&self) -> bool {
        self.side_conditions().all(|it| it.verdict == "valid")
    }

    fn shape(&self) -> Shape {
        Shape::Tree {
            root: self.triples.len() - 1,
        }
    }

    fn row(&mut self, index: usize) -> Row {
        let triple = &self.triples[index];
        Row {
            rule: triple.rule.name,
            pre: self.texts[&triple.pre].clone(),
            statement: self.phrases.written(triple.statement, false),
            post: self.texts[&triple.post].clone(),
            conditions: triple
                .conditions
                .iter()
                .flatten()
                .map(|it| self.conditions[it].clone())
                .collect(),
        }
    }

    fn premises(&self, index: usize) -> Vec<usize> {
        self.triples[index].premises.clone()
    }
}
