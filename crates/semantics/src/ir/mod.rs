//! The program without its text: for each procedure a graph of nodes, and the calls between procedures.
//!
//! A [`Body`] holds no offsets and no block numbers, so it stays equal when anything but its own code changes.
//! Those are in the [`SourceMap`] and in [`Labels`].

pub mod arithmetic;
mod blocks;
mod body;
mod call_graph;
mod cfg;
mod indirect;
mod labels;
mod lower;
mod program;
mod sizes;
mod source_map;
mod specifications;

pub use blocks::Block;
use body::Role;
pub use body::{
    Action, Argument, Array, Body, Call, Edge, EdgeKind, Expr, ExprId, Next, Node, NodeId, Place, Printed,
    Specification, Specifications,
};
pub(crate) use body::{ArrayId, Received};
pub use call_graph::CallGraph;
pub use cfg::{BasicBlock, Cfg, Direction};
pub use indirect::{Access, Indirect};
pub use labels::{Labels, Placed};
pub use lower::{Lowered, Main, lower};
pub use program::{Footprint, Guard, Point, Procedure, Program, Site, Specified};
pub use sizes::{Size, Sizes};
pub(crate) use source_map::WrittenLabel;
pub use source_map::{CountedLoop, Embedding, Implied, SourceMap};

pub use crate::hir::{ByScope, CheckKind, GlobalsFirst, Names, Operator, Parameter, Passing, Precedence, ProcId, Var};
