//! Checks that sets, elements and conditions fit together, and notes in each expression what sort of thing it is about.

use itertools::Itertools;
use smol_str::SmolStr;

use crate::analyses::support::{Part, Sort};
use crate::definitions::items::RuleEffect;
use crate::definitions::rule_expr::{Binder, RuleExpr, RuleOp};
use crate::definitions::{Mistake, MistakeKind};

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Element(Sort),
    /// `{}` is a set of any sort.
    Set(Option<Sort>),
    Condition,
}

type TypeResult<T> = Result<T, Mistake>;

fn plural(sort: Sort) -> String {
    match sort.parts() {
        [only] => format!("{}s", only.name()),
        parts => format!("({}) tuples", parts.iter().map(|part| part.name()).join(", ")),
    }
}

fn describe(kind: Type) -> String {
    match kind {
        Type::Element(sort) => {
            let article = if sort == Sort::of(Part::Expression) { "an" } else { "a" };
            format!("{article} {}", plural(sort).trim_end_matches('s'))
        }
        Type::Set(Some(sort)) => format!("a set of {}", plural(sort)),
        Type::Set(None) => "a set".to_owned(),
        Type::Condition => "a condition".to_owned(),
    }
}

fn mismatch(expr: &RuleExpr, found: Type, wanted: &str) -> Mistake {
    let advice = match found {
        Type::Element(_) if wanted.starts_with("a set") && expr.op == RuleOp::Value => "; `FV` or `AExp` makes one",
        Type::Element(_) if wanted.starts_with("a set") => "; put it in `{ }`",
        _ => "",
    };
    Mistake::new(
        MistakeKind::BadType,
        expr.range,
        format!("this is {}, but {wanted} is needed{advice}", describe(found)),
    )
}

/// `others` has the sort of each analysis that the rule reads.
pub(super) fn check_rule(effect: &mut RuleEffect, facts: Sort, others: &[(SmolStr, Sort)]) -> TypeResult<()> {
    let mut checker = TypeChecker {
        facts,
        others,
        bound: Vec::new(),
    };
    match effect {
        RuleEffect::Set(set) => checker.set(set, Some(facts))?,
        RuleEffect::KillAndGen { killed, generated } => {
            checker.set(killed, Some(facts))?;
            checker.set(generated, Some(facts))?
        }
    };
    Ok(())
}

pub(super) fn check_boundary(boundary: &mut RuleExpr, facts: Sort) -> TypeResult<()> {
    let mut others = Vec::new();
    boundary.list_others(&mut others);
    let of_block = boundary.find(&[RuleOp::State, RuleOp::Uses, RuleOp::Defs, RuleOp::Exprs, RuleOp::Label]);
    if let Some(range) = of_block.map(|it| it.range).or(others.first().map(|it| it.range)) {
        let message = "this has a meaning only in a rule: at the boundary there is no block, and no state yet";
        return Err(Mistake::new(MistakeKind::UndefinedName, range, message));
    }
    TypeChecker {
        facts,
        others: &[],
        bound: Vec::new(),
    }
    .set(boundary, Some(facts))
    .map(|_| ())
}

struct TypeChecker<'a> {
    facts: Sort,
    others: &'a [(SmolStr, Sort)],
    /// The sort in each slot.
    bound: Vec<Sort>,
}

