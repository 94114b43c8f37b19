//! What the analyses share: their facts, the ways to define one, and what any solved one can answer.

mod bit_vector;
mod bounds;
mod catalogue;
mod conditions;
mod definitions;
mod explainable;
mod expressions;
mod fact;
mod fixpoint;
mod interval;
mod lattices;
pub(crate) mod linear;
mod possible_copies;
mod scope;
mod solved;
mod subject;
mod values;
mod why;

pub(crate) use bit_vector::{BitVector, with_summaries};
pub(crate) use bounds::{End, Reason, Story};
pub(crate) use catalogue::{AnalysisId, Catalogue, Entry};
pub(crate) use conditions::{Comparison, Operand, Refine};
pub(crate) use definitions::{DefinitionId, Definitions};
pub(crate) use explainable::{Cover, Explainable, Rule, Shape, Solving, Store, ValueLattice};
pub(crate) use expressions::{Expressions, Term};
pub(crate) use fact::{AbstractValue, Fact, Facts, Form, Formula, Quantity, Second, Symbol, Variable};
pub(crate) use fixpoint::Fixpoint;
pub(crate) use interval::{Bound, Interval};
pub(crate) use lattices::{Knowledge, Lifted, Relation, join_lifted};
pub(crate) use linear::Linear;
pub(crate) use possible_copies::PossibleCopies;
pub(crate) use scope::{Scope, Scopes};
pub(crate) use solved::{Effect, GenAndKill, InContext, Solved};
pub(crate) use subject::{Subject, Tests};
pub(crate) use values::{Domain, Values};
pub(crate) use why::Why;
