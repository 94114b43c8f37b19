//! What nodes may read and assign without naming it, as through a pointer. The crate `analysis` fills this in.

use base::collections::Set;
use rustc_hash::FxHashMap;

use super::{NodeId, Var};

/// For one procedure. It is empty unless the file has pointers or mistakes.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Indirect {
    pub accesses: FxHashMap<NodeId, Access>,
    /// The variables that may hold a pointer where the procedure reads them.
    pub pointers: Set<Var>,
}

/// What a node reaches through pointers. At a call, that includes what the callee does to the caller's locals.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Access {
    /// Globals and locals of this procedure that it may read.
    pub reads: Set<Var>,
    /// Globals and locals of this procedure that it may assign.
    pub writes: Set<Var>,
    /// All that the node itself may assign, with the locals of its callers.
    pub targets: Set<Var>,
}
