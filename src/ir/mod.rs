//! The program without its text: for each procedure a graph of nodes, and the calls between procedures.
//!
//! A [`Body`] holds no offsets and no block numbers, so it stays equal when anything but its own code changes.
//! Those are in the [`SourceMap`] and in [`Labels`].

pub(crate) mod arithmetic;
mod blocks;
mod body;
mod call_graph;
mod cfg;
mod indirect;
mod labels;
mod lower;
mod names;
mod program;
pub(crate) mod scopes;
mod signatures;
mod sizes;
mod source_map;

pub(crate) use blocks::Block;
use body::Role;
pub(crate) use body::{
    Action, Argument, Array, ArrayId, Body, Call, Edge, EdgeKind, Expr, ExprId, Next, Node, NodeId, Parameter, Place,
    Printed, Received,
};
pub(crate) use call_graph::CallGraph;
pub(crate) use cfg::{BasicBlock, Cfg, Direction};
pub(crate) use indirect::{Access, Indirect};
pub(crate) use labels::{Labels, Placed};
pub(crate) use lower::{Context, Lowered, Main, lower};
pub(crate) use names::{Names, ProcId, Var};
pub(crate) use program::{Footprint, Guard, Point, Procedure, Program, Site};
pub(crate) use signatures::{Signature, Signatures};
pub(crate) use sizes::{Size, Sizes};
pub(crate) use source_map::{
    CountedLoop, Embedding, Implied, NameError, NameErrorKind, Placement, SourceMap, WrittenLabel,
};

pub(crate) use crate::syntax::ast::Passing;
pub(crate) use crate::syntax::{Operator, Precedence};
