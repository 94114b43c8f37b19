//! A reference solver for the four classical analyses, which works as on paper. It builds the flow graph from a model,
//! keeps facts as sets of strings, and applies every equation in rounds until nothing changes (round-robin iteration).
//! It shares no code with the product.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::{Expr, Form, Loop, Name, Statement, UNARY, binary, strength, strengths_of_operands};

pub type Facts = BTreeSet<String>;

/// A point that control can go to. It is known before the block that comes there has its number.
type Place = usize;

const END: Place = 0;
const START: Place = 1;

#[derive(Default)]
struct NaiveBlock {
    assigns: Vec<Name>,
    evaluates: Vec<Expr>,
    reads_everything: bool,
    next: Vec<Place>,
}

#[derive(Default)]
struct Flow {
    /// In text order.
    blocks: Vec<NaiveBlock>,
    places: usize,
    block_at: BTreeMap<Place, usize>,
    same_as: BTreeMap<Place, Place>,
    labels: BTreeMap<usize, Place>,
}

/// Where `continue` and `break` go.
#[derive(Clone, Copy)]
struct JumpTargets {
    next_round: Place,
    after: Place,
}

impl Flow {
    fn place(&mut self) -> Place {
        self.places += 1;
        START + self.places
    }

    fn label(&mut self, label: usize) -> Place {
        let new = self.place();
        *self.labels.entry(label).or_insert(new)
    }

    /// `None` at the end of the program.
    fn block(&self, place: Place) -> Option<usize> {
        match self.same_as.get(&place) {
            Some(&other) => self.block(other),
            None => self.block_at.get(&place).copied(),
        }
    }

    fn push(&mut self, at: Place, assigns: Option<Name>, evaluates: &[&Expr], next: &[Place]) {
        self.block_at.insert(at, self.blocks.len());
        self.blocks.push(NaiveBlock {
            assigns: Vec::from_iter(assigns),
            evaluates: evaluates.iter().copied().cloned().collect(),
            reads_everything: false,
            next: next.to_vec(),
        });
    }

    fn sequence(&mut self, statements: &[Statement], mut at: Place, after: Place, targets: JumpTargets) {
        for statement in statements {
            let next = self.place();
            self.statement(statement, at, next, targets);
            at = next;
        }
        self.same_as.insert(at, after);
    }

    fn statement(&mut self, statement: &Statement, at: Place, next: Place, targets: JumpTargets) {
        match statement {
            Statement::Assign(Expr::Variable(target), value) => self.push(at, Some(target), &[value], &[next]),
            Statement::Assign(cell, value) => self.push(at, None, &[cell, value], &[next]),
            Statement::AssignAll(targets, values) => {
                let (names, cells): (Vec<_>, Vec<_>) = targets.iter().partition(|it| matches!(it, Expr::Variable(_)));
                self.push(at, None, &Vec::from_iter(cells.into_iter().chain(values)), &[next]);
                self.blocks.last_mut().unwrap().assigns = names.into_iter().flat_map(variables).collect();
            }
            Statement::InBraces(_) => _ = self.same_as.insert(at, next),
            Statement::Update(target, operator, change) => {
                let value = binary(target.clone(), operator, change.clone());
                self.statement(&Statement::Assign(target.clone(), value), at, next, targets);
            }
            Statement::Read(target) => self.push(at, Some(target), &[], &[next]),
            Statement::Print(value) | Statement::Assert(value) => self.push(at, None, &[value], &[next]),
            Statement::PrintState => {
                self.push(at, None, &[], &[next]);
                self.blocks.last_mut().unwrap().reads_everything = true;
            }
            Statement::Skip => self.push(at, None, &[], &[next]),
            Statement::Break => self.push(at, None, &[], &[targets.after]),
            Statement::Continue => self.push(at, None, &[], &[targets.next_round]),
            Statement::Return(None) | Statement::Halt => self.push(at, None, &[], &[END]),
            Statement::Fail(value) => self.push(at, None, &[value], &[END]),
            Statement::Goto(label) => {
                let target = self.label(*label);
                self.push(at, None, &[], &[target]);
            }
            Statement::Labelled(label, inner) => {
                let place = self.label(*label);
                self.same_as.insert(place, at);
                self.statement(inner, at, next, targets);
            }
            Statement::If(test, then, otherwise) => {
                let (if_true, if_false) = (self.place(), self.place());
                self.push(at, None, &[test], &[if_true, if_false]);
                self.sequence(then, if_true, next, targets);
                self.sequence(otherwise, if_false, next, targets);
            }
            Statement::Loop(inner) => self.repetition(inner, at, next),
            _ => unreachable!("the naive solver is given no procedures and no inner declarations"),
        }
    }

