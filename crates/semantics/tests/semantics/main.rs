mod hir;
mod preconditions;
mod running;