impl TypeChecker<'_> {
    /// Gives what the set holds.
    fn set(&mut self, expr: &mut RuleExpr, wanted: Option<Sort>) -> TypeResult<Option<Sort>> {
        match self.check(expr)? {
            Type::Set(found) if found.is_none() || wanted.is_none() || found == wanted => Ok(found.or(wanted)),
            found => Err(mismatch(expr, found, &describe(Type::Set(wanted)))),
        }
    }

    fn element(&mut self, expr: &mut RuleExpr, wanted: Option<Sort>) -> TypeResult<Sort> {
        match (self.check(expr)?, wanted) {
            (Type::Element(found), _) if wanted.is_none_or(|wanted| wanted == found) => Ok(found),
            (found, Some(wanted)) => Err(mismatch(expr, found, &describe(Type::Element(wanted)))),
            (found, None) => Err(mismatch(expr, found, "an element")),
        }
    }

    fn condition(&mut self, expr: &mut RuleExpr) -> TypeResult<Type> {
        match self.check(expr)? {
            Type::Condition => Ok(Type::Condition),
            found => Err(mismatch(expr, found, "a condition")),
        }
    }

    fn alike_sets(&mut self, sets: &mut [RuleExpr]) -> TypeResult<Type> {
        let mut sort = None;
        for set in sets {
            sort = self.set(set, sort)?;
        }
        Ok(Type::Set(sort))
    }

    fn check(&mut self, expr: &mut RuleExpr) -> TypeResult<Type> {
        let set_of = |part| Type::Set(Some(Sort::of(part)));
        let too_wide = || {
            Mistake::new(
                MistakeKind::BadType,
                expr.range,
                format!("this has more than {} parts", Sort::MOST_PARTS),
            )
        };
        let operands = &mut expr.operands[..];
        let found = match &expr.op {
            RuleOp::State => Type::Set(Some(self.facts)),
            RuleOp::AllVariables | RuleOp::Uses | RuleOp::Defs => set_of(Part::Variable),
            RuleOp::AllExpressions | RuleOp::Exprs => set_of(Part::Expression),
            RuleOp::Other { name, .. } => Type::Set(self.others.iter().find(|it| it.0 == *name).map(|it| it.1)),
            RuleOp::AllLabels => set_of(Part::Label),
            RuleOp::Target => Type::Element(Sort::of(Part::Variable)),
            RuleOp::Value => Type::Element(Sort::of(Part::Expression)),
            RuleOp::Label | RuleOp::NoLabel => Type::Element(Sort::of(Part::Label)),
            RuleOp::Bound { slot, .. } => Type::Element(self.bound[*slot]),
            RuleOp::Listed => {
                let mut sort = None;
                for member in operands {
                    sort = Some(self.element(member, sort)?);
                }
                Type::Set(sort)
            }
            RuleOp::FreeVariables | RuleOp::Subexpressions => {
                self.element(&mut operands[0], Some(Sort::of(Part::Expression)))?;
                set_of(if expr.op == RuleOp::FreeVariables {
                    Part::Variable
                } else {
                    Part::Expression
                })
            }
            RuleOp::Union | RuleOp::Inter | RuleOp::Minus => self.alike_sets(operands)?,
            RuleOp::Times => match (self.set(&mut operands[0], None)?, self.set(&mut operands[1], None)?) {
                (Some(left), Some(right)) => Type::Set(Some(
                    Sort::new(&[left.parts(), right.parts()].concat()).ok_or_else(too_wide)?,
                )),
                _ => Type::Set(None),
            },
            RuleOp::Tuple => {
                let mut parts = Vec::new();
                for part in operands {
                    parts.extend_from_slice(self.element(part, None)?.parts());
                }
                Type::Element(Sort::new(&parts).ok_or_else(too_wide)?)
            }
            RuleOp::Filter(binder) => self.filter(binder, operands)?,
            RuleOp::If => {
                self.condition(&mut operands[0])?;
                self.alike_sets(&mut operands[1..])?
            }
            RuleOp::In => {
                let sort = self.element(&mut operands[0], None)?;
                self.set(&mut operands[1], Some(sort)).map(|_| Type::Condition)?
            }
            RuleOp::Equal if operands[0].is_element() => {
                let sort = self.element(&mut operands[0], None)?;
                self.element(&mut operands[1], Some(sort)).map(|_| Type::Condition)?
            }
            RuleOp::Equal | RuleOp::Subset => self.alike_sets(operands).map(|_| Type::Condition)?,
            RuleOp::And | RuleOp::Or | RuleOp::Not => {
                for operand in operands {
                    self.condition(operand)?;
                }
                Type::Condition
            }
        };
        expr.sort = match found {
            Type::Element(sort) => Some(sort),
            Type::Set(sort) => sort,
            Type::Condition => None,
        };
        Ok(found)
    }

    fn filter(&mut self, binder: &Binder, operands: &mut [RuleExpr]) -> TypeResult<Type> {
        let sort = self.set(&mut operands[0], None)?.unwrap_or(self.facts);
        if binder.names.len() == 1 {
            self.bound.push(sort);
        } else if binder.names.len() == sort.parts().len() {
            self.bound.extend(sort.parts().iter().map(|&part| Sort::of(part)));
        } else {
            let wanted = format!("a set of tuples with {} parts", binder.names.len());
            return Err(mismatch(&operands[0], Type::Set(Some(sort)), &wanted));
        }
        self.condition(&mut operands[1])?;
        self.bound.truncate(binder.first_slot);
        Ok(Type::Set(Some(sort)))
    }
}