    fn repetition(&mut self, whole: &Loop, at: Place, after: Place) {
        let [check, test, body, next_round] = [(); 4].map(|()| self.place());
        let (form, targets) = (&whole.form, JumpTargets { next_round, after });
        let invariant = Vec::from_iter(whole.invariant.clone().map(Statement::Assert));
        let round = if whole.has_invariant_at_start_of_round() {
            let round = self.place();
            self.sequence(&invariant, round, body, targets);
            self.same_as.insert(check, test);
            round
        } else {
            if whole.has_invariant_first {
                self.sequence(&invariant, check, test, targets);
            }
            body
        };
        if let Some(start) = form.start() {
            self.push(at, Some(start.counter), &[&start.value], &[check]);
        } else if let Form::Fixed(count) = form {
            self.push(at, None, &[count], &[check]);
        } else {
            self.same_as
                .insert(at, if form.has_test_last() { round } else { check });
        }
        if form.has_test_last() {
            self.sequence(&whole.body, body, next_round, targets);
        }
        let (condition, stride) = (form.test(), form.computed_stride());
        let tested_stride = stride.filter(|_| matches!(form, Form::Counted { is_downto: false, .. }));
        self.push(
            test,
            None,
            &Vec::from_iter(condition.iter().chain(tested_stride)),
            &[round, after],
        );
        match (form.start(), stride) {
            (Some(start), Some(stride)) if tested_stride.is_none() || stride.has_effect() => {
                let counter = Expr::Variable(start.counter);
                let operands = [&counter, stride];
                let count = if tested_stride.is_some() { 1 } else { 2 };
                self.push(next_round, Some(start.counter), &operands[..count], &[check]);
            }
            _ => self.sequence(&form.steps(), next_round, check, targets),
        }
        if !whole.has_invariant_first {
            self.sequence(&invariant, check, test, targets);
        }
        if !form.has_test_last() {
            self.sequence(&whole.body, body, next_round, targets);
        }
    }
}

/// A tracked expression, with the fewest parentheses that keep its structure.
fn show(expression: &Expr, weakest: u8) -> String {
    match expression {
        Expr::Variable(name) => (*name).to_owned(),
        Expr::Number(number) => number.to_string(),
        Expr::Unary(operator, operand) if UNARY < weakest => format!("({operator}{})", show(operand, UNARY)),
        Expr::Unary(operator, operand) => format!("{operator}{}", show(operand, UNARY)),
        Expr::Binary(left, operator, right) => {
            let [for_left, for_right] = strengths_of_operands(operator);
            let text = format!("{} {operator} {}", show(left, for_left), show(right, for_right));
            if strength(operator) < weakest {
                format!("({text})")
            } else {
                text
            }
        }
        _ => unreachable!("{expression:?} is not tracked"),
    }
}

fn operands(expression: &Expr) -> Vec<&Expr> {
    match expression {
        Expr::Binary(left, _, right) | Expr::Between(left, right) => vec![left, right],
        Expr::Unary(_, operand) | Expr::Cell(operand) => vec![operand],
        Expr::Conditional(operands) => operands.iter().collect(),
        Expr::Predefined(_, operands) => operands.iter().collect(),
        _ => Vec::new(),
    }
}

fn parts(expression: &Expr) -> Vec<&Expr> {
    let inner = operands(expression).into_iter().flat_map(parts);
    std::iter::once(expression).chain(inner).collect()
}

/// Without the sides of a conditional, and the right side of an implication.
fn evaluated_parts(expression: &Expr) -> Vec<&Expr> {
    let mut operands = operands(expression);
    if matches!(expression, Expr::Conditional(_) | Expr::Binary(_, "=>", _)) {
        operands.truncate(1);
    }
    let inner = operands.into_iter().flat_map(evaluated_parts);
    std::iter::once(expression).chain(inner).collect()
}

