//! The program without its text: for each procedure a graph of nodes, and the calls between procedures.
//!
//! A [`Body`] holds no offsets and no block numbers, so it stays equal when anything but its own code changes.
//! Those are in the [`SourceMap`] and in [`Labels`].

pub mod arithmetic;
mod blocks;
mod body;
mod call_graph;
mod cfg;
mod expr;
mod indirect;
mod labels;
mod lower;
mod node;
mod program;
mod sizes;
mod source_map;
mod specifications;

pub use blocks::Block;
pub use body::{Array, Body, Specification, Specifications};
pub use call_graph::CallGraph;
pub use cfg::{BasicBlock, BlockEnds, Cfg, Direction};
pub(crate) use expr::ArrayId;
use expr::NumberId;
pub use expr::{Expr, ExprId};
pub use indirect::{Access, Indirect};
pub use labels::{Labels, Placed};
pub use lower::{Lowered, Main, lower};
pub(crate) use node::Received;
use node::Role;
pub use node::{Action, Argument, Call, Edge, EdgeKind, Next, Node, NodeId, Place, Printed};
pub use program::{Footprint, Guard, Point, Procedure, Program, Site, Specified};
pub use sizes::{Size, Sizes};
pub(crate) use source_map::WrittenLabel;
pub use source_map::{CountedLoop, Embedding, Implied, SourceMap};

pub use crate::hir::{ByScope, CheckKind, GlobalsFirst, Names, Operator, Parameter, Passing, Precedence, ProcId, Var};