fn variables(expression: &Expr) -> Vec<Name> {
    parts(expression)
        .into_iter()
        .filter_map(|part| {
            if let Expr::Variable(name) = part {
                Some(*name)
            } else {
                None
            }
        })
        .collect()
}

fn is_tracked(expression: &&Expr) -> bool {
    let is_plain = |it: &&Expr| {
        matches!(
            it,
            Expr::Variable(_) | Expr::Number(_) | Expr::Binary(..) | Expr::Unary(..)
        )
    };
    matches!(expression, Expr::Binary(_, "+" | "-" | "*" | "/" | "%" | "^", _))
        && parts(expression).iter().all(is_plain)
}

/// IN and OUT of each block, for the analysis with this short name.
pub fn solve(program: &[Statement], analysis: &str, all_live_at_exit: bool) -> Vec<[Facts; 2]> {
    let mut flow = Flow::default();
    let outside = JumpTargets {
        next_round: END,
        after: END,
    };
    flow.sequence(program, START, END, outside);
    let blocks = &flow.blocks;
    let next = |block: usize| Vec::from_iter(blocks[block].next.iter().map(|&place| flow.block(place)));
    let names: BTreeSet<Name> = blocks
        .iter()
        .flat_map(|it| it.evaluates.iter().flat_map(variables).chain(it.assigns.clone()))
        .collect();
    let text = |expression: &Expr| show(expression, 0);
    let expressions: Vec<&Expr> = blocks
        .iter()
        .flat_map(|it| &it.evaluates)
        .flat_map(parts)
        .filter(is_tracked)
        .collect();

    let (is_forward, is_must) = (["rd", "ae"].contains(&analysis), ["ae", "vb"].contains(&analysis));
    let boundary: Facts = match analysis {
        "rd" => names.iter().map(|name| format!("({name},?)")).collect(),
        "lv" if all_live_at_exit => names.iter().map(|&name| name.to_owned()).collect(),
        _ => Facts::new(),
    };
    let transfer = |index: usize, mut facts: Facts| {
        let block = &blocks[index];
        let is_spoiled = |expression: &Expr| variables(expression).iter().any(|it| block.assigns.contains(it));
        for &target in &block.assigns {
            facts.retain(|fact| fact != target && !fact.starts_with(&format!("({target},")));
            expressions
                .iter()
                .filter(|it| is_spoiled(it))
                .for_each(|it| _ = facts.remove(&text(it)));
        }
        match analysis {
            "rd" => facts.extend(block.assigns.iter().map(|target| format!("({target},{})", index + 1))),
            "lv" if block.reads_everything => facts.extend(names.iter().map(|&name| name.to_owned())),
            "lv" => facts.extend(block.evaluates.iter().flat_map(variables).map(str::to_owned)),
            _ => facts.extend(
                (block.evaluates.iter().flat_map(evaluated_parts).filter(is_tracked))
                    .filter(|it| analysis == "vb" || !is_spoiled(it))
                    .map(text),
            ),
        }
        facts
    };

    let bottom: Facts = expressions.iter().filter(|_| is_must).map(|it| text(it)).collect();
    let mut states = vec![[bottom.clone(), bottom.clone()]; blocks.len()];
    loop {
        let old = states.clone();
        for (index, state) in states.iter_mut().enumerate() {
            let flows_in = |&other: &usize| {
                if is_forward {
                    next(other).contains(&Some(index))
                } else {
                    next(index).contains(&Some(other))
                }
            };
            let is_extremal = if is_forward {
                flow.block(START) == Some(index)
            } else {
                next(index).contains(&None)
            };
            let sources = (0..blocks.len())
                .filter(flows_in)
                .map(|other| &old[other][1])
                .chain(is_extremal.then_some(&boundary));
            let before = sources.fold(
                bottom.clone(),
                |all, more| if is_must { &all & more } else { &all | more },
            );
            *state = [before.clone(), transfer(index, before)];
        }
        if states == old {
            return states
                .into_iter()
                .map(|[before, after]| if is_forward { [before, after] } else { [after, before] })
                .collect();
        }
    }
}
